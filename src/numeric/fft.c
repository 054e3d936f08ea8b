/* An in-place, mixed-radix FFT. The forward transform decimates in frequency and the backward one
 * in time, so neither has to sort its output. */
#include "numeric/fft.h"

#include <limits.h>
#include <stdint.h>
#include <string.h>

#include "numeric/kernels.h"
#include "numeric/special.h"

enum {
  LEAF = 4,                               /* the passes stop at runs this long: one cache line */
  MAX_PASSES = CHAR_BIT * sizeof(size_t), /* each at least halves the runs */
  IN_CACHE = 1024 /* so many complex values and their twiddles fill a first-level cache of 32 KB */
};

/* Splits each run of radix * m values into runs of m. */
typedef struct {
  size_t radix, m;
  const double *twiddles; /* radix - 1 runs of m values */
} pass;

struct od_fft {
  size_t length;
  size_t count;
  pass passes[MAX_PASSES];
  double twiddles[];
};

size_t od_fft_length(size_t n) {
  n = od_max_size(n, 8);
  size_t least = SIZE_MAX;
  for (size_t fives = 4; fives < least; fives *= 5) {
    for (size_t odd_part = fives; odd_part < least; odd_part *= 3) {
      size_t length = odd_part;
      while (length < n) length *= 2;
      least = od_min_size(least, length);
    }
  }
  return least;
}

/* Splits off the factors that keep the length from being a power of four. */
static size_t radix_of(size_t length) {
  if (length % 5 == 0) return 5;
  if (length % 3 == 0) return 3;
  return (length & (size_t)0x5555555555555555U) ? 4 : 2;
}

const od_fft *od_fft_plan(od_workspace *work, size_t length) {
  bool is_new;
  od_fft *fft =
      od_cached(work, OD_PLANS, length, sizeof *fft + 2 * length * sizeof(double), &is_new);
  if (!is_new) return fft;
  fft->length = length;
  fft->count = 0;
  double *twiddles = fft->twiddles;
  while (length > LEAF) {
    const size_t radix = radix_of(length);
    const size_t m = length / radix;
    fft->passes[fft->count++] = (pass){radix, m, twiddles};
    for (size_t k = 1; k < radix; k++, twiddles += 2 * m) {
      od_unit_roots(m, (double)k, (double)length, twiddles);
    }
    length = m;
  }
  return fft;
}

/* A run that is in the cache takes each remaining pass in one sweep. */
static void sweep(const pass *first, const pass *end, size_t length, int sign, double *z) {
  const od_kernel_set *kernels = od_kernels();
  if (sign > 0) kernels->leaves(length, sign, z);
  for (ptrdiff_t i = 0; i < end - first; i++) {
    const pass *p = sign < 0 ? first + i : end - 1 - i;
    kernels->butterflies(length, p->radix, p->m, sign, p->twiddles, z);
  }
  if (sign < 0) kernels->leaves(length, sign, z);
}

/* A longer one is split depth first, so that each part is finished while it is in the cache. */
static void transform(const pass *p, const pass *end, size_t length, int sign, double *z) {
  if (length <= IN_CACHE) {
    sweep(p, end, length, sign, z);
    return;
  }
  if (sign < 0) od_kernels()->butterflies(length, p->radix, p->m, sign, p->twiddles, z);
  for (size_t k = 0; k < p->radix; k++) transform(p + 1, end, p->m, sign, z + 2 * p->m * k);
  if (sign > 0) od_kernels()->butterflies(length, p->radix, p->m, sign, p->twiddles, z);
}

void od_fft_forward(const od_fft *fft, double *data) {
  transform(fft->passes, fft->passes + fft->count, fft->length, -1, data);
}

void od_fft_backward(const od_fft *fft, double *data) {
  transform(fft->passes, fft->passes + fft->count, fft->length, 1, data);
}

/* A frequency lies at the place whose digits, one for each pass, are its own reversed. So the leaf
 * that starts with frequency k holds k + length / 4, k + length / 2 and k + 3 length / 4 too. */
void od_fft_sort(const od_fft *fft, double **data, double **spare) {
  const size_t leaf_count = fft->length / LEAF;
  const double *from = *data;
  double *to = *spare;
  size_t digits[MAX_PASSES] = {0};
  size_t place = 0;
  for (size_t k = 0; k < leaf_count; k++) {
    for (size_t i = 0; i < LEAF; i++) {
      memcpy(to + 2 * (k + i * leaf_count), from + 2 * (place + i), 2 * sizeof *to);
    }
    for (size_t i = 0; i < fft->count; i++) { /* adds 1 to the digits, with carries */
      place += fft->passes[i].m;
      if (++digits[i] < fft->passes[i].radix) break;
      place -= digits[i] * fft->passes[i].m;
      digits[i] = 0;
    }
  }
  *spare = *data;
  *data = to;
}
