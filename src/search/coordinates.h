/* The coordinates in which a region is a box and a likelihood is well scaled.
 *
 * A polynomial is given by its partial autocorrelations, stretched towards -1 and 1 down to the
 * scale 1 / n, at which the likelihood stops changing. One with a fixed coefficient inside it keeps
 * its plain coefficients. Any other parameter has the target's own axis. */
#ifndef OD_SEARCH_COORDINATES_H
#define OD_SEARCH_COORDINATES_H

#include "search/modes.h"

/* A polynomial's coefficients, without those at its end that are fixed at zero. */
typedef struct {
  size_t start, order;
  double sign;
  bool by_partials;
} od_factor;

typedef struct {
  const od_target *target;
  const od_region *region;
  size_t count; /* of axes, one for each free parameter */
  od_axis *axis;
  size_t *index; /* of each one's parameter */
  double *lower, *upper;
  size_t factors;
  od_factor factor[OD_MAX_TERMS];
  double *values, *here, *there, *bend, *jacobian, *square; /* scratch */
  double *last_x, *last_value; /* along each axis, which probes and derivatives ask for again */
} od_coordinates;

/* Takes scratch. */
od_status od_coordinates_open(const od_target *target, const od_region *region,
                              od_coordinates *coordinates);

/* False if a polynomial with plain coefficients has a root inside the unit circle. */
bool od_to_parameters(const od_coordinates *coordinates, const double *x, double *parameters);

/* The nearest point of the box. */
void od_to_coordinates(const od_coordinates *coordinates, const double *parameters, double *x);

/* Turns derivatives by the free parameters into derivatives by x. The Hessian leaves out a term of
 * the gradient's size that only a polynomial of order two or more has. */
void od_chain_rule(const od_coordinates *coordinates, const double *x, double *gradient,
                   double *hessian);

/* The log-density at x of uniform partial autocorrelations, up to a constant. */
double od_log_prior(const od_coordinates *coordinates, const double *x);

/* Adds the derivatives of minus that. */
void od_add_prior_derivatives(const od_coordinates *c, const double *x, double *gradient,
                              double *hessian);

/* Pulls each partial autocorrelation in from where that density vanishes. */
void od_leave_edges(const od_coordinates *coordinates, double *x);

/* The log of the volume of a peak at x with this Hessian, in the partial autocorrelations and the
 * rest. A peak that is flat in some direction has the volume that their ranges allow. */
double od_log_volume(const od_coordinates *coordinates, const double *x, const double *hessian);

/* As od_mode.unit_roots, of the polynomials with a free coefficient. */
unsigned od_unit_roots_at(const od_coordinates *coordinates, const double *x,
                          const double *parameters);

/* Changes the free coefficients of polynomials with fixed ones to make them stable, if it can. */
od_status od_stabilise(od_workspace *work, const od_terms *terms, const od_region *region,
                       double *parameters);

/* The parameters' covariance, from the Hessian of minus the log-likelihood at x. Takes scratch. */
od_status od_covariance_at(const od_coordinates *coordinates, const double *x,
                           const double *hessian, double *covariance);

#endif
