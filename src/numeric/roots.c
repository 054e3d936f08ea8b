/* The eigenvalues of the companion matrix, by Francis's double-shift QR iteration. LAPACK has it,
 * but takes seconds at the highest degrees and cannot be interrupted. */
#include "numeric/linalg.h"

#include <float.h>

#include "numeric/vector.h"

enum {
  STALLED = 10,    /* steps without a split, after which a shift is taken out of the pattern */
  MAX_STEPS = 1000 /* without a split; two or three are usual */
};

/* An upper Hessenberg matrix, of which rows and columns first .. last are being worked on. */
typedef struct {
  double **row;
  size_t first, last;
} hessenberg;

/* Scales row i and column i by a power of two that evens their norms, if that shrinks their sum. */
static bool balance_at(size_t n, double **h, size_t i) {
  const double worthwhile = 0.95; /* Parlett and Reinsch (1969) */
  double row = 0;
  double column = 0;
  for (size_t k = 0; k < n; k++) {
    if (k == i) continue;
    row += fabs(h[i][k]);
    column += fabs(h[k][i]);
  }
  if (!isnormal(row) || !isnormal(column)) return false;
  const double factor = ldexp(1, (ilogb(row) - ilogb(column)) / 2);
  if (column * factor + row / factor >= worthwhile * (column + row)) return false;
  for (size_t k = 0; k < n; k++) {
    if (k == i) continue;
    h[i][k] /= factor;
    h[k][i] *= factor;
  }
  return true;
}

static od_status balance(od_workspace *work, size_t n, double **h) {
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = 0; i < n; i++) changed |= balance_at(n, h, i);
    OD_TRY(od_spend(work, 8 * (double)n * (double)n));
  }
  return OD_OK;
}

/* The first row of the block that ends at `last` and has no negligible subdiagonal entry. */
static size_t split_above(double **h, size_t last) {
  for (size_t i = last; i > 0; i--) {
    if (fabs(h[i][i - 1]) <= DBL_EPSILON * (fabs(h[i - 1][i - 1]) + fabs(h[i][i]))) {
      h[i][i - 1] = 0;
      return i;
    }
  }
  return 0;
}

/* Applies, on both sides, the reflection of the coordinates from k on that takes v to an axis. */
static void reflect(const hessenberg *block, size_t k, const double v[3]) {
  double **h = block->row;
  const bool three = k + 2 <= block->last;
  const double norm = copysign(hypot(v[0], hypot(v[1], v[2])), v[0]);
  if (norm == 0) return;
  const double u[3] = {1, v[1] / (v[0] + norm), v[2] / (v[0] + norm)};
  const double weight = (v[0] + norm) / norm;
  for (size_t j = k > block->first ? k - 1 : k; j <= block->last; j++) {
    const double sum = weight * (h[k][j] + u[1] * h[k + 1][j] + (three ? u[2] * h[k + 2][j] : 0));
    h[k][j] -= sum;
    h[k + 1][j] -= sum * u[1];
    if (three) h[k + 2][j] -= sum * u[2];
  }
  for (size_t i = block->first; i <= od_min_size(k + 3, block->last); i++) {
    double *x = h[i] + k;
    const double sum = weight * (x[0] + u[1] * x[1] + (three ? u[2] * x[2] : 0));
    x[0] -= sum;
    x[1] -= sum * u[1];
    if (three) x[2] -= sum * u[2];
  }
}

/* The first column of (H - a)(H - b). The shifts a and b are the eigenvalues of the last 2 x 2
 * block, or arbitrary ones of their size when those have stalled, as they do for z^n + c. */
static void shifted_column(const hessenberg *block, bool stalled, double v[3]) {
  double **h = block->row;
  const size_t i = block->first;
  const size_t m = block->last;
  double diagonal[2] = {h[m - 1][m - 1], h[m][m]};
  double cross = h[m - 1][m] * h[m][m - 1];
  if (stalled) { /* Wilkinson's constants */
    const double size = fabs(h[m][m - 1]) + fabs(h[m - 1][m - 2]);
    diagonal[0] = diagonal[1] = h[m][m] + 0.75 * size;
    cross = -0.4375 * size * size;
  }
  v[0] = (h[i][i] - diagonal[0]) * (h[i][i] - diagonal[1]) - cross + h[i][i + 1] * h[i + 1][i];
  v[1] = h[i + 1][i] * ((h[i][i] - diagonal[0]) + (h[i + 1][i + 1] - diagonal[1]));
  v[2] = h[i + 1][i] * h[i + 2][i + 1];
}

/* The first reflection makes a bulge below the subdiagonal, and the rest chase it off the end. */
static void francis_step(const hessenberg *block, bool stalled) {
  double **h = block->row;
  double v[3];
  shifted_column(block, stalled, v);
  reflect(block, block->first, v);
  for (size_t k = block->first + 1; k < block->last; k++) {
    for (size_t i = 0; i < 3; i++) v[i] = k + i <= block->last ? h[k + i][k - 1] : 0;
    reflect(block, k, v);
    for (size_t i = k + 1; i <= od_min_size(k + 2, block->last); i++) h[i][k - 1] = 0;
  }
}

/* The eigenvalues of a block of one or two rows. */
static void solve_block(const hessenberg *block, double *real, double *imaginary) {
  double **h = block->row;
  const size_t i = block->first;
  const size_t m = block->last;
  real[i] = real[m] = (h[i][i] + h[m][m]) / 2;
  imaginary[i] = imaginary[m] = 0;
  if (i == m) return;
  const double half = (h[i][i] - h[m][m]) / 2;
  const double cross = h[i][m] * h[m][i];
  const double discriminant = half * half + cross;
  if (discriminant < 0) {
    imaginary[i] = sqrt(-discriminant);
    imaginary[m] = -imaginary[i];
  } else if (discriminant > 0) {
    const double far = half + copysign(sqrt(discriminant), half); /* without cancellation */
    real[i] = h[m][m] + far;
    real[m] = h[m][m] - cross / far;
  }
}

static od_status iterate(od_workspace *work, size_t n, double **h, double *real,
                         double *imaginary) {
  int steps = 0;
  for (size_t left = n; left > 0 && steps < MAX_STEPS;) {
    const hessenberg block = {h, split_above(h, left - 1), left - 1};
    const size_t size = left - block.first;
    if (size <= 2) {
      solve_block(&block, real, imaginary);
      left = block.first;
      steps = 0;
    } else {
      francis_step(&block, ++steps % STALLED == 0);
      OD_TRY(od_spend(work, 10 * (double)size * (double)size));
    }
  }
  if (steps < MAX_STEPS && od_all_finite(n, real) && od_all_finite(n, imaginary)) return OD_OK;
  return od_fail(work, OD_INACCURATE, "The coefficients are too large to find their roots.");
}

od_status od_roots(od_workspace *work, size_t n, const double *c, double *real, double *imaginary) {
  const od_mark mark = od_top(work);
  double *entries = od_zeros(work, n * n);
  double **h = od_take(work, n, sizeof *h);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < n; i++) {
    h[i] = entries + i * n;
    h[0][i] = -c[i];
    if (i > 0) h[i][i - 1] = 1;
  }
  OD_TRY(balance(work, n, h));
  OD_TRY(iterate(work, n, h, real, imaginary));
  od_release(work, mark);
  return OD_OK;
}
