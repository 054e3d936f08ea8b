#include "forecast/volatility.h"

#include "forecast/season.h"
#include "numeric/special.h"
#include "numeric/vector.h"

const od_volatility od_steady_volatility = {1, {1}, {INFINITY}, NULL};

/* Each is 1 less a discount. The first few and the last are weighed, and the rest serve for steps
 * further ahead. */
static const double rates[] = {0.2, 0.13, 0.07, 0.03, 0.01, 0.003, 0.001, 0};
enum { RATES = sizeof rates / sizeof *rates };

enum { JUDGED = 1000, REMEMBERED = 20000 }; /* of the last errors */

static const double least_square = 0.01; /* of the mean: a run of zeros is not a variance of 0 */
static const double least_weight = 1e-3;

typedef struct {
  double count, squares;
} window;

typedef struct {
  size_t n;
  double *square; /* over the season's, and NaN where there is none */
  double mean;
  double *season; /* the variance's factor at each time, and at those ahead */
} history;

static od_status open_history(od_workspace *work, const od_past_errors *past, size_t rows,
                              history *h) {
  *h = (history){past->n, od_doubles(work, past->n), 0, od_doubles(work, past->n + rows)};
  OD_TRY(od_allocated(work));
  OD_TRY(od_fit_season(work, past, past->n + rows, h->season));
  double plain = 0;
  double count = 0;
  for (size_t t = 0; t < h->n; t++) {
    h->square[t] = past->z[t] * past->z[t] / h->season[t];
    if (isnan(h->square[t])) continue;
    plain += past->z[t] * past->z[t];
    h->mean += h->square[t];
    count++;
  }
  const double unit = past->is_new || !(plain > 0) ? 1 : plain / count;
  h->mean = plain > 0 ? h->mean / count / unit : 1;
  for (size_t t = 0; t < h->n; t++) {
    if (!isnan(h->square[t])) h->square[t] = fmax(h->square[t] / unit, least_square * h->mean);
  }
  return od_spend(work, 100 * (double)h->n);
}

/* It starts as if from two errors of the mean size. */
static window first_window(const history *h) {
  return (window){2, 2 * h->mean};
}

static window taking_in(window w, double rate, double square) {
  if (isnan(square)) return w;
  return (window){(1 - rate) * w.count + 1, (1 - rate) * w.squares + square};
}

/* Runs through the squares. Unless `loglik` is NULL, it gets that of the last of them. */
static window run_through(const history *h, double rate, double *loglik) {
  window w = first_window(h);
  double degrees = 0;
  double height = 0;
  for (size_t t = 0; t < h->n; t++) {
    const window next = taking_in(w, rate, h->square[t]);
    if (loglik && t + JUDGED >= h->n && !isnan(h->square[t])) {
      const double before = (1 - rate) * w.squares;
      if (fabs(next.count - 1 - degrees) > 1e-9) {
        degrees = next.count - 1;
        height = od_log_gamma((degrees + 1) / 2) - od_log_gamma(degrees / 2);
      }
      *loglik += height - (log(before) + next.count * log1p(h->square[t] / before)) / 2;
    }
    w = next;
  }
  return w;
}

/* Sets the window at each rate, and the weights of those that have any. */
static void weigh_rates(const history *h, window *last, double *weight) {
  double highest = -INFINITY;
  for (size_t k = 0; k < RATES; k++) {
    const bool is_weighed = k + 1 < OD_DISCOUNTS || k + 1 == RATES;
    weight[k] = is_weighed ? 0 : -INFINITY;
    last[k] = run_through(h, rates[k], is_weighed ? weight + k : NULL);
    highest = fmax(highest, weight[k]);
  }
  double sum = 0;
  for (size_t k = 0; k < RATES; k++)
    sum += weight[k] = fmax(exp(weight[k] - highest) - least_weight, 0);
  od_scale(RATES, 1 / sum, weight);
}

static double degrees_at(const window *last, size_t k) {
  return k + 1 < RATES ? round(fmax((1 - rates[k]) * last[k].count, 3)) : INFINITY;
}

/* The variance so many steps after the next. Each lengthens the window by a step for every hundred
 * windows that the `seen` errors span: only a long series shows a level to revert to, and what only
 * a short window can follow is soon over. */
static double variance_ahead(const double *variance, size_t k, double seen, double steps) {
  const double growth = seen * rates[k] / 100;
  const double rate = rates[k] / (1 + rates[k] * steps * growth);
  while (k + 2 < RATES && rates[k + 1] > rate) k++;
  if (k + 1 == RATES) return variance[k];
  const double share = (rates[k] - rate) / (rates[k] - rates[k + 1]);
  return variance[k] + share * (variance[k + 1] - variance[k]);
}

od_status od_foretell_volatility(od_workspace *work, od_past_errors past, size_t rows,
                                 od_volatility *volatility) {
  double *factor = od_doubles(work, rows * OD_DISCOUNTS);
  const od_mark mark = od_top(work);
  const size_t forgotten = past.n - od_min_size(past.n, REMEMBERED);
  od_options options = *past.options;
  options.origin += (double)forgotten;
  past.options = &options;
  past.z += forgotten;
  past.n -= forgotten;
  history h;
  window last[RATES];
  double weight[RATES];
  double variance[RATES];
  OD_TRY(open_history(work, &past, rows, &h));
  weigh_rates(&h, last, weight);
  for (size_t k = 0; k < RATES; k++) {
    variance[k] = k + 1 == RATES
                      ? h.mean
                      : last[k].squares / last[k].count * od_student_variance(degrees_at(last, k));
  }
  *volatility = (od_volatility){.factor = factor};
  for (size_t k = 0; k < RATES; k++) {
    if (weight[k] == 0) continue;
    const double degrees = volatility->degrees[volatility->count] = degrees_at(last, k);
    volatility->weight[volatility->count++] = weight[k];
    for (size_t t = 0; t < rows; t++) {
      *factor++ = variance_ahead(variance, k, last[RATES - 1].count, (double)t) /
                  od_student_variance(degrees) * h.season[h.n + t];
    }
  }
  od_release(work, mark);
  return OD_OK;
}

od_status od_smooth_volatility(od_workspace *work, od_past_errors past, double *factor) {
  history h;
  window last[RATES];
  double weight[RATES];
  window *before = od_take(work, past.n, sizeof *before);
  OD_TRY(open_history(work, &past, 0, &h));
  weigh_rates(&h, last, weight);
  od_fill(h.n, weight[RATES - 1] * h.mean, factor);
  for (size_t k = 0; k + 1 < OD_DISCOUNTS; k++) {
    window w = first_window(&h);
    for (size_t t = 0; t < h.n; t++) before[t] = w = taking_in(w, rates[k], h.square[t]);
    w = (window){0};
    for (size_t t = h.n; t-- > 0; w = taking_in(w, rates[k], h.square[t])) {
      const double count = before[t].count + w.count;
      factor[t] += weight[k] * (before[t].squares + w.squares) / count * od_student_variance(count);
    }
  }
  od_kernels()->multiply(h.n, factor, h.season, factor);
  return OD_OK;
}
