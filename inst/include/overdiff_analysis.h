/* A series, its model and its fit behind one opaque handle, under the contracts of overdiff.h.
 *
 * Settings and results go by name, so a later version can add to them without changing any struct
 * or signature. A name that is not known, or a NULL in place of an argument, is OD_INVALID.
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
 * that takes it without `const` discards its fit.
 *
 * A model's "parameters" are, in order: d, ar, ma, seasonal ar, seasonal ma, and those that it has
 * of the seasonal memory D, the tempering, and the noise's variance over sigma2. Its "coefficients"
 * are the same with the noise as a variance, then those of the errors, and then the mean terms: the
 * trend, the regressors, the events and the waves of the cycles. */
#ifndef OVERDIFF_ANALYSIS_H
#define OVERDIFF_ANALYSIS_H

#include "overdiff.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct od_analysis od_analysis;

/* ---- Data and settings ------------------------------------------------------------------ */

/* What is left unsaid is chosen. Unless "model", "p", "q", "method", "d_max", "eps", "noise" or
 * "memory" is set, or a coefficient is fixed, a fit chooses p and q up to 3. Given a "period"
 * alone, it chooses the seasonal terms and a cycle too. With NULL and 0 it has no series yet. The
 * caller owns *analysis, which is NULL on failure. */
OD_API od_status od_analysis_new(od_workspace *work, const double *y, size_t n,
                                 od_analysis **analysis);

/* Accepts NULL. */
OD_API void od_analysis_free(od_analysis *analysis);

/* Adds a series, with its n x regressors `xreg`. Several are replicates, which a fit pools. */
OD_API od_status od_analysis_add(od_workspace *work, od_analysis *analysis, const double *y,
                                 size_t n, const double *xreg, size_t regressors);

/* Sets a number. Those with no default shown are 0, and a switch is 0 or 1.
 *
 *     "p", "q", "seasonal_p", "seasonal_d", "seasonal_q", "period"   the orders
 *     "trend"        the degree of the polynomial in t = 1 .. n; -1 for a zero mean
 *     "seasonal_fractional", "noise"     switches for (1 - B^period)^D and for added white noise
 *     "lambda"       a Box-Cox power
 *     "origin"       on the clock of the cycles and events, y[0] is at this time plus 1
 *     "variance_period", "variance_origin"     those of a seasonal variance
 *     "refitted"     the model was learnt from another series, as od_analysis_refit() says
 *     "d_max"        fixes the bound on d
 *     "eps" (5e-16), "delta" (0.01)      the tail of BFR, and the step of the test for a rise
 *     "d_min" (-2.5), "d_limit" (5.5)    the lowest d, and the highest bound that is tried
 *     "max_iterations" (200)             in each climb
 *     "prefix"       the predictive likelihood is given at least this many values
 *     "optional_cycles"                  a cycle whose harmonics are chosen may be left out
 *     "choose_trend", "choose_seasonal"  a choice also tries a drift, or seasonal forms
 *     "search_outliers", "search_shifts", "search_slopes"    a fit searches for such events
 *     "effective_size" (250), "tolerance" (0.008), "max_evaluations" (200000)    of a posterior
 *     "d_lower", "d_upper"               the ends of "d_density"
 *     "checks" (1)   look for a missed pattern, an outlier or a code for missing
 *     "screen" (1)   a default fit leaves out what od_screen() finds
 *     "intervals"    a default fit computes its "curve" at once, which later calls then read
 *     "by_name" (1)  od_analysis_value() has the coefficients, which takes a posterior some time
 *     "threads" (1)  no result depends on it; with more, the allocator must be thread-safe
 *     "borrow"       series and assumed results are not copied, and must outlast the analysis */
OD_API od_status od_analysis_set(od_workspace *work, od_analysis *analysis, const char *name,
                                 double value);

