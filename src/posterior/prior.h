/* What a posterior's options say: the candidate models, and the prior on d. */
#ifndef OD_POSTERIOR_PRIOR_H
#define OD_POSTERIOR_PRIOR_H

#include <math.h>

#include "numeric/workspace.h"

typedef struct {
  od_options options; /* the orders, the period and the trend */
  double lambda;      /* NaN for no transformation */
  size_t power;       /* its place among the prior's powers */
} od_candidate;

typedef struct {
  od_posterior_options options; /* checked, with the defaults filled in */
  od_candidate *candidate;
  size_t candidates;
  int highest_trend;
  double drift_scale; /* of the Cauchy prior on a linear trend's slope over sigma */
} od_prior;

static inline double od_power_of(const od_posterior_options *options, size_t index) {
  return options->lambda ? options->lambda[index] : NAN;
}

/* Takes scratch. */
od_status od_prior_open(od_workspace *work, const od_series *series,
                        const od_posterior_options *given, od_prior *prior);

/* Up to a constant. Needs d_lower <= d <= d_upper. */
double od_prior_log_density(const od_prior *prior, double d);

/* Sets a column of `table` to each of `count` midpoints from d_lower to `top` and its density. */
void od_prior_tabulate(const od_prior *prior, double top, size_t count, double *table);

/* The fewest ordinary differences that the trends and all but a trace of the prior on d need. */
size_t od_prior_differences(const od_prior *prior);

/* What every candidate's likelihood conditions on, so that they share one yardstick. */
typedef struct {
  size_t differences;  /* the most that a model may take */
  size_t prefix;       /* observed values */
  size_t observations; /* after those */
} od_conditioning;

/* OD_TOO_SHORT unless enough observations are left. */
od_status od_condition_on(od_workspace *work, const od_series *series, const od_prior *prior,
                          size_t differences, od_conditioning *conditioning);

#endif
