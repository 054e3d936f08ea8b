/* Quantiles of a posterior's coefficients and forecasts, and its fitted values. */
#include "model/student.h"
#include "numeric/vector.h"
#include "posterior/point.h"

enum { FITTED_PICKS = 48 };               /* a mean needs fewer points than a quantile does */
static const double quantile_cost = 1000; /* operations for each part of a mixture */

/* ---- Coefficients ----------------------------------------------------------------------- */

static double most_probable_power(const od_tables *tables) {
  double best = NAN;
  double heaviest = 0;
  for (size_t i = 0; i < tables->model_count; i++) {
    const double lambda = tables->models[OD_MODEL_LAMBDA + i * OD_MODEL_ROWS];
    double weight = 0;
    for (size_t j = 0; j < tables->model_count; j++) {
      const double *model = tables->models + j * OD_MODEL_ROWS;
      if (od_is_same_power(model[OD_MODEL_LAMBDA], lambda)) weight += model[OD_MODEL_WEIGHT];
    }
    if (weight > heaviest) best = lambda;
    heaviest = fmax(heaviest, weight);
  }
  return best;
}

/* Sets a column of `part` for each mean term, with a row for each pick; `rows` of them are used. */
static od_status mean_parts(od_given *given, od_student *part, size_t *rows) {
  const size_t terms = given->terms;
  const double lambda = most_probable_power(given->tables);
  double *mean = od_doubles(given->work, terms);
  double *shift = od_doubles(given->work, terms);
  double *covariance = od_doubles(given->work, terms * terms);
  OD_TRY(od_allocated(given->work));
  *rows = 0;
  for (const od_pick *pick = given->pick; pick < given->pick + given->picks; pick++) {
    if (!od_is_same_power(pick->model[OD_MODEL_LAMBDA], lambda)) continue;
    OD_TRY(od_given_take(given, pick));
    OD_TRY(od_given_means(given, mean, shift, covariance));
    for (size_t i = 0; i < terms; i++) {
      const double scale = hypot(sqrt(covariance[i + i * terms]), shift[i]);
      part[*rows + i * given->picks] =
          (od_student){pick->weight, mean[i], scale, pick->point[OD_POINT_DEGREES], NAN};
    }
    ++*rows;
  }
  return OD_OK;
}

/* Moves the parts that have an estimate to the front. Returns their number, or 0 if the others
 * outweigh them. */
static size_t keep_estimated(od_student *part, size_t count) {
  size_t kept = 0;
  double balance = 0;
  for (size_t i = 0; i < count; i++) {
    const bool estimated = !isnan(part[i].location);
    balance += estimated ? part[i].weight : -part[i].weight;
    if (estimated) part[kept++] = part[i];
  }
  return balance > 0 ? kept : 0;
}

static od_status mean_quantiles(od_workspace *work, const od_tables *tables,
                                const od_series *series, const double *probabilities, size_t count,
                                double *out) {
  od_given given;
  OD_TRY(od_given_open(work, tables, series, 0, od_affordable_picks(series), &given));
  od_student *part = od_take(work, given.terms * given.picks, sizeof *part);
  OD_TRY(od_allocated(work));
  size_t rows;
  OD_TRY(mean_parts(&given, part, &rows));
  for (size_t term = 0; term < given.terms; term++, part += given.picks) {
    const size_t parts = keep_estimated(part, rows);
    for (size_t i = 0; i < count; i++) {
      *out++ = parts > 0 ? od_student_mixture_quantile(part, parts, probabilities[i]) : NAN;
      OD_TRY(od_spend(work, quantile_cost * (double)parts));
    }
  }
  return OD_OK;
}

static od_status quantiles(od_workspace *work, const od_tables *tables, const od_series *series,
                           const double *probabilities, size_t count, double *out) {
  OD_TRY(od_check_probabilities(work, probabilities, count));
  od_weighted *items = od_take(work, tables->point_count, sizeof *items);
  OD_TRY(od_allocated(work));
  for (size_t row = 0; row < tables->layout.terms.parameters; row++) {
    for (size_t i = 0; i < tables->point_count; i++) {
      const double *point = tables->points + i * tables->layout.rows;
      double coefficients[OD_MAX_PARAMETERS];
      od_point_coefficients(tables, point, point[OD_POINT_SIGMA] * point[OD_POINT_SIGMA],
                            coefficients);
      items[i] = (od_weighted){coefficients[row], point[OD_POINT_WEIGHT]};
    }
    od_sort_weighted(items, tables->point_count);
    for (size_t i = 0; i < count; i++) {
      *out++ = od_weighted_quantile(items, tables->point_count, probabilities[i]);
      OD_TRY(od_spend(work, 4 * (double)tables->point_count));
    }
  }
  return series ? mean_quantiles(work, tables, series, probabilities, count, out) : OD_OK;
}

