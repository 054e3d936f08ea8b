#include "search/target.h"

#include <string.h>

od_status od_target_open(od_workspace *work, const od_terms *terms, double length,
                         od_dimension of_memory, od_target *target) {
  const od_axis unbounded = {OD_AXIS_PLAIN, 1, -1e9, 1e9};
  const size_t k = terms->parameters;
  od_dimension *dimension = od_take(work, k, sizeof *dimension);
  *target = (od_target){work, k, dimension, terms, length, .guess = od_zeros(work, k)};
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < k; i++) {
    const od_term_kind *kind = od_owner(terms, i)->kind;
    dimension[i] = (od_dimension){.axis = kind->axis ? kind->axis(length) : unbounded};
  }
  dimension[target->memory] = of_memory;
  return OD_OK;
}

od_status od_region_open(const od_target *target, const double *fixed, od_range memory,
                         od_region *region) {
  *region = (od_region){.fixed = od_doubles(target->work, target->size),
                        .range = od_take(target->work, target->size, sizeof memory)};
  OD_TRY(od_allocated(target->work));
  for (size_t i = 0; i < target->size; i++) {
    region->fixed[i] = fixed ? fixed[i] : NAN;
    region->range[i] = i == target->memory ? memory : (od_range){-INFINITY, INFINITY};
  }
  return OD_OK;
}

od_status od_region_copy(const od_target *target, const od_region *from, od_region *to) {
  OD_TRY(od_region_open(target, from->fixed, from->range[target->memory], to));
  memcpy(to->range, from->range, target->size * sizeof *to->range);
  to->with_prior = from->with_prior;
  return OD_OK;
}

od_axis od_axis_in(const od_target *target, const od_region *region, size_t index) {
  const od_axis whole = target->dimension[index].axis;
  const od_range range = region->range[index];
  const bool is_clear = whole.shape == OD_AXIS_POLE && range.high <= whole.most - OD_POLE_WIDTH;
  return (od_axis){is_clear ? OD_AXIS_PLAIN : whole.shape, whole.scale,
                   fmax(whole.least, range.low), fmin(whole.most, range.high)};
}
