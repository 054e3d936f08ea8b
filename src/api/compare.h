/* Whether two fits can be compared, whether one is within the other, and the test of that. */
#ifndef OD_API_COMPARE_H
#define OD_API_COMPARE_H

#include "api/view.h"

/* What keeps two likelihoods from being compared, in the order that it is looked for. */
typedef enum {
  OD_COMPARABLE,
  OD_DIFFER_IN_SERIES,
  OD_DIFFER_IN_METHOD,
  OD_DIFFER_IN_BOUND,
  OD_DIFFER_IN_SEASONS,
  OD_DIFFER_IN_POWER, /* these two matter to REML alone */
  OD_DIFFER_IN_MEAN
} od_mismatch;

/* Each is of the same one series. */
od_status od_is_nested(const od_view *small, const od_view *large, bool *is_nested);

/* The chance of a likelihood ratio this large if the smaller model is true. The larger has `df`
 * more parameters, and n observations. */
double od_ratio_tail(const od_view *small, const od_view *large, double statistic, double df,
                     double n);

/* Takes scratch for the column of each mean term that is estimated, with 0 at a missing value. */
od_status od_free_columns(const od_view *view, size_t series, double **columns, size_t *count);

#endif
