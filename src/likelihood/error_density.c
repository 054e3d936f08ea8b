#include "likelihood/error_density.h"

#include "numeric/vector.h"

/* Unless values are given, the rows start with the first error. */
static void list_errors(const od_conditional *c, bool has_given, od_error_density *d) {
  size_t start = c->op.first_row;
  while (!has_given && start < c->op.past && isnan(c->deviation[start])) start++;
  const size_t length = c->op.past - start;
  d->rows = has_given ? c->design.past : length;
  d->first = c->design.first + c->design.past - d->rows;
  od_fill(d->rows - length, NAN, d->deviation);
  od_copy(length, c->deviation + start, d->deviation + (d->rows - length));
  for (size_t t = 0; t < d->rows; t++) {
    const bool exists = !isnan(d->deviation[t]);
    d->residual[t] = exists ? od_series_column(c)[c->op.past + t - d->rows] : NAN;
    d->seen[t] = exists;
    d->count += exists;
  }
  d->all_seen = (double)d->count;
}

static void mark_given(const od_given_values *given, od_error_density *d) {
  for (size_t i = 0; i < given->count; i++) {
    const size_t t = given->time[i] - d->first;
    if (isnan(d->residual[t])) continue;
    d->given[d->given_count++] = t;
    d->seen[t] = fmin(1, 1 / (d->deviation[t] * d->deviation[t]));
    d->all_seen -= 1 - d->seen[t];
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
    squares += d->residual[t] * d->residual[t];
    od_add_log(&deviations, d->deviation[t]);
  }
  if (!(squares > 0)) return od_fail(work, OD_DEGENERATE, "`y` has no variation to model.");
  const double size = sqrt(squares / (double)d->count);
  od_scale(d->rows, 1 / size, d->residual);
  d->unit = size * c->design.unit;
  d->constant = -(double)d->count * log(d->unit) -
                (is_conditional ? od_total_log(deviations) : log_determinant(c) / 2);
  for (size_t i = 0; i < d->given_count; i++)
    d->constant += log(d->unit * d->deviation[d->given[i]]);
  return OD_OK;
}

static void copy_columns(const od_conditional *c, od_error_density *d) {
  for (size_t k = 0; k < d->terms; k++) {
    const size_t index = c->op.columns.integrated + k;
    const double *from = c->op.columns.column[index];
    const double scale = sqrt((double)d->count) / c->factor[index + index * c->op.columns.count];
    for (size_t t = 0; t < d->rows; t++) {
      d->columns[t + k * d->rows] =
          isnan(d->residual[t]) ? 0 : scale * from[c->op.past + t - d->rows];
    }
  }
}

od_status od_error_density_open(od_workspace *work, const od_options *options,
                                const od_conditional *c, const od_given_values *given,
                                od_error_density *d) {
  const size_t n = c->design.past;
  *d = (od_error_density){od_error_model_of(options), .terms = c->design.terms};
  double **arrays[] = {&d->residual, &d->deviation, &d->seen, &d->e,   &d->h,
                       &d->z,        &d->by_z,      &d->by_e, &d->by_h};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) *arrays[i] = od_doubles(work, n);
  d->columns = od_doubles(work, n * d->terms);
  d->given = od_take(work, given ? given->count : 0, sizeof *d->given);
  OD_TRY(od_allocated(work));
  list_errors(c, given != NULL, d);
  d->model.origin += (double)d->first;
  if (given) mark_given(given, d);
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
  if (d->holds_level) return;
  double squares = od_dot(count, d->z, d->z);
  for (size_t i = 0; i < d->given_count; i++) {
    const size_t t = d->given[i];
    squares -= (1 - d->seen[t]) * d->e[t] * d->e[t];
  }
  d->level = squares / d->all_seen;
}

static void step_partly(od_error_density *d, size_t t) {
  const double e = d->seen[t] > 0 ? sqrt(d->seen[t]) * d->e[t] : 0;
  const double unseen = (1 - d->seen[t]) * d->h[t];
  d->model.variance->step(&d->state, e * e + unseen, (e * (e - fabs(e)) + unseen) / 2);
}

