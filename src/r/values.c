/* Loops over R's vectors that would take R longer than a short fit takes the core. */
#include <math.h>

#include "diagnose/check.h"
#include "r/call.h"

/* The largest size among the values that are not missing, or 0. */
SEXP r_largest(SEXP x) {
  const double *values = r_doubles(x);
  double largest = 0;
  double second = 0; /* of the second half: two maxima can be taken at once */
  for (size_t i = 0, j = r_length(x); i < j; i++, j--) {
    const double front = fabs(values[i]);
    const double back = fabs(values[j - 1]);
    if (front > largest) largest = front;
    if (back > second) second = back;
  }
  return Rf_ScalarReal(fmax(largest, second));
}

/* A list of the rows of a column-major table, which has a row for each name. */
SEXP r_named_rows(SEXP table, SEXP names) {
  const size_t rows = r_length(names);
  const size_t columns = r_length(table) / rows;
  const double *values = r_doubles(table);
  SEXP out = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)rows));
  for (size_t i = 0; i < rows; i++) {
    double *row = REAL(SET_VECTOR_ELT(out, (R_xlen_t)i, r_new_doubles(columns)));
    for (size_t j = 0; j < columns; j++) row[j] = values[i + j * rows];
  }
  Rf_setAttrib(out, R_NamesSymbol, names);
  UNPROTECT(1);
  return out;
}

/* NULL if every value is data. */
SEXP r_screen(SEXP y) {
  if (!od_screen(r_doubles(y), r_length(y), NULL)) return R_NilValue;
  SEXP kept = r_new_doubles(r_length(y));
  od_screen(r_doubles(y), r_length(y), REAL(kept));
  r_nan_to_na(kept);
  return kept;
}

SEXP r_ends_in_total(SEXP y) {
  return Rf_ScalarLogical(od_ends_in_total(r_doubles(y), r_length(y)));
}
