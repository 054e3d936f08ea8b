/* What the core is given: a series, a model, and how to fit it. */
#ifndef OD_MODEL_TYPES_H
#define OD_MODEL_TYPES_H

#include "numeric/workspace.h"

/* The ARFIMA part of a process, with sigma2 = 1. phi must be stationary; theta may be anything. */
typedef struct {
  double d;
  const double *ar; /* p values */
  size_t p;
  const double *ma; /* q values */
  size_t q;
} od_model;

/* See timing.h. */
typedef struct {
  const double *time;  /* of each row, since the first; NULL for a series of even steps */
  const double *width; /* of each row's span, before any clearance */
  size_t hosts;        /* the series' own rows, which ascend. Later ones are "guests" to predict. */
  double origin, step;
  double tolerance; /* a shorter time is rounding */
  bool has_repeats;
  const bool *is_guest; /* NULL, unless the rows are hosts and guests in the order of their ends */
} od_timing;

typedef struct {
  const double *y; /* n values */
  size_t n;
  const double *xreg; /* n x regressors, finite */
  size_t regressors;
  od_timing timing;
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
  OD_SPANS_NONE = 0,     /* time goes by even steps */
  OD_SPANS_GIVEN = 1,    /* it is continuous, and each value has its width */
  OD_SPANS_ESTIMATED = 2 /* or a share of the distance to its nearer neighbour */
} od_spans;

/* The law of the standardised one-step errors. See errors.h. */
typedef enum {
  OD_ERRORS_NORMAL = 0,
  OD_ERRORS_T = 1,     /* Student's: "shape" */
  OD_ERRORS_SKEW_T = 2 /* of Fernandez and Steel (1998): "shape", "skew" */
} od_errors_kind;

typedef enum {
  OD_VARIANCE_CONSTANT = 0,
  OD_VARIANCE_GARCH = 1,   /* "omega", "alpha", "beta" */
  OD_VARIANCE_GJR = 2,     /* and "gamma" */
  OD_VARIANCE_FIGARCH = 3, /* and "d_variance" in its place */
  OD_VARIANCE_SEASONAL = 4 /* "omega", "variance_cos1", "variance_sin1", .. */
} od_variance_kind;

/* What the predictive likelihood cancels by differences that d does not call for. It estimates the
 * rest of the trend from all the values, so that a model without those terms is nested. */
typedef enum { OD_CANCELS_TREND = 0, OD_CANCELS_LEVEL = 1, OD_CANCELS_NOTHING = 2 } od_cancelling;

/* Which likelihood of the model is meant. A fit sets this as it goes, and keeps the last. */
typedef struct {
  od_method method; /* OD_METHOD_EXACT */
  double d_max;     /* 0.5: a fit reads it only under OD_BOUND_FIXED */

  /* The rest concern the predictive likelihood. */
  size_t prefix; /* 0: it conditions on at least this many values, */
  /* and on those that a model with so many seasonal differences at this period would. The period
   * must be a multiple of the model's own. */
  size_t given_seasonal_d, given_period;
  od_cancelling cancels; /* OD_CANCELS_TREND */
  int integrates;        /* 0; otherwise it integrates the regressors out */
} od_footing;

/* How a fit is sought. No likelihood or forecast depends on it. */
typedef struct {
  od_bound bound;        /* OD_BOUND_AUTO */
  double eps;            /* 5e-16: in (0, 1/2] */
  double d_min;          /* -2.5: the search's lower end */
  double d_limit;        /* 5.5: the highest bound that BND and BFR try */
  double delta;          /* 0.01: the step of the test for a rising likelihood */
  const double *start;   /* NULL, or parameters to climb from in place of the search for modes */
  size_t max_iterations; /* 200, in each climb */
} od_search_options;

/* A model, under one likelihood, and the search for its fit.
 *
 * Its "parameters" are, in order: d, ar, ma, seasonal ar, seasonal ma, and those that it has of the
 * seasonal memory D, the tempering, the noise's variance over sigma2, and the clearance. Its mean
 * terms are the trend, the regressors, the events and the waves of the cycles. */
typedef struct {
  /* The covariance */
  size_t p, q;                                       /* 0 */
  size_t seasonal_p, seasonal_d, seasonal_q, period; /* 0; seasonal_d is at most 3 */
  int seasonal_fractional; /* 0; otherwise the model has the factor (1 - B^period)^D */
  od_memory_kind memory;   /* OD_MEMORY_FRACTIONAL */
  /* OD_SPANS_NONE. In continuous time there is no AR or MA term, and a p or a q of 1 stands for the
   * short memory that there is: tempering, and noise. */
  od_spans spans;
  int noise; /* 0; otherwise white noise is added to the series */
  /* NULL, or `weight_count` weights: the noise's variance at time t is divided by weights[t]. They
   * must be positive wherever y is observed; elsewhere, one that is NaN or absent counts as 1. The
   * search expects them to be of order 1. */
  const double *weights;
  size_t weight_count;
  double noise_unit;         /* 1: the weights are the user's times this, and so is that variance */
  const double *offsets;     /* NULL, or for each replicate series its own d less the group's */
  od_errors_kind errors;     /* OD_ERRORS_NORMAL */
  od_variance_kind variance; /* OD_VARIANCE_CONSTANT */
  /* Of a seasonal variance, on whose clock y[0] is at the origin plus 1. */
  double variance_period, variance_origin;
  od_engine engine; /* OD_ENGINE_FAST */

  /* The mean */
  int trend; /* 0: degree of the polynomial in t = 1 .. n; -1 for a zero mean */
  /* NULL, or pairs of a period of at least 2 and a number of harmonics, `cycles_length` values in
   * all. Harmonic j adds sin(2 pi j t / period) and then its cosine to the mean, unless an earlier
   * cycle or a seasonal difference has that frequency; at 2 j = period there is no sine. A fit
   * chooses any number that is NaN, and its "cycles" are the pairs for other functions to take. */
  const double *cycles;
  size_t cycles_length;
  /* 0; otherwise a cycle whose harmonics are chosen may be left out, as it is unless the series
   * spans two periods. */
  int optional_cycles;
  const double *events; /* NULL, or pairs of an od_event_type and the first time affected, from 1 */
  size_t events_length;
  double origin; /* 0: on the clock of the cycles and events, y[0] is at this time plus 1 */
  /* NULL, or pairs of a time on that clock, rising, and how many steps the cycles are ahead of it
   * from then on, as under summer time. */
  const double *clock;
  size_t clock_length;

  /* What is held. Each list is NULL, or has NaN for what is estimated. */
  const double *fixed; /* the parameters */
  /* 0; otherwise the noise's variance, so that sigma2 is this over the noise parameter and is not
   * profiled out. */
  double noise_variance;
  const double *held_errors; /* each of od_error_name() and then sigma2, unless they are plain */
  const double *held_trend;  /* the coefficients of 1, t, .. t^trend */
  const double *held_xreg;   /* those of the other mean terms, */
  size_t held_xreg_count;    /* or if this is not 0 of only so many */

  od_footing under;
  od_search_options search;
} od_options;

/* Those shown above. */
extern const od_options od_default_options;

/* Gives independent draws with mean 0 and variance 1. */
typedef struct {
  double (*draw)(void *context);
  void *context;
} od_source;

static inline double od_draw(od_source source) {
  return source.draw(source.context);
}

#endif
