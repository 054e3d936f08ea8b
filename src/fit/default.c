#include "fit/default.h"

#include "fit/audit.h"
#include "search/weight.h"

/* With fewer values the F test misses polynomials that are large enough to spoil a forecast. */
static const size_t telling_length = 50;

/* Two estimates are of one mode if each parameter agrees to a standard error, kept within these. */
static const double least_disagreement = 0.05;
static const double most_disagreement = 0.15;

/* In a short series BFR's buffer is so wide that it takes more differences than this for no other
 * reason, and d follows them. */
static const size_t usual_differences = 2;

/* A mode needs no second opinion if it holds this much of the probability, and its roots are
 * clear of 1: the model that has a change in d in place of a root r is lower by about n (1 - r)
 * / 8. Where the likelihood profiles out a trend, which can hide a mode, d must also be precise. */
static const double dominant_weight = 0.9;
static const double clear_of_one = 80; /* n (1 - r) */
static const double precise_d = 0.05;

static bool may_depart(const od_options *options) {
  return options->bound == OD_BOUND_AUTO && options->method == OD_METHOD_EXACT &&
         od_estimates_d(options) && (double)od_trend_differences(options) + 0.5 <= options->d_limit;
}

static od_departure cancellation(const od_options *options, const od_group *group) {
  const size_t m = od_differences(od_group_bound(group));
  const size_t lost = m + options->seasonal_d * options->period;
  const bool cancels = od_cancelled_degrees(options, group) > 0;
  const bool is_short = group->observations + lost * group->count < telling_length;
  if (cancels && (group->doubts & (OD_DOUBT_CANCELLED_TREND | OD_DOUBT_RESIDUAL_SIZE))) {
    return OD_DEPARTURE_TREND;
  }
  const bool runs_away = m > od_max_size(usual_differences, od_trend_differences(options));
  return is_short && (cancels || runs_away) ? OD_DEPARTURE_SHORT : OD_DEPARTURE_NONE;
}

static bool is_clear_of_one(const od_options *options, const od_group *group, od_block_id block) {
  const od_polynomial part = od_block_polynomial(options, block, group->modes.mode->parameters);
  double at_one = 1;
  for (size_t i = 0; i < part.order; i++) at_one += part.sign * part.c[i];
  return at_one * (double)group->observations >= clear_of_one;
}

static bool may_be_outweighed(const od_options *options, const od_group *group) {
  if (options->start || !od_estimates_coefficients(options)) return false;
  const od_mode *mode = group->modes.mode;
  const bool profiles_trend = od_trend_differences(options) > od_differences(od_group_bound(group));
  return mode->weight < dominant_weight || od_has_ordinary_unit_root(options, mode) ||
         !is_clear_of_one(options, group, OD_BLOCK_AR) ||
         !is_clear_of_one(options, group, OD_BLOCK_MA) ||
         (profiles_trend && !(sqrt(group->modes.covariance[0]) < precise_d));
}

static bool is_same_mode(const od_options *options, const od_mode *mode, const od_modes *other) {
  const size_t k = od_parameter_count(options);
  for (size_t i = 0; i < k; i++) {
    const double se = sqrt(other->covariance[i + i * k]);
    const double allowed = fmin(fmax(least_disagreement, se), most_disagreement);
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
  if (departs) *options = predictive;
  return OD_OK;
}

od_status od_fit_and_judge(od_workspace *work, od_options *options, od_group *groups,
                           size_t count) {
  OD_TRY(od_fit_groups(work, options, groups, count));
  for (size_t i = 0; i < count; i++) OD_TRY(od_audit(work, options, groups + i));
  for (size_t i = 0; i < count && may_depart(options); i++) {
    if (cancellation(options, groups + i) != OD_DEPARTURE_NONE ||
        may_be_outweighed(options, groups + i)) {
      return seek_second_opinion(work, options, groups, count);
    }
  }
  return OD_OK;
}
