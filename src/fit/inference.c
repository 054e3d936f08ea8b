#include "fit/inference.h"

#include "fit/bound.h"
#include "fit/profiles.h"
#include "numeric/minimise.h"
#include "numeric/special.h"
#include "numeric/vector.h"
#include "search/climb.h"

/* Opens the fit's own likelihood. */
static od_status open_own(od_workspace *work, const od_series *series, size_t count,
                          const od_options *given, const double *parameters, od_profiled *own) {
  OD_TRY(od_profiled_open(work, series, count, given, 0, own));
  own->problem.options.search.start = own->problem.target.start = NULL;
  od_expanded expanded;
  OD_TRY(od_expand_checked(work, own->problem.target.terms, parameters, &expanded, &(double){0}));
  const double rounding = 1e-9; /* of an estimate that is at the bound */
  if (parameters[0] <= own->problem.options.under.d_max + rounding) return OD_OK;
  return od_fail(work, OD_INVALID, "`d_max` must be the fit's own, but it is %g and d is %g.",
                 own->problem.options.under.d_max, parameters[0]);
}

/* The search's modes, and the fit's own. */
static od_status find_modes(od_profiled *own, const double *parameters, double drop) {
  OD_TRY(od_profiler_maximise(&own->profiler, drop));
  return od_climb(&own->problem.target, &own->problem.region, OD_CLIMB_GUIDED, parameters,
                  -INFINITY, &own->profiler.modes);
}

od_status od_interval_d(od_workspace *work, const od_series *series, size_t count,
                        const od_options *options, const double *parameters, double level,
                        od_set *set) {
  const double z = od_normal_quantile((1 - level) / 2);
  od_profiled own;
  OD_TRY(open_own(work, series, count, options, parameters, &own));
  OD_TRY(find_modes(&own, parameters, z * z / 2));
  set->count = 0;
  OD_TRY(od_profiler_add_set(&own.profiler, z * z / 2, -INFINITY, set));
  bool at_bound;
  OD_TRY(od_peaks_at_bound(&own.problem, own.profiler.modes.mode, &at_bound));
  if (at_bound) set->upper[set->count - 1] = INFINITY;
  return OD_OK;
}

/* A one-sided null hypothesis is a half-line, whose best point may be a mode and not its end. */
static od_status signed_root(od_profiler *p, double d, double d0, int alternative, double *z) {
  const int side = d > d0 ? 1 : -1;
  double null;
  OD_TRY(od_profiler_curve(p, &d0, 1, &null));
  for (const od_mode *mode = p->modes.mode; mode < p->modes.mode + p->modes.count; mode++) {
    if (side == alternative && side * (mode->parameters[0] - d0) < 0)
      null = fmax(null, mode->loglik);
  }
  *z = side * sqrt(2 * fmax(0, od_modes_best(&p->modes) - null));
  if (!isnan(null)) return OD_OK;
  return od_fail(p->target->work, OD_INACCURATE, "The likelihood cannot be evaluated at `d0` = %g.",
                 d0);
}

od_status od_test_d(od_workspace *work, const od_series *series, size_t count,
                    const od_options *options, const double *parameters, double d0, int alternative,
                    double *z) {
  od_profiled own;
  OD_TRY(open_own(work, series, count, options, parameters, &own));
  if (d0 < own.problem.options.under.d_max) {
    OD_TRY(find_modes(&own, parameters, 0));
    return signed_root(&own.profiler, parameters[0], d0, alternative, z);
  }
  od_options higher = own.problem.options; /* with the least bound above d0 */
  higher.under.d_max = floor(d0 + 0.5) + 0.5;
  OD_TRY(od_check_options(work, &higher));
  OD_TRY(od_profiled_open(work, series, count, &higher, 0, &own));
  OD_TRY(od_profiler_maximise(&own.profiler, 0));
  return signed_root(&own.profiler, own.profiler.modes.mode[0].parameters[0], d0, alternative, z);
}

/* The test that groups share d. The sum of their profiles is maximised over a grid that spans their
 * modes, and then from the best point of that. */

static const double widest_step = 0.05;

typedef struct {
  od_profiled *group;
  size_t count;
  double *profile; /* scratch for each value of the grid */
} pooled;

static od_status sum_profiles(const pooled *p, const double *d, size_t points, double *sum) {
  od_fill(points, 0, sum);
  for (size_t i = 0; i < p->count; i++) {
    OD_TRY(od_profiler_curve(&p->group[i].profiler, d, points, p->profile));
    od_add_scaled(points, 1, p->profile, sum);
  }
  return OD_OK;
}

static od_status minus_sum(void *context, const double *d, double *value) {
  OD_TRY(sum_profiles(context, d, 1, value));
  *value = isnan(*value) ? INFINITY : -*value;
  return OD_OK;
}

static od_status best_shared(od_workspace *work, pooled *p, double low, double high, double *best) {
  const size_t points = 2 + (size_t)ceil((high - low) / widest_step);
  double *d = od_doubles(work, points);
  double *sum = od_doubles(work, points);
  p->profile = od_doubles(work, points);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < points; i++) d[i] = low + (high - low) * (double)i / (double)(points - 1);
  OD_TRY(sum_profiles(p, d, points, sum));
  size_t top = 0;
  for (size_t i = 1; i < points; i++) {
    if (sum[i] > sum[top] || isnan(sum[top])) top = i;
  }
  const od_objective objective = {.n = 1,
                                  .lower = &low,
                                  .upper = &high,
                                  .evaluate = minus_sum,
                                  .context = p,
                                  .tolerance = 1e-8,
                                  .max_iterations = 30};
  od_minimum minimum = {.x = d + top, .hessian = &(double){0}};
  OD_TRY(od_minimise(work, &objective, &minimum));
  *best = -minimum.value;
  return OD_OK;
}

od_status od_test_groups(od_workspace *work, const od_series *series, const size_t *sizes,
                         size_t groups, const od_options *options, double *statistic) {
  pooled p = {.group = od_take(work, groups, sizeof *p.group), .count = groups};
  OD_TRY(od_allocated(work));
  double apart = 0;
  double low = INFINITY;
  double high = -INFINITY;
  for (size_t i = 0; i < groups; series += sizes[i++]) {
    const od_modes *modes = &p.group[i].profiler.modes;
    OD_TRY(od_profiled_open(work, series, sizes[i], options, 0, p.group + i));
    OD_TRY(od_profiler_maximise(&p.group[i].profiler, 0));
    apart += od_modes_best(modes);
    for (size_t k = 0; k < modes->count; k++) {
      low = fmin(low, modes->mode[k].parameters[0]);
      high = fmax(high, modes->mode[k].parameters[0]);
    }
  }
  double together;
  OD_TRY(best_shared(work, &p, low, high, &together));
  *statistic = fmax(0, 2 * (apart - together));
  return OD_OK;
}
