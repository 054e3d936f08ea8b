/* The local maxima of a likelihood. */
#ifndef OD_SEARCH_MODES_H
#define OD_SEARCH_MODES_H

#include "numeric/vector.h"
#include "search/target.h"

enum { OD_MAX_MODES = 12 };

/* Two points are the same mode if no parameter, or no coordinate, differs by as much as the first
 * of these. They are on the same hill, and so tell of the same d, within the second. */
#define OD_SAME_MODE 0.01
#define OD_SAME_HILL 0.1

/* A mode further below the best than this changes no interval, and holds no probability. */
#define OD_RELEVANT_DEPTH 7.0

/* Which polynomials have a root on the unit circle. A seasonal one there is a fixed seasonal
 * pattern, which is a model in its own right. */
enum { OD_ORDINARY_ROOT = 1, OD_SEASONAL_ROOT = 2 };

typedef struct {
  double *parameters; /* in a set they are its own, and last until it next changes */
  double loglik;
  double log_volume; /* of its peak: Laplace's approximation to its mass, over its height */
  double restricted; /* loglik with the mean terms integrated out; set by od_weigh() */
  double weight;     /* its share of the probability; likewise */
  bool converged;
  unsigned unit_roots;
  bool at_jump; /* d is at a jump of the likelihood */
} od_mode;

/* Distinct modes, highest first. */
typedef struct {
  size_t size; /* of each one's parameters */
  size_t count;
  double *covariance; /* NULL, or size x size for the first, kept up to date */
  od_mode mode[OD_MAX_MODES];
} od_modes;

/* Takes scratch for an empty set that keeps no covariance. */
od_status od_modes_open(od_workspace *work, size_t size, od_modes *modes);

static inline double od_modes_best(const od_modes *modes) {
  return modes->count > 0 ? modes->mode[0].loglik : -INFINITY;
}

/* The largest difference between their first `count` parameters. */
static inline double od_mode_distance(size_t count, const od_mode *a, const od_mode *b) {
  return od_distance(count, a->parameters, b->parameters);
}

/* Adds a mode in its place by likelihood; the lowest drops out of a full set. Returns the place. */
size_t od_modes_insert(od_modes *modes, const od_mode *mode);

void od_modes_insert_all(od_modes *modes, const od_modes *from);
/* The same at a given place. */
void od_modes_put(od_modes *modes, size_t place, const od_mode *mode);
void od_modes_remove(od_modes *modes, size_t place);

#endif
