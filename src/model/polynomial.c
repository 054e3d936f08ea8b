#include "model/polynomial.h"

#include "numeric/linalg.h"
#include "numeric/vector.h"

/* A decaying recursion is cut off here, well before it reaches the slow subnormal numbers. */
static const double negligible = 1e-140;

/* A dot product costs about as much as 32 scalar terms, and one more for each 8 of its own. */
enum { DOT_OVERHEAD = 32, DOT_SPEEDUP = 8 };

void od_filter(od_polynomial polynomial, size_t from, size_t n, double *x) {
  enum { RUN = 256 };
  double sums[RUN];
  if (polynomial.order == 0) return;
  for (size_t end = n; end > from;) { /* backwards, so that each run reads unfiltered values */
    const size_t start = end - od_min_size(RUN, end - from);
    const double *so_far = x + start;
    for (size_t lag = 1; lag <= polynomial.order && lag < end; lag++) {
      const double c = polynomial.sign * polynomial.c[lag - 1];
      if (c == 0) continue;
      const size_t skipped = lag > start ? lag - start : 0;
      od_copy(skipped, so_far, sums);
      od_kernels()->axpy(end - start - skipped, c, x + start + skipped - lag, so_far + skipped,
                         sums + skipped);
      so_far = sums;
    }
    od_copy(end - start, so_far, x + start);
    end = start;
  }
}

/* For a long polynomial with few zeros, by vector instructions. */
static void dense_inverse_filter(od_polynomial polynomial, size_t from, size_t n, double *x) {
  double reversed[OD_MAX_LAG];
  od_kernels()->affine(polynomial.order, polynomial.sign, 0, polynomial.c, reversed);
  od_reverse(polynomial.order, reversed);
  for (size_t t = from; t < n; t++) {
    const size_t reach = od_min_size(t, polynomial.order);
    const double value = x[t] - od_dot(reach, reversed + polynomial.order - reach, x + t - reach);
    x[t] = fabs(value) < negligible ? 0 : value;
  }
}

/* Up to three lags, which stay in registers. */
static void recur_shortly(od_polynomial polynomial, size_t from, size_t n, double *x) {
  double a[3] = {0};
  double past[3] = {0};
  for (size_t i = 0; i < polynomial.order; i++) {
    a[i] = -polynomial.sign * polynomial.c[i];
    past[i] = from > i ? x[from - 1 - i] : 0;
  }
  double first = past[0];
  double second = past[1];
  double third = past[2];
  for (size_t t = from; t < n; t++) {
    x[t] = (x[t] + a[2] * third + a[1] * second) + a[0] * first;
    third = second;
    second = first;
    first = x[t];
    if (t % 16 == 0 && fabs(first) + fabs(second) + fabs(third) < negligible) {
      first = second = third = 0;
    }
  }
}

void od_inverse_filter(od_polynomial polynomial, size_t from, size_t n, double *x) {
  const double least_by_kernel = 1e-4;
  if (polynomial.order == 0) return;
  if (polynomial.order == 1 && fabs(polynomial.c[0]) > least_by_kernel && from < n) {
    od_kernels()->recur(n - from, -polynomial.sign * polynomial.c[0], from > 0 ? x[from - 1] : 0,
                        x + from);
    return;
  }
  if (polynomial.order <= 3) {
    recur_shortly(polynomial, from, n, x);
    return;
  }
  size_t lags[OD_MAX_LAG]; /* those beyond the first; a seasonal polynomial has few */
  size_t count = 0;
  for (size_t lag = 2; lag <= polynomial.order; lag++) {
    if (polynomial.c[lag - 1] != 0) lags[count++] = lag;
  }
  if (count > DOT_OVERHEAD + polynomial.order / DOT_SPEEDUP) {
    dense_inverse_filter(polynomial, from, n, x);
    return;
  }
  const double first = polynomial.sign * polynomial.c[0];
  double previous = from > 0 ? x[from - 1] : 0;
  for (size_t t = from; t < n; t++) {
    double value = x[t];
    for (size_t i = 0; i < count && lags[i] <= t; i++) {
      value -= polynomial.sign * polynomial.c[lags[i] - 1] * x[t - lags[i]];
    }
    previous = value - first * previous;
    if (t % 32 == 0 && fabs(previous) < negligible) previous = 0;
    x[t] = fabs(previous) < negligible ? 0 : previous;
  }
}

