/* Wrappers for the Box-Cox transformation. */
#include "r/call.h"

SEXP r_box_cox(SEXP y, SEXP lambda) {
  const double *values = r_doubles(y);
  const size_t n = r_length(y);
  const double power = Rf_asReal(lambda);
  SEXP out = PROTECT(r_new_doubles(n));
  double *transformed = REAL(out);
  r_call call;
  r_end(&call, od_box_cox(r_begin(&call), values, n, power, transformed));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

SEXP r_jacobian(SEXP y, SEXP spec, SEXP lambda) {
  const od_series series = r_series(y, R_NilValue);
  const od_options options = r_options(spec);
  const double power = Rf_asReal(lambda);
  double jacobian;
  r_call call;
  r_end(&call, od_jacobian(r_begin(&call), &series, &options, power, &jacobian));
  return Rf_ScalarReal(jacobian);
}

/* Medians if `sd` is NULL, and otherwise means. The result keeps the attributes of z. */
SEXP r_box_cox_inverse(SEXP z, SEXP sd, SEXP lambda) {
  const double *spread = r_doubles(sd);
  const double power = Rf_asReal(lambda);
  SEXP out = PROTECT(Rf_duplicate(z));
  double *x = REAL(out);
  for (size_t i = 0, n = r_length(z); i < n; i++)
    x[i] = spread ? od_box_cox_mean(x[i], spread[i], power) : od_box_cox_inverse(x[i], power);
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}
