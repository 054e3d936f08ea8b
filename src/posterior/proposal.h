/* Proposals for importance sampling: mixtures of sheared products of Student's t with 4 degrees of
 * freedom. Their tails are heavier than any posterior's here, and their quantiles are closed forms,
 * so that low-discrepancy points keep their evenness. */
#ifndef OD_POSTERIOR_PROPOSAL_H
#define OD_POSTERIOR_PROPOSAL_H

#include "model/terms.h"

/* The distribution of centre + R'z, where z has independent t coordinates. */
typedef struct od_component {
  size_t dimension;
  double *centre;
  double *root;  /* R, upper triangular */
  double height; /* the density at the centre */
  double share;  /* of a mixture, or a number of points */
  size_t drawn;  /* points of its sequence; a component that has moved a little carries on */
  const struct od_component *earlier; /* in a list of those that have been used */
} od_component;

/* Takes scratch for a component. A failure is left to od_allocated(). */
od_component od_component_take(od_workspace *work, size_t dimension);

void od_component_copy(const od_component *from, od_component *to);

/* Makes R'R the upper triangle of `scale`, which is overwritten. Returns false, and changes
 * nothing, unless that is positive definite. */
bool od_component_set_scale(od_component *component, double *scale);

/* Sets the upper triangle of `scale` to `factor` times R'R. */
void od_component_scale(const od_component *component, double factor, double *scale);

double od_component_density(const od_component *component, const double *x);

/* The next point of the component's low-discrepancy sequence. */
void od_component_draw(od_component *component, double *x);

/* One coordinate, at most OD_MAX_PARAMETERS, of a low-discrepancy sequence in the open unit cube.
 */
double od_even_point(size_t index, size_t coordinate);

#endif
