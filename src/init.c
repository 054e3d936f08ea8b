/* Registers the wrappers with R. */
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#include "r_call.h"

static SEXP r_config(void) {
  const char *names[] = {"fft", "simd", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(out, 0, Rf_mkString(od_config_fft()));
  SET_VECTOR_ELT(out, 1, Rf_mkString(od_config_simd()));
  UNPROTECT(1);
  return out;
}

static SEXP r_unload(void) {
  r_free_workspace();
  return R_NilValue;
}

/* The cast through void (*)(void) is the one that compilers accept for any function. */
#define ERASED(function) ((DL_FUNC)(void (*)(void))(function))
#define WRAPPER(name, arguments) \
  { #name, ERASED(r_##name), arguments }

static const R_CallMethodDef wrappers[] = {
    WRAPPER(acvf, 4),           WRAPPER(config, 0),   WRAPPER(covariance, 5), WRAPPER(fit, 3),
    WRAPPER(frac_diff, 2),      WRAPPER(irf, 4),      WRAPPER(loglik, 5),     WRAPPER(simulate, 5),
    WRAPPER(simulate_draws, 4), WRAPPER(spectrum, 4), WRAPPER(unload, 0),     {NULL, NULL, 0}};

attribute_visible void R_init_overdiff(DllInfo *library) {
  R_registerRoutines(library, NULL, wrappers, NULL, NULL);
  R_useDynamicSymbols(library, FALSE);
  R_forceSymbols(library, TRUE);
}
