/* Sines and cosines are whitened without a convolution, by Szego's recursion.
 *
 * The one-step error of z^t in row t is F_t(z), for the polynomial F_t of that row's filter.
 * With G_t its reversal and k the next partial autocorrelation,
 *
 *     F_(t+1) = z F_t - k G_t,      G_(t+1) = G_t - k z F_t. */
#ifndef OD_COVARIANCE_WAVES_H
#define OD_COVARIANCE_WAVES_H

#include "covariance/columns.h"

/* Fills in the columns' waves, as their one-step errors, once the other columns are theirs. They
 * are of the design's seasonal differences and so many ordinary ones. partial[0] is at lag 1. */
od_status od_predict_waves(od_workspace *work, const od_design *design, size_t differences,
                           const double *partial, const od_columns *columns);

#endif
