/* Dense linear algebra. Matrices are n x n and stored by column. */
#ifndef OD_NUMERIC_LINALG_H
#define OD_NUMERIC_LINALG_H

#include "numeric/workspace.h"

/* Overwrites the upper triangle of a with R, where R'R = a. False unless a is positive definite. */
bool od_cholesky(size_t n, double *a);

/* The same in O(n^2), for a matrix that is nearly Toeplitz. It has the first row `row`, and after
 * that
 *
 *     M(i, k) = M(i - 1, k - 1) + rise_i rise_k - fall_i fall_k,     rise_0 = fall_0 = 0.
 *
 * Sets the upper triangle of `factor` as od_cholesky() would, or returns false if M is not positive
 * definite. The four vectors, of n values each, are overwritten. */
bool od_cholesky_near_toeplitz(size_t n, double *row, double *rise, double *fall, double *spare,
                               double *factor);

/* x = R^-1 x and x = R'^-1 x, where R is the leading n x n block of an upper triangular matrix
 * with `stride` rows. */
void od_solve_upper(size_t n, const double *r, size_t stride, double *x);
void od_solve_upper_transposed(size_t n, const double *r, size_t stride, double *x);

/* out = a b, for upper triangles. out may be either of them. */
void od_multiply_upper(size_t n, const double *a, const double *b, double *out);

/* out = a b, for a of rows x depth and b of depth x columns. out is neither of them. */
void od_multiply(size_t rows, size_t depth, size_t columns, const double *a, const double *b,
                 double *out);

void od_transpose(size_t n, double *a);

/* b = a^-1 b, for so many columns. a is overwritten. */
od_status od_solve(od_workspace *work, size_t n, double *a, size_t columns, double *b);

/* Overwrites a symmetric a with its eigenvectors; the eigenvalues ascend. */
od_status od_eigen_symmetric(od_workspace *work, size_t n, double *a, double *values);

/* out = F (R'R)^-1 F', for an n x rows matrix F', which is overwritten, and R as above. */
void od_propagate(size_t n, const double *r, size_t stride, size_t rows, double *f, double *out);

/* The roots of z^n + c_0 z^(n-1) + ... + c_(n-1), for n > 0 and a finite c. Multiple roots are
 * found only to a few digits, but the whole set belongs to one nearby polynomial. Complex roots
 * come in exact conjugates. */
od_status od_roots(od_workspace *work, size_t n, const double *c, double *real, double *imaginary);

#endif
