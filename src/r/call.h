/* What every .Call wrapper shares: a workspace, interrupts, errors, and reading R's values.
 *
 * The R functions have checked types and lengths. A wrapper allocates its results first and calls
 * no R function between r_begin() and r_end(), so R never jumps out of the core. */
#ifndef OD_R_CALL_H
#define OD_R_CALL_H

#define R_NO_REMAP
#include <Rinternals.h>
#include <stdbool.h>

#include "api/analyse.h"

typedef struct {
  od_workspace *work;
  SEXP unwind; /* where R was jumping to when the poll caught it */
} r_call;

od_workspace *r_begin(r_call *call);
/* Returns only if the status is OD_OK: otherwise resumes the interrupt or raises a classed error.
 */
void r_end(r_call *call, od_status status);
void r_free_workspace(void);

/* NULL for R's NULL. */
const double *r_doubles(SEXP x);
size_t r_length(SEXP x);
size_t r_size(SEXP x);
SEXP r_new_doubles(size_t length);
SEXP r_new_matrix(size_t rows, size_t columns);
void r_nan_to_na(SEXP x);

od_model r_model(SEXP d, SEXP ar, SEXP ma);
od_series r_series(SEXP y, SEXP xreg);
/* From two lists. The result lasts until the wrapper returns. */
od_series *r_series_list(SEXP ys, SEXP xregs);
/* From a list with the names of od_setting_table; what it lacks keeps its default. */
od_settings r_settings(SEXP spec);
od_options r_options(SEXP spec);

/* The value of a word. One that is unknown gives no enumerator, so the core refuses it. */
double r_code(SEXP word, const od_word *words);
extern const od_word r_estimators[];

/* The wrappers. */
SEXP r_acvf(SEXP count, SEXP spec, SEXP parameters);
SEXP r_covariance(SEXP size, SEXP differences, SEXP spec, SEXP parameters);
SEXP r_spectrum(SEXP frequency, SEXP spec, SEXP parameters);
SEXP r_irf(SEXP count, SEXP d, SEXP ar, SEXP ma);
SEXP r_frac_diff(SEXP y, SEXP d);
SEXP r_simulate_draws(SEXP n, SEXP spec, SEXP parameters);
SEXP r_simulate(SEXP draws, SEXP n, SEXP spec, SEXP parameters);
SEXP r_loglik(SEXP y, SEXP xreg, SEXP spec, SEXP parameters);
SEXP r_names(void);
SEXP r_largest(SEXP x);
SEXP r_named_rows(SEXP table, SEXP names);
SEXP r_parameter_names(SEXP spec);
SEXP r_made_names(SEXP spec);
SEXP r_made_columns(SEXP spec, SEXP length);
SEXP r_waves(SEXP spec);
SEXP r_cycle_shapes(SEXP spec, SEXP coefficients, SEXP covariance, SEXP level);
SEXP r_analyse(SEXP y, SEXP xreg, SEXP spec);
SEXP r_fit_each(SEXP ys, SEXP xregs, SEXP spec, SEXP threads, SEXP names);
SEXP r_fit_pooled(SEXP ys, SEXP xregs, SEXP spec, SEXP sizes);
SEXP r_test_groups(SEXP ys, SEXP xregs, SEXP spec, SEXP sizes);
SEXP r_interval_d(SEXP ys, SEXP xregs, SEXP spec, SEXP parameters, SEXP level);
SEXP r_curve(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP rivals);
SEXP r_table_quantiles(SEXP table, SEXP probabilities);
SEXP r_table_statistics(SEXP table, SEXP value);
SEXP r_table_disagreement(SEXP table);
SEXP r_screen(SEXP y);
SEXP r_ends_in_total(SEXP y);
SEXP r_test_d(SEXP ys, SEXP xregs, SEXP spec, SEXP parameters, SEXP d0, SEXP alternative);
SEXP r_profile(SEXP ys, SEXP xregs, SEXP spec, SEXP index, SEXP values);
SEXP r_likelihood_set(SEXP ys, SEXP xregs, SEXP spec, SEXP index, SEXP drop);
SEXP r_estimate_d(SEXP y, SEXP spec, SEXP estimator, SEXP frequencies, SEXP lags);
SEXP r_box_cox(SEXP y, SEXP lambda);
SEXP r_box_cox_inverse(SEXP z, SEXP sd, SEXP lambda);
SEXP r_jacobian(SEXP y, SEXP spec, SEXP lambda);

SEXP r_test_long_memory(SEXP y, SEXP spec, SEXP frequencies, SEXP trim, SEXP prewhiten);
SEXP r_test_d_change(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP trim, SEXP nsim);
SEXP r_innovations(SEXP y, SEXP xreg, SEXP spec, SEXP parameters);
SEXP r_predict(SEXP y, SEXP xreg, SEXP spec, SEXP parameters);
SEXP r_extract_signal(SEXP y, SEXP xreg, SEXP spec, SEXP parameters);
SEXP r_robust_covariance(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP covariances);
SEXP r_simulate_future(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP sigma2, SEXP nsim,
                       SEXP pool);
SEXP r_rolling_forecasts(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP coefficients,
                         SEXP horizon);

SEXP r_error_names(SEXP spec);
SEXP r_error_quantiles(SEXP spec, SEXP probabilities);
SEXP r_error_probabilities(SEXP spec, SEXP z);
SEXP r_scale_errors(SEXP spec, SEXP draws, SEXP n);
SEXP r_forecast_distribution(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP probabilities,
                             SEXP values);

SEXP r_ensemble_quantiles(SEXP tables, SEXP y, SEXP xreg, SEXP probabilities);
SEXP r_ensemble_draw(SEXP tables, SEXP y, SEXP xreg, SEXP ndraws);
SEXP r_ensemble_density(SEXP tables, SEXP y, SEXP xreg, SEXP values);
SEXP r_ensemble_forecast(SEXP tables, SEXP y, SEXP xreg, SEXP horizon, SEXP probabilities);
SEXP r_ensemble_simulate(SEXP tables, SEXP y, SEXP xreg, SEXP horizon, SEXP nsim);
SEXP r_ensemble_fitted(SEXP tables, SEXP y, SEXP xreg);
SEXP r_ensemble_rolling(SEXP tables, SEXP y, SEXP xreg, SEXP horizon);
SEXP r_ensemble_smooth(SEXP tables, SEXP y, SEXP xreg, SEXP signal, SEXP probabilities);
SEXP r_ensemble_memory_below(SEXP tables, SEXP memory);

#endif
