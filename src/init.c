/* Registers the wrappers with R, and the C library for other packages. */
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#include "overdiff_analysis.h"
#include "r/call.h"

static SEXP r_config(void) {
  const char *names[] = {"fft", "simd", "openmp", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(out, 0, Rf_mkString("builtin"));
  SET_VECTOR_ELT(out, 1, Rf_mkString(od_config_simd()));
  SET_VECTOR_ELT(out, 2, Rf_ScalarLogical(od_config_openmp()));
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
    WRAPPER(acvf, 3),
    WRAPPER(analyse, 3),
    WRAPPER(error_names, 1),
    WRAPPER(error_probabilities, 2),
    WRAPPER(error_quantiles, 2),
    WRAPPER(forecast_distribution, 6),
    WRAPPER(scale_errors, 3),
    WRAPPER(box_cox, 2),
    WRAPPER(box_cox_inverse, 3),

    WRAPPER(config, 0),
    WRAPPER(covariance, 4),
    WRAPPER(ensemble_density, 4),
    WRAPPER(ensemble_draw, 4),
    WRAPPER(ensemble_fitted, 3),
    WRAPPER(ensemble_forecast, 5),
    WRAPPER(ensemble_memory_below, 2),
    WRAPPER(ensemble_quantiles, 4),
    WRAPPER(ensemble_rolling, 4),
    WRAPPER(ensemble_simulate, 5),
    WRAPPER(ensemble_smooth, 5),
    WRAPPER(estimate_d, 5),
    WRAPPER(extract_signal, 4),
    WRAPPER(fit_each, 5),
    WRAPPER(fit_pooled, 4),

    WRAPPER(frac_diff, 2),
    WRAPPER(innovations, 4),
    WRAPPER(interval_d, 5),
    WRAPPER(irf, 4),
    WRAPPER(jacobian, 3),
    WRAPPER(largest, 1),
    WRAPPER(likelihood_set, 5),
    WRAPPER(loglik, 4),
    WRAPPER(curve, 5),
    WRAPPER(table_quantiles, 2),
    WRAPPER(table_statistics, 2),
    WRAPPER(table_disagreement, 1),
    WRAPPER(screen, 1),
    WRAPPER(ends_in_total, 1),
    WRAPPER(named_rows, 2),
    WRAPPER(names, 0),
    WRAPPER(parameter_names, 1),
    WRAPPER(made_names, 1),
    WRAPPER(made_columns, 2),
    WRAPPER(waves, 1),
    WRAPPER(cycle_shapes, 4),
    WRAPPER(predict, 4),
    WRAPPER(profile, 5),
    WRAPPER(robust_covariance, 5),
    WRAPPER(rolling_forecasts, 6),
    WRAPPER(simulate, 4),
    WRAPPER(simulate_draws, 3),
    WRAPPER(simulate_future, 7),
    WRAPPER(spectrum, 3),
    WRAPPER(test_groups, 4),
    WRAPPER(test_long_memory, 5),
    WRAPPER(test_d, 6),
    WRAPPER(test_d_change, 6),
    WRAPPER(unload, 0),
    {NULL, NULL, 0},
};

#define SHARE(function) R_RegisterCCallable("overdiff", #function, ERASED(function))

static void share_library(void) {
  SHARE(od_acvf);
  SHARE(od_auto_arfima);
  SHARE(od_box_cox);
  SHARE(od_box_cox_inverse);
  SHARE(od_box_cox_jacobian);
  SHARE(od_box_cox_mean);
  SHARE(od_choose_lambda);
  SHARE(od_coefficient_profile);
  SHARE(od_coefficient_set);
  SHARE(od_config_openmp);
  SHARE(od_config_simd);
  SHARE(od_covariance);
  SHARE(od_differences);
  SHARE(od_estimate_d);
  SHARE(od_extract_signal);
  SHARE(od_fit_arfima);
  SHARE(od_fit_each);
  SHARE(od_fit_free);
  SHARE(od_fit_named);
  SHARE(od_fit_pooled);
  SHARE(od_fit_value);
  SHARE(od_fit_values);
  SHARE(od_frac_diff);
  SHARE(od_general_acvf);
  SHARE(od_general_covariance);
  SHARE(od_general_draws);
  SHARE(od_general_simulate);
  SHARE(od_general_spectrum);
  SHARE(od_innovations);
  SHARE(od_interval_d);
  SHARE(od_irf);
  SHARE(od_jacobian);
  SHARE(od_likelihood_set);
  SHARE(od_loglik);
  SHARE(od_options_init_sized);
  SHARE(od_parameter_name);
  SHARE(od_posterior_options_init_sized);
  SHARE(od_predict);
  SHARE(od_profile);
  SHARE(od_robust_covariance);
  SHARE(od_rolling_forecasts);
  SHARE(od_simulate);
  SHARE(od_simulate_draws);
  SHARE(od_simulate_future);
  SHARE(od_spectrum);
  SHARE(od_test_d);
  SHARE(od_test_d_change);
  SHARE(od_test_groups);
  SHARE(od_test_long_memory);
  SHARE(od_test_long_memory_prewhitened);
  SHARE(od_version);
  SHARE(od_workspace_free);
  SHARE(od_workspace_message);
  SHARE(od_workspace_new);
  SHARE(od_workspace_set_poll);
}

static void share_analysis(void) {
  SHARE(od_analysis_attach);
  SHARE(od_analysis_choose);
  SHARE(od_analysis_fit);
  SHARE(od_analysis_fix);
  SHARE(od_analysis_forecast);
  SHARE(od_analysis_free);
  SHARE(od_analysis_interval);
  SHARE(od_analysis_list);
  SHARE(od_analysis_new);
  SHARE(od_analysis_options);
  SHARE(od_analysis_result);
  SHARE(od_analysis_series);
  SHARE(od_analysis_set);
  SHARE(od_analysis_value);
  SHARE(od_analysis_values);
}

static void share_posterior(void) {
  SHARE(od_bayes_arfima);
  SHARE(od_ensemble_coefficients);
  SHARE(od_ensemble_draw);
  SHARE(od_ensemble_fitted);
  SHARE(od_ensemble_forecast);
  SHARE(od_error_name);
  SHARE(od_error_probabilities);
  SHARE(od_error_quantiles);
  SHARE(od_forecast_distribution);
  SHARE(od_scale_errors);
  SHARE(od_ensemble_quantiles);
  SHARE(od_ensemble_simulate);
  SHARE(od_posterior_ensemble);
  SHARE(od_posterior_free);
  SHARE(od_posterior_values);
}

attribute_visible void R_init_overdiff(DllInfo *library) {
  R_registerRoutines(library, NULL, wrappers, NULL, NULL);
  R_useDynamicSymbols(library, FALSE);
  R_forceSymbols(library, TRUE);
  share_library();
  share_analysis();
  share_posterior();
}
