#include "fit/default.h"

#include "model/model.h"
#include "numeric/special.h"

/* Whether a fit's forecasts would belong to it.
 *
 * m differences cancel a polynomial of degree m - 1, so d and sigma2 describe the series less that
 * polynomial. Forecasts take only the differences that d calls for, and only the model's trend. If
 * the series has more of the polynomial than that, they describe another series. */

/* The test is strict, so that a series from the model all but always keeps the paper's answer. */
static const double test_size = 0.001;

/* A forecast interval is then too short or too long by half. */
static const double largest_residual_size = 1.5;

static size_t own_differences(const od_group *group) {
  const od_terms terms = od_terms_of(&group->options);
  return od_own_differences(&terms, group->modes.mode[0].parameters);
}

/* How many degrees the bound cancels beyond the fitted model's own differences and trend. */
static size_t cancelled_degrees(const od_group *group) {
  const od_options *options = &group->options;
  if (options->under.method == OD_METHOD_PREDICTIVE ||
      od_criterion_of(options->under.method)->undifferenced) {
    return 0;
  }
  const size_t m = od_differences(options->under.d_max);
  return m - od_min_size(m, od_max_size(own_differences(group), od_trend_differences(options)));
}

static bool is_of_differences(const od_options *options) {
  return options->under.method == OD_METHOD_EXACT || options->under.method == OD_METHOD_REML;
}

/* The likelihood of the differences leaves the same residuals as a regression on the polynomial
 * that they cancel. So the fit's own sum of squares is that of the larger model in an F test. */
static double cancelled_p_value(const od_group *group, const od_design *own, double sigma2,
                                double own_sigma2) {
  const od_options *options = &group->options;
  const size_t degrees = cancelled_degrees(group);
  if (degrees == 0 || !is_of_differences(options) || own->observations <= own->terms + degrees) {
    return 1;
  }
  const size_t freedom = own->observations - own->terms - degrees;
  const size_t differenced = own->observations + own->m - od_differences(options->under.d_max);
  const size_t divisor = options->under.method == OD_METHOD_REML ? freedom : differenced;
  const double left = sigma2 * (double)divisor / (own_sigma2 * (double)own->observations);
  return od_beta_probability(fmin(left, 1), (double)freedom / 2, (double)degrees / 2);
}

/* It is with plain errors, whose sigma2 is a sum of squares. */
static od_status audit_series(od_workspace *work, od_group *group, size_t index) {
  const od_series *series = group->series + index;
  const double *parameters = group->modes.mode[0].parameters;
  od_options plain = od_with_plain_errors(group->options);
  plain.under.method = OD_METHOD_EXACT;
  plain.engine = OD_ENGINE_FAST;
  double sigma2 = group->sigma2[index];
  if (!od_has_plain_errors(&group->options))
    OD_TRY(od_loglik(work, series, &plain, parameters, 1, &(double){0}, &sigma2));
  od_likelihood own;
  double own_sigma2;
  plain.under.d_max = (double)own_differences(group) + 0.5;
  OD_TRY(od_likelihood_open(work, series, 1, &plain, &own));
  OD_TRY(od_likelihood_at(&own, parameters, &(double){0}, &own_sigma2));
  const double p_value = cancelled_p_value(group, &own.sample->design, sigma2, own_sigma2);
  if (p_value * (double)group->count < test_size) group->doubts |= OD_DOUBT_CANCELLED_TREND;
  if (fabs(log(own_sigma2 / sigma2)) > 2 * log(largest_residual_size)) {
    group->doubts |= OD_DOUBT_RESIDUAL_SIZE;
  }
  return OD_OK;
}

/* Adds OD_DOUBT_CANCELLED_TREND and OD_DOUBT_RESIDUAL_SIZE to the group's doubts, where due. */
static od_status audit(od_workspace *work, od_group *group) {
  if (od_is_exact(&group->options) && cancelled_degrees(group) == 0) return OD_OK;
  const od_mark mark = od_top(work);
  for (size_t i = 0; i < group->count; i++) {
    const od_status status = audit_series(work, group, i);
    od_release(work, mark);
    if (!od_is_about_the_data(status)) OD_TRY(status); /* forecasts will raise those themselves */
  }
  return OD_OK;
}

/* With fewer values the F test misses polynomials that are large enough to spoil a forecast. */
static const double telling_length = 50;

