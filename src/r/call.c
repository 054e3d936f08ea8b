#include "r/call.h"

#include <R_ext/Utils.h>
#include <math.h>
#include <setjmp.h>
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

void r_check(const r_call *call, od_status status) {
  if (status == OD_OK) return;
  if (status == OD_CANCELLED) R_ContinueUnwind(call->unwind);
  SEXP package = PROTECT(package_namespace());
  SEXP code = PROTECT(Rf_ScalarInteger((int)status));
  SEXP text = PROTECT(
      Rf_mkString(call->work ? od_workspace_message(call->work) : "There is not enough memory."));
  Rf_eval(PROTECT(Rf_lang3(Rf_install("abort_from_core"), code, text)), package);
  UNPROTECT(4);
}

static SEXP run(void *context) {
  r_call *call = context;
  call->work = kept ? kept : od_workspace_new(NULL);
  kept = NULL;
  r_check(call, call->work ? OD_OK : OD_NO_MEMORY);
  od_workspace_set_poll(call->work, interrupted, call);
  return call->wrapper->run(call);
}

static void clean_up(void *context) {
  const r_call *call = context;
  for (const r_owned *owned = call->owned; owned; owned = owned->earlier)
    od_analysis_free(owned->analysis);
  for (size_t i = 0; i < call->outcome_count; i++) od_result_free(call->outcomes[i].result);
  od_result_free(call->result);
  if (call->work) od_workspace_set_poll(call->work, NULL, NULL);
  od_workspace_free(kept);
  kept = call->work;
}

SEXP r_ask(SEXP name, SEXP arguments) {
  const char *wanted = CHAR(STRING_ELT(name, 0));
  r_call call = {.wrapper = r_verbs, .arguments = arguments};
  while (call.wrapper->name && strcmp(call.wrapper->name, wanted) != 0) call.wrapper++;
  if (!call.wrapper->name) Rf_error("There is no wrapper %s.", wanted);
  call.unwind = PROTECT(R_MakeUnwindCont());
  SEXP out = R_ExecWithCleanup(run, &call, clean_up, &call);
  UNPROTECT(1);
  return out;
}

SEXP r_unload(void) {
  od_workspace_free(kept);
  kept = NULL;
  return R_NilValue;
}
