#include "fit/verdict.h"

#include "fit/audit.h"
#include "fit/weight.h"

/* With fewer values the F test misses polynomials that are large enough to spoil a forecast. */
static const size_t telling_length = 50;

/* Two estimates are of one mode if each parameter agrees to a standard error, or to this. */
static const double least_disagreement = 0.05;

/* A mode needs no second opinion if it holds this much of the probability, and its AR roots are
 * clear of 1: the model that has d + 1 in place of a root r is lower by about n (1 - r) / 8. Where
 * the likelihood profiles out a trend, which can hide a mode, d must also be precise. */
static const double dominant_weight = 0.9;
static const double clear_of_one = 80; /* n (1 - r) */
static const double precise_d = 0.05;

static bool may_depart(const od_options *options) {
  return options->bound == OD_BOUND_AUTO && options->method == OD_METHOD_EXACT &&
         od_estimates_d(options) && (double)od_trend_differences(options) + 0.5 <= options->d_limit;
}

static od_departure cancellation(const od_options *options, const od_group *group) {
  if (od_cancelled_degrees(options, group) == 0) return OD_DEPARTURE_NONE;
  const size_t lost = od_differences(od_group_bound(group)) + options->seasonal_d * options->period;
  const bool found = group->doubts & (OD_DOUBT_CANCELLED_TREND | OD_DOUBT_RESIDUAL_SIZE);
  if (found) return OD_DEPARTURE_TREND;
  return group->observations + lost * group->count < telling_length ? OD_DEPARTURE_SHORT
                                                                    : OD_DEPARTURE_NONE;
}

static bool estimates_coefficients(const od_options *options) {
  for (size_t i = 1; i < od_parameter_count(options); i++) {
    if (od_estimates(options, i) && od_is_polynomial(od_block_of(options, i))) return true;
  }
  return false;
}

static bool may_be_outweighed(const od_options *options, const od_group *group) {
  if (options->start || !estimates_coefficients(options)) return false;
  const od_mode *mode = group->modes.mode;
  const od_polynomial phi = od_block_polynomial(options, OD_BLOCK_AR, mode->parameters);
  double at_one = 1;
  for (size_t i = 0; i < phi.order; i++) at_one -= phi.c[i];
  const bool profiles_trend = od_trend_differences(options) > od_differences(od_group_bound(group));
  return mode->weight < dominant_weight || od_has_ordinary_unit_root(options, mode) ||
         at_one * (double)group->observations < clear_of_one ||
         (profiles_trend && !(sqrt(group->modes.covariance[0]) < precise_d));
}

static bool is_same_mode(const od_options *options, const od_mode *mode, const od_modes *other) {
  const size_t k = od_parameter_count(options);
  for (size_t i = 0; i < k; i++) {
    const double allowed = fmax(least_disagreement, sqrt(other->covariance[i + i * k]));
    if (fabs(mode->parameters[i] - other->mode[0].parameters[i]) > allowed) return false;
  }
  return true;
}

static od_departure outweighing(const od_options *options, const od_group *bfr,
                                const od_group *predictive) {
  if (!may_be_outweighed(options, bfr)) return OD_DEPARTURE_NONE;
  if (od_has_ordinary_unit_root(options, bfr->modes.mode) &&
      !od_has_ordinary_unit_root(options, predictive->modes.mode)) {
    return OD_DEPARTURE_UNIT_ROOT;
  }
  const bool stands =
      od_heaviest(&bfr->modes) == 0 && is_same_mode(options, bfr->modes.mode, &predictive->modes);
  return stands ? OD_DEPARTURE_NONE : OD_DEPARTURE_LIGHT_MODE;
}

/* Gives each group of `predictive` its reason to replace BFR's, and tells whether any has one. */
static bool find_departures(const od_options *options, const od_group *bfr, od_group *predictive,
                            size_t count) {
  bool departs = false;
  for (size_t i = 0; i < count; i++) {
    od_departure reason = cancellation(options, bfr + i);
    if (reason == OD_DEPARTURE_NONE) reason = outweighing(options, bfr + i, predictive + i);
    departs |= reason != OD_DEPARTURE_NONE;
    predictive[i].departure = reason != OD_DEPARTURE_NONE ? reason : OD_DEPARTURE_OTHER_GROUP;
    predictive[i].bfr_d = bfr[i].modes.mode[0].parameters[0];
    predictive[i].bfr_d_max = od_group_bound(bfr + i);
  }
  return departs;
}

static od_status audit_all(od_workspace *work, const od_options *options, od_group *groups,
                           size_t count) {
  for (size_t i = 0; i < count; i++) OD_TRY(od_audit(work, options, groups + i));
  return OD_OK;
}

static od_status seek_second_opinion(od_workspace *work, od_options *options, od_group *groups,
                                     size_t count) {
  od_options predictive = *options;
  predictive.method = OD_METHOD_PREDICTIVE;
  od_group *second = od_take(work, count, sizeof *second);
  OD_TRY(od_memory(work));
  for (size_t i = 0; i < count; i++) {
    OD_TRY(od_group_open(work, groups[i].series, groups[i].count, options, second + i));
  }
  const od_status status = od_fit_groups(work, &predictive, second, count);
  if (od_is_about_the_data(status)) return OD_OK; /* BFR's fit remains, with its doubts */
  OD_TRY(status);
  const bool departs = find_departures(options, groups, second, count);
  for (size_t i = 0; i < count; i++) {
    const size_t evaluations = groups[i].evaluations + second[i].evaluations;
    if (departs) groups[i] = second[i];
    groups[i].evaluations = evaluations;
  }
  if (!departs) return OD_OK;
  *options = predictive;
  return audit_all(work, options, groups, count);
}

od_status od_fit_and_judge(od_workspace *work, od_options *options, od_group *groups,
                           size_t count) {
  OD_TRY(od_fit_groups(work, options, groups, count));
  OD_TRY(audit_all(work, options, groups, count));
  for (size_t i = 0; i < count && may_depart(options); i++) {
    if (cancellation(options, groups + i) != OD_DEPARTURE_NONE ||
        may_be_outweighed(options, groups + i)) {
      return seek_second_opinion(work, options, groups, count);
    }
  }
  return OD_OK;
}
