/* The search for the modes of a target. It uses no random numbers. */
#ifndef OD_SEARCH_SEARCH_H
#define OD_SEARCH_SEARCH_H

#include "search/lattice.h"

/* How far the likelihood may rank two of the surrogate's modes otherwise than it does. They differ
 * by terms of the order of log n, and by more where a sharp peak falls within one band. */
#define OD_RANK_ERROR 22.0

/* Replaces the modes with those of the region; it may leave out any that is more than `depth` below
 * the best. There is at least one on success. */
od_status od_search(od_target *target, const od_region *region, double depth, od_modes *modes);

/* Whether a search takes its starts from the surrogate, and so may end below a nested model. */
static inline bool od_is_roughly_searched(const od_target *target) {
  return target->surrogate && !target->start;
}

/* A search to OD_RELEVANT_DEPTH, whose best has full precision and its covariance. A rough one ends
 * no lower than `nested`, a point of the region whose loglik is known or is -INFINITY. */
od_status od_maximise(od_target *target, const od_region *region, const od_mode *nested,
                      od_modes *modes);

/* Adds the target's modes that the surrogate's lead to, if they are within `depth` of their best.
 */
od_status od_polish_modes(od_target *target, const od_region *region, const od_modes *rough,
                          double depth, od_modes *modes);

/* Adds to the modes the tops that those of `from`, within `depth` of their best, lead to in a
 * nearby region. There may be none. Takes scratch. */
od_status od_follow(od_target *target, const od_region *region, const od_modes *from, double depth,
                    od_modes *modes);

/* How much probability each mode holds, under a flat prior on d and uniform partial
 * autocorrelations.
 *
 * (d, ar1 = 0) and (d - 1, ar1 = 1) are one model, and near the second the likelihood has a narrow
 * peak. It is often the highest mode, and seldom the heaviest. */

/* Sets each mode's `restricted` and `weight`. */
od_status od_weigh(od_target *target, od_modes *modes);

/* Weighs the modes, and puts first the one that the target climbs to from the centre of the
 * heaviest mass. If that climb only slides towards a root that does no work, the centre itself goes
 * first, and *is_maximum is false. If the modes keep a covariance, it is that one's. Takes scratch.
 */
od_status od_lead_with_heaviest(od_target *target, const od_region *region, od_modes *modes,
                                bool *is_maximum);

#endif
