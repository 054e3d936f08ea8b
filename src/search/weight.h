/* How much probability each mode holds, under a flat prior on d and uniform partial
 * autocorrelations.
 *
 * (d, ar1 = 0) and (d - 1, ar1 = 1) are one model, and near the second the likelihood has a narrow
 * peak. It is often the highest mode, and seldom the heaviest. */
#ifndef OD_SEARCH_WEIGHT_H
#define OD_SEARCH_WEIGHT_H

#include "search/search.h"

/* Sets each mode's `restricted` and `weight`. */
od_status od_weigh(od_target *target, od_modes *modes);

/* Weighs the modes, and puts first the one that the target climbs to from the centre of the
 * heaviest mass. If that climb only slides towards a root that does no work, the centre itself goes
 * first, and *is_maximum is false. If the modes keep a covariance, it is that one's. Takes scratch.
 */
od_status od_lead_with_heaviest(od_target *target, const od_region *region, od_modes *modes,
                                bool *is_maximum);

#endif
