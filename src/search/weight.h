/* How much probability each mode holds, under a flat prior on d and uniform partial
 * autocorrelations.
 *
 * (d, ar1 = 0) and (d - 1, ar1 = 1) are one model, and near the second the likelihood has a narrow
 * peak. It is often the highest mode, and seldom the heaviest. */
#ifndef OD_SEARCH_WEIGHT_H
#define OD_SEARCH_WEIGHT_H

#include "search/search.h"

/* Sets each mode's `restricted` and `weight`. */
od_status od_weigh(od_problem *problem, od_modes *modes);

size_t od_heaviest(const od_modes *modes);

/* Puts first, with its covariance, the mode that the likelihood climbs to from the centre of the
 * heaviest mass. If that climb only slides towards a root that does no work, the centre itself goes
 * first, and *is_maximum is false. */
od_status od_report_heaviest(od_problem *problem, od_modes *modes, bool *is_maximum);

/* How far the ordinary AR and MA polynomials keep their partial autocorrelations from -1 and 1. */
double od_root_clearance(const od_options *options, const od_mode *mode);

/* Whether a mode has an ordinary AR or MA root on the unit circle. A seasonal one there is a fixed
 * seasonal pattern, which is a model in its own right. */
bool od_has_ordinary_unit_root(const od_options *options, const od_mode *mode);

#endif