/* The first word of each setting is its default.
 *
 *     "model"      "given"; "auto", the best up to "p" and "q"; "bayes", a posterior; "joint"
 *     "criterion"  "bic", "aic", "aicc"
 *     "method"     "exact", "predictive", "reml", "whittle", "debiased_whittle", "scss", "css"
 *     "engine"     "fast", "levinson", "state"
 *     "d_max"      "auto", "bnd", "bfr"
 *     "memory"     "fractional", "tempered", "fgn"
 *     "errors"     "normal", "t", "skew_t"
 *     "variance"   "auto", "constant", "garch", "gjr", "figarch", "seasonal"
 *     "lambda"     "none", "auto"
 *
 * Under "auto" the variance is fitted as constant, but forecasts take their scale from the errors
 * and allow for the doubt in the parameters. That is unless the errors are not normal, or the
 * method, the bound or a coefficient is the caller's own.
 *
 * A posterior has the noise, the weights and the memory that are set, and takes its orders and
 * trends from od_analysis_list(). */
OD_API od_status od_analysis_choose(od_workspace *work, od_analysis *analysis, const char *name,
                                    const char *word);

/* Sets a list, or with one value a number. No values restores a list's default.
 *
 *     "cycles"     pairs of a period and a number of harmonics, or NaN to have that chosen
 *     "events"     pairs of an od_event_type and the first time affected, from 1
 *     "clock"      pairs of a time, rising, and how many steps the cycles are ahead from then on
 *     "seasons"    the periods at which checks and forecasts look for a season
 *     "start"      parameters to climb from, in place of the search for modes
 *     "fixed", "held_errors", "held_trend", "held_xreg"    od_analysis_fix() by place, with NaN for
 *                  what is estimated: the parameters; the errors' and then sigma2; the trend; and
 *                  the other mean terms
 *     "p_choices", "q_choices", "trend_choices", "lambda_choices"     a posterior's candidates
 *     "seasonal_choices"     P, D and Q of each of its forms in turn
 *     "d_density"  a multiple of its prior on d at even steps, which are joined by lines */
OD_API od_status od_analysis_list(od_workspace *work, od_analysis *analysis, const char *name,
                                  const double *values, size_t count);

/* Gives the last series "xreg", with n rows; or gives every series the one column of "weights". No
 * columns removes it. The noise at time t has the variance noise / weights[t], and in a forecast
 * the median of those.
 *
 * The last series may also have a column of ascending "time", and one of the "width" of the span
 * that each value is the mean over. The model is then a power law in continuous time, with d from
 * -1/2 to 5/2, or above 1/2 if a width is 0. Without "width" it has the parameter "clearance". A
 * "p" or a "q" of 1 stands for tempering or for noise, and a choice is among those. Cycles and
 * trends are in the units of the times, from the first. A forecast is at the ascending times of the
 * list "at", over any "at_width", and has "quantiles", "median" and "se" alone. */
OD_API od_status od_analysis_attach(od_workspace *work, od_analysis *analysis, const char *name,
                                    const double *values, size_t columns);

/* Holds a coefficient: "d", "ar1", "D", "tempering", "noise" (a variance), "shape", "alpha",
 * "intercept", "trend1", "xreg1", "shift_29", "cos1_24" and so on. NaN frees it again. */
OD_API od_status od_analysis_fix(od_workspace *work, od_analysis *analysis, const char *name,
                                 double value);

/* ---- Fitting ---------------------------------------------------------------------------- */

/* Check the "doubts" before you use a fit. */
OD_API od_status od_analysis_fit(od_workspace *work, od_analysis *analysis);

/* Fits groups of replicates under one model, with the settings of the first, which the others get.
 * *statistic is chi-squared with count - 1 degrees of freedom if they share d, or else NaN. */
OD_API od_status od_analysis_fit_groups(od_workspace *work, od_analysis *const *groups,
                                        size_t count, double *statistic);

/* Fits every series of these analyses by itself, with an outcome for each in turn. One that fails
 * does not stop the rest. If the call itself fails, no result is left to free. No thread outlives
 * the call, so a forked child may use them too. */
OD_API od_status od_analysis_fit_each(od_workspace *work, const od_analysis *const *analyses,
                                      size_t count, size_t threads, od_outcome *outcomes);

/* Takes these results in place of a fit: those of an earlier one, or just "parameters" and "sigma2"
 * for a model of your own. A function that needs an entry which is absent names it. */
