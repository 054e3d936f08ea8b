#include "numeric/sample.h"

#include <math.h>

#include "numeric/workspace.h"

size_t od_affordable_paths(size_t steps) {
  enum { MOST_PATHS = 20000, FEWEST_PATHS = 1000, MOST_CELLS = 20000000 };
  return od_max_size(FEWEST_PATHS, od_min_size(MOST_PATHS, MOST_CELLS / od_max_size(steps, 1)));
}

/* Hoare's (1961) selection: x[k] takes its place in order, with none larger before it and none
 * smaller after it. */
static void place(ptrdiff_t n, double *x, ptrdiff_t k) {
  for (ptrdiff_t low = 0, high = n - 1; low < high;) {
    const double pivot = x[k];
    ptrdiff_t left = low;
    ptrdiff_t right = high;
    while (left <= right) {
      while (x[left] < pivot) left++;
      while (x[right] > pivot) right--;
      if (left > right) break;
      const double kept = x[left];
      x[left++] = x[right];
      x[right--] = kept;
    }
    if (right < k) low = left;
    if (k < left) high = right;
  }
}

double od_sample_quantile(size_t n, double *x, double probability) {
  const double at = fmin(fmax(probability * (double)n - 0.5, 0), (double)n - 1);
  const size_t below = od_min_size((size_t)at, n - 2);
  place((ptrdiff_t)n, x, (ptrdiff_t)below);
  double next = x[below + 1];
  for (size_t i = below + 2; i < n; i++) next = x[i] < next ? x[i] : next;
  return isinf(next) ? next : x[below] + (at - (double)below) * (next - x[below]);
}

double od_share_below(size_t n, const double *x, double value) {
  size_t count = 0;
  for (size_t i = 0; i < n; i++) count += x[i] <= value;
  return isnan(value) ? NAN : ((double)count + 0.5) / ((double)n + 1);
}
