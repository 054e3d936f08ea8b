#include "fit/audit.h"

#include "model/model.h"
#include "numeric/special.h"

/* The test is strict, so that a series from the model all but always keeps the paper's answer. */
static const double test_size = 0.001;

/* A forecast interval is then too short or too long by half. */
static const double largest_residual_size = 1.5;

static size_t own_differences(const od_group *group) {
  const od_terms terms = od_terms_of(&group->options);
  return od_own_differences(&terms, group->modes.mode[0].parameters);
}

size_t od_cancelled_degrees(const od_group *group) {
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
  const size_t degrees = od_cancelled_degrees(group);
  if (degrees == 0 || !is_of_differences(options) || own->observations <= own->terms + degrees) {
    return 1;
  }
  const size_t freedom = own->observations - own->terms - degrees;
  const size_t differenced = own->observations + own->m - od_differences(options->under.d_max);
  const size_t divisor = options->under.method == OD_METHOD_REML ? freedom : differenced;
  const double left = sigma2 * (double)divisor / (own_sigma2 * (double)own->observations);
  return od_beta_probability(fmin(left, 1), (double)freedom / 2, (double)degrees / 2);
}

/* With plain errors, whose sigma2 is a sum of squares. */
static od_status sigma2_under(od_workspace *work, const od_group *group, size_t index, double d_max,
                              od_likelihood *likelihood, double *sigma2) {
  od_options *plain = od_take(work, 1, sizeof *plain);
  OD_TRY(od_allocated(work));
  *plain = od_with_plain_errors(group->options);
  plain->under.method = OD_METHOD_EXACT;
  plain->under.d_max = d_max;
  plain->engine = OD_ENGINE_FAST;
  OD_TRY(od_likelihood_open(work, group->series + index, 1, plain, likelihood));
  return od_likelihood_at(likelihood, group->modes.mode[0].parameters, &(double){0}, sigma2);
}

static od_status audit_series(od_workspace *work, od_group *group, size_t index) {
  od_likelihood own;
  double own_sigma2;
  double sigma2 = group->sigma2[index];
  if (!od_has_plain_errors(&group->options))
    OD_TRY(sigma2_under(work, group, index, group->options.under.d_max, &own, &sigma2));
  OD_TRY(sigma2_under(work, group, index, (double)own_differences(group) + 0.5, &own, &own_sigma2));
  const double p_value = cancelled_p_value(group, &own.sample->design, sigma2, own_sigma2);
  if (p_value * (double)group->count < test_size) group->doubts |= OD_DOUBT_CANCELLED_TREND;
  if (fabs(log(own_sigma2 / sigma2)) > 2 * log(largest_residual_size)) {
    group->doubts |= OD_DOUBT_RESIDUAL_SIZE;
  }
  return OD_OK;
}

od_status od_audit(od_workspace *work, od_group *group) {
  if (od_is_exact(&group->options) && od_cancelled_degrees(group) == 0) return OD_OK;
  const od_mark mark = od_top(work);
  for (size_t i = 0; i < group->count; i++) {
    const od_status status = audit_series(work, group, i);
    od_release(work, mark);
    if (!od_is_about_the_data(status)) OD_TRY(status); /* forecasts will raise those themselves */
  }
  return OD_OK;
}
