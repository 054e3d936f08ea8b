#include "fit/inference.h"

#include "fit/bound.h"
#include "fit/profiles.h"
#include "numeric/special.h"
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
