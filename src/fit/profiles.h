/* The profile of one coefficient of a likelihood. */
#ifndef OD_FIT_PROFILES_H
#define OD_FIT_PROFILES_H

#include "fit/problem.h"
#include "search/profile.h"

/* A variance is profiled as log(1 + variance / scale). While it is held, its ratio to sigma2 stays
 * free and takes the place of sigma2. A parameter of the errors is profiled along its axis.
 *
 * It may not move once it is open. */
typedef struct {
  od_problem problem;
  od_profiler profiler;
  od_quantity quantity;
  const od_target *surrogate;
  double scale;                        /* 0 unless the coefficient is a variance, or the errors' */
  size_t place;                        /* among the errors' parameters, if it is one */
  const od_error_parameter *of_errors; /* NULL, or that one */
} od_profiled;

/* Checks the caller's arguments, and takes scratch. The bound is `d_max`. The coefficient's index
 * goes on from the parameters to those of the errors. */
od_status od_profiled_open(od_workspace *work, const od_series *series, size_t count,
                           const od_options *options, size_t index, od_profiled *profiled);

/* Finds the modes that could have a part in a set with this drop. Among them is a fit's own, unless
 * its `parameters` are NULL. */
od_status od_profiled_maximise(od_profiled *profiled, const double *parameters, double drop);

/* The log-likelihood, maximised over the other parameters, at each of `points` values on the user's
 * scale, in order. It is NaN where there is no such model, or the engine has lost accuracy. */
od_status od_profile(od_profiled *profiled, const double *values, size_t points, double *loglik);

/* The values at which that profile is within `drop` of its maximum; 1.92 gives a 95%
 * likelihood-ratio set. For d it ends at INFINITY if the likelihood is highest at the bound. */
od_status od_likelihood_set(od_profiled *profiled, const double *parameters, double drop,
                            od_set *set);

#endif
