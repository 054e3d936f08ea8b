/* The kernels of kernels.h, written once on GCC's and Clang's vector types. The including file
 * defines the width (LANES, EACH_LANE), the target (KERNEL) and three operations. */
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "numeric/kernels.h"

typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));
typedef uint64_t bits __attribute__((vector_size(LANES * sizeof(double))));

#define UNROLLED _Pragma("GCC unroll 16")

/* Lane i of a new vector, in terms of the local variables a and b. */
#define SAME(i) a
#define INDEX(i) (i)
#define DOUBLED(i) a[(i) / 2]
#define SWAPPED(i) a[(i) ^ 1]
#define PARTNER(i) a[(i) ^ lag]
#define REAL_PART(i) a[(i) & ~1]
#define IMAGINARY_PART(i) a[(i) | 1]
#define REVERSED(i) a[LANES - 1 - (i)]
#define LAST(i) a[LANES - 1]
#define LAGGED(i) ((i) < lag ? b : a)[((i)-lag) % LANES]
#define ALTERNATING(i) ((i) % 2 ? 1.0 : -1.0)
#define EVEN(i) ((i) < LANES / 2 ? a : b)[(2 * (size_t)(i)) % LANES]
#define ODD(i) ((i) < LANES / 2 ? a : b)[(2 * (size_t)(i) + 1) % LANES]

KERNEL lanes load(const double *x) {
  lanes a;
  memcpy(&a, x, sizeof a);
  return a;
}

KERNEL void store(double *x, lanes a) {
  memcpy(x, &a, sizeof a);
}

KERNEL lanes splat(double a) {
  return (lanes){EACH_LANE(SAME)};
}

KERNEL lanes times_i(lanes a) {
  return (lanes){EACH_LANE(SWAPPED)} * (lanes){EACH_LANE(ALTERNATING)};
}

KERNEL lanes reversed(lanes a) {
  return (lanes){EACH_LANE(REVERSED)};
}

KERNEL lanes last_lane(lanes a) {
  return (lanes){EACH_LANE(LAST)};
}

/* Moves a up by `lag` lanes, which must be a constant, and fills in with the last of b. */
KERNEL __attribute__((always_inline)) lanes lagged(lanes a, size_t lag, lanes b) {
  return (lanes){EACH_LANE(LAGGED)};
}

/* z a for sign 1, z conj(a) for sign -1. */
KERNEL lanes complex_product(lanes z, lanes a, double sign) {
  const lanes imaginary = (lanes){EACH_LANE(IMAGINARY_PART)} * sign;
  return LANES_FMA(z, ((lanes){EACH_LANE(REAL_PART)}), times_i(z) * imaginary);
}

/* By pairs, so that it waits on few additions. */
KERNEL double sum_of_lanes(lanes a) {
  UNROLLED for (size_t lag = LANES / 2; lag > 0; lag /= 2) a += (lanes){EACH_LANE(PARTNER)};
  return a[0];
}

KERNEL double dot(size_t n, const double *x, const double *y) {
  lanes a = splat(0);
  lanes b = a;
  lanes c = a;
  lanes d = a;
  size_t t = 0;
  for (; t + 4 * LANES <= n; t += 4 * LANES) {
    a = LANES_FMA(load(x + t), load(y + t), a);
    b = LANES_FMA(load(x + t + LANES), load(y + t + LANES), b);
    c = LANES_FMA(load(x + t + 2 * LANES), load(y + t + 2 * LANES), c);
    d = LANES_FMA(load(x + t + 3 * LANES), load(y + t + 3 * LANES), d);
  }
  for (; t + LANES <= n; t += LANES) a = LANES_FMA(load(x + t), load(y + t), a);
  double sum = 0;
  for (; t < n; t++) sum += x[t] * y[t];
  return sum + sum_of_lanes((a + b) + (c + d));
}

KERNEL double largest(size_t n, const double *x) {
  lanes high = splat(0);
  lanes low = high;
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) {
    const lanes a = load(x + t);
    const lanes b = -a;
    high = LANES_MAX(a, high); /* the second operand wins when the first is NaN */
    low = LANES_MAX(b, low);
  }
  high = LANES_MAX(high, low);
  double most = 0;
  for (; t < n; t++) most = fabs(x[t]) > most ? fabs(x[t]) : most;
  for (size_t i = 0; i < LANES; i++) most = high[i] > most ? high[i] : most;
  return most;
}

