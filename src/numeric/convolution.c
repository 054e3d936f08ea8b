/* Weighting both sequences by w_t = i^(t / length) turns a cyclic convolution into one modulo
 * z^length - i. The part that wraps around is then imaginary, and the real part is the causal
 * convolution: a complex transform of length n does the work of a padded real one of length 2n. */
#include "numeric/convolution.h"

#include "numeric/special.h"
#include "numeric/vector.h"

od_status od_convolution_open(od_workspace *work, size_t capacity, od_convolution *convolution) {
  const size_t length = convolution->length = od_fft_length(capacity);
  convolution->kernel = od_doubles(work, 2 * length);
  convolution->data = od_doubles(work, 2 * length);
  OD_TRY(od_allocated(work));
  convolution->fft = od_fft_plan(work, length);
  bool is_new;
  double *weights = od_cached(work, OD_TWISTS, length, 2 * length * sizeof *weights, &is_new);
  if (is_new) od_unit_roots(length, 0.25, (double)length, weights);
  convolution->weights = weights;
  return od_allocated(work);
}

static void weighted_spectrum(od_convolution *convolution, size_t n, const double *x, double **z) {
  od_kernels()->twist(n, x, convolution->weights, *z);
  od_fill(2 * (convolution->length - n), 0, *z + 2 * n);
  od_fft_forward(convolution->fft, *z);
}

void od_convolution_set_kernel(od_convolution *convolution, size_t n, const double *kernel) {
  od_kernels()->affine(n, 1 / (double)convolution->length, 0, kernel, convolution->data);
  weighted_spectrum(convolution, n, convolution->data, &convolution->kernel);
}

void od_convolve(od_convolution *convolution, size_t n, double *x) {
  weighted_spectrum(convolution, n, x, &convolution->data);
  od_kernels()->complex_multiply(convolution->length, convolution->data, convolution->kernel,
                                 convolution->data);
  od_fft_backward(convolution->fft, convolution->data);
  od_kernels()->untwist(n, convolution->data, convolution->weights, x);
}

od_status od_lagged_products(od_workspace *work, size_t n, size_t count, double *x) {
  const od_mark mark = od_top(work);
  double few[64];
  if (count <= sizeof few / sizeof *few) {
    for (size_t h = 0; h < count; h++) few[h] = od_dot(n - h, x, x + h);
    od_copy(count, few, x);
    return OD_OK;
  }
  od_convolution convolution;
  OD_TRY(od_convolution_open(work, n, &convolution));
  od_convolution_set_kernel(&convolution, n, x);
  od_reverse(n, x);
  od_convolve(&convolution, n, x);
  od_reverse(n, x);
  od_release(work, mark);
  return OD_OK;
}
