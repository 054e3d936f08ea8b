/* Tests of n standardised residuals, of which any may be NaN. */
#ifndef OD_DIAGNOSE_RESIDUAL_TESTS_H
#define OD_DIAGNOSE_RESIDUAL_TESTS_H

#include "numeric/workspace.h"

enum { OD_TEST_ROWS = 3 }; /* the statistic, its degrees of freedom and p */

/* How many are not NaN, and the mean of a power of those less `centre`. */
size_t od_count_present(size_t n, const double *z);
double od_moment(size_t n, const double *z, double centre, int power);

/* The fit has `spent` so many degrees of freedom. `period` may be 0. */
double od_usual_lag(size_t n, const double *z, size_t spent, size_t period);

/* Ljung and Box's (1978) test up to each of `count` ascending lags. Those that leave a degree of
 * freedom and are less than the number of residuals get a column, and *found counts them. */
od_status od_ljung_box(od_workspace *work, size_t n, const double *z, size_t spent,
                       const double *lags, size_t count, double *tests, size_t *found);

/* McLeod and Li's (1983) test of a constant variance: the same of their squares, at one lag. */
od_status od_mcleod_li(od_workspace *work, size_t n, const double *z, size_t spent,
                       double test[OD_TEST_ROWS], size_t *found);

/* The skewness and the excess kurtosis, each over its standard error under the normal law, and
 * Jarque and Bera's p. */
void od_jarque_bera(size_t n, const double *z, double out[3]);

#endif
