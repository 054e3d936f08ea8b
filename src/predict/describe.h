/* A process that comes from outside the library, and the shape of a fitted cycle. */
#ifndef OD_PREDICT_DESCRIBE_H
#define OD_PREDICT_DESCRIBE_H

#include "model/options.h"

/* Checks the parameters. The MA part stays as it is given. */
od_status od_describe(od_workspace *work, const od_options *options, const double *parameters,
                      od_expanded *expanded);

/* These are for sigma2 = 1. The autocovariances at lags 0 .. count - 1 need stationary differences.
 */
od_status od_acvf(od_workspace *work, const od_process *process, size_t differences, size_t count,
                  double *out);

/* The covariance matrix of `size` consecutive values of the series' differences. */
od_status od_covariance(od_workspace *work, const od_process *process, size_t differences,
                        size_t size, double *out);

/* At frequencies in cycles a step. */
od_status od_spectrum(od_workspace *work, const od_process *process, const double *frequency,
                      size_t count, double *out);

enum { OD_SHAPE_ROWS = 7 };

/* Gives each cycle a column: its amplitude, which is half the way from its lowest point to its
 * highest, and the first time from 1 at which it is highest, each followed by the ends of its
 * interval; and the p-value of an F test that it is absent, where the coefficients leave the
 * observations so much `freedom`. The coefficients and their covariance are those of the waves, and
 * NaN counts as 0. A cycle without a wave gets NaN. Needs 0 < level < 1. */
od_status od_cycle_shapes(od_workspace *work, const od_options *options, const double *coefficients,
                          const double *covariance, double level, double observations,
                          double freedom, double *shapes);

#endif
