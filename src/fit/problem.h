/* A likelihood under one bound, and the region that it is to be maximised over. */
#ifndef OD_FIT_PROBLEM_H
#define OD_FIT_PROBLEM_H

#include "likelihood/surrogate.h"
#include "search/target.h"

typedef struct {
  od_likelihood likelihood;
  od_surrogate *surrogate; /* NULL if the search is to use the likelihood alone */
  od_region region;        /* from the options and the bound */
  double guess;            /* of d */
  size_t spare;            /* values that the differences and the mean terms leave */
} od_problem;

/* Checks that the series are long enough for a fit, and takes scratch. */
od_status od_problem_open(od_workspace *work, const od_series *series, size_t count,
                          const od_options *options, double d_max, od_problem *problem);

/* The same for a choice among the models that the options nest. It does not ask that the largest
 * can be fitted, and it has a surrogate however short the series. */
od_status od_problem_open_nested(od_workspace *work, const od_series *series,
                                 const od_options *options, double d_max, od_problem *problem);

/* OD_TOO_SHORT unless the series can bear the region's free parameters. */
od_status od_check_spare(const od_problem *problem, const od_region *region);

size_t od_free_count(const od_options *options, const od_region *region);

/* Checks options->fixed, options->start and the number of parameters. */
od_status od_check_fit_options(od_workspace *work, const od_options *options);

static inline bool od_estimates(const od_options *options, size_t index) {
  return !options->fixed || isnan(options->fixed[index]);
}

static inline bool od_estimates_d(const od_options *options) {
  return od_estimates(options, 0);
}

size_t od_estimated_count(const od_options *options);

/* Whether an AR or MA coefficient is among them. */
bool od_estimates_coefficients(const od_options *options);

/* Whether a failure says that this model cannot be had for this series, so that another may be. */
static inline bool od_is_about_the_data(od_status status) {
  return status == OD_TOO_SHORT || status == OD_DEGENERATE || status == OD_INACCURATE;
}

#endif
