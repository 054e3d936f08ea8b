/* What a posterior's options say: the candidate models, and the prior on d. Partial
 * autocorrelations are uniform, sigma2 has the prior 1 / sigma2, a linear trend's slope over sigma
 * is Cauchy, and the other mean terms are flat. */
#ifndef OD_POSTERIOR_PRIOR_H
#define OD_POSTERIOR_PRIOR_H

#include "select/candidates.h"

enum { OD_HIGHEST_DEFAULT_P = 9 };

/* Those that select/candidates.h shows. */
extern const od_posterior_options od_default_posterior;

typedef struct {
  od_posterior_options options; /* checked, with the defaults filled in */
  od_candidates models;         /* with room for `capacity` */
  size_t capacity;
  bool raises_order;    /* the orders p are the default, so higher ones may be added */
  double d_low, d_high; /* where the prior is positive and the models exist */
  double most_lift;     /* that the other terms can add to d at frequency zero */
  int highest_trend;
  /* Whether d and the mean terms are flat, and the MA terms taper: see curve/curve.h. Then the
   * tolerance is a share of the width of d's interval. */
  bool is_flat;
  double power;       /* to which the likelihood is raised */
  double drift_scale; /* of the Cauchy prior on a linear trend's slope over sigma */
} od_prior;

/* Takes scratch. Every candidate has the terms of `shared` that are not among the choices. */
od_status od_prior_open(od_workspace *work, const od_series *series, const od_options *shared,
                        const od_posterior_options *given, od_prior *prior);

/* The flat prior over these models, within the limits on d of the first. */
od_prior od_flat_prior(od_candidates models, double power);

/* Up to a constant. Needs d_lower <= d <= d_upper. */
double od_prior_log_density(const od_prior *prior, double d);

/* Sets a column of `table` to each of `count` midpoints from d_low to `top` and its density. */
void od_prior_tabulate(const od_prior *prior, double top, size_t count, double *table);

/* The fewest ordinary differences that the trends and all but a trace of the prior on d need. */
size_t od_prior_differences(const od_prior *prior);

/* The values that every candidate's likelihood is a density of under this bound. OD_TOO_SHORT
 * unless they are enough. */
od_status od_prior_observations(od_workspace *work, const od_series *series, const od_prior *prior,
                                double d_max, size_t *observations);

#endif