OD_API od_status od_analysis_assume(od_workspace *work, od_analysis *analysis,
                                    const od_result *results);

/* Applies a fit or a posterior to the series of `other`, which starts `lag` steps later and gets
 * its settings. Nothing is estimated, but for the mean terms if `holds_mean` is 0. Their time
 * then starts again at 1, for any of them that the fit held too. */
OD_API od_status od_analysis_refit(od_workspace *work, const od_analysis *analysis,
                                   od_analysis *other, double lag, int holds_mean);

/* Writes the series, the settings and the fit if `room` suffices, and sets *size to the bytes that
 * they take. Any later version restores them, on any machine. `bytes` may be NULL if room is 0. */
OD_API od_status od_analysis_save(od_workspace *work, const od_analysis *analysis, void *bytes,
                                  size_t room, size_t *size);
OD_API od_status od_analysis_restore(od_workspace *work, const void *bytes, size_t size,
                                     od_analysis **analysis);

/* ---- Results ---------------------------------------------------------------------------- */

/* They last as long as the fit, and are NULL without one.
 *
 *     any          "doubts", "nobs", "d_max", "evaluations", "cycles"; and "kept", if values were
 *                  left out: the series with NaN in their places
 *     a fit        "parameters", "coefficients" (of those alone), "errors" (and then sigma2),
 *                  "mean"; "coefficient_covariance", "joint_covariance" (with the errors'),
 *                  "mean_covariance"; "sigma2", "lambda", "method", "events", "more_events",
 *                  "persistence"; "loglik" and "df", of y; "common", the log-likelihood, nobs, df
 *                  and bound that default fits share; "coefficient_modes" and their "weights";
 *                  "path", with d_max, the slope, d, its standard error and the decision at each
 *                  bound; "departure", with the d and d_max of BFR that it replaces
 *     a choice     "candidates", best first, each with p, q, P, D, Q, the trend, d, d_max, loglik,
 *                  AIC, AICc, BIC, nobs, doubts, a status, and 0 if loglik is only a lower bound
 *     replicates   "spread" of d and its gain in loglik; each one's "offsets", "sigma2" and "mean"
 *     a posterior  "models", "points", "effective_size", "stationary", "mean_reverting"
 *
 * With the doubt that goes with each, there are also "pattern" (its period or NaN, 1 for one of the
 * "seasons", an AR order that would fit it, its share of the variance), "outliers" (their times
 * from 1) with "d_without", and "code". */
OD_API const od_result *od_analysis_result(const od_analysis *analysis);
OD_API const double *od_analysis_values(const od_analysis *analysis, const char *name,
                                        size_t *length);

/* A coefficient that was fitted, which for a posterior is its median; or the first value of a
 * result; or NaN. */
OD_API double od_analysis_value(const od_analysis *analysis, const char *name);

/* An entry with no values for each name in a `part`: "parameters", "errors", "mean" or "all". */
OD_API od_status od_analysis_names(od_workspace *work, const od_analysis *analysis,
                                   const char *part, od_result **names);

/* ---- Intervals and tests ---------------------------------------------------------------- */

/* The `method` is "wald", "profile" or "auto". By "auto" a default fit's are from the integrated
 * likelihood, and allow for the choice of model and for a changing variance. Under the caller's own
 * method or bound they are Wald's, but for d beside other parameters. That, the noise, the
 * tempering and the errors' parameters have their profiles. A posterior has its own quantiles.
 *
 * `names` has `count` coefficients, or is NULL for all. One that is held or cancelled gets NaN. */

/* Gives "ends", a row for each; and "pieces", with the row from 1 and the two ends of each piece of
 * a profile's set. An upper end is infinite if the likelihood is highest at the bound. */
OD_API od_status od_analysis_intervals(od_workspace *work, const od_analysis *analysis,
                                       const char *const *names, size_t count, const char *method,
                                       double level, od_result **result);

/* The same for one, by "auto". */
OD_API od_status od_analysis_interval(od_workspace *work, const od_analysis *analysis,
                                      const char *name, double level, double ends[2]);