KERNEL void axpy(size_t n, double a, const double *x, const double *y, double *out) {
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) store(out + t, LANES_FMA(splat(a), load(x + t), load(y + t)));
  for (; t < n; t++) out[t] = a * x[t] + y[t];
}

KERNEL void combine(size_t n, size_t count, const double *x, const double *a, double *out) {
  enum { WIDE = 4 };
  size_t t = 0;
  for (; t + WIDE * LANES <= n; t += WIDE * LANES) {
    lanes sum[WIDE] = {{0}};
    for (size_t i = 0; i < count; i++) {
      UNROLLED for (size_t j = 0; j < WIDE; j++) {
        sum[j] = LANES_FMA(splat(a[i]), load(x + t + j * LANES + i * n), sum[j]);
      }
    }
    UNROLLED for (size_t j = 0; j < WIDE; j++) store(out + t + j * LANES, sum[j]);
  }
  for (size_t rest = t; rest < n; rest++) out[rest] = 0;
  for (size_t i = 0; i < count; i++) axpy(n - t, a[i], x + t + i * n, out + t, out + t);
}

KERNEL __attribute__((always_inline)) void subtract_at(size_t t, size_t vectors, size_t count,
                                                       const double *a, const double *const *y,
                                                       double *x) {
  lanes rest[OD_PANEL];
  UNROLLED for (size_t j = 0; j < vectors; j++) rest[j] = load(x + t + j * LANES);
  for (size_t i = 0; i < count; i++) {
    UNROLLED for (size_t j = 0; j < vectors; j++) {
      rest[j] = LANES_FMA(splat(-a[i]), load(y[i] + t + j * LANES), rest[j]);
    }
  }
  UNROLLED for (size_t j = 0; j < vectors; j++) store(x + t + j * LANES, rest[j]);
}

KERNEL void subtract(size_t n, size_t count, const double *a, const double *const *y, double *x) {
  size_t t = 0;
  for (; t + OD_PANEL * LANES <= n; t += OD_PANEL * LANES) subtract_at(t, OD_PANEL, count, a, y, x);
  for (; t + LANES <= n; t += LANES) subtract_at(t, 1, count, a, y, x);
  for (; t < n; t++) {
    for (size_t i = 0; i < count; i++) x[t] -= a[i] * y[i][t];
  }
}

KERNEL void affine(size_t n, double a, double b, const double *x, double *out) {
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) store(out + t, LANES_FMA(splat(a), load(x + t), splat(b)));
  for (; t < n; t++) out[t] = a * x[t] + b;
}

KERNEL void multiply(size_t n, const double *x, const double *y, double *out) {
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) store(out + t, load(x + t) * load(y + t));
  for (; t < n; t++) out[t] = x[t] * y[t];
}

KERNEL void divide(size_t n, const double *x, const double *y, double *out) {
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) store(out + t, load(x + t) / load(y + t));
  for (; t < n; t++) out[t] = x[t] / y[t];
}

/* exp(x) = 2^k exp(r) with |r| <= log(2) / 2, where Taylor's series to degree 13 is exact. Adding
 * 2^52 rounds k to a whole number in the last bits. */
KERNEL lanes exp_of(lanes x) {
  static const double taylor[] = {1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880,
                                  1. / 40320,     1. / 5040,     1. / 720,     1. / 120,
                                  1. / 24,        1. / 6,        1. / 2,       1};
  const double log_two[2] = {0x1.62e42feep-1,
                             0x1.a39ef35793c76p-33}; /* k times the first is exact */
  const double biased = 0x1p52 + 1023;
  const lanes least = splat(-700);
  x = -LANES_MAX(least, x);
  x = -LANES_MAX(least, x);
  const bits power = (bits)(x * 1.4426950408889634 + biased) << 52;
  const lanes k = (lanes)(power >> 52 | (bits)splat(0x1p52)) - biased;
  const lanes r = x - k * log_two[0] - k * log_two[1];
  lanes sum = splat(1. / 6227020800);
#pragma GCC unroll 12
  for (size_t i = 0; i < sizeof taylor / sizeof *taylor; i++) {
    sum = LANES_FMA(sum, r, splat(taylor[i]));
  }
  return LANES_FMA(sum, r, splat(1)) * (lanes)power;
}

