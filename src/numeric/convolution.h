/* Causal convolution of real sequences, and the periodogram, by FFT. */
#ifndef OD_NUMERIC_CONVOLUTION_H
#define OD_NUMERIC_CONVOLUTION_H

#include "numeric/workspace.h"

typedef struct {
  const struct od_transform *transform;
  size_t length;
  double *kernel; /* its spectrum */
  double *data;
  double *spare;
} od_convolution;

/* Takes scratch for kernels and sequences of up to `capacity` values. */
od_status od_convolution_open(od_workspace *work, size_t capacity, od_convolution *convolution);

void od_convolution_set_kernel(od_convolution *convolution, size_t n, const double *kernel);

/* x_t = sum over k <= t of kernel_k x_(t-k), for t < n. */
void od_convolve(od_convolution *convolution, size_t n, double *x);

/* |sum over t of x_t exp(-2 pi i k t / n)|^2 / n for k = 0 .. n / 2, for any n. x is real, or
 * x + i imaginary when that is not NULL. */
od_status od_periodogram(od_workspace *work, size_t n, const double *x, const double *imaginary,
                         double *out);

/* The sum over |h| < n of c_|h| exp(-2 pi i k h / n) for k = 0 .. n / 2, where that is not
 * negative. c is overwritten. */
od_status od_even_spectrum(od_workspace *work, size_t n, double *c, double *out);

/* Overwrites the first `count` <= n values of x with the sums of x_t x_(t+h) at the lags h. */
od_status od_lagged_products(od_workspace *work, size_t n, size_t count, double *x);

#endif
