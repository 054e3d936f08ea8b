#include "predict/errors.h"

#include "likelihood/mean.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

static od_status shift_coefficients(od_workspace *work, od_error_conditional *x) {
  od_conditional *c = x->c;
  const size_t unknowns = c->op.columns.count - 1;
  double *change = od_zeros(work, unknowns);
  OD_TRY(od_allocated(work));
  od_add_scaled(x->density.terms, od_shift_unit(&x->density) / c->design.unit,
                x->fit.point + OD_ERROR_SLOTS, change + c->op.columns.integrated);
  od_solve_upper(unknowns, c->factor, unknowns + 1, change);
  od_add_scaled(unknowns, 1, change, c->coefficients);
  return OD_OK;
}

od_status od_condition_errors(od_workspace *work, const od_series *series,
                              const od_options *options, const double *parameters, od_span span,
                              od_error_conditional *x) {
  const od_options plain = od_with_plain_errors(*options);
  const bool has_given = options->under.method == OD_METHOD_PREDICTIVE;
  od_given_values given;
  OD_TRY(od_condition(work, series, &plain, parameters, span, false, &x->c));
  if (has_given) {
    OD_TRY(od_find_given(work, series, options, od_differences(options->under.d_max), &given));
  }
  OD_TRY(od_error_density_open(work, options, x->c, has_given ? &given : NULL, &x->density));
  OD_TRY(od_check_error_spare(work, options, x->density.count));
  OD_TRY(od_error_fit_open(work, options, x->density.terms, &x->fit));
  OD_TRY(od_fit_errors(work, &x->density, &x->fit));
  return shift_coefficients(work, x);
}

/* That effect is the slope of the value's log density along covariance * by_point. */
od_status od_add_influence(od_workspace *work, od_error_density *density, const double *point,
                           const double *covariance, const double *by_point, double *out) {
  const double standard_errors = 1e-4; /* in a step */
  const od_mark mark = od_top(work);
  const size_t size = od_point_size(density);
  double *direction = od_doubles(work, size);
  double *moved = od_doubles(work, size);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < size; i++) direction[i] = od_dot(size, covariance + i * size, by_point);
  const double step = standard_errors / sqrt(od_dot(size, direction, by_point));
  for (int side = -1; side <= 1 && isfinite(step); side += 2) {
    od_kernels()->axpy(size, side * step, direction, point, moved);
    od_add_error_shares(density, moved, side / (2 * step), out);
  }
  od_release(work, mark);
  return od_spend(work, 500 * (double)density->rows);
}

/* Sets a mean term's estimate, and its derivatives by the point. */
static void estimate_term(const od_error_conditional *x, size_t term, double *mean,
                          double *by_point) {
  const od_conditional *c = x->c;
  const od_design *design = &c->design;
  const size_t terms = design->terms;
  const size_t skipped = c->op.columns.integrated;
  const size_t stride = c->op.columns.count;
  double *weights = by_point + OD_ERROR_SLOTS;
  od_fill(OD_ERROR_SLOTS, 0, by_point);
  od_mean_weights(design, term, weights);
  mean[design->term[term]] = od_dot(terms, weights, design->factor + terms * (terms + 1)) +
                             design->unit * od_dot(terms, weights, c->coefficients + skipped);
  od_solve_upper_transposed(terms, c->factor + skipped + skipped * stride, stride, weights);
  od_scale(terms, od_shift_unit(&x->density), weights);
}

/* The leverage of the values that a term rests on, on average. Their scores show only the rest of
 * their variance, which for an impulse is almost none. `along` is scratch. */
static double mean_leverage(const od_error_density *d, const double *weights, double *along) {
  od_fill(d->rows, 0, along);
  for (size_t k = 0; k < d->terms; k++) {
    od_add_scaled(d->rows, weights[k], d->columns + k * d->rows, along);
  }
  double sum = 0;
  for (size_t i = 0; i < d->rows * d->terms; i++) {
    const double product = d->columns[i] * along[i % d->rows];
    sum += product * product;
  }
  return sum / od_dot(d->rows, along, along) / (double)d->count;
}

