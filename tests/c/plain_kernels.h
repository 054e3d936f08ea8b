/* The kernels as kernels.h states them, one value at a time. They share no code with the library.
 */
#ifndef OD_TESTS_PLAIN_KERNELS_H
#define OD_TESTS_PLAIN_KERNELS_H

#include <complex.h>
#include <math.h>

#include "numeric/kernels.h"

static double dot(size_t n, const double *x, const double *y) {
  double sum = 0;
  for (size_t t = 0; t < n; t++) sum += x[t] * y[t];
  return sum;
}

static void dots(size_t n, const double *x, const double *const *y, double *out) {
  for (size_t i = 0; i < OD_DOTS; i++) out[i] = dot(n, x, y[i]);
}

static double largest(size_t n, const double *x) {
  double most = 0;
  for (size_t t = 0; t < n; t++) {
    if (!isnan(x[t])) most = fmax(most, fabs(x[t]));
  }
  return most;
}

static void axpy(size_t n, double a, const double *x, const double *y, double *out) {
  for (size_t t = 0; t < n; t++) out[t] = a * x[t] + y[t];
}

static void affine(size_t n, double a, double b, const double *x, double *out) {
  for (size_t t = 0; t < n; t++) out[t] = a * x[t] + b;
}

static void multiply(size_t n, const double *x, const double *y, double *out) {
  for (size_t t = 0; t < n; t++) out[t] = x[t] * y[t];
}

static void divide(size_t n, const double *x, const double *y, double *out) {
  for (size_t t = 0; t < n; t++) out[t] = x[t] / y[t];
}

static void exponential(size_t n, double a, const double *x, double *out) {
  for (size_t t = 0; t < n; t++) out[t] = exp(a * x[t]);
}

static void squared_modulus(size_t n, const double *x, const double *y, double a, double *out) {
  for (size_t t = 0; t < n; t++) out[t] = x[t] * x[t] + y[t] * y[t] + a;
}

static void ramp(size_t n, double origin, double slope, const double *x, double *out) {
  for (size_t t = 0; t < n; t++) out[t] = x[t] * ((double)t - origin) * slope;
}

static void continue_ratios(size_t n, double a, double origin, double *x) {
  for (size_t t = 1; t < n; t++) x[t] = x[t - 1] * (1 - a / (origin + (double)t));
}

static void recur(size_t n, double a, double before, double *x) {
  for (size_t t = 0; t < n; t++) x[t] += a * (t > 0 ? x[t - 1] : before);
}

static void reverse(size_t n, double *x) {
  for (size_t t = 0; t < n / 2; t++) {
    const double first = x[t];
    x[t] = x[n - 1 - t];
    x[n - 1 - t] = first;
  }
}

static void fold(size_t n, double r, double scale, double *x) {
  for (size_t t = 0; 2 * t < n; t++) {
    const double before[2] = {x[t], x[n - 1 - t]};
    x[t] = (before[0] + r * before[1]) * scale;
    x[n - 1 - t] = (before[1] + r * before[0]) * scale;
  }
}

static void mix(size_t n, double c, double s, double t, double *x, double *y) {
  for (size_t i = 0; i < n; i++) {
    const double before[2] = {x[i], y[i]};
    x[i] = c * before[0] + s * before[1];
    y[i] = c * before[1] + t * before[0];
  }
}

static void reflect(size_t n, double k, double *x, double *y, const double *u, const double *v,
                    double *out) {
  for (size_t t = n; t-- > 0;) y[t] = t > 0 ? y[t - 1] : 0;
  mix(n, 1, -k, -k, x, y);
  out[0] = dot(n, y, u);
  out[1] = dot(n, y, v);
}

static double inverse_root(size_t n, double a, const double *x, const double *y, double *out) {
  double all = 1;
  for (size_t t = 0; t < n; t++) {
    out[t] = pow(a * x[t], -0.5);
    all *= out[t] * y[t];
  }
  return all;
}

static void product(size_t rows, size_t columns, size_t depth, od_rows a, od_rows b, bool add,
                    double *out, size_t stride) {
  for (ptrdiff_t i = 0; i < (ptrdiff_t)rows; i++, out += stride) {
    for (ptrdiff_t j = 0; j < (ptrdiff_t)columns; j++) {
      if (!add) out[j] = 0;
      for (ptrdiff_t k = 0; k < (ptrdiff_t)depth; k++) {
        out[j] += a.first[i * a.stride + k] * b.first[k * b.stride + j];
      }
    }
  }
}

static void accumulate(size_t rows, size_t columns, const double *loss, double *x) {
  for (size_t i = 0; i < rows * columns; i++) x[i + columns] += (1 - loss[i % columns]) * x[i];
}

static double fade(size_t n, double a, const double *y, const double *decay, double *x) {
  double sum = 0;
  axpy(n, a, y, x, x);
  for (size_t t = 0; t < n; t++) sum += x[t];
  multiply(n, x, decay, x);
  return sum;
}

