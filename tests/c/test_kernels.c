/* Every set of vector kernels that this processor runs, against the portable set. */
#include <float.h>
#include <string.h>

#include "check.h"
#include "numeric/kernels.h"

enum { SIZE = 1024, KERNELS = 24 };

/* Works on x, y and z, which follow each other, and returns any scalar result. */
static double run(const od_kernel_set *k, size_t kernel, size_t n, double *x) {
  double *y = x + SIZE;
  double *z = y + SIZE;
  const size_t panels = OD_PANEL * (1 + n % 2);
  if (kernel == 0) return k->dot(n, x, y);
  if (kernel == 1) {
    x[n / 2] = NAN;
    const double largest = k->largest(n, x);
    x[n / 2] = 0;
    return largest;
  }
  if (kernel == 2) {
    for (size_t t = 0; t < n; t++) x[t] = y[t] = 1 + x[t] / 100;
    return k->inverse_root(n, 1.01, x, y, z);
  }
  if (kernel == 3) k->axpy(n, 0.3, x + 1, y, y);
  if (kernel == 4) k->affine(n, 0.3, 2, x, z + 1);
  if (kernel == 5) k->multiply(n, x, y, z);
  if (kernel == 6) k->ramp(n, 2.5, 0.01, x, z);
  if (kernel == 7) k->mix(n, 0.9, 0.2, -0.3, x, y);
  if (kernel == 8) k->twist(n, x, y, z);
  if (kernel == 9) k->untwist(n, x, y, z);
  if (kernel == 10) k->complex_multiply(n, x, y, z);
  if (kernel == 11)
    k->product(panels, panels, n, (od_rows){x, 5}, (od_rows){y + n, -1}, n % 3 == 0, z, 17);
  if (kernel == 12) k->accumulate(n % 4, panels, x, y);
  if (kernel == 21) k->reflect(n, 0.4, x, y, z, z + n, z + 2 * n);
  if (kernel == 22) return k->fade(panels, 0.3, y, z, x);
  if (kernel == 23) k->fade_symmetric(2 * panels, y, y + 2 * panels, x, z);
  if (kernel >= 13 && kernel < 21)
    k->butterflies((2 + (kernel - 13) / 2) * 4 * (1 + n % 9), 2 + (kernel - 13) / 2,
                   4 * (1 + n % 9), kernel % 2 ? 1 : -1, x, y);
  return 0;
}

int main(void) {
  const size_t count = 3 * (size_t)SIZE;
  for (size_t set = 0; od_kernel_set_at(set); set++) {
    for (size_t trial = 0; trial < (size_t)KERNELS * 80; trial++) {
      const size_t n = trial / KERNELS;
      const double within = 16 * DBL_EPSILON * (double)(n + 8);
      double *tested = draws(count, trial);
      double *expected = draws(count, trial);
      CHECK_NEAR(run(od_kernel_set_at(set), trial % KERNELS, n, tested),
                 run(&od_kernels_portable, trial % KERNELS, n, expected), within);
      for (size_t t = 0; t < count; t++) CHECK_NEAR(tested[t], expected[t], within);
      free(tested);
      free(expected);
    }
    printf("%s agrees\n", od_kernel_set_at(set)->name);
  }
  return 0;
}
