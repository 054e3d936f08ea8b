/* Series with exactly the covariance of a model, and the errors that drive them. */
#ifndef OD_PREDICT_SIMULATE_H
#define OD_PREDICT_SIMULATE_H

#include "model/process.h"
#include "model/types.h"

/* How many draws od_simulate() takes for one series of n points. */
size_t od_simulate_draws(const od_process *process, size_t n);

/* Maps `count` columns of uncorrelated errors to `count` series of n points. For d >= 1/2 each is
 * the cumulative sum of a stationary series. */
od_status od_simulate(od_workspace *work, const od_options *options, const od_process *process,
                      const double *draws, size_t n, size_t count, double *out);

/* The quantile and distribution functions of the law, whose parameters must be held. out may be the
 * input. */
od_status od_error_quantiles(od_workspace *work, const od_options *options,
                             const double *probabilities, size_t count, double *out);

od_status od_error_probabilities(od_workspace *work, const od_options *options, const double *z,
                                 size_t count, double *out);

/* Turns `count` columns of n standardised errors into errors. The variance's parameters must be
 * held. It starts from sigma2, or if that is NaN from the level that it reverts to. */
od_status od_scale_errors(od_workspace *work, const od_options *options, size_t n, size_t count,
                          double *draws);

#endif
