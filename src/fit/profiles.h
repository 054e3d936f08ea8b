/* The profile of one parameter of a likelihood. */
#ifndef OD_FIT_PROFILES_H
#define OD_FIT_PROFILES_H

#include "fit/problem.h"
#include "search/profile.h"

/* It may not move once it is open. */
typedef struct {
  od_problem problem;
  od_profiler profiler;
} od_profiled;

/* Checks the caller's arguments, and takes scratch. The bound is `d_max`. */
od_status od_profiled_open(od_workspace *work, const od_series *series, size_t count,
                           const od_options *options, size_t index, od_profiled *profiled);

/* These are of a coefficient, on the user's scale, under the bound `d_max`. Its index goes
 * on from the parameters to those of the errors. */

/* The log-likelihood, maximised over the other parameters, at each of `points` values, which should
 * be in order. It is NaN where there is no such model, or where the engine has lost accuracy. */
od_status od_profile(od_workspace *work, const od_series *series, size_t count,
                     const od_options *options, size_t index, const double *values, size_t points,
                     double *loglik);

/* The values at which that profile is within `drop` of its maximum, over the modes found; 1.92
 * gives a 95% likelihood-ratio set. For d it stops at d_min and d_max. */
od_status od_likelihood_set(od_workspace *work, const od_series *series, size_t count,
                            const od_options *options, size_t index, double drop, od_set *set);

#endif
