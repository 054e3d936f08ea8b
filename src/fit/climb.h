/* Climbing from one start to a local maximum of a likelihood. */
#ifndef OD_FIT_CLIMB_H
#define OD_FIT_CLIMB_H

#include "fit/region.h"

enum { OD_MAX_MODES = 12 };

typedef struct {
  double parameters[OD_MAX_PARAMETERS];
  double loglik;
  double restricted; /* with the mean terms integrated out; set only for the modes of a fit */
  bool converged;
  bool unit_root; /* an AR or MA polynomial is on the edge of its region */
  bool at_jump;   /* d is at a jump of the SCSS likelihood */
} od_mode;

/* Distinct local maxima, best first. */
typedef struct {
  od_mode mode[OD_MAX_MODES];
  size_t count;
  double *covariance; /* NULL, or k x k for the best, kept up to date */
} od_modes;

/* Climbs from `start`, moved into the region, and adds the summit to the modes if it is new. A
 * start where the likelihood does not exist adds nothing. */
od_status od_climb(od_likelihood *likelihood, const od_region *region, const double *start,
                   od_modes *modes);

/* Adds a mode in its place by likelihood; the worst drops out of a full set. Returns the place. */
size_t od_modes_insert(od_modes *modes, const od_mode *mode);

static inline double od_modes_best(const od_modes *modes) {
  return modes->count > 0 ? modes->mode[0].loglik : -INFINITY;
}

#endif
