/* Choosing the upper bound on d by adaptive overdifferencing. */
#ifndef OD_FIT_BOUND_H
#define OD_FIT_BOUND_H

#include "fit/group.h"

/* How much of the search for the heaviest mode is left to the surrogate.
 * The two agree unless the likelihood is nearly level along a ridge. */
typedef enum { OD_QUICK, OD_THOROUGH } od_effort;

enum { OD_USUAL_DIFFERENCES = 2 }; /* few series need more */

/* Does some work under a bound. It sets *wanted, which comes as d_max, to a higher bound if it
 * would rather have one. The `last` must give a result all the same. */
typedef od_status od_bound_trial(void *context, double d_max, bool last, double *wanted);

/* The one loop over the bound: for fits, the choices of a model and of a power, and the posterior.
 * It ends when a trial is content, at the limit, or at the last bound that the series can bear. */
od_status od_raise_bound(od_bound_trial *trial, void *context, double first, double limit);

/* The first bound that the options' rule tries. */
double od_first_bound(const od_options *options);

/* Fits every group under the lowest bound that the rule accepts for them all. */
od_status od_fit_groups(od_workspace *work, const od_options *options, od_effort effort,
                        od_group *groups, size_t count);

/* Whether a d is so near the bound that the likelihood may peak beyond it. */
static inline bool od_is_beside_bound(const od_options *options, double d, double d_max) {
  return d >= d_max - 2 * options->search.delta;
}

/* Whether the likelihood, whose highest mode is given, is highest at the bound. */
od_status od_peaks_at_bound(od_problem *problem, const od_mode *highest, bool *at_bound);

#endif
