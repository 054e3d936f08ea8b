#include "fit/profiles.h"

#include "fit/bound.h"

/* An index past the parameters is that of one of the errors'. */
static bool is_estimated(const od_options *options, size_t index) {
  const size_t k = od_parameter_count(options);
  if (index < k) return od_estimates(options, index);
  return index - k < od_error_model_of(options).named && od_estimates_error(options, index - k);
}

/* From a coefficient to what is profiled, or NaN if it is out of range; and back. */
static double profiled_value(const od_profiled *p, double value) {
  if (p->scale == 0) return value;
  if (!p->of_errors) return log1p(value * p->problem.options.noise_unit / p->scale);
  const od_axis *axis = &p->of_errors->axis;
  const double working = od_working_value(p->of_errors, value, sqrt(p->scale));
  const double rounding = 1e-12 * axis->most;
  return working >= axis->least && working <= axis->most + rounding
             ? od_axis_coordinate(axis, working)
             : NAN;
}

static double coefficient_value(const od_profiled *p, double value) {
  if (p->scale == 0) return value;
  if (!p->of_errors) return p->scale / p->problem.options.noise_unit * expm1(value);
  return od_shown_value(p->of_errors, od_axis_value(&p->of_errors->axis, value) + 0,
                        sqrt(p->scale));
}

static void hold_error(void *context, double value, od_region *region) {
  od_profiled *p = context;
  (void)region;
  p->problem.likelihood.sample->errors.held[p->place] =
      isnan(value) ? NAN : coefficient_value(p, value);
}

static od_status error_at(void *context, const double *parameters, double *value) {
  od_profiled *p = context;
  od_likelihood *likelihood = &p->problem.likelihood;
  double sigma2;
  OD_TRY(od_likelihood_at(likelihood, parameters, &(double){0}, &sigma2));
  if (p->scale == 0) p->scale = sigma2;
  *value = profiled_value(p, likelihood->sample->errors.shown[p->place]);
  return OD_OK;
}

static od_quantity error_quantity(od_profiled *p) {
  const od_problem *problem = &p->problem;
  p->place = p->profiler.index - problem->likelihood.terms.parameters;
  p->profiler.index = 0;
  p->of_errors = od_error_model_of(&problem->options).parameter[p->place];
  const od_axis *axis = &p->of_errors->axis;
  const double ends[] = {od_axis_coordinate(axis, axis->least),
                         od_axis_coordinate(axis, axis->most)};
  return (od_quantity){p, hold_error, error_at, fmin(ends[0], ends[1]), fmax(ends[0], ends[1])};
}

static void hold_variance(void *context, double value, od_region *region) {
  od_profiled *p = context;
  od_problem *problem = &p->problem;
  problem->likelihood.held_variance = value > 0 ? p->scale * expm1(value) : 0;
  problem->target.surrogate = value > 0 ? NULL : p->surrogate;
  if (value == 0) region->fixed[p->profiler.index] = 0;
}

static od_status variance_at(void *context, const double *parameters, double *value) {
  od_profiled *p = context;
  double loglik;
  double sigma2;
  OD_TRY(od_likelihood_at(&p->problem.likelihood, parameters, &loglik, &sigma2));
  const double ratio = parameters[p->profiler.index];
  if (p->scale == 0) p->scale = (1 + ratio) * sigma2;
  *value = log1p(ratio * sigma2 / p->scale);
  return OD_OK;
}

od_status od_profiled_open(od_workspace *work, const od_series *series, size_t count,
                           const od_options *options, size_t index, od_profiled *p) {
  od_problem *problem = &p->problem;
  OD_TRY(od_check_fit_options(work, options));
  if (!is_estimated(options, index)) {
    return od_fail(work, OD_INVALID, "A profile needs a parameter that is estimated.");
  }
  *p = (od_profiled){.profiler = {&problem->target, &problem->region, index, .quantity = NULL}};
  OD_TRY(od_modes_open(work, od_parameter_count(options), &p->profiler.modes));
  OD_TRY(od_problem_open(work, series, count, options, options->under.d_max, problem));
  const od_term *term = od_owner(problem->target.terms, index);
  if (term && !term->kind->is_variance) return OD_OK;
  if (count > 1 || problem->likelihood.held_variance > 0) {
    return od_fail(work, OD_INVALID,
                   "A variance has a profile if it is estimated from one series.");
  }
  OD_TRY(od_profiled_maximise(p, NULL, 0)); /* the scale comes from the highest mode */
  p->quantity = term ? (od_quantity){p, hold_variance, variance_at, 0, term->kind->axis(1).most}
                     : error_quantity(p);
  p->surrogate = problem->target.surrogate;
  p->profiler.quantity = &p->quantity;
  return p->quantity.at(p, p->profiler.modes.mode[0].parameters, &(double){0});
}

od_status od_profiled_maximise(od_profiled *p, const double *parameters, double drop) {
  const double rounding = 1e-9; /* of an estimate that is at the bound */
  const double d_max = p->problem.options.under.d_max;
  od_target *target = &p->problem.target;
  od_expanded expanded;
  if (parameters) target->start = NULL;
  OD_TRY(od_search(target, &p->problem.region, fmax(drop, OD_RELEVANT_DEPTH), &p->profiler.modes));
  if (!parameters) return OD_OK;
  OD_TRY(od_expand_checked(target->work, target->terms, parameters, &expanded, &(double){0}));
  if (parameters[0] > d_max + rounding) {
    return od_fail(target->work, OD_INVALID,
                   "`d_max` must be the fit's own, but it is %g and d is %g.", d_max,
                   parameters[0]);
  }
  return od_climb(target, &p->problem.region, OD_CLIMB_GUIDED, parameters, -INFINITY,
                  &p->profiler.modes);
}

od_status od_profile(od_profiled *p, const double *values, size_t points, double *loglik) {
  double *held = od_doubles(p->problem.target.work, points);
  OD_TRY(od_allocated(p->problem.target.work));
  for (size_t i = 0; i < points; i++) held[i] = profiled_value(p, values[i]);
  return od_profiler_curve(&p->profiler, held, points, loglik);
}

od_status od_likelihood_set(od_profiled *p, const double *parameters, double drop, od_set *set) {
  const bool is_d = !p->profiler.quantity && p->profiler.index == 0;
  od_set found;
  if (!p->profiler.quantity) OD_TRY(od_profiled_maximise(p, is_d ? parameters : NULL, drop));
  OD_TRY(od_profiler_set(&p->profiler, drop, &found));
  /* A coefficient may fall as what is profiled rises. */
  const bool falls = p->of_errors && (p->of_errors->is_shape || p->of_errors->axis.scale < 0);
  set->count = found.count;
  for (size_t i = 0; i < found.count; i++) {
    const size_t piece = falls ? found.count - 1 - i : i;
    set->lower[i] = coefficient_value(p, falls ? found.upper[piece] : found.lower[piece]);
    set->upper[i] = coefficient_value(p, falls ? found.lower[piece] : found.upper[piece]);
  }
  bool at_bound = false;
  if (is_d) OD_TRY(od_peaks_at_bound(&p->problem, p->profiler.modes.mode, &at_bound));
  if (at_bound) set->upper[set->count - 1] = INFINITY;
  return OD_OK;
}
