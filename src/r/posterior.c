/* Wrappers for the posterior. */
#include <R_ext/Random.h>
#include <string.h>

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

static double number_or(SEXP spec, const char *name, double fallback) {
  SEXP value = element(spec, name);
  return Rf_isNull(value) ? fallback : Rf_asReal(value);
}

static od_choices choices(SEXP spec, const char *name) {
  SEXP values = element(spec, name);
  return (od_choices){Rf_isNull(values) ? NULL : INTEGER_RO(values), r_length(values)};
}

static od_posterior_options posterior_options(SEXP spec) {
  od_posterior_options options;
  od_posterior_options_init(&options);
  options.p = choices(spec, "p");
  options.q = choices(spec, "q");
  options.trend = choices(spec, "trend");
  options.seasonal = choices(spec, "seasonal");
  options.period = r_size(element(spec, "period"));
  options.lambda = r_doubles(element(spec, "lambda"));
  options.lambdas = r_length(element(spec, "lambda"));
  options.d_density = r_doubles(element(spec, "d_density"));
  options.d_points = r_length(element(spec, "d_density"));
  options.d_lower = number_or(spec, "d_lower", 0);
  options.d_upper = number_or(spec, "d_upper", 0);
  options.effective_size = number_or(spec, "effective_size", options.effective_size);
  options.tolerance = number_or(spec, "tolerance", options.tolerance);
  options.max_evaluations =
      (size_t)number_or(spec, "max_evaluations", (double)options.max_evaluations);
  return options;
}

static SEXP posterior_as_list(void *posterior) {
  const char *names[] = {
      "models",      "points",     "d_prior",        "d_max",  "nobs", "effective_size",
      "evaluations", "stationary", "mean_reverting", "doubts", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  for (R_xlen_t field = 0; field < Rf_xlength(out); field++) {
    size_t length;
    const double *values = od_posterior_values(posterior, (od_posterior_field)field, &length);
    SEXP copy = SET_VECTOR_ELT(out, field, r_new_doubles(length));
    memcpy(REAL(copy), values, length * sizeof *values);
    r_nan_to_na(copy);
  }
  UNPROTECT(1);
  return out;
}

static void free_posterior(void *posterior) {
  od_posterior_free(posterior);
}

SEXP r_bayes(SEXP y, SEXP xreg, SEXP spec) {
  const od_series series = r_series(y, xreg);
  const od_posterior_options options = posterior_options(spec);
  od_posterior *posterior;
  r_call call;
  r_end(&call, od_bayes_arfima(r_begin(&call), &series, &options, &posterior));
  return R_ExecWithCleanup(posterior_as_list, posterior, free_posterior, posterior);
}

static od_ensemble ensemble_of(SEXP tables) {
  SEXP models = element(tables, "models");
  SEXP points = element(tables, "points");
  return (od_ensemble){r_doubles(models), r_length(models), r_doubles(points), r_length(points)};
}

/* Of the parameters alone, if y is NULL. */
SEXP r_ensemble_quantiles(SEXP tables, SEXP y, SEXP xreg, SEXP probabilities) {
  const od_ensemble ensemble = ensemble_of(tables);
  const od_series given = r_series(y, xreg);
  const od_series *series = Rf_isNull(y) ? NULL : &given;
  const double *at = r_doubles(probabilities);
  const size_t count = r_length(probabilities);
  SEXP out = PROTECT(r_new_matrix(count, od_ensemble_coefficients(&ensemble, series)));
  r_call call;
  r_end(&call, od_ensemble_quantiles(r_begin(&call), &ensemble, series, at, count, REAL(out)));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

SEXP r_ensemble_forecast(SEXP tables, SEXP y, SEXP xreg, SEXP horizon, SEXP probabilities) {
  const od_ensemble ensemble = ensemble_of(tables);
  const od_series series = r_series(y, xreg);
  const double *at = r_doubles(probabilities);
  const size_t count = r_length(probabilities);
  const size_t steps = r_size(horizon);
  SEXP out = PROTECT(r_new_matrix(steps, count));
  r_call call;
  r_end(&call,
        od_ensemble_forecast(r_begin(&call), &ensemble, &series, steps, at, count, REAL(out)));
  UNPROTECT(1);
  return out;
}

static double draw_standard_normal(void *unused) {
  (void)unused;
  return norm_rand();
}

SEXP r_ensemble_draw(SEXP tables, SEXP y, SEXP xreg, SEXP ndraws) {
  const od_ensemble ensemble = ensemble_of(tables);
  const od_series series = r_series(y, xreg);
  const od_source source = {draw_standard_normal, NULL};
  const size_t count = r_size(ndraws);
  SEXP out = PROTECT(r_new_matrix(2 + od_ensemble_coefficients(&ensemble, &series), count));
  GetRNGstate();
  r_call call;
  r_end(&call, od_ensemble_draw(r_begin(&call), &ensemble, &series, source, count, REAL(out)));
  PutRNGstate();
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

SEXP r_ensemble_simulate(SEXP tables, SEXP y, SEXP xreg, SEXP horizon, SEXP nsim) {
  const od_ensemble ensemble = ensemble_of(tables);
  const od_series series = r_series(y, xreg);
  const od_source source = {draw_standard_normal, NULL};
  const size_t steps = r_size(horizon);
  const size_t count = r_size(nsim);
  SEXP out = PROTECT(r_new_matrix(steps, count));
  GetRNGstate();
  r_call call;
  r_end(&call,
        od_ensemble_simulate(r_begin(&call), &ensemble, &series, steps, source, count, REAL(out)));
  PutRNGstate();
  UNPROTECT(1);
  return out;
}

/* A column of fitted values, and one of standardised errors. */
SEXP r_ensemble_fitted(SEXP tables, SEXP y, SEXP xreg) {
  const od_ensemble ensemble = ensemble_of(tables);
  const od_series series = r_series(y, xreg);
  SEXP out = PROTECT(r_new_matrix(series.n, 2));
  double *values = REAL(out);
  r_call call;
  r_end(&call, od_ensemble_fitted(r_begin(&call), &ensemble, &series, values, values + series.n));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}
