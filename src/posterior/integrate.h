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

const od_member *od_heaviest_member(const od_integral *integral);

/* Gives the candidates the cycles of `shared`; or, if those are optional, adds candidates where
 * there is evidence for them. `data` has an entry for each power, and room for one more for each
 * power and seasonal form. */
od_status od_add_waves(od_workspace *work, const od_options *shared, od_prior *prior,
                       od_data *data);

/* Raises each cycle of a list to the harmonics that were taken from the data. */
void od_merge_cycles(const od_data *data, double *cycles);

/* Sets the means and then the deviations of the waves of `layout`, as od_tables keeps them. */
void od_place_waves(const od_data *data, const od_options *layout, double *column);

#endif
