/* The shape of a fitted cycle. */
#ifndef OD_PREDICT_CYCLE_H
#define OD_PREDICT_CYCLE_H

#include "model/mean_terms.h"

enum { OD_SHAPE_ROWS = 6 };

/* Gives each cycle a column: its amplitude, which is half the way from its lowest point to its
 * highest, and the first time from 1 at which it is highest, each followed by the ends of its
 * interval. The coefficients and their covariance are those of the waves, and NaN counts as 0. A
 * cycle without a wave gets NaN. Needs 0 < level < 1. */
od_status od_cycle_shapes(od_workspace *work, const od_options *options, const double *coefficients,
                          const double *covariance, double level, double *shapes);

#endif
