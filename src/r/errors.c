/* Wrappers for errors that are not plain. */
#include "model/model.h"
#include "numeric/vector.h"
#include "r/call.h"

typedef od_status law_function(od_workspace *, const od_options *, const double *, size_t,
                               double *);

static SEXP apply_law(law_function *function, SEXP spec, SEXP x) {
  const od_options options = r_options(spec);
  const od_series at = r_series(x, R_NilValue);
  SEXP out = PROTECT(r_new_doubles(at.n));
  double *values = REAL(out);
  r_call call;
  r_end(&call, function(r_begin(&call), &options, at.y, at.n, values));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

SEXP r_error_quantiles(SEXP spec, SEXP probabilities) {
  return apply_law(od_error_quantiles, spec, probabilities);
}

SEXP r_error_probabilities(SEXP spec, SEXP z) {
  return apply_law(od_error_probabilities, spec, z);
}

SEXP r_scale_errors(SEXP spec, SEXP draws, SEXP n) {
  const od_options options = r_options(spec);
  const size_t rows = r_size(n);
  const size_t count = r_length(draws) / rows;
  SEXP out = PROTECT(r_new_doubles(r_length(draws)));
  double *errors = REAL(out);
  od_copy(r_length(draws), r_doubles(draws), errors);
  r_call call;
  r_end(&call, od_scale_errors(r_begin(&call), &options, rows, count, errors));
  UNPROTECT(1);
  return out;
}

/* `values` is NULL, or has one for each NA at the end of y. */
SEXP r_forecast_distribution(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP probabilities,
                             SEXP values) {
  const od_series series = r_series(y, xreg);
  const od_options options = r_options(spec);
  const double *estimates = r_doubles(parameters);
  const char *names[] = {"quantiles", "log_densities", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(out, 0, r_new_matrix(od_trailing_gap(&series), r_length(probabilities)));
  SET_VECTOR_ELT(out, 1, r_new_doubles(r_length(values)));
  const od_forecast_request request = {r_doubles(probabilities), r_length(probabilities),
                                       REAL(VECTOR_ELT(out, 0)), r_doubles(values),
                                       REAL(VECTOR_ELT(out, 1))};
  r_call call;
  r_end(&call, od_forecast_distribution(r_begin(&call), &series, &options, estimates, &request));
  for (R_xlen_t i = 0; i < 2; i++) r_nan_to_na(VECTOR_ELT(out, i));
  UNPROTECT(1);
  return out;
}
