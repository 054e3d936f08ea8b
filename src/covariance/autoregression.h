/* Exact whitening of w, an ARFIMA(p, delta, 0), as a correction of rank p to fractional noise.
 *
 * u = phi(B) w is known from row p on, and whitens to e. With G the whitened Cov(u, w_0 ..
 * w_(p-1)), those first p values have mean G'e and covariance Gamma - G'G given u. */
#ifndef OD_COVARIANCE_AUTOREGRESSION_H
#define OD_COVARIANCE_AUTOREGRESSION_H

#include "covariance/columns.h"
#include "covariance/fractional.h"

typedef struct {
  od_whitener *whitener;
  od_polynomial phi;
  size_t tail;   /* rows - p */
  double *cross; /* G, tail x p; NULL where it is zero, or is not formed */
  double *g;     /* then, unless it is zero, column i of G is g + p - i, whitened */
  double *spare;
  double *gamma;  /* Gamma, p x p; NULL unless G was asked for */
  double *factor; /* the Cholesky factor of Gamma - G'G */
  double logdet;  /* of Cov(w) */
} od_autoregression;

/* Above this order it is cheaper not to form G, whose columns are whitened shifts of one another.
 */
enum { OD_SHORT_AR = 16 };

/* Sets the whitener and takes scratch, for columns of `rows` values. */
od_status od_autoregression_open(od_workspace *work, od_whitener *whitener, double delta,
                                 od_polynomial phi, size_t rows, bool form_cross,
                                 od_autoregression *model);

/* Leaves the first p values as they are, and takes the rest to e. */
void od_autoregression_whiten_tail(const od_autoregression *model, double *x);

void od_autoregression_whiten(const od_autoregression *model, double *x);
void od_autoregression_whiten_transposed(const od_autoregression *model, double *x);

od_status od_autoregression_whiten_columns(od_workspace *work, const od_autoregression *model,
                                           const od_columns *columns);

#endif
