/* A season, a cycle or a correlation that the model has missed. It must be both certain and large:
 * a test alone would flag every long series. */
#include "diagnose/check.h"
#include "diagnose/residual_tests.h"
#include "numeric/special.h"
#include "numeric/vector.h"

static const double large_share = 0.15; /* of a variance */
static const double clear_gain = 6;     /* in BIC: odds of 20 to 1 */
static const double test_size = 1e-3;

enum {
  MOST_LAGS = 64,
  BLOCK = 12,
  FEWEST_BLOCKS = 60,
  MOST_SEASONS = 60, /* a longer period, or one that is not whole, is cut into */
  PARTS = 12
};

/* The share of the variance of x that its means in each part of the period account for, beyond what
 * chance gives, and the p-value of their F test. */
static double seasonal_share(size_t n, const double *x, double period, double *p_value) {
  const size_t parts = period <= MOST_SEASONS && period == floor(period) ? (size_t)period : PARTS;
  double sum[MOST_SEASONS] = {0};
  double count[MOST_SEASONS] = {0};
  double squares = 0;
  double phase = 0.5;
  for (size_t t = 0; t < n; t++) {
    const size_t part = od_min_size((size_t)(phase * ((double)parts / period)), parts - 1);
    phase += phase + 1 < period ? 1 : 1 - period;
    if (isnan(x[t])) continue;
    sum[part] += x[t];
    count[part]++;
    squares += x[t] * x[t];
  }
  double total = 0;
  double values = 0;
  double between = 0;
  double groups = 0;
  for (size_t part = 0; part < parts; part++) {
    if (count[part] == 0) continue;
    total += sum[part];
    values += count[part];
    between += sum[part] * sum[part] / count[part];
    groups++;
  }
  *p_value = 1;
  const double left = (squares - between) / (squares - total * total / values);
  if (groups < 2 || values < 1.5 * groups || !(left < 1)) return 0;
  *p_value = od_beta_probability(fmax(left, 0), (values - groups) / 2, (groups - 1) / 2);
  return 1 - left * (values - 1) / (values - groups);
}

/* A slow season is a small part of each error, but a large one of the series and its forecasts. */
static void find_season(const od_checked *checked, const od_window *window, od_pattern *pattern) {
  for (size_t i = 0; i < checked->season_count; i++) {
    const double period = checked->seasons[i];
    if (!(period >= 2 && 2 * period <= (double)window->n)) continue;
    double p_value;
    double share = seasonal_share(window->n, window->error, period, &p_value);
    if (p_value > test_size) continue;
    share = fmax(share, seasonal_share(window->n, window->y, period, &p_value));
    if (share > fmax(large_share, pattern->share)) *pattern = (od_pattern){period, 1, 0, share};
  }
}

typedef struct {
  size_t order;
  double c[MOST_LAGS];
  double variance; /* that it leaves, as a share */
  double gain;     /* in BIC */
} autoregression;

/* Durbin's recursion on the autocorrelations of n values. */
static autoregression best_autoregression(const double *correlation, size_t lags, double n) {
  autoregression fit = {.variance = 1};
  autoregression best = fit;
  while (fit.order < lags && fit.variance > 0) {
    double partial = correlation[fit.order + 1];
    for (size_t i = 0; i < fit.order; i++) partial -= fit.c[i] * correlation[fit.order - i];
    partial /= fit.variance;
    od_reflect(fit.order, -partial, 1, fit.c);
    fit.c[fit.order++] = partial;
    fit.variance *= 1 - partial * partial;
    fit.gain = -n * log(fit.variance) - (double)fit.order * log(n);
    if (fit.gain > best.gain) best = fit;
  }
  return best;
}

/* The period at the peak of its spectrum, or NaN if that does not recur within n values. */
static double peak_period(const autoregression *fit, double n) {
  enum { ANGLES = 1000 };
  const od_polynomial phi = {fit->c, fit->order, OD_AR};
  double lowest = INFINITY;
  double period = NAN;
  for (int j = 0; j <= ANGLES; j++) {
    const double angle = OD_PI * j / ANGLES;
    const double gain = od_squared_gain(phi, cos(angle), sin(angle));
    if (gain < lowest) period = j > 0 && j < ANGLES ? 2.0 * ANGLES / j : NAN;
    lowest = fmin(lowest, gain);
  }
  return 2 * period < n ? period : NAN;
}

/* Sets x to the sums of the centred errors in blocks, which are as independent as the errors are.
 * Returns how many blocks have any. */
static double sum_in_blocks(const od_window *window, size_t block, double *x) {
  const double mean = od_moment(window->n, window->error, 0, 1);
  size_t count = 0;
  for (size_t i = 0; i < window->n / block; i++) {
    x[i] = 0;
    for (size_t t = i * block; t < (i + 1) * block; t++) {
      x[i] += isnan(window->error[t]) ? 0 : window->error[t] - mean;
    }
    count += x[i] != 0;
  }
  return (double)count;
}

/* Looks at the errors in blocks. `season` is 0, or a period to name if the correlation recurs at
 * it.
 */
static od_pattern find_cycle(const od_window *window, size_t block, double season, double *x) {
  const double n = sum_in_blocks(window, block, x);
  const size_t length = window->n / block;
  const double reach = fmax(10 * log10(n), season + 2 <= MOST_LAGS ? season + 2 : 0);
  const size_t lags = (size_t)fmin(fmin(reach, MOST_LAGS), n / 3);
  double correlation[MOST_LAGS + 1];
  const double squares = od_dot(length, x, x);
  for (size_t h = 0; h <= lags; h++) correlation[h] = od_dot(length - h, x, x + h) / squares;
  const autoregression fit = best_autoregression(correlation, lags, n);
  if (!(fit.gain > clear_gain && 1 - fit.variance > large_share)) return (od_pattern){0};
  const size_t lag = season >= 2 && season <= (double)lags ? (size_t)lround(season) : 0;
  const bool recurs = lag > 0 && correlation[lag] > fmax(sqrt(large_share), correlation[lag - 1]);
  double period = recurs ? season : peak_period(&fit, n);
  if (period <= (double)lags && correlation[lround(period)] < large_share)
    period = NAN; /* a ripple */
  return (od_pattern){(double)block * period, recurs, (double)(block * fit.order),
                      1 - fit.variance};
}

/* A slow cycle shows only in sums of many errors. */
od_status od_find_pattern(od_workspace *work, const od_checked *checked, const od_window *window,
                          od_findings *findings) {
  od_pattern *pattern = &findings->pattern;
  double *x = od_doubles(work, window->n);
  OD_TRY(od_allocated(work));
  find_season(checked, window, pattern);
  if (pattern->share == 0) {
    *pattern = find_cycle(window, 1, checked->season_count > 0 ? checked->seasons[0] : 0, x);
  }
  if (pattern->share == 0 && window->n >= (size_t)BLOCK * FEWEST_BLOCKS) {
    const od_pattern slow = find_cycle(window, BLOCK, 0, x);
    if (slow.period > 0) *pattern = slow;
  }
  if (pattern->share > 0) findings->doubts |= OD_DOUBT_MISSED_PATTERN;
  return OD_OK;
}
