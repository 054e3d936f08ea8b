/* BND and BFR (Griffin, Samorodnitsky and Matteson). From d_max = 1/2, the bound rises by one
 *
 *     while the profile likelihood is higher at d_max - delta than at d_max - 2 delta,
 *     or the estimate is within z(1 - eps) standard errors of d_max; BND has eps = 1/2. */
#include "fit/bound.h"

#include "model/model.h"
#include "numeric/special.h"
#include "numeric/vector.h"

typedef struct {
  bool adaptive;
  double first; /* bound */
  double z;
} rule;

static rule rule_of(const od_options *options) {
  if (options->bound == OD_BOUND_FIXED) return (rule){.first = options->d_max};
  if (options->fixed && !isnan(options->fixed[0])) {
    return (rule){.first = (double)od_least_differences(options->fixed[0]) + 0.5};
  }
  if (options->method == OD_METHOD_PREDICTIVE) {
    return (rule){true, (double)od_max_size(2, od_trend_differences(options)) + 0.5, 0};
  }
  const bool automatic = options->bound == OD_BOUND_AUTO;
  if (automatic && options->method == OD_METHOD_CSS) return (rule){.first = options->d_limit};
  const bool buffered = automatic ? od_is_exact(options) : options->bound == OD_BOUND_BFR;
  const double first = (double)od_least_differences(options->d_min + 0.02) + 0.5;
  return (rule){true, first, buffered ? od_normal_quantile(options->eps) : 0};
}

static od_status slope_at_bound(od_problem *problem, double *slope) {
  const double delta = problem->likelihood.options->delta;
  od_region region = problem->region;
  od_modes near;
  od_modes far;
  near.covariance = far.covariance = NULL;
  far.count = 0;
  region.fixed[0] = region.d_high - delta;
  OD_TRY(od_search(problem, &region, &near));
  region.fixed[0] -= delta;
  OD_TRY(od_follow(problem, &region, &near, 3, &far));
  if (far.count == 0) OD_TRY(od_search(problem, &region, &far));
  *slope = (od_modes_best(&near) - od_modes_best(&far)) / delta;
  return OD_OK;
}

/* Profiling out the mean favours a low d with an AR root near 1. REML does not. */
static od_status restrict_modes(const od_likelihood *likelihood, od_group *group) {
  od_options options = *likelihood->options;
  const bool differs = options.method == OD_METHOD_EXACT && group->mean_terms > 0;
  od_likelihood restricted = *likelihood;
  options.method = OD_METHOD_REML;
  restricted.options = &options;
  restricted.criterion = od_criterion_of(OD_METHOD_REML);
  for (od_mode *mode = group->modes.mode; mode < group->modes.mode + group->modes.count; mode++) {
    mode->restricted = mode->loglik;
    if (!differs || group->modes.count == 1) continue;
    od_expanded expanded;
    od_expand(&options, mode->parameters, &expanded);
    OD_TRY(od_likelihood_evaluate(&restricted, &expanded.process, &mode->restricted, NULL));
  }
  return OD_OK;
}

static od_status describe_best(od_likelihood *likelihood, od_group *group) {
  group->observations = group->mean_terms = 0;
  for (size_t i = 0; i < group->count; i++) {
    group->observations += likelihood->sample[i].design.observations;
    group->mean_terms += likelihood->sample[i].design.terms;
  }
  od_expanded best;
  double loglik;
  od_expand(likelihood->options, group->modes.mode[0].parameters, &best);
  OD_TRY(od_likelihood_evaluate(likelihood, &best.process, &loglik, group->sigma2));
  group->rounded_away = od_is_rounded_away(likelihood);
  return restrict_modes(likelihood, group);
}

/* Appends a step to the group's path. A bound that the slope rejects is maximised under only if it
 * is the `last`. */
static od_status try_bound(od_workspace *work, const od_options *options, rule r, double d_max,
                           bool last, od_group *group) {
  od_problem problem;
  od_step step = {.d_max = d_max, .slope = NAN, .d = NAN, .se = NAN};
  OD_TRY(od_problem_open(work, group->series, group->count, options, d_max, &problem));
  const bool d_is_free = isnan(problem.region.fixed[0]);
  if (d_is_free) OD_TRY(slope_at_bound(&problem, &step.slope));
  if (last || !(step.slope > 0)) {
    OD_TRY(od_search(&problem, &problem.region, &group->modes));
    step.d = group->modes.mode[0].parameters[0];
    if (d_is_free && !(step.slope > 0)) step.se = sqrt(group->modes.covariance[0]);
  }
  const bool at_minimum = step.d <= options->d_min + 1e-6; /* no higher bound will help */
  step.decision = !r.adaptive                      ? OD_DECISION_FIXED_BOUND
                  : step.slope > 0                 ? OD_DECISION_RISING
                  : at_minimum                     ? OD_DECISION_ACCEPTED
                  : !isfinite(step.se)             ? OD_DECISION_NO_SE
                  : step.d + r.z * step.se > d_max ? OD_DECISION_TOO_CLOSE
                                                   : OD_DECISION_ACCEPTED;
  if (last || step.decision == OD_DECISION_ACCEPTED)
    OD_TRY(describe_best(&problem.likelihood, group));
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
    group->at_limit = r.adaptive && group->path[step].decision != OD_DECISION_ACCEPTED;
    *accepted &= !group->at_limit;
  }
  return OD_OK;
}

od_status od_fit_groups(od_workspace *work, const od_options *options, od_group *groups,
                        size_t count) {
  const rule r = rule_of(options);
  OD_TRY(od_check_d(work, "d_max", r.first));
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

od_status od_group_open(od_workspace *work, const od_series *series, size_t count,
                        const od_options *options, od_group *group) {
  const size_t k = od_parameter_count(options);
  *group = (od_group){.series = series, .count = count, .sigma2 = od_doubles(work, count)};
  group->modes.covariance = od_doubles(work, k * k);
  return od_memory(work);
}
