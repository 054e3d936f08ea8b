/* The set of parameters that a likelihood is maximised over. */
#ifndef OD_SEARCH_TARGET_H
#define OD_SEARCH_TARGET_H

#include <math.h>

#include "likelihood/likelihood.h"

typedef struct {
  double fixed[OD_MAX_PARAMETERS]; /* NaN where free */
  double d_low, d_high;
  bool with_prior; /* the likelihood is multiplied by 1 - r^2 for each partial autocorrelation r */
} od_region;

static inline bool od_is_free(const od_region *region, size_t index) {
  return isnan(region->fixed[index]);
}

#endif
