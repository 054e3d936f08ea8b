/* The paper's likelihood-ratio tests, which take the model as known. They are of `count` replicate
 * series, under a fit's own method and bound, and agree with od_likelihood_set(). */
#ifndef OD_FIT_INFERENCE_H
#define OD_FIT_INFERENCE_H

#include "search/profile.h"

/* A statistic that is standard normal if d = d0. `alternative` is -1 for d < d0, 1 for d > d0, and
 * 0 for either. */
od_status od_test_d(od_workspace *work, const od_series *series, size_t count,
                    const od_options *options, const double *parameters, double d0, int alternative,
                    double *z);

/* The likelihood-ratio statistic for groups having one d. Group i is the next sizes[i] series, and
 * keeps its other parameters. */
od_status od_test_groups(od_workspace *work, const od_series *series, const size_t *sizes,
                         size_t groups, const od_options *options, double *statistic);

#endif
