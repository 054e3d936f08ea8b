/* The likelihood of a series cut in two at every time, each side with its own level and variance.
 *
 * Running sums of the one-step terms give the likelihood of every initial stretch. A Gaussian
 * process runs the same backwards, so the reversed series gives that of every final stretch. */
#ifndef OD_DIAGNOSE_SPLITS_H
#define OD_DIAGNOSE_SPLITS_H

#include "covariance/design.h"
#include "model/process.h"

typedef struct {
  const od_design *design; /* without mean terms; what its differences cancel is each side's own */
  od_process process;      /* of which only d varies */
  size_t first, count;     /* split i has first + i rows before it */
} od_splits;

/* The maximum of a log-likelihood over d. It is -INFINITY if a side has too few values. */
typedef struct {
  double loglik, d;
  double se; /* NaN at an end of the grid */
} od_peak;

typedef struct {
  od_peak before, after, together;
} od_split;

/* Maximises over an ascending grid of d, at every split of each of `count` series, which have the
 * design's rows and gaps. Those of one series follow each other in `out`. */
od_status od_scan_splits(od_workspace *work, const od_splits *splits, const double *grid,
                         size_t points, size_t count, double *const *series, od_split *out);

#endif
