/* The wrapper for the likelihood at each column of parameters. */
#include "r/call.h"

SEXP r_loglik(SEXP y, SEXP xreg, SEXP spec, SEXP parameters) {
  const od_series series = r_series(y, xreg);
  const od_options options = r_options(spec);
  const size_t count = (size_t)Rf_ncols(parameters);
  const double *columns = r_doubles(parameters);
  SEXP loglik = PROTECT(r_new_doubles(count));
  SEXP sigma2 = PROTECT(r_new_doubles(count));
  Rf_setAttrib(loglik, Rf_install("sigma2"), sigma2);
  r_call call;
  r_end(&call,
        od_loglik(r_begin(&call), &series, &options, columns, count, REAL(loglik), REAL(sigma2)));
  UNPROTECT(2);
  return loglik;
}
