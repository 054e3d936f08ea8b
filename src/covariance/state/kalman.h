/* The Kalman filter in covariance form, for several columns that share their gaps and noise.
 *
 * The nodes gain no variance of their own: what is new in u is correlated with them instead, which
 * allows a mixture to have negative weights. Their block of the covariance is then only decayed and
 * downdated, in one pass over half of it. */
#ifndef OD_COVARIANCE_STATE_KALMAN_H
#define OD_COVARIANCE_STATE_KALMAN_H

#include "covariance/state/form.h"
#include "numeric/kernels.h"

typedef struct {
  od_form form;
  const od_kernel_set *kernels;
  size_t time;
  size_t columns;
  double *states; /* a row for each column, and one for `change` */
  double *gain;   /* the covariance of the state with the signal, given the past */

  /* The covariance of the state, unless `rank_one`. */
  double *block; /* of the nodes, laid out for fade_symmetric() */
  double *rows;  /* of each slot with the whole state */
  double *spare;

  /* Otherwise it is about to lose `weight` times change change' (Morf, Sidhu and Kailath 1974). */
  bool rank_one;
  double *change;
  double weight;
} od_kalman;

/* Takes scratch, and predicts time 0. `regular` promises that every time will be observed, with one
 * variance of noise; a step may then cost only the size of the state, and not its square. */
od_status od_kalman_open(od_workspace *work, const od_factors *factors, size_t seasonal_sums,
                         size_t period, size_t rows, size_t columns, bool regular,
                         od_kalman *filter);

/* The mean and the variance of the signal at the present time, given the past. */
static inline double od_kalman_mean(const od_kalman *filter, size_t column) {
  return filter->states[column * filter->form.stride + filter->form.output.at];
}

static inline double od_kalman_variance(const od_kalman *filter) {
  return filter->gain[filter->form.output.at];
}

/* Observes the signal plus noise of that variance, and predicts the next time. `errors` are each
 * column's value less its mean. Infinite noise is a missing value. */
od_status od_kalman_step(od_workspace *work, od_kalman *filter, double noise, const double *errors);

/* ---- flow_filter.c: the same two in continuous time ---- */

od_status od_flow_filter_open(od_workspace *work, const od_process *process, od_timing timing,
                              size_t rows, size_t columns, od_kalman *filter);
od_status od_flow_filter_step(od_workspace *work, od_kalman *filter, double noise, double precision,
                              const double *errors);

#endif
