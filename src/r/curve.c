/* Wrappers for a default fit's curve, and for reading its table. */
#include "api/analyse.h"
#include "r/call.h"

SEXP r_curve(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP rivals) {
  const od_series series = r_series(y, xreg);
  const od_settings settings = r_settings(spec);
  const od_estimated fit = {&series,           1,
                            &settings.options, r_doubles(parameters),
                            r_doubles(rivals), r_length(rivals) / OD_RIVAL_ROWS,
                            settings.threads};
  SEXP out = PROTECT(r_new_matrix(OD_TABLE_ROWS, od_curve_columns(&fit)));
  r_call call;
  r_end(&call, od_curve_of(r_begin(&call), &fit, REAL(out)));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

/* A row for each column of the table, and a column for each value. */
static SEXP read_table(SEXP table, SEXP values, double (*read)(const double *, double)) {
  const size_t count = r_length(table) / OD_TABLE_ROWS;
  SEXP out = r_new_matrix(count, r_length(values));
  for (size_t i = 0; i < count * r_length(values); i++) {
    REAL(out)[i] = read(r_doubles(table) + i % count * OD_TABLE_ROWS, r_doubles(values)[i / count]);
  }
  r_nan_to_na(out);
  return out;
}

SEXP r_table_quantiles(SEXP table, SEXP probabilities) {
  return read_table(table, probabilities, od_table_quantile);
}

SEXP r_table_statistics(SEXP table, SEXP value) {
  return read_table(table, value, od_table_statistic);
}

SEXP r_table_disagreement(SEXP table) {
  return Rf_ScalarReal(od_table_disagreement(r_doubles(table), r_length(table) / OD_TABLE_ROWS));
}