/* Gives "z", which is standard normal if the coefficient has this value, and "p". `alternative` is
 * -1 for less, 1 for greater, and 0 for either. A 0 at the edge of the model gets NaN. */
OD_API od_status od_analysis_test(od_workspace *work, const od_analysis *analysis,
                                  const char *const *names, size_t count, const char *method,
                                  double value, int alternative, od_result **result);

/* The log-likelihood of y at each of `count` ascending values of a coefficient, maximised over the
 * rest. It is that of "common" for a default fit, and without a fit that of "method" and "d_max".
 * Replicates have one d here. It is NaN where there is no such model, or accuracy is lost. */
OD_API od_status od_analysis_profile(od_workspace *work, const od_analysis *analysis,
                                     const char *name, const double *values, size_t count,
                                     double *loglik);

/* Puts fits on one likelihood. Model i is the next sizes[i] groups, or with NULL one analysis.
 * "difference" is 0, or what keeps them from being compared. "shared" is 1 if any is a default fit,
 * and "loglik", "df" and "nobs" have a value for each. If each is of one series, "order" sorts them
 * by df, from 1. "nested" is 1 if each is then within the next, and "statistic" and "p" test that
 * next against it. */
OD_API od_status od_analysis_compare(od_workspace *work, const od_analysis *const *analyses,
                                     const size_t *sizes, size_t models, od_result **result);

/* The caller's generator. Each call gives an independent draw. */
typedef struct {
  double (*normal)(void *context);  /* standard */
  double (*uniform)(void *context); /* on (0, 1) */
  double (*error)(void *context);   /* NULL, or standardised errors in place of the model's */
  void *context;
} od_random;

/* Gives "draws", with `count` columns. For a fit each has the coefficients of a series drawn from
 * it. Those that cannot be fitted are left out, and "status" says why the first was. "ends" has the
 * basic bootstrap intervals, from these draws and any that are assumed. For a posterior a draw has
 * the model's place from 0, sigma2 and the coefficients. */
OD_API od_status od_analysis_resample(od_workspace *work, const od_analysis *analysis, size_t count,
                                      double level, const od_random *random, od_result **result);

/* Tests for one change in d, with at least the share `trim` of the values on each side, by at most
 * `count` bootstrap series. Gives "statistic", "p", "time" (the first after it, from 1), "d" and
 * "se" (before and after), "common_d", "ratios" (for a change at each time) and "draws". */
OD_API od_status od_analysis_test_change(od_workspace *work, const od_analysis *analysis,
                                         double trim, size_t count, const od_random *random,
                                         od_result **result);

/* ---- The series, in the units of y ------------------------------------------------------ */

/* xreg has a row for each step ahead, and may be NULL if there are no regressors. Under a seasonal
 * difference or a cycle, a season that is never observed gets NaN. */

/* Quantiles of the next `horizon` values, a column for each of `count` probabilities. */
OD_API od_status od_analysis_forecast(od_workspace *work, const od_analysis *analysis,
                                      size_t horizon, const double *xreg,
                                      const double *probabilities, size_t count, double *out);

/* What else a forecast may be asked for. Sums are exact if the model is linear in normal errors,
 * and otherwise come from a fixed set of paths and have no "log_score". */
enum {
  OD_ASK_SUMS = 1,       /* each step's forecast is of the sum of the values up to it, */
  OD_ASK_MEANS = 2,      /* or of their mean */
  OD_ASK_SHORTFALLS = 4, /* the mean below each quantile, or above it past the median */
  OD_ASK_OBSERVED = 8, /* a step whose `actual` is NaN counts in no sum, nor in a roll's horizon */
  OD_ASK_SIGNAL = 16   /* in continuous time, of the series without its noise */
};

/* Gives those "quantiles", any "shortfalls", the "median" with its "se", and the "mean", which is
 * NaN if there is none. A fit has the "centre" and "deviation" of the transformed series too.
 * Unless `actual` is NULL it has a value for each step, and gives the "actual" of what is forecast,
 * its "log_score", and "pit", the probability of that or less. */