bool od_is_default(const od_options *options) {
  return options->search.bound == OD_BOUND_AUTO && options->under.method == OD_METHOD_EXACT &&
         options->search.eps == od_default_options.search.eps;
}

/* In a short series BFR's buffer is so wide that it takes more than the usual differences for no
 * other reason, and d follows them. */
static od_departure cancellation(const od_group *bfr) {
  const od_options *options = &bfr->options;
  const size_t m = od_differences(options->under.d_max);
  const size_t lost = m + options->seasonal_d * options->period;
  const bool cancels = cancelled_degrees(bfr) > 0;
  if (cancels && (bfr->doubts & (OD_DOUBT_CANCELLED_TREND | OD_DOUBT_RESIDUAL_SIZE))) {
    return OD_DEPARTURE_TREND;
  }
  const bool is_short = bfr->own.observations + (double)lost < telling_length;
  const bool runs_away = m > od_max_size(OD_USUAL_DIFFERENCES, od_trend_differences(options));
  return is_short && (cancels || runs_away) ? OD_DEPARTURE_SHORT : OD_DEPARTURE_NONE;
}

/* OD_TOO_SHORT if `d_limit` leaves it no bound. */
static od_status fit_predictive(od_workspace *work, od_options options, od_group *groups,
                                size_t count) {
  if ((double)od_predictive_differences(&options) + 0.5 > options.search.d_limit)
    return OD_TOO_SHORT;
  options.under.method = OD_METHOD_PREDICTIVE;
  return od_fit_groups(work, &options, OD_QUICK, groups, count);
}

/* If the predictive likelihood cannot be had, BFR's fit remains, with its doubts. */
static od_status depart(od_workspace *work, const od_options *options, od_group *bfr) {
  od_group other;
  OD_TRY(od_group_open(work, bfr->series, 1, options, &other));
  other.departure = cancellation(bfr);
  if (other.departure == OD_DEPARTURE_NONE) return OD_OK;
  other.bfr_d = bfr->modes.mode[0].parameters[0];
  other.bfr_d_max = bfr->options.under.d_max;
  other.evaluations = bfr->evaluations;
  const od_status status = fit_predictive(work, *options, &other, 1);
  if (status == OD_OK) *bfr = other;
  return od_is_about_the_data(status) ? OD_OK : status;
}

od_status od_fit_by_rule(od_workspace *work, const od_options *options, od_group *groups,
                         size_t count) {
  const bool by_default = od_is_default(options) && od_estimates_d(options);
  const bool is_the_papers_case = od_estimated_count(options) == 1 && !options->under.integrates;
  if ((by_default && !is_the_papers_case) ||
      (od_is_default(options) && !od_has_plain_errors(options))) {
    const od_status status = fit_predictive(work, *options, groups, count);
    if (!od_is_about_the_data(status) || options->under.integrates) return status;
  }
  OD_TRY(od_fit_groups(work, options, OD_THOROUGH, groups, count));
  for (size_t i = 0; i < count; i++) OD_TRY(audit(work, groups + i));
  return by_default ? depart(work, options, groups) : OD_OK;
}

od_status od_fit_series(od_workspace *work, const od_series *series, const od_options *options,
                        od_group *group) {
  OD_TRY(od_group_open(work, series, 1, options, group));
  return od_fit_by_rule(work, options, group, 1);
}

double od_common_bound(const od_options *options, const double *parameters) {
  const od_terms terms = od_terms_of(options);
  const double d = parameters[0] + od_lift_of_d(&terms, parameters);
  const size_t needed = od_max_size(od_least_differences(d), od_predictive_differences(options));
  return (double)od_max_size(needed, OD_USUAL_DIFFERENCES) + 0.5;
}

od_status od_common_evidence(od_workspace *work, const od_group *group, od_options *common,
                             od_evidence *evidence) {
  const double *parameters = group->modes.mode[0].parameters;
  *common = od_scored_options(group->options);
  common->under.d_max = od_common_bound(common, parameters);
  *evidence = group->own;
  if (group->options.under.method == common->under.method &&
      group->own.d_max == common->under.d_max && common->trend <= 0 &&
      !group->options.under.integrates) {
    return OD_OK;
  }
  const od_mark mark = od_top(work);
  od_likelihood likelihood;
  OD_TRY(od_likelihood_open(work, group->series, group->count, common, &likelihood));
  OD_TRY(od_evidence_at(&likelihood, parameters, NULL, evidence));
  od_release(work, mark);
  return OD_OK;
}
