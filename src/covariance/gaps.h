/* Missing values, integrated out of the closed form without a column each. */
#ifndef OD_COVARIANCE_GAPS_H
#define OD_COVARIANCE_GAPS_H

#include "covariance/operator.h"

/* Roughly the nanoseconds that this takes beyond its convolutions. */
double od_gap_block_cost(const od_design *design);

/* The operator comes with whitened columns that were built without their gaps. It is left with a
 * few rows, whose inner products are those of the mean terms and the series once all else is
 * integrated out. This solves normal equations, so the rounding grows with the length of a gap. */
od_status od_integrate_gaps(od_workspace *work, const od_autoregression *model, od_operator *op);

#endif
