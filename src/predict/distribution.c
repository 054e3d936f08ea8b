/* The quantiles and densities of forecasts.
 *
 * One step ahead the law is that of the errors. Further on it is read from a fixed set of paths, a
 * Latin hypercube (McKay, Beckman and Conover 1979): each step has the same evenly spaced quantiles
 * of the errors, in another order. The doubt in the mean terms stretches the law to its variance.
 */
#include <stdint.h>
#include <stdlib.h>

#include "model/model.h"
#include "model/options.h"
#include "numeric/vector.h"
#include "predict/error_forecast.h"
#include "predict/predict.h"

/* A 97.5% quantile is then good to about 1% of its distance from the mean. */
enum { MOST_PATHS = 20000, FEWEST_PATHS = 1000, MOST_CELLS = 20000000 };

typedef struct {
  od_error_future f;
  const od_law *law;
  const double *values;
  size_t count;              /* of paths */
  double *effect;            /* horizon x count */
  double *error, *deviation; /* the same, if densities are wanted */
} paths;

/* Fisher and Yates's, on Knuth's congruential sequence. */
static void shuffle(size_t n, uint64_t *state, double *x) {
  for (size_t i = n; i > 1; i--) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    const size_t other = (size_t)(((*state >> 32U) * i) >> 32U);
    const double kept = x[i - 1];
    x[i - 1] = x[other];
    x[other] = kept;
  }
}

static od_status lay_paths(od_workspace *work, bool for_densities, paths *p) {
  const size_t h = p->f.horizon;
  const size_t n = p->count = od_max_size(FEWEST_PATHS, od_min_size(MOST_PATHS, MOST_CELLS / h));
  double *z = od_doubles(work, n);
  p->effect = od_doubles(work, h * n);
  p->deviation = for_densities ? od_doubles(work, h * n) : NULL;
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < n; i++) {
    const bool mirrors = !p->law->lower_share && 2 * i >= n;
    z[i] = mirrors ? -z[n - 1 - i] : p->law->quantile(p->values, ((double)i + 0.5) / (double)n);
  }
  uint64_t state = 0;
  for (size_t t = 0; t < h; t++) {
    shuffle(n, &state, z);
    for (size_t i = 0; i < n; i++) p->effect[t + i * h] = z[i];
    OD_TRY(od_spend(work, 100 * (double)n));
  }
  for (size_t i = 0; i < n; i++) {
    od_scale_path(&p->f, p->effect + i * h, for_densities ? p->deviation + i * h : NULL);
  }
  p->error = for_densities ? od_copy_of(work, p->effect, h * n) : NULL;
  OD_TRY(od_allocated(work));
  return od_colour_paths(work, &p->f, n, p->effect);
}

/* Beyond the paths, the tail is taken to have the shape of the law's. */
static double sorted_quantile(const paths *p, const double *sorted, double probability) {
  const double outermost = 10 / (double)p->count;
  const double inside = fmax(outermost, fmin(probability, 1 - outermost));
  const double place = inside * (double)p->count - 0.5;
  const size_t below = (size_t)place;
  const double value =
      sorted[below] + (place - (double)below) * (sorted[below + 1] - sorted[below]);
  if (inside == probability) return value;
  return value * p->law->quantile(p->values, probability) / p->law->quantile(p->values, inside);
}

static double stretch_at(const paths *p, size_t t) {
  return sqrt(p->f.from_all[t] / p->f.from_errors[t]);
}

static od_status find_quantiles(od_workspace *work, const paths *p, const double *probabilities,
                                size_t count, double *out) {
  const size_t h = p->f.horizon;
  double *sorted = od_doubles(work, p->count);
  OD_TRY(od_allocated(work));
  for (size_t t = 0; t < h && count > 0; t++) {
    for (size_t i = 0; t > 0 && i < p->count; i++) sorted[i] = p->effect[t + i * h];
    if (t > 0) od_sort(p->count, sorted);
    for (size_t i = 0; i < count; i++) {
      const double distance =
          t > 0 ? stretch_at(p, t) * sorted_quantile(p, sorted, probabilities[i])
                : sqrt(p->f.from_all[0]) * p->law->quantile(p->values, probabilities[i]);
      out[t + i * h] = p->f.future.mean[t] + distance;
    }
    OD_TRY(od_spend(work, 300 * (double)p->count));
  }
  return OD_OK;
}

static double scaled_log_density(const paths *p, double distance, double deviation) {
  double z = distance / deviation;
  double gradient[OD_LAW_VALUES];
  return p->law->log_density(p->values, 1, &z, &(double){0}, gradient) - log(deviation);
}

/* The mean over the paths of the density given all but the last error. `logs` is scratch. */
static double log_density_at(const paths *p, size_t t, double value, double *logs) {
  const double distance = value - p->f.future.mean[t];
  if (t == 0 || isnan(distance)) return scaled_log_density(p, distance, sqrt(p->f.from_all[t]));
  const double stretch = stretch_at(p, t);
  const double impact = p->f.impact[t];
  double most = -INFINITY;
  for (size_t i = 0, cell = t; i < p->count; i++, cell += p->f.horizon) {
    const double earlier = p->effect[cell] - impact * p->error[cell];
    logs[i] = scaled_log_density(p, distance / stretch - earlier, impact * p->deviation[cell]);
    most = fmax(most, logs[i]);
  }
  double sum = 0;
  for (size_t i = 0; i < p->count; i++) sum += exp(logs[i] - most);
  return most + log(sum / (double)p->count / stretch);
}

od_status od_forecast_distribution(od_workspace *work, const od_series *series,
                                   const od_options *options, const double *parameters,
                                   const od_forecast_request *request) {
  paths p = {.count = 0};
  OD_TRY(od_error_future_open(work, series, options, parameters, &p.f));
  OD_TRY(od_future_variances(work, &p.f));
  p.law = p.f.past.density.model.law;
  p.values = p.f.past.fit.point;
  if (p.f.horizon > 1) OD_TRY(lay_paths(work, request->values != NULL, &p));
  OD_TRY(find_quantiles(work, &p, request->probabilities, request->count, request->quantiles));
  double *logs = od_doubles(work, p.count);
  OD_TRY(od_allocated(work));
  for (size_t t = 0; t < p.f.horizon && request->values; t++) {
    request->log_densities[t] = log_density_at(&p, t, request->values[t], logs);
    OD_TRY(od_spend(work, 300 * (double)p.count));
  }
  return OD_OK;
}
