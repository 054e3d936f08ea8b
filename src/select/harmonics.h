/* What a series says of the waves of its cycles, and how many harmonics each needs. */
#ifndef OD_SELECT_HARMONICS_H
#define OD_SELECT_HARMONICS_H

#include "model/options.h"

/* With the other mean terms taken out, the waves' coefficients b satisfy z = factor b + e, where e
 * is independent and standard normal. A wave that adds nothing to those before it has zeros. */
typedef struct {
  od_options options; /* with the harmonics that were tried, which may be 0 */
  size_t waves;
  double *z;
  double *factor; /* upper triangular */
} od_wave_evidence;

/* Takes scratch for the evidence, under the options' model, on more harmonics than AIC would keep.
 * It has no wave if the series can bear none. */
od_status od_weigh_waves(od_workspace *work, const od_series *series, const od_options *options,
                         od_wave_evidence *evidence);

/* Replaces the options' cycles with a list, in scratch, in which none is open. Each open cycle gets
 * the harmonics that are best by BIC under the options' model. */
od_status od_choose_harmonics(od_workspace *work, const od_series *series, od_options *options);

#endif
