/* The best point of an error density. A likelihood profiles that out, as it does sigma2 and the
 * mean terms, so a search over the covariance sees nothing of it. */
#ifndef OD_LIKELIHOOD_ERROR_FIT_H
#define OD_LIKELIHOOD_ERROR_FIT_H

#include "likelihood/error_density.h"

/* It lasts from one covariance to the next, whose best point is near the last. */
typedef struct {
  double held[OD_ERROR_SLOTS + 1]; /* as od_options.held_errors; the caller may change them */

  /* The last result. */
  double *point;
  double loglik;
  bool converged;
  double shown[OD_ERROR_SLOTS + 1]; /* the user's values, and sigma2 */

  size_t terms;
  double *hessian;
  size_t hessian_size; /* 0 if there is none */
  double *best_point;
  double best;     /* the highest log-likelihood so far */
  double searched; /* that at the last search from every start */
} od_error_fit;

/* Takes scratch for densities of up to so many mean terms. */
od_status od_error_fit_open(od_workspace *work, const od_options *options, size_t terms,
                            od_error_fit *fit);

/* Leaves the density at that point. OD_INACCURATE if no start has a likelihood. */
od_status od_fit_errors(od_workspace *work, od_error_density *density, od_error_fit *fit);

/* The inverse of the information at fit->point, with the covariance given. A parameter that is held
 * has zeros. So has one on the edge of its range, or that the rest leave undetermined, and bit i of
 * *unknown is set if parameter i is such. */
od_status od_point_covariance(od_workspace *work, od_error_density *density,
                              const od_error_fit *fit, double *covariance, unsigned *unknown);

#endif
