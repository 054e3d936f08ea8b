/* Causal convolution of real sequences by FFT. */
#ifndef OD_NUMERIC_CONVOLUTION_H
#define OD_NUMERIC_CONVOLUTION_H

#include "numeric/fft.h"

typedef struct {
  const od_fft *fft;
  const double *weights;
  size_t length;
  double *kernel; /* its spectrum */
  double *data;
} od_convolution;

/* Takes scratch for kernels and sequences of up to `capacity` values. */
od_status od_convolution_open(od_workspace *work, size_t capacity, od_convolution *convolution);

void od_convolution_set_kernel(od_convolution *convolution, size_t n, const double *kernel);

/* x_t = sum over k <= t of kernel_k x_(t-k), for t < n. */
void od_convolve(od_convolution *convolution, size_t n, double *x);

/* Overwrites the first `count` <= n values of x with the sums of x_t x_(t+h) at the lags h. */
od_status od_lagged_products(od_workspace *work, size_t n, size_t count, double *x);

#endif
