/* A recursive, in-place FFT for lengths of 1, 3 or 5 times a power of two. The forward transform
 * decimates in frequency and the backward one in time, so neither has to sort its output. */
#include "numeric/fft.h"

#ifndef OD_HAVE_FFTW
#include "numeric/kernels.h"
#include "numeric/special.h"

struct od_fft {
  size_t length;
  double twiddles[]; /* for each level in turn: radix - 1 runs of length / radix values */
};

const char *od_config_fft(void) {
  return "builtin";
}

size_t od_fft_length(size_t n) {
  size_t unit = 4;
  while (8 * unit < n) unit *= 2;
  const size_t units = od_max_size((n + unit - 1) / unit, 4);
  return (units == 7 ? 8 : units) * unit;
}

/* Splits off the factors that keep the length from being a power of four. */
static size_t radix_of(size_t length) {
  if (length % 5 == 0) return 5;
  if (length % 3 == 0) return 3;
  return (length & (size_t)0x5555555555555555U) ? 4 : 2;
}

od_fft *od_fft_new(od_workspace *work, size_t length, void *a, void *b) {
  (void)a;
  (void)b;
  od_fft *fft = od_allocate(work, sizeof *fft + 2 * length * sizeof(double));
  if (!fft) return NULL;
  fft->length = length;
  double *twiddles = fft->twiddles;
  for (; length > 4; length /= radix_of(length)) {
    const size_t m = length / radix_of(length);
    for (size_t k = 1; k < radix_of(length); k++, twiddles += 2 * m) {
      od_unit_roots(m, (double)k, (double)length, twiddles);
    }
  }
  return fft;
}

void od_fft_free(od_workspace *work, od_fft *fft) {
  od_deallocate(work, fft);
}

/* Transforms each run of four complex values. */
static void leaves(size_t length, int sign, double *z) {
  const size_t plus = sign < 0 ? 6 : 2;
  const size_t minus = 8 - plus;
  for (const double *end = z + 2 * length; z < end; z += 8) {
    const double sums[4] = {z[0] + z[4], z[1] + z[5], z[2] + z[6], z[3] + z[7]};
    const double differences[4] = {z[0] - z[4], z[1] - z[5], z[2] - z[6], z[3] - z[7]};
    z[0] = sums[0] + sums[2];
    z[1] = sums[1] + sums[3];
    z[4] = sums[0] - sums[2];
    z[5] = sums[1] - sums[3];
    z[plus] = differences[0] - differences[3];
    z[plus + 1] = differences[1] + differences[2];
    z[minus] = differences[0] + differences[3];
    z[minus + 1] = differences[1] - differences[2];
  }
}

static void transform(const od_kernel_set *kernels, size_t length, int sign, const double *twiddles,
                      double *z) {
  const size_t radix = radix_of(length);
  const size_t m = length / radix;
  if (sign < 0) kernels->butterflies(radix, m, sign, twiddles, z);
  if (m == 4) {
    leaves(length, sign, z);
  } else {
    for (size_t k = 0; k < radix; k++) {
      transform(kernels, m, sign, twiddles + 2 * (length - m), z + 2 * m * k);
    }
  }
  if (sign > 0) kernels->butterflies(radix, m, sign, twiddles, z);
}

void od_fft_forward(const od_fft *fft, double **data, double **spare) {
  (void)spare;
  transform(od_kernels(), fft->length, -1, fft->twiddles, *data);
}

void od_fft_backward(const od_fft *fft, double **data, double **spare) {
  (void)spare;
  transform(od_kernels(), fft->length, 1, fft->twiddles, *data);
}
#endif
