/* The local maxima of a likelihood. */
#ifndef OD_SEARCH_MODES_H
#define OD_SEARCH_MODES_H

#include "search/target.h"

enum { OD_MAX_MODES = 12 };

typedef struct {
  double parameters[OD_MAX_PARAMETERS];
  double loglik;
  double log_volume; /* of its peak: Laplace's approximation to its mass, over its height */
  double restricted; /* loglik with the mean terms integrated out; set by od_weigh() */
  double weight;     /* its share of the probability; likewise */
  bool converged;
  bool unit_root; /* an AR or MA polynomial is on the edge of its region */
  bool at_jump;   /* d is at a jump of the likelihood */
} od_mode;

/* Distinct modes, highest first. */
typedef struct {
  size_t count;
  double *covariance; /* NULL, or k x k for the first, kept up to date */
  od_mode mode[OD_MAX_MODES];
} od_modes;

/* Empties the set. This is far cheaper than an initialiser. */
static inline void od_modes_init(od_modes *modes, double *covariance) {
  modes->count = 0;
  modes->covariance = covariance;
}

static inline double od_modes_best(const od_modes *modes) {
  return modes->count > 0 ? modes->mode[0].loglik : -INFINITY;
}

/* The largest difference between their first `count` parameters. */
double od_mode_distance(size_t count, const od_mode *a, const od_mode *b);

/* Adds a mode in its place by likelihood; the lowest drops out of a full set. Returns the place. */
size_t od_modes_insert(od_modes *modes, const od_mode *mode);

void od_modes_remove(od_modes *modes, size_t place);

/* Moves a mode to the front. */
void od_modes_promote(od_modes *modes, size_t place);

#endif
