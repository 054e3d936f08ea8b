/* Spreads points over the candidates until the posterior is known well enough. */
#ifndef OD_POSTERIOR_INTEGRATE_H
#define OD_POSTERIOR_INTEGRATE_H

#include "posterior/member.h"

typedef struct {
  od_prior prior;
  od_conditioning conditioning;
  od_member *member; /* for each of the prior's candidates */
  double effective;  /* sample size, of all their points together */
  size_t evaluations;
  unsigned doubts;
} od_integral;

/* Takes scratch. `integral` may not move afterwards. */
od_status od_integrate(od_workspace *work, const od_series *series,
                       const od_posterior_options *options, od_integral *integral);

/* The posterior probability of low <= d < high, in any model or in one without seasonal
 * differences. */
double od_probability_of_d(const od_integral *integral, double low, double high, bool any_model);

#endif
