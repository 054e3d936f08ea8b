/* overdiff: ARFIMA(p, d, q) models by exact likelihood, stationary or not.
 *
 *     phi(B) (1 - B)^d (y_t - mu_t) = theta(B) z_t,      z_t ~ N(0, sigma2)
 *     phi(B) = 1 - sum ar_i B^i,      theta(B) = 1 + sum ma_i B^i
 *
 * These contracts hold for every function.
 *
 * - A function that can fail returns an od_status. After any status but OD_OK its outputs are
 *   unspecified, od_workspace_message() names the cause, and the workspace is still usable.
 * - The library never prints, exits or draws random numbers. It keeps no pointer to an argument.
 * - A workspace serves one call at a time. Threads that have a workspace each share nothing.
 * - Matrices are stored by column. NaN in a series is a missing value.
 * - Later versions may add functions, enumerators, and members at the end of od_options.
 *   overdiff_analysis.h has an opaque handle, for callers that would rather not know any struct.
 */
#ifndef OVERDIFF_H
#define OVERDIFF_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(OD_EXPORTING) && defined(__GNUC__)
#define OD_API __attribute__((visibility("default")))
#else
#define OD_API
#endif

/* The version of this interface: 1 for the first release, which did not define it, and one more
 * with each release that adds to it. A program runs on any library whose od_version() is at least
 * the OD_VERSION that it was compiled with. */
#define OD_VERSION 4
OD_API int od_version(void);

/* Limits. A call that exceeds one returns OD_TOO_LARGE, having allocated no more than a few
 * copies of its input. */
#define OD_MAX_LENGTH 100000000 /* points in a series */
#define OD_MAX_ORDER 30         /* AR, MA and seasonal coefficients of a fit, together */
#define OD_MAX_LAG 1000         /* degree of phi or theta, seasonal factors multiplied in */
#define OD_MAX_TREND 10         /* degree of the trend */
#define OD_MAX_D 10.5           /* size of d, d_min, d_max and d_limit */
#define OD_MAX_MISSING 10000    /* gaps under CSS, SCSS, a seasonal D or OD_ENGINE_LEVINSON */
#define OD_MAX_REGRESSORS 1000  /* columns of xreg */
#define OD_MAX_HARMONICS 500    /* of all cycles together */
#define OD_MAX_DENSE 20000      /* order of a dense covariance matrix */
#define OD_MAX_LEVINSON 200000  /* points under a seasonal D or OD_ENGINE_LEVINSON */
#define OD_MAX_HORIZON 20000    /* steps of a forecast */
#define OD_MAX_THREADS 1024     /* more are not started */
#define OD_MAX_CELLS 1e9        /* points times working columns */

typedef enum {
  OD_OK = 0,
  OD_INVALID = 1,    /* an argument breaks its contract */
  OD_NO_MEMORY = 2,  /* an allocation failed */
  OD_CANCELLED = 3,  /* the poll callback asked to stop */
  OD_INACCURATE = 4, /* rounding error would spoil the result */
  OD_TOO_SHORT = 5,  /* too few observations for the model */
  OD_DEGENERATE = 6, /* nothing random is left once the mean terms are removed */
  OD_TOO_LARGE = 7   /* a limit above is exceeded */
} od_status;

/* ---- Workspaces ------------------------------------------------------------------------- */

/* Scratch memory, FFT plans and the last error message. Memory and plans are kept between calls,
 * up to 256 MB, so a repeated call allocates nothing. */
typedef struct od_workspace od_workspace;

/* allocate returns NULL on failure. */
typedef struct {
  void *(*allocate)(void *context, size_t bytes);
  void (*release)(void *context, void *memory);
  void *context;
} od_allocator;

/* A NULL allocator means malloc and free. Returns NULL when out of memory. */
OD_API od_workspace *od_workspace_new(const od_allocator *allocator);

/* Accepts NULL. */
OD_API void od_workspace_free(od_workspace *work);

/* The cause of the last failure, valid until the next call with this workspace. */
OD_API const char *od_workspace_message(const od_workspace *work);

/* Long work calls poll, from the calling thread, every few milliseconds or between two passes over
 * a series. A non-zero answer ends the work with OD_CANCELLED. NULL removes the callback. */
OD_API void od_workspace_set_poll(od_workspace *work, int (*poll)(void *context), void *context);

/* What this build uses: "avx512", "avx2", "neon" or "portable". */
OD_API const char *od_config_simd(void);
/* Non-zero if od_fit_each() can use threads. They are POSIX threads, despite the name. */
OD_API int od_config_openmp(void);

/* ---- The model -------------------------------------------------------------------------- */

/* sigma2 is 1 throughout this section. phi must be stationary; theta may have any roots. */
typedef struct {
  double d;
  const double *ar; /* p values */
  size_t p;
  const double *ma; /* q values */
  size_t q;
} od_model;

