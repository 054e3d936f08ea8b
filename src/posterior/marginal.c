#include "posterior/marginal.h"

#include "numeric/linalg.h"
#include "numeric/vector.h"

/* The drift's random scale takes the values 2^k times the Cauchy prior's, from k = -2 on. The
 * trapezoid rule in its log is then good to a few parts in a thousand. */
enum { FIRST_OCTAVE = -2, OCTAVES = 64 };
static const double negligible = 1e-4; /* an octave's share of the integral */

/* Sums of squares, once the regressors are removed. */
typedef struct {
  double time;
  double explained; /* of the series, by time */
  double residual;
} squares;

/* What is left of the series when the slope over sigma is normal with this variance. */
static double left_over(squares s, double variance) {
  return s.residual + s.explained / (1 + variance * s.time);
}

/* The log of the prior mean of (1 + variance time)^(-1/2) left_over^(-count / 2). Sets *variance to
 * the given quantile of its posterior. */
static double integrate_drift(squares s, double count, double scale, double quantile,
                              double *variance) {
  double term[OCTAVES];
  double highest = -INFINITY;
  const double best_fit = -count * log(s.residual) / 2;
  int used = 0;
  for (bool done = false; used < OCTAVES && !done; used++) {
    const double ratio = ldexp(1, FIRST_OCTAVE + used);
    const double at = ratio * ratio * scale * scale;
    const double cost = (1 / (ratio * ratio) + log(ratio * ratio * (1 + at * s.time))) / 2;
    term[used] = -count * log(left_over(s, at)) / 2 - cost;
    highest = fmax(highest, term[used]);
    done = ratio > 1 && best_fit - cost < highest + log(negligible);
  }
  double sum = 0;
  for (int k = 0; k < used; k++) {
    sum += exp(term[k] - highest);
    term[k] = sum;
  }
  int chosen = 0;
  while (chosen + 1 < used && term[chosen] < quantile * sum) chosen++;
  *variance = ldexp(scale * scale, 2 * (FIRST_OCTAVE + chosen));
  return highest + log(sum * log(2.0) * sqrt(2 / OD_PI));
}

/* log |variance I + G|, where G is the regressors' Gram matrix. `block` is scratch of its size. */
static double regressors_logdet(const od_regression *r, double variance, double *block) {
  const size_t k = r->regressors;
  for (size_t j = 0; j < k; j++) {
    for (size_t i = 0; i <= j; i++) {
      block[i + j * k] = od_dot(i + 1, r->factor + i * r->order, r->factor + j * r->order);
    }
    block[j + j * k] += variance;
  }
  if (!od_cholesky(k, block)) return NAN;
  double logdet = (double)r->cancelled * log(variance);
  for (size_t i = 0; i < k; i++) logdet += 2 * log(block[i + i * k]);
  return logdet;
}

od_status od_marginalise(od_workspace *work, const od_regression *regression, double quantile,
                         double *log_integral, od_scales *scales) {
  const size_t k = regression->regressors;
  const size_t order = regression->order;
  const double *series = regression->factor + (order - 1) * order;
  const double time = regression->drift_scale > 0 ? regression->factor[k + k * order] : 0;
  const double along = regression->drift_scale > 0 ? series[k] : 0;
  const squares s = {time * time, along * along, series[order - 1] * series[order - 1]};
  const double count = regression->observations - (double)(k + regression->cancelled);
  double *scratch = od_doubles(work, k * k);
  OD_TRY(od_allocated(work));

  double variance = 0; /* of the slope over sigma */
  *log_integral = s.time > 0
                      ? integrate_drift(s, count, regression->drift_scale, quantile, &variance)
                      : -count * log(s.residual) / 2;
  const double left = left_over(s, variance);
  const double occam = regressors_logdet(regression, left / regression->observations, scratch);
  *log_integral -= (regression->logdet + occam) / 2;
  if (!isfinite(*log_integral)) {
    return od_fail(work, OD_INACCURATE, "The likelihood is lost to rounding at these parameters.");
  }

  const double shrunken = variance / (1 + variance * s.time);
  scales->degrees = regression->observations - (double)k;
  /* The first values may have taken all that is known of a regressor. */
  for (size_t i = 0; i < k; i++) scales->degrees += regression->factor[i + i * order] == 0;
  scales->sigma = sqrt(left / scales->degrees);
  scales->drift = shrunken * time * along;
  scales->drift_scale = scales->sigma * sqrt(shrunken);
  return od_spend(work, (double)k * (double)k * (double)k);
}