KERNEL void exponential(size_t n, double a, const double *x, double *out) {
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) store(out + t, exp_of(load(x + t) * a));
  if (t == n) return;
  lanes rest = splat(0);
  for (size_t i = 0; t + i < n; i++) rest[i] = x[t + i];
  rest = exp_of(rest * a);
  for (size_t i = 0; t + i < n; i++) out[t + i] = rest[i];
}

KERNEL void squared_modulus(size_t n, const double *x, const double *y, double a, double *out) {
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) {
    const lanes first = LANES_FMA(load(x + t), load(x + t), splat(a));
    store(out + t, LANES_FMA(load(y + t), load(y + t), first));
  }
  for (; t < n; t++) out[t] = x[t] * x[t] + a + y[t] * y[t];
}

KERNEL void ramp(size_t n, double origin, double slope, const double *x, double *out) {
  lanes time = (lanes){EACH_LANE(INDEX)} - origin;
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) {
    store(out + t, load(x + t) * time * slope);
    time += (double)LANES;
  }
  for (; t < n; t++) out[t] = x[t] * ((double)t - origin) * slope;
}

/* This and the next are scans: a vector does its own lanes by doubling, and then takes in the last
 * vector, so only that one step waits. */
KERNEL void continue_ratios(size_t n, double a, double origin, double *x) {
  if (n == 0) return;
  lanes time = (lanes){EACH_LANE(INDEX)} + 1;
  lanes before = splat(x[0]);
  size_t t = 1;
  for (; t + LANES <= n; t += LANES) {
    lanes ratio = 1 - a / (time + origin);
    UNROLLED for (size_t lag = 1; lag < LANES; lag *= 2) ratio *= lagged(ratio, lag, splat(1));
    store(x + t, before * ratio);
    before *= last_lane(ratio);
    time += (double)LANES;
  }
  for (; t < n; t++) x[t] = x[t - 1] * (1 - a / (origin + (double)t));
}

KERNEL void recur(size_t n, double a, double before, double *x) {
  double powers[LANES] = {a};
  for (size_t i = 1; i < LANES; i++) powers[i] = a * powers[i - 1];
  lanes last = splat(before);
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) {
    lanes own = load(x + t);
    UNROLLED for (size_t lag = 1; lag < LANES; lag *= 2) {
      own = LANES_FMA(splat(powers[lag - 1]), lagged(own, lag, splat(0)), own);
    }
    store(x + t, LANES_FMA(load(powers), last, own));
    last = LANES_FMA(splat(powers[LANES - 1]), last, last_lane(own));
    if (t % 32 == 0 && fabs(last[0]) < 1e-140) last = splat(0);
  }
  for (before = last[0]; t < n; t++) before = x[t] += a * before;
}

KERNEL void reverse(size_t n, double *x) {
  for (; n >= 2 * LANES; n -= 2 * LANES, x += LANES) {
    const lanes low = reversed(load(x));
    store(x, reversed(load(x + n - LANES)));
    store(x + n - LANES, low);
  }
  for (; n >= 2; n -= 2, x++) {
    const double low = x[0];
    x[0] = x[n - 1];
    x[n - 1] = low;
  }
}

KERNEL void fold(size_t n, double r, double scale, double *x) {
  for (; n >= 2 * LANES; n -= 2 * LANES, x += LANES) {
    const lanes low = load(x);
    const lanes high = load(x + n - LANES);
    store(x, (low + r * reversed(high)) * scale);
    store(x + n - LANES, (high + r * reversed(low)) * scale);
  }
  for (size_t i = 0; 2 * i < n; i++) {
    const double low = x[i];
    const double high = x[n - 1 - i];
    x[i] = (low + r * high) * scale;
    x[n - 1 - i] = (high + r * low) * scale;
  }
}

KERNEL void mix(size_t n, double c, double s, double t, double *x, double *y) {
  size_t i = 0;
  for (; i + LANES <= n; i += LANES) {
    const lanes a = load(x + i);
    const lanes b = load(y + i);
    store(x + i, LANES_FMA(splat(s), b, a * c));
    store(y + i, LANES_FMA(splat(t), a, b * c));
  }
  for (; i < n; i++) {
    const double a = x[i];
    x[i] = s * y[i] + a * c;
    y[i] = t * a + y[i] * c;
  }
}