/* Autocovariances at lags 0 .. count - 1. Needs d < 1/2. */
OD_API od_status od_acvf(od_workspace *work, const od_model *model, size_t count, double *out);

/* The number of differences that a bound implies: the least m >= 0 with d_max - m <= 1/2. */
OD_API size_t od_differences(double d_max);

/* The covariance matrix of `size` consecutive values of the series differenced `differences`
 * times. Needs d - differences < 1/2. */
OD_API od_status od_covariance(od_workspace *work, const od_model *model, size_t differences,
                               size_t size, double *out);

/* |theta(z)|^2 / |phi(z)|^2 |1 - z|^(-2d) at z = exp(2 pi i frequency), in cycles a step. */
OD_API od_status od_spectrum(od_workspace *work, const od_model *model, const double *frequency,
                             size_t count, double *out);

/* The first `count` coefficients of theta(B) / (phi(B) (1 - B)^d). */
OD_API od_status od_irf(od_workspace *work, const od_model *model, size_t count, double *out);

/* (1 - B)^d y, with zeros before the start. y must be finite; out may be y. */
OD_API od_status od_frac_diff(od_workspace *work, const double *y, size_t n, double d, double *out);

/* How many draws od_simulate() takes for one series of n points. */
OD_API size_t od_simulate_draws(const od_model *model, size_t n);

/* Maps `count` columns of od_simulate_draws() uncorrelated, unit-variance draws to `count` series
 * of n points with exactly the model's covariance. For d >= 1/2 each is the cumulative sum of a
 * stationary series. */
OD_API od_status od_simulate(od_workspace *work, const od_model *model, const double *draws,
                             size_t n, size_t count, double *out);

/* ---- Likelihoods and fits --------------------------------------------------------------- */

typedef struct {
  const double *y; /* n values */
  size_t n;
  const double *xreg; /* n x regressors, finite */
  size_t regressors;
} od_series;

typedef enum {
  OD_METHOD_EXACT = 0,
  OD_METHOD_REML = 1,    /* exact, with the mean terms integrated out */
  OD_METHOD_WHITTLE = 2, /* needs a series without gaps */
  OD_METHOD_SCSS = 3,
  OD_METHOD_CSS = 4,
  OD_METHOD_DEBIASED_WHITTLE = 5, /* needs a series without gaps */
  /* Exact, of the series given its first od_differences(d_max) observed values, and one more in
   * each season for each seasonal difference. That number must exceed `trend` less `seasonal_d`. */
  OD_METHOD_PREDICTIVE = 6
} od_method;

typedef enum {
  OD_ENGINE_FAST = 0,     /* the cheapest that is accurate */
  OD_ENGINE_LEVINSON = 1, /* O(n^2), and OD_INACCURATE under heavy overdifferencing */
  OD_ENGINE_STATE = 2     /* a Kalman filter, whose cost does not depend on the gaps */
} od_engine;

/* How the upper bound on d is chosen (Griffin, Samorodnitsky and Matteson). When d is fixed,
 * every rule but OD_BOUND_FIXED takes the least differencing that makes the model stationary. */
typedef enum {
  /* For the predictive likelihood, the heaviest mode under the least bound from 2.5 that it is not
   * at. For OD_METHOD_EXACT, that same fit; but BFR if `eps` is changed, or if d is the only
   * parameter that is estimated and no trend is cancelled (see od_departure). BFR for REML, d_limit
   * for CSS, and otherwise BND. Every other rule gives the highest mode. */
  OD_BOUND_AUTO = 0,
  OD_BOUND_FIXED = 1, /* d_max */
  OD_BOUND_BND = 2,   /* raise it while the profile likelihood rises at the bound */
  OD_BOUND_BFR = 3    /* and while the estimate is within z(1 - eps) standard errors of it */
} od_bound;

typedef enum {
  OD_MEMORY_FRACTIONAL = 0, /* (1 - B)^d */
  OD_MEMORY_TEMPERED = 1,   /* (1 - exp(-tempering) B)^d */
  OD_MEMORY_FGN = 2         /* fractional Gaussian noise with H = d + 1/2 drives the ARMA filter */
} od_memory_kind;

typedef enum {
  OD_EVENT_OUTLIER = 0, /* 1 at its time */
  OD_EVENT_SHIFT = 1,   /* 1 from its time on */
  OD_EVENT_SLOPE = 2    /* 1, 2, 3, .. from its time on */
} od_event_type;

/* The law of the standardised one-step errors. See "Errors that are not plain". */
typedef enum {
  OD_ERRORS_NORMAL = 0,
  OD_ERRORS_T = 1,     /* Student's: "shape" */
  OD_ERRORS_SKEW_T = 2 /* of Fernandez and Steel (1998): "shape", "skew" */
} od_errors_kind;

typedef enum {
  OD_VARIANCE_CONSTANT = 0,
  OD_VARIANCE_GARCH = 1,  /* "omega", "alpha", "beta" */
  OD_VARIANCE_GJR = 2,    /* and "gamma" */
  OD_VARIANCE_FIGARCH = 3 /* and "d_variance" in its place */
} od_variance_kind;

