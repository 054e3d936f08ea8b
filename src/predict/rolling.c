/* Forecasts of each value from a fixed number of steps before it. */
#include "model/options.h"
#include "numeric/vector.h"

typedef struct {
  od_options options; /* without mean terms */
  const double *parameters;
  size_t horizon;
  double *centred; /* the series less its mean terms */
  double *known;   /* scratch: that up to an origin, and then missing values */
  double *mean, *deviation;
} rolling;

static double mean_at(const od_series *series, int trend, const double *coefficients, size_t t) {
  const size_t powers = trend < 0 ? 0 : (size_t)trend + 1;
  double sum = 0;
  for (size_t k = 0; k < powers + series->regressors; k++) {
    if (isnan(coefficients[k])) continue;
    const double term =
        k < powers ? pow((double)t + 1, (double)k) : series->xreg[t + (k - powers) * series->n];
    sum += coefficients[k] * term;
  }
  return sum;
}

/* Leaves the forecast of time t in r->mean[t]: NaN while too little has been observed. */
static od_status forecast_one(od_workspace *work, const rolling *r, size_t t) {
  const size_t seen = t + 1 - r->horizon;
  od_copy(seen, r->centred, r->known);
  od_fill(r->horizon, NAN, r->known + seen);
  const od_series past = {.y = r->known, .n = t + 1};
  const od_status status =
      od_predict(work, &past, &r->options, r->parameters, r->mean, r->deviation);
  if (status != OD_TOO_SHORT && status != OD_DEGENERATE) return status;
  r->mean[t] = r->deviation[t] = NAN;
  return OD_OK;
}

static od_status check_request(od_workspace *work, const od_series *series, int trend,
                               const double *coefficients, size_t horizon) {
  if (!series || !series->y || (series->regressors > 0 && !series->xreg)) {
    return od_fail(work, OD_INVALID, "`series` and its arrays must not be NULL.");
  }
  if (!coefficients && (trend >= 0 || series->regressors > 0)) {
    return od_fail(work, OD_INVALID, "`coefficients` must not be NULL when there are mean terms.");
  }
  if (horizon > 0 && horizon < series->n) return OD_OK;
  return od_fail(work, OD_INVALID,
                 "The horizon must be at least 1 and less than the %.0f values of `y`, but it is "
                 "%.0f.",
                 (double)series->n, (double)horizon);
}

static od_status rolling_forecasts(od_workspace *work, const od_series *series,
                                   const od_options *options, const double *parameters,
                                   const double *coefficients, size_t horizon, double *out) {
  rolling r = {.parameters = parameters, .horizon = horizon};
  OD_TRY(od_read_options(work, options, &r.options));
  const int trend = r.options.trend;
  r.options.trend = -1;
  OD_TRY(check_request(work, series, trend, coefficients, horizon));
  const size_t n = series->n;
  r.centred = od_doubles(work, n);
  r.known = od_doubles(work, n);
  r.mean = od_doubles(work, n);
  r.deviation = od_doubles(work, n);
  OD_TRY(od_memory(work));
  for (size_t t = 0; t < n; t++)
    r.centred[t] = series->y[t] - mean_at(series, trend, coefficients, t);
  od_fill(n, NAN, out);
  for (size_t t = horizon; t < n; t++) {
    if (isnan(series->y[t])) continue;
    OD_TRY(forecast_one(work, &r, t));
    out[t] = mean_at(series, trend, coefficients, t) + r.mean[t];
  }
  return OD_OK;
}

od_status od_rolling_forecasts(od_workspace *work, const od_series *series,
                               const od_options *options, const double *parameters,
                               const double *coefficients, size_t horizon, double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark,
                  rolling_forecasts(work, series, options, parameters, coefficients, horizon, out));
}
