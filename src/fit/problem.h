/* A likelihood under one bound, as a target, and the region that it is to be maximised over. */
#ifndef OD_FIT_PROBLEM_H
#define OD_FIT_PROBLEM_H

#include "likelihood/likelihood.h"
#include "search/target.h"

/* It may not move once it is open. */
typedef struct {
  od_options options; /* with d_max as the bound */
  od_likelihood likelihood;
  od_target target, surrogate;
  od_region region;
  od_range d;   /* its range there */
  size_t spare; /* values that the differences and the mean terms leave */
} od_problem;

/* Checks that the series are long enough for a fit, and takes scratch. */
od_status od_problem_open(od_workspace *work, const od_series *series, size_t count,
                          const od_options *options, double d_max, od_problem *problem);

/* The same for a choice among the models that the options nest. It does not ask that the largest
 * can be fitted, and it has a surrogate however short the series. */
od_status od_problem_open_nested(od_workspace *work, const od_series *series, size_t count,
                                 const od_options *options, double d_max, od_problem *problem);

/* Leaves more to the surrogate, and gives a short series one too. That suits a search that can do
 * without the narrowest peaks. */
od_status od_problem_quicken(od_problem *problem);

/* OD_TOO_SHORT unless `spare` values can bear so many free parameters. */
od_status od_check_spare(od_workspace *work, size_t spare, size_t parameters);

/* Checks options->fixed, `start` and the number of parameters. */
od_status od_check_fit_options(od_workspace *work, const od_options *options);

#endif