/* Replaces the terms' observed covariance, `spread`, by the sandwich. */
static od_status make_robust(od_workspace *work, od_error_conditional *x, const double *covariance,
                             const double *by_point, double *spread) {
  od_error_density *d = &x->density;
  const size_t n = d->first + d->rows;
  double *influence = od_zeros(work, n * d->terms);
  double *along = od_doubles(work, d->rows);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < d->terms; i++) {
    const double *weights = by_point + i * od_point_size(d);
    const double unseen =
        spread[i + i * d->terms] * mean_leverage(d, weights + OD_ERROR_SLOTS, along);
    OD_TRY(od_add_influence(work, d, x->fit.point, covariance, weights, influence + i * n));
    for (size_t k = 0; k <= i; k++) {
      spread[i + k * d->terms] = spread[k + i * d->terms] =
          od_dot(n, influence + i * n, influence + k * n) + (k == i ? unseen : 0);
    }
  }
  return OD_OK;
}

static od_status spread_terms(od_workspace *work, od_error_conditional *x, const double *by_point,
                              bool robust, double *spread) {
  const size_t terms = x->density.terms;
  const size_t size = od_point_size(&x->density);
  double *covariance = od_doubles(work, size * size);
  double *half = od_doubles(work, size);
  OD_TRY(od_allocated(work));
  OD_TRY(od_point_covariance(work, &x->density, &x->fit, covariance, &(unsigned){0}));
  for (size_t i = 0; i < terms; i++) {
    for (size_t k = 0; k < size; k++)
      half[k] = od_dot(size, covariance + k * size, by_point + i * size);
    for (size_t k = 0; k <= i; k++) {
      spread[i + k * terms] = spread[k + i * terms] = od_dot(size, half, by_point + k * size);
    }
    if (!(spread[i + i * terms] > 0)) spread[i + i * terms] = NAN;
  }
  return robust ? make_robust(work, x, covariance, by_point, spread) : OD_OK;
}

static od_status mean_by_likelihood(od_workspace *work, const od_series *series,
                                    const od_options *options, od_estimates_at estimates,
                                    double *mean, double *covariance) {
  const od_mark mark = od_top(work);
  const size_t count = od_mean_count(series, options);
  double held[OD_ERROR_SLOTS + 1];
  const od_options holding = od_holding_errors(*options, estimates.errors, held);
  od_error_conditional x;
  OD_TRY(od_condition_errors(work, series, &holding, estimates.parameters, OD_SPAN_OBSERVED, &x));
  for (size_t i = 0; i < x.density.model.count; i++) {
    if (od_estimates_error(options, i)) x.fit.held[i] = NAN;
  }
  const size_t terms = x.density.terms;
  double *by_point = od_doubles(work, terms * od_point_size(&x.density));
  double *spread = od_doubles(work, terms * terms);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) mean[i] = od_held_coefficient(options, i);
  for (size_t i = 0; i < terms; i++)
    estimate_term(&x, i, mean, by_point + i * od_point_size(&x.density));
  if (terms > 0) OD_TRY(spread_terms(work, &x, by_point, estimates.robust, spread));
  od_place_mean_covariance(&x.c->design, options, count, spread, covariance);
  od_release(work, mark);
  return OD_OK;
}

od_status od_mean_at(od_workspace *work, const od_series *series, const od_options *options,
                     od_estimates_at estimates, double *mean, double *covariance) {
  if (!od_has_plain_errors(options)) {
    return mean_by_likelihood(work, series, options, estimates, mean, covariance);
  }
  const od_terms terms = od_terms_of(options);
  od_expanded expanded;
  double variance;
  OD_TRY(od_expand_checked(work, &terms, estimates.parameters, &expanded, &variance));
  return od_estimate_mean(work, series, options, &expanded.process, variance * estimates.sigma2,
                          mean, covariance);
}
