/* Choosing the upper bound on d by adaptive overdifferencing. */
#ifndef OD_FIT_BOUND_H
#define OD_FIT_BOUND_H

#include "search/search.h"

enum { OD_MAX_BOUNDS = 12 };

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
  od_modes modes; /* the one that the fit reports is first */
  double *sigma2; /* for each series */
  size_t observations, mean_terms, evaluations;
  unsigned doubts; /* those that only the search or the data can show */
  bool is_maximum; /* the first mode is one of the likelihood */

  od_departure departure; /* from BFR, which had this estimate under this bound */
  double bfr_d, bfr_d_max;
} od_group;

/* Takes scratch for the group's results. */
od_status od_group_open(od_workspace *work, const od_series *series, size_t count,
                        const od_options *options, od_group *group);

static inline double od_group_bound(const od_group *group) {
  return group->path[group->steps - 1].d_max;
}

/* The first bound that the options' rule tries. */
double od_first_bound(const od_options *options);

/* Fits every group under the lowest bound that the rule accepts for them all. */
od_status od_fit_groups(od_workspace *work, const od_options *options, od_group *groups,
                        size_t count);

/* Whether the likelihood, whose highest mode is given, is highest at the bound. */
od_status od_peaks_at_bound(od_problem *problem, const od_mode *highest, bool *at_bound);

#endif
