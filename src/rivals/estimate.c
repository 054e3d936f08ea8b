/* The rivals of the likelihood. The two that take AR and MA terms are maximised by the search that
 * serves a fit, as targets made from the undifferenced series. */
#include "fit/problem.h"
#include "model/model.h"
#include "model/response.h"
#include "numeric/vector.h"
#include "rivals/rivals.h"
#include "search/search.h"

typedef struct {
  od_workspace *work;
  const od_options *options;
  const od_design *design;
  od_terms terms;
  od_power_filter filter;
  size_t lags;
  double *x; /* scratch for the series */
} distance;

/* Mayoral (2007): the residuals come from the fewest stationary differences, less their average.
 * Half their Box-Pierce statistic has the curvature of a log-likelihood. The first p are dropped:
 * near an AR unit root they are outliers, which would hide any autocorrelation. */
static od_status evaluate_distance(void *context, const double *parameters, double *value) {
  distance *self = context;
  od_expanded expanded;
  od_expand(&self->terms, parameters, &expanded);
  const od_model *model = &expanded.process.arfima;
  const od_design *design = self->design;
  const size_t lags = self->lags;
  const size_t m = od_least_differences(model->d);
  double *x = self->x;
  od_copy(design->rows, design->column[design->terms], x);
  size_t n = od_difference(1, (int)m, design->rows, x);
  double sum = 0;
  for (size_t t = 0; t < n && self->options->trend >= 0; t++) sum += x[t];
  od_kernels()->affine(n, 1, -sum / (double)n, x, x);
  od_filter(od_phi(model), 0, n, x);
  x += self->options->p;
  n -= self->options->p;
  od_fractional_difference(&self->filter, model->d - (double)m, n, x);
  od_inverse_filter(od_theta(model), 0, n, x);
  OD_TRY(od_lagged_products(self->work, n, lags + 1, x));
  *value = -(double)design->rows / 2 * od_dot(lags, x + 1, x + 1) / (x[0] * x[0]);
  return od_spend(self->work, 200 * (double)n);
}

static od_status check_lags(od_workspace *work, size_t lags, size_t least, size_t most) {
  if (lags >= least && lags <= most) return OD_OK;
  if (most < least) return od_fail(work, OD_TOO_SHORT, "`y` is too short for this estimator.");
  return od_fail(work, OD_INVALID, "The number of lags must be from %.0f to %.0f, but it is %.0f.",
                 (double)least, (double)most, (double)lags);
}

static od_status maximise(od_target *target, const od_options *options, od_estimate *estimate) {
  const size_t k = target->size;
  od_region region;
  od_modes modes;
  target->start = options->search.start;
  target->max_iterations = options->search.max_iterations;
  OD_TRY(od_modes_open(target->work, k, &modes));
  modes.covariance = od_doubles(target->work, k * k);
  OD_TRY(od_region_open(target, NULL, (od_range){options->search.d_min, options->search.d_limit},
                        &region));
  OD_TRY(od_search(target, &region, 0, &modes));
  od_copy(k, modes.mode[0].parameters, estimate->parameters);
  for (size_t i = 0; i < k; i++) estimate->se[i] = sqrt(modes.covariance[i * (k + 1)]);
  if (!modes.mode[0].converged) estimate->doubts |= OD_DOUBT_NOT_CONVERGED;
  if (modes.mode[0].unit_roots) estimate->doubts |= OD_DOUBT_UNIT_ROOT;
  if (!od_all_finite(k, estimate->se)) estimate->doubts |= OD_DOUBT_NO_COVARIANCE;
  return OD_OK;
}

static od_status estimate_by_whittle(od_workspace *work, const od_series *series,
                                     const od_options *options, od_estimate *estimate) {
  od_options whittle = *options;
  whittle.under.method = OD_METHOD_WHITTLE;
  whittle.search.d_min = 0; /* the search's own range passes the bound */
  od_problem problem;
  OD_TRY(od_problem_open(work, series, 1, &whittle, 0.5, &problem));
  problem.target.dimension[0].axis.most = OD_MAX_D;
  return maximise(&problem.target, options, estimate);
}

