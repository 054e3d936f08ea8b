/* The Fourier transform of a series' differences, summed in bands of frequencies.
 *
 * A transform joins the last value to the first, and the jump there leaks into every frequency. So
 * the differences get one more value, c, which the likelihood is maximised over. It adds c to each
 * Fourier coefficient w, and |w + c|^2 needs only the sums of |w|^2 and of Re w. The result is
 * nearly free of leakage under one difference too many, too.
 *
 * With many gaps there is no c: all leakage is allowed for in the expected power (blur.h). */
#ifndef OD_LIKELIHOOD_BANDS_H
#define OD_LIKELIHOOD_BANDS_H

#include "likelihood/blur.h"

typedef struct {
  double n;       /* differences, less any blurring gaps */
  size_t count;   /* of bands. Empty ones may round it up, which is quicker. */
  double *angle;  /* of each one's centre */
  double *weight; /* its share of the frequencies */
  double *power;  /* the sum of |w|^2, in units of the same share */
  double *real;   /* and of Re w */
  double *blur;   /* NULL, or count x count */
} od_band_sums;

/* The differences that leak least, given a rough d, and at most `most` if that is above 1. It is 1
 * even for a stationary series, unless its spectrum dips at frequency zero. */
od_status od_band_differences(od_workspace *work, const od_design *design, double d, size_t most,
                              size_t *differences);

/* Sets x to the first n differences, less their least-squares fit on those of the mean terms.
 * `bridge` may be NULL. Takes scratch. */
od_status od_residual_differences(od_workspace *work, const od_design *design, size_t differences,
                                  const od_bridge *bridge, size_t n, double *x);

/* `lags` is how far the model's polynomials reach, which limits the width of a band. */
od_status od_sum_in_bands(od_workspace *work, const od_design *design, size_t differences,
                          size_t lags, od_band_sums *bands);

#endif
