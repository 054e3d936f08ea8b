/* The coefficients of the mean terms.
 *
 * The bound is a device for estimating d, so these are generalised least-squares estimates under
 * the least differencing that makes the fitted model stationary. */
#ifndef OD_LIKELIHOOD_MEAN_H
#define OD_LIKELIHOOD_MEAN_H

#include "covariance/conditional.h"
#include "model/options.h"

/* Terms that the differences cancel, or that are collinear with earlier ones, get NaN. Those that
 * are held keep their values, and have no variance. */
od_status od_estimate_mean(od_workspace *work, const od_series *series, const od_options *options,
                           const od_process *process, double sigma2, double *mean,
                           double *covariance);

/* Sets x to the weights that give the coefficient of design->term[index] from those of the design's
 * columns. */
void od_mean_weights(const od_design *design, size_t index, double *x);

/* Sets the slope of the estimate of c->design.term[index] by each row's standardised residual. */
od_status od_mean_slope(od_workspace *work, const od_conditional *c, size_t index, double *slope);

/* Spreads the covariance of the design's terms over that of all `count`, with 0 or NaN for the
 * rest. */
void od_place_mean_covariance(const od_design *design, const od_options *options, size_t count,
                              const double *kept, double *covariance);

#endif
