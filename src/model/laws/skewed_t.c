/* The skewed t of Fernandez and Steel (1998), with mean 0 and variance 1.
 *
 * x is Student's t of unit variance, stretched by `skew` above zero and shrunk by it below, and
 * z = (x - mean) / sd. */
#include <math.h>

#include "model/law.h"

enum { TAILS, SKEW };

typedef struct {
  double size, size_slope; /* E|t|, and its derivative by the weight of the tails */
  double mean, sd;
} moments;

static moments moments_of(const double *values) {
  const double skew = values[SKEW];
  double zero = 0;
  double gradient[OD_LAW_VALUES];
  const double peak = exp(od_student_law.log_density(values, 1, &zero, &zero, gradient));
  const double size = 2 * peak / (1 + values[TAILS]);
  const double lean = skew - 1 / skew;
  return (moments){size, size * (gradient[TAILS] - 1 / (1 + values[TAILS])), size * lean,
                   sqrt(1 + (1 - size * size) * lean * lean)};
}

/* Adds the derivatives that act through the mean and the standard deviation of x. */
static void chain_moments(moments m, double skew, double by_mean, double by_sd, double *gradient) {
  const double lean = skew - 1 / skew;
  const double by_size = by_mean * lean - by_sd * m.size * lean * lean / m.sd;
  const double by_lean = by_mean * m.size + by_sd * (1 - m.size * m.size) * lean / m.sd;
  gradient[TAILS] += by_size * m.size_slope;
  gradient[SKEW] += by_lean * (1 + 1 / (skew * skew));
}

static double log_density(const double *values, size_t n, const double *z, double *slope,
                          double *gradient) {
  const double skew = values[SKEW];
  const double shrink[] = {1 / skew, skew};
  const moments m = moments_of(values);
  for (size_t t = 0; t < n; t++) {
    const double x = m.sd * z[t] + m.mean;
    slope[t] = x * shrink[x < 0];
  }
  const double sum = od_student_law.log_density(values, n, slope, slope, gradient);
  double by_mean = 0;
  double by_sd = (double)n / m.sd;
  double by_stretch = (double)n * (skew * skew - 1) / (skew * skew + 1);
  for (size_t t = 0; t < n; t++) {
    const double x = m.sd * z[t] + m.mean;
    const double by_x = slope[t] * shrink[x < 0];
    by_mean += by_x;
    by_sd += by_x * z[t];
    by_stretch += by_x * fabs(x);
    slope[t] = by_x * m.sd;
  }
  gradient[SKEW] = -by_stretch / skew;
  chain_moments(m, skew, by_mean, by_sd, gradient);
  return sum + (double)n * log(2 * m.sd / (skew + 1 / skew));
}

static double probability(const double *values, double z) {
  const double skew = values[SKEW];
  const double below = 1 / (1 + skew * skew); /* P(x < 0) */
  const moments m = moments_of(values);
  const double x = m.sd * z + m.mean;
  if (x < 0) return 2 * below * od_student_law.probability(values, x * skew);
  return 1 - 2 * (1 - below) * od_student_law.probability(values, -x / skew);
}

static double quantile(const double *values, double p) {
  const double skew = values[SKEW];
  const double below = 1 / (1 + skew * skew);
  const moments m = moments_of(values);
  const double x = p < below ? od_student_law.quantile(values, p / (2 * below)) / skew
                             : -od_student_law.quantile(values, (1 - p) / (2 - 2 * below)) * skew;
  return (x - m.mean) / m.sd;
}

/* With a skew of at most 1, all that is below the mean is below zero. Its reciprocal mirrors it. */
static double lower_share(const double *values) {
  const double skew = fmin(values[SKEW], 1 / values[SKEW]);
  const moments m = moments_of((const double[]){values[TAILS], skew});
  const double share = 2 / (1 + skew * skew) * od_student_shortfall(values, m.mean * skew) /
                       (skew * skew * m.sd * m.sd);
  return values[SKEW] > 1 ? 1 - share : share;
}

static const od_error_parameter asymmetry = {"skew", .axis = {OD_AXIS_GROWING, 1e-3, 0.05, 20}};

const od_law od_skewed_law = {
    2, {&od_shape, &asymmetry}, {0.2, 1}, log_density, probability, quantile, lower_share};