/* What the predictive likelihood cancels by differences that d does not call for. It estimates the
 * rest of the trend from all the values, so that a model without those terms is nested. */
typedef enum { OD_CANCELS_TREND = 0, OD_CANCELS_LEVEL = 1, OD_CANCELS_NOTHING = 2 } od_cancelling;

/* The "parameters" of a model are, in order: d, ar, ma, seasonal ar, seasonal ma, and those that it
 * has of the seasonal memory D, the tempering, and the noise's variance over sigma2. */
typedef struct {
  size_t size; /* set by od_options_init(); tells the library which members the caller knows */
  size_t p, q; /* 0 */
  size_t seasonal_p, seasonal_d, seasonal_q, period; /* 0; seasonal_d is at most 3 */
  int trend;             /* 0: degree of the polynomial in t = 1 .. n; -1 for a zero mean */
  od_method method;      /* OD_METHOD_EXACT */
  od_engine engine;      /* OD_ENGINE_FAST */
  od_bound bound;        /* OD_BOUND_AUTO */
  double d_max;          /* 0.5: read under OD_BOUND_FIXED */
  double eps;            /* 5e-16: in (0, 1/2] */
  double d_min;          /* -2.5: the search's lower end */
  double d_limit;        /* 5.5: the highest bound that BND and BFR try */
  double delta;          /* 0.01: the step of the test for a rising likelihood */
  const double *fixed;   /* NULL, or a value for each parameter, NaN where it is estimated */
  const double *start;   /* NULL, or parameters to climb from in place of the search for modes */
  size_t max_iterations; /* 200, in each climb */
  size_t prefix;         /* 0: the predictive likelihood conditions on at least this many values */
  od_memory_kind memory; /* OD_MEMORY_FRACTIONAL */
  int noise;             /* 0; otherwise white noise is added to the series */
  int seasonal_fractional; /* 0; otherwise the model has the factor (1 - B^period)^D */
  /* NULL, or `weight_count` weights: the noise's variance at time t is divided by weights[t]. They
   * must be positive wherever y is observed; elsewhere, one that is NaN or absent counts as 1. The
   * search expects them to be of order 1. */
  const double *weights;
  size_t weight_count;
  /* 0; otherwise the noise's variance is held at this, so sigma2 is this over the noise parameter
   * and is not profiled out. */
  double noise_variance;
  /* 1: the weights are the user's times this, so the noise's coefficient is its variance over it.
   */
  double noise_unit;
  /* NULL, or the coefficients of 1, t, .. t^trend, and of the regressors, with NaN for each that is
   * estimated. */
  const double *held_trend, *held_xreg;
  /* 0: the predictive likelihood also conditions on the values that a model with so many seasonal
   * differences at this period would. The period must be a multiple of the model's own. */
  size_t given_seasonal_d, given_period;
  /* NULL, or pairs of a period of at least 2 and a number of harmonics, `cycles_length` values in
   * all. Harmonic j adds sin(2 pi j t / period) and then its cosine to the mean, unless an earlier
   * cycle or a seasonal difference has that frequency; at 2 j = period there is no sine. A fit
   * chooses any number that is NaN, and its "cycles" are the pairs for other functions to take. */
  const double *cycles;
  size_t cycles_length;
  /* 0; otherwise a cycle whose harmonics are chosen may be left out, as it is unless the series
   * spans two periods. */
  int optional_cycles;
  /* NULL, or pairs of an od_event_type and the first time affected, from 1. */
  const double *events;
  size_t events_length;
  double origin; /* 0: on the clock of the cycles and events, y[0] is at this time plus 1 */
  /* The mean terms are the trend, the regressors, the events and the waves of the cycles, in that
   * order. held_xreg covers all but the trend, or if this is not 0 only so many of them. */
  size_t held_xreg_count;
  od_errors_kind errors;     /* OD_ERRORS_NORMAL */
  od_variance_kind variance; /* OD_VARIANCE_CONSTANT */
  /* NULL, or a value for each of od_error_name() and then sigma2, NaN where it is estimated. It is
   * not read if the errors are plain. */
  const double *held_errors;
  od_cancelling cancels; /* OD_CANCELS_TREND */
  int integrates;        /* 0; otherwise the predictive likelihood integrates the regressors out */
  const double *offsets; /* NULL, or for each replicate series its own d less the group's */
} od_options;

/* Sets the defaults shown above. Always start from these. */
#define od_options_init(options) od_options_init_sized(options, sizeof(od_options))
OD_API void od_options_init_sized(od_options *options, size_t size);

#define OD_NAME_SIZE 16

/* Writes the name of a parameter, such as "d" or "ar1", or "" past the last. Returns how many
 * parameters the model has. */
OD_API size_t od_parameter_name(const od_options *options, size_t index, char name[OD_NAME_SIZE]);

