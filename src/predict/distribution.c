/* The quantiles and densities of forecasts.
 *
 * One step ahead, or if they are normal with a variance that is known, the law is that of the
 * errors. Further on it is read from a fixed set of paths, a Latin hypercube (McKay, Beckman and
 * Conover 1979): each step has the same evenly spaced quantiles of the errors, in another order.
 * The doubt in the mean terms stretches the law to its variance.
 */
#include "numeric/sample.h"
#include "predict/error_forecast.h"
#include "predict/predict.h"

typedef struct {
  od_error_future f;
  const od_law *law;
  const double *values;
  size_t count;              /* of paths */
  double *effect;            /* horizon x count */
  double *error, *deviation; /* the same, if densities are wanted */
} paths;

/* Fisher and Yates's, always alike. */
static void shuffle(size_t n, uint64_t *state, double *x) {
  for (size_t i = n; i > 1; i--) {
    const size_t other = od_next_index(state, i);
    const double kept = x[i - 1];
    x[i - 1] = x[other];
    x[other] = kept;
  }
}

static od_status lay_paths(od_workspace *work, bool for_densities, paths *p) {
  const size_t h = p->f.horizon;
  const size_t n = p->count = od_affordable_paths(h);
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
static double quantile_of(const paths *p, double *effects, double probability) {
  const double outermost = 10 / (double)p->count;
  const double inside = fmax(outermost, fmin(probability, 1 - outermost));
  const double value = od_sample_quantile(p->count, effects, inside);
  if (inside == probability) return value;
  return value * p->law->quantile(p->values, probability) / p->law->quantile(p->values, inside);
}

static double stretch_at(const paths *p, size_t t) {
  return sqrt(p->f.from_all[t] / p->f.from_errors[t]);
}

static bool is_exact(const paths *p, size_t t) {
  return t == 0 || p->count == 0;
}

static double scaled_log_density(const paths *p, double distance, double deviation) {
  double z = distance / deviation;
  double gradient[OD_LAW_VALUES];
  return p->law->log_density(p->values, 1, &z, &(double){0}, gradient) - log(deviation);
}

/* The mean over the paths of the density given all but the last error. `logs` is scratch. */
static double log_density_at(const paths *p, size_t t, double value, double *logs) {
  const double distance = value - p->f.future.mean[t];
  if (is_exact(p, t) || isnan(distance))
    return scaled_log_density(p, distance, sqrt(p->f.from_all[t]));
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

/* `effects` is scratch. */
static void answer_step(const paths *p, const od_forecast_request *r, size_t step,
                        double *effects) {
  const size_t t = p->f.horizon - r->horizon + step;
  const double centre = r->centre[step] = p->f.future.mean[t];
  const double deviation = r->deviation[step] = isnan(centre) ? NAN : sqrt(p->f.from_all[t]);
  const double stretch = stretch_at(p, t);
  for (size_t i = 0; i < p->count; i++) effects[i] = stretch * p->effect[t + i * p->f.horizon];
  for (size_t i = 0; i < r->count; i++) {
    r->quantiles[step + i * r->horizon] =
        centre + (is_exact(p, t) ? deviation * p->law->quantile(p->values, r->probabilities[i])
                                 : quantile_of(p, effects, r->probabilities[i]));
  }
  if (!r->values) return;
  const double distance = r->values[step] - centre;
  r->below[step] = is_exact(p, t) && isfinite(distance)
                       ? p->law->probability(p->values, distance / deviation)
                       : od_share_below(p->count, effects, distance);
  r->log_densities[step] = log_density_at(p, t, r->values[step], effects);
}

od_status od_forecast_distribution(od_workspace *work, const od_series *series,
                                   const od_options *options, const double *parameters,
                                   const od_forecast_request *request) {
  paths p = {.count = 0};
  OD_TRY(od_error_future_open(work, series, options, parameters, &p.f));
  OD_TRY(od_future_variances(work, &p.f));
  p.law = p.f.past.density.model.law;
  p.values = p.f.past.fit.point;
  const bool is_normal =
      options->errors == OD_ERRORS_NORMAL && options->variance == OD_VARIANCE_SEASONAL;
  if (p.f.horizon > 1 && !is_normal) OD_TRY(lay_paths(work, request->values != NULL, &p));
  double *effects = od_doubles(work, p.count);
  OD_TRY(od_allocated(work));
  for (size_t step = 0; step < request->horizon; step++) {
    answer_step(&p, request, step, effects);
    OD_TRY(od_spend(work, 300 * (double)p.count));
  }
  return OD_OK;
}
