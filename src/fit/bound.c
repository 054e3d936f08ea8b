/* BND and BFR (Griffin, Samorodnitsky and Matteson). From d_max = 1/2, the bound rises by one
 *
 *     while the profile likelihood is higher at d_max - delta than at d_max - 2 delta,
 *     or the estimate is within z(1 - eps) standard errors of d_max; BND has eps = 1/2.
 *
 * The predictive likelihood has no pole below its bound to keep clear of. By default it starts high
 * enough for any ordinary series, and its bound rises only while its heaviest mode is there. */
#include "fit/bound.h"

#include "model/model.h"
#include "numeric/special.h"
#include "numeric/vector.h"
#include "search/weight.h"

static const size_t predictive_differences = 2; /* few series need more */

static const double least_room = 0.02; /* between d_min and the first bound */
static const double at_minimum = 1e-6; /* a d this near d_min is at it */
static const double slope_depth = 3;   /* a step of delta cannot lift a deeper mode to the top */
static const double tied_depth = 0.05; /* a mode this near the best might prove higher */

typedef struct {
  double first; /* bound */
  bool adaptive;
  double z;
  bool heaviest; /* the fit is the heaviest mode, and not the highest */
} rule;

static double least_bound(double d) {
  return (double)od_least_differences(d) + 0.5;
}

/* The least that the predictive likelihood can have; for the others, 1/2. */
static double lowest_bound(const od_options *options) {
  return options->method == OD_METHOD_PREDICTIVE ? (double)od_trend_differences(options) + 0.5
                                                 : 0.5;
}

/* The bound holds for d + D too. This is what a seasonal D adds; one that is NaN may be anything.
 */
static double seasonal_lift(const od_options *options, const double *parameters) {
  if (!options->seasonal_fractional) return 0;
  const double value = parameters[od_block_start(options, OD_BLOCK_SEASONAL_MEMORY)];
  return isnan(value) ? od_blocks[OD_BLOCK_SEASONAL_MEMORY].upper : fmax(value, 0);
}

static rule rule_of(const od_options *options) {
  if (options->bound == OD_BOUND_FIXED) return (rule){.first = options->d_max};
  const bool predictive = options->method == OD_METHOD_PREDICTIVE;
  const bool automatic = options->bound == OD_BOUND_AUTO;
  double first = lowest_bound(options);
  if (predictive) {
    first = fmax(first, fmin((double)predictive_differences, floor(options->d_limit - 0.5)) + 0.5);
  }
  if (options->memory == OD_MEMORY_FGN) return (rule){.first = first}; /* it is stationary */
  if (!od_estimates_d(options)) {
    const double memory = options->fixed[0] + seasonal_lift(options, options->fixed);
    return (rule){.first = fmax(first, least_bound(memory))};
  }
  if (automatic && options->method == OD_METHOD_CSS) return (rule){.first = options->d_limit};
  const bool buffered =
      automatic ? od_is_exact(options) && !predictive : options->bound == OD_BOUND_BFR;
  return (rule){.first = fmax(first, least_bound(options->d_min + least_room)),
                .adaptive = true,
                .z = buffered ? od_normal_quantile(options->eps) : 0,
                .heaviest = automatic && predictive};
}

double od_first_bound(const od_options *options) {
  return rule_of(options).first;
}

static od_status slope_at_bound(od_problem *problem, double *slope) {
  const double delta = problem->likelihood.options->delta;
  od_region region = problem->region;
  od_modes near;
  od_modes far;
  od_modes_init(&near, NULL);
  od_modes_init(&far, NULL);
  region.fixed[0] = region.d_high - delta;
  OD_TRY(od_search(problem, &region, slope_depth, &near));
  region.fixed[0] -= delta;
  OD_TRY(od_follow(problem, &region, &near, slope_depth, &far));
  if (far.count == 0) OD_TRY(od_search(problem, &region, 0, &far));
  *slope = (od_modes_best(&near) - od_modes_best(&far)) / delta;
  return OD_OK;
}

/* Whether the mode lies where the slope is taken. */
static bool is_beside_bound(const od_problem *problem, const od_mode *mode) {
  return od_is_free(&problem->region, 0) &&
         mode->parameters[0] >= problem->region.d_high - 2 * problem->likelihood.options->delta;
}

od_status od_peaks_at_bound(od_problem *problem, const od_mode *highest, bool *at_bound) {
  double slope = NAN;
  if (is_beside_bound(problem, highest)) OD_TRY(slope_at_bound(problem, &slope));
  *at_bound = slope > 0;
  return OD_OK;
}

/* Fills in the step's estimate. A likelihood that is highest at the bound gives d no error. */
static od_status maximise(od_problem *problem, rule r, od_step *step, od_group *group) {
  od_modes *modes = &group->modes;
  OD_TRY(od_search(problem, &problem->region, OD_RELEVANT_DEPTH, modes));
  OD_TRY(r.heaviest ? od_report_heaviest(problem, modes, &group->is_maximum)
                    : od_confirm(problem, &problem->region, tied_depth, modes));
  step->d = modes->mode[0].parameters[0];
  if (!od_is_free(&problem->region, 0)) return OD_OK;
  const bool beside = is_beside_bound(problem, modes->mode);
  if (r.heaviest && beside) OD_TRY(slope_at_bound(problem, &step->slope));
  if (step->d <= problem->region.d_low + at_minimum) group->doubts |= OD_DOUBT_AT_MINIMUM;
  /* D gives way when d is held at the bound, so the slope there cannot show that d + D is at it. */
  const od_options *options = problem->likelihood.options;
  const double lift = seasonal_lift(options, modes->mode[0].parameters);
  const bool pressed = lift > 0 && step->d + lift >= step->d_max - 2 * options->delta;
  if (pressed || (beside && step->slope > 0)) {
    group->doubts |= OD_DOUBT_AT_BOUND;
  } else {
    step->se = sqrt(modes->covariance[0]);
  }
  return OD_OK;
}

