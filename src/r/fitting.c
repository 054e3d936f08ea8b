/* Wrappers that fit. Their results are lists of plain vectors. */
#include <math.h>

#include "r/call.h"

static SEXP results_of(const od_analysis *analysis) {
  return r_list_of(od_analysis_result(analysis), false);
}

static SEXP fit(r_call *call) {
  od_analysis *analysis = r_first(call);
  r_check(call, od_analysis_fit(call->work, analysis));
  return results_of(analysis);
}

static SEXP refit(r_call *call) {
  od_analysis *other = r_analysis(call, r_at(call, 1));
  r_check(call, od_analysis_refit(call->work, r_first(call), other, r_number(call, 2),
                                  (int)r_number(call, 3)));
  return results_of(other);
}

/* A list with the attribute "statistic". */
static SEXP fit_groups(r_call *call) {
  const size_t count = r_length(r_at(call, 0));
  od_analysis **groups = r_each(call);
  double statistic;
  r_check(call, od_analysis_fit_groups(call->work, groups, count, &statistic));
  SEXP out = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)count));
  for (size_t i = 0; i < count; i++) SET_VECTOR_ELT(out, (R_xlen_t)i, results_of(groups[i]));
  SEXP value = PROTECT(Rf_ScalarReal(statistic));
  Rf_setAttrib(out, Rf_install("statistic"), value);
  UNPROTECT(2);
  return out;
}

/* Fits each series of a list of analyses, on so many threads. */
static void run_each(r_call *call) {
  SEXP list = r_at(call, 0);
  size_t count = 0;
  for (R_xlen_t i = 0; i < Rf_xlength(list); i++) {
    count += r_length(VECTOR_ELT(VECTOR_ELT(list, i), 0));
  }
  const od_analysis *const *analyses = (const od_analysis *const *)r_each(call);
  call->outcomes = (od_outcome *)R_alloc(count, sizeof(od_outcome));
  r_check(call, od_analysis_fit_each(call->work, analyses, r_length(list), r_count(call, 1),
                                     call->outcomes));
  call->outcome_count = count;
}

/* Each result as a list, and each failure as its message. */
static SEXP outcomes_of(const r_call *call, bool shaped) {
  SEXP out = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)call->outcome_count));
  for (R_xlen_t i = 0; i < Rf_xlength(out); i++) {
    const od_outcome *own = call->outcomes + i;
    SET_VECTOR_ELT(out, i,
                   own->result ? r_list_of(own->result, shaped) : Rf_mkString(own->message));
  }
  UNPROTECT(1);
  return out;
}

static SEXP fit_each(r_call *call) {
  run_each(call);
  return outcomes_of(call, false);
}

static SEXP roll(r_call *call) {
  const size_t origins = r_count(call, 2);
  call->outcomes = (od_outcome *)R_alloc(origins, sizeof(od_outcome));
  r_check(call,
          od_analysis_roll(call->work, r_first(call), r_analysis(call, r_at(call, 1)), origins,
                           r_count(call, 3), r_count(call, 4), r_doubles(r_at(call, 5)),
                           r_length(r_at(call, 5)), (unsigned)r_count(call, 6), call->outcomes));
  call->outcome_count = origins;
  return outcomes_of(call, true);
}

/* The entry of one fit after another. */
static SEXP stack_entry(const r_call *call, const char *name) {
  size_t total = 0;
  size_t length;
  for (size_t i = 0; i < call->outcome_count; i++) {
    od_result_values(call->outcomes[i].result, name, &length);
    total += length;
  }
  SEXP out = r_new_doubles(total);
  double *next = REAL(out);
  for (size_t i = 0; i < call->outcome_count; i++) {
    const double *values = od_result_values(call->outcomes[i].result, name, &length);
    for (size_t k = 0; k < length; k++) *next++ = isnan(values[k]) ? NA_REAL : values[k];
  }
  return out;
}

/* The stack of each of some names, and then the message of each failure or NA. */
static SEXP fit_stacks(r_call *call) {
  run_each(call);
  SEXP names = r_at(call, 2);
  const R_xlen_t count = Rf_xlength(names);
  SEXP out = PROTECT(Rf_allocVector(VECSXP, count + 1));
  for (R_xlen_t i = 0; i < count; i++) {
    SET_VECTOR_ELT(out, i, stack_entry(call, CHAR(STRING_ELT(names, i))));
  }
  SEXP errors = SET_VECTOR_ELT(out, count, Rf_allocVector(STRSXP, (R_xlen_t)call->outcome_count));
  for (R_xlen_t i = 0; i < Rf_xlength(errors); i++) {
    const od_outcome *own = call->outcomes + i;
    SET_STRING_ELT(errors, i, own->result ? NA_STRING : Rf_mkChar(own->message));
  }
  UNPROTECT(1);
  return out;
}

const r_wrapper r_fitting[] = {{"fit", fit},
                               {"refit", refit},
                               {"fit_groups", fit_groups},
                               {"fit_each", fit_each},
                               {"fit_stacks", fit_stacks},
                               {"roll", roll},
                               {0}};