KERNEL __attribute__((always_inline)) void reflect_at(size_t t, double k, lanes delayed, double *x,
                                                      double *y, const double *const with[2],
                                                      lanes sums[2]) {
  const lanes a = load(x + t);
  const lanes reflected = LANES_FMA(splat(-k), a, delayed);
  store(x + t, LANES_FMA(splat(-k), delayed, a));
  store(y + t, reflected);
  UNROLLED for (size_t j = 0; j < 2; j++) sums[j] =
      LANES_FMA(reflected, load(with[j] + t), sums[j]);
}

/* From the end, so that each vector reads y before it is changed. */
KERNEL void reflect(size_t n, double k, double *x, double *y, const double *u, const double *v,
                    double *dots) {
  const double *const with[2] = {u, v};
  lanes even[2] = {{0}};
  lanes odd[2] = {{0}};
  size_t t = n - LANES;
  for (; t >= 2 * LANES; t -= 2 * LANES) {
    reflect_at(t, k, load(y + t - 1), x, y, with, odd);
    reflect_at(t - LANES, k, load(y + t - LANES - 1), x, y, with, even);
  }
  if (t > 0) reflect_at(t, k, load(y + t - 1), x, y, with, odd);
  reflect_at(0, k, lagged(load(y), 1, splat(0)), x, y, with, even);
  UNROLLED for (size_t j = 0; j < 2; j++) dots[j] = sum_of_lanes(even[j] + odd[j]);
}

KERNEL double inverse_root(size_t n, double a, const double *x, const double *y, double *out) {
  lanes products = splat(1);
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) {
    const lanes square = load(x + t) * a;
    const lanes root = 1.0 / (lanes)LANES_SQRT(square);
    products *= root * load(y + t);
    store(out + t, root);
  }
  double product = 1;
  for (; t < n; t++) {
    const double root = 1 / sqrt(x[t] * a);
    product *= root * y[t];
    out[t] = root;
  }
  for (size_t i = 0; i < LANES; i++) product *= products[i];
  return product;
}

/* The sums of LANES rows stay in registers: eight vectors for each panel of columns. Only the
 * widest vectors have the registers for two panels, which share the loads of `a`. */
#define ACROSS (OD_PANEL / LANES)
enum { MOST_PANELS = LANES == OD_PANEL ? 2 : 1 };

KERNEL __attribute__((always_inline)) void tile(size_t panels, size_t depth, od_rows a, od_rows b,
                                                bool add, double *out, size_t stride) {
  const size_t across = panels * ACROSS;
  lanes sums[MOST_PANELS * OD_PANEL];
  UNROLLED for (size_t i = 0; i < panels * OD_PANEL; i++) {
    sums[i] = add ? load(out + i / across * stride + i % across * LANES) : splat(0);
  }
  for (ptrdiff_t k = 0; k < (ptrdiff_t)depth; k++) {
    UNROLLED for (size_t i = 0; i < panels * OD_PANEL; i++) {
      const lanes left = splat(a.first[(ptrdiff_t)(i / across) * a.stride + k]);
      sums[i] = LANES_FMA(left, load(b.first + k * b.stride + i % across * LANES), sums[i]);
    }
  }
  UNROLLED for (size_t i = 0; i < panels * OD_PANEL; i++) {
    store(out + i / across * stride + i % across * LANES, sums[i]);
  }
}

KERNEL void product(size_t rows, size_t columns, size_t depth, od_rows a, od_rows b, bool add,
                    double *out, size_t stride) {
  const size_t widest = (size_t)MOST_PANELS * OD_PANEL;
  for (size_t row = 0; row < rows; row += LANES, out += LANES * stride) {
    const od_rows strip = {a.first + (ptrdiff_t)row * a.stride, a.stride};
    size_t column = 0;
    for (; column + widest <= columns; column += widest) {
      tile(MOST_PANELS, depth, strip, (od_rows){b.first + column, b.stride}, add, out + column,
           stride);
    }
    if (column < columns) {
      tile(1, depth, strip, (od_rows){b.first + column, b.stride}, add, out + column, stride);
    }
  }
}

/* A factor 1 - loss would be rounded the same way in every row. */
KERNEL void accumulate(size_t rows, size_t columns, const double *loss, double *x) {
  for (size_t row = 0; row < rows; row++, x += columns) {
    for (size_t i = 0; i < columns; i += LANES) {
      const lanes a = load(x + i);
      store(x + columns + i, a + (load(x + columns + i) - a * load(loss + i)));
    }
  }
}