/* The log-likelihood of the differences that options->d_max implies, at each of `count` columns
 * of parameters, with the mean terms and sigma2 profiled out. Every d must be below that number
 * of differences plus 1/2. sigma2 may be NULL. */
OD_API od_status od_loglik(od_workspace *work, const od_series *series, const od_options *options,
                           const double *parameters, size_t count, double *loglik, double *sigma2);

typedef struct od_fit od_fit;

/* Chooses the bound and maximises the likelihood. On success the caller owns *fit, which may
 * outlive the workspace; on failure *fit is NULL. Check OD_FIT_DOUBTS before using a fit. */
OD_API od_status od_fit_arfima(od_workspace *work, const od_series *series,
                               const od_options *options, od_fit **fit);

/* Accepts NULL. */
OD_API void od_fit_free(od_fit *fit);

typedef enum {
  OD_FIT_PARAMETERS = 0,      /* k values, d first */
  OD_FIT_COVARIANCE = 1,      /* k x k; 0 for a fixed parameter, NaN where there is none */
  OD_FIT_MEAN = 2,            /* coefficients of 1, t, ..., then the regressors; NaN if cancelled */
  OD_FIT_MEAN_COVARIANCE = 3, /* their covariance */
  OD_FIT_D_MAX = 4,
  OD_FIT_LOGLIK = 5,
  OD_FIT_SIGMA2 = 6,
  OD_FIT_OBSERVATIONS = 7, /* differenced data in the likelihood */
  OD_FIT_MEAN_TERMS = 8,   /* mean terms that the likelihood profiles or integrates out */
  OD_FIT_DOUBTS = 9,       /* a sum of od_doubt flags; 0 for a sound fit */
  OD_FIT_MODES = 10, /* a column a local maximum, the fit first: k parameters, log-likelihood */
  OD_FIT_PATH = 11,  /* a column a bound tried: d_max, slope, d, se, od_decision */
  OD_FIT_EVALUATIONS = 12, /* of the likelihood */
  OD_FIT_WEIGHTS = 13,     /* each mode's share of the probability */
  OD_FIT_METHOD = 14,      /* an od_method: the one asked for, or as OD_BOUND_AUTO says */
  OD_FIT_DEPARTURE = 15,   /* an od_departure, and the d and d_max of BFR that it replaces */
  OD_FIT_CANDIDATES = 16   /* see od_auto_arfima(); otherwise empty */
} od_field;

typedef enum {
  OD_DOUBT_AT_BOUND = 1,       /* the likelihood is highest at d_max; d has no standard error */
  OD_DOUBT_AT_LIMIT = 2,       /* the rule asked for a bound that d_limit or the length forbids */
  OD_DOUBT_AT_MINIMUM = 4,     /* d is at d_min */
  OD_DOUBT_NOT_CONVERGED = 8,  /* the best climb stopped short of a maximum */
  OD_DOUBT_RIVAL_MODE = 16,    /* a mode with another d lies within the 95% likelihood-ratio set */
  OD_DOUBT_NO_COVARIANCE = 32, /* the observed information is not positive definite */
  OD_DOUBT_UNIT_ROOT = 64,     /* an AR or MA root is on the unit circle */
  OD_DOUBT_REML_RIVAL = 128,   /* there is a rival mode only once the mean is integrated out */
  OD_DOUBT_ROUNDING = 256,     /* rounding may have moved the log-likelihood by 0.1 or more */
  OD_DOUBT_CANCELLED_TREND = 512, /* the series has a polynomial that only the bound removes */
  OD_DOUBT_RESIDUAL_SIZE = 1024,  /* one-step errors are not of the size that sigma2 says */
  OD_DOUBT_NO_INNER_MODE = 2048,  /* the fit is the centre of a mass, and not a maximum */
  OD_DOUBT_NOISE_OR_MA = 4096,    /* the noise alone, or the MA terms alone, would do as well */
  /* These three come from the checks of overdiff_analysis.h alone. */
  OD_DOUBT_MISSED_PATTERN = 8192, /* the residuals have a season, a cycle or strong correlation */
  OD_DOUBT_OUTLIER = 16384,       /* one or two values decide d or the forecast */
  OD_DOUBT_MISSING_CODE = 32768,  /* a far value, such as -9999, seems to stand for a missing one */
  /* These four are about errors that are not plain. */
  OD_DOUBT_INFINITE_VARIANCE = 65536, /* the shape is at its least, 2.01 */
  OD_DOUBT_NORMAL_TAILS = 131072,     /* it is infinite */
  OD_DOUBT_LASTING_VARIANCE = 262144, /* the variance does not revert: "persistence" is 1 or more */
  OD_DOUBT_STEADY_VARIANCE = 524288   /* it does not respond to the errors */
} od_doubt;

