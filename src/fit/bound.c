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
#include "search/search.h"

static const double least_room = 0.02; /* between d_min and the first bound */
static const double at_minimum = 1e-6; /* a d this near d_min is at it */
static const double at_floor = 0.01;   /* the same in continuous time, where 1/2 repels d */
static const double slope_depth = 3;   /* a step of delta cannot lift a deeper mode to the top */

typedef struct {
  double first; /* bound */
  bool adaptive;
  double z;
  bool heaviest; /* the fit is the heaviest mode, and not the highest */
} rule;

od_status od_raise_bound(od_bound_trial *trial, void *context, double first, double limit) {
  for (double d_max = first, before = NAN;;) {
    const bool last = d_max + 1 > limit;
    double wanted = d_max;
    const od_status status = trial(context, d_max, last, &wanted);
    if (status == OD_TOO_SHORT && !isnan(before)) return trial(context, before, true, &wanted);
    if (status != OD_OK || last || wanted <= d_max) return status;
    before = d_max;
    d_max = wanted;
  }
}

static double least_bound(double d) {
  return (double)od_least_differences(d) + 0.5;
}

/* The least that the predictive likelihood can have; for the others, 1/2. */
static double lowest_bound(const od_options *options) {
  return options->under.method == OD_METHOD_PREDICTIVE
             ? (double)od_predictive_differences(options) + 0.5
             : 0.5;
}

static rule rule_of(const od_options *options) {
  if (options->search.bound == OD_BOUND_FIXED) return (rule){.first = options->under.d_max};
  const bool predictive = options->under.method == OD_METHOD_PREDICTIVE;
  const bool automatic = options->search.bound == OD_BOUND_AUTO;
  double first = lowest_bound(options);
  if (predictive) {
    first =
        fmax(first, fmin((double)OD_USUAL_DIFFERENCES, floor(options->search.d_limit - 0.5)) + 0.5);
  }
  const od_terms terms = od_terms_of(options);
  if (od_reach_of_d(&terms) <= 0.5) return (rule){.first = first}; /* it is stationary */
  if (!od_estimates_d(options)) {
    const double memory = options->fixed[0] + od_lift_of_d(&terms, options->fixed);
    return (rule){.first = fmax(first, least_bound(memory))};
  }
  if (automatic && options->under.method == OD_METHOD_CSS)
    return (rule){.first = options->search.d_limit};
  const bool buffered =
      automatic ? od_is_exact(options) && !predictive : options->search.bound == OD_BOUND_BFR;
  return (rule){.first = fmax(first, least_bound(options->search.d_min + least_room)),
                .adaptive = true,
                .z = buffered ? od_normal_quantile(options->search.eps) : 0,
                .heaviest = automatic && predictive && !options->search.start};
}

double od_first_bound(const od_options *options) {
  return rule_of(options).first;
}

static od_status slope_at_bound(od_problem *problem, double *slope) {
  const double delta = problem->options.search.delta;
  od_region region;
  od_modes near;
  od_modes far;
  OD_TRY(od_region_copy(&problem->target, &problem->region, &region));
  OD_TRY(od_modes_open(problem->target.work, problem->target.size, &near));
  OD_TRY(od_modes_open(problem->target.work, problem->target.size, &far));
  region.fixed[0] = problem->d.high - delta;
  OD_TRY(od_search(&problem->target, &region, slope_depth, &near));
  region.fixed[0] -= delta;
  OD_TRY(od_follow(&problem->target, &region, &near, slope_depth, &far));
  if (far.count == 0) OD_TRY(od_search(&problem->target, &region, 0, &far));
  *slope = (od_modes_best(&near) - od_modes_best(&far)) / delta;
  return OD_OK;
}

/* Whether the mode lies where the slope is taken. */
static bool is_beside_bound(const od_problem *problem, const od_mode *mode) {
  return od_is_free(&problem->region, 0) &&
         od_is_beside_bound(&problem->options, mode->parameters[0], problem->d.high);
}

od_status od_peaks_at_bound(od_problem *problem, const od_mode *highest, bool *at_bound) {
  double slope = NAN;
  if (is_beside_bound(problem, highest)) OD_TRY(slope_at_bound(problem, &slope));
  *at_bound = slope > 0;
  return OD_OK;
}

/* How many of a term's parameters are left once those at its end that are held at 0 are gone. */
static size_t size_in(const od_terms *terms, const od_term_kind *kind, const od_region *region) {
  const od_term *term = od_find_term(terms, kind);
  return term ? od_term_polynomial(term, region->fixed).order : 0;
}

