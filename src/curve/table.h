/* What a curve says of one coefficient: its quantiles at fixed probabilities. Between those and
 * beyond them it is linear in the normal score, so an interval and a test always agree. */
#ifndef OD_CURVE_TABLE_H
#define OD_CURVE_TABLE_H

#include <stddef.h>

enum { OD_TABLE_MEDIAN = 11, OD_TABLE_ROWS = 2 * OD_TABLE_MEDIAN + 1 };

/* A row's probability. They ascend. */
double od_table_probability(size_t row);

/* These give NaN for a column of NaN, which is that of a coefficient with no interval. */
double od_table_quantile(const double *column, double probability);

/* The statistic that is standard normal if the coefficient has this value. */
double od_table_statistic(const double *column, double value);

/* The least sum of their squares at any one value, which is chi-squared with count - 1 degrees of
 * freedom if these independent coefficients are equal. */
double od_table_disagreement(const double *columns, size_t count);

#endif
