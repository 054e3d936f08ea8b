#include "fit/inference.h"

#include "fit/profiles.h"
#include "numeric/minimise.h"
#include "numeric/vector.h"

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
  const bool is_within = d0 < options->under.d_max;
  od_options under = *options;
  od_profiled p;
  if (!is_within) {
    under.under.d_max = floor(d0 + 0.5) + 0.5; /* the least bound above d0 */
    under.search.start = NULL;
    OD_TRY(od_check_options(work, &under));
  }
  OD_TRY(od_profiled_open(work, series, count, &under, 0, &p));
  OD_TRY(od_profiled_maximise(&p, is_within ? parameters : NULL, 0));
  const double d = is_within ? parameters[0] : p.profiler.modes.mode[0].parameters[0];
  return signed_root(&p.profiler, d, d0, alternative, z);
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
    OD_TRY(od_profiled_maximise(p.group + i, NULL, 0));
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
