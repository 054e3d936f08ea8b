/* The maximum of the joint likelihood, and intervals about it. */
#ifndef OD_JOINT_FIT_H
#define OD_JOINT_FIT_H

#include "joint/likelihood.h"
#include "joint/rough.h"

typedef struct {
  const od_panel *panel;
  od_structure shape;
  od_holding held;
  double *parameters;
  double loglik;
  bool converged;

  /* od_joint_inform() sets the rest, for the `count` parameters at `index` that a climb moves. */
  size_t count, *index;
  double *information;
  double *covariance;  /* its inverse, or NaN */
  double *widening;    /* of each one's interval, for a variance that changes */
  double *mean_slopes; /* of od_joint_mean() by each */
} od_joint_fit;

/* Takes scratch. */
od_status od_joint_inform(od_joint_fit *fit);

/* The small step by which to take a slope along a parameter. */
double od_joint_step(const od_joint_fit *fit, size_t index);

/* The widened standard error of a function with these slopes, `stride` apart, by the first `count`
 * parameters that move. It is 0 if they have no covariance. */
double od_joint_delta(const od_joint_fit *fit, size_t count, const double *slopes, size_t stride);

/* Minus the log-likelihood at the parameters, which is infinite where there is none. */
od_status od_joint_depth(const od_joint_fit *fit, double *value);

/* Climbs from the parameters, which are informed. One that is `pinned`, by its place among those
 * that move, stays where it is; any other number pins none. Takes scratch. */
od_status od_joint_climb(od_joint_fit *fit, size_t pinned, double tolerance);

/* Informs them and climbs to the top. Takes scratch. */
od_status od_joint_maximise(od_joint_fit *fit);

/* Fits the shape, or if it `chooses` the best by BIC up to its p. It raises the panel's m as far as
 * the d ask. Takes scratch. */
od_status od_fit_joint(od_panel *panel, od_structure shape, bool chooses, od_holding held,
                       od_joint_fit *fit);

/* The Box-Cox power from 0 to 2 that is best for all the series, by the rough likelihood. */
od_status od_joint_power(od_workspace *work, const od_series *series, const od_options *options,
                         od_structure shape, double *lambda);

/* The values of each series that a model takes up, with a few to spare. */
size_t od_joint_needs(const od_panel *panel, const od_structure *shape);

static inline double od_highest_d(const od_panel *panel) {
  return (double)panel->m + 0.5 - 1e-5;
}

/* ---- interval.c ---- */

/* The values of a d or a slope that the likelihood ratio does not reject at the normal quantile z,
 * once it is widened. The fit is informed. */
od_status od_joint_interval(const od_joint_fit *fit, size_t place, double z, double ends[2]);

/* Takes scratch for the informed fit of one lag more, which has no parameters if the series cannot
 * bear it. */
od_status od_fit_one_lag_more(const od_joint_fit *fit, od_joint_fit *larger);

#endif
