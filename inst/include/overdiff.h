/* overdiff: ARFIMA(p, d, q) models by exact likelihood, stationary or not.
 *
 *     phi(B) (1 - B)^d (y_t - mu_t) = theta(B) z_t,      z_t ~ N(0, sigma2)
 *     phi(B) = 1 - sum ar_i B^i,      theta(B) = 1 + sum ma_i B^i
 *
 * A program includes overdiff_analysis.h, whose handle is the one way to fit and use a model. This
 * file has what that rests on. These contracts hold for every function.
 *
 * - A function that can fail returns an od_status. After any status but OD_OK its outputs are
 *   unspecified, od_workspace_message() names the cause, and the workspace is still usable.
 * - The library never prints, exits or draws random numbers of its own.
 * - A workspace, which must not be NULL, serves one call at a time. Threads that have a workspace
 *   each share nothing.
 * - Matrices are stored by column. NaN in a series is a missing value.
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

/* One more with each release that changes this interface. */
#define OD_VERSION 4
OD_API int od_version(void);

/* Limits. A call that exceeds one returns OD_TOO_LARGE, having allocated no more than a few
 * copies of its input. */
#define OD_MAX_LENGTH 100000000 /* points in a series */
#define OD_MAX_ORDER 30         /* AR, MA and seasonal coefficients of a fit, together */
#define OD_MAX_LAG 1000         /* degree of phi or theta, seasonal factors multiplied in */
#define OD_MAX_TREND 10         /* degree of the trend */
#define OD_MAX_D 10.5           /* size of d, d_min, d_max and d_limit */
#define OD_MAX_MISSING 10000    /* gaps under CSS, SCSS, a seasonal D or "levinson" */
#define OD_MAX_REGRESSORS 1000  /* columns of xreg */
#define OD_MAX_HARMONICS 500    /* of all cycles together */
#define OD_MAX_DENSE 20000      /* order of a dense covariance matrix */
#define OD_MAX_LEVINSON 200000  /* points under a seasonal D or "levinson" */
#define OD_MAX_HORIZON 20000    /* steps of a forecast */
#define OD_MAX_THREADS 1024     /* more are not started */
#define OD_MAX_MODELS 1000      /* candidates of a posterior */
#define OD_MAX_LAMBDA 10        /* size of a Box-Cox power */
#define OD_MAX_RELATED 8        /* series in a joint model, */
#define OD_MAX_JOINT 100        /* or in one whose dynamics are all common, */
#define OD_MAX_UNKNOWNS 3000    /* and then its gaps and mean coefficients together */
#define OD_MAX_LINKS 300        /* AR coefficients of a joint model */
#define OD_MAX_JOINT_CELLS 1e8  /* its rows times series times d, slopes and AR coefficients */
#define OD_MAX_CELLS 1e9        /* points times working columns */

#define OD_NAME_SIZE 32     /* bytes that hold any name */
#define OD_MESSAGE_SIZE 320 /* and any message */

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

/* Reasons to doubt a fit. ?overdiff_warnings says what to do about each. */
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
  /* These three come from the "checks". */
  OD_DOUBT_MISSED_PATTERN = 8192, /* the residuals have a season, a cycle or strong correlation */
  OD_DOUBT_OUTLIER = 16384,       /* one or two values decide d or the forecast */
  OD_DOUBT_MISSING_CODE = 32768,  /* a far value, such as -9999, seems to stand for a missing one */
  /* These four are about errors that are not plain. */
  OD_DOUBT_INFINITE_VARIANCE = 65536, /* the shape is at its least, 2.01 */
  OD_DOUBT_NORMAL_TAILS = 131072,     /* it is infinite */
  OD_DOUBT_LASTING_VARIANCE = 262144, /* the variance does not revert: "persistence" is 1 or more */
  OD_DOUBT_STEADY_VARIANCE = 524288   /* it does not respond to the errors */
} od_doubt;

typedef enum {
  OD_EVENT_OUTLIER = 0, /* 1 at its time */
  OD_EVENT_SHIFT = 1,   /* 1 from its time on */
  OD_EVENT_SLOPE = 2    /* 1, 2, 3, .. from its time on */
} od_event_type;

/* The word at this place in a list, or NULL past its end. *value gets its number, unless `value` is
 * NULL. Each setting that takes a word names a list, as do these:
 *
 *     "status", "doubt"           od_status and od_doubt
 *     "note"                      the doubts that the interval for d already allows for
 *     "departure", "decision"     the codes in a fit's "departure" and "path"
 *     "model_row", "point_row"    the rows of a posterior's "models" and "points"
 *     "curve_row"                 the probabilities of the rows of a "curve"
 *     "inference", "difference"   the codes of "inference" and of od_analysis_compare()
 *     "estimator"                 those of od_analysis_estimate_d()
 *     "limit", "default"          the limits above, and the defaults of some numbers
 *     "build"                     "threads": 1 if this build has them */
OD_API const char *od_list_word(const char *list, size_t index, double *value);

/* The vector instructions in use: "avx512", "avx2", "neon" or "portable". */
OD_API const char *od_config_simd(void);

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

/* ---- Results ---------------------------------------------------------------------------- */

typedef struct {
  const char *name;
  const double *values;
  size_t length;
  size_t rows; /* of a matrix; 0 for a vector */
} od_entry;

/* Named arrays. A function with an `od_result **` sets it to NULL on failure. Otherwise the caller
 * owns the result, which may outlive the workspace. Later versions may add entries. */
typedef struct {
  const od_entry *entries;
  size_t count;
} od_result;

/* NULL, with the length 0, if there is no such entry. Any argument may be NULL. */
OD_API const double *od_result_values(const od_result *result, const char *name, size_t *length);

/* Accepts NULL. */
OD_API void od_result_free(od_result *result);

/* How one of many tasks ended. */
typedef struct {
  od_result *result; /* the caller's to free; NULL unless the status is OD_OK */
  od_status status;
  char message[OD_MESSAGE_SIZE];
} od_outcome;

/* ---- A series by itself ----------------------------------------------------------------- */

/* (1 - B)^d y, with zeros before the start. y must be finite; out may be y. */
OD_API od_status od_frac_diff(od_workspace *work, const double *y, size_t n, double d, double *out);

/* (y^lambda - 1) / lambda, or log y when lambda is 0. y must be positive or missing, or zero under
 * a positive power; out may be y. It is OD_INACCURATE if the units of y would cost the result its
 * digits. */
OD_API od_status od_box_cox(od_workspace *work, const double *y, size_t n, double lambda,
                            double *out);

/* The way back: the mean of a normal variable, or with sd = 0 a value, a draw or a quantile. Under
 * a negative power that mean is infinite, and this is its expansion to second order in sd. */
OD_API double od_box_cox_mean(double mean, double sd, double lambda);

enum { OD_HAS_CODE = 1, OD_HAS_TOTAL = 2 };

/* Which of the `sought` kinds of non-data y has: a code for a missing value, or a last row of
 * totals. If it has any, and `kept` is not NULL, that gets y with NaN in their places. It may not
 * be y. */
OD_API unsigned od_screen(const double *y, size_t n, unsigned sought, double *kept);

#ifdef __cplusplus
}
#endif

#endif
