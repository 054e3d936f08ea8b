#include "fit/profiles.h"

/* An index past the parameters is that of one of the errors'. */
static bool is_estimated(const od_options *options, size_t index) {
  const size_t k = od_parameter_count(options);
  if (index < k) return od_estimates(options, index);
  return index - k < od_error_model_of(options).named && od_estimates_error(options, index - k);
}

od_status od_profiled_open(od_workspace *work, const od_series *series, size_t count,
                           const od_options *options, size_t index, od_profiled *p) {
  OD_TRY(od_check_fit_options(work, options));
  if (!is_estimated(options, index)) {
    return od_fail(work, OD_INVALID, "A profile needs a parameter that is estimated.");
  }
  p->profiler = (od_profiler){&p->problem.target, &p->problem.region, index, .quantity = NULL};
  OD_TRY(od_modes_open(work, od_parameter_count(options), &p->profiler.modes));
  return od_problem_open(work, series, count, options, options->under.d_max, &p->problem);
}

/* A variance is profiled as log(1 + variance / scale). While it is held, its ratio to sigma2 stays
 * free and takes the place of sigma2. A parameter of the errors is profiled along its axis. */
typedef struct {
  od_profiled profiled;
  od_quantity quantity;
  const od_target *surrogate;
  double scale; /* 0 unless the coefficient is a variance, or the errors' */
  const od_error_parameter
      *of_errors; /* NULL, or the coefficient, which has this place among them */
  size_t place;
} coefficient;

/* From a coefficient to what is profiled, or NaN if it is out of range; and back. */
static double profiled_value(const coefficient *c, double value) {
  if (c->scale == 0) return value;
  if (!c->of_errors) return log1p(value * c->profiled.problem.options.noise_unit / c->scale);
  const od_axis *axis = &c->of_errors->axis;
  const double working = od_working_value(c->of_errors, value, sqrt(c->scale));
  const double rounding = 1e-12 * axis->most;
  return working >= axis->least && working <= axis->most + rounding
             ? od_axis_coordinate(axis, working)
             : NAN;
}

static double coefficient_value(const coefficient *c, double value) {
  if (c->scale == 0) return value;
  if (!c->of_errors) return c->scale / c->profiled.problem.options.noise_unit * expm1(value);
  return od_shown_value(c->of_errors, od_axis_value(&c->of_errors->axis, value) + 0,
                        sqrt(c->scale));
}

static void hold_error(void *context, double value, od_region *region) {
  coefficient *c = context;
  (void)region;
  c->profiled.problem.likelihood.sample->errors.held[c->place] =
      isnan(value) ? NAN : coefficient_value(c, value);
}

static od_status error_at(void *context, const double *parameters, double *value) {
  coefficient *c = context;
  od_likelihood *likelihood = &c->profiled.problem.likelihood;
  double sigma2;
  OD_TRY(od_likelihood_at(likelihood, parameters, &(double){0}, &sigma2));
  if (c->scale == 0) c->scale = sigma2;
  *value = profiled_value(c, likelihood->sample->errors.shown[c->place]);
  return OD_OK;
}

static od_quantity error_quantity(coefficient *c) {
  const od_problem *problem = &c->profiled.problem;
  c->place = c->profiled.profiler.index - problem->likelihood.terms.parameters;
  c->profiled.profiler.index = 0;
  c->of_errors = od_error_model_of(&problem->options).parameter[c->place];
  const od_axis *axis = &c->of_errors->axis;
  const double ends[] = {od_axis_coordinate(axis, axis->least),
                         od_axis_coordinate(axis, axis->most)};
  return (od_quantity){c, hold_error, error_at, fmin(ends[0], ends[1]), fmax(ends[0], ends[1])};
}

static void hold_variance(void *context, double value, od_region *region) {
  coefficient *c = context;
  od_problem *problem = &c->profiled.problem;
  problem->likelihood.held_variance = value > 0 ? c->scale * expm1(value) : 0;
  problem->target.surrogate = value > 0 ? NULL : c->surrogate;
  if (value == 0) region->fixed[c->profiled.profiler.index] = 0;
}

static od_status variance_at(void *context, const double *parameters, double *value) {
  coefficient *c = context;
  double loglik;
  double sigma2;
  OD_TRY(od_likelihood_at(&c->profiled.problem.likelihood, parameters, &loglik, &sigma2));
  const double ratio = parameters[c->profiled.profiler.index];
  if (c->scale == 0) c->scale = (1 + ratio) * sigma2;
  *value = log1p(ratio * sigma2 / c->scale);
  return OD_OK;
}

/* The scale comes from the highest mode, so a variance's modes are found here. */
static od_status open_coefficient(od_workspace *work, const od_series *series, size_t count,
                                  const od_options *options, size_t index, coefficient *c) {
  od_problem *problem = &c->profiled.problem;
  c->scale = 0;
  c->of_errors = NULL;
  OD_TRY(od_profiled_open(work, series, count, options, index, &c->profiled));
  const od_term *term = od_owner(problem->target.terms, index);
  if (term && !term->kind->is_variance) return OD_OK;
  if (count > 1 || problem->likelihood.held_variance > 0) {
    return od_fail(work, OD_INVALID,
                   "A variance has a profile if it is estimated from one series.");
  }
  c->quantity = term ? (od_quantity){c, hold_variance, variance_at, 0, term->kind->axis(1).most}
                     : error_quantity(c);
  c->surrogate = problem->target.surrogate;
  c->profiled.profiler.quantity = &c->quantity;
  OD_TRY(od_profiler_maximise(&c->profiled.profiler, 0));
  return c->quantity.at(c, c->profiled.profiler.modes.mode[0].parameters, &(double){0});
}

od_status od_profile(od_workspace *work, const od_series *series, size_t count,
                     const od_options *options, size_t index, const double *values, size_t points,
                     double *loglik) {
  coefficient c;
  OD_TRY(open_coefficient(work, series, count, options, index, &c));
  double *held = od_copy_of(work, values, points);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < points; i++) held[i] = profiled_value(&c, values[i]);
  return od_profiler_curve(&c.profiled.profiler, held, points, loglik);
}

od_status od_likelihood_set(od_workspace *work, const od_series *series, size_t count,
                            const od_options *options, size_t index, double drop, od_set *set) {
  coefficient c;
  OD_TRY(open_coefficient(work, series, count, options, index, &c));
  if (c.scale == 0) OD_TRY(od_profiler_maximise(&c.profiled.profiler, drop));
  od_set found = {0};
  OD_TRY(od_profiler_add_set(&c.profiled.profiler, drop, -INFINITY, &found));
  /* A coefficient may fall as what is profiled rises. */
  const bool falls = c.of_errors && (c.of_errors->is_shape || c.of_errors->axis.scale < 0);
  set->count = found.count;
  for (size_t i = 0; i < found.count; i++) {
    const size_t piece = falls ? found.count - 1 - i : i;
    set->lower[i] = coefficient_value(&c, falls ? found.upper[piece] : found.lower[piece]);
    set->upper[i] = coefficient_value(&c, falls ? found.lower[piece] : found.upper[piece]);
  }
  return OD_OK;
}