/* Why a default fit of d alone is by the predictive likelihood, and not by BFR. */
typedef enum {
  OD_DEPARTURE_NONE = 0,
  OD_DEPARTURE_TREND = 1,      /* the bound cancelled a polynomial that the series has */
  OD_DEPARTURE_SHORT = 2,      /* or might have, being too short to tell */
  OD_DEPARTURE_LIGHT_MODE = 3, /* only fits of version 2 have these two */
  OD_DEPARTURE_UNIT_ROOT = 4,
  OD_DEPARTURE_OTHER_GROUP = 5 /* one of these holds for a group that shares the bound */
} od_departure;

typedef enum {
  OD_DECISION_ACCEPTED = 0,
  OD_DECISION_RISING = 1,     /* the profile likelihood rises at the bound */
  OD_DECISION_TOO_CLOSE = 2,  /* the estimate is within the buffer */
  OD_DECISION_NO_SE = 3,      /* d has no standard error */
  OD_DECISION_FIXED_BOUND = 4 /* there was no choice to make */
} od_decision;

/* A field's values, owned by the fit; NULL for an unknown field. length may be NULL. */
OD_API const double *od_fit_values(const od_fit *fit, od_field field, size_t *length);

/* A field's first value, or NaN if it has none. */
OD_API double od_fit_value(const od_fit *fit, od_field field);

/* As od_fit_values(), for the results that go by name.
 *
 *     "coefficients"            the parameters, with the noise as a variance
 *     "coefficient_covariance"  theirs
 *     "df"                      how many values were estimated: parameters, mean terms and sigma2
 *     "common"                  see below
 *
 * The log-likelihoods of two fits are densities of the same values, and so can be compared, only
 * under one method and one bound. For a fit by OD_METHOD_EXACT under OD_BOUND_AUTO that estimates
 * d, "common" has the predictive log-likelihood at its estimates, the observations in that, its
 * "df" and its bound. The bound is 2.5 unless the trend or d needs a higher one. For any other fit
 * they are NaN. */
OD_API const double *od_fit_named(const od_fit *fit, const char *name, size_t *length);

/* ---- The model that options and parameters describe ------------------------------------- */

/* As od_acvf(), od_covariance(), od_spectrum(), od_simulate_draws() and od_simulate(), with
 * seasonal terms, any kind of memory, and noise. sigma2 is 1. They take no seasonal difference, and
 * only the simulation reads the weights. */
OD_API od_status od_general_acvf(od_workspace *work, const od_options *options,
                                 const double *parameters, size_t count, double *out);
OD_API od_status od_general_covariance(od_workspace *work, const od_options *options,
                                       const double *parameters, size_t differences, size_t size,
                                       double *out);
OD_API od_status od_general_spectrum(od_workspace *work, const od_options *options,
                                     const double *parameters, const double *frequency,
                                     size_t count, double *out);
OD_API od_status od_general_draws(od_workspace *work, const od_options *options,
                                  const double *parameters, size_t n, size_t *draws);
OD_API od_status od_general_simulate(od_workspace *work, const od_options *options,
                                     const double *parameters, const double *draws, size_t n,
                                     size_t count, double *out);

/* ---- Choosing the model ----------------------------------------------------------------- */

typedef enum {
  OD_INFORMATION_BIC = 0,
  OD_INFORMATION_AIC = 1,
  OD_INFORMATION_AICC = 2
} od_information;

typedef enum {
  OD_CHOOSE_TREND = 1,   /* a constant, or a linear trend */
  OD_CHOOSE_SEASONAL = 2 /* each seasonal order, 0 or 1, at options->period; give them as 0 */
} od_choice;

/* A column of OD_FIT_CANDIDATES holds: p, q, seasonal_p, seasonal_d, seasonal_q, trend; d, d_max,
 * the log-likelihood, AIC, AICc, BIC, observations; od_doubt flags; an od_status, without which the
 * seven are NaN; and 1 if it was maximised, or 0 if its log-likelihood is a lower bound that is too
 * low to win. */
#define OD_CANDIDATE_ROWS 16

/* Chooses p and q up to those of the options, and what `choose`, a sum of od_choice flags, leaves
 * open. *fit is what od_fit_arfima() gives for the winner, which is the first of its
 * OD_FIT_CANDIDATES. All are scored by the predictive likelihood after one prefix.
 *
 * With a rule other than OD_BOUND_AUTO, or an approximate or restricted method, they are scored by
 * that likelihood under one bound. Then only p and q are chosen, beside a constant and no seasonal
 * term. options->start is not used. */
OD_API od_status od_auto_arfima(od_workspace *work, const od_series *series,
                                const od_options *options, od_information information,
                                unsigned choose, od_fit **fit);

/* ---- Profiles --------------------------------------------------------------------------- */

/* These take `count` replicate series, usually 1, under the bound options->d_max. `index` is the
 * place of an estimated parameter: 0 for d. */

/* The log-likelihood, maximised over the other parameters, at each of `points` values, which should
 * be in order. It is NaN where there is no such model, or where the engine has lost accuracy. */
