/* The joint model of k series, and the places of its parameters.
 *
 *     A(B) D(B) M (y[t] - mean terms) = e[t],    D(B) = diag((1 - B)^d[i]),    e ~ N(0, sigma)
 *
 * The rows of M y are the "components". The first `rank` are relations, and each of the rest is a
 * multiple of one series. docs/methods.md has the reasons. */
#ifndef OD_JOINT_MODEL_H
#define OD_JOINT_MODEL_H

#include "numeric/workspace.h"

typedef enum { OD_COMMON_NOTHING, OD_COMMON_D, OD_COMMON_ALL } od_sharing;

#define OD_LOWEST_JOINT_D (-1.0)

/* Its parameters are the d, the slopes of each relation, A by column, and the lower Cholesky factor
 * of sigma by column, with the log of its diagonal. */
typedef struct {
  size_t k, p, rank;
  od_sharing common;
  /* Relation i takes the place of series swap[i] among the components. If that is not i, series i
   * takes the place that is left. */
  size_t swap[OD_MAX_RELATED];
  /* Whether relation i then has the coefficient 1 on series i, and not on the one it replaces. */
  bool is_scaled;
} od_structure;

static inline size_t od_first_slope(const od_structure *shape) {
  return shape->common == OD_COMMON_NOTHING ? shape->k : shape->rank + 1;
}

static inline size_t od_first_lag(const od_structure *shape) {
  return od_first_slope(shape) + shape->rank * (shape->k - shape->rank);
}

static inline size_t od_first_root(const od_structure *shape) {
  const size_t side = shape->common == OD_COMMON_ALL ? 1 : shape->k;
  return od_first_lag(shape) + shape->p * side * side;
}

static inline size_t od_joint_parameters(const od_structure *shape) {
  return od_first_root(shape) + shape->k * (shape->k + 1) / 2;
}

/* What the parameter at an index links, before the first root. A d has no `lag` and no `from`, and
 * a slope no `lag`. All count from 1, and `to` is 0 for what is common. */
typedef struct {
  size_t lag, to, from;
} od_link;

od_link od_link_of(const od_structure *shape, size_t index);

/* Sets k x k values. */
void od_relation_of(const od_structure *shape, const double *parameters, double *relation);

/* Turns `is_scaled` over, and takes the slopes with it. The second takes A and sigma too. */
void od_rescale_slopes(od_structure *shape, double *parameters);
void od_rescale_model(od_structure *shape, double *parameters);

/* Whether each relation has less memory than some other component. */
bool od_reduces_memory(const od_structure *shape, const double *parameters);

/* The matrices of a model. `ar` has k x k p values, and `root` is the upper Cholesky factor. */
typedef struct {
  size_t k, p;
  double *d, *ar, *root, *sigma;
  double *relation, *inverse;
} od_system;

/* Takes scratch for one with zeros in it. */
od_status od_system_open(od_workspace *work, size_t k, size_t p, od_system *system);

/* Finds the inverse of its relation, or is OD_INACCURATE. */
od_status od_system_invert(od_workspace *work, od_system *system);

/* These take scratch. The second is that of one series when all have the same dynamics. */
od_status od_system_of(od_workspace *work, const od_structure *shape, const double *parameters,
                       od_system *system);
od_status od_scalar_system(od_workspace *work, const od_system *system, od_system *scalar);

/* Sets the parameters of sigma from its upper Cholesky factor, which has `stride` rows. */
void od_pack_root(size_t k, const double *root, size_t stride, double *parameters);

/* The running sums that bring d below 1/2. Just under a half-integer, where the variance is too
 * great to subtract, the next sum gives the same likelihood. */
size_t od_joint_sums(double d);

#endif
