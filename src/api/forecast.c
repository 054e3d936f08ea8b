/* An analysis's forecasts, and its estimates of what was not seen, in the units of y. */
#include "api/series.h"
#include "model/box_cox.h"
#include "numeric/vector.h"
#include "predict/predict.h"

od_status od_extend(const od_view *view, size_t horizon, const double *xreg, od_series *whole) {
  const od_series *past = view->series;
  if (horizon > OD_MAX_HORIZON) {
    return od_fail(view->work, OD_TOO_LARGE, "`horizon` may be at most %d.", OD_MAX_HORIZON);
  }
  if (past->regressors > 0 && !xreg) {
    return od_fail(view->work, OD_INVALID, "`xreg` must give the regressors of the steps ahead.");
  }
  const size_t n = past->n + horizon;
  double *y = od_doubles(view->work, n);
  double *x = od_doubles(view->work, n * past->regressors);
  OD_TRY(od_allocated(view->work));
  od_copy(past->n, past->y, y);
  od_fill(horizon, NAN, y + past->n);
  for (size_t k = 0; k < past->regressors; k++) {
    od_copy(past->n, past->xreg + k * past->n, x + k * n);
    od_copy(horizon, xreg + k * horizon, x + k * n + past->n);
  }
  *whole = (od_series){.y = y, .n = n, .xreg = x, .regressors = past->regressors};
  return OD_OK;
}

/* Missing values before the first observed one cost time only, unless a held trend needs them. */
static od_status skip_to_data(od_workspace *work, od_series *series, od_options *options) {
  size_t first = 0;
  while (first < series->n && isnan(series->y[first])) first++;
  if (first == 0 || first == series->n || options->held_trend) return OD_OK;
  const size_t n = series->n - first;
  double *x = od_doubles(work, n * series->regressors);
  OD_TRY(od_allocated(work));
  for (size_t k = 0; k < series->regressors; k++) {
    od_copy(n, series->xreg + k * series->n + first, x + k * n);
  }
  *series = (od_series){series->y + first, n, x, series->regressors};
  options->origin += (double)first;
  if (options->weight_count >= first) {
    options->weights += first;
    options->weight_count -= first;
  }
  return OD_OK;
}

typedef struct {
  const od_view *view;
  od_applied applied;
  od_series whole;
  size_t horizon;
  double *centre, *deviation; /* of the steps ahead */
} future;

/* `request` has a row for each step ahead. */
static void normal_law(const future *f, const od_forecast_request *request) {
  double *out = request->quantiles;
  for (size_t i = 0; i < request->count; i++) {
    const double z = od_normal_law.quantile(NULL, request->probabilities[i]);
    for (size_t t = 0; t < f->horizon; t++) *out++ = f->centre[t] + z * f->deviation[t];
  }
  for (size_t t = 0; request->values && t < f->horizon; t++) {
    const double z = (request->values[t] - f->centre[t]) / f->deviation[t];
    request->log_densities[t] = -z * z / 2 - log(f->deviation[t] * sqrt(2 * OD_PI));
  }
}

/* The core's law has rows for any missing values at the end of y too. */
static od_status other_law(const future *f, const od_forecast_request *request) {
  od_workspace *work = f->view->work;
  const size_t rows = od_trailing_gap(&f->whole);
  const size_t before = rows - f->horizon;
  double *values = od_doubles(work, rows);
  const od_forecast_request all = {request->probabilities, request->count,
                                   od_doubles(work, rows * request->count),
                                   request->values ? values : NULL, od_doubles(work, rows)};
  OD_TRY(od_allocated(work));
  od_fill(before, NAN, values);
  if (request->values) od_copy(f->horizon, request->values, values + before);
  OD_TRY(od_forecast_distribution(work, &f->whole, &f->applied.options, f->view->parameters, &all));
  for (size_t i = 0; i < all.count; i++) {
    od_copy(f->horizon, all.quantiles + i * rows + before, request->quantiles + i * f->horizon);
  }
  if (request->values) od_copy(f->horizon, all.log_densities + before, request->log_densities);
  return OD_OK;
}

