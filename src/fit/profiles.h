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

/* Checks the caller's arguments, and takes scratch. The bound is options->d_max. */
od_status od_profiled_open(od_workspace *work, const od_series *series, size_t count,
                           const od_options *options, size_t index, od_profiled *profiled);

#endif
