/* How many times wider an interval must be because the variance of the errors changes.
 *
 * An estimate's error is a sum of the one-step errors e, each times its slope by the coefficient
 * less what the other coefficients explain of that. With h[t] the share of the squared slopes at
 * time t, the sandwich over the plain variance is
 *
 *     sum of e[t]^2 h[t] / (1 - h[t])^2  over  the mean of e^2,
 *
 * which corrects each square for its leverage (MacKinnon and White 1985). The factor is the root of
 * that, and at least 1. */
#ifndef OD_CURVE_WIDENING_H
#define OD_CURVE_WIDENING_H

#include "model/types.h"
#include "numeric/workspace.h"

/* Sets a factor for each parameter and then for each mean term. If the errors are not plain, the
 * options hold theirs. */
od_status od_widenings(od_workspace *work, const od_series *series, const od_options *options,
                       const double *parameters, double *factor);

#endif
