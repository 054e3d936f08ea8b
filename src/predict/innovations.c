/* One-step errors, and the sandwich covariance that is built from them. */
#include "covariance/conditional.h"
#include "likelihood/mean.h"
#include "numeric/vector.h"
#include "predict/errors.h"
#include "predict/predict.h"

static od_status plain_innovations(od_workspace *work, const od_series *series,
                                   const od_options *options, const double *parameters,
                                   double *error, double *deviation) {
  od_conditional *c;
  OD_TRY(od_condition(work, series, options, parameters, OD_SPAN_OBSERVED, false, &c));
  for (size_t row = c->op.first_row; row < c->op.past; row++) {
    const size_t t = c->design.first + c->op.first_time + row - c->op.first_row;
    error[t] = od_series_column(c)[row] * c->deviation[row] * c->design.unit;
    deviation[t] = c->deviation[row] * c->inflation;
  }
  return OD_OK;
}

static od_status error_innovations(od_workspace *work, const od_series *series,
                                   const od_options *options, const double *parameters,
                                   double *error, double *deviation) {
  od_error_conditional x;
  OD_TRY(od_condition_errors(work, series, options, parameters, OD_SPAN_OBSERVED, &x));
  const od_error_density *d = &x.density;
  for (size_t t = 0; t < d->rows; t++) {
    if (isnan(d->e[t])) continue;
    error[d->first + t] = d->e[t] * d->deviation[t] * d->unit;
    deviation[d->first + t] = sqrt(d->h[t]) * d->deviation[t] * d->unit;
  }
  return OD_OK;
}

od_status od_innovations(od_workspace *work, const od_series *series, const od_options *options,
                         const double *parameters, double *error, double *deviation) {
  const od_mark mark = od_top(work);
  od_fill(series->n, NAN, error);
  od_fill(series->n, NAN, deviation);
  OD_TRY((od_has_plain_errors(options) ? plain_innovations : error_innovations)(
      work, series, options, parameters, error, deviation));
  od_release(work, mark);
  return OD_OK;
}

/* Adds `weight` times each time's share of the log-likelihood, with the mean terms and sigma2
 * profiled out. */
static od_status add_shares(od_workspace *work, const od_series *series, const od_options *options,
                            const double *parameters, double weight, double *out) {
  const od_mark mark = od_top(work);
  od_conditional *c;
  OD_TRY(od_condition(work, series, options, parameters, OD_SPAN_OBSERVED, true, &c));
  const double *e = od_series_column(c);
  const double variance = od_dot(c->op.past, e, e) / (double)c->design.observations;
  for (size_t row = c->op.first_row; row < c->op.past; row++) {
    const double share = -log(c->deviation[row] * sqrt(variance)) - e[row] * e[row] / variance / 2;
    if (!isnan(share)) out[c->op.first_time + row - c->op.first_row] += weight * share;
  }
  od_release(work, mark);
  return OD_OK;
}

static void cross_products(size_t n, size_t count, const double *x, double *out) {
  for (size_t i = 0; i < count * count; i++)
    out[i] = od_dot(n, x + i % count * n, x + i / count * n);
}

/* Each time's influence on the estimates is the covariance times its score. */
static od_status robust_parameters(od_workspace *work, const od_series *series,
                                   const od_options *options, const double *parameters,
                                   double *covariance) {
  const size_t n = series->n;
  const size_t k = od_parameter_count(options);
  double *influence = od_zeros(work, n * k);
  double *score = od_doubles(work, n);
  double *moved = od_copy_of(work, parameters, k);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < k; i++) {
    const double step = 1e-4 * sqrt(covariance[i + i * k]);
    if (!(step > 0)) continue;
    od_fill(n, 0, score);
    for (int side = -1; side <= 1; side += 2) {
      moved[i] = parameters[i] + side * step;
      OD_TRY(add_shares(work, series, options, moved, side / (2 * step), score));
    }
    moved[i] = parameters[i];
    for (size_t other = 0; other < k; other++) {
      od_add_scaled(n, covariance[other + i * k], score, influence + other * n);
    }
  }
  for (size_t i = 0; i < k; i++) {
    if (isnan(covariance[i + i * k])) od_fill(n, NAN, influence + i * n);
  }
  cross_products(n, k, influence, covariance);
  return OD_OK;
}

/* The size of each whitened error. A residual shows only the share that its leverage leaves, which
 * for an impulse or a step is almost none, so the average variance makes up the rest. */
static void error_sizes(const od_conditional *c, double *size) {
  const double *e = od_series_column(c);
  const size_t freedom = c->design.observations - c->design.terms;
  const double variance = od_dot(c->op.past, e, e) / (double)freedom;
  od_kernels()->multiply(c->op.past, e, e, size);
  for (size_t k = 0; k < c->design.terms; k++) {
    const double *x = c->op.columns.column[c->op.columns.integrated + k];
    const double weight = variance / od_dot(c->op.past, x, x);
    for (size_t t = 0; t < c->op.past; t++) size[t] += weight * x[t] * x[t];
  }
  for (size_t t = 0; t < c->op.past; t++) size[t] = sqrt(size[t]);
}

/* White's (1980) estimate, on the whitened regression. */
static od_status robust_mean(od_workspace *work, const od_series *series, const od_options *options,
                             const od_conditional *c, double *covariance) {
  const size_t terms = c->design.terms;
  double *influence = od_doubles(work, c->op.past * terms);
  double *spread = od_doubles(work, terms * terms);
  double *size = od_doubles(work, c->op.past);
  OD_TRY(od_allocated(work));
  error_sizes(c, size);
  for (size_t i = 0; i < terms; i++) {
    double *x = influence + i * c->op.past;
    OD_TRY(od_mean_slope(work, c, i, x));
    od_kernels()->multiply(c->op.past, x, size, x);
  }
  cross_products(c->op.past, terms, influence, spread);
  od_place_mean_covariance(&c->design, options, od_mean_count(series, options), spread, covariance);
  return OD_OK;
}

static od_status robust_errors(od_workspace *work, const od_series *series,
                               const od_options *options, const double *parameters, double *joint,
                               double *mean_covariance) {
  od_likelihood likelihood;
  OD_TRY(od_likelihood_open(work, series, 1, options, &likelihood));
  double *mean = od_doubles(work, od_mean_count(series, options));
  OD_TRY(od_allocated(work));
  OD_TRY(od_joint_covariance(&likelihood, parameters, true, joint));
  const od_estimates_at at = {parameters, NAN, likelihood.sample->errors.shown, .robust = true};
  return od_mean_at(work, series, options, at, mean, mean_covariance);
}

od_status od_robust_covariance(od_workspace *work, const od_series *series,
                               const od_options *options, const double *parameters,
                               double *covariance, double *mean_covariance) {
  if (!od_has_plain_errors(options))
    return robust_errors(work, series, options, parameters, covariance, mean_covariance);
  od_conditional *c;
  OD_TRY(od_condition(work, series, options, parameters, OD_SPAN_OBSERVED, false, &c));
  OD_TRY(robust_mean(work, series, &c->options, c, mean_covariance));
  return robust_parameters(work, series, &c->options, parameters, covariance);
}
