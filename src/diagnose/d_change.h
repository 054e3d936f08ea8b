/* A test for one change in d. */
#ifndef OD_DIAGNOSE_D_CHANGE_H
#define OD_DIAGNOSE_D_CHANGE_H

#include "model/types.h"

typedef struct {
  size_t count;  /* of the series to draw at most, and then of those drawn; the caller sets this and
                    the next two */
  double *draws; /* room for the statistic of each */
  double *ratios; /* and for that of a change at each time, NaN where none is tried */
  double statistic, p_value;
  size_t time;        /* the first after the change, from 1 */
  double d[2], se[2]; /* before and after; se is NaN if d is at an end of the range searched */
  double common_d;    /* of the best split with one d */
} od_d_change;

/* Tests for one change in d, given a fit's options and parameters. Each side has its own
 * level, trend and variance, and at least the share `trim` of the observed values; the other
 * coefficients are held. The statistic is twice the log-likelihood of the best split with two
 * values of d, less that of the best with one. `signs` must be as often negative as
 * positive. With no draws, the p-value is NaN. */
od_status od_test_d_change(od_workspace *work, const od_series *series, const od_options *options,
                           const double *parameters, double trim, od_source signs,
                           od_d_change *test);

#endif
