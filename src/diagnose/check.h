/* Checks of a fitted model against its series, for an answer that is likely to mislead. */
#ifndef OD_CHECK_CHECK_H
#define OD_CHECK_CHECK_H

#include "model/options.h"

enum { OD_MOST_OUTLIERS = 2 };

/* A model at its estimates. */
typedef struct {
  const od_series *series;
  const od_options *options; /* that would fit it again */
  const double *parameters;
  const double *mean;    /* its coefficients */
  const double *seasons; /* periods that the series' calendar suggests */
  size_t season_count;
} od_checked;

/* What the residuals still have. */
typedef struct {
  double period;    /* NaN if it does not repeat */
  double is_season; /* 1 if that is one of the calendar's */
  double order;     /* of the autoregression that fits them */
  double share;     /* of the variance that it, or the season, accounts for */
} od_pattern;

typedef struct {
  size_t count;
  double time[OD_MOST_OUTLIERS]; /* from 1 */
  double d;                      /* without them */
} od_outliers;

typedef struct {
  unsigned doubts; /* a sum of od_doubt flags, each of which sets one of these */
  od_pattern pattern;
  od_outliers outliers;
  double code;
} od_findings;

/* Adds what it finds. `original` is the series before any transformation; if it is NULL, only a
 * pattern is looked for. */
od_status od_check(od_workspace *work, const od_checked *checked, const od_series *original,
                   od_findings *findings);

/* ---- Its parts ---- */

/* A stretch of the series less its mean terms, and its standardised one-step errors, which are NaN
 * where there is none. */
typedef struct {
  size_t first, n;
  const double *y;
  double *error;
} od_window;

/* Takes scratch for the errors of the n values of `centred` from `first` on. */
od_status od_window_open(od_workspace *work, const od_checked *checked, const double *centred,
                         size_t first, size_t n, od_window *window);

od_status od_find_pattern(od_workspace *work, const od_checked *checked, const od_window *window,
                          od_findings *findings);

/* `centred` is overwritten. */
od_status od_find_outliers(od_workspace *work, const od_checked *checked, double *centred,
                           od_window window, od_findings *findings);

double od_find_code(const od_series *series, bool plainly);

#endif
