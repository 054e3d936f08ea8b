/* Wrappers for the functions of a model alone. */
#include "r/call.h"

SEXP r_acvf(SEXP count, SEXP spec, SEXP parameters) {
  const od_options options = r_options(spec);
  const double *values = r_doubles(parameters);
  const size_t n = r_size(count);
  SEXP out = PROTECT(r_new_doubles(n));
  r_call call;
  r_end(&call, od_general_acvf(r_begin(&call), &options, values, n, REAL(out)));
  UNPROTECT(1);
  return out;
}

SEXP r_irf(SEXP count, SEXP d, SEXP ar, SEXP ma) {
  const od_model model = r_model(d, ar, ma);
  const size_t n = r_size(count);
  SEXP out = PROTECT(r_new_doubles(n));
  r_call call;
  r_end(&call, od_irf(r_begin(&call), &model, n, REAL(out)));
  UNPROTECT(1);
  return out;
}

SEXP r_covariance(SEXP size, SEXP differences, SEXP spec, SEXP parameters) {
  const od_options options = r_options(spec);
  const double *values = r_doubles(parameters);
  const size_t n = r_size(size);
  const size_t m = r_size(differences);
  SEXP out = PROTECT(r_new_matrix(n, n));
  r_call call;
  r_end(&call, od_general_covariance(r_begin(&call), &options, values, m, n, REAL(out)));
  UNPROTECT(1);
  return out;
}

SEXP r_spectrum(SEXP frequency, SEXP spec, SEXP parameters) {
  const od_options options = r_options(spec);
  const double *values = r_doubles(parameters);
  const od_series at = r_series(frequency, R_NilValue);
  SEXP out = PROTECT(r_new_doubles(at.n));
  r_call call;
  r_end(&call, od_general_spectrum(r_begin(&call), &options, values, at.y, at.n, REAL(out)));
  UNPROTECT(1);
  return out;
}

SEXP r_frac_diff(SEXP y, SEXP d) {
  const od_series series = r_series(y, R_NilValue);
  const double order = Rf_asReal(d);
  SEXP out = PROTECT(r_new_doubles(series.n));
  r_call call;
  r_end(&call, od_frac_diff(r_begin(&call), series.y, series.n, order, REAL(out)));
  UNPROTECT(1);
  return out;
}

static size_t draws_for(const od_options *options, const double *parameters, size_t n) {
  size_t draws = 0;
  r_call call;
  r_end(&call, od_general_draws(r_begin(&call), options, parameters, n, &draws));
  return draws;
}

/* Checks the model too, so that no draw is spent on a bad one. */
SEXP r_simulate_draws(SEXP n, SEXP spec, SEXP parameters) {
  const od_options options = r_options(spec);
  return Rf_ScalarReal((double)draws_for(&options, r_doubles(parameters), r_size(n)));
}

SEXP r_simulate(SEXP draws, SEXP n, SEXP spec, SEXP parameters) {
  const od_options options = r_options(spec);
  const double *model = r_doubles(parameters);
  const size_t rows = r_size(n);
  const size_t count = r_length(draws) / draws_for(&options, model, rows);
  const double *values = r_doubles(draws);
  SEXP out = PROTECT(count == 1 ? r_new_doubles(rows) : r_new_matrix(rows, count));
  r_call call;
  r_end(&call,
        od_general_simulate(r_begin(&call), &options, model, values, rows, count, REAL(out)));
  UNPROTECT(1);
  return out;
}
