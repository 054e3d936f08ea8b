/* The Cholesky factor of a matrix that is nearly Toeplitz, in O(n^2). */
#ifndef OD_NUMERIC_SCHUR_H
#define OD_NUMERIC_SCHUR_H

#include <stdbool.h>
#include <stddef.h>

/* The symmetric matrix has the first row `row`, and after that
 *
 *     M(i, k) = M(i - 1, k - 1) + rise_i rise_k - fall_i fall_k,     rise_0 = fall_0 = 0.
 *
 * Sets the upper triangle of `factor` as od_cholesky() would, or returns false if M is not positive
 * definite. The four vectors, of n values each, are overwritten. */
bool od_cholesky_near_toeplitz(size_t n, double *row, double *rise, double *fall, double *spare,
                               double *factor);

#endif
