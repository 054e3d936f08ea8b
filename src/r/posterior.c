/* Wrappers for the posterior. */
#include <R_ext/Random.h>
#include <Rmath.h>
#include <math.h>
#include <string.h>

#include "model/box_cox.h"
#include "posterior/point.h"
#include "r/call.h"

/* R_NilValue if the list has no such element. */
static SEXP element(SEXP list, const char *name) {
  SEXP names = PROTECT(Rf_getAttrib(list, R_NamesSymbol));
  SEXP found = R_NilValue;
  for (R_xlen_t i = 0; i < Rf_xlength(names); i++) {
    if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0) found = VECTOR_ELT(list, i);
  }
  UNPROTECT(1);
  return found;
}

/* From a list of the two tables, which also has the settings that every model shares. */
static od_tables tables_of(SEXP list) {
  SEXP models = element(list, "models");
  SEXP points = element(list, "points");
  const od_ensemble ensemble = {r_doubles(models), r_length(models), r_doubles(points),
                                r_length(points)};
  const od_options shared = r_options(list);
  od_tables tables;
  r_call call;
  r_end(&call, od_tables_open(r_begin(&call), &ensemble, &shared, &tables));
  return tables;
}

/* Of the parameters alone, if y is NULL. */
SEXP r_ensemble_quantiles(SEXP tables, SEXP y, SEXP xreg, SEXP probabilities) {
  const od_tables ensemble = tables_of(tables);
  const od_series given = r_series(y, xreg);
  const od_series *series = Rf_isNull(y) ? NULL : &given;
  const double *at = r_doubles(probabilities);
  const size_t count = r_length(probabilities);
  SEXP out = PROTECT(r_new_matrix(count, od_tables_coefficients(&ensemble, series)));
  r_call call;
  r_end(&call, od_tables_quantiles(r_begin(&call), &ensemble, series, at, count, REAL(out)));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

/* The log density at y of a variable whose transformation is Student's t. */
static double part_log_density(double y, double location, double scale, double degrees,
                               double lambda) {
  if (!isnan(lambda) && y <= 0) return -INFINITY;
  const double z = isnan(lambda) ? y : od_box_cox_of_log(log(y), lambda);
  const double jacobian = isnan(lambda) ? 0 : (lambda - 1) * log(y);
  return dt((z - location) / scale, degrees, 1) - log(scale) + jacobian;
}

/* Of the mixture of od_tables_forecast(), at a value for each step. */
static od_status log_densities(od_workspace *work, const od_tables *tables, const od_series *series,
                               size_t steps, const double *at, double *out) {
  od_given given;
  OD_TRY(od_given_open(work, tables, series, steps, od_affordable_picks(series), &given));
  double *mean = od_doubles(work, steps);
  double *shift = od_doubles(work, steps);
  double *weight = od_doubles(work, steps);
  OD_TRY(od_allocated(work));
  for (size_t k = 0; k < steps; k++) {
    out[k] = -INFINITY;
    weight[k] = 0;
  }
  for (const od_pick *pick = given.pick; pick < given.pick + given.picks; pick++) {
    OD_TRY(od_given_take(&given, pick));
    OD_TRY(od_given_estimate(&given, mean, shift));
    for (size_t k = 0; k < steps; k++) {
      if (isnan(mean[k]) || isnan(at[k])) continue;
      const double deviation = pick->point[OD_POINT_SIGMA] * given.deviation[series->n - steps + k];
      const double term =
          log(pick->weight) + part_log_density(at[k], mean[k], hypot(deviation, shift[k]),
                                               pick->point[OD_POINT_DEGREES], given.lambda);
      if (term > -INFINITY) out[k] = logspace_add(out[k], term);
      weight[k] += pick->weight;
    }
  }
  for (size_t k = 0; k < steps; k++) out[k] = weight[k] > 0 ? out[k] - log(weight[k]) : NAN;
  return OD_OK;
}

static SEXP forecast_densities(const od_tables *tables, const od_series *series, SEXP values) {
  const double *at = r_doubles(values);
  const size_t steps = r_length(values);
  SEXP out = PROTECT(r_new_doubles(steps));
  double *densities = REAL(out);
  r_call call;
  od_workspace *work = r_begin(&call);
  const od_mark mark = od_enter(work);
  r_end(&call, od_leave(work, mark, log_densities(work, tables, series, steps, at, densities)));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

/* Quantiles; or, if `probabilities` is list(values), the log density of a value at each step. */
SEXP r_ensemble_forecast(SEXP tables, SEXP y, SEXP xreg, SEXP horizon, SEXP probabilities) {
  const od_tables ensemble = tables_of(tables);
  const od_series series = r_series(y, xreg);
  if (TYPEOF(probabilities) == VECSXP) {
    return forecast_densities(&ensemble, &series, VECTOR_ELT(probabilities, 0));
  }
  const double *at = r_doubles(probabilities);
  const size_t count = r_length(probabilities);
  const size_t steps = r_size(horizon);
  SEXP out = PROTECT(r_new_matrix(steps, count));
  r_call call;
  r_end(&call, od_tables_forecast(r_begin(&call), &ensemble, &series, steps, at, count, REAL(out)));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

/* A row for each missing value, or with `signal` for each time. */
SEXP r_ensemble_smooth(SEXP tables, SEXP y, SEXP xreg, SEXP signal, SEXP probabilities) {
  const od_tables ensemble = tables_of(tables);
  const od_series series = r_series(y, xreg);
  const od_unknown unknown = Rf_asLogical(signal) ? OD_SIGNAL : OD_MISSING;
  const double *at = r_doubles(probabilities);
  const size_t count = r_length(probabilities);
  size_t rows = 0;
  for (size_t t = 0; t < series.n; t++) rows += unknown == OD_SIGNAL || isnan(series.y[t]);
  SEXP out = PROTECT(r_new_matrix(rows, count));
  r_call call;
  r_end(&call, od_tables_smooth(r_begin(&call), &ensemble, &series, unknown, at, count, REAL(out)));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

SEXP r_ensemble_memory_below(SEXP tables, SEXP memory) {
  const od_tables ensemble = tables_of(tables);
  const double limit = Rf_asReal(memory);
  double probability;
  r_call call;
  r_end(&call, od_tables_memory_below(r_begin(&call), &ensemble, limit, &probability));
  return Rf_ScalarReal(probability);
}

static double draw_standard_normal(void *unused) {
  (void)unused;
  return norm_rand();
}

SEXP r_ensemble_draw(SEXP tables, SEXP y, SEXP xreg, SEXP ndraws) {
  const od_tables ensemble = tables_of(tables);
  const od_series series = r_series(y, xreg);
  const od_source source = {draw_standard_normal, NULL};
  const size_t count = r_size(ndraws);
  SEXP out = PROTECT(r_new_matrix(2 + od_tables_coefficients(&ensemble, &series), count));
  GetRNGstate();
  r_call call;
  r_end(&call, od_tables_draw(r_begin(&call), &ensemble, &series, source, count, REAL(out)));
  PutRNGstate();
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

SEXP r_ensemble_simulate(SEXP tables, SEXP y, SEXP xreg, SEXP horizon, SEXP nsim) {
  const od_tables ensemble = tables_of(tables);
  const od_series series = r_series(y, xreg);
  const od_source source = {draw_standard_normal, NULL};
  const size_t steps = r_size(horizon);
  const size_t count = r_size(nsim);
  SEXP out = PROTECT(r_new_matrix(steps, count));
  GetRNGstate();
  r_call call;
  r_end(&call,
        od_tables_simulate(r_begin(&call), &ensemble, &series, steps, source, count, REAL(out)));
  PutRNGstate();
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

/* A column of fitted values, and one of standardised errors. */
SEXP r_ensemble_fitted(SEXP tables, SEXP y, SEXP xreg) {
  const od_tables ensemble = tables_of(tables);
  const od_series series = r_series(y, xreg);
  SEXP out = PROTECT(r_new_matrix(series.n, 2));
  double *values = REAL(out);
  r_call call;
  r_end(&call, od_tables_fitted(r_begin(&call), &ensemble, &series, values, values + series.n));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

SEXP r_ensemble_rolling(SEXP tables, SEXP y, SEXP xreg, SEXP horizon) {
  const od_tables ensemble = tables_of(tables);
  const od_series series = r_series(y, xreg);
  const size_t steps = r_size(horizon);
  SEXP out = PROTECT(r_new_doubles(series.n));
  r_call call;
  r_end(&call, od_tables_rolling(r_begin(&call), &ensemble, &series, steps, REAL(out)));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}