OD_API od_status od_analysis_predict(od_workspace *work, const od_analysis *analysis,
                                     size_t horizon, const double *xreg,
                                     const double *probabilities, size_t count,
                                     const double *actual, unsigned asks, od_result **result);

/* Does that from each of so many `origins`, with the later values as `actual`. The series of
 * `longer` begins as the fit's does. Origin i sees i more values than the fit, and of those only
 * the last `window` unless that is 0. It holds the fit, as od_analysis_refit() does. The outcomes
 * are as those of od_analysis_fit_each(), and have no steps past the end of the series. */
OD_API od_status od_analysis_roll(od_workspace *work, const od_analysis *analysis,
                                  const od_analysis *longer, size_t origins, size_t window,
                                  size_t horizon, const double *probabilities, size_t count,
                                  unsigned asks, od_outcome *outcomes);

/* Gives the "value" and "se" of each "missing" value, or of the "signal" without its noise at every
 * time, as `what` says. */
OD_API od_status od_analysis_smooth(od_workspace *work, const od_analysis *analysis,
                                    const char *what, od_result **result);

/* Gives the "fitted" values from `horizon` steps before, and the "raw" residuals. At one step it
 * has them "standardised" too, and for a fit "scaled" to sigma2, with each one's "sd". They are NaN
 * at a missing value, and at the first, which the differences take up. */
OD_API od_status od_analysis_residuals(od_workspace *work, const od_analysis *analysis,
                                       size_t horizon, od_result **result);

/* Draws `count` columns: of the next `steps` values, or if that is 0 of new series like this one.
 * An analysis with no series gives series of `steps` values, with mean 0. */
OD_API od_status od_analysis_simulate(od_workspace *work, const od_analysis *analysis, size_t steps,
                                      const double *xreg, size_t count, const od_random *random,
                                      double *out);

/* Gives the "values" of a function of the model at `count` arguments.
 *
 *     "autocovariances", "response"    at one number of lags, from 0
 *     "covariance"     at a size and a number of differences: the matrix of so many of those
 *     "spectrum"       at frequencies, in cycles a step
 *     "draws"          at one length: how many errors od_analysis_simulate() takes for a series
 *     "errors"         at probabilities: the quantiles of the standardised errors
 *     "columns"        a column for each mean term
 *     "waves"          the period and harmonic of each wave, and 1 for a cosine
 *     "cycles"         at one level: each one's amplitude and first peak, each with its interval,
 *                      and the p-value of its absence, which needs "nobs" and "df"
 *     "noise_unit"     the median of 1 / weights, which the core multiplies them by
 *     "inference"      the code of each coefficient's "auto" method
 *     "curve"          a column of quantiles for each coefficient of a default fit
 *     "quantiles"      at probabilities: a column for each coefficient of a curve or a posterior
 *     "statistics"     at values: the same of what is standard normal there, for a curve
 *     "memory_below"   at one value: a posterior's probability of less memory at frequency 0
 *     "robust"         sandwich estimates: "values" as "joint_covariance", and "mean_covariance"
 *     "impulse_response"     at a number of lags and a level: columns of the estimate and the
 *                      ends of its band, with a last row for the half-life
 *     "sum"            at a level and a weight for each mean term: their sum and its interval
 *     "hurst"          at d and the ends of its interval: for each a column of H, the exponent of
 *                      DFA and the spectral slope. H is that of the stationary differences.
 *     "periodogram"    at one level: columns of the frequency, the power, the fitted spectrum, and
 *                      the envelope that no peak passes with that probability; NaN at a pole
 *     "frac_diff"      at d and a number of weights, or a tolerance below 1 for them: the series
 *                      under that much of (1 - B)^d, with NaN until the window is full
 *     "regressor_memory"     the d of each regressor that is random and has long memory, or NaN
 *     "step"           the median distance between the times
 *     "follows_errors" 1 if forecasts take their scale from the errors
 *     "test_hits"      at a horizon, a probability, and for each origin 1 if a quantile of that
 *                      tail was passed: their share, and p by Kupiec's and Christoffersen's tests
 *     "test_losses"    at a horizon, and a difference of losses for each origin: their mean,
 *                      Diebold and Mariano's statistic, and p
 *     "residual_tests" at lags, or at none for the usual one: "ljung_box" and "mcleod_li", a
 *                      column of the statistic, df and p for each lag that has a test; "scores",
 *                      which are normal under the law; and "shape", their skewness and kurtosis
 *                      over the standard errors, and Jarque and Bera's p */
