/* An analysis's forecasts, in the units of y. */
#include "api/handle.h"
#include "model/model.h"
#include "numeric/vector.h"

/* The fitted series, then `horizon` missing values with their regressors. */
static od_status extend(od_workspace *work, const od_series *past, size_t horizon,
                        const double *xreg, od_series *whole) {
  const size_t n = past->n + horizon;
  double *y = od_doubles(work, n);
  double *x = od_doubles(work, n * past->regressors);
  OD_TRY(od_allocated(work));
  od_copy(past->n, past->y, y);
  od_fill(horizon, NAN, y + past->n);
  for (size_t k = 0; k < past->regressors; k++) {
    od_copy(past->n, past->xreg + k * past->n, x + k * n);
    od_copy(horizon, xreg + k * horizon, x + k * n + past->n);
  }
  *whole = (od_series){.y = y, .n = n, .xreg = x, .regressors = past->regressors};
  return OD_OK;
}

static od_status check_forecast(od_workspace *work, const od_analysis *a, size_t horizon,
                                const double *xreg, const double *probabilities, size_t count) {
  if (!a || !a->record) return od_fail(work, OD_INVALID, "The analysis has not been fitted.");
  if (horizon > OD_MAX_HORIZON) {
    return od_fail(work, OD_TOO_LARGE, "`horizon` may be at most %d.", OD_MAX_HORIZON);
  }
  if (a->regressors > 0 && !xreg) {
    return od_fail(work, OD_INVALID, "`xreg` must give the regressors of the steps ahead.");
  }
  return od_check_tails(work, probabilities, count);
}

static od_status normal_quantiles(od_workspace *work, const od_analysis *a, const od_series *whole,
                                  const od_forecast_request *request) {
  double *mean = od_doubles(work, whole->n);
  double *deviation = od_doubles(work, whole->n);
  OD_TRY(od_allocated(work));
  const double *parameters = od_fit_values(a->record, OD_FIT_PARAMETERS, NULL);
  OD_TRY(od_predict(work, whole, &a->options, parameters, mean, deviation));
  const double sigma = sqrt(od_fit_value(a->record, OD_FIT_SIGMA2));
  double *out = request->quantiles;
  for (size_t i = 0; i < request->count; i++) {
    const double z = od_normal_law.quantile(NULL, request->probabilities[i]);
    for (size_t t = a->n; t < whole->n; t++) *out++ = mean[t] + z * sigma * deviation[t];
  }
  return OD_OK;
}

/* The law has rows for any missing values at the end of y too. */
static od_status other_quantiles(od_workspace *work, const od_analysis *a, const od_series *whole,
                                 const od_forecast_request *request) {
  const size_t horizon = whole->n - a->n;
  const size_t rows = od_trailing_gap(whole);
  double held[OD_ERROR_SLOTS + 1];
  const od_options options =
      od_holding_errors(a->options, od_record_find(a->record, "errors", NULL), held);
  od_forecast_request all = *request;
  all.quantiles = od_doubles(work, rows * all.count);
  OD_TRY(od_allocated(work));
  OD_TRY(od_forecast_distribution(work, whole, &options,
                                  od_fit_values(a->record, OD_FIT_PARAMETERS, NULL), &all));
  for (size_t i = 0; i < all.count; i++) {
    od_copy(horizon, all.quantiles + (i + 1) * rows - horizon, request->quantiles + i * horizon);
  }
  return OD_OK;
}

static od_status forecast(od_workspace *work, const od_analysis *a, size_t horizon,
                          const double *xreg, const double *probabilities, size_t count,
                          double *out) {
  OD_TRY(check_forecast(work, a, horizon, xreg, probabilities, count));
  od_series whole;
  OD_TRY(extend(work, &a->series, horizon, xreg, &whole));
  if (od_is_posterior(a)) {
    od_tables tables;
    OD_TRY(od_analysis_tables(work, a, &tables));
    return od_tables_forecast(work, &tables, &whole, horizon, probabilities, count, out);
  }
  const od_forecast_request request = {probabilities, count, .quantiles = out};
  OD_TRY((od_has_plain_errors(&a->options) ? normal_quantiles : other_quantiles)(work, a, &whole,
                                                                                 &request));
  const double lambda = od_record_value(a->record, "lambda");
  for (size_t i = 0; i < horizon * count && !isnan(lambda); i++) {
    out[i] = od_box_cox_inverse(out[i], lambda);
  }
  return OD_OK;
}

od_status od_analysis_forecast(od_workspace *work, const od_analysis *analysis, size_t horizon,
                               const double *xreg, const double *probabilities, size_t count,
                               double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, forecast(work, analysis, horizon, xreg, probabilities, count, out));
}