OD_API od_status od_profile(od_workspace *work, const od_series *series, size_t count,
                            const od_options *options, size_t index, const double *values,
                            size_t points, double *loglik);

#define OD_MAX_PIECES 16

typedef struct {
  size_t count;
  double lower[OD_MAX_PIECES], upper[OD_MAX_PIECES]; /* ascending */
} od_set;

/* The values at which that profile is within `drop` of its maximum, over the modes found; 1.92
 * gives a 95% likelihood-ratio set. For d it stops at d_min and d_max. */
OD_API od_status od_likelihood_set(od_workspace *work, const od_series *series, size_t count,
                                   const od_options *options, size_t index, double drop,
                                   od_set *set);

/* The same two for a coefficient, which differs from its parameter if it is a variance. */
OD_API od_status od_coefficient_profile(od_workspace *work, const od_series *series, size_t count,
                                        const od_options *options, size_t index,
                                        const double *values, size_t points, double *loglik);
OD_API od_status od_coefficient_set(od_workspace *work, const od_series *series, size_t count,
                                    const od_options *options, size_t index, double drop,
                                    od_set *set);

/* ---- What a fit says about d ------------------------------------------------------------ */

/* These are the paper's, and take the model as known; od_analysis_interval() gives a default fit's.
 * They take the options of a fit, with `d_max` and `method` set to its OD_FIT_D_MAX and
 * OD_FIT_METHOD, and its OD_FIT_PARAMETERS. They agree with each other. */

typedef enum {
  OD_INFERENCE_AUTO = 0, /* Wald's for d alone, unless the likelihood is predictive; otherwise: */
  OD_INFERENCE_RATIO = 1 /* the likelihood ratio, over every mode that the search finds */
} od_inference;

/* The confidence set. It ends at INFINITY if the likelihood is
 * highest at the bound; a Wald interval is then NaN. */
OD_API od_status od_interval_d(od_workspace *work, const od_series *series, size_t count,
                               const od_options *options, const double *parameters,
                               od_inference kind, double level, od_set *set);

/* A statistic that is standard normal if d = d0. `alternative` is -1 for d < d0, 1 for d > d0, and
 * 0 for either. */
OD_API od_status od_test_d(od_workspace *work, const od_series *series, size_t count,
                           const od_options *options, const double *parameters, od_inference kind,
                           double d0, int alternative, double *z);

/* ---- A series under given parameters ---------------------------------------------------- */

/* These use the least differencing that makes the model stationary, whatever the bound, and
 * estimate the mean terms by generalised least squares. Each output has a value for each of the n
 * times. A deviation is a standard deviation for sigma2 = 1. */

/* The errors of the one-step forecasts. They are NaN at a missing value, and at the first values,
 * which the differences take up. */
OD_API od_status od_innovations(od_workspace *work, const od_series *series,
                                const od_options *options, const double *parameters, double *error,
                                double *deviation);

/* The mean of each value given all the observed ones. To forecast, end y with NaN and extend xreg.
 * The deviations include the uncertainty of the mean terms. Under a seasonal difference or a cycle,
 * both are NaN in a season that is never observed. */
OD_API od_status od_predict(od_workspace *work, const od_series *series, const od_options *options,
                            const double *parameters, double *mean, double *deviation);

/* The forecast of each value from those up to `horizon` steps before it, with the mean terms held
 * at `coefficients`, which are laid out as OD_FIT_MEAN. It is NaN at a missing value, and until
 * enough have been observed to forecast from. This takes one pass through the series, unless the
 * spectrum is so near zero that each origin needs a forecast of its own. */
OD_API od_status od_rolling_forecasts(od_workspace *work, const od_series *series,
                                      const od_options *options, const double *parameters,
                                      const double *coefficients, size_t horizon, double *out);

/* The same for the series without its added noise, at the observed times too. */
OD_API od_status od_extract_signal(od_workspace *work, const od_series *series,
                                   const od_options *options, const double *parameters,
                                   double *mean, double *deviation);

/* Gives independent draws with mean 0 and variance sigma2. */
typedef struct {
  double (*draw)(void *context);
  void *context;
} od_source;

/* Draws `count` futures from the distribution of od_predict(). out has a column for each, and a row
 * for each NaN at the end of y. */
OD_API od_status od_simulate_future(od_workspace *work, const od_series *series,
                                    const od_options *options, const double *parameters,
                                    od_source source, size_t count, double *out);

/* Sandwich estimates for an exact fit, whose bound options->d_max must hold. covariance is given as
 * OD_FIT_COVARIANCE and is replaced; mean_covariance is set, and is laid out as
 * OD_FIT_MEAN_COVARIANCE. */
OD_API od_status od_robust_covariance(od_workspace *work, const od_series *series,
                                      const od_options *options, const double *parameters,
                                      double *covariance, double *mean_covariance);

/* ---- A change in d ---------------------------------------------------------------------- */

