/* The predictions of an analysis in continuous time, at the times of its setting "at". */
#include "api/series.h"
#include "model/student.h"
#include "model/timing.h"
#include "numeric/vector.h"
#include "predict/predict.h"

/* Each guest takes the scale of the errors about the nearest value. */
static od_status find_scales(const od_view *v, const od_timing *timing, size_t count,
                             double *scale) {
  double *factor = od_doubles(v->work, timing->hosts);
  OD_TRY(od_allocated(v->work));
  od_fill(timing->hosts, 1, factor);
  if (od_follows_errors(v)) OD_TRY(od_local_variances(v, factor));
  for (size_t i = 0; i < count; i++)
    scale[i] = sqrt(factor[od_nearest_host(timing, timing->hosts + i)]);
  return OD_OK;
}

/* A mixture over the doubt in the parameters, where a forecast would have one. */
static od_status estimate_by_fit(const od_view *v, const od_series *whole, bool signal,
                                 const double *probabilities, size_t count, double *out) {
  const size_t n = whole->n;
  const size_t guests = n - v->series->n;
  od_curve_point own = {
      .options = &v->options, .weight = 1, .sigma2 = v->sigma2, .degrees = INFINITY};
  od_curve_points picks = {0};
  od_copy(od_parameter_count(&v->options), v->parameters, own.parameters);
  if (od_follows_errors(v)) OD_TRY(od_doubt_parameters(v, &picks));
  if (picks.count == 0) picks = (od_curve_points){&own, 1};
  od_student *parts = od_take(v->work, guests * picks.count, sizeof *parts);
  double *mean = od_doubles(v->work, 2 * n);
  double *scale = od_doubles(v->work, guests);
  OD_TRY(find_scales(v, &whole->timing, guests, scale));

  for (size_t j = 0; j < picks.count; j++) {
    const od_curve_point *pick = picks.point + j;
    OD_TRY(od_predict(v->work, whole, pick->options, pick->parameters, signal, mean, mean + n));
    for (size_t i = 0, t = n - guests; i < guests; i++, t++) {
      const double deviation =
          fmax(scale[i] * sqrt(pick->sigma2) * mean[n + t], 1e-15 * fabs(mean[t]));
      parts[j + i * picks.count] =
          (od_student){pick->weight, mean[t], deviation, pick->degrees, v->lambda};
    }
  }
  for (size_t i = 0; i < guests * count; i++) {
    out[i] = od_student_mixture_quantile(parts + i % guests * picks.count, picks.count,
                                         probabilities[i / guests]);
    OD_TRY(od_spend(v->work, 2000 * (double)picks.count));
  }
  return OD_OK;
}

/* The guests are the last of its rows. */
static od_status estimate_by_posterior(const od_view *v, const od_series *whole, bool signal,
                                       const double *probabilities, size_t count, double *out) {
  const size_t guests = whole->n - v->series->n;
  const size_t rows = whole->n - (signal ? 0 : od_observed_count(whole));
  double *all = od_doubles(v->work, rows * count);
  OD_TRY(od_allocated(v->work));
  OD_TRY(od_tables_estimate(v->work, &v->tables, whole, signal ? OD_SIGNAL : OD_MISSING,
                            probabilities, count, all));
  for (size_t j = 0; j < count; j++)
    od_copy(guests, all + (j + 1) * rows - guests, out + j * guests);
  return OD_OK;
}

od_status od_predict_at(const od_view *v, size_t horizon, const double *xreg,
                        const double *probabilities, size_t count, bool signal,
                        od_result **result) {
  const od_settings *s = &v->settings;
  const double tail = OD_SIGMA_TAIL;
  if (s->at_count != horizon || horizon == 0 || (s->at_width && s->at_width_count != horizon)) {
    return od_fail(v->work, OD_INVALID,
                   "In continuous time `at`, and any `at_width`, must have a value for each step "
                   "of `horizon`.");
  }
  od_series whole;
  double *asked = od_doubles(v->work, count + 3);
  double *found = od_doubles(v->work, horizon * (count + 3));
  OD_TRY(od_extend(v->work, v->series, horizon, xreg, &whole));
  OD_TRY(od_timing_extend(v->work, horizon, s->at, s->at_width, &whole.timing));
  od_copy(3, (double[]){0.5, tail, 1 - tail}, asked);
  od_copy(count, probabilities, asked + 3);
  OD_TRY((v->is_posterior ? estimate_by_posterior : estimate_by_fit)(v, &whole, signal, asked,
                                                                     count + 3, found));

  double *se = found + horizon;
  for (size_t i = 0; i < horizon; i++) se[i] = (se[horizon + i] - se[i]) / 2;
  const od_entry entries[] = {OD_MATRIX("quantiles", found + 3 * horizon, horizon, count),
                              OD_VECTOR("median", found, horizon), OD_VECTOR("se", se, horizon)};
  return OD_GIVE(v->work, entries, result);
}
