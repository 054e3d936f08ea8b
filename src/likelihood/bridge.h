/* What a series' differences say whatever its missing values are: the gaps get the values that make
 * the differences least in squares. Under one difference that is a straight line across each. */
#ifndef OD_LIKELIHOOD_BRIDGE_H
#define OD_LIKELIHOOD_BRIDGE_H

#include "covariance/design.h"

typedef struct {
  const od_design *design;
  size_t order; /* of the differences, as one polynomial */
  size_t taps;  /* its coefficients that are not zero, */
  size_t *lag;  /* at these lags */
  double *coefficient;
  size_t *first; /* for each gap, the first that shares a difference with it */
  double **row;  /* and its row of the normal equations' Cholesky factor, from that one on */
  double *value, *padded; /* scratch */
} od_bridge;

/* Takes scratch for so many ordinary differences, and the design's seasonal ones. */
od_status od_bridge_open(od_workspace *work, const od_design *design, size_t differences,
                         od_bridge *bridge);

/* x holds the design->rows - order differences. */
void od_bridge_apply(const od_bridge *bridge, double *x);

#endif