KERNEL void dots(size_t n, const double *x, const double *const *y, double *out) {
  lanes sums[OD_DOTS] = {{0}};
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) {
    const lanes shared = load(x + t);
    UNROLLED for (size_t i = 0; i < OD_DOTS; i++) {
      sums[i] = LANES_FMA(shared, load(y[i] + t), sums[i]);
    }
  }
  UNROLLED for (size_t i = 0; i < OD_DOTS; i++) out[i] = sum_of_lanes(sums[i]);
  for (; t < n; t++) {
    for (size_t i = 0; i < OD_DOTS; i++) out[i] += x[t] * y[i][t];
  }
}

KERNEL double fade(size_t n, double a, const double *y, const double *decay, double *x) {
  lanes sums[ACROSS] = {{0}};
  for (size_t panel = 0; panel < n; panel += OD_PANEL) {
    UNROLLED for (size_t i = 0; i < ACROSS; i++) {
      const size_t t = panel + i * LANES;
      const lanes value = LANES_FMA(splat(a), load(y + t), load(x + t));
      sums[i] += value;
      store(x + t, value * load(decay + t));
    }
  }
  for (size_t i = 1; i < ACROSS; i++) sums[0] += sums[i];
  return sum_of_lanes(sums[0]);
}

/* Lane i gets the sum of v[i], for LANES vectors, which are overwritten. */
KERNEL __attribute__((always_inline)) lanes sums_of_each(lanes *v) {
  UNROLLED for (size_t count = LANES / 2; count > 0; count /= 2) {
    UNROLLED for (size_t i = 0; i < count; i++) {
      const lanes a = v[2 * i];
      const lanes b = v[2 * i + 1];
      v[i] = (lanes){EACH_LANE(EVEN)} + (lanes){EACH_LANE(ODD)};
    }
  }
  return v[0];
}

enum { STRIP = LANES < 4 ? 4 : LANES }; /* rows whose factors and sums fit in the registers */

/* The columns from `from` to `to` of one strip. Each entry adds to the sum of its column, and to
 * that of its row in `across`. */
KERNEL __attribute__((always_inline)) void fade_strip(size_t row, size_t from, size_t to,
                                                      const double *y, const double *decay,
                                                      double *p, double *sums, lanes *across) {
  const size_t width = (row / OD_PANEL + 1) * OD_PANEL;
  lanes factor[STRIP];
  lanes fading[STRIP];
  UNROLLED for (size_t i = 0; i < STRIP; i++) {
    factor[i] = splat(-y[row + i]);
    fading[i] = splat(decay[row + i]);
    across[i] = splat(0);
  }
  for (size_t k = from; k < to; k += LANES) {
    const lanes y_k = load(y + k);
    const lanes decay_k = load(decay + k);
    lanes down = load(sums + k);
    UNROLLED for (size_t i = 0; i < STRIP; i++) {
      const lanes value = LANES_FMA(factor[i], y_k, load(p + i * width + k));
      across[i] += value;
      down += value;
      store(p + i * width + k, value * decay_k * fading[i]);
    }
    store(sums + k, down);
  }
}

/* Only an entry left of the diagonal block stands for its mirror image too. */
KERNEL void fade_symmetric(size_t n, const double *y, const double *decay, double *p,
                           double *sums) {
  for (size_t k = 0; k < n; k += LANES) store(sums + k, splat(0));
  for (size_t row = 0; row < n; row += STRIP) {
    const size_t left = row / OD_PANEL * OD_PANEL;
    lanes across[STRIP];
    fade_strip(row, 0, left, y, decay, p, sums, across);
    UNROLLED for (size_t i = 0; i < STRIP; i += LANES) {
      store(sums + row + i, load(sums + row + i) + sums_of_each(across + i));
    }
    fade_strip(row, left, left + OD_PANEL, y, decay, p, sums, across);
    p += STRIP * (left + OD_PANEL);
  }
}

