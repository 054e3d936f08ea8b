/* From R's plain lists to handles, and from results to lists. */
#include <math.h>
#include <string.h>

#include "r/call.h"

const double *r_doubles(SEXP x) {
  return Rf_xlength(x) == 0 ? NULL : REAL_RO(x);
}

size_t r_length(SEXP x) {
  return (size_t)Rf_xlength(x);
}

SEXP r_at(const r_call *call, R_xlen_t place) {
  return VECTOR_ELT(call->arguments, place);
}

double r_number(const r_call *call, R_xlen_t place) {
  return Rf_asReal(r_at(call, place));
}

size_t r_count(const r_call *call, R_xlen_t place) {
  return (size_t)r_number(call, place);
}

const char *r_word(const r_call *call, R_xlen_t place) {
  return CHAR(STRING_ELT(r_at(call, place), 0));
}

/* A spec also has these. R screens a series itself, to say what it leaves out. */
static bool is_for_r(const char *name) {
  static const char *const own[] = {"screen",   "held",         "event_names",    "event_times",
                                    "searched", "keeps_events", "held_xreg_count"};
  for (size_t i = 0; i < sizeof own / sizeof *own; i++) {
    if (name[0] == own[i][0] && strcmp(name, own[i]) == 0) return true;
  }
  return false;
}

static void give_settings(r_call *call, od_analysis *analysis, SEXP spec) {
  SEXP names = PROTECT(Rf_getAttrib(spec, R_NamesSymbol));
  for (R_xlen_t i = 0, count = Rf_xlength(names); i < count; i++) {
    SEXP value = VECTOR_ELT(spec, i);
    const char *name = CHAR(STRING_ELT(names, i));
    if (Rf_xlength(value) == 0 || is_for_r(name)) continue;
    if (Rf_isString(value)) {
      r_check(call, od_analysis_choose(call->work, analysis, name, CHAR(STRING_ELT(value, 0))));
    } else {
      const double *numbers = REAL_RO(PROTECT(Rf_coerceVector(value, REALSXP)));
      r_check(call, od_analysis_list(call->work, analysis, name, numbers, r_length(value)));
      UNPROTECT(1);
    }
  }
  UNPROTECT(1);
}

static void give_results(r_call *call, od_analysis *analysis, SEXP list) {
  SEXP names = PROTECT(Rf_getAttrib(list, R_NamesSymbol));
  od_entry *entries = (od_entry *)R_alloc(r_length(list), sizeof *entries);
  size_t count = 0;
  for (R_xlen_t i = 0; i < Rf_xlength(list); i++) {
    SEXP value = VECTOR_ELT(list, i);
    entries[count] = (od_entry){CHAR(STRING_ELT(names, i)), r_doubles(value), r_length(value), 0};
    if (entries[count].length > 0) count++;
  }
  r_check(call, od_analysis_assume(call->work, analysis, &(od_result){entries, count}));
  UNPROTECT(1);
}

/* It does only what a spec asks. */
static od_analysis *new_analysis(r_call *call) {
  static const char *const unasked[] = {"screen", "checks", "by_name"};
  r_owned *owned = (r_owned *)R_alloc(1, sizeof *owned);
  *owned = (r_owned){NULL, call->owned};
  call->owned = owned;
  r_check(call, od_analysis_new(call->work, NULL, 0, &owned->analysis));
  r_check(call, od_analysis_set(call->work, owned->analysis, "borrow", 1));
  for (size_t i = 0; i < sizeof unasked / sizeof *unasked; i++) {
    r_check(call, od_analysis_set(call->work, owned->analysis, unasked[i], 0));
  }
  return owned->analysis;
}

/* A series' times and widths come as attributes of its regressors. */
static void give_column(r_call *call, od_analysis *analysis, SEXP xreg, const char *name) {
  if (Rf_isNull(xreg)) return;
  const double *values = r_doubles(Rf_getAttrib(xreg, Rf_install(name)));
  if (values) r_check(call, od_analysis_attach(call->work, analysis, name, values, 1));
}

od_analysis *r_analysis(r_call *call, SEXP parts) {
  SEXP ys = VECTOR_ELT(parts, 0);
  SEXP xregs = VECTOR_ELT(parts, 1);
  od_analysis *analysis = new_analysis(call);
  for (R_xlen_t i = 0; i < Rf_xlength(ys); i++) {
    SEXP y = VECTOR_ELT(ys, i);
    SEXP xreg = Rf_isNull(xregs) ? R_NilValue : VECTOR_ELT(xregs, i);
    const size_t n = r_length(y);
    r_check(call, od_analysis_add(call->work, analysis, r_doubles(y), n, r_doubles(xreg),
                                  n > 0 ? r_length(xreg) / n : 0));
    give_column(call, analysis, xreg, "time");
    give_column(call, analysis, xreg, "width");
  }
  give_settings(call, analysis, VECTOR_ELT(parts, 2));
  if (!Rf_isNull(VECTOR_ELT(parts, 3))) give_results(call, analysis, VECTOR_ELT(parts, 3));
  return analysis;
}

od_analysis *r_first(r_call *call) {
  return r_analysis(call, r_at(call, 0));
}

od_analysis **r_each(r_call *call) {
  SEXP list = r_at(call, 0);
  od_analysis **analyses = (od_analysis **)R_alloc(r_length(list), sizeof(od_analysis *));
  for (R_xlen_t i = 0; i < Rf_xlength(list); i++)
    analyses[i] = r_analysis(call, VECTOR_ELT(list, i));
  return analyses;
}

SEXP r_new_doubles(size_t length) {
  return Rf_allocVector(REALSXP, (R_xlen_t)length);
}

void r_nan_to_na(SEXP x) {
  double *values = REAL(x);
  for (size_t i = 0, n = r_length(x); i < n; i++) {
    if (isnan(values[i])) values[i] = NA_REAL;
  }
}

SEXP r_list_of(const od_result *result, bool shaped) {
  SEXP out = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)result->count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)result->count));
  for (R_xlen_t i = 0; i < Rf_xlength(out); i++) {
    const od_entry *entry = result->entries + i;
    SEXP value = shaped && entry->rows > 0
                     ? Rf_allocMatrix(REALSXP, (int)entry->rows, (int)(entry->length / entry->rows))
                     : r_new_doubles(entry->length);
    double *copy = REAL(SET_VECTOR_ELT(out, i, value));
    for (size_t k = 0; k < entry->length; k++) {
      copy[k] = isnan(entry->values[k]) ? NA_REAL : entry->values[k];
    }
    SET_STRING_ELT(names, i, Rf_mkChar(entry->name));
  }
  Rf_setAttrib(out, R_NamesSymbol, names);
  UNPROTECT(2);
  return out;
}

SEXP r_answer(r_call *call, od_status status) {
  r_check(call, status);
  return r_list_of(call->result, true);
}
