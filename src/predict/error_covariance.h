/* The covariance of a model's parameters and those of its errors, together. */
#ifndef OD_PREDICT_ERROR_COVARIANCE_H
#define OD_PREDICT_ERROR_COVARIANCE_H

#include "likelihood/likelihood.h"

/* `joint` is square, of the parameters and then the named ones of the errors, and comes with the
 * observed covariance of the first in its place. Leaves the likelihood's errors at `parameters`. */
od_status od_joint_covariance(od_likelihood *likelihood, const double *parameters, bool robust,
                              double *joint);

#endif
