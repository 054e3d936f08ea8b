/* Adaptive multiple importance sampling (Cornuet et al. 2012), without random numbers.
 *
 * Points come in rounds. Before each, a mixture is fitted to all the weighted points so far. Every
 * point is then weighed against the sum of all the proposals ever used, so no evaluation is wasted.
 * The sampler knows nothing of the target: its caller evaluates the points that it proposes. */
#ifndef OD_POSTERIOR_SAMPLER_H
#define OD_POSTERIOR_SAMPLER_H

#include "posterior/marginal.h"
#include "posterior/proposal.h"

enum { OD_MAX_COMPONENTS = 10 };

typedef struct {
  const double *x;
  double log_density; /* of the target, set by the caller; -INFINITY where there is none */
  double coverage;    /* the sum over all proposals of their points times their density */
  double weight;      /* they add up to 1 */
  double emphasis;    /* 1, or the caller's: proposals are fitted to weight times this */
  od_scales scales;   /* the caller's to set, */
  double rounding;    /* as is the likely error of the log density */
} od_point;

typedef struct {
  size_t dimension;
  od_point *point;
  size_t count;
  od_component broad; /* covers the prior, and takes a share of each round */
  od_component component[OD_MAX_COMPONENTS];
  size_t components;
  const od_component *used; /* the last of the proposals so far, whose shares are their points */
  const od_point *best;     /* where the target is highest */
  double log_integral;      /* of the target */
  double effective;         /* sample size, 1 / sum of the squared weights; 0 if no point has any */
} od_sampler;

/* Takes scratch. The broad component gets this centre, and independent coordinates. */
od_status od_sampler_open(od_workspace *work, size_t dimension, const double *centre,
                          const double *deviation, od_sampler *sampler);

/* Adds the Laplace approximation at a mode, from the Hessian of minus the log density. A mode that
 * is already there adds nothing. */
od_status od_sampler_add_mode(od_workspace *work, od_sampler *sampler, const double *x,
                              const double *hessian);

/* Takes scratch for about `count` more points, and places them. */
od_status od_sampler_propose(od_workspace *work, od_sampler *sampler, size_t count);

/* Sets the weights, once every point has its log density. */
void od_sampler_weigh(od_sampler *sampler);

/* Fits the mixture to the weighted points. It leaves scratch to be released, as a mode does. */
od_status od_sampler_adapt(od_workspace *work, od_sampler *sampler);

#endif
