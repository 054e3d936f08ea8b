/* Wrappers for the functions of a model alone. */
#include "r_call.h"

typedef od_status sequence_function(od_workspace *, const od_model *, size_t, double *);

static SEXP sequence_of(sequence_function *function, size_t count, od_model model) {
  SEXP out = PROTECT(r_new_doubles(count));
  r_call call;
  r_end(&call, function(r_begin(&call), &model, count, REAL(out)));
  UNPROTECT(1);
  return out;
}

SEXP r_acvf(SEXP count, SEXP d, SEXP ar, SEXP ma) {
  return sequence_of(od_acvf, r_size(count), r_model(d, ar, ma));
}

SEXP r_irf(SEXP count, SEXP d, SEXP ar, SEXP ma) {
  return sequence_of(od_irf, r_size(count), r_model(d, ar, ma));
}

SEXP r_covariance(SEXP size, SEXP differences, SEXP d, SEXP ar, SEXP ma) {
  const od_model model = r_model(d, ar, ma);
  const size_t n = r_size(size);
  const size_t m = r_size(differences);
  SEXP out = PROTECT(r_new_matrix(n, n));
  r_call call;
  r_end(&call, od_covariance(r_begin(&call), &model, m, n, REAL(out)));
  UNPROTECT(1);
  return out;
}

SEXP r_spectrum(SEXP frequency, SEXP d, SEXP ar, SEXP ma) {
  const od_model model = r_model(d, ar, ma);
  const od_series at = r_series(frequency, R_NilValue);
  SEXP out = PROTECT(r_new_doubles(at.n));
  r_call call;
  r_end(&call, od_spectrum(r_begin(&call), &model, at.y, at.n, REAL(out)));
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

/* Checks the model too, so that no draw is spent on a bad one. */
SEXP r_simulate_draws(SEXP n, SEXP d, SEXP ar, SEXP ma) {
  const od_model model = r_model(d, ar, ma);
  r_call call;
  r_end(&call, od_irf(r_begin(&call), &model, 0, NULL));
  return Rf_ScalarReal((double)od_simulate_draws(&model, r_size(n)));
}

SEXP r_simulate(SEXP draws, SEXP n, SEXP d, SEXP ar, SEXP ma) {
  const od_model model = r_model(d, ar, ma);
  const size_t rows = r_size(n);
  const size_t count = r_length(draws) / od_simulate_draws(&model, rows);
  const double *values = r_doubles(draws);
  SEXP out = PROTECT(count == 1 ? r_new_doubles(rows) : r_new_matrix(rows, count));
  r_call call;
  r_end(&call, od_simulate(r_begin(&call), &model, values, rows, count, REAL(out)));
  UNPROTECT(1);
  return out;
}
