/* Student's t, scaled to unit variance. It is computed in w = 1 / (shape - 2), in which it is
 * smooth up to the normal law at w = 0:
 *
 *     log f(z) = c(w) - (1 + 3 w) / (2 w) log(1 + w z^2). */
#include "model/law.h"
#include "model/student.h"
#include "numeric/special.h"
#include "numeric/vector.h"
#include "numeric/workspace.h"

static const double light_tails = 0.01; /* below this w, the sums cancel in the plain formula */

/* log(Gamma(a + 1/2) / Gamma(a) / sqrt(a)) at a = 1 / r, and its derivative by r. The asymptotic
 * series is good to 1e-15 from a = 16, and the recurrence leads there. */
static double log_gamma_ratio(double r, double *slope) {
  double far = r;
  double product = 1;
  double sum = 0;
  while (far > 1.0 / 16) {
    product /= 1 + far / 2;
    sum += far * far / (2 + far);
    far /= 1 + far;
  }
  const double s = far * far;
  const double series =
      -1.0 / 8 + s * (1.0 / 192 + s * (-1.0 / 640 + s * (17.0 / 14336 - s * 31 / 18432)));
  *slope = -1.0 / 8 + s * (1.0 / 64 + s * (-1.0 / 128 + s * (17.0 / 2048 - s * 31 / 2048)));
  if (far == r) return far * series;
  *slope = (*slope * s + (r - far) / 2 - sum) / (r * r);
  return far * series + log(product * sqrt(r / far));
}

static double log_constant(double w, double *slope) {
  const double spread = 1 + 2 * w;
  const double ratio = log_gamma_ratio(2 * w / spread, slope);
  *slope = 1 / spread + 2 * *slope / (spread * spread);
  return ratio + log(spread / (2 * OD_PI)) / 2;
}

/* (log(1 + u) - u / (1 + u)) / u^2 */
static double log_excess(double u) {
  if (u > 3e-3) return (log1p(u) - u / (1 + u)) / (u * u);
  return 1.0 / 2 - u * (2.0 / 3 - u * (3.0 / 4 - u * (4.0 / 5 - u * 5 / 6)));
}

/* With `squares` the sum of z^2 / (1 + w z^2), that of log(1 + w z^2) / w is squares + w excess. */
static double log_density(const double *values, size_t n, const double *z, double *slope,
                          double *gradient) {
  const double w = values[0];
  od_log_sum logs = od_no_logs();
  double squares = 0;
  double excess = 0;
  for (size_t t = 0; t < n; t++) {
    const double square = z[t] * z[t];
    const double shrunk = z[t] / (1 + w * square);
    squares += z[t] * shrunk;
    slope[t] = -(1 + 3 * w) * shrunk;
    od_add_log(&logs, 1 + w * square);
    if (w < light_tails) excess += square * square * log_excess(w * square);
  }
  if (w >= light_tails) excess = (od_total_log(logs) / w - squares) / w;
  const double kernel = w < light_tails ? squares + w * excess : od_total_log(logs) / w;
  const double constant = log_constant(w, gradient);
  gradient[0] = (double)n * gradient[0] + (excess - 3 * squares) / 2;
  return (double)n * constant - (1 + 3 * w) * kernel / 2;
}

static double density(const double *values, double z) {
  double gradient[OD_LAW_VALUES];
  return exp(log_density(values, 1, &z, &z, gradient));
}

/* P(T <= t) for the unscaled t with 1 / reciprocal degrees of freedom. */
static double unscaled_probability(double t, double reciprocal) {
  if (reciprocal < 1e-3) return od_student_probability(t, 1 / fmax(reciprocal, 1e-15));
  const double tail = od_beta_probability(1 / (1 + reciprocal * t * t), 0.5 / reciprocal, 0.5) / 2;
  return t < 0 ? tail : 1 - tail;
}

static double probability(const double *values, double z) {
  const double spread = 1 + 2 * values[0];
  return unscaled_probability(z * sqrt(spread), values[0] / spread);
}

/* Newton's method on the log of the tail against that of z, which is concave. It starts from the
 * approximation of Gaver and Kafadar (1984). */
static double quantile(const double *values, double p) {
  const double tail = fmin(p, 1 - p);
  if (tail > 0.5 - 1e-5) return (p - 0.5) / density(values, 0);
  const double w = fmax(values[0], 1e-15);
  const double normal = od_normal_quantile(tail) / (1 + w);
  double z = sqrt(expm1(normal * normal * w * (1 + w / 2)) / w);
  double step = 1;
  for (int i = 0; i < 50 && fabs(step) > 1e-6; i++) {
    const double beyond = probability(values, -z);
    step = log(beyond / tail) * beyond / (z * density(values, z));
    z *= exp(step);
  }
  return copysign(z, p - 0.5);
}

/* By parts, the second moment below c leaves the t with two degrees fewer. */
double od_student_shortfall(const double *values, double c) {
  const double w = values[0];
  const double mean_below = -density(values, c) * (1 + w * c * c) / (1 + w);
  return unscaled_probability(c, w) - c * mean_below + c * c * probability(values, c);
}

/* The shape stops at 2.01. */
const od_error_parameter od_shape = {"shape", {OD_AXIS_GROWING, 0.1, 0, 100}, .is_shape = true};

const od_law od_student_law = {1, {&od_shape}, {0.2}, log_density, probability, quantile, NULL};
