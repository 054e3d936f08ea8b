/* The wrapper for the test of a change in d. */
#include <R_ext/Random.h>

#include "r/call.h"

static double draw_sign(void *unused) {
  (void)unused;
  return unif_rand() - 0.5;
}

static SEXP summary_of(const od_d_change *test) {
  const char *names[] = {"statistic", "p_value",  "time",     "before", "after",
                         "se_before", "se_after", "common_d", ""};
  const double values[] = {test->statistic, test->p_value, (double)test->time, test->d[0],
                           test->d[1],      test->se[0],   test->se[1],        test->common_d};
  SEXP out = PROTECT(Rf_mkNamed(REALSXP, names));
  for (size_t i = 0; i < sizeof values / sizeof *values; i++) REAL(out)[i] = values[i];
  UNPROTECT(1);
  return out;
}

SEXP r_test_d_change(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP trim, SEXP nsim) {
  const od_series series = r_series(y, xreg);
  const od_options options = r_options(spec);
  const double *values = r_doubles(parameters);
  const double share = Rf_asReal(trim);
  const char *names[] = {"test", "ratios", "draws", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  double *ratios = REAL(SET_VECTOR_ELT(out, 1, r_new_doubles(series.n)));
  double *draws = REAL(SET_VECTOR_ELT(out, 2, r_new_doubles(r_size(nsim))));
  const od_bootstrap bootstrap = {{draw_sign, NULL}, r_size(nsim), draws};
  od_d_change test;
  GetRNGstate();
  r_call call;
  r_end(&call, od_test_d_change(r_begin(&call), &series, &options, values, share, &bootstrap, &test,
                                ratios));
  PutRNGstate();
  SET_VECTOR_ELT(out, 0, summary_of(&test));
  for (R_xlen_t i = 0; i < 2; i++) r_nan_to_na(VECTOR_ELT(out, i));
  UNPROTECT(1);
  return out;
}
