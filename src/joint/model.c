#include "joint/model.h"

#include "model/model.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

size_t od_joint_sums(double d) {
  return od_least_differences(d + 1e-6);
}

/* The series, from 0, that a component stands for. */
static size_t series_at(const od_structure *shape, size_t component) {
  for (size_t i = 0; i < shape->rank; i++) {
    if (shape->swap[i] == component) return i;
  }
  return component < shape->rank ? shape->swap[component] : component;
}

od_link od_link_of(const od_structure *shape, size_t index) {
  const size_t k = shape->k;
  if (index < od_first_slope(shape)) {
    const bool is_own = shape->common == OD_COMMON_NOTHING || index < shape->rank;
    return (od_link){.to = is_own ? index + 1 : 0};
  }
  if (index < od_first_lag(shape)) {
    const size_t slope = index - od_first_slope(shape);
    const size_t relation = slope / (k - shape->rank);
    const size_t other = shape->rank + slope % (k - shape->rank);
    const bool is_replaced = shape->is_scaled && other == shape->swap[relation];
    return (od_link){0, relation + 1, 1 + (is_replaced ? other : series_at(shape, other))};
  }
  const size_t place = index - od_first_lag(shape);
  if (shape->common == OD_COMMON_ALL) return (od_link){.lag = place + 1};
  return (od_link){place / (k * k) + 1, place % k + 1, place / k % k + 1};
}

/* A series that moves to another's place is divided by the slope on that one. So it is in that
 * one's units, and the determinant stays at 1. */
void od_relation_of(const od_structure *shape, const double *parameters, double *relation) {
  const size_t k = shape->k;
  od_fill(k * k, 0, relation);
  for (size_t i = 0; i < k; i++) {
    relation[i + k * (i < shape->rank && shape->is_scaled ? i : series_at(shape, i))] = 1;
  }
  for (size_t index = od_first_slope(shape); index < od_first_lag(shape); index++) {
    const od_link link = od_link_of(shape, index);
    const size_t to = link.to - 1;
    const size_t from = link.from - 1;
    relation[to + from * k] = -parameters[index];
    if (from == shape->swap[to]) relation[from + to * k] = 1 / parameters[index];
  }
}

void od_rescale_slopes(od_structure *shape, double *parameters) {
  const size_t others = shape->k - shape->rank;
  double *slopes = parameters + od_first_slope(shape);
  for (size_t i = 0; i < shape->rank; i++, slopes += others) {
    if (shape->swap[i] == i) continue;
    double *pivot = slopes + (shape->swap[i] - shape->rank);
    const double reciprocal = 1 / *pivot;
    od_scale(others, -reciprocal, slopes);
    *pivot = reciprocal;
  }
  shape->is_scaled = !shape->is_scaled;
}

void od_rescale_model(od_structure *shape, double *parameters) {
  const size_t k = shape->k;
  double factor[OD_MAX_RELATED]; /* of each component */
  od_fill(k, 1, factor);
  for (size_t i = 0; i < shape->rank; i++) {
    const size_t j = shape->swap[i];
    if (j == i) continue;
    factor[j] = parameters[od_first_slope(shape) + i * (k - shape->rank) + j - shape->rank];
    factor[i] = -1 / factor[j];
  }
  od_rescale_slopes(shape, parameters);

  double *x = parameters + od_first_lag(shape);
  for (size_t i = 0; i < k * k * shape->p; i++) *x++ *= factor[i % k] / factor[i / k % k];
  for (size_t i = 0; i < k; i++) {
    *x++ += log(fabs(factor[i]));
    for (size_t j = i + 1; j < k; j++) *x++ *= copysign(1, factor[i]) * factor[j];
  }
}

bool od_reduces_memory(const od_structure *shape, const double *parameters) {
  double most[2] = {-INFINITY, -INFINITY}; /* of the relations, and of the rest */
  for (size_t i = 0; i < od_first_slope(shape); i++) {
    most[i >= shape->rank] = fmax(most[i >= shape->rank], parameters[i]);
  }
  return most[0] < most[1];
}

void od_pack_root(size_t k, const double *root, size_t stride, double *parameters) {
  for (size_t i = 0; i < k; i++) {
    *parameters++ = log(root[i + i * stride]);
    for (size_t j = i + 1; j < k; j++) *parameters++ = root[i + j * stride];
  }
}

od_status od_system_open(od_workspace *work, size_t k, size_t p, od_system *system) {
  *system = (od_system){k, p, .d = od_zeros(work, k), .ar = od_zeros(work, k * k * p)};
  system->root = od_zeros(work, k * k);
  system->sigma = od_zeros(work, k * k);
  system->relation = od_zeros(work, k * k);
  system->inverse = od_zeros(work, k * k);
  return od_allocated(work);
}

od_status od_system_invert(od_workspace *work, od_system *system) {
  const size_t k = system->k;
  double *relation = od_copy_of(work, system->relation, k * k);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < k; i++) system->inverse[i + i * k] = 1;
  return od_solve(work, k, relation, k, system->inverse);
}

od_status od_system_of(od_workspace *work, const od_structure *shape, const double *parameters,
                       od_system *system) {
  const size_t k = shape->k;
  const double *lags = parameters + od_first_lag(shape);
  const double *root = parameters + od_first_root(shape);
  OD_TRY(od_system_open(work, k, shape->p, system));
  if (shape->common != OD_COMMON_ALL) od_copy(k * k * shape->p, lags, system->ar);
  for (size_t i = 0; i < k; i++) {
    system->d[i] = parameters[od_min_size(i, od_first_slope(shape) - 1)];
    for (size_t lag = 0; lag < shape->p && shape->common == OD_COMMON_ALL; lag++) {
      system->ar[i + (i + lag * k) * k] = lags[lag];
    }
    system->root[i + i * k] = exp(*root++);
    for (size_t j = i + 1; j < k; j++) system->root[i + j * k] = *root++;
    for (size_t j = 0; j <= i; j++) {
      system->sigma[i + j * k] = system->sigma[j + i * k] =
          od_short_dot(j + 1, system->root + i * k, system->root + j * k);
    }
  }
  od_relation_of(shape, parameters, system->relation);
  return od_system_invert(work, system);
}

od_status od_scalar_system(od_workspace *work, const od_system *system, od_system *scalar) {
  OD_TRY(od_system_open(work, 1, system->p, scalar));
  for (size_t lag = 0; lag < system->p; lag++) {
    scalar->ar[lag] = system->ar[lag * system->k * system->k];
  }
  *scalar->d = *system->d;
  *scalar->root = *scalar->sigma = *scalar->relation = *scalar->inverse = 1;
  return OD_OK;
}
