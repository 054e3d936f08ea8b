/* A target, maximised over all parameters but one. */
#ifndef OD_SEARCH_PROFILE_H
#define OD_SEARCH_PROFILE_H

#include "search/search.h"

enum { OD_MAX_PIECES = 16 };

typedef struct {
  size_t count;
  double lower[OD_MAX_PIECES], upper[OD_MAX_PIECES]; /* ascending */
} od_set;

/* Something to profile in place of a parameter. It is of order 1. */
typedef struct {
  void *context;
  /* Holds it at the value, by a change to the region or to the target; NaN frees it again. */
  void (*hold)(void *context, double value, od_region *region);
  od_status (*at)(void *context, const double *parameters, double *value);
  double least, most;
} od_quantity;

typedef struct {
  od_target *target;
  const od_region *region;
  size_t index;                /* of the parameter */
  const od_quantity *quantity; /* NULL, or what stands in for it */
  od_modes modes;              /* over all parameters, once od_profiler_maximise() has found them */
} od_profiler;

/* Finds the modes that could have a part in a set with this drop. */
od_status od_profiler_maximise(od_profiler *profiler, double drop);

/* The profile at each of the values, which should be in order; NaN where there is no mode. This
 * and the next take scratch. */
od_status od_profiler_curve(od_profiler *profiler, const double *values, size_t points,
                            double *loglik);

/* Adds to the set the values from `from` on at which the profile is within `drop` of the highest
 * mode. */
od_status od_profiler_add_set(od_profiler *profiler, double drop, double from, od_set *set);

#endif