/* Sets h, and z without the gaps, and by_e to 1 / sqrt(h). Returns the sum of log h, or NaN. */
static double standardise(od_error_density *d) {
  od_log_sum logs = od_no_logs();
  for (size_t t = 0, i = 0; t < d->rows; t++) {
    const double h = d->h[t] = d->state.next;
    if (d->seen[t] < 1) {
      step_partly(d, t);
    } else {
      od_step_variance(&d->model, d->e[t], &d->state);
    }
    if (isnan(d->e[t])) continue;
    if (!(h > 0)) return NAN;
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
    d->by_h[t] = -(d->seen[t] + d->by_z[i] * d->z[i]) * d->by_e[t] * d->by_e[t] / 2;
    d->by_e[t] *= d->by_z[i++];
  }
}

static void differentiate(od_error_density *d, const od_variance_state *start, double *gradient) {
  od_variance_slopes slopes = {d->rows, d->e, d->h, d->seen, d->by_h, d->by_e, .by_level = 0};
  unstandardise(d);
  d->model.variance->pull_back(start, &slopes);
  od_copy(OD_VARIANCE_VALUES, slopes.by_value, gradient + OD_LAW_VALUES);
  const double through_level = 2 * slopes.by_level / d->all_seen;
  for (size_t t = 0; t < d->rows && d->terms > 0 && !d->holds_level; t++) {
    if (!isnan(d->e[t])) d->by_e[t] += through_level * d->seen[t] * d->e[t];
  }
  for (size_t k = 0; k < d->terms; k++) {
    gradient[OD_ERROR_SLOTS + k] = -od_dot(d->rows, d->by_e, d->columns + k * d->rows);
  }
}

/* The part of the given terms that would be there if their errors were 0, times their unseen
 * shares. Takes its derivatives by the law from `gradient`. */
static double unseen_part(const od_error_density *d, const double *point, double *gradient) {
  double slopes[OD_LAW_VALUES] = {0};
  const double at_zero = d->model.law->log_density(point, 1, &(double){0}, &(double){0}, slopes);
  double sum = 0;
  for (size_t i = 0; i < d->given_count; i++) {
    const size_t t = d->given[i];
    sum += (1 - d->seen[t]) * (at_zero - log(d->h[t]) / 2);
    od_add_scaled(OD_LAW_VALUES, d->seen[t] - 1, slopes, gradient);
  }
  return sum;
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
  double loglik = d->model.law->log_density(point, d->count, d->z, d->by_z, gradient) - logs / 2;
  loglik -= unseen_part(d, point, gradient);
  differentiate(d, &start, gradient);
  return isfinite(loglik) && od_all_finite(od_point_size(d), gradient) ? loglik : -INFINITY;
}

/* A row's term less its constant, at the last point. */
static double term_at(const od_error_density *d, const double *point, size_t t) {
  const double z = d->e[t] / sqrt(d->h[t]);
  double gradient[OD_LAW_VALUES];
  return d->model.law->log_density(point, 1, &z, &(double){0}, gradient) - log(d->h[t]) / 2;
}

double od_given_loglik(const od_error_density *d, const double *point) {
  double sum = -unseen_part(d, point, (double[OD_LAW_VALUES]){0});
  for (size_t i = 0; i < d->given_count; i++) sum += term_at(d, point, d->given[i]);
  return sum;
}

void od_add_error_shares(od_error_density *d, const double *point, double weight, double *out) {
  shift_errors(d, point + OD_ERROR_SLOTS);
  od_begin_variance(&d->model, point, d->level, d->rows, &d->state);
  const bool exists = isfinite(standardise(d));
  for (size_t t = 0; t < d->rows; t++) {
    if (isnan(d->e[t])) continue;
    out[d->first + t] +=
        exists ? weight * (term_at(d, point, t) - log(d->deviation[t] * d->unit)) : NAN;
  }
}
