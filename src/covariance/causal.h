/* Whitening of an ARFIMA(p, delta, 0) in the order of time, and its inverse.
 *
 * The likelihood conditions the first p values on the rest. Here each later value is conditioned on
 * them instead: with S = Gamma and r = those values, each row (g, e) of (G, e) gives a = S^-1 g and
 * the innovation (e - a'r) / sqrt(1 - a'g), and then S -= g g' and r -= g e. */
#ifndef OD_COVARIANCE_CAUSAL_H
#define OD_COVARIANCE_CAUSAL_H

#include "covariance/autoregression.h"

typedef struct {
  od_whitener whitener;
  od_autoregression model;
  size_t rows;
  double *root;  /* the Cholesky factor of Gamma, in whose coordinates S starts as I */
  double *cross; /* g, then a, for each row from p on; NULL where both are zero */
  double *scale; /* sqrt(1 - a'g) */
} od_causal;

/* `causal` may not move afterwards. */
od_status od_causal_open(od_workspace *work, double delta, od_polynomial phi, size_t rows,
                         od_causal *causal);

void od_causal_whiten(const od_causal *causal, double *x);

/* The inverse on the rows from `from` on, where all earlier rows are zero; from is 0 or at least p.
 * x and `filter` need hold only those rows. */
void od_causal_colour(const od_causal *causal, od_power_filter *filter, size_t from, double *x);

/* The standard deviation of a row given all earlier ones. */
double od_causal_deviation(const od_causal *causal, size_t row);

#endif
