/* What the Kalman filter does for a series: whitening, colouring and smoothing. Each takes time in
 * proportion to the rows, whatever the gaps. The innovation variance is 1. */
#ifndef OD_COVARIANCE_STATE_ENGINE_H
#define OD_COVARIANCE_STATE_ENGINE_H

#include "model/process.h"

typedef struct {
  od_process process; /* these two serve in place of the factors, if there are times */
  od_timing timing;
  od_factors factors;
  size_t seasonal_sums, period;
  size_t rows;
  const size_t *gap; /* the missing rows, ascending */
  size_t gaps;
  double noise;              /* its variance, */
  const double *noise_scale; /* times this in each row, unless it is NULL */
} od_state_model;

static inline double od_state_noise(const od_state_model *model, size_t row) {
  return model->noise_scale ? model->noise * model->noise_scale[row] : model->noise;
}

/* What any engine finds as it whitens. */
typedef struct {
  double logdet;     /* of the covariance of the observed rows */
  double rounding;   /* the likely error of a log-likelihood */
  double *deviation; /* NULL, or the caller's room for each row's, which is NaN in a gap */
} od_whitening;

/* A request for forecasts of weight(B) x, in each column x. */
typedef struct {
  size_t steps;
  const double *weight;    /* at the lags below `steps` */
  double *const *forecast; /* row t gets that of row t + steps - 1, from the rows before t */
} od_lead;

/* Replaces each column by its standardised innovations, which are zero in the gaps. Makes those
 * forecasts too, unless `lead` is NULL. */
od_status od_state_whiten(od_workspace *work, const od_state_model *model, size_t count,
                          double *const *columns, const od_lead *lead, od_whitening *result);

/* The inverse of whitening on the rows from `from` on, which have no gap, where all earlier rows
 * are zero. The columns need hold only those rows. */
od_status od_state_colour(od_workspace *work, const od_state_model *model, size_t from,
                          size_t count, double *const *columns);

/* The variance of each row from `from` on, given the observed rows before that. */
od_status od_state_future_variances(od_workspace *work, const od_state_model *model, size_t from,
                                    double *out);

/* Takes from each column the mean of its signal given its observed rows. Gives the variance of the
 * signal given all of those, and given the earlier ones alone: the first is found by subtracting
 * from the second. */
od_status od_state_smooth(od_workspace *work, const od_state_model *model, size_t count,
                          double *const *columns, double *variance, double *prior_variance);

/* The shapes that a regressor may take from a row on: 1, 0, 0; 1, 1, 1; and 1, 2, 3. */
enum { OD_SHAPES = 3 };

/* Multiplies each column by P, the inverse of the covariance of the observed rows, which is zero in
 * the gaps. forms[i][t] gets x'Px, where x is zero before row t and then has the shape i. */
od_status od_state_solve(od_workspace *work, const od_state_model *model, size_t count,
                         double *const *columns, double *const forms[OD_SHAPES]);

#endif