KERNEL __attribute__((always_inline)) void fade_by(size_t count, size_t n, const double *y,
                                                   const double *decay, const double *weights,
                                                   double *p, double *sums) {
  enum { WIDE = OD_PANEL / LANES > 2 ? 2 : OD_PANEL / LANES };
  for (size_t k = 0; k < n; k += (size_t)WIDE * LANES) {
    lanes sum[WIDE][OD_WEIGHTINGS] = {{{0}}};
    lanes loss[WIDE];
    lanes own[WIDE];
    UNROLLED for (size_t v = 0; v < WIDE; v++) {
      loss[v] = -load(y + k + v * LANES);
      own[v] = load(decay + k + v * LANES);
    }
    for (size_t i = 0; i < n; i++) {
      lanes value[WIDE];
      UNROLLED for (size_t v = 0; v < WIDE; v++) {
        value[v] = LANES_FMA(splat(y[i]), loss[v], load(p + k + v * LANES + i * n));
        UNROLLED for (size_t j = 0; j < count; j++) {
          sum[v][j] = LANES_FMA(splat(weights[i + j * n]), value[v], sum[v][j]);
        }
        value[v] *= own[v] * decay[i];
      }
      UNROLLED for (size_t v = 0; v < WIDE; v++) store(p + k + v * LANES + i * n, value[v]);
    }
    for (size_t j = 0; j < WIDE * count; j++)
      store(sums + k + j % WIDE * LANES + j / WIDE * n, sum[j % WIDE][j / WIDE]);
  }
}

KERNEL void fade_weighted(size_t n, const double *y, const double *decay, size_t count,
                          const double *weights, double *p, double *sums) {
  if (count == 1) fade_by(1, n, y, decay, weights, p, sums);
  if (count == 2) fade_by(2, n, y, decay, weights, p, sums);
  if (count >= OD_WEIGHTINGS) fade_by(OD_WEIGHTINGS, n, y, decay, weights, p, sums);
}

KERNEL void twist(size_t n, const double *x, const double *w, double *out) {
  size_t t = 0;
  for (; t + LANES <= n; t += LANES / 2) {
    const lanes a = load(x + t);
    store(out + 2 * t, (lanes){EACH_LANE(DOUBLED)} * load(w + 2 * t));
  }
  for (; t < n; t++) {
    out[2 * t] = x[t] * w[2 * t];
    out[2 * t + 1] = x[t] * w[2 * t + 1];
  }
}

KERNEL void untwist(size_t n, const double *z, const double *w, double *out) {
  size_t t = 0;
  for (; t + LANES <= n; t += LANES) {
    const lanes a = load(z + 2 * t) * load(w + 2 * t);
    const lanes b = load(z + 2 * t + LANES) * load(w + 2 * t + LANES);
    store(out + t, (lanes){EACH_LANE(EVEN)} + (lanes){EACH_LANE(ODD)});
  }
  for (; t < n; t++) out[t] = z[2 * t] * w[2 * t] + z[2 * t + 1] * w[2 * t + 1];
}

KERNEL void complex_multiply(size_t n, const double *x, const double *y, double *out) {
  for (size_t t = 0; t < 2 * n; t += LANES) {
    store(out + t, complex_product(load(x + t), load(y + t), 1));
  }
}

/* The discrete Fourier transform of v[0 .. radix - 1], with exponent sign * 2 pi i / radix. */
KERNEL __attribute__((always_inline)) void small_transform(size_t radix, double sign, lanes *v) {
  const lanes first = v[0];
  if (radix == 2) {
    v[0] = first + v[1];
    v[1] = first - v[1];
  } else if (radix == 3) {
    const lanes even = first - (v[1] + v[2]) * 0.5;
    const lanes odd = times_i(v[1] - v[2]) * (sign * 0.86602540378443864676);
    v[0] = first + v[1] + v[2];
    v[1] = even + odd;
    v[2] = even - odd;
  } else if (radix == 4) {
    const lanes sums[2] = {first + v[2], v[1] + v[3]};
    const lanes differences[2] = {first - v[2], times_i(v[1] - v[3]) * sign};
    v[0] = sums[0] + sums[1];
    v[1] = differences[0] + differences[1];
    v[2] = sums[0] - sums[1];
    v[3] = differences[0] - differences[1];
  } else {
    const double cosine[2] = {0.30901699437494742410, -0.80901699437494742410};
    const double sine[2] = {sign * 0.95105651629515357212, sign * 0.58778525229247312917};
    const lanes sums[2] = {v[1] + v[4], v[2] + v[3]};
    const lanes differences[2] = {times_i(v[1] - v[4]), times_i(v[2] - v[3])};
    const lanes even[2] = {first + sums[0] * cosine[0] + sums[1] * cosine[1],
                           first + sums[0] * cosine[1] + sums[1] * cosine[0]};
    const lanes odd[2] = {differences[0] * sine[0] + differences[1] * sine[1],
                          differences[0] * sine[1] - differences[1] * sine[0]};
    v[0] = first + sums[0] + sums[1];
    v[1] = even[0] + odd[0];
    v[2] = even[1] + odd[1];
    v[3] = even[1] - odd[1];
    v[4] = even[0] - odd[0];
  }
}

