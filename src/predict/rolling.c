/* Forecasts of each value from a fixed number of steps before it. */
#include "covariance/design.h"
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
  od_options holding = r.options;
  r.options.trend = -1;
  r.options.held_trend = r.options.held_xreg = NULL;
  OD_TRY(check_request(work, series, trend, coefficients, horizon));
  const size_t n = series->n;
  holding.held_trend = coefficients;
  holding.held_xreg = coefficients ? coefficients + trend + 1 : NULL;
  r.centred = od_copy_of(work, series->y, n);
  r.known = od_doubles(work, n);
  r.mean = od_doubles(work, n);
  r.deviation = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  od_add_held_mean(series, &holding, -1, r.centred);
  od_fill(n, NAN, out);
  for (size_t t = horizon; t < n; t++) {
    if (isnan(series->y[t])) continue;
    OD_TRY(forecast_one(work, &r, t));
    out[t] = r.mean[t];
  }
  od_add_held_mean(series, &holding, 1, out);
  return OD_OK;
}

od_status od_rolling_forecasts(od_workspace *work, const od_series *series,
                               const od_options *options, const double *parameters,
                               const double *coefficients, size_t horizon, double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark,
                  rolling_forecasts(work, series, options, parameters, coefficients, horizon, out));
}
