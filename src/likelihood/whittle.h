/* Likelihoods in the frequency domain. */
#ifndef OD_LIKELIHOOD_WHITTLE_H
#define OD_LIKELIHOOD_WHITTLE_H

#include "covariance/projection.h"
#include "model/process.h"

typedef struct {
  double power;   /* the periodogram */
  double log_gap; /* log |1 - z|^2 */
  double cosine, sine;
} od_band;

/* The periodogram of a series' differences, less their least-squares fit on the mean terms. */
typedef struct {
  size_t differences;
  size_t n; /* differenced values */
  double unit;
  size_t count;
  od_band *band;
} od_bands;

/* A band for each Fourier frequency in (0, pi). */
od_status od_bands_open(od_workspace *work, const od_design *design, od_bands *bands);

/* Whittle's likelihood of the undifferenced `model`. The sum of log f, which tends to zero, is left
 * out as Griffin, Samorodnitsky and Matteson do. */
od_value od_whittle(const od_bands *bands, const od_model *model);

/* The same with the periodogram's expectation in place of the spectrum (Sykulski et al. 2019).
 * Needs d at most 1/2 above the differences. */
od_status od_debiased_whittle(od_workspace *work, const od_bands *bands, const od_process *process,
                              od_value *value);

#endif