static od_status estimate_by_distance(od_workspace *work, const od_design *design,
                                      const od_options *options, size_t lags,
                                      od_estimate *estimate) {
  const size_t rows = design->rows;
  const size_t lost =
      od_min_size(rows, od_least_differences(options->search.d_limit) + options->p + 1);
  distance context = {work, options, design, od_terms_of(options), .lags = lags};
  const od_dimension d = {{OD_AXIS_PLAIN, 1, -OD_MAX_D, OD_MAX_D}, .jumps = true};
  od_target target;
  OD_TRY(od_target_open(work, &context.terms, (double)rows, d, &target));
  target.context = &context;
  target.evaluate = evaluate_distance;
  OD_TRY(od_check_spare(work, rows - design->terms, context.terms.parameters));
  OD_TRY(check_lags(work, lags, context.terms.parameters, rows - lost));
  context.x = od_doubles(work, rows);
  OD_TRY(od_power_filter_open(work, rows, &context.filter));
  OD_TRY(od_design_guess_d(work, design, target.guess));
  return maximise(&target, options, estimate);
}

static od_status check_request(od_workspace *work, const od_options *options,
                               od_estimator estimator) {
  const bool takes_orders = estimator == OD_ESTIMATOR_FOX_TAQQU || estimator == OD_ESTIMATOR_GMD;
  const size_t allowed = takes_orders ? options->p + options->q : 0;
  if (od_parameter_count(options) > 1 + allowed || options->seasonal_d > 0 || options->fixed) {
    return od_fail(work, OD_INVALID,
                   "Only Fox-Taqqu and GMD take `p` and `q`, and no estimator here takes seasonal "
                   "or fixed terms.");
  }
  if (options->search.d_min < options->search.d_limit - 0.01)
    return od_check_fit_options(work, options);
  return od_fail(work, OD_INVALID, "`d_min` must be below `d_limit`.");
}

od_status od_estimate_d(od_workspace *work, const od_series *series, const od_options *options,
                        od_estimator estimator, size_t frequencies, size_t lags,
                        od_estimate *estimate) {
  od_design design;
  OD_TRY(od_need_plain_errors(work, options, "This estimator"));
  OD_TRY(check_request(work, options, estimator));
  OD_TRY(od_design_open(work, series, options, 0, OD_SPAN_OBSERVED, &design));
  if (design.gaps > 0) return od_fail(work, OD_INVALID, "This estimator needs `y` without gaps.");
  *estimate = (od_estimate){0};
  if (estimator >= OD_ESTIMATOR_DFA) {
    return od_estimate_by_scaling(work, &design, estimator == OD_ESTIMATOR_DFA, frequencies, lags,
                                  estimate);
  }
  if (estimator == OD_ESTIMATOR_SPR) OD_TRY(check_lags(work, lags, 2, design.rows));
  if (estimator == OD_ESTIMATOR_GMD) {
    OD_TRY(estimate_by_distance(work, &design, options, lags, estimate));
  } else if (estimator == OD_ESTIMATOR_FOX_TAQQU) {
    OD_TRY(estimate_by_whittle(work, series, options, estimate));
  } else {
    OD_TRY(od_estimate_narrow_band(work, &design, options, estimator, frequencies, lags, estimate));
  }
  if (estimator < OD_ESTIMATOR_LOCAL_WHITTLE) return OD_OK; /* nothing was searched */
  if (estimate->parameters[0] <= options->search.d_min + 1e-6)
    estimate->doubts |= OD_DOUBT_AT_MINIMUM;
  if (estimate->parameters[0] >= options->search.d_limit - 1e-6)
    estimate->doubts |= OD_DOUBT_AT_BOUND;
  if (estimate->doubts & (OD_DOUBT_AT_MINIMUM | OD_DOUBT_AT_BOUND)) estimate->se[0] = NAN;
  return OD_OK;
}
