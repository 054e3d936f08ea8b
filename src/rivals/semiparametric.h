/* Estimators of d from the lowest frequencies alone. */
#ifndef OD_RIVALS_SEMIPARAMETRIC_H
#define OD_RIVALS_SEMIPARAMETRIC_H

#include "numeric/workspace.h"
#include "rivals/rivals.h"

typedef struct {
  od_workspace *work;
  const od_options *options;
  const double *x; /* complete, and less its mean terms */
  size_t n;
  size_t frequencies;
  size_t lags; /* of SPR's window */
} od_narrow_band;

/* Sets d, its standard error, and whether a minimiser failed. */
od_status od_estimate_narrow_band(const od_narrow_band *band, od_estimator estimator,
                                  od_estimate *estimate);

#endif
