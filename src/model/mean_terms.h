/* The terms of the mean, in order: 1, t, .. t^trend, the regressors, the events, and the waves of
 * the cycles. */
#ifndef OD_MODEL_MEAN_TERMS_H
#define OD_MODEL_MEAN_TERMS_H

#include "model/cycles.h"
#include "model/types.h"

od_status od_check_events(od_workspace *work, const od_options *options);

size_t od_mean_count(const od_series *series, const od_options *options);

/* The index of the first wave. */
size_t od_first_wave(const od_series *series, const od_options *options);

/* Such as "intercept", "trend1", "xreg1", "shift_29" or "cos2_365.25". */
void od_name_mean_term(const od_series *series, const od_options *options, size_t term,
                       char name[OD_NAME_SIZE]);

/* Adds `factor` times a term's column to the n values of y. */
void od_add_mean_term(const od_series *series, const od_options *options, size_t term,
                      double factor, double *y);

/* The series with a further regressor for each event, in scratch. */
od_status od_events_as_regressors(od_workspace *work, const od_series *series,
                                  const od_options *options, od_series *wider);

/* The coefficient that the options hold for a term, or NaN. */
double od_held_coefficient(const od_options *options, size_t term);

/* Adds `sign` times the terms that the options hold to the n values of y. */
void od_add_held_mean(const od_series *series, const od_options *options, double sign, double *y);

/* The options with every term held at these coefficients, but for those that are NaN. */
od_options od_holding_mean(od_options options, const double *coefficients);

/* Puts a weighted sum of the coefficients in the place of the first, and its variance likewise. */
void od_sum_terms(size_t terms, const double *weight, double *mean, double *covariance);

/* The options of what is left once the mean is taken out. */
od_options od_without_mean(od_options options);

#endif