typedef struct {
  od_source source;   /* of draws that are as often negative as positive, whose signs are used */
  size_t count;       /* of the series to draw */
  double *statistics; /* NULL, or room for the statistic of each */
} od_bootstrap;

typedef struct {
  double statistic, p_value;
  size_t time;        /* the first after the change, from 1 */
  double d[2], se[2]; /* before and after; se is NaN if d is at an end of the range searched */
  double common_d;    /* of the best split with one d */
} od_d_change;

/* Tests for one change in d, given a fit's options and OD_FIT_PARAMETERS. Each side has its own
 * level, trend and variance, and at least the share `trim` of the observed values; the other
 * coefficients are held. The statistic is twice the log-likelihood of the best split with two
 * values of d, less that of the best with one. If `bootstrap` is NULL, the p-value is NaN. `ratios`
 * is NULL, or gets the statistic for a change at each of the n times, NaN where none is tried. */
OD_API od_status od_test_d_change(od_workspace *work, const od_series *series,
                                  const od_options *options, const double *parameters, double trim,
                                  const od_bootstrap *bootstrap, od_d_change *test, double *ratios);

/* ---- Errors that are not plain ---------------------------------------------------------- */

/* Errors are plain if they are normal with a constant variance. Otherwise, with e[t] the exact
 * one-step error over its deviation for sigma2 = 1, e[t] / sqrt(h[t]) has the law options->errors,
 * and h follows options->variance. That needs the exact or the predictive method, one series, and
 * no noise. A posterior refuses it. The functions above change in these ways.
 *
 * - The predictive likelihood cancels nothing. The mean terms and the errors' parameters are
 *   estimated from every error, and the terms of the given values are then left out.
 * - A likelihood profiles the errors' parameters out, with the mean terms. sigma2 is h if that is
 *   constant, and otherwise the value from which h starts: the mean of e^2, unless it is held.
 * - od_fit_named() also has "errors", laid out as options->held_errors; "joint_covariance", of the
 *   parameters and then those of od_error_name(); and "persistence", as alpha + beta, or NaN.
 * - In od_coefficient_profile() and od_coefficient_set(), the indices go on to od_error_name()'s.
 * - A series under given parameters has its mean terms, and what options->held_errors leaves, at
 *   their maximum likelihood. Deviations are in the units of y, and are not to be scaled. A gap
 *   gets its best linear estimate, whose deviation is NaN if the variance changes.
 * - The source of od_simulate_future() gives standardised errors, as from od_error_quantiles(). The
 *   draws of od_general_simulate() are errors, as from od_scale_errors().
 * - The `covariance` of od_robust_covariance() is "joint_covariance". */

/* As od_parameter_name(), for the parameters of the law and then of the variance. */
OD_API size_t od_error_name(const od_options *options, size_t index, char name[OD_NAME_SIZE]);

/* The quantile and distribution functions of the law, whose parameters must be held. out may be the
 * input. */
OD_API od_status od_error_quantiles(od_workspace *work, const od_options *options,
                                    const double *probabilities, size_t count, double *out);
OD_API od_status od_error_probabilities(od_workspace *work, const od_options *options,
                                        const double *z, size_t count, double *out);

/* Turns `count` columns of n standardised errors into errors. The variance's parameters must be
 * held. It starts from sigma2, or if that is NaN from the level that it reverts to. */
OD_API od_status od_scale_errors(od_workspace *work, const od_options *options, size_t n,
                                 size_t count, double *draws);

/* Each array but the first has a row for each NaN at the end of y. */
typedef struct {
  const double *probabilities;
  size_t count;
  double *quantiles;    /* gets a column for each probability */
  const double *values; /* NULL, or where to take the density */
  double *log_densities;
} od_forecast_request;

/* The law of forecasts. It is exact one step ahead, and further on comes from a fixed set of paths.
 */
OD_API od_status od_forecast_distribution(od_workspace *work, const od_series *series,
                                          const od_options *options, const double *parameters,
                                          const od_forecast_request *request);

/* ---- The Box-Cox transformation --------------------------------------------------------- */

#define OD_MAX_LAMBDA 10 /* size of a power; a larger one is OD_INVALID */

/* (y^lambda - 1) / lambda, or log y when lambda is 0. y must be positive or missing, or zero under
 * a positive power; out may be y. It is OD_INACCURATE if the units of y would cost the result its
 * digits. */
OD_API od_status od_box_cox(od_workspace *work, const double *y, size_t n, double lambda,
                            double *out);

/* What turns a log-likelihood of the transformed series into one of y: (lambda - 1) times the sum
 * of log y over the last `observations` observed values, for which see OD_FIT_OBSERVATIONS. A zero
 * counts as half the least positive value. */
OD_API double od_box_cox_jacobian(const double *y, size_t n, size_t observations, double lambda);

/* The same for the likelihood that the options name, under the bound options->d_max. The series is
 * not transformed. */
OD_API od_status od_jacobian(od_workspace *work, const od_series *series, const od_options *options,
                             double lambda, double *jacobian);

