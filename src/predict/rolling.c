/* Forecasts of each value from a fixed number of steps before it. */
#include "covariance/ahead.h"
#include "model/model.h"
#include "model/options.h"
#include "numeric/vector.h"
#include "predict/predict.h"

typedef struct {
  od_options options; /* without the mean terms that are held */
  const double *parameters;
  size_t horizon;
  od_series centred; /* the series less those */
} rolling;

static bool has_nothing_to_forecast_from(od_status status) {
  return status == OD_TOO_SHORT || status == OD_DEGENERATE;
}

static od_status forecast_in_one_pass(od_workspace *work, const rolling *r, double *out) {
  const od_terms terms = od_terms_of(&r->options);
  od_expanded *expanded = od_take(work, 1, sizeof *expanded);
  double variance;
  od_design design;
  OD_TRY(od_allocated(work));
  OD_TRY(od_expand_checked(work, &terms, r->parameters, expanded, &variance));
  const size_t m = od_least_differences(od_total_memory(&expanded->process));
  OD_TRY(od_design_open(work, &r->centred, &r->options, m, OD_SPAN_OBSERVED, &design));
  for (size_t i = 0; i < design.terms; i++) { /* as they are, with the zeros before an event */
    double *column = od_zeros(work, r->centred.n);
    OD_TRY(od_allocated(work));
    od_add_mean_term(&r->centred, &r->options, design.term[i], 1, column);
    od_scale(r->centred.n, 1 / od_magnitude(r->centred.n, column), column);
    design.column[i] = column + design.first;
  }
  OD_TRY(od_errors_ahead(work, &design, &expanded->process, r->horizon, out + design.first));
  od_kernels()->axpy(r->centred.n, -1, out, r->centred.y, out);
  return OD_OK;
}

/* This takes quadratic time, but every engine can serve it. */
static od_status forecast_from_each_origin(od_workspace *work, const rolling *r, double *out) {
  const size_t n = r->centred.n;
  double *known = od_doubles(work, n);
  double *mean = od_doubles(work, n);
  double *deviation = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  od_fill(n, NAN, known);
  for (size_t t = r->horizon; t < n; t++) {
    known[t - r->horizon] = r->centred.y[t - r->horizon];
    if (isnan(r->centred.y[t])) continue;
    const od_series past = {known, r->centred.regressors > 0 ? n : t + 1, r->centred.xreg,
                            .regressors = r->centred.regressors};
    const od_status status =
        od_predict(work, &past, &r->options, r->parameters, false, mean, deviation);
    if (has_nothing_to_forecast_from(status)) continue;
    OD_TRY(status);
    out[t] = mean[t];
  }
  return OD_OK;
}

od_status od_rolling_forecasts(od_workspace *work, const od_series *series,
                               const od_options *options, const double *parameters,
                               const double *coefficients, size_t horizon, double *out) {
  rolling r = {.parameters = parameters, .horizon = horizon};
  const size_t n = series->n;
  if (horizon == 0 || horizon >= n) {
    return od_fail(work, OD_INVALID,
                   "The horizon must be at least 1 and less than the %.0f values of `y`, but it is "
                   "%.0f.",
                   (double)n, (double)horizon);
  }
  const od_options holding = od_holding_mean(*options, coefficients);
  /* The mean is linear under any errors. */
  r.options = od_with_plain_errors(coefficients ? od_without_mean(*options) : *options);
  double *centred = od_copy_of(work, series->y, n);
  OD_TRY(od_allocated(work));
  od_add_held_mean(series, &holding, -1, centred);
  r.centred =
      (od_series){centred, n, series->xreg, .regressors = coefficients ? 0 : series->regressors};
  od_fill(n, NAN, out);
  od_status status = forecast_in_one_pass(work, &r, out);
  if (status == OD_INACCURATE) status = forecast_from_each_origin(work, &r, out);
  if (!has_nothing_to_forecast_from(status)) OD_TRY(status);
  od_add_held_mean(series, &holding, 1, out);
  return OD_OK;
}
