#include "fit/profiles.h"

#include "numeric/vector.h"

od_status od_profiled_open(od_workspace *work, const od_series *series, size_t count,
                           const od_options *options, size_t index, od_profiled *p) {
  od_options whole;
  OD_TRY(od_read_options(work, options, &whole));
  OD_TRY(od_check_fit_options(work, &whole));
  if (index >= od_parameter_count(&whole) || !od_estimates(&whole, index)) {
    return od_fail(work, OD_INVALID, "A profile needs a parameter that is estimated.");
  }
  if (!series || count == 0) return od_fail(work, OD_INVALID, "A profile needs a series.");
  p->profiler = (od_profiler){&p->problem.target, &p->problem.region, index, .quantity = NULL};
  return od_problem_open(work, series, count, &whole, whole.d_max, &p->problem);
}

/* A variance is profiled as log(1 + variance / scale). While it is held, its ratio to sigma2 stays
 * free and takes the place of sigma2. */
typedef struct {
  od_profiled profiled;
  od_quantity quantity;
  const od_target *surrogate;
  double scale; /* 0 unless the coefficient is a variance */
} coefficient;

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
                                  const od_options *options, size_t index, bool rescaled,
                                  coefficient *c) {
  od_problem *problem = &c->profiled.problem;
  c->scale = 0;
  OD_TRY(od_profiled_open(work, series, count, options, index, &c->profiled));
  if (!rescaled || !od_owner(problem->target.terms, index)->kind->is_variance) return OD_OK;
  if (count > 1 || problem->likelihood.held_variance > 0) {
    return od_fail(work, OD_INVALID,
                   "A variance has a profile if it is estimated from one series.");
  }
  c->quantity = (od_quantity){c, hold_variance, variance_at};
  c->surrogate = problem->target.surrogate;
  c->profiled.profiler.quantity = &c->quantity;
  OD_TRY(od_profiler_maximise(&c->profiled.profiler, 0));
  return variance_at(c, c->profiled.profiler.modes.mode[0].parameters, &(double){0});
}

static od_status profile(od_workspace *work, const od_series *series, size_t count,
                         const od_options *options, size_t index, bool rescaled,
                         const double *values, size_t points, double *loglik) {
  coefficient c;
  OD_TRY(open_coefficient(work, series, count, options, index, rescaled, &c));
  if (points > 0 && !values) return od_fail(work, OD_INVALID, "`values` must not be NULL.");
  double *held = od_copy_of(work, values, points);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < points && c.scale > 0; i++) {
    held[i] = log1p(values[i] * c.profiled.problem.options.noise_unit / c.scale);
  }
  return od_profiler_curve(&c.profiled.profiler, held, points, loglik);
}

static od_status find_set(od_workspace *work, const od_series *series, size_t count,
                          const od_options *options, size_t index, bool rescaled, double drop,
                          od_set *set) {
  const double deepest = 1e6;
  if (!(drop > 0 && drop < deepest)) return od_fail(work, OD_INVALID, "`drop` must be positive.");
  coefficient c;
  OD_TRY(open_coefficient(work, series, count, options, index, rescaled, &c));
  if (c.scale == 0) OD_TRY(od_profiler_maximise(&c.profiled.profiler, drop));
  set->count = 0;
  OD_TRY(od_profiler_add_set(&c.profiled.profiler, drop, -INFINITY, set));
  const double scale = c.scale / c.profiled.problem.options.noise_unit;
  for (size_t i = 0; i < set->count && scale > 0; i++) {
    set->lower[i] = scale * expm1(set->lower[i]);
    set->upper[i] = scale * expm1(set->upper[i]);
  }
  return OD_OK;
}

od_status od_profile(od_workspace *work, const od_series *series, size_t count,
                     const od_options *options, size_t index, const double *values, size_t points,
                     double *loglik) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark,
                  profile(work, series, count, options, index, false, values, points, loglik));
}

od_status od_coefficient_profile(od_workspace *work, const od_series *series, size_t count,
                                 const od_options *options, size_t index, const double *values,
                                 size_t points, double *loglik) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark,
                  profile(work, series, count, options, index, true, values, points, loglik));
}

od_status od_likelihood_set(od_workspace *work, const od_series *series, size_t count,
                            const od_options *options, size_t index, double drop, od_set *set) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, find_set(work, series, count, options, index, false, drop, set));
}

od_status od_coefficient_set(od_workspace *work, const od_series *series, size_t count,
                             const od_options *options, size_t index, double drop, od_set *set) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, find_set(work, series, count, options, index, true, drop, set));
}