/* From a density of the transformed series to one of y. Under a positive power, zero has a
 * probability instead. */
static double score_of_y(const future *f, size_t t, double y, double log_density) {
  const double lambda = f->view->lambda;
  if (!(y <= 0)) return log_density + (lambda - 1) * log(y);
  if (y < 0 || lambda <= 0) return -INFINITY;
  if (!od_has_plain_errors(&f->view->options)) return NAN;
  const double z = (f->centre[t] + 1 / lambda) / f->deviation[t];
  const double far = 30; /* beyond which the tail is its first term, and would soon underflow */
  return z < far ? log(erfc(z / sqrt(2)) / 2) : -z * z / 2 - log(z * sqrt(2 * OD_PI));
}

static od_status predict_by_fit(future *f, od_forecast_request request) {
  const od_view *v = f->view;
  const double *actual = request.values;
  OD_TRY(od_apply(v, &f->applied));
  OD_TRY(skip_to_data(v->work, &f->whole, &f->applied.options));
  const size_t past = f->whole.n - f->horizon;
  double *mean = od_doubles(v->work, f->whole.n);
  double *deviation = od_doubles(v->work, f->whole.n);
  OD_TRY(od_allocated(v->work));
  OD_TRY(
      od_predict(v->work, &f->whole, &f->applied.options, v->parameters, false, mean, deviation));
  for (size_t t = 0; t < f->horizon; t++) {
    f->centre[t] = mean[past + t];
    f->deviation[t] = deviation[past + t] * f->applied.unit;
  }
  if (actual && !isnan(v->lambda)) {
    for (size_t t = 0; t < f->horizon; t++) {
      mean[t] = actual[t] > 0 ? od_box_cox_of_log(log(actual[t]), v->lambda) : NAN;
    }
    request.values = mean;
  }
  if (od_has_plain_errors(&v->options)) {
    normal_law(f, &request);
  } else if (request.count > 0 || actual) {
    OD_TRY(other_law(f, &request));
  }
  od_to_units_of_y(v->lambda, f->horizon * request.count, request.quantiles);
  for (size_t t = 0; actual && !isnan(v->lambda) && t < f->horizon; t++) {
    request.log_densities[t] = score_of_y(f, t, actual[t], request.log_densities[t]);
  }
  return OD_OK;
}

static od_status predict(od_workspace *work, const od_analysis *analysis, size_t horizon,
                         const double *xreg, od_forecast_request request, od_result **result) {
  od_view v;
  future f = {&v, .horizon = horizon};
  OD_NEED_ARGUMENTS(work, result && (request.probabilities || request.count == 0));
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_ONE | OD_NEEDS_RESULTS, &v));
  OD_TRY(od_check_tails(work, request.probabilities, request.count));
  OD_TRY(od_extend(&v, horizon, xreg, &f.whole));
  const size_t of_fit = v.is_posterior ? 0 : horizon;
  const od_entry entries[] = {OD_MATRIX("quantiles", NULL, horizon, request.count),
                              OD_VECTOR("log_score", NULL, request.values ? horizon : 0),
                              OD_VECTOR("centre", NULL, of_fit),
                              OD_VECTOR("deviation", NULL, of_fit)};
  OD_TRY(OD_GIVE(work, entries, result));
  request.quantiles = od_room(*result, "quantiles");
  request.log_densities = od_room(*result, "log_score");
  f.centre = od_room(*result, "centre");
  f.deviation = od_room(*result, "deviation");
  if (!v.is_posterior) return predict_by_fit(&f, request);
  OD_TRY(od_tables_estimate(work, &v.tables, &f.whole, OD_FUTURE, horizon, request.probabilities,
                            request.count, request.quantiles));
  if (!request.values) return OD_OK;
  return od_tables_log_density(work, &v.tables, &f.whole, horizon, request.values,
                               request.log_densities);
}

