#include "numeric/special.h"

#include <math.h>

#include "numeric/kernels.h"
#include "numeric/workspace.h"

void od_binomial_series(size_t n, double a, double *out) {
  if (n > 0) out[0] = 1;
  if (n < 2) return;
  out[1] = -a;
  /* (t - 1 - a) / t would round a in the same direction at every t of an octave. */
  od_kernels()->continue_ratios(n - 1, 1 + a, 1, out + 1);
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

/* A few terms, and Euler and Maclaurin's formula for the rest. */
double od_hurwitz_zeta(double power, double a) {
  enum { TERMS = 6, CORRECTIONS = 8 };
  static const double bernoulli[CORRECTIONS] = {1.0 / 6,  -1.0 / 30,     1.0 / 42, -1.0 / 30,
                                                5.0 / 66, -691.0 / 2730, 7.0 / 6,  -3617.0 / 510};
  const double x = a + TERMS;
  double tail = x / (power - 1) + 0.5;
  double factor = power / (2 * x);
  for (int k = 1; k <= CORRECTIONS; k++) {
    tail += bernoulli[k - 1] * factor;
    factor *= (power + 2 * k - 1) * (power + 2 * k) / ((2 * k + 1) * (2 * k + 2) * x * x);
  }
  double sum = tail * pow(x, -power);
  for (int j = TERMS; j-- > 0;) sum += pow(a + j, -power);
  return sum;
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

/* By Stirling's series. */
double od_log_gamma(double x) {
  double product = 1;
  while (x < 16) product *= x++;
  const double r = 1 / (x * x);
  const double series = (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680))) / x;
  return (x - 0.5) * log(x) - x + log(2 * OD_PI) / 2 + series - log(product);
}

/* The continued fraction of Abramowitz and Stegun (1964, 26.5.8), by Lentz's method. It converges
 * fast below the mean, and the other tail is taken above it. */
double od_beta_probability(double x, double a, double b) {
  enum { MAX_TERMS = 20000 };
  if (!(x > 0 && x < 1)) return x >= 1;
  const bool mirrored = x > (a + 1) / (a + b + 2);
  const double front =
      exp(a * log(x) + b * log1p(-x) + od_log_gamma(a + b) - od_log_gamma(a) - od_log_gamma(b));
  const double z = mirrored ? 1 - x : x;
  const double first = mirrored ? b : a;
  const double second = mirrored ? a : b;
  double fraction = 1;
  double above = 1;
  double below = 0;
  for (int i = 1; i < MAX_TERMS; i++) {
    const double m = floor(i / 2.0);
    const double top = i % 2 ? -(first + m) * (first + second + m) : m * (second - m);
    const double term = top * z / ((first + i - 1) * (first + i));
    above = 1 + term / above;
    below = 1 / (1 + term * below);
    fraction *= above * below;
    if (fabs(above * below - 1) < 1e-14) break;
  }
  const double tail = front / (first * fraction);
  return mirrored ? 1 - tail : tail;
}

/* The sum over k >= 0 of exp(-y) y^(a + k) / Gamma(a + k + 1), with y and a half of each. */
double od_chi_squared_probability(double x, double degrees) {
  if (!(x > 0)) return 0;
  if (x > 2 * degrees + 200) return 1;
  double a = degrees / 2;
  double term = exp(a * log(x / 2) - x / 2) / tgamma(a + 1);
  double sum = 0;
  while (sum + term > sum) {
    sum += term;
    term *= x / 2 / ++a;
  }
  return sum;
}

/* The same terms for each a below half the degrees, and with an odd number a normal tail. */
double od_chi_squared_tail(double x, double degrees) {
  if (!(x > 0)) return isnan(x) ? NAN : 1;
  if (isinf(x)) return 0;
  const size_t count = (size_t)degrees;
  double sum = count % 2 ? erfc(sqrt(x / 2)) : 0;
  for (size_t twice = count % 2; twice + 2 <= count; twice += 2) {
    const double a = (double)twice / 2;
    sum += exp(a * log(x / 2) - x / 2 - od_log_gamma(a + 1));
  }
  return fmin(sum, 1);
}
