/* Wrappers for likelihoods and fits. */
#include <math.h>

#include "r_call.h"

/* The log-likelihood at each d, with the other parameters the same for all. */
SEXP r_loglik(SEXP y, SEXP xreg, SEXP spec, SEXP d, SEXP others) {
  const od_series series = r_series(y, xreg);
  const od_options options = r_options(spec);
  const size_t count = r_length(d);
  const size_t k = 1 + r_length(others);
  double *parameters = REAL(PROTECT(r_new_doubles(k * count)));
  for (size_t i = 0; i < k * count; i++) {
    parameters[i] = i % k == 0 ? r_doubles(d)[i / k] : r_doubles(others)[i % k - 1];
  }
  SEXP loglik = PROTECT(r_new_doubles(count));
  SEXP sigma2 = PROTECT(r_new_doubles(count));
  Rf_setAttrib(loglik, Rf_install("sigma2"), sigma2);
  r_call call;
  r_end(&call, od_loglik(r_begin(&call), &series, &options, parameters, count, REAL(loglik),
                         REAL(sigma2)));
  UNPROTECT(3);
  return loglik;
}

static SEXP fit_as_list(void *fit) {
  const char *names[] = {
      "parameters", "covariance", "mean",   "mean_covariance", "d_max", "loglik",      "sigma2",
      "nobs",       "mean_terms", "doubts", "modes",           "path",  "evaluations", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  for (R_xlen_t field = 0; field < Rf_xlength(out); field++) {
    size_t length;
    const double *values = od_fit_values(fit, (od_field)field, &length);
    double *copy = REAL(SET_VECTOR_ELT(out, field, r_new_doubles(length)));
    for (size_t i = 0; i < length; i++) copy[i] = isnan(values[i]) ? NA_REAL : values[i];
  }
  UNPROTECT(1);
  return out;
}

static void free_fit(void *fit) {
  od_fit_free(fit);
}

SEXP r_fit(SEXP y, SEXP xreg, SEXP spec) {
  const od_series series = r_series(y, xreg);
  const od_options options = r_options(spec);
  od_fit *fit;
  r_call call;
  r_end(&call, od_fit_arfima(r_begin(&call), &series, &options, &fit));
  return R_ExecWithCleanup(fit_as_list, fit, free_fit, fit);
}