static od_decision decide(rule r, const od_options *options, const od_step *step,
                          const od_group *group) {
  const unsigned doubts = group->doubts;
  if (!r.adaptive) return OD_DECISION_FIXED_BOUND;
  if (step->slope > 0 || (doubts & OD_DOUBT_AT_BOUND)) return OD_DECISION_RISING;
  if (r.heaviest || (doubts & OD_DOUBT_AT_MINIMUM)) return OD_DECISION_ACCEPTED;
  if (!isfinite(step->se)) return OD_DECISION_NO_SE;
  const double memory = step->d + seasonal_lift(options, group->modes.mode[0].parameters);
  return memory + r.z * step->se > step->d_max ? OD_DECISION_TOO_CLOSE : OD_DECISION_ACCEPTED;
}

static od_status describe(od_problem *problem, rule r, od_group *group) {
  od_likelihood *likelihood = &problem->likelihood;
  group->observations = group->mean_terms = 0;
  for (size_t i = 0; i < group->count; i++) {
    group->observations += likelihood->sample[i].design.observations;
    group->mean_terms += likelihood->sample[i].design.terms;
  }
  double loglik;
  OD_TRY(od_likelihood_at(likelihood, group->modes.mode[0].parameters, &loglik, group->sigma2));
  if (od_is_rounded_away(likelihood)) group->doubts |= OD_DOUBT_ROUNDING;
  return r.heaviest ? OD_OK : od_weigh(problem, &group->modes);
}

/* Appends a step to the group's path. A bound that the slope rejects is maximised under only if it
 * is the `last`. */
static od_status try_bound(od_workspace *work, const od_options *options, rule r, double d_max,
                           bool last, od_group *group) {
  od_problem problem;
  od_step step = {.d_max = d_max, .slope = NAN, .d = NAN, .se = NAN};
  OD_TRY(od_problem_open(work, group->series, group->count, options, d_max, &problem));
  group->doubts = 0;
  group->is_maximum = true;
  if (od_estimates_d(options) && !r.heaviest) OD_TRY(slope_at_bound(&problem, &step.slope));
  if (last || !(step.slope > 0)) OD_TRY(maximise(&problem, r, &step, group));
  step.decision = decide(r, options, &step, group);
  if (r.adaptive && step.decision != OD_DECISION_ACCEPTED) group->doubts |= OD_DOUBT_AT_LIMIT;
  if (last || step.decision == OD_DECISION_ACCEPTED) OD_TRY(describe(&problem, r, group));
  group->path[group->steps++] = step;
  group->evaluations += problem.likelihood.evaluations;
  return OD_OK;
}

static od_status try_for_all(od_workspace *work, const od_options *options, rule r, size_t step,
                             bool last, od_group *groups, size_t count, bool *accepted) {
  const od_mark mark = od_top(work);
  *accepted = true;
  for (od_group *group = groups; group < groups + count; group++) {
    group->steps = step;
    const od_status status = try_bound(work, options, r, r.first + (double)step, last, group);
    od_release(work, mark);
    OD_TRY(status);
    *accepted &= !(group->doubts & OD_DOUBT_AT_LIMIT);
  }
  return OD_OK;
}

/* Whether a series too short for the rule's first bound could do with the one below. */
static bool may_start_lower(const od_options *options, rule r) {
  const double least_d = od_estimates_d(options) ? options->d_min + least_room : options->fixed[0];
  return options->method == OD_METHOD_PREDICTIVE && options->bound != OD_BOUND_FIXED &&
         r.first - 1 >= fmax(lowest_bound(options), least_bound(least_d));
}

static od_status follow_rule(od_workspace *work, const od_options *options, rule r,
                             od_group *groups, size_t count) {
  for (size_t step = 0;; step++) {
    const bool last = !r.adaptive || r.first + (double)step + 1 > options->d_limit;
    bool accepted;
    const od_status status = try_for_all(work, options, r, step, last, groups, count, &accepted);
    if (status == OD_TOO_SHORT && step > 0) { /* the series has no more differences to give */
      return try_for_all(work, options, r, step - 1, true, groups, count, &accepted);
    }
    if (status != OD_OK || accepted || last) return status;
  }
}

od_status od_fit_groups(od_workspace *work, const od_options *options, od_group *groups,
                        size_t count) {
  rule r = rule_of(options);
  OD_TRY(od_check_d(work, "d_max", r.first));
  od_status status = follow_rule(work, options, r, groups, count);
  while (status == OD_TOO_SHORT && may_start_lower(options, r)) {
    r.first--;
    status = follow_rule(work, options, r, groups, count);
  }
  return status;
}

od_status od_group_open(od_workspace *work, const od_series *series, size_t count,
                        const od_options *options, od_group *group) {
  const size_t k = od_parameter_count(options);
  *group = (od_group){.series = series,
                      .count = count,
                      .sigma2 = od_doubles(work, count),
                      .bfr_d = NAN,
                      .bfr_d_max = NAN};
  group->modes.covariance = od_doubles(work, k * k);
  return od_memory(work);
}
