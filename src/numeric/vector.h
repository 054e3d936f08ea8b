/* Short names for the commonest operations on arrays of doubles. */
#ifndef OD_NUMERIC_VECTOR_H
#define OD_NUMERIC_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "numeric/kernels.h"

/* The arrays may overlap, and may be NULL when n is 0. */
static inline void od_copy(size_t n, const double *from, double *to) {
  if (n > 0 && from != to) memmove(to, from, n * sizeof *to);
}

/* The same, with each value times its factor unless those are NULL. */
static inline void od_copy_times(size_t n, const double *from, const double *factors, double *to) {
  if (factors) {
    od_kernels()->multiply(n, from, factors, to);
  } else {
    od_copy(n, from, to);
  }
}

static inline void od_fill(size_t n, double value, double *x) {
  for (size_t t = 0; t < n; t++) x[t] = value;
}

static inline double od_dot(size_t n, const double *x, const double *y) {
  return od_kernels()->dot(n, x, y);
}

/* The same for a few values, where the call would cost more than the arithmetic. */
static inline double od_short_dot(size_t n, const double *x, const double *y) {
  double sum = 0;
  for (size_t i = 0; i < n; i++) sum += x[i] * y[i];
  return sum;
}

/* The dot products of x with each of `count` rows. */
static inline void od_dots(size_t n, const double *x, od_rows rows, size_t count, double *out) {
  for (; count >= OD_DOTS; count -= OD_DOTS, out += OD_DOTS) {
    const double *batch[OD_DOTS];
    for (size_t i = 0; i < OD_DOTS; i++, rows.first += rows.stride) batch[i] = rows.first;
    od_kernels()->dots(n, x, batch, out);
  }
  for (size_t i = 0; i < count; i++, rows.first += rows.stride) out[i] = od_dot(n, rows.first, x);
}

/* The same for any rows. A batch that is half full still pays. */
static inline void od_dots_with(size_t n, const double *x, size_t count, const double *const *y,
                                double *out) {
  size_t done = 0;
  for (; done + OD_DOTS / 2 < count; done += OD_DOTS) {
    const double *batch[OD_DOTS];
    double sums[OD_DOTS];
    for (size_t i = 0; i < OD_DOTS; i++) batch[i] = y[done + i < count ? done + i : done];
    od_kernels()->dots(n, x, batch, sums);
    for (size_t i = 0; i < OD_DOTS && done + i < count; i++) out[done + i] = sums[i];
  }
  for (; done < count; done++) out[done] = od_dot(n, y[done], x);
}

/* y += a x */
static inline void od_add_scaled(size_t n, double a, const double *x, double *y) {
  od_kernels()->axpy(n, a, x, y, y);
}

static inline void od_scale(size_t n, double a, double *x) {
  od_kernels()->affine(n, a, 0, x, x);
}

static inline void od_reverse(size_t n, double *x) {
  od_kernels()->reverse(n, x);
}

/* The largest |x_t - y_t|. */
static inline double od_distance(size_t n, const double *x, const double *y) {
  double most = 0;
  for (size_t t = 0; t < n; t++) most = fmax(most, fabs(x[t] - y[t]));
  return most;
}

/* Orders any items that begin with a double. */
static inline int od_ascending(const void *a, const void *b) {
  const double first = *(const double *)a;
  const double second = *(const double *)b;
  return (first > second) - (first < second);
}

static inline void od_sort(size_t n, double *x) {
  qsort(x, n, sizeof *x, od_ascending);
}

static inline bool od_all_finite(size_t n, const double *x) {
  for (size_t t = 0; t < n; t++) {
    if (!isfinite(x[t])) return false;
  }
  return true;
}

/* A decaying recursion does this every so many steps, to stay clear of the slow subnormal numbers.
 */
enum { OD_FLUSH_PERIOD = 128 };

static inline void od_flush(size_t n, double *x) {
  for (size_t t = 0; t < n; t++) x[t] = fabs(x[t]) < 1e-140 ? 0 : x[t];
}

/* A power of two near the largest |x_t|, by which x can be divided without rounding. */
static inline double od_magnitude(size_t n, const double *x) {
  const double largest = od_kernels()->largest(n, x);
  return largest > 0 ? ldexp(1, ilogb(fmax(largest, 1e-300))) : 1;
}

/* A sum of the logarithms of many positive numbers, which takes few logarithms. */
typedef struct {
  double sum, product;
} od_log_sum;

static inline od_log_sum od_no_logs(void) {
  return (od_log_sum){0, 1};
}

static inline double od_total_log(od_log_sum logs) {
  return logs.sum + log(logs.product);
}

static inline void od_add_log(od_log_sum *logs, double x) {
  logs->product *= x;
  if (logs->product > 1e100 || logs->product < 1e-100) *logs = (od_log_sum){od_total_log(*logs), 1};
}

#endif
