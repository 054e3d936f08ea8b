/* The series, or its signal, at every time given all the observed values. */
#include "numeric/linalg.h"
#include "numeric/vector.h"
#include "predict/forecast.h"

/* The smoother subtracts from the variance given the earlier rows, and loses the square of its
 * size. Above this, as towards the far end of a long gap, the later rows are the better start. */
static const double large_variance = 300;

/* A gap's coefficient is the error of its placeholder. */
static od_status read_gap_columns(od_workspace *work, const od_conditional *c, double *mean,
                                  double *variance) {
  const od_design *design = &c->design;
  const size_t count = c->op.columns.count;
  double *x = od_doubles(work, count);
  OD_TRY(od_allocated(work));
  for (size_t g = 0; g < design->gaps; g++) {
    const size_t row = design->gap[g];
    const size_t i = c->op.first_row + g;
    mean[row] = design->offset[g] +
                design->unit * (design->column[design->terms][row] - c->coefficients[i]);
    const size_t n = count - 1 - i;
    od_fill(n, 0, x);
    x[0] = 1;
    od_solve_upper_transposed(n, c->factor + i + i * count, count, x);
    variance[row] = od_dot(n, x, x);
    OD_TRY(od_spend(work, (double)n * (double)n));
  }
  return OD_OK;
}

/* Universal kriging: what the smoother leaves of the other columns carries the error of their
 * coefficients. `mean` comes with the observed values. */
static od_status krige(od_workspace *work, const od_conditional *c, double *mean, double *variance,
                       double *prior_variance) {
  const od_mark mark = od_top(work);
  const od_design *design = &c->design;
  od_state_model model = c->op.state;
  od_columns left;
  model.rows = design->past;
  OD_TRY(od_level_columns(work, design, true, &left));
  const size_t unknowns = left.count - 1;
  double *x = od_doubles(work, unknowns);
  OD_TRY(od_allocated(work));
  OD_TRY(od_state_smooth(work, &model, left.count, left.column, variance, prior_variance));
  for (size_t g = 0; g < design->gaps; g++) {
    const size_t row = design->gap[g];
    mean[row] = design->offset[g] + design->unit * design->column[design->terms][row];
  }
  for (size_t t = 0; t < design->past; t++) {
    for (size_t i = 0; i < unknowns; i++) x[i] = left.column[i][t];
    mean[t] -= design->unit * (left.column[unknowns][t] - od_dot(unknowns, x, c->coefficients));
    od_solve_upper_transposed(unknowns, c->factor, left.count, x);
    variance[t] += od_dot(unknowns, x, x);
    OD_TRY(od_spend(work, 100 + (double)unknowns * (double)unknowns));
  }
  od_release(work, mark);
  return OD_OK;
}

/* The mean of each future value, or of its signal, and its variance for an innovation variance of
 * 1. It spoils the future rows of the columns. */
static od_status forecast(od_workspace *work, od_conditional *c, bool signal, double *mean,
                          double *variance) {
  const size_t past = c->design.past;
  od_future f;
  OD_TRY(od_future_open(work, c, &f));
  if (f.horizon == 0) return OD_OK;
  od_copy(f.horizon, f.mean, mean + past);
  OD_TRY(od_operator_future_variances(work, &c->op, variance + past));
  for (size_t t = 0; t < f.horizon; t++) {
    const double *loading = f.loadings + t * f.unknowns;
    variance[past + t] += od_dot(f.unknowns, loading, loading);
    if (signal) variance[past + t] -= od_state_noise(&c->op.state, past + t);
  }
  return OD_OK;
}

/* The design's columns run backwards, with its gaps: its series, and then its mean terms. */
static od_status reverse_design(od_workspace *work, const od_design *design, od_series *reversed) {
  const size_t n = design->past;
  double *y = od_doubles(work, n * (design->terms + 1));
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i <= design->terms; i++) {
    od_copy(n, design->column[i > 0 ? i - 1 : design->terms], y + i * n);
    od_reverse(n, y + i * n);
  }
  for (size_t g = 0; g < design->gaps; g++) y[n - 1 - design->gap[g]] = NAN;
  *reversed = (od_series){y, n, y + n, .regressors = design->terms};
  return OD_OK;
}

