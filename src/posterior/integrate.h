/* Spreads points over the candidates until the posterior is known well enough. */
#ifndef OD_POSTERIOR_INTEGRATE_H
#define OD_POSTERIOR_INTEGRATE_H

#include "posterior/member.h"

typedef struct {
  od_prior prior;
  size_t observations;
  od_member *member; /* for each of the prior's candidates */
  double effective;  /* sample size, of all their points together */
  size_t evaluations;
  unsigned doubts;
  size_t threads;
} od_integral;

/* Takes scratch. `integral` may not move afterwards. */
od_status od_integrate(od_workspace *work, const od_series *series, const od_options *shared,
                       const od_posterior_options *options, size_t threads, od_integral *integral);

/* The probability that the series has no seasonal difference, and less memory than this at
 * frequency zero. */
double od_probability_below(const od_integral *integral, double memory);

#endif
