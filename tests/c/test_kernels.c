/* Every set of vector kernels that this processor runs, against plain loops. */
#include <float.h>
#include <string.h>

#include "check.h"
#include "plain_kernels.h"

enum { SIZE = 1024, LONGEST = 80 };

typedef enum {
  DOT,
  DOTS,
  LARGEST,
  AXPY,
  AFFINE,
  MULTIPLY,
  DIVIDE,
  EXPONENTIAL,
  SQUARED_MODULUS,
  RAMP,
  CONTINUE_RATIOS,
  RECUR,
  REVERSE,
  FOLD,
  MIX,
  REFLECT,
  INVERSE_ROOT,
  PRODUCT,
  ACCUMULATE,
  FADE,
  FADE_SYMMETRIC,
  FADE_WEIGHTED,
  COMBINE,
  SUBTRACT,
  TWIST,
  UNTWIST,
  COMPLEX_MULTIPLY,
  BUTTERFLIES,
  LEAVES,
  KERNELS
} kernel;

_Static_assert(sizeof(od_kernel_set) ==
                   offsetof(od_kernel_set, dot) + KERNELS * sizeof(void (*)(void)),
               "each kernel needs a case here, and a plain loop");

/* The NaN is a signalling one, like R's NA, and comes at each place in turn. */
static double largest_beside_nan(const od_kernel_set *k, size_t n, double *x) {
  const uint64_t signalling = 0x7FF00000000007A2U;
  double sum = k->largest(n, x);
  for (size_t t = 0; t < n; t++) {
    const double kept = x[t];
    memcpy(x + t, &signalling, sizeof *x);
    sum += k->largest(n, x);
    x[t] = kept;
  }
  return sum;
}

static double *near_one(size_t n, double *x) {
  for (size_t t = 0; t < n; t++) x[t] = 1 + x[t] / 100;
  return x;
}

/* A symmetric matrix, stored by panels. */
static double *symmetric(size_t n, double *p) {
  double *next = p;
  for (size_t i = 0; i < n; i++) {
    for (size_t k = 0; k / OD_PANEL <= i / OD_PANEL; k++) *next++ = sin((double)(i * k + i + k));
  }
  return p;
}

/* Works on x, y and z, which follow each other, and returns any scalar result. Some arrays are
 * misaligned, and some outputs are inputs. */
static double run(const od_kernel_set *k, kernel which, size_t n, double *x) {
  double *y = x + SIZE;
  double *z = y + SIZE;
  const size_t panels = OD_PANEL * (1 + n % 3);
  const size_t radix = 2 + n % 4;
  const size_t m = 4 * (1 + n / 8 % 5);
  const od_rows toeplitz = {y + n, -1};
  const double *shifts[OD_DOTS];
  for (size_t i = 0; i < OD_DOTS; i++) shifts[i] = y + i;
  if (which == DOT) return k->dot(n, x, y);
  if (which == LARGEST) return largest_beside_nan(k, n, x);
  if (which == INVERSE_ROOT) return k->inverse_root(n, 1.01, near_one(n, x), near_one(n, y), z);
  if (which == FADE) return k->fade(panels, 0.3, x, y, z);
  if (which == DOTS) k->dots(n, x, shifts, z);
  if (which == AXPY) k->axpy(n, 0.3, x + 1, y, y);
  if (which == AFFINE) k->affine(n, 0.3, 2, x, z + 1);
  if (which == MULTIPLY) k->multiply(n, x, y, z);
  if (which == DIVIDE) k->divide(n, x, near_one(n, y), x);
  if (which == EXPONENTIAL) k->exponential(n, -1.7, x + 1, z);
  if (which == SQUARED_MODULUS) k->squared_modulus(n, x, y, 0.3, z);
  if (which == RAMP) k->ramp(n, 2.5, 0.01, x, z);
  if (which == CONTINUE_RATIOS) k->continue_ratios(n, 0.4, 0.7, x + 1);
  if (which == RECUR) k->recur(n, -0.9, 0.5, x + 1);
  if (which == REVERSE) k->reverse(n, x + 1);
  if (which == FOLD) k->fold(n, 0.4, 1.1, x + 1);
  if (which == MIX) k->mix(n, 0.9, 0.2, -0.3, x, y);
  if (which == REFLECT) k->reflect(panels, 0.4, x, y, z, z + n, z + 2 * n + panels);
  if (which == PRODUCT) k->product(panels, panels, n, (od_rows){x, 5}, toeplitz, n % 2, z, 25);
  if (which == ACCUMULATE) k->accumulate(n % 4, panels, x, y);
  if (which == FADE_SYMMETRIC) k->fade_symmetric(panels, x, x + panels, symmetric(panels, y), z);
  if (which == FADE_WEIGHTED) k->fade_weighted(panels % 40, x, x + 40, 1 + n / 3 % 3, x + 80, y, z);
  if (which == COMBINE) k->combine(n, 3, x, y, z);
  if (which == SUBTRACT) k->subtract(n, 5, z, shifts, x + 1);
  if (which == TWIST) k->twist(n, x, y, z);
  if (which == UNTWIST) k->untwist(n, x, y, z);
  if (which == COMPLEX_MULTIPLY) k->complex_multiply(n / 4 * 4, x, y, x);
  if (which == LEAVES) k->leaves(n / 4 * 4, n % 2 ? 1 : -1, x);
  if (which == BUTTERFLIES) {
    k->butterflies((1 + n % 3) * radix * m, radix, m, n / 4 % 2 ? 1 : -1, x, y);
  }
  return 0;
}

static void compare(const od_kernel_set *set, kernel which, size_t n) {
  const size_t count = 3 * (size_t)SIZE;
  const double within = 16 * DBL_EPSILON * (double)(n + 8);
  double *tested = draws(count, n);
  double *expected = draws(count, n);
  CHECK_NEAR(run(set, which, n, tested), run(&plain_kernels, which, n, expected), within);
  for (size_t t = 0; t < count; t++) CHECK_NEAR(tested[t], expected[t], within);
  free(tested);
  free(expected);
}

static void check_exponential(const od_kernel_set *set) {
  for (int i = -1000; i <= 1000; i++) {
    const double x = 0.7031 * i;
    double value;
    set->exponential(1, 1, &x, &value);
    CHECK_NEAR(value / exp(fmax(-700, fmin(x, 700))), 1, 2 * DBL_EPSILON);
  }
  double missing = NAN;
  set->exponential(1, 1, &missing, &missing);
  CHECK(isnan(missing));
}

int main(void) {
  CHECK(od_kernel_set_at(0) == od_kernels());
  for (size_t set = 0; od_kernel_set_at(set); set++) {
    for (kernel which = 0; which < KERNELS; which++) {
      for (size_t n = 0; n < LONGEST; n++) compare(od_kernel_set_at(set), which, n);
    }
    check_exponential(od_kernel_set_at(set));
    printf("The %s loops agree with plain ones\n", od_kernel_set_at(set)->name);
  }
  return 0;
}
