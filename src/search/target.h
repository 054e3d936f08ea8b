/* All that a search, a profile or a sampler knows of what it explores. */
#ifndef OD_SEARCH_TARGET_H
#define OD_SEARCH_TARGET_H

#include <math.h>

#include "model/terms.h"

/* OD_INACCURATE means only that there is no value at these parameters. */
typedef od_status od_log_density(void *context, const double *parameters, double *value);

/* The shape of a target along one parameter. */
typedef struct {
  od_axis axis; /* where it has a value. A polynomial's coefficient gets another to climb on. */
  double first_kink; /* it has a kink at each of `kinks` half-integers from this one on */
  size_t kinks;
  bool jumps; /* at every half-integer, along one parameter at most */
} od_dimension;

typedef struct od_target od_target;
struct od_target {
  od_workspace *work;
  size_t size; /* the number of parameters, which has no limit */
  od_dimension *dimension;
  const od_terms *terms; /* which say where the polynomials are, and what models are nested */
  double length;         /* it shows nothing finer than 1 / length */
  void *context;
  od_log_density *evaluate;
  od_log_density *coarse; /* NULL, or a quicker one, within about 1e-4, for all but a last climb */
  od_log_density *restricted; /* NULL, or the same with the mean terms integrated out */
  /* NULL, or the derivatives of minus the last value by the `count` parameters at `index`. */
  void (*differentiate)(void *context, size_t count, const size_t *index, double *gradient,
                        double *hessian);
  const od_target *surrogate; /* NULL, or a cheap target with derivatives and much the same modes */

  /* How to search it. */
  double *guess;       /* of the parameters, in the least model that it nests */
  size_t memory;       /* the parameter that a root near 1 trades against */
  size_t whole_starts; /* so many whole numbers from 1 are starts of that one too */
  const double *start; /* NULL, or the only place to climb from */
  size_t max_iterations;
  bool is_quick;  /* it may take short cuts, such as finding centres of mass on the surrogate */
  bool is_strict; /* a climb that stalls where values were refused is a failure */
  bool refused;   /* set by a climb that has met OD_INACCURATE */
};

typedef struct {
  double low, high;
} od_range;

/* The part of a target that is explored. Each array has a value for each parameter. */
typedef struct {
  double *fixed; /* NaN where free */
  od_range *range;
  bool with_prior; /* the target is multiplied by 1 - r^2 for each partial autocorrelation r */
} od_region;

/* These take scratch. The first sets the shape of a target whose terms begin with the memory, and a
 * guess of 0. */
od_status od_target_open(od_workspace *work, const od_terms *terms, double length,
                         od_dimension of_memory, od_target *target);
/* All of the target that has this memory. `fixed` may be NULL. */
od_status od_region_open(const od_target *target, const double *fixed, od_range memory,
                         od_region *region);
/* One that can be changed by itself. */
od_status od_region_copy(const od_target *target, const od_region *from, od_region *to);

static inline bool od_is_free(const od_region *region, size_t index) {
  return isnan(region->fixed[index]);
}

static inline size_t od_free_in(const double *fixed, size_t start, size_t size) {
  size_t count = 0;
  for (size_t i = start; i < start + size; i++) count += isnan(fixed[i]) ? 1 : 0;
  return count;
}

/* The parameter's axis, cut to its range. */
od_axis od_axis_in(const od_target *target, const od_region *region, size_t index);

#endif
