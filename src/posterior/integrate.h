/* Spreads points over the candidates until the posterior is known well enough. */
#ifndef OD_POSTERIOR_INTEGRATE_H
#define OD_POSTERIOR_INTEGRATE_H

#include "posterior/member.h"

typedef struct {
  od_prior prior;
  od_series series; /* with any events as further regressors */
  od_data *data;    /* that the candidates name */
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

/* The same for an integral that has its flat prior, its series and its data. */
od_status od_integrate_flat(od_workspace *work, double first_bound, od_integral *integral);

/* Opens the members from `first` on under the bound, and gives them their first points. */
od_status od_start_members(od_workspace *work, od_integral *integral, size_t first, double d_max);

const od_member *od_heaviest_member(const od_integral *integral);

#endif
