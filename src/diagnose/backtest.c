#include "diagnose/backtest.h"

#include <math.h>

#include "diagnose/residual_tests.h"
#include "numeric/special.h"

/* Of so many misses and hits. NaN stands for the best probability. */
static double binomial_loglik(const double count[2], double probability) {
  if (isnan(probability)) probability = count[1] / (count[0] + count[1]);
  return (count[0] > 0 ? count[0] * log1p(-probability) : 0) +
         (count[1] > 0 ? count[1] * log(probability) : 0);
}

void od_test_hits(size_t n, const double *hits, size_t horizon, double probability, double out[3]) {
  double all[2] = {0};
  double apart[2] = {0};
  double after[2][2] = {{0}};
  for (size_t t = 0, next = 0; t < n; t++) {
    if (isnan(hits[t])) continue;
    const int hit = hits[t] > 0;
    all[hit]++;
    if (t < next) continue;
    apart[hit]++;
    if (next > 0) after[hits[next - horizon] > 0][hit]++;
    next = t + horizon;
  }
  const double pooled[2] = {after[0][0] + after[1][0], after[0][1] + after[1][1]};
  const double of_share = binomial_loglik(apart, NAN) - binomial_loglik(apart, probability);
  const double of_runs = binomial_loglik(after[0], NAN) + binomial_loglik(after[1], NAN) -
                         binomial_loglik(pooled, NAN);
  out[0] = all[1] / (all[0] + all[1]);
  out[1] = isnan(out[0]) ? NAN : od_chi_squared_tail(2 * fmax(of_share, 0), 1);
  out[2] = pooled[1] > 0 ? od_chi_squared_tail(2 * fmax(of_runs, 0), 1) : NAN;
}

/* The sum of the products of deviations that are `lag` apart. */
static double products_at(size_t n, const double *x, double mean, size_t lag) {
  double sum = 0;
  for (size_t t = lag; t < n; t++) {
    const double product = (x[t] - mean) * (x[t - lag] - mean);
    if (!isnan(product)) sum += product;
  }
  return sum;
}

/* Where the plain sum of the autocovariances is not positive, Bartlett's weights make it so. */
void od_test_losses(size_t n, const double *differences, size_t horizon, double out[3]) {
  const double count = (double)od_count_present(n, differences);
  const double h = (double)horizon;
  const double mean = out[0] = od_moment(n, differences, 0, 1);
  double plain = products_at(n, differences, mean, 0);
  double tapered = plain;
  for (size_t lag = 1; lag < horizon && lag < n; lag++) {
    const double products = 2 * products_at(n, differences, mean, lag);
    plain += products;
    tapered += products * (1 - (double)lag / h);
  }
  const double correction = (count + 1 - 2 * h + h * (h - 1) / count) / count;
  const double statistic = count * mean * sqrt(correction / (plain > 0 ? plain : tapered));
  const double degrees = count - 1;
  out[1] = count > h && isfinite(statistic) ? statistic : NAN;
  out[2] = isnan(out[1])
               ? NAN
               : od_beta_probability(degrees / (degrees + statistic * statistic), degrees / 2, 0.5);
}
