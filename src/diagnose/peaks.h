/* The periodogram of a fit's errors, and how high a peak must be to stand out from it. */
#ifndef OD_DIAGNOSE_PEAKS_H
#define OD_DIAGNOSE_PEAKS_H

#include "model/types.h"

typedef struct {
  size_t count;
  double spacing;  /* the frequencies are 1 .. count times this, in cycles a step */
  double *ratio;   /* at each, of the periodogram to what the model expects */
  double critical; /* what the largest stays below with probability `level`, if there is no cycle */
} od_peaks;

/* Takes scratch. `z` has the standardised errors under a model without its `waves`, and `own` those
 * with them, which set the scale: otherwise one strong cycle would hide the rest. */
od_status od_find_peaks(od_workspace *work, const od_series *series, const double *z,
                        const double *own, size_t waves, double level, od_peaks *peaks);

#endif
