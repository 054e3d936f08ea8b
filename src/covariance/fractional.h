/* Exact whitening of fractional noise by one convolution.
 *
 * Hosking's (1981) predictor coefficients factor. With b and c the coefficients of
 * (1 - z)^(delta - 1) and (1 - z)^(2 delta - 1), the standardised innovations of u are
 *
 *     e_t = [(1 - B)^delta (b u)]_t / sqrt(v_0 c_t),      v_t = v_0 c_t / b_t^2. */
#ifndef OD_COVARIANCE_FRACTIONAL_H
#define OD_COVARIANCE_FRACTIONAL_H

#include "numeric/power_filter.h"

typedef struct {
  od_power_filter filter;
  double delta;
  size_t rows;
  double *b, *c;
  double *scale; /* 1 / sqrt(v_0 c_t) */
  double logdet; /* the sum of log v_t */
} od_whitener;

od_status od_whitener_open(od_workspace *work, size_t capacity, od_whitener *whitener);

/* Needs -1 < delta < 1/2. Costs nothing when both arguments stay as they were. */
void od_whitener_set(od_whitener *whitener, double delta, size_t rows);

void od_whiten(od_whitener *whitener, double *x);
void od_whiten_transposed(od_whitener *whitener, double *x);

/* The inverse of od_whiten() on the rows from `from` on, where all earlier rows are zero. x and
 * `filter` need hold only those rows. */
void od_colour(const od_whitener *whitener, od_power_filter *filter, size_t from, double *x);

/* Sets out[i] + offset to the whitened choose(t, i), for i < count, without a convolution. */
void od_whiten_polynomials(const od_whitener *whitener, size_t count, double *const *out,
                           size_t offset);

#endif
