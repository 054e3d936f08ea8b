/* Tests of forecasts against what happened. Each takes a value for every origin in turn, which is
 * NaN where there is none, from forecasts `horizon` steps ahead. */
#ifndef OD_DIAGNOSE_BACKTEST_H
#define OD_DIAGNOSE_BACKTEST_H

#include <stddef.h>

/* A hit is 1 if the value passed a quantile that it should pass with this probability, and 0 if
 * not. Sets the share of hits; the p-value of Kupiec's (1995) test of that share; and that of
 * Christoffersen's (1998) test that a hit makes the next no more or less likely. The tests take
 * only origins that are `horizon` apart, whose errors do not overlap. */
void od_test_hits(size_t n, const double *hits, size_t horizon, double probability, double out[3]);

/* Diebold and Mariano's (1995) test that differences of losses have the mean 0, as corrected by
 * Harvey, Leybourne and Newbold (1997). Sets the mean, the statistic, and its p-value on both
 * sides.
 */
void od_test_losses(size_t n, const double *differences, size_t horizon, double out[3]);

#endif
