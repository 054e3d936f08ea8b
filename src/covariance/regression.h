/* Recursive least squares by Givens rotations. The unknowns have flat priors, so the first row that
 * bears on each one is spent on it; every other row leaves its standardised innovation. */
#ifndef OD_COVARIANCE_REGRESSION_H
#define OD_COVARIANCE_REGRESSION_H

#include <stddef.h>

typedef struct {
  size_t count;    /* columns, */
  size_t unknowns; /* of which the rest are regressed on these first ones */
  double *factor;  /* R', count x count, which starts at zero */
} od_regression;

/* Rotates a row in, of which the unknowns from `started` on are zero and are not read. Returns the
 * product of the cosines, which is 0 if the row is spent. */
double od_rotate_in(const od_regression *regression, size_t started, double *row);

/* What the rows so far leave of the last column in this row, which it spoils; NaN if they do not
 * determine that. */
double od_residual_of(const od_regression *regression, double *row);

#endif
