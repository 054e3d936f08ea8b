#include "r/call.h"

#include <R_ext/Utils.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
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

static void set_option(od_options *options, const char *name, SEXP value) {
#define OPTION(member, expression)  \
  if (strcmp(name, #member) == 0) { \
    options->member = (expression); \
    return;                         \
  }
  OPTION(p, r_size(value))
  OPTION(q, r_size(value))
  OPTION(trend, Rf_asInteger(value))
  OPTION(method, (od_method)r_code(value, R_METHODS))
  OPTION(engine, (od_engine)r_code(value, R_ENGINES))
  OPTION(d_max, Rf_asReal(value))
  OPTION(bound, (od_bound)r_code(value, R_BOUNDS))
  OPTION(seasonal_p, r_size(value))
  OPTION(seasonal_d, r_size(value))
  OPTION(seasonal_q, r_size(value))
  OPTION(period, r_size(value))
  OPTION(eps, Rf_asReal(value))
  OPTION(d_min, Rf_asReal(value))
  OPTION(d_limit, Rf_asReal(value))
  OPTION(delta, Rf_asReal(value))
  OPTION(fixed, r_doubles(value))
  OPTION(start, r_doubles(value))
  OPTION(max_iterations, r_size(value))
  OPTION(prefix, r_size(value))
  OPTION(memory, (od_memory_kind)r_code(value, R_MEMORIES))
  OPTION(noise, Rf_asInteger(value))
  OPTION(seasonal_fractional, Rf_asInteger(value))
  OPTION(noise_variance, Rf_asReal(value))
#undef OPTION
  if (strcmp(name, "weights") != 0) return;
  options->weights = r_doubles(value);
  options->weight_count = r_length(value);
}

od_options r_options(SEXP spec) {
  od_options options;
  od_options_init(&options);
  SEXP names = PROTECT(Rf_getAttrib(spec, R_NamesSymbol));
  for (R_xlen_t i = 0, count = Rf_xlength(names); i < count; i++) {
    SEXP value = VECTOR_ELT(spec, i);
    if (value != R_NilValue) set_option(&options, CHAR(STRING_ELT(names, i)), value);
  }
  UNPROTECT(1);
  return options;
}