/* The model of a region as a fit of it alone would state it, but for `fixed`. */
static od_options model_of(const od_problem *problem, const od_region *region) {
  const od_terms *terms = problem->target.terms;
  od_options options = problem->options;
  options.p = size_in(terms, &od_ar, region);
  options.q = size_in(terms, &od_ma, region);
  options.seasonal_p = size_in(terms, &od_seasonal_ar, region);
  options.seasonal_q = size_in(terms, &od_seasonal_ma, region);
  options.seasonal_fractional = size_in(terms, &od_seasonal_memory, region) > 0;
  options.noise = size_in(terms, &od_noise, region) > 0;
  if (od_find_term(terms, &od_tempered)) {
    options.memory =
        size_in(terms, &od_tempered, region) ? OD_MEMORY_TEMPERED : OD_MEMORY_FRACTIONAL;
  }
  return options;
}

/* Replaces *best, the highest maximum of the models that the region nests, with the region's. */
static od_status maximise_nested(od_problem *problem, const od_group *group,
                                 const od_region *region, od_mode *best) {
  const od_terms *whole = problem->target.terms;
  od_options options = model_of(problem, region);
  const od_terms terms = od_terms_of(&options);
  double fixed[OD_MAX_PARAMETERS];
  od_carry_over(whole, region->fixed, &terms, NAN, fixed);
  options.fixed = fixed;
  const od_mode start = {(double[OD_MAX_PARAMETERS]){0}, .loglik = best->loglik};
  od_carry_over(whole, best->parameters, &terms, 0, start.parameters);
  od_problem nested;
  od_modes modes;
  OD_TRY(od_modes_open(problem->target.work, terms.parameters, &modes));
  OD_TRY(od_problem_open(problem->target.work, group->series, group->count, &options,
                         options.under.d_max, &nested));
  OD_TRY(od_maximise(&nested.target, &nested.region, &start, &modes));
  problem->likelihood.evaluations += nested.likelihood.evaluations;
  best->loglik = od_modes_best(&modes);
  od_carry_over(&terms, modes.mode->parameters, whole, 0, best->parameters);
  return OD_OK;
}

static od_mode best_below(const od_lattice *maxima, size_t node) {
  od_mode best = {maxima->target->guess, .loglik = -INFINITY};
  OD_EACH_TERM(term, maxima->target->terms) {
    if (od_kept_in(maxima, node, term) == 0) continue;
    const od_modes *below = maxima->modes + od_node_below(maxima, node, term);
    if (od_modes_best(below) > best.loglik) best = below->mode[0];
  }
  return best;
}

/* A surrogate can miss a narrow peak that the surrogate of a smaller model shows. So each nested
 * model is first maximised just as it would be alone, and no maximum is below theirs. */
static od_status find_highest(od_problem *problem, od_group *group) {
  od_target *target = &problem->target;
  od_lattice maxima;
  OD_TRY(od_lattice_open(target, &problem->region, &maxima));
  const od_mark mark = od_top(target->work);
  for (size_t node = 0; node + 1 < maxima.nodes && od_is_roughly_searched(target); node++) {
    const od_region region = od_node_region(&maxima, node);
    od_mode best = best_below(&maxima, node);
    od_modes_insert(maxima.modes + node, &best);
    const od_status status = maximise_nested(problem, group, &region, maxima.modes[node].mode);
    od_release(target->work, mark);
    if (!od_is_about_the_data(status)) OD_TRY(status);
  }
  const od_mode nested = best_below(&maxima, maxima.nodes - 1);
  return od_maximise(target, &problem->region, &nested, &group->modes);
}

static od_status find_modes(od_problem *problem, rule r, od_group *group) {
  od_target *target = &problem->target;
  if (!r.heaviest) return find_highest(problem, group);
  bool is_maximum;
  OD_TRY(od_search(target, &problem->region, OD_RELEVANT_DEPTH, &group->modes));
  OD_TRY(od_lead_with_heaviest(target, &problem->region, &group->modes, &is_maximum));
  if (!is_maximum) group->doubts |= OD_DOUBT_NO_INNER_MODE;
  return OD_OK;
}

/* Fills in the step's estimate, and sets *memory to it with what other terms add, which the bound
 * holds too. A likelihood that is highest at the bound gives d no error. */