OD_API od_status od_analysis_evaluate(od_workspace *work, const od_analysis *analysis,
                                      const char *function, const double *at, size_t count,
                                      od_result **result);

/* ---- Several series jointly ------------------------------------------------------------- */

/* Under the "model" "joint", the series of an analysis have one length and the regressors of the
 * first, and follow
 *
 *     A(B) D(B) M (y[t] - mean terms) = e[t],    D(B) = diag((1 - B)^d[i]),    e ~ N(0, sigma).
 *
 * The first "rank" rows of M are relations. "common" is "nothing"; "d", which all but the relations
 * then share; or "all", with one scalar A too. "p" is chosen unless it is set. The mean terms and
 * "lambda" are set as for one series.
 *
 * The coefficients are "d.1", "beta.1.2", "ar1.1.2" (the effect on 1 of 2), "intercept.1" and so
 * on, with "d" and "ar1" for what is common. All but the mean terms can be fixed. A fit has
 * "coefficients", "covariance", "d", "ar", "sigma", "relation" (M), "p", "lambda", "cycles",
 * "loglik", "df", "nobs", "d_max", "doubts", and "reduces", which is 1 if its relations have less
 * memory than the rest. To assume one takes "parameters", "p", "swap", "d_max", "lambda" and
 * "cycles"; or to simulate with no series, "d", "ar", "sigma" and "relation".
 *
 * These functions take it, and give the rows of one series after another where they would give one
 * series': od_analysis_forecast() and od_analysis_predict(), with no `actual` and no `asks`;
 * od_analysis_smooth() of the "missing"; od_analysis_residuals() at one step; and
 * od_analysis_simulate(). od_analysis_intervals() adds the "z" and "p" of 0 that each implies.
 * od_analysis_compare() takes no `sizes`. The "impulse_response" has the lags of each series for a
 * shock to each series in turn, no half-life, and a fourth column of shares of the variance. */

/* Tests each rank from 0 against the next, in a joint analysis with no fit, by up to `count`
 * bootstrap series. Gives each "statistic" and "p", the "lags" that they allow for, and the least
 * "rank" whose p is above the level. */
OD_API od_status od_analysis_test_rank(od_workspace *work, const od_analysis *analysis,
                                       size_t count, double level, const od_random *random,
                                       od_result **result);

/* ---- With no fit ------------------------------------------------------------------------ */

/* The log-likelihood under "method" and "d_max" at each of `count` columns of parameters, with the
 * mean terms and sigma2 profiled out. sigma2 may be NULL. */
OD_API od_status od_analysis_loglik(od_workspace *work, const od_analysis *analysis,
                                    const double *parameters, size_t count, double *loglik,
                                    double *sigma2);

/* Another estimator of d, for a series with no gap. The first six use so many of the lowest Fourier
 * `frequencies`, "spr" and "gmd" use `lags`, and only "fox_taqqu" and "gmd" take "p" and "q".
 * Gives "parameters", "se" and "doubts". For "dfa" and "rs" the two counts are the smallest and the
 * largest box, and they give the "boxes" and their "fluctuations", but no standard error. */
OD_API od_status od_analysis_estimate_d(od_workspace *work, const od_analysis *analysis,
                                        const char *estimator, size_t frequencies, size_t lags,
                                        od_result **result);

/* Qu's (2011) test of true long memory, against level shifts or a smooth trend. `trim` is 0.02 or
 * 0.05, or 0 for the first above 500 values. Gives "statistic", "p", "d", "trim", "doubts", and the
 * "ar" and "ma" that were filtered out if it `prewhitens`. */
OD_API od_status od_analysis_test_long_memory(od_workspace *work, const od_analysis *analysis,
                                              size_t frequencies, double trim, int prewhitens,
                                              od_result **result);

#ifdef __cplusplus
}
#endif

#endif
