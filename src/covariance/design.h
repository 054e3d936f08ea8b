/* A series and its mean terms, made ready for one number of differences.
 *
 * Whatever the model removes anyway is removed here once, by least squares, and what is left is
 * scaled to unit length. So neither a level of 1e12 nor a unit of 1e-150 costs any accuracy. */
#ifndef OD_COVARIANCE_DESIGN_H
#define OD_COVARIANCE_DESIGN_H

#include "model/mean_terms.h"
#include "model/timing.h"

/* Which rows to keep. Missing values at the ends do not change a likelihood. */
typedef enum {
  OD_SPAN_OBSERVED, /* from the first observed value to the last */
  OD_SPAN_ONWARD,   /* from the first observed value to the end */
  OD_SPAN_ALL
} od_span;

typedef struct {
  size_t first;     /* the series' index of row 0 */
  size_t past;      /* rows up to the last observed value */
  size_t rows;      /* the rest are the future */
  size_t gaps;      /* missing values in the past */
  size_t *gap;      /* their rows, ascending, and then `past` */
  od_timing timing; /* from row 0 */

  size_t m; /* differences */
  size_t seasonal_d, period;
  int trend;                 /* od_free_trend() */
  size_t observations;       /* that the differences leave */
  const double *noise_scale; /* NULL, or the reciprocal of each row's weight */

  /* A season with fewer values than seasonal differences is not determined. It is given arbitrary
   * values in its first missing rows, which determine it and tell nothing else. */
  size_t pins;
  size_t *pin; /* their rows, ascending; they count as observed */
  /* NULL, or NaN in each missing row that such a season or a cycle leaves undetermined, and 0 in
   * the others. The span OD_SPAN_OBSERVED has none. */
  double *undetermined;

  /* The mean terms that survive the differences, trend first; then the series. */
  size_t trend_terms, terms;
  double **column; /* terms + 1, orthonormal over the observed rows */
  size_t *term;    /* each one's index among those of model/mean_terms.h */

  /* The last so many of those terms are these sinusoids of the row, as they were given. */
  size_t waves;
  od_sinusoid *wave;

  /* Upper triangular, of order terms + 1: the original columns are `column` times `factor`, up to
   * what the differences cancel. The trend is in powers of (row - centre) / half_range, with the
   * time for the row if there is a timing. */
  double *factor;
  double centre, half_range;

  /* In each gap and then each future row, y = offset + unit * column[terms]. */
  double *offset;
  double unit;
} od_design;

/* The number of independent sequences that the differences cancel. */
static inline size_t od_cancelled_by(const od_design *design) {
  return design->m + design->seasonal_d * design->period;
}

/* Refuses an infinite value, and a regressor that is missing. */
od_status od_check_series(od_workspace *work, const od_series *series);

size_t od_observed_count(const od_series *series);

od_status od_design_open(od_workspace *work, const od_series *data, const od_options *options,
                         size_t m, od_span span, od_design *design);

size_t od_runs_of_gaps(const od_design *design);

/* Sets x, which starts at this row, to `value` in each row that is not determined. */
void od_fill_undetermined(const od_design *design, size_t from, size_t count, double value,
                          double *x);

/* Applies the seasonal differences and then `differences` ordinary ones, which may be negative, to
 * the first `rows` values of x. Returns the new length. */
size_t od_design_difference(const od_design *design, int differences, size_t rows, double *x);

/* A rough d for a model without AR or MA terms, from the first autocorrelations. */
od_status od_design_guess_d(od_workspace *work, const od_design *design, double *d);

#endif