static od_status maximise(od_problem *problem, rule r, od_step *step, double *memory,
                          od_group *group) {
  const od_modes *modes = &group->modes;
  OD_TRY(find_modes(problem, r, group));
  step->d = modes->mode[0].parameters[0];
  *memory = step->d + od_lift_of_d(problem->target.terms, modes->mode[0].parameters);
  if (!od_is_free(&problem->region, 0)) return OD_OK;
  const bool beside = is_beside_bound(problem, modes->mode);
  if (r.heaviest && beside) OD_TRY(slope_at_bound(problem, &step->slope));
  const bool is_rough = od_imitates_noise(problem->target.terms, modes->mode[0].parameters);
  const double margin = problem->options.spans ? at_floor : at_minimum;
  if (is_rough || step->d <= problem->d.low + margin) group->doubts |= OD_DOUBT_AT_MINIMUM;
  /* Those terms give way when d is held at the bound, so the slope cannot show their sum at it. */
  const bool pressed =
      *memory > step->d && od_is_beside_bound(&problem->options, *memory, step->d_max);
  if (pressed || (beside && step->slope > 0)) {
    group->doubts |= OD_DOUBT_AT_BOUND;
  } else {
    step->se = sqrt(modes->covariance[0]);
  }
  return OD_OK;
}

static od_decision decide(rule r, const od_step *step, double memory, unsigned doubts) {
  if (!r.adaptive) return OD_DECISION_FIXED_BOUND;
  if (step->slope > 0 || (doubts & OD_DOUBT_AT_BOUND)) return OD_DECISION_RISING;
  if (r.heaviest || (doubts & OD_DOUBT_AT_MINIMUM)) return OD_DECISION_ACCEPTED;
  if (!isfinite(step->se)) return OD_DECISION_NO_SE;
  return memory + r.z * step->se > step->d_max ? OD_DECISION_TOO_CLOSE : OD_DECISION_ACCEPTED;
}

typedef struct {
  od_workspace *work;
  const od_options *options;
  od_effort effort;
  rule rule;
  od_group *groups;
  size_t count;
} fitting;

/* Appends a step to the group's path. A bound that the slope rejects is maximised under only if it
 * is the `last`. */
static od_status try_group(const fitting *f, double d_max, bool last, od_group *group) {
  const rule r = f->rule;
  od_problem problem;
  od_step step = {.d_max = d_max, .slope = NAN, .d = NAN, .se = NAN};
  double memory = NAN;
  OD_TRY(od_problem_open(f->work, group->series, group->count, f->options, d_max, &problem));
  if (r.heaviest && f->effort == OD_QUICK) OD_TRY(od_problem_quicken(&problem));
  group->doubts = 0;
  if (od_estimates_d(f->options) && !r.heaviest) OD_TRY(slope_at_bound(&problem, &step.slope));
  if (last || !(step.slope > 0)) OD_TRY(maximise(&problem, r, &step, &memory, group));
  step.decision = decide(r, &step, memory, group->doubts);
  if (r.adaptive && step.decision != OD_DECISION_ACCEPTED) group->doubts |= OD_DOUBT_AT_LIMIT;
  if (last || step.decision == OD_DECISION_ACCEPTED) {
    if (!r.heaviest) OD_TRY(od_weigh(&problem.target, &group->modes));
    OD_TRY(od_group_describe(&problem, group));
  }
  group->steps = (size_t)lround(d_max - r.first);
  group->path[group->steps++] = step;
  group->evaluations += problem.likelihood.evaluations;
  return OD_OK;
}

static od_status try_groups(void *context, double d_max, bool last, double *wanted) {
  const fitting *f = context;
  const od_mark mark = od_top(f->work);
  for (od_group *group = f->groups; group < f->groups + f->count; group++) {
    const od_status status = try_group(f, d_max, last, group);
    od_release(f->work, mark);
    OD_TRY(status);
    if (group->doubts & OD_DOUBT_AT_LIMIT) *wanted = d_max + 1;
  }
  return OD_OK;
}

/* Whether a series too short for the rule's first bound could do with the one below. */
static bool may_start_lower(const od_options *options, rule r) {
  const double least_d =
      od_estimates_d(options) ? options->search.d_min + least_room : options->fixed[0];
  return options->under.method == OD_METHOD_PREDICTIVE && options->search.bound != OD_BOUND_FIXED &&
         r.first - 1 >= fmax(lowest_bound(options), least_bound(least_d));
}

od_status od_fit_groups(od_workspace *work, const od_options *options, od_effort effort,
                        od_group *groups, size_t count) {
  fitting f = {work, options, effort, rule_of(options), groups, count};
  OD_TRY(od_check_d(work, "d_max", f.rule.first));
  for (;;) {
    const double limit = f.rule.adaptive ? options->search.d_limit : f.rule.first;
    const od_status status = od_raise_bound(try_groups, &f, f.rule.first, limit);
    if (status != OD_TOO_SHORT || !may_start_lower(options, f.rule)) return status;
    f.rule.first--;
  }
}
