#include "fit/default.h"

#include "fit/audit.h"
#include "model/model.h"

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
  const bool cancels = od_cancelled_degrees(bfr) > 0;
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
  for (size_t i = 0; i < count; i++) OD_TRY(od_audit(work, groups + i));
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
  *common = group->options;
  common->under.method = OD_METHOD_PREDICTIVE;
  common->under.cancels = OD_CANCELS_LEVEL;
  common->under.integrates = false;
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
