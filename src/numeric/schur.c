/* The generalised Schur algorithm (Kailath and Sayed 1995). With Z the shift,
 *
 *     M - Z M Z' = u u' + rise rise' - v v' - fall fall',
 *
 * where u is the first row over the root of its first entry, and v is u without that entry.
 * Rotations that keep this form clear the leading entries of all but u, which is then a row of the
 * factor. Shifted by one, it describes what is left of M. */
#include "numeric/schur.h"

#include "numeric/vector.h"

/* Clears y[0], and keeps x x' + y y'. */
static void rotate(size_t n, double *x, double *y) {
  const double length = sqrt(x[0] * x[0] + y[0] * y[0]);
  if (y[0] != 0 && length > 0)
    od_kernels()->mix(n, x[0] / length, y[0] / length, -y[0] / length, x, y);
}

/* Clears y[0], and keeps x x' - y y'. It is more stable to make y from the new x than from the old.
 */
static bool rotate_hyperbolically(size_t n, double *x, double *y) {
  const double ratio = y[0] / x[0];
  if (!(fabs(ratio) < 1)) return false;
  const double cosine = sqrt((1 - ratio) * (1 + ratio));
  od_add_scaled(n, -ratio, y, x);
  od_scale(n, 1 / cosine, x);
  od_scale(n, cosine, y);
  od_add_scaled(n, -ratio, x, y);
  return true;
}

bool od_cholesky_near_toeplitz(size_t n, double *row, double *rise, double *fall, double *spare,
                               double *factor) {
  double *u = row;
  double *v = spare;
  if (!(row[0] > 0) || isinf(row[0])) return false;
  od_scale(n, 1 / sqrt(row[0]), u);
  od_copy(n, u, v);
  v[0] = 0;
  for (size_t k = 0; k < n; k++) {
    rotate(n - k, u, rise + k);
    rotate(n - k, v + k, fall + k);
    if (!rotate_hyperbolically(n - k, u, v + k)) return false;
    for (size_t i = k; i < n; i++) factor[k + i * n] = u[i - k];
  }
  return true;
}
