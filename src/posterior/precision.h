/* How well the points pin down d, and which of them matter most for that.
 *
 * The share of the weight below a quantile has the variance sum of (weight * (below - p))^2, as for
 * independent points. Low-discrepancy points do better, so this errs on the safe side. */
#ifndef OD_POSTERIOR_PRECISION_H
#define OD_POSTERIOR_PRECISION_H

#include "posterior/member.h"

/* Sets *shortfall to the factor by which the points fall short of the prior's effective size or
 * tolerance. Sets each point's emphasis, so that the sum of (weight * emphasis)^2 adds up the
 * shortfalls of all those aims. */
od_status od_assess(od_workspace *work, const od_prior *prior, od_member *member, size_t members,
                    double *shortfall);

#endif
