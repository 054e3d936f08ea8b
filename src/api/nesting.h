/* Whether one fit's model is within another's, and the test of the larger against it. */
#ifndef OD_API_NESTING_H
#define OD_API_NESTING_H

#include "api/view.h"

/* Each is of the same one series. */
od_status od_is_nested(const od_view *small, const od_view *large, bool *is_nested);

/* The chance of a likelihood ratio this large if the smaller model is true. The larger has `df`
 * more parameters, and n observations. */
double od_ratio_tail(const od_view *small, const od_view *large, double statistic, double df,
                     double n);

/* Takes scratch for the column of each mean term that is estimated, with 0 at a missing value. */
od_status od_free_columns(const od_view *view, size_t series, double **columns, size_t *count);

#endif