/* The way back, for a value, a draw or a quantile. Beyond the transformation's range it is 0 for a
 * positive power and infinite for a negative one. */
OD_API double od_box_cox_inverse(double z, double lambda);

/* The mean of the inverse of a normal variable. Under a negative power that is infinite, and this
 * is its expansion to second order in sd. */
OD_API double od_box_cox_mean(double mean, double sd, double lambda);

/* The power from -1 to 2 that maximises the likelihood of series->y, jointly with the model. */
OD_API od_status od_choose_lambda(od_workspace *work, const od_series *series,
                                  const od_options *options, double *lambda);

/* ---- Many series ------------------------------------------------------------------------ */

/* Fits `groups` groups of replicate series under one bound, the lowest that the rule accepts for
 * all. Group i is the next sizes[i] series. They share their parameters, and each has its own mean
 * terms and sigma2, which follow each other in those fields of fits[i]. On failure every fit is
 * NULL. */
OD_API od_status od_fit_pooled(od_workspace *work, const od_series *series, const size_t *sizes,
                               size_t groups, const od_options *options, od_fit **fits);

/* The likelihood-ratio statistic for such groups having one d, under the bound options->d_max. Each
 * keeps its other parameters. */
OD_API od_status od_test_groups(od_workspace *work, const od_series *series, const size_t *sizes,
                                size_t groups, const od_options *options, double *statistic);

#define OD_MESSAGE_SIZE 320

typedef struct {
  od_fit *fit; /* the caller's to free; NULL unless the status is OD_OK */
  od_status status;
  char message[OD_MESSAGE_SIZE];
} od_outcome;

/* Fits each series by itself, on up to `threads` threads, with results that do not depend on how
 * many. A series that fails does not stop the rest. If the call itself fails, no fit is left to
 * free. With threads, the workspace's allocator must be thread-safe. No thread outlives the call,
 * so a forked child may use them too. */
OD_API od_status od_fit_each(od_workspace *work, const od_series *series, size_t count,
                             const od_options *options, size_t threads, od_outcome *outcomes);

/* ---- Other estimators of d -------------------------------------------------------------- */

typedef enum {
  OD_ESTIMATOR_GPH = 0,                 /* Geweke and Porter-Hudak (1983) */
  OD_ESTIMATOR_SPR = 1,                 /* Reisen (1994): a Parzen window of `lags` lags */
  OD_ESTIMATOR_GPH_TAPER = 2,           /* under a cosine bell, without the first frequency */
  OD_ESTIMATOR_LOCAL_WHITTLE = 3,       /* Robinson (1995) */
  OD_ESTIMATOR_EXACT_LOCAL_WHITTLE = 4, /* Shimotsu (2010) */
  OD_ESTIMATOR_HURVICH_CHEN = 5,        /* Hurvich and Chen (2000) */
  OD_ESTIMATOR_FOX_TAQQU = 6,           /* Whittle's likelihood of the undifferenced series */
  OD_ESTIMATOR_GMD = 7                  /* Mayoral (2007), on `lags` autocorrelations */
} od_estimator;

typedef struct {
  double parameters[31]; /* d, ar, ma */
  double se[31];         /* NaN where there is none */
  unsigned doubts;       /* a sum of od_doubt flags */
} od_estimate;

/* The series may have no gap, and its mean terms are removed by least squares. The first six
 * estimators use the lowest `frequencies` Fourier frequencies, at least 3 and fewer than n / 2.
 * Only the last two take options->p and q. Those that search do so from options->d_min to d_limit.
 */
OD_API od_status od_estimate_d(od_workspace *work, const od_series *series,
                               const od_options *options, od_estimator estimator,
                               size_t frequencies, size_t lags, od_estimate *estimate);

typedef struct {
  double statistic, p_value;
  double d;        /* the local Whittle estimate */
  double trim;     /* that was used */
  unsigned doubts; /* about d: a sum of od_doubt flags */
} od_memory_test;

/* Qu's (2011) test of true long memory, against level shifts or a smooth trend. The series, options
 * and frequencies are as for OD_ESTIMATOR_LOCAL_WHITTLE. `trim` is the share of the frequencies
 * that the first partial sum takes in: 0.02 or 0.05, or 0 for the first above 500 values. */
OD_API od_status od_test_long_memory(od_workspace *work, const od_series *series,
                                     const od_options *options, size_t frequencies, double trim,
                                     od_memory_test *test);

/* The same once short memory, which would make that test reject too often, is filtered out.
 * `coefficients` gets the AR and the MA coefficient that were chosen, either of which may be 0. */
OD_API od_status od_test_long_memory_prewhitened(od_workspace *work, const od_series *series,
                                                 const od_options *options, size_t frequencies,
                                                 double trim, od_memory_test *test,
                                                 double coefficients[2]);

#ifdef __cplusplus
}
#endif

#include "overdiff_posterior.h"

#endif