/* Inlined for each radix and sign, so that v lives in registers. */
KERNEL __attribute__((always_inline)) void pass(size_t radix, size_t m, double sign,
                                                const double *twiddles, double *z) {
  for (size_t t = 0; t < 2 * m; t += LANES) {
    lanes v[5];
#pragma GCC unroll 5
    for (size_t k = 0; k < radix; k++) {
      v[k] = load(z + 2 * m * k + t);
      if (k > 0 && sign > 0) v[k] = complex_product(v[k], load(twiddles + 2 * m * (k - 1) + t), 1);
    }
    small_transform(radix, sign, v);
#pragma GCC unroll 5
    for (size_t k = 0; k < radix; k++) {
      if (k > 0 && sign < 0) v[k] = complex_product(v[k], load(twiddles + 2 * m * (k - 1) + t), -1);
      store(z + 2 * m * k + t, v[k]);
    }
  }
}

KERNEL __attribute__((always_inline)) void passes(size_t n, size_t radix, size_t m, int sign,
                                                  const double *twiddles, double *z) {
  for (size_t run = 0; run < n; run += radix * m) {
    if (sign < 0) {
      pass(radix, m, -1, twiddles, z + 2 * run);
    } else {
      pass(radix, m, 1, twiddles, z + 2 * run);
    }
  }
}

KERNEL void butterflies(size_t n, size_t radix, size_t m, int sign, const double *twiddles,
                        double *z) {
  if (radix == 2) passes(n, 2, m, sign, twiddles, z);
  if (radix == 3) passes(n, 3, m, sign, twiddles, z);
  if (radix == 4) passes(n, 4, m, sign, twiddles, z);
  if (radix == 5) passes(n, 5, m, sign, twiddles, z);
}

/* A leaf of four complex values fills ACROSS vectors. This is the one numbered `part` of the leaf
 * whose place i has what `from` has at order[i]. Both must be constants. */
#define PICKED(i) from[order[part * LANES + (i)] / LANES][order[part * LANES + (i)] % LANES]

KERNEL __attribute__((always_inline)) lanes picked(const lanes *from, const size_t *order,
                                                   size_t part) {
  return (lanes){EACH_LANE(PICKED)};
}

/* First (z0 + z2, z1 + z3, z0 - z2, z1 - z3), and then sums and differences of its neighbours. */
KERNEL void leaves(size_t n, int sign, double *z) {
  static const size_t opposite[OD_PANEL] = {4, 5, 6, 7, 0, 1, 2, 3};
  static const size_t even[OD_PANEL] = {0, 1, 4, 5, 0, 1, 4, 5};
  static const size_t odd[OD_PANEL] = {2, 3, 7, 6, 2, 3, 7, 6};
  static const double halves[OD_PANEL] = {1, 1, 1, 1, -1, -1, -1, -1};
  const double turns[OD_PANEL] = {1, 1, -sign, sign, -1, -1, sign, -sign};
  for (const double *end = z + 2 * n; z < end; z += OD_PANEL) {
    lanes in[ACROSS];
    lanes pairs[ACROSS];
    UNROLLED for (size_t i = 0; i < ACROSS; i++) in[i] = load(z + i * LANES);
    UNROLLED for (size_t i = 0; i < ACROSS; i++) {
      pairs[i] = LANES_FMA(in[i], load(halves + i * LANES), picked(in, opposite, i));
    }
    UNROLLED for (size_t i = 0; i < ACROSS; i++) {
      store(z + i * LANES,
            LANES_FMA(picked(pairs, odd, i), load(turns + i * LANES), picked(pairs, even, i)));
    }
  }
}

const od_kernel_set KERNEL_SET = {.name = KERNEL_NAME,
                                  .lanes = LANES,
                                  .dot = dot,
                                  .dots = dots,
                                  .largest = largest,
                                  .axpy = axpy,
                                  .subtract = subtract,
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
