/* Wrappers that need no workspace. The first two are loops that would take R longer than a short
 * fit takes the core. */
#include <math.h>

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
  const unsigned both = OD_HAS_CODE | OD_HAS_TOTAL;
  if (!od_screen(r_doubles(y), r_length(y), both, NULL)) return R_NilValue;
  SEXP kept = r_new_doubles(r_length(y));
  od_screen(r_doubles(y), r_length(y), both, REAL(kept));
  r_nan_to_na(kept);
  return kept;
}

SEXP r_ends_in_total(SEXP y) {
  return Rf_ScalarLogical(od_screen(r_doubles(y), r_length(y), OD_HAS_TOTAL, NULL) != 0);
}

/* Medians if `sd` is NULL, and otherwise means. The result keeps the attributes of z. */
SEXP r_box_cox_inverse(SEXP z, SEXP sd, SEXP lambda) {
  const double *spread = r_doubles(sd);
  const double power = Rf_asReal(lambda);
  SEXP out = PROTECT(Rf_duplicate(z));
  double *x = REAL(out);
  for (size_t i = 0, n = r_length(z); i < n; i++)
    x[i] = od_box_cox_mean(x[i], spread ? spread[i] : 0, power);
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

/* The values of one of the library's lists, under their words. */
SEXP r_words(SEXP list) {
  const char *name = CHAR(STRING_ELT(list, 0));
  size_t count = 0;
  while (od_list_word(name, count, NULL)) count++;
  SEXP out = PROTECT(r_new_doubles(count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
  for (size_t i = 0; i < count; i++) {
    SET_STRING_ELT(names, (R_xlen_t)i, Rf_mkChar(od_list_word(name, i, REAL(out) + i)));
  }
  Rf_setAttrib(out, R_NamesSymbol, names);
  UNPROTECT(2);
  return out;
}

SEXP r_simd(void) {
  return Rf_mkString(od_config_simd());
}
