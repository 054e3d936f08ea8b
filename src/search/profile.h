/* The likelihood under one bound, maximised over all parameters but one. */
#ifndef OD_SEARCH_PROFILE_H
#define OD_SEARCH_PROFILE_H

#include "search/search.h"

typedef struct {
  od_options options;
  od_problem problem;
  size_t index;   /* of the parameter */
  od_modes modes; /* over all parameters, once od_profiler_maximise() has found them */
} od_profiler;

/* Checks the caller's arguments, and takes scratch. The profiler may not move afterwards. */
od_status od_profiler_open(od_workspace *work, const od_series *series, size_t count,
                           const od_options *options, size_t index, od_profiler *profiler);

/* Finds the modes that could have a part in a set with this drop. */
od_status od_profiler_maximise(od_profiler *profiler, double drop);

/* As od_profile(). */
od_status od_profiler_curve(od_profiler *profiler, const double *values, size_t points,
                            double *loglik);

/* Adds to the set the values from `from` on at which the profile is within `drop` of the highest
 * mode. */
od_status od_profiler_add_set(od_profiler *profiler, double drop, double from, od_set *set);

#endif