od_status od_tables_quantiles(od_workspace *work, const od_tables *tables, const od_series *series,
                              const double *probabilities, size_t count, double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, quantiles(work, tables, series, probabilities, count, out));
}

/* ---- Forecasts -------------------------------------------------------------------------- */

static od_status forecast(od_workspace *work, const od_tables *tables, const od_series *series,
                          size_t horizon, const double *probabilities, size_t count, double *out) {
  od_given given;
  OD_TRY(od_check_probabilities(work, probabilities, count));
  OD_TRY(od_given_open(work, tables, series, horizon, od_affordable_picks(series), &given));
  const size_t picks = given.picks;
  od_student *part = od_take(work, horizon * picks, sizeof *part);
  double *mean = od_doubles(work, horizon);
  double *shift = od_doubles(work, horizon);
  OD_TRY(od_allocated(work));
  const double *deviation = given.deviation + series->n - horizon;
  for (size_t i = 0; i < picks; i++) {
    const od_pick *pick = given.pick + i;
    OD_TRY(od_given_take(&given, pick));
    OD_TRY(od_given_forecast(&given, mean, shift));
    for (size_t step = 0; step < horizon; step++) {
      const double scale = hypot(pick->point[OD_POINT_SIGMA] * deviation[step], shift[step]);
      part[i + step * picks] = (od_student){pick->weight, mean[step], scale,
                                            pick->point[OD_POINT_DEGREES], given.lambda};
    }
  }
  for (size_t step = 0; step < horizon; step++, part += picks) {
    const size_t parts = keep_estimated(part, picks);
    for (size_t i = 0; i < count; i++) {
      out[step + i * horizon] =
          parts > 0 ? od_student_mixture_quantile(part, parts, probabilities[i]) : NAN;
      OD_TRY(od_spend(work, quantile_cost * (double)parts));
    }
  }
  return OD_OK;
}

od_status od_tables_forecast(od_workspace *work, const od_tables *tables, const od_series *series,
                             size_t horizon, const double *probabilities, size_t count,
                             double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, forecast(work, tables, series, horizon, probabilities, count, out));
}

/* ---- Fitted values ---------------------------------------------------------------------- */

static od_status fitted_values(od_workspace *work, const od_tables *tables, const od_series *series,
                               double *fitted, double *standardised) {
  od_given given;
  OD_TRY(od_given_open(work, tables, series, 0, FITTED_PICKS, &given));
  double *weight = od_zeros(work, series->n);
  OD_TRY(od_allocated(work));
  od_fill(series->n, 0, fitted);
  od_fill(series->n, 0, standardised);
  const double *error = given.value;
  for (const od_pick *pick = given.pick; pick < given.pick + given.picks; pick++) {
    OD_TRY(od_given_take(&given, pick));
    const od_series adjusted = od_without_drift(&given, pick->point[OD_POINT_DRIFT]);
    OD_TRY(od_innovations(work, &adjusted, &given.options, given.parameters, given.value,
                          given.deviation));
    for (size_t t = 0; t < series->n; t++) {
      if (isnan(error[t])) continue;
      weight[t] += pick->weight;
      fitted[t] += pick->weight * od_untransform(given.transformed[t] - error[t], given.lambda);
      standardised[t] += pick->weight * error[t] / given.deviation[t] / pick->point[OD_POINT_SIGMA];
    }
  }
  for (size_t t = 0; t < series->n; t++) {
    const double total = weight[t] > 0.5 ? weight[t] : NAN;
    fitted[t] /= total;
    standardised[t] /= total;
  }
  return OD_OK;
}

od_status od_tables_fitted(od_workspace *work, const od_tables *tables, const od_series *series,
                           double *fitted, double *standardised) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, fitted_values(work, tables, series, fitted, standardised));
}
