/* More and Sorensen (1983): the step is -(H + shift I)^-1 g for the least shift that makes the
 * matrix positive definite and the step short enough. Each trial costs one Cholesky factor. */
#include "numeric/minimise.h"

#include "numeric/vector.h"

enum { MAX_TRIALS = 24, INVERSE_ITERATIONS = 2 };

static const double slack = 0.1; /* the share by which the length or the shift may be off */

static double length_of(size_t n, const double *x) {
  return sqrt(od_short_dot(n, x, x));
}

/* H + shift I = R'R, with the diagonal of R stored as its reciprocal. At these sizes a call of
 * LAPACK would cost ten times the arithmetic. */
static bool factorise_shifted(size_t n, const double *hessian, double shift, double *r) {
  for (size_t k = 0; k < n; k++) {
    double *column = r + k * n;
    for (size_t i = 0; i < k; i++) {
      column[i] = (hessian[i + k * n] - od_short_dot(i, r + i * n, column)) * r[i + i * n];
    }
    const double pivot = hessian[k + k * n] + shift - od_short_dot(k, column, column);
    if (!(pivot > 0)) return false;
    column[k] = 1 / sqrt(pivot);
  }
  return true;
}

static void solve_transposed(size_t n, const double *r, double *x) {
  for (size_t i = 0; i < n; i++) x[i] = (x[i] - od_short_dot(i, r + i * n, x)) * r[i + i * n];
}

static void solve_factored(size_t n, const double *r, double *x) {
  solve_transposed(n, r, x);
  for (size_t k = n; k-- > 0;) {
    x[k] *= r[k + k * n];
    for (size_t i = 0; i < k; i++) x[i] -= r[i + k * n] * x[k];
  }
}

/* Gershgorin's bounds on the shift. */
static void bracket_shift(size_t n, const double *hessian, double pull, double *low, double *high) {
  *low = *high = 0;
  for (size_t i = 0; i < n; i++) {
    double others = 0;
    for (size_t k = 0; k < n; k++) others += k == i ? 0 : fabs(hessian[k + i * n]);
    *low = fmax(*low, -hessian[i + i * n]);
    *high = fmax(*high, others - hessian[i + i * n]);
  }
  *high = (1 + slack) * (*high + pull);
}

/* Near a saddle point the gradient shows no way down. The factor is then nearly singular along the
 * negative curvature, which inverse iteration finds, and the step follows that to the radius. */
static void leave_saddle(size_t n, const double *factor, double radius, double *direction,
                         double *step) {
  for (size_t i = 0; i < n; i++) direction[i] = 1 / (double)(i + 1);
  for (int pass = 0; pass < INVERSE_ITERATIONS; pass++) {
    solve_factored(n, factor, direction);
    od_scale(n, 1 / length_of(n, direction), direction);
  }
  const double along = od_short_dot(n, direction, step);
  const double room = radius * radius - od_short_dot(n, step, step);
  od_add_scaled(n, copysign(sqrt(along * along + room), along) - along, direction, step);
}

bool od_trust_step(size_t n, const double *hessian, const double *gradient, double radius,
                   double *scratch, double *step) {
  double *factor = scratch + n;
  double low;
  double high;
  bracket_shift(n, hessian, length_of(n, gradient) / radius, &low, &high);
  od_fill(n, 0, step);
  double shift = 0;
  for (int trial = 0; trial < MAX_TRIALS; trial++) {
    if (shift < low || !factorise_shifted(n, hessian, shift, factor)) {
      low = fmax(low, shift);
    } else {
      for (size_t i = 0; i < n; i++) step[i] = -gradient[i];
      solve_factored(n, factor, step);
      const double length = length_of(n, step);
      if (shift == 0 && length <= radius) return true;
      if (fabs(length - radius) <= slack * radius) break;
      if (length < radius && shift - low <= slack * shift) {
        leave_saddle(n, factor, radius, scratch, step);
        break;
      }
      low = length > radius ? shift : low;
      high = length > radius ? high : shift;
      od_copy(n, step, scratch); /* for Newton's method on 1 / length */
      solve_transposed(n, factor, scratch);
      shift += length * length / od_short_dot(n, scratch, scratch) * (length - radius) / radius;
    }
    if (!(shift > low && shift < high)) shift = fmax(sqrt(low * high), high * slack * slack);
  }
  const double length = length_of(n, step);
  if (length > radius) od_scale(n, radius / length, step);
  return false;
}
