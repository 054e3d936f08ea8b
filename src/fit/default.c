#include "fit/default.h"

#include "fit/audit.h"
#include "model/model.h"

/* With fewer values the F test misses polynomials that are large enough to spoil a forecast. */
static const double telling_length = 50;

bool od_is_default(const od_options *options) {
  return options->bound == OD_BOUND_AUTO && options->method == OD_METHOD_EXACT &&
         options->eps == od_complete_options(NULL).eps && od_estimates_d(options);
}

/* In a short series BFR's buffer is so wide that it takes more than the usual differences for no
 * other reason, and d follows them. */
static od_departure cancellation(const od_group *bfr) {
  const od_options *options = &bfr->options;
  const size_t m = od_differences(options->d_max);
  const size_t lost = (m + options->seasonal_d * options->period) * bfr->count;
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
  if ((double)od_predictive_differences(&options) + 0.5 > options.d_limit) return OD_TOO_SHORT;
  options.method = OD_METHOD_PREDICTIVE;
  return od_fit_groups(work, &options, OD_QUICK, groups, count);
}

/* If the predictive likelihood cannot be had, BFR's fits remain, with their doubts. */
static od_status depart(od_workspace *work, const od_options *options, od_group *groups,
                        size_t count) {
  od_group *others = od_take(work, count, sizeof *others);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) {
    const od_departure reason = cancellation(groups + i);
    OD_TRY(od_group_open(work, groups[i].series, groups[i].count, options, others + i));
    others[i].departure = reason != OD_DEPARTURE_NONE ? reason : OD_DEPARTURE_OTHER_GROUP;
    others[i].bfr_d = groups[i].modes.mode[0].parameters[0];
    others[i].bfr_d_max = groups[i].options.d_max;
    others[i].evaluations = groups[i].evaluations;
  }
  const od_status status = fit_predictive(work, *options, others, count);
  for (size_t i = 0; i < count && status == OD_OK; i++) groups[i] = others[i];
  return od_is_about_the_data(status) ? OD_OK : status;
}

od_status od_fit_by_rule(od_workspace *work, const od_options *options, od_group *groups,
                         size_t count) {
  const bool by_default = od_is_default(options);
  if (by_default && (od_estimated_count(options) > 1 || !od_has_plain_errors(options))) {
    const od_status status = fit_predictive(work, *options, groups, count);
    if (!od_is_about_the_data(status)) return status;
  }
  OD_TRY(od_fit_groups(work, options, OD_THOROUGH, groups, count));
  bool cancels = false;
  for (size_t i = 0; i < count; i++) {
    OD_TRY(od_audit(work, groups + i));
    cancels |= cancellation(groups + i) != OD_DEPARTURE_NONE;
  }
  return by_default && cancels ? depart(work, options, groups, count) : OD_OK;
}

od_status od_fit_series(od_workspace *work, const od_series *series, const od_options *options,
                        od_group *group) {
  OD_TRY(od_group_open(work, series, 1, options, group));
  return od_fit_by_rule(work, options, group, 1);
}

od_status od_common_evidence(od_workspace *work, const od_group *group, od_options *common,
                             od_evidence *evidence) {
  const od_terms terms = od_terms_of(&group->options);
  const double *parameters = group->modes.mode[0].parameters;
  const double d = parameters[0] + od_lift_of_d(&terms, parameters);
  const size_t needed = od_max_size(od_least_differences(d), od_trend_differences(&group->options));
  *common = group->options;
  common->method = OD_METHOD_PREDICTIVE;
  common->d_max = (double)od_max_size(needed, OD_USUAL_DIFFERENCES) + 0.5;
  *evidence = group->own;
  if (group->options.method == common->method && group->own.d_max == common->d_max) return OD_OK;
  const od_mark mark = od_top(work);
  od_likelihood likelihood;
  OD_TRY(od_likelihood_open(work, group->series, group->count, common, common->d_max, &likelihood));
  OD_TRY(od_evidence_at(&likelihood, parameters, NULL, evidence));
  od_release(work, mark);
  return OD_OK;
}
