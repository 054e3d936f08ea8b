/* Wrappers for the likelihood at each column of parameters. */
#include <math.h>

#include "r_call.h"

/* Unless `insistent`, a failure gives NULL. */
static SEXP loglik_at(od_series series, od_options options, SEXP columns, bool insistent) {
  const size_t count = (size_t)Rf_ncols(columns);
  const double *parameters = r_doubles(columns);
  SEXP loglik = PROTECT(r_new_doubles(count));
  SEXP sigma2 = PROTECT(r_new_doubles(count));
  Rf_setAttrib(loglik, Rf_install("sigma2"), sigma2);
  r_call call;
  const od_status status =
      od_loglik(r_begin(&call), &series, &options, parameters, count, REAL(loglik), REAL(sigma2));
  r_end(&call, insistent || status == OD_CANCELLED ? status : OD_OK);
  UNPROTECT(2);
  return status == OD_OK ? loglik : R_NilValue;
}

SEXP r_loglik(SEXP y, SEXP xreg, SEXP spec, SEXP parameters) {
  return loglik_at(r_series(y, xreg), r_options(spec), parameters, true);
}

/* A column for each d. */
static SEXP parameter_columns(SEXP d, SEXP ar, SEXP ma) {
  const size_t p = r_length(ar);
  const size_t q = r_length(ma);
  SEXP out = PROTECT(r_new_matrix(1 + p + q, r_length(d)));
  for (size_t i = 0; i < r_length(d); i++) {
    double *column = REAL(out) + i * (1 + p + q);
    column[0] = r_doubles(d)[i];
    for (size_t lag = 0; lag < p; lag++) column[1 + lag] = r_doubles(ar)[lag];
    for (size_t lag = 0; lag < q; lag++) column[1 + p + lag] = r_doubles(ma)[lag];
  }
  UNPROTECT(1);
  return out;
}

static bool is_doubles(SEXP x) {
  return x == R_NilValue || (TYPEOF(x) == REALSXP && !Rf_isObject(x));
}

static bool is_string(SEXP x) {
  return TYPEOF(x) == STRSXP && Rf_xlength(x) == 1;
}

/* Takes arguments that R has not checked. Gives NULL unless they are plain and valid. */
SEXP r_plain_loglik(SEXP y, SEXP d, SEXP ar, SEXP ma, SEXP d_max, SEXP trend, SEXP method,
                    SEXP engine) {
  static const char *const trends[] = {"none", "constant", "linear", "quadratic", NULL};
  const bool is_series = TYPEOF(y) == REALSXP && (!Rf_isObject(y) || Rf_inherits(y, "ts"));
  const bool plain = is_series && !Rf_isArray(y) && is_doubles(d) && is_doubles(ar) &&
                     is_doubles(ma) && is_doubles(d_max) && is_string(trend) && is_string(method) &&
                     is_string(engine);
  if (!plain || (d_max != R_NilValue && Rf_xlength(d_max) != 1)) return R_NilValue;
  const unsigned terms = r_choice(trend, trends);
  if (!trends[terms]) return R_NilValue;

  od_options options;
  od_options_init(&options);
  options.trend = (int)terms - 1;
  r_set_option(&options, "method", method);
  r_set_option(&options, "engine", engine);
  for (size_t i = 0; i < r_length(d); i++) {
    options.d_max = fmax(options.d_max, floor(r_doubles(d)[i] + 0.5) + 0.5);
  }
  if (d_max != R_NilValue) r_set_option(&options, "d_max", d_max);
  options.p = r_length(ar);
  options.q = r_length(ma);
  SEXP out =
      loglik_at(r_series(y, R_NilValue), options, PROTECT(parameter_columns(d, ar, ma)), false);
  UNPROTECT(1);
  return out;
}
