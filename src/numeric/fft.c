/* What both implementations of fft.h share: the lengths, and the keeping of plans. */
#include "numeric/fft.h"

#include <stdint.h>

typedef struct {
  od_cached cached;
  od_fft *fft;
} kept_plan;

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

static void destroy_plan(od_workspace *work, od_cached *self) {
  od_fft_free(work, ((kept_plan *)self)->fft);
  od_deallocate(work, self);
}

const od_fft *od_fft_plan(od_workspace *work, size_t length, void *a, void *b) {
  const od_cached *cached = od_cache_find(work, destroy_plan, length);
  if (cached) return ((const kept_plan *)cached)->fft;
  kept_plan *plan = od_allocate(work, sizeof *plan);
  if (!plan) return NULL;
  const size_t twiddle_bytes = 2 * length * sizeof(double);
  plan->cached = (od_cached){.key = length, .bytes = twiddle_bytes, .destroy = destroy_plan};
  plan->fft = od_fft_new(work, length, a, b);
  if (!plan->fft) {
    od_deallocate(work, plan);
    return NULL;
  }
  od_cache_add(work, &plan->cached);
  return plan->fft;
}
