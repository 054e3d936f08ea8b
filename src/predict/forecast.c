/* Forecasts, interpolations and conditional simulation.
 *
 * The design has put placeholders in the future rows. Changing them by c changes the whitened
 * series there by L c, for a lower triangular L, so with W the other whitened columns and b their
 * coefficients, the future is the placeholders plus L^-1 (W b - w + noise). */
#include "model/model.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"
#include "predict/conditional.h"

typedef struct {
  od_conditional *given;
  size_t horizon;
  size_t unknowns; /* all columns but the series */
  od_power_filter filter;
  double *mean;     /* in the units of y */
  double *loadings; /* unknowns x horizon: R'^-1 (L^-1 W)', the effect of the error in b */
  double *x;        /* scratch for one path */
} future;

/* L^-1, on the rows from `step` on. */
static void unwhiten(future *f, size_t step, double *x) {
  const od_conditional *c = f->given;
  const size_t n = f->horizon - step;
  od_causal_colour(&c->causal, &f->filter, c->past + step, x);
  od_filter(c->recipe.theta, 0, n, x);
  od_difference_from_zero(1, (int)c->recipe.sums - (int)c->design.m, n, x);
  od_difference_from_zero(c->design.period, -(int)c->design.seasonal_d, n, x);
}

static od_status open_future(od_workspace *work, od_conditional *c, future *f) {
  const od_design *design = &c->design;
  const size_t h = design->rows - design->past;
  const size_t unknowns = c->columns.count - 1;
  *f = (future){.given = c, .horizon = h, .unknowns = unknowns};
  f->mean = od_doubles(work, h);
  f->loadings = od_doubles(work, unknowns * h);
  f->x = od_doubles(work, h);
  OD_TRY(od_power_filter_open(work, h, &f->filter));
  if (h == 0) return OD_OK;

  od_kernels()->affine(h, -1, 0, od_series_column(c) + c->past, f->mean);
  for (size_t i = 0; i < unknowns; i++) {
    double *w = c->columns.column[i] + c->past;
    od_add_scaled(h, c->coefficients[i], w, f->mean);
    unwhiten(f, 0, w);
    for (size_t t = 0; t < h; t++) f->loadings[i + t * unknowns] = w[t];
    OD_TRY(od_spend(work, 100 * (double)h));
  }
  unwhiten(f, 0, f->mean);
  for (size_t t = 0; t < h; t++) {
    const double placeholder = design->column[design->terms][design->past + t];
    f->mean[t] = design->offset[design->gaps + t] + design->unit * (placeholder + f->mean[t]);
    od_solve_upper_transposed(unknowns, c->factor, unknowns + 1, f->loadings + t * unknowns);
    OD_TRY(od_spend(work, (double)unknowns * (double)unknowns));
  }
  return OD_OK;
}

static od_status forecast_deviations(od_workspace *work, future *f, double *out) {
  for (size_t t = 0; t < f->horizon; t++) {
    const double *loading = f->loadings + t * f->unknowns;
    out[t] = od_dot(f->unknowns, loading, loading);
  }
  for (size_t step = 0; step < f->horizon; step++) {
    const size_t n = f->horizon - step;
    od_fill(n, 0, f->x);
    f->x[0] = 1;
    unwhiten(f, step, f->x);
    od_kernels()->multiply(n, f->x, f->x, f->x);
    od_add_scaled(n, 1, f->x, out + step);
    out[step] = sqrt(out[step]) * f->given->inflation;
    OD_TRY(od_spend(work, 200 * (double)n));
  }
  return OD_OK;
}

/* A gap's coefficient is the error of its placeholder. */
static od_status interpolate(od_workspace *work, const od_conditional *c, double *mean,
                             double *deviation) {
  const od_design *design = &c->design;
  const size_t count = c->columns.count;
  double *x = od_doubles(work, count);
  OD_TRY(od_memory(work));
  for (size_t g = 0; g < design->gaps; g++) {
    const size_t row = design->gap[g];
    const size_t i = c->first_row + g;
    mean[row] = design->offset[g] +
                design->unit * (design->column[design->terms][row] - c->coefficients[i]);
    const size_t n = count - 1 - i;
    od_fill(n, 0, x);
    x[0] = 1;
    od_solve_upper_transposed(n, c->factor + i + i * count, count, x);
    deviation[row] = sqrt(od_dot(n, x, x)) * c->inflation;
    OD_TRY(od_spend(work, (double)n * (double)n));
  }
  return OD_OK;
}

static od_status predict(od_workspace *work, const od_series *series, const od_options *options,
                         const double *parameters, double *mean, double *deviation) {
  od_conditional *c;
  future f;
  OD_TRY(od_condition(work, series, options, parameters, OD_SPAN_ALL, false, &c));
  OD_TRY(open_future(work, c, &f));
  od_copy(c->design.past, series->y, mean);
  od_copy(f.horizon, f.mean, mean + c->design.past);
  od_fill(c->design.past, 0, deviation);
  OD_TRY(interpolate(work, c, mean, deviation));
  OD_TRY(forecast_deviations(work, &f, deviation + c->design.past));
  OD_TRY(od_check_result(work, series->n, mean));
  return od_check_result(work, series->n, deviation);
}

od_status od_predict(od_workspace *work, const od_series *series, const od_options *options,
                     const double *parameters, double *mean, double *deviation) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, predict(work, series, options, parameters, mean, deviation));
}

static od_status simulate_future(od_workspace *work, const od_series *series,
                                 const od_options *options, const double *parameters,
                                 od_source source, size_t count, double *out) {
  od_conditional *c;
  future f;
  if (!source.draw) return od_fail(work, OD_INVALID, "`source` must have a function.");
  OD_TRY(od_condition(work, series, options, parameters, OD_SPAN_ONWARD, false, &c));
  OD_TRY(open_future(work, c, &f));
  double *errors = od_doubles(work, f.unknowns);
  OD_TRY(od_memory(work));
  for (size_t path = 0; path < count && f.horizon > 0; path++, out += f.horizon) {
    for (size_t i = 0; i < f.unknowns; i++) errors[i] = source.draw(source.context);
    for (size_t t = 0; t < f.horizon; t++) f.x[t] = source.draw(source.context);
    unwhiten(&f, 0, f.x);
    for (size_t t = 0; t < f.horizon; t++)
      f.x[t] += od_dot(f.unknowns, f.loadings + t * f.unknowns, errors);
    od_kernels()->axpy(f.horizon, c->inflation, f.x, f.mean, out);
    OD_TRY(od_check_result(work, f.horizon, out));
    OD_TRY(od_spend(work, (double)(200 + f.unknowns) * (double)f.horizon));
  }
  return OD_OK;
}

od_status od_simulate_future(od_workspace *work, const od_series *series, const od_options *options,
                             const double *parameters, od_source source, size_t count,
                             double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark,
                  simulate_future(work, series, options, parameters, source, count, out));
}
