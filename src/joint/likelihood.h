/* The exact likelihood of the joint model, given the first values of each series. As in
 * likelihood/predictive.h, it is that of all the values over that of those. */
#ifndef OD_JOINT_LIKELIHOOD_H
#define OD_JOINT_LIKELIHOOD_H

#include "joint/regression.h"

typedef struct {
  od_regression whole, given;
  double loglik; /* of the panel's y, with the mean terms profiled out */
  double *mean;  /* their coefficients */
} od_joint_value;

/* Takes scratch. OD_INACCURATE means only that there is no value at these parameters. */
od_status od_joint_likelihood(const od_panel *panel, const od_structure *shape,
                              const double *parameters, od_joint_value *value);

/* Sets each cell's standardised innovation, and then the log of each one's deviation. Both are 0 in
 * a cell that the likelihood does not count, but that a shared model's hole has its expected
 * innovation, which is part of those of its row. Takes scratch. */
od_status od_joint_innovations(const od_regression *whole, double *out);

/* Sets the coefficient of each term in each component, in the units of the transformed series, and
 * their covariance unless that is NULL. One that the running sums cancel is NaN. Takes scratch. */
od_status od_joint_mean(const od_regression *whole, double *mean, double *covariance);

/* Takes the sigma of a shared model to its maximum, by expectation and maximisation. */
od_status od_settle_sigma(const od_panel *panel, const od_structure *shape, double *parameters);

#endif
