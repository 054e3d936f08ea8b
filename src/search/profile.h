/* A target, maximised over all parameters but one. */
#ifndef OD_SEARCH_PROFILE_H
#define OD_SEARCH_PROFILE_H

#include "search/search.h"

/* It has at most a piece for each mode. */
typedef struct {
  size_t count;
  double lower[OD_MAX_MODES], upper[OD_MAX_MODES]; /* ascending */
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
  od_modes modes;              /* over all parameters, once a search has found them */
} od_profiler;

/* The profile at each of the values, which should be in order; NaN where there is no mode. This
 * and the next take scratch. */
od_status od_profiler_curve(od_profiler *profiler, const double *values, size_t points,
                            double *loglik);

/* The values at which the profile is within `drop` of the highest mode. */
od_status od_profiler_set(od_profiler *profiler, double drop, od_set *set);

#endif
