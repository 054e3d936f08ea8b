/* Registers the wrappers with R, and the C library for other packages. */
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#include "r/call.h"

/* The cast through void (*)(void) is the one that compilers accept for any function. */
#define ERASED(function) ((DL_FUNC)(void (*)(void))(function))
#define WRAPPER(name, arguments) \
  { #name, ERASED(r_##name), arguments }

static const R_CallMethodDef wrappers[] = {
    WRAPPER(ask, 2),     WRAPPER(box_cox_inverse, 3), WRAPPER(ends_in_total, 1),
    WRAPPER(largest, 1), WRAPPER(named_rows, 2),      WRAPPER(screen, 1),
    WRAPPER(simd, 0),    WRAPPER(unload, 0),          WRAPPER(words, 1),
    {NULL, NULL, 0},
};

#define SHARE(function) R_RegisterCCallable("overdiff", #function, ERASED(function))

static void share_library(void) {
  SHARE(od_analysis_add);
  SHARE(od_analysis_assume);
  SHARE(od_analysis_attach);
  SHARE(od_analysis_choose);
  SHARE(od_analysis_compare);
  SHARE(od_analysis_estimate_d);
  SHARE(od_analysis_evaluate);
  SHARE(od_analysis_fit);
  SHARE(od_analysis_fit_each);
  SHARE(od_analysis_fit_groups);
  SHARE(od_analysis_fix);
  SHARE(od_analysis_forecast);
  SHARE(od_analysis_free);
  SHARE(od_analysis_interval);
  SHARE(od_analysis_intervals);
  SHARE(od_analysis_list);
  SHARE(od_analysis_loglik);
  SHARE(od_analysis_names);
  SHARE(od_analysis_new);
  SHARE(od_analysis_predict);
  SHARE(od_analysis_profile);
  SHARE(od_analysis_refit);
  SHARE(od_analysis_roll);
  SHARE(od_analysis_resample);
  SHARE(od_analysis_residuals);
  SHARE(od_analysis_restore);
  SHARE(od_analysis_result);
  SHARE(od_analysis_save);
  SHARE(od_analysis_set);
  SHARE(od_analysis_simulate);
  SHARE(od_analysis_smooth);
  SHARE(od_analysis_test);
  SHARE(od_analysis_test_change);
  SHARE(od_analysis_test_long_memory);
  SHARE(od_analysis_test_rank);
  SHARE(od_analysis_value);
  SHARE(od_analysis_values);
  SHARE(od_box_cox);
  SHARE(od_box_cox_mean);
  SHARE(od_config_simd);
  SHARE(od_frac_diff);
  SHARE(od_list_word);
  SHARE(od_result_free);
  SHARE(od_result_values);
  SHARE(od_screen);
  SHARE(od_version);
  SHARE(od_workspace_free);
  SHARE(od_workspace_message);
  SHARE(od_workspace_new);
  SHARE(od_workspace_set_poll);
}

attribute_visible void R_init_overdiff(DllInfo *library) {
  R_registerRoutines(library, NULL, wrappers, NULL, NULL);
  R_useDynamicSymbols(library, FALSE);
  R_forceSymbols(library, TRUE);
  share_library();
}
