/* Climbing from one start to a local maximum. */
#ifndef OD_SEARCH_CLIMB_H
#define OD_SEARCH_CLIMB_H

#include "search/modes.h"

typedef enum {
  OD_CLIMB_SURROGATE, /* the surrogate, by its own derivatives */
  OD_CLIMB_GUIDED,    /* the target, trusting the surrogate's Hessian if there is a surrogate */
  OD_CLIMB_UNAIDED,   /* the target, by finite differences */
  OD_CLIMB_CONFIRM    /* the same, from all but the top */
} od_climb_kind;

/* Climbs from `start`, moved into the region, and adds the top to the modes if it is new. A start
 * where the target does not exist adds nothing, and nor may one that is too low to reach
 * `floor`. */
od_status od_climb(od_target *target, const od_region *region, od_climb_kind kind,
                   const double *start, double floor, od_modes *modes);

/* One climb, whose top replaces *mode and gives the covariance, if it has one. Takes scratch. */
od_status od_climb_again(od_target *target, const od_region *region, od_climb_kind kind,
                         od_mode *mode, double *covariance);

#endif
