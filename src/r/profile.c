/* Wrappers for profiles, confidence sets and tests, of lists of replicate series. */
#include "model/mean_terms.h"
#include "r/call.h"

/* A matrix with a row for each piece. */
static SEXP set_as_matrix(const od_set *set) {
  SEXP out = r_new_matrix(set->count, 2);
  for (size_t i = 0; i < set->count; i++) {
    REAL(out)[i] = set->lower[i];
    REAL(out)[i + set->count] = set->upper[i];
  }
  return out;
}

SEXP r_profile(SEXP ys, SEXP xregs, SEXP spec, SEXP index, SEXP values) {
  const od_series *series = r_series_list(ys, xregs);
  const od_options options = r_options(spec);
  const size_t parameter = r_size(index);
  const od_series at = r_series(values, R_NilValue);
  SEXP out = PROTECT(r_new_doubles(at.n));
  r_call call;
  r_end(&call, od_coefficient_profile(r_begin(&call), series, r_length(ys), &options, parameter,
                                      at.y, at.n, REAL(out)));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

SEXP r_likelihood_set(SEXP ys, SEXP xregs, SEXP spec, SEXP index, SEXP drop) {
  const od_series *series = r_series_list(ys, xregs);
  const od_options options = r_options(spec);
  const size_t parameter = r_size(index);
  const double depth = Rf_asReal(drop);
  od_set set;
  r_call call;
  r_end(&call,
        od_coefficient_set(r_begin(&call), series, r_length(ys), &options, parameter, depth, &set));
  return set_as_matrix(&set);
}

SEXP r_interval_d(SEXP ys, SEXP xregs, SEXP spec, SEXP parameters, SEXP level) {
  const od_series *series = r_series_list(ys, xregs);
  const od_options options = r_options(spec);
  const double *estimate = r_doubles(parameters);
  const double coverage = Rf_asReal(level);
  od_set set;
  r_call call;
  r_end(&call, od_interval_d(r_begin(&call), series, r_length(ys), &options, estimate,
                             OD_INFERENCE_RATIO, coverage, &set));
  return set_as_matrix(&set);
}

SEXP r_test_d(SEXP ys, SEXP xregs, SEXP spec, SEXP parameters, SEXP d0, SEXP alternative) {
  const od_series *series = r_series_list(ys, xregs);
  const od_options options = r_options(spec);
  const double *estimate = r_doubles(parameters);
  const double null = Rf_asReal(d0);
  const int side = Rf_asInteger(alternative);
  double z;
  r_call call;
  r_end(&call, od_test_d(r_begin(&call), series, r_length(ys), &options, estimate,
                         OD_INFERENCE_RATIO, null, side, &z));
  return Rf_ScalarReal(z);
}
