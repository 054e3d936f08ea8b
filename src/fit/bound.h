/* Choosing the upper bound on d by adaptive overdifferencing. */
#ifndef OD_FIT_BOUND_H
#define OD_FIT_BOUND_H

#include "fit/search.h"

enum { OD_MAX_BOUNDS = 12, OD_PATH_FIELDS = 5 };

typedef struct {
  double d_max, slope, d, se;
  od_decision decision;
} od_step;

/* Replicate series that share their parameters, and their fit under the last bound tried. */
typedef struct {
  const od_series *series;
  size_t count;
  od_step path[OD_MAX_BOUNDS];
  size_t steps;
  od_modes modes;
  double *sigma2; /* for each series */
  size_t observations, mean_terms, evaluations;
  bool at_limit, rounded_away;
} od_group;

/* Takes scratch for the group's results. */
od_status od_group_open(od_workspace *work, const od_series *series, size_t count,
                        const od_options *options, od_group *group);

/* Fits every group under the lowest bound that the rule accepts for them all. */
od_status od_fit_groups(od_workspace *work, const od_options *options, od_group *groups,
                        size_t count);

#endif
