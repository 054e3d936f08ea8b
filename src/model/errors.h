/* The law and the variance of a model's errors, together.
 *
 * Their parameters have fixed slots: the law's, and then the variance's. A user sees only those
 * that the model has, and after them sigma2.
 *
 * With e[t] the exact one-step error over its deviation for sigma2 = 1, e[t] / sqrt(h[t]) has the
 * law, and h follows the variance. Unless they are plain, that is normal and constant:
 *
 * - The predictive likelihood cancels nothing. The mean terms and the errors' parameters are
 *   estimated from every error, and the terms of the given values are then left out.
 * - A likelihood profiles the errors' parameters out, with the mean terms. sigma2 is h if that is
 *   constant, and otherwise the value from which h starts: the mean of e^2, unless it is held.
 * - Deviations are in the units of y, and are not to be scaled. A gap gets its best linear
 *   estimate, whose deviation is NaN if the variance changes. */
#ifndef OD_MODEL_ERRORS_H
#define OD_MODEL_ERRORS_H

#include <math.h>

#include "model/types.h"
#include "model/variance.h"
#include "numeric/workspace.h"

enum { OD_ERROR_SLOTS = OD_LAW_VALUES + OD_VARIANCE_VALUES };

typedef struct {
  const od_law *law;
  const od_variance_model *variance;
  size_t count; /* of parameters, with sigma2 if the variance is constant */
  size_t named; /* the same without it */
  size_t slot[OD_ERROR_SLOTS];
  const od_error_parameter *parameter[OD_ERROR_SLOTS];
  double period, origin; /* of a seasonal variance, whose first error is at the origin plus 1 */
} od_error_model;

/* Whether the errors are normal with a constant variance, which the rest of the library assumes. */
static inline bool od_has_plain_errors(const od_options *options) {
  return options->errors == OD_ERRORS_NORMAL && options->variance == OD_VARIANCE_CONSTANT;
}

/* OD_INVALID unless they are. `what` begins the message. */
od_status od_need_plain_errors(od_workspace *work, const od_options *options, const char *what);

od_options od_with_plain_errors(od_options options);

/* The options that go on from a fit whose "errors" are these. They point into `held`. A variance
 * that changes starts afresh from each series, unless the options held its start. */
od_options od_holding_errors(od_options options, const double *errors,
                             double held[OD_ERROR_SLOTS + 1]);

/* Checks the kinds, that the rest of the options suit them, and the values that are held. */
od_status od_check_errors(od_workspace *work, const od_options *options);

od_error_model od_error_model_of(const od_options *options);

/* Whether they leave the parameter to be estimated, and how many they do. */
bool od_estimates_error(const od_options *options, size_t index);
size_t od_estimated_errors(const od_options *options);

/* OD_TOO_SHORT unless `spare` values can bear those. */
od_status od_check_error_spare(od_workspace *work, const od_options *options, size_t spare);

/* From the user's value of a parameter to the one that is computed with, for errors in this unit of
 * y; back again; and the derivative of the way back. */
double od_working_value(const od_error_parameter *parameter, double shown, double unit);
double od_shown_value(const od_error_parameter *parameter, double value, double unit);
double od_shown_slope(const od_error_parameter *parameter, double value, double unit);

/* Fills the slots from the user's values, or with NaN if those are NULL. A spare slot gets 0. */
void od_fill_slots(const od_error_model *model, const double *shown, double unit, double *slots);

/* As od_variance_model.begin, for a series of `length` errors. */
bool od_begin_variance(const od_error_model *model, const double *slots, double level,
                       size_t length, od_variance_state *state);

/* Takes in one error. */
static inline void od_step_variance(const od_error_model *model, double e,
                                    od_variance_state *state) {
  model->variance->step(state, e * e, e * (e - fabs(e)) / 2);
}

/* E[z^2; z < 0] */
double od_lower_share(const od_error_model *model, const double *slots);

/* As od_variance_model.persistence, or NaN. */
double od_persistence(const od_error_model *model, const double *slots);

/* As od_parameter_name(), for the parameters of the law and then of the variance. */
size_t od_error_name(const od_options *options, size_t index, char name[OD_NAME_SIZE]);

#endif
