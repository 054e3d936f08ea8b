#include "numeric/special.h"

#include <math.h>

#include "numeric/workspace.h"

void od_binomial_series(size_t n, double a, double *out) {
  if (n > 0) out[0] = 1;
  if (n > 1) out[1] = -a;
  /* (t - 1 - a) / t would round a in the same direction at every t of an octave. */
  double coefficient = -a;
  for (size_t t = 2; t < n; t++) {
    coefficient *= 1 - (1 + a) / (double)t;
    out[t] = coefficient;
  }
}

/* Each value is a product of two that come from cos and sin, so its error stays near 1 ulp. */
void od_unit_roots(size_t n, double k, double period, double *out) {
  const size_t run = od_min_size(n, 128);
  const double angle = 2 * OD_PI * k / period;
  for (size_t t = 0; t < run; t++) {
    out[2 * t] = cos(angle * (double)t);
    out[2 * t + 1] = sin(angle * (double)t);
  }
  for (size_t start = run; start < n; start += run) {
    const double c = cos(angle * (double)start);
    const double s = sin(angle * (double)start);
    for (size_t t = 0; t < od_min_size(run, n - start); t++) {
      out[2 * (start + t)] = c * out[2 * t] - s * out[2 * t + 1];
      out[2 * (start + t) + 1] = s * out[2 * t] + c * out[2 * t + 1];
    }
  }
}

/* Newton's method on the log of the tail, which is concave: it converges from above. */
double od_normal_quantile(double tail) {
  double z = sqrt(-2 * log(2 * tail));
  for (int i = 0; i < 50; i++) {
    const double above = erfc(z / sqrt(2.0)) / 2;
    const double step = log(above / tail) * above * sqrt(2 * OD_PI) * exp(z * z / 2);
    z += step;
    if (fabs(step) < 1e-13) break;
  }
  return z;
}
