/* The wrapper for Qu's test. */
#include "r/call.h"

SEXP r_test_long_memory(SEXP y, SEXP spec, SEXP frequencies, SEXP trim) {
  const od_series series = r_series(y, R_NilValue);
  const od_options options = r_options(spec);
  const size_t count = r_size(frequencies);
  const double share = Rf_asReal(trim);
  od_memory_test test;
  r_call call;
  r_end(&call, od_test_long_memory(r_begin(&call), &series, &options, count, share, &test));
  const char *names[] = {"statistic", "p_value", "d", "trim", "doubts", ""};
  const double values[] = {test.statistic, test.p_value, test.d, test.trim, test.doubts};
  SEXP out = PROTECT(Rf_mkNamed(REALSXP, names));
  for (size_t i = 0; i < sizeof values / sizeof *values; i++) REAL(out)[i] = values[i];
  UNPROTECT(1);
  return out;
}
