/* Other estimators of d, and Qu's test. */
#ifndef OD_RIVALS_RIVALS_H
#define OD_RIVALS_RIVALS_H

#include "covariance/design.h"

typedef enum {
  OD_ESTIMATOR_GPH = 0,                 /* Geweke and Porter-Hudak (1983) */
  OD_ESTIMATOR_SPR = 1,                 /* Reisen (1994): a Parzen window of `lags` lags */
  OD_ESTIMATOR_GPH_TAPER = 2,           /* under a cosine bell, without the first frequency */
  OD_ESTIMATOR_LOCAL_WHITTLE = 3,       /* Robinson (1995) */
  OD_ESTIMATOR_EXACT_LOCAL_WHITTLE = 4, /* Shimotsu (2010) */
  OD_ESTIMATOR_HURVICH_CHEN = 5,        /* Hurvich and Chen (2000) */
  OD_ESTIMATOR_FOX_TAQQU = 6,           /* Whittle's likelihood of the undifferenced series */
  OD_ESTIMATOR_GMD = 7,                 /* Mayoral (2007), on `lags` autocorrelations */
  OD_ESTIMATOR_DFA = 8, /* Peng et al. (1994), on boxes of `frequencies` to `lags` values */
  OD_ESTIMATOR_RS = 9   /* Hurst's (1951) rescaled range, on the same */
} od_estimator;

typedef struct {
  double parameters[31];        /* d, ar, ma */
  double se[31];                /* NaN where there is none */
  unsigned doubts;              /* a sum of od_doubt flags */
  size_t sizes;                 /* of boxes */
  double *boxes, *fluctuations; /* in scratch */
} od_estimate;

/* The series may have no gap, and its mean terms are removed by least squares. The first six
 * estimators use the lowest `frequencies` Fourier frequencies, at least 3 and fewer than n / 2.
 * Only Fox-Taqqu and GMD take options->p and q. Those that search do so from `d_min` to d_limit.
 */
od_status od_estimate_d(od_workspace *work, const od_series *series, const od_options *options,
                        od_estimator estimator, size_t frequencies, size_t lags,
                        od_estimate *estimate);

/* Its first six, of a complete design: d, its standard error, and whether a minimiser failed. */
od_status od_estimate_narrow_band(od_workspace *work, const od_design *design,
                                  const od_options *options, od_estimator estimator,
                                  size_t frequencies, size_t lags, od_estimate *estimate);

/* Its last two. They have no standard error: that of their regression is several times too small.
 */
od_status od_estimate_by_scaling(od_workspace *work, const od_design *design, bool is_dfa,
                                 size_t least, size_t most, od_estimate *e);

typedef struct {
  double statistic, p_value;
  double d;        /* the local Whittle estimate */
  double trim;     /* that was used */
  unsigned doubts; /* about d: a sum of od_doubt flags */
} od_memory_test;

/* Qu's (2011) test of true long memory, against level shifts or a smooth trend. The series, options
 * and frequencies are as for OD_ESTIMATOR_LOCAL_WHITTLE. `trim` is the share of the frequencies
 * that the first partial sum takes in: 0.02 or 0.05, or 0 for the first above 500 values.
 * Unless `removed` is NULL, short memory, which would make the test reject too often, is filtered
 * out, and it gets the AR and the MA coefficient that were chosen. */
od_status od_test_long_memory(od_workspace *work, const od_series *series,
                              const od_options *options, size_t frequencies, double trim,
                              double *removed, od_memory_test *test);

#endif
