/* The standard normal law. */
#include "model/law.h"
#include "numeric/special.h"
#include "numeric/vector.h"
#include "numeric/workspace.h"

static double log_density(const double *values, size_t n, const double *z, double *slope,
                          double *gradient) {
  (void)values;
  const double squares = od_dot(n, z, z);
  od_kernels()->affine(n, -1, 0, z, slope);
  od_fill(OD_LAW_VALUES, 0, gradient);
  return -((double)n * log(2 * OD_PI) + squares) / 2;
}

static double probability(const double *values, double z) {
  (void)values;
  return erfc(-z / sqrt(2.0)) / 2;
}

static double quantile(const double *values, double p) {
  (void)values;
  return p < 0.5 ? -od_normal_quantile(p) : od_normal_quantile(1 - p);
}

const od_law od_normal_law = {
    .log_density = log_density, .probability = probability, .quantile = quantile};
