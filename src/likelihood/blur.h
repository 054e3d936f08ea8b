/* Bridging the gaps moves power between frequencies. The expected periodogram is still linear in
 * the spectrum, so in bands it is a matrix times it. */
#ifndef OD_LIKELIHOOD_BLUR_H
#define OD_LIKELIHOOD_BLUR_H

#include "covariance/design.h"

/* What a series' differences say whatever its missing values are: the gaps get the values that make
 * the differences least in squares. Under one difference that is a straight line across each. */
typedef struct {
  const od_design *design;
  size_t order;       /* of the differences, */
  double *polynomial; /* as one polynomial, from lag 0 */
  size_t *first;      /* for each gap, the first that shares a difference with it */
  double **row;       /* and its row of the normal equations' Cholesky factor, from that one on */
  double *value, *padded; /* scratch */
} od_bridge;

/* Takes scratch for so many ordinary differences, and the design's seasonal ones. */
od_status od_bridge_open(od_workspace *work, const od_design *design, size_t differences,
                         od_bridge *bridge);

/* x holds the design->rows - order differences. */
void od_bridge_apply(const od_bridge *bridge, double *x);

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
