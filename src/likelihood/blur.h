/* Bridging the gaps moves power between frequencies. The expected periodogram is still linear in
 * the spectrum, so in bands it is a matrix times it. */
#ifndef OD_LIKELIHOOD_BLUR_H
#define OD_LIKELIHOOD_BLUR_H

#include "likelihood/bridge.h"

/* Bands of the Fourier frequencies of `length` values, which od_fft_length() allows. */
typedef struct {
  size_t length, count;
  const size_t *edge; /* each one's first frequency, from 0, and then one past the last */
} od_band_edges;

/* Row i of `blur` gets the mean power in band i that a unit spectrum in each band gives, up to one
 * factor, in differences that are bridged, have their mean removed if `centred`, and are padded
 * with zeros. */
od_status od_find_blur(od_workspace *work, const od_bridge *bridge, bool centred,
                       od_band_edges bands, double *blur);

#endif
