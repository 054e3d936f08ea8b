/* A series, its model and its fit behind one opaque handle, under the contracts of overdiff.h.
 *
 * Settings and results go by name, so a later version can add to them without changing any struct
 * or signature. An earlier version refuses a name that it does not know.
 *
 *     od_analysis *flow;
 *     od_analysis_new(work, y, n, &flow);
 *     od_analysis_set(work, flow, "noise", 1);
 *     od_analysis_choose(work, flow, "lambda", "auto");
 *     od_analysis_fit(work, flow);
 *     printf("%g\n", od_analysis_value(flow, "d"));
 *     od_analysis_free(flow);
 *
 * An analysis copies its arrays, and may outlive the workspace or move to another. Each function
 * that takes it without `const` discards its fit. */
#ifndef OVERDIFF_ANALYSIS_H
#define OVERDIFF_ANALYSIS_H

#include "overdiff.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct od_analysis od_analysis;

/* Has the defaults of od_options, but what is left unsaid is chosen. Unless "model", "p", "q",
 * "method", "d_max", "eps", "noise" or "memory" is set, or a coefficient is fixed, a fit chooses p
 * and q up to 3. Given a "period" alone, it chooses the seasonal terms and a cycle too. The caller
 * owns *analysis, which is NULL on failure. */
OD_API od_status od_analysis_new(od_workspace *work, const double *y, size_t n,
                                 od_analysis **analysis);

/* Accepts NULL. */
OD_API void od_analysis_free(od_analysis *analysis);

/* Sets "lambda", a Box-Cox power, or one of these members of od_options: "p", "q", "seasonal_p",
 * "seasonal_d", "seasonal_q", "period", "seasonal_fractional", "trend", "noise", "d_max" (which
 * fixes the bound), "eps", "d_min", "d_limit", "delta", "max_iterations", "prefix" and
 * "optional_cycles".
 *
 * "choose_trend" and "choose_seasonal" are the flags of od_choice, as 0 or 1. "effective_size",
 * "tolerance", "max_evaluations", "d_lower" and "d_upper" are as in od_posterior_options. "checks"
 * is 1, or 0 not to look for a missed pattern, an outlier or a code for missing. "threads" is how
 * many share the candidates of a choice or a posterior, whose result does not depend on it. With
 * more than 1, the workspace's allocator must be thread-safe.
 *
 * "screen" is 1, or 0 for a default fit to keep values that are plainly no data, such as -9999.
 * "intervals" is 0, or 1 for a default fit to compute all its intervals at once.
 *
 * "search_outliers", "search_shifts" and "search_slopes" are 0, or 1 for a fit to search for such
 * events. Its "events" then has those that were set and then those found, and its "more_events" is
 * 1 if the search stopped at the most that it may add. */
OD_API od_status od_analysis_set(od_workspace *work, od_analysis *analysis, const char *name,
                                 double value);

/* The first word of each setting is its default.
 *
 *     "model"      "given"; "auto" as od_auto_arfima(); "bayes" as od_bayes_arfima()
 *     "criterion"  "bic", "aic", "aicc"
 *     "method"     "exact", "predictive", "reml", "whittle", "debiased_whittle", "scss", "css"
 *     "engine"     "fast", "levinson", "state"
 *     "d_max"      "auto", "bnd", "bfr"
 *     "memory"     "fractional", "tempered", "fgn"
 *     "errors"     "normal", "t", "skew_t"
 *     "variance"   "constant", "garch", "gjr", "figarch"
 *     "lambda"     "none", "auto"
 *
 * A posterior has the noise, the weights and the memory that are set, and takes its orders and
 * trends from od_analysis_list(). */
OD_API od_status od_analysis_choose(od_workspace *work, od_analysis *analysis, const char *name,
                                    const char *word);

/* Sets "cycles" or "events", as in od_options; "seasons", the periods at which the checks look for
 * a season; or, as in od_posterior_options, "p_choices", "q_choices", "trend_choices",
 * "seasonal_choices", "lambda_choices" or "d_density". No values restores the default. */
OD_API od_status od_analysis_list(od_workspace *work, od_analysis *analysis, const char *name,
                                  const double *values, size_t count);

/* Gives "xreg", or the one column of "weights", with n rows. No columns removes it. The noise at
 * time t has the variance noise / weights[t], and in a forecast the median of those. */
OD_API od_status od_analysis_attach(od_workspace *work, od_analysis *analysis, const char *name,
                                    const double *values, size_t columns);

/* Holds a coefficient: "d", "ar1", "D", "tempering", "noise" (a variance), "shape", "alpha",
 * "intercept", "trend1", "xreg1", "shift_29", "cos1_24" and so on. NaN frees it again. */
OD_API od_status od_analysis_fix(od_workspace *work, od_analysis *analysis, const char *name,
                                 double value);

OD_API od_status od_analysis_fit(od_workspace *work, od_analysis *analysis);

/* A coefficient as above, which for a posterior is its median; or the first of the values below. It
 * is NaN if there is no such value, or no fit. */
OD_API double od_analysis_value(const od_analysis *analysis, const char *name);

/* A result by name, which lasts as long as the fit; NULL if there is none. length may be NULL.
 *
 *     any      "doubts", "nobs", "d_max", "evaluations", "cycles"; and "kept", if values were left
 *              out: the series with NaN in their places
 *     a fit    "lambda", "sigma2", "loglik" (with any Jacobian), "candidates", and those of
 *              od_fit_named()
 *     a posterior  "models", "points", "effective_size", "stationary", "mean_reverting"
 *
 * With the doubt that goes with each, there are also "pattern" (its period or NaN, 1 for one of the
 * "seasons", an AR order that would fit it, its share of the variance), "outliers" (their times
 * from 1) with "d_without", and "code". */
OD_API const double *od_analysis_values(const od_analysis *analysis, const char *name,
                                        size_t *length);

/* The ends of a coefficient's interval. For a default fit it is from the integrated likelihood, and
 * allows for the choice of model and for a changing variance. Under the caller's own method or
 * bound, and for the noise, the tempering and the errors' parameters, it is that of od_interval_d()
 * or od_coefficient_set(), or for a mean term Wald's. */
OD_API od_status od_analysis_interval(od_workspace *work, const od_analysis *analysis,
                                      const char *name, double level, double ends[2]);

/* Quantiles of the next `horizon` values in the units of y, a column for each of `count`
 * probabilities. xreg has `horizon` rows, and may be NULL if there are no regressors. */
OD_API od_status od_analysis_forecast(od_workspace *work, const od_analysis *analysis,
                                      size_t horizon, const double *xreg,
                                      const double *probabilities, size_t count, double *out);

/* The fit, with its doubts, and the arguments that any function of overdiff.h needs to go on from
 * it: the transformed series, and options with its d_max and method and rescaled weights. They
 * belong to the analysis and last as long as its fit. Without one, and for a posterior, they are
 * NULL. */
OD_API const od_fit *od_analysis_result(const od_analysis *analysis);
OD_API const od_series *od_analysis_series(const od_analysis *analysis);
OD_API const od_options *od_analysis_options(const od_analysis *analysis);

#ifdef __cplusplus
}
#endif

#endif
