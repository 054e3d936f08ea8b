#include "r/call.h"

#include <R_ext/Utils.h>
#include <math.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

/* Kept between calls for its plans and memory. It is NULL while a call is using it, so a call made
 * from an event handler during a poll gets a workspace of its own. */
static od_workspace *kept;

static SEXP package_namespace(void) {
  SEXP package = R_FindNamespace(PROTECT(Rf_mkString("overdiff")));
  UNPROTECT(1);
  return package;
}

/* Once in each second of the clock, in one call of the core or over many. */
static void show_progress(void) {
  static time_t last;
  const time_t now = time(NULL);
  if (now == last) return;
  last = now;
  SEXP show = PROTECT(Rf_lang1(Rf_install("show_core_progress")));
  Rf_eval(show, PROTECT(package_namespace()));
  UNPROTECT(2);
}

static SEXP attend_to_user(void *unused) {
  (void)unused;
  R_CheckUserInterrupt();
  show_progress();
  return R_NilValue;
}

static void return_to_poll(void *target, Rboolean jumping) {
  if (jumping) longjmp(*(jmp_buf *)target, 1);
}

static int interrupted(void *context) {
  const r_call *call = context;
  jmp_buf target;
  if (setjmp(target)) return 1;
  R_UnwindProtect(attend_to_user, NULL, return_to_poll, &target, call->unwind);
  return 0;
}

static void raise_error(od_status status, const char *message) {
  SEXP package = PROTECT(package_namespace());
  SEXP code = PROTECT(Rf_ScalarInteger((int)status));
  SEXP text = PROTECT(Rf_mkString(message));
  Rf_eval(PROTECT(Rf_lang3(Rf_install("abort_from_core"), code, text)), package);
  UNPROTECT(4);
}

od_workspace *r_begin(r_call *call) {
  call->unwind = PROTECT(R_MakeUnwindCont());
  call->work = kept ? kept : od_workspace_new(NULL);
  kept = NULL;
  if (!call->work) raise_error(OD_NO_MEMORY, "There is not enough memory.");
  od_workspace_set_poll(call->work, interrupted, call);
  return call->work;
}

void r_end(r_call *call, od_status status) {
  char message[OD_MESSAGE_SIZE];
  if (status != OD_OK)
    (void)snprintf(message, sizeof message, "%s", od_workspace_message(call->work));
  od_workspace_set_poll(call->work, NULL, NULL);
  od_workspace_free(kept);
  kept = call->work;
  if (status == OD_CANCELLED) R_ContinueUnwind(call->unwind);
  if (status != OD_OK) raise_error(status, message);
  UNPROTECT(1);
}

void r_free_workspace(void) {
  od_workspace_free(kept);
  kept = NULL;
}

const double *r_doubles(SEXP x) {
  return Rf_xlength(x) == 0 ? NULL : REAL_RO(x);
}

size_t r_length(SEXP x) {
  return (size_t)Rf_xlength(x);
}

size_t r_size(SEXP x) {
  return (size_t)Rf_asReal(x);
}

SEXP r_new_doubles(size_t length) {
  return Rf_allocVector(REALSXP, (R_xlen_t)length);
}

SEXP r_new_matrix(size_t rows, size_t columns) {
  return Rf_allocMatrix(REALSXP, (int)rows, (int)columns);
}

void r_nan_to_na(SEXP x) {
  double *values = REAL(x);
  for (size_t i = 0, n = r_length(x); i < n; i++) {
    if (isnan(values[i])) values[i] = NA_REAL;
  }
}

od_model r_model(SEXP d, SEXP ar, SEXP ma) {
  return (od_model){Rf_asReal(d), r_doubles(ar), r_length(ar), r_doubles(ma), r_length(ma)};
}

od_series r_series(SEXP y, SEXP xreg) {
  const size_t n = r_length(y);
  return (od_series){r_doubles(y), n, r_doubles(xreg), n > 0 ? r_length(xreg) / n : 0};
}

od_series *r_series_list(SEXP ys, SEXP xregs) {
  od_series *series = (od_series *)R_alloc(r_length(ys), sizeof *series);
  for (R_xlen_t i = 0; i < Rf_xlength(ys); i++) {
    series[i] = r_series(VECTOR_ELT(ys, i), VECTOR_ELT(xregs, i));
  }
  return series;
}

double r_code(SEXP word, const od_word *words) {
  const od_word *found = od_find_word(words, CHAR(STRING_ELT(word, 0)));
  return found ? found->value : UINT8_MAX;
}

static void store(const od_setting *setting, SEXP value, od_settings *settings) {
  if (setting->type == OD_REALS) {
    od_store_array(setting, r_doubles(value), r_length(value), settings);
  } else if (setting->type == OD_INTEGERS) {
    od_store_array(setting, INTEGER_RO(value), r_length(value), settings);
  } else {
    od_store_number(setting, setting->words ? r_code(value, setting->words) : Rf_asReal(value),
                    settings);
  }
}

od_settings r_settings(SEXP spec) {
  od_settings settings = od_settings_of(NULL);
  SEXP names = PROTECT(Rf_getAttrib(spec, R_NamesSymbol));
  for (R_xlen_t i = 0, count = Rf_xlength(names); i < count; i++) {
    SEXP value = VECTOR_ELT(spec, i);
    if (value == R_NilValue) continue;
    const od_setting *setting = od_find_setting(CHAR(STRING_ELT(names, i)), Rf_isString(value));
    if (setting) store(setting, value, &settings);
  }
  UNPROTECT(1);
  return settings;
}

od_options r_options(SEXP spec) {
  return r_settings(spec).options;
}