/* The diagonal blocks must be symmetric. */
static void fade_symmetric(size_t n, const double *y, const double *decay, double *p,
                           double *sums) {
  for (size_t i = 0; i < n; i++) sums[i] = 0;
  for (size_t i = 0; i < n; i++) {
    for (size_t k = 0; k / OD_PANEL <= i / OD_PANEL; k++, p++) {
      *p -= y[i] * y[k];
      if (k <= i) sums[i] += *p;
      if (k < i) sums[k] += *p;
      *p *= decay[i] * decay[k];
    }
  }
}

static void combine(size_t n, size_t count, const double *x, const double *a, double *out) {
  for (size_t t = 0; t < n; t++) out[t] = 0;
  for (size_t i = 0; i < n * count; i++) out[i % n] += x[i] * a[i / n];
}

static void subtract(size_t n, size_t count, const double *a, const double *const *y, double *x) {
  for (size_t i = 0; i < n * count; i++) x[i % n] -= a[i / n] * y[i / n][i % n];
}

static void fade_weighted(size_t n, const double *y, const double *decay, size_t count,
                          const double *weights, double *p, double *sums) {
  for (size_t i = 0; i < n * count; i++) sums[i] = 0;
  for (size_t i = 0; i < n * n; i++) {
    p[i] -= y[i / n] * y[i % n];
    for (size_t j = 0; j < count; j++) sums[i % n + j * n] += p[i] * weights[i / n + j * n];
    p[i] *= decay[i / n] * decay[i % n];
  }
}

static double complex get(const double *z, size_t t) {
  return z[2 * t] + I * z[2 * t + 1];
}

static void put(double *z, size_t t, double complex value) {
  z[2 * t] = creal(value);
  z[2 * t + 1] = cimag(value);
}

static void twist(size_t n, const double *x, const double *w, double *out) {
  for (size_t t = 0; t < n; t++) put(out, t, x[t] * get(w, t));
}

static void untwist(size_t n, const double *z, const double *w, double *out) {
  for (size_t t = 0; t < n; t++) out[t] = creal(get(z, t) * conj(get(w, t)));
}

static void complex_multiply(size_t n, const double *x, const double *y, double *out) {
  for (size_t t = 0; t < n; t++) put(out, t, get(x, t) * get(y, t));
}

/* The transform of `radix` values m apart, with the twiddles after it going forward, and before it
 * going back. */
static void butterfly(size_t radix, size_t m, int sign, const double *twiddles, double *z) {
  double complex twiddle[5] = {1};
  double complex v[5];
  for (size_t k = 0; k < radix; k++) {
    if (k > 0) twiddle[k] = get(twiddles, (k - 1) * m);
    v[k] = get(z, k * m) * (sign > 0 ? twiddle[k] : 1);
  }
  for (size_t k = 0; k < radix; k++) {
    double complex sum = 0;
    for (size_t j = 0; j < radix; j++) {
      sum += v[j] * cexp(I * (sign * 2 * acos(-1) * (double)(j * k % radix) / (double)radix));
    }
    put(z, k * m, sum * (sign < 0 ? conj(twiddle[k]) : 1));
  }
}

static void butterflies(size_t n, size_t radix, size_t m, int sign, const double *twiddles,
                        double *z) {
  for (size_t run = 0; run < n; run += radix * m) {
    for (size_t t = 0; t < m; t++) butterfly(radix, m, sign, twiddles + 2 * t, z + 2 * (run + t));
  }
}

static void leaves(size_t n, int sign, double *z) {
  butterflies(n, 4, 1, sign, (const double[]){1, 0, 1, 0, 1, 0}, z);
}

static const od_kernel_set plain_kernels = {.name = "plain",
                                            .lanes = 1,
                                            .dot = dot,
                                            .dots = dots,
                                            .largest = largest,
                                            .axpy = axpy,
                                            .affine = affine,
                                            .multiply = multiply,
                                            .divide = divide,
                                            .exponential = exponential,
                                            .squared_modulus = squared_modulus,
                                            .ramp = ramp,
                                            .continue_ratios = continue_ratios,
                                            .recur = recur,
                                            .reverse = reverse,
                                            .fold = fold,
                                            .mix = mix,
                                            .reflect = reflect,
                                            .subtract = subtract,
                                            .inverse_root = inverse_root,
                                            .product = product,
                                            .accumulate = accumulate,
                                            .fade = fade,
                                            .fade_symmetric = fade_symmetric,
                                            .combine = combine,
                                            .fade_weighted = fade_weighted,
                                            .twist = twist,
                                            .untwist = untwist,
                                            .complex_multiply = complex_multiply,
                                            .butterflies = butterflies,
                                            .leaves = leaves};

#endif
