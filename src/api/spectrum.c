/* The spectrum that a fit gives its series, noise and seasonal differences included. */
#include "api/series.h"
#include "numeric/vector.h"
#include "predict/describe.h"

static double mean_noise_scale(const od_view *v) {
  double sum = 0;
  for (size_t t = 0; t < v->series->n; t++) {
    if (!isnan(v->series->y[t])) sum += t < v->options.weight_count ? 1 / v->options.weights[t] : 1;
  }
  return sum / (double)od_observed_count(v->series);
}

/* In continuous time it is that of the process before any mean is taken, and the noise is spread
 * as thinly as the values are. */
static void continuous_spectrum(const od_view *v, double tempering, double noise,
                                const double *frequency, size_t count, double *out) {
  const double gap = 1 / frequency[0] / (double)od_observed_count(v->series);
  for (size_t k = 0; k < count; k++) {
    const double rate = hypot(tempering, 2 * OD_PI * frequency[k]);
    out[k] = v->sigma2 * (pow(rate, -2 * v->parameters[0]) + noise * gap);
  }
}

od_status od_fitted_spectrum(const od_view *v, const double *frequency, size_t count, double *out) {
  od_expanded model;
  od_options differenced = v->options;
  differenced.seasonal_d = 0;
  OD_TRY(od_describe(v->work, &differenced, v->parameters, &model));
  const double noise = model.process.noise * mean_noise_scale(v);
  if (v->options.spans) {
    continuous_spectrum(v, model.process.tempering, noise, frequency, count, out);
    return OD_OK;
  }
  model.process.noise = 0;
  OD_TRY(od_spectrum(v->work, &model.process, frequency, count, out));
  const bool has_poles = v->options.seasonal_d > 0 || v->options.seasonal_fractional;
  for (size_t k = 0; k < count; k++) {
    const double gain = 2 * sin(OD_PI * remainder((double)v->options.period * frequency[k], 1));
    out[k] = v->sigma2 * (out[k] / pow(gain, 2 * (double)v->options.seasonal_d) + noise);
    if (has_poles && fabs(gain) < 1e-10) out[k] = NAN;
  }
  return OD_OK;
}
