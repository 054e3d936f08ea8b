#include "likelihood/error_density.h"

#include "numeric/log_sum.h"
#include "numeric/vector.h"

/* The series' errors over the rows from c->op.first_row on, whose first is at `time`. */
static void list_errors(const od_conditional *c, const od_given_values *given, size_t time,
                        size_t n, double *e) {
  for (size_t t = 0; t < n; t++) {
    const size_t row = c->op.first_row + t;
    e[t] = isnan(c->deviation[row]) ? NAN : od_series_column(c)[row];
  }
  for (size_t i = 0; given && i < given->count; i++) {
    if (given->time[i] >= time && given->time[i] < time + n) e[given->time[i] - time] = NAN;
  }
}

/* Of the covariance of the differences, with what the gaps and initial values add. */
static double log_determinant(const od_conditional *c) {
  double sum = c->op.whitening.logdet;
  for (size_t i = 0; i < c->op.columns.integrated; i++) {
    sum += 2 * log(fabs(c->factor[i + i * c->op.columns.count]));
  }
  return sum;
}

static od_status normalise(od_workspace *work, const od_conditional *c, bool is_conditional,
                           od_error_density *d) {
  od_log_sum deviations = od_no_logs();
  double squares = 0;
  for (size_t t = 0; t < d->rows; t++) {
    if (isnan(d->residual[t])) continue;
    d->count++;
    squares += d->residual[t] * d->residual[t];
    od_add_log(&deviations, d->deviation[t]);
  }
  if (!(squares > 0)) return od_fail(work, OD_DEGENERATE, "`y` has no variation to model.");
  const double size = sqrt(squares / (double)d->count);
  od_scale(d->rows, 1 / size, d->residual);
  d->unit = size * c->design.unit;
  d->constant = -(double)d->count * log(d->unit) -
                (is_conditional ? od_total_log(deviations) : log_determinant(c) / 2);
  return OD_OK;
}

static void copy_columns(const od_conditional *c, od_error_density *d) {
  for (size_t k = 0; k < d->terms; k++) {
    const size_t index = c->op.columns.integrated + k;
    const double *from = c->op.columns.column[index] + c->op.past - d->rows;
    const double scale = sqrt((double)d->count) / c->factor[index + index * c->op.columns.count];
    for (size_t t = 0; t < d->rows; t++) {
      d->columns[t + k * d->rows] = isnan(d->residual[t]) ? 0 : scale * from[t];
    }
  }
}

od_status od_error_density_open(od_workspace *work, const od_options *options,
                                const od_conditional *c, const od_given_values *given,
                                od_error_density *d) {
  const size_t n = c->op.past - c->op.first_row;
  *d = (od_error_density){od_error_model_of(options), c->design.first + c->op.first_time, n,
                          .terms = c->design.terms, .residual = od_doubles(work, n)};
  double **arrays[] = {&d->e, &d->h, &d->z, &d->by_z, &d->by_e, &d->by_h};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) *arrays[i] = od_doubles(work, n);
  d->columns = od_doubles(work, n * d->terms);
  OD_TRY(od_allocated(work));
  list_errors(c, given, d->first, n, d->residual);
  for (; d->rows > 0 && isnan(*d->residual); d->rows--) {
    d->residual++;
    d->first++;
  }
  d->deviation = c->deviation + c->op.past - d->rows;
  OD_TRY(normalise(work, c, given != NULL, d));
  copy_columns(c, d);
  d->holds_level = !od_estimates_error(options, d->model.named);
  if (d->holds_level) d->level = options->held_errors[d->model.named] / d->unit / d->unit;
  return OD_OK;
}

static void shift_errors(od_error_density *d, const double *shifts) {
  od_copy(d->rows, d->residual, d->e);
  for (size_t k = 0; k < d->terms; k++) {
    od_add_scaled(d->rows, -shifts[k], d->columns + k * d->rows, d->e);
  }
  size_t count = 0;
  for (size_t t = 0; t < d->rows; t++) {
    if (!isnan(d->e[t])) d->z[count++] = d->e[t];
  }
  if (!d->holds_level) d->level = od_dot(count, d->z, d->z) / (double)count;
}

/* Sets h, and z without the gaps, and by_e to 1 / sqrt(h). Returns the sum of log h, or NaN. */
static double standardise(od_error_density *d) {
  od_log_sum logs = od_no_logs();
  for (size_t t = 0, i = 0; t < d->rows; t++) {
    const double h = d->h[t] = d->state.next;
    if (isnan(d->e[t])) {
      d->model.variance->step(&d->state, h, h / 2);
      continue;
    }
    if (!(h > 0)) return NAN;
    od_step_variance(&d->model, d->e[t], &d->state);
    d->by_e[t] = 1 / sqrt(h);
    d->z[i++] *= d->by_e[t];
    od_add_log(&logs, h);
  }
  return od_total_log(logs);
}

/* From the derivatives by z to those by e and h. */
static void unstandardise(od_error_density *d) {
  for (size_t t = 0, i = 0; t < d->rows; t++) {
    if (isnan(d->e[t])) {
      d->by_e[t] = d->by_h[t] = 0;
      continue;
    }
    d->by_h[t] = -(1 + d->by_z[i] * d->z[i]) * d->by_e[t] * d->by_e[t] / 2;
    d->by_e[t] *= d->by_z[i++];
  }
}

static void differentiate(od_error_density *d, const od_variance_state *start, double *gradient) {
  od_variance_slopes slopes = {d->rows, d->e, d->h, d->by_h, d->by_e, .by_level = 0};
  unstandardise(d);
  d->model.variance->pull_back(start, &slopes);
  od_copy(OD_VARIANCE_VALUES, slopes.by_value, gradient + OD_LAW_VALUES);
  const double through_level = 2 * slopes.by_level / (double)d->count;
  for (size_t t = 0; t < d->rows && d->terms > 0 && !d->holds_level; t++) {
    if (!isnan(d->e[t])) d->by_e[t] += through_level * d->e[t];
  }
  for (size_t k = 0; k < d->terms; k++) {
    gradient[OD_ERROR_SLOTS + k] = -od_dot(d->rows, d->by_e, d->columns + k * d->rows);
  }
}

double od_error_loglik(od_error_density *d, const double *point, double *gradient) {
  od_variance_state start;
  shift_errors(d, point + OD_ERROR_SLOTS);
  if (!od_begin_variance(&d->model, point, d->level, d->rows, &start)) return -INFINITY;
  d->state = start;
  const double logs = standardise(d);
  if (!isfinite(logs)) return -INFINITY;
  d->typical = exp(logs / (double)d->count);
  od_fill(OD_LAW_VALUES, 0, gradient);
  const double loglik =
      d->model.law->log_density(point, d->count, d->z, d->by_z, gradient) - logs / 2;
  differentiate(d, &start, gradient);
  return isfinite(loglik) && od_all_finite(od_point_size(d), gradient) ? loglik : -INFINITY;
}

void od_add_error_shares(od_error_density *d, const double *point, double weight, double *out) {
  shift_errors(d, point + OD_ERROR_SLOTS);
  od_begin_variance(&d->model, point, d->level, d->rows, &d->state);
  const bool exists = isfinite(standardise(d));
  for (size_t t = 0, i = 0; t < d->rows; t++) {
    if (isnan(d->e[t])) continue;
    double gradient[OD_LAW_VALUES];
    const double own = d->model.law->log_density(point, 1, d->z + i++, d->by_z, gradient);
    out[d->first + t] +=
        exists ? weight * (own - log(sqrt(d->h[t]) * d->deviation[t] * d->unit)) : NAN;
  }
}
