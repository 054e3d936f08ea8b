/* The posterior of the waves of cycles, given their evidence.
 *
 * In units of its own standard error, a wave of harmonic j has a normal prior with the variance
 * g / j^a up to a last harmonic, and is 0 beyond. Each cycle has its own g, a and last harmonic,
 * which are averaged over. */
#ifndef OD_POSTERIOR_SHRINK_H
#define OD_POSTERIOR_SHRINK_H

#include "select/harmonics.h"

typedef struct {
  double *share;     /* of each z that is the wave's, and not noise */
  double log_factor; /* the Bayes factor for having the waves */
} od_shrinkage;

/* Takes scratch. An optional cycle without clear evidence gets no share. The factor is for the
 * values after the first, which hold the fraction `seen` of what is known of periods up to
 * `seen_period`. */
od_status od_shrink(od_workspace *work, const od_wave_evidence *evidence, double seen,
                    double seen_period, od_shrinkage *shrinkage);

#endif