void od_difference_from_zero(size_t lag, int times, size_t n, double *x) {
  for (; times > 0; times--) {
    for (size_t t = n; t-- > lag;) x[t] -= x[t - lag];
  }
  for (; times < 0; times++) {
    for (size_t t = lag; t < n; t++) x[t] += x[t - lag];
  }
}

size_t od_difference(size_t lag, int times, size_t n, double *x) {
  for (; times > 0; times--) {
    n -= lag;
    od_kernels()->axpy(n, -1, x, x + lag, x);
  }
  if (times == 0) return n;
  const size_t added = lag * (size_t)-times;
  od_copy(n, x, x + added);
  od_fill(added, 0, x);
  od_difference_from_zero(lag, times, n + added, x);
  return n + added;
}

void od_polynomial_product(od_polynomial a, od_polynomial b, size_t period, double *out) {
  od_copy(a.order, a.c, out);
  od_fill(b.order * period, 0, out + a.order);
  for (size_t k = 1; k <= b.order; k++) {
    out[k * period - 1] += b.c[k - 1];
    for (size_t i = 0; i < a.order; i++) out[k * period + i] += a.sign * a.c[i] * b.c[k - 1];
  }
}

void od_reflect(size_t k, double r, double scale, double *c) {
  od_kernels()->fold(k, r, scale, c);
}

void od_from_partial(size_t order, double sign, double *c) {
  for (size_t k = 1; k < order; k++) od_reflect(k, sign * c[k], 1, c);
}

bool od_to_partial(size_t order, double sign, double *c) {
  for (size_t k = order; k-- > 0;) {
    if (!(fabs(c[k]) < 1)) return false;
    if (c[k] != 0) od_reflect(k, -sign * c[k], 1 / ((1 - c[k]) * (1 + c[k])), c);
  }
  return true;
}

bool od_is_stable(od_polynomial polynomial) {
  double partial[OD_MAX_LAG];
  od_copy(polynomial.order, polynomial.c, partial);
  return od_to_partial(polynomial.order, polynomial.sign, partial);
}

/* Replaces the factor f(B) of theta, whose roots are inside the circle, by its mirror image. The
 * division runs from the highest power down, which is the stable direction for such roots. */
static void mirror_factor(size_t degree, const double *factor, size_t order, double *theta) {
  const double last = factor[degree - 1];
  const double mirrored[2] = {degree == 2 ? factor[0] / last : 1 / last, 1 / last};
  const od_polynomial reversed = {mirrored, degree, OD_MA};
  od_reverse(order + 1, theta);
  od_scale(order + 1, 1 / theta[0], theta);
  od_inverse_filter(reversed, 0, order + 1 - degree, theta);
  od_reverse(order + 1 - degree, theta);
  od_fill(degree, 0, theta + order + 1 - degree);
  od_scale(order + 1, 1 / theta[0], theta);
  od_filter(reversed, 0, order + 1, theta);
}

od_status od_make_invertible(od_workspace *work, size_t order, double *ma, double *variance) {
  while (order > 0 && ma[order - 1] == 0) order--;
  if (od_is_stable((od_polynomial){ma, order, OD_MA})) return OD_OK;
  const od_mark mark = od_top(work);
  double *real = od_doubles(work, order);
  double *imaginary = od_doubles(work, order);
  double *theta = od_doubles(work, order + 1);
  OD_TRY(od_allocated(work));
  OD_TRY(od_roots(work, order, ma, real, imaginary)); /* the inverse roots */
  theta[0] = 1;
  od_copy(order, ma, theta + 1);
  for (size_t i = 0; i < order; i++) {
    const double square = real[i] * real[i] + imaginary[i] * imaginary[i];
    if (square <= 1 + 1e-9 || imaginary[i] < 0) continue;
    const bool pair = imaginary[i] > 0;
    const double factor[2] = {pair ? -2 * real[i] : -real[i], square};
    mirror_factor(pair ? 2 : 1, factor, order, theta);
    *variance *= pair ? square * square : square;
  }
  od_copy(order, theta + 1, ma);
  od_release(work, mark);
  return OD_OK;
}

double od_noise_gain(od_polynomial polynomial) {
  return 1 + od_dot(polynomial.order, polynomial.c, polynomial.c);
}

double od_squared_gain(od_polynomial polynomial, double cosine, double sine) {
  double real = 0;
  double imaginary = 0;
  for (size_t i = polynomial.order; i-- > 0;) {
    const double sum = real + polynomial.sign * polynomial.c[i];
    real = sum * cosine - imaginary * sine;
    imaginary = sum * sine + imaginary * cosine;
  }
  return (1 + real) * (1 + real) + imaginary * imaginary;
}
