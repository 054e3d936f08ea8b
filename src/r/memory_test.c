/* The wrapper for Qu's test. */
#include "r/call.h"

SEXP r_test_long_memory(SEXP y, SEXP spec, SEXP frequencies, SEXP trim, SEXP prewhiten) {
  const od_series series = r_series(y, R_NilValue);
  const od_options options = r_options(spec);
  const size_t count = r_size(frequencies);
  const double share = Rf_asReal(trim);
  const bool filters = Rf_asLogical(prewhiten);
  od_memory_test test;
  double removed[2] = {0};
  r_call call;
  od_workspace *work = r_begin(&call);
  r_end(&call, filters ? od_test_long_memory_prewhitened(work, &series, &options, count, share,
                                                         &test, removed)
                       : od_test_long_memory(work, &series, &options, count, share, &test));
  const char *names[] = {"statistic", "p_value", "d", "trim", "doubts", "ar", "ma", ""};
  const double values[] = {test.statistic, test.p_value, test.d,    test.trim,
                           test.doubts,    removed[0],   removed[1]};
  SEXP out = PROTECT(Rf_mkNamed(REALSXP, names));
  for (size_t i = 0; i < sizeof values / sizeof *values; i++) REAL(out)[i] = values[i];
  UNPROTECT(1);
  return out;
}