/* Every process here runs the same backwards. Keeps for each row the better of the two ways. */
static od_status krige_backwards(od_workspace *work, const od_series *series,
                                 const od_conditional *c, double *mean, double *variance,
                                 const double *prior_variance) {
  const od_design *design = &c->design;
  const size_t n = design->past;
  od_series reversed;
  OD_TRY(reverse_design(work, design, &reversed));
  double *y = od_copy_of(work, reversed.y, n);
  double *weights = od_doubles(work, n);
  double *other = od_doubles(work, 2 * n);
  OD_TRY(od_allocated(work));
  od_options options = od_without_mean(c->options);
  options.engine = OD_ENGINE_STATE;
  options.weights = c->design.noise_scale ? weights : NULL;
  options.weight_count = n;
  for (size_t t = 0; t < n && options.weights; t++) {
    weights[t] = 1 / c->design.noise_scale[n - 1 - t];
  }
  od_conditional *back;
  OD_TRY(od_condition(work, &reversed, &options, c->parameters, OD_SPAN_ALL, false, &back));
  od_fill(n, 0, other + n); /* what came before the first value is now a forecast, and exact */
  OD_TRY(krige(work, back, y, other, other + n));
  OD_TRY(forecast(work, back, true, y, other));
  for (size_t t = 0, g = 0; t < n; t++) {
    const size_t from_end = n - 1 - t;
    const double rest = design->unit * design->column[design->terms][t];
    const double removed = t == design->gap[g] ? design->offset[g++] : series->y[t] - rest;
    if (other[n + from_end] >= prior_variance[t]) continue;
    mean[t] = removed + design->unit * y[from_end];
    variance[t] = other[from_end];
  }
  return OD_OK;
}

static od_status smooth(od_workspace *work, const od_series *series, const od_conditional *c,
                        double *mean, double *variance) {
  const size_t n = c->design.past;
  od_copy(n, series->y, mean);
  od_fill(n, 0, variance);
  if (od_has_gap_columns(&c->op)) return read_gap_columns(work, c, mean, variance);
  double *prior_variance = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  OD_TRY(krige(work, c, mean, variance, prior_variance));
  if (od_kernels()->largest(n, prior_variance) < large_variance) return OD_OK;
  return krige_backwards(work, series, c, mean, variance, prior_variance);
}

od_status od_smooth(od_workspace *work, const od_series *series, const od_options *options,
                    const double *parameters, bool signal, double *mean, double *deviation) {
  od_conditional *c;
  OD_TRY(od_condition(work, series, options, parameters, OD_SPAN_ALL, false, &c));
  const od_design *design = &c->design;
  const bool noisy = c->op.process.noise > 0;
  if (signal && noisy && od_has_gap_columns(&c->op)) {
    return od_fail(work, OD_INVALID,
                   "The signal is not offered under a seasonal fractional `D`, which the state "
                   "engine cannot take.");
  }
  double *variance = deviation;
  if (design->gaps + design->pins > 0 || (signal && noisy))
    OD_TRY(smooth(work, series, c, mean, variance));
  OD_TRY(forecast(work, c, signal, mean, variance));
  for (size_t t = 0; t < design->past && !(signal && noisy); t++) {
    if (!isnan(series->y[t])) {
      mean[t] = series->y[t];
      variance[t] = 0;
    } else if (!od_has_gap_columns(&c->op)) {
      variance[t] += od_state_noise(&c->op.state, t);
    }
  }
  for (size_t t = 0; t < series->n; t++) deviation[t] = sqrt(variance[t]) * c->inflation;
  OD_TRY(od_check_determined(work, design, 0, mean));
  return od_check_determined(work, design, 0, deviation);
}