od_status od_analysis_predict(od_workspace *work, const od_analysis *analysis, size_t horizon,
                              const double *xreg, const double *probabilities, size_t count,
                              const double *actual, od_result **result) {
  const od_mark mark = od_begin(work, result);
  const od_forecast_request request = {probabilities, count, .values = actual};
  return od_finish(work, mark, predict(work, analysis, horizon, xreg, request, result), result);
}

od_status od_analysis_forecast(od_workspace *work, const od_analysis *analysis, size_t horizon,
                               const double *xreg, const double *probabilities, size_t count,
                               double *out) {
  od_result *result;
  OD_NEED_ARGUMENTS(work, out || horizon == 0 || count == 0);
  OD_TRY(od_analysis_predict(work, analysis, horizon, xreg, probabilities, count, NULL, &result));
  od_copy(horizon * count, od_result_values(result, "quantiles", NULL), out);
  od_result_free(result);
  return OD_OK;
}

/* ---- Smoothing -------------------------------------------------------------------------- */

/* The median, and half the interval that would be two standard deviations wide. */
static od_status smooth_by_posterior(const od_view *v, od_unknown unknown, size_t rows,
                                     double *value, double *se) {
  const double tail = erfc(1 / sqrt(2)) / 2;
  double *quantiles = od_doubles(v->work, 3 * rows);
  OD_TRY(od_allocated(v->work));
  OD_TRY(od_tables_estimate(v->work, &v->tables, v->series, unknown, 0,
                            (double[]){0.5, tail, 1 - tail}, 3, quantiles));
  od_copy(rows, quantiles, value);
  for (size_t i = 0; i < rows; i++) se[i] = (quantiles[2 * rows + i] - quantiles[rows + i]) / 2;
  return OD_OK;
}

/* The delta method gives the standard errors in the units of y. */
static od_status smooth_by_fit(const od_view *v, od_unknown unknown, double *value, double *se) {
  const od_series *series = v->series;
  od_applied applied;
  double *mean = od_doubles(v->work, series->n);
  double *deviation = od_doubles(v->work, series->n);
  OD_TRY(od_allocated(v->work));
  OD_TRY(od_apply(v, &applied));
  OD_TRY(od_predict(v->work, series, &applied.options, v->parameters, unknown == OD_SIGNAL, mean,
                    deviation));
  od_to_units_of_y(v->lambda, series->n, mean);
  for (size_t t = 0; t < series->n; t++) {
    if (unknown == OD_MISSING && !isnan(series->y[t])) continue;
    *value++ = mean[t];
    *se++ = deviation[t] * applied.unit * (isnan(v->lambda) ? 1 : pow(mean[t], 1 - v->lambda));
  }
  return OD_OK;
}

static od_status smooth(od_workspace *work, const od_analysis *analysis, const char *what,
                        od_result **result) {
  od_view v;
  OD_NEED_ARGUMENTS(work, what && result);
  const od_unknown unknown = strcmp(what, "signal") == 0 ? OD_SIGNAL : OD_MISSING;
  if (unknown == OD_MISSING && strcmp(what, "missing") != 0) {
    return od_fail(work, OD_INVALID, "`what` must be \"missing\" or \"signal\".");
  }
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_ONE | OD_NEEDS_RESULTS, &v));
  size_t rows = 0;
  for (size_t t = 0; t < v.series->n; t++) rows += unknown == OD_SIGNAL || isnan(v.series->y[t]);
  const od_entry entries[] = {OD_VECTOR("value", NULL, rows), OD_VECTOR("se", NULL, rows)};
  OD_TRY(OD_GIVE(work, entries, result));
  double *value = od_room(*result, "value");
  double *se = od_room(*result, "se");
  if (rows == 0) return OD_OK;
  return v.is_posterior ? smooth_by_posterior(&v, unknown, rows, value, se)
                        : smooth_by_fit(&v, unknown, value, se);
}

od_status od_analysis_smooth(od_workspace *work, const od_analysis *analysis, const char *what,
                             od_result **result) {
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark, smooth(work, analysis, what, result), result);
}
