/* The deterministic search for all modes under one bound. */
#ifndef OD_FIT_SEARCH_H
#define OD_FIT_SEARCH_H

#include "fit/climb.h"

typedef struct {
  od_likelihood likelihood;
  od_likelihood screen;
  bool screened;
  od_region region; /* from the options and the bound */
  double guess;     /* of d */
} od_problem;

/* Checks that the series are long enough for a fit, and takes scratch. */
od_status od_problem_open(od_workspace *work, const od_series *series, size_t count,
                          const od_options *options, double d_max, od_problem *problem);

/* Replaces the modes with those of the region. There is at least one on success. */
od_status od_search(od_problem *problem, const od_region *region, od_modes *modes);

/* Adds to the modes the summits that those of `from`, within `depth` of their best, lead to
 * in a nearby region. There may be none. */
od_status od_follow(od_problem *problem, const od_region *region, const od_modes *from,
                    double depth, od_modes *modes);

size_t od_free_count(const od_options *options, const od_region *region);

/* Checks options->fixed, options->start and the number of parameters. */
od_status od_check_fit_options(od_workspace *work, const od_options *options);

#endif
