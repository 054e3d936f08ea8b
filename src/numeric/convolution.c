/* Weighting both sequences by w_t = i^(t / length) turns a cyclic convolution into one modulo
 * z^length - i. The part that wraps around is then imaginary, and the real part is the causal
 * convolution: a complex transform of length n does the work of a padded real one of length 2n. */
#include "numeric/convolution.h"

#include <stdint.h>

#include "numeric/fft.h"
#include "numeric/special.h"
#include "numeric/vector.h"

struct od_transform {
  od_cached cached;
  od_fft *fft;
  double weights[];
};

static void destroy_transform(od_workspace *work, od_cached *self) {
  od_fft_free(work, ((struct od_transform *)self)->fft);
  od_deallocate(work, self);
}

static const struct od_transform *find_transform(od_workspace *work, const od_convolution *owner) {
  const size_t length = owner->length;
  const od_cached *cached = od_cache_find(work, destroy_transform, length);
  if (cached) return (const struct od_transform *)cached;
  const size_t bytes = 2 * length * sizeof(double);
  struct od_transform *transform = od_allocate(work, sizeof *transform + bytes);
  if (!transform) return NULL;
  transform->cached = (od_cached){.key = length, .bytes = 2 * bytes, .destroy = destroy_transform};
  transform->fft = od_fft_new(work, length, owner->data, owner->spare);
  if (!transform->fft) {
    od_deallocate(work, transform);
    return NULL;
  }
  od_unit_roots(length, 0.25, (double)length, transform->weights);
  od_cache_add(work, &transform->cached);
  return transform;
}

od_status od_convolution_open(od_workspace *work, size_t capacity, od_convolution *convolution) {
  convolution->length = od_fft_length(capacity);
  convolution->kernel = od_doubles(work, 2 * convolution->length);
  convolution->data = od_doubles(work, 2 * convolution->length);
  convolution->spare = od_doubles(work, 2 * convolution->length);
  OD_TRY(od_memory(work));
  convolution->transform = find_transform(work, convolution);
  return od_memory(work);
}

static void weighted_spectrum(od_convolution *convolution, size_t n, const double *x, double **z) {
  od_kernels()->twist(n, x, convolution->transform->weights, *z);
  od_fill(2 * (convolution->length - n), 0, *z + 2 * n);
  od_fft_forward(convolution->transform->fft, z, &convolution->spare);
}

/* Cyclic convolution with the kernel, of the data whose spectrum is in place. */
static void filter_spectrum(od_convolution *convolution) {
  od_kernels()->complex_multiply(convolution->length, convolution->data, convolution->kernel,
                                 convolution->data);
  od_fft_backward(convolution->transform->fft, &convolution->data, &convolution->spare);
}

void od_convolution_set_kernel(od_convolution *convolution, size_t n, const double *kernel) {
  od_kernels()->affine(n, 1 / (double)convolution->length, 0, kernel, convolution->data);
  weighted_spectrum(convolution, n, convolution->data, &convolution->kernel);
}

void od_convolve(od_convolution *convolution, size_t n, double *x) {
  weighted_spectrum(convolution, n, x, &convolution->data);
  filter_spectrum(convolution);
  od_kernels()->untwist(n, convolution->data, convolution->transform->weights, x);
}

/* Bluestein (1970): with the chirp c_t = exp(i pi t^2 / n), the transform at k has the modulus of
 * the sum of x_t conj(c_t) c_(k-t). */
od_status od_periodogram(od_workspace *work, size_t n, const double *x, const double *imaginary,
                         double *out) {
  const od_mark mark = od_top(work);
  od_convolution chirp;
  OD_TRY(od_convolution_open(work, n + n / 2 + 1, &chirp));
  od_fill(2 * chirp.length, 0, chirp.kernel);
  od_fill(2 * chirp.length, 0, chirp.data);
  for (size_t t = 0; t < n; t++) {
    const double angle = OD_PI * (double)((uint64_t)t * t % (2 * n)) / (double)n;
    const double c[2] = {cos(angle), sin(angle)};
    const double other = imaginary ? imaginary[t] : 0;
    chirp.data[2 * t] = x[t] * c[0] + other * c[1];
    chirp.data[2 * t + 1] = other * c[0] - x[t] * c[1];
    if (t <= n / 2) od_copy(2, c, chirp.kernel + 2 * t);
    if (t > 0) od_copy(2, c, chirp.kernel + 2 * (chirp.length - t));
  }
  od_fft_forward(chirp.transform->fft, &chirp.kernel, &chirp.spare);
  od_fft_forward(chirp.transform->fft, &chirp.data, &chirp.spare);
  filter_spectrum(&chirp);
  const double norm = (double)chirp.length * (double)chirp.length * (double)n;
  for (size_t k = 0; k <= n / 2; k++) {
    const double *z = chirp.data + 2 * k;
    out[k] = (z[0] * z[0] + z[1] * z[1]) / norm;
  }
  od_release(work, mark);
  return OD_OK;
}

/* Wrapped around the circle the sequence is even, so its transform is its own modulus. */
od_status od_even_spectrum(od_workspace *work, size_t n, double *c, double *out) {
  for (size_t h = 1; h <= n / 2; h++) c[h] = c[n - h] = c[h] + c[n - h];
  OD_TRY(od_periodogram(work, n, c, NULL, out));
  for (size_t k = 0; k <= n / 2; k++) out[k] = sqrt((double)n * out[k]);
  return OD_OK;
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
