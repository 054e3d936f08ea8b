/* The coordinates in which a region is a box and a likelihood is well scaled.
 *
 * A polynomial is given by its partial autocorrelations, stretched towards -1 and 1 down to the
 * scale 1 / n, at which the likelihood stops changing. One with a fixed coefficient inside it keeps
 * its plain coefficients. d is stretched likewise towards the exact likelihood's pole. */
#ifndef OD_FIT_COORDINATES_H
#define OD_FIT_COORDINATES_H

#include "fit/climb.h"

typedef struct {
  const od_options *options;
  const od_region *region;
  size_t count;                    /* of free parameters */
  size_t index[OD_MAX_PARAMETERS]; /* each coordinate's parameter */
  double lower[OD_MAX_PARAMETERS], upper[OD_MAX_PARAMETERS];
  size_t partials[OD_BLOCKS]; /* a block's order if it is given by partial autocorrelations */
  double reach;               /* the largest coordinate of a partial autocorrelation */
  double edge[2];             /* and its value there, for AR and for MA */
  double pole;                /* just beyond the highest d, or NaN if d is not stretched */
  double d_high;
} od_coordinates;

void od_coordinates_init(const od_likelihood *likelihood, const od_region *region,
                         od_coordinates *coordinates);

/* False if a polynomial with plain coefficients has a root inside the unit circle. */
bool od_to_parameters(const od_coordinates *coordinates, const double *x, double *parameters);

void od_to_coordinates(const od_coordinates *coordinates, const double *parameters, double *x);

/* Whether a polynomial with a free coefficient has a root on the unit circle, or all but. */
bool od_has_unit_root(const od_coordinates *coordinates, const double *x, const double *parameters);

/* Changes the free coefficients of polynomials with fixed ones to make them stable, if it can. */
od_status od_stabilise(od_workspace *work, const od_options *options, const od_region *region,
                       double *parameters);

/* The parameters' covariance, k x k, from the Hessian of minus the log-likelihood at x. */
od_status od_covariance_at(od_workspace *work, const od_coordinates *coordinates, const double *x,
                           const double *hessian, double *covariance);

#endif
