/* Modes are followed from one value to the next, which is cheap. A full search now and then, and at
 * each end of a set, finds those that following would miss. */
#include "search/profile.h"

#include "numeric/vector.h"

enum { BETWEEN_SEARCHES = 12, MAX_STEPS = 400, MAX_SECANTS = 60 };

static const double followed_depth = 8; /* one step seldom lifts a deeper mode to the top */

/* A walk to the end of a set takes steps that are short enough to follow a mode. Each aims a little
 * past where the last two say that the end is. */
static const double longest_step = 0.15;
static const double step_growth = 4;
static const double overshoot = 1.05;

static const double end_tolerance = 2e-5; /* in the root of the fall from the maximum */
static const double end_width = 1e-8;
static const double just_outside = 1e-4;

/* The values that the parameter can take. */
static od_axis range_of(const od_profiler *p) {
  if (p->quantity) return (od_axis){.least = p->quantity->least, .most = p->quantity->most};
  return p->target->dimension[p->index].axis;
}

static od_status search_held(od_target *target, const od_region *region, const od_modes *from,
                             bool thorough, od_modes *modes) {
  if (thorough || from->count == 0) {
    const od_status status = od_search(target, region, followed_depth, modes);
    if (status != OD_INVALID && status != OD_INACCURATE) OD_TRY(status);
    if (od_free_in(region->fixed, 0, target->size) == 0) return OD_OK;
  }
  return od_follow(target, region, from, followed_depth, modes);
}

/* The modes at `value` that `from` leads to, and those of a full search if `thorough`. Where no
 * model has that value, or none can be evaluated, there are no modes. */
static od_status find_modes(od_profiler *p, double value, const od_modes *from, bool thorough,
                            od_modes *modes) {
  const od_axis range = range_of(p);
  const od_mark mark = od_top(p->target->work);
  od_region region;
  modes->count = 0;
  if (!(value >= range.least && value <= range.most)) return OD_OK;
  OD_TRY(od_region_copy(p->target, p->region, &region));
  if (p->quantity) {
    p->quantity->hold(p->quantity->context, value, &region);
  } else {
    region.fixed[p->index] = value;
  }
  const od_status status = search_held(p->target, &region, from, thorough, modes);
  if (p->quantity) p->quantity->hold(p->quantity->context, NAN, &region);
  od_release(p->target->work, mark);
  return status;
}

/* Goes through the values and back again, so that a mode found late is followed to the first. */
od_status od_profiler_curve(od_profiler *p, const double *values, size_t points, double *loglik) {
  const bool one_way = points == 1 || od_free_in(p->region->fixed, 0, p->target->size) == 1;
  od_modes modes[2];
  for (size_t i = 0; i < 2; i++) OD_TRY(od_modes_open(p->target->work, p->target->size, modes + i));
  od_fill(points, NAN, loglik);
  for (size_t visit = 0; visit < (one_way ? points : 2 * points); visit++) {
    const size_t i = visit < points ? visit : 2 * points - 1 - visit;
    const bool thorough = visit < points && (i % BETWEEN_SEARCHES == 0 || i == points - 1);
    od_modes *here = modes + visit % 2;
    OD_TRY(find_modes(p, values[i], modes + (visit + 1) % 2, thorough, here));
    if (here->count > 0) loglik[i] = fmax(loglik[i], od_modes_best(here));
  }
  return OD_OK;
}

/* A value of the parameter, with the modes there. `excess` is positive inside the set: it is the
 * root of the drop less that of the fall from the maximum, which is nearly linear in the parameter.
 */
typedef struct {
  double value, excess;
  od_modes modes;
} point;

static double excess_of(const od_profiler *p, double drop, double loglik) {
  return sqrt(drop) - sqrt(fmax(0, od_modes_best(&p->modes) - loglik));
}

static od_status visit(od_profiler *p, double value, const od_modes *from, bool thorough,
                       double drop, point *at) {
  at->value = value;
  OD_TRY(find_modes(p, value, from, thorough, &at->modes));
  at->excess = excess_of(p, drop, od_modes_best(&at->modes));
  return OD_OK;
}

static void swap(point *a, point *b) {
  const point first = *a;
  *a = *b;
  *b = first;
}

/* Moves `inside` to the edge of the set, by the Illinois method: secants, with the weight of an end
 * halved whenever it is kept twice. `trial` comes as a point outside. */
static od_status close_in(od_profiler *p, double drop, point *inside, point *trial) {
  double inner = inside->excess;
  double outer = trial->excess;
  double outside = trial->value;
  bool was_inside = false;
  for (int i = 0; i < MAX_SECANTS && inside->excess > end_tolerance; i++) {
    const double width = outside - inside->value;
    if (fabs(width) <= end_width) break;
    const double share = isfinite(outer) ? inner / (inner - outer) : 0.5;
    OD_TRY(visit(p, inside->value + share * width, &inside->modes, false, drop, trial));
    const bool is_inside = trial->excess >= -end_tolerance;
    const double kept = i > 0 && is_inside == was_inside ? 0.5 : 1;
    inner = is_inside ? trial->excess : kept * inner;
    outer = is_inside ? kept * outer : trial->excess;
    if (is_inside) {
      swap(inside, trial);
    } else {
      outside = trial->value;
    }
    was_inside = is_inside;
  }
  return OD_OK;
}

static double next_step(double step, const point *last, const point *here) {
  const double fall = last->excess - here->excess;
  const double to_end = fall > 0 ? overshoot * step * here->excess / fall : INFINITY;
  return fmin(longest_step, fmin(step_growth * step, fmax(to_end, just_outside)));
}

/* Walks from a mode, where the parameter is at *end, to where the set ends in that direction. */
static od_status find_end(od_profiler *p, const od_mode *mode, double direction, double drop,
                          double *end) {
  const od_axis range = p->quantity ? range_of(p) : od_axis_in(p->target, p->region, p->index);
  const double limit = direction > 0 ? range.most : range.least;
  const double first_step = fmin(longest_step, 1 / sqrt(p->target->length));
  point inside = {.value = *end, .excess = excess_of(p, drop, mode->loglik)};
  point next;
  OD_TRY(od_modes_open(p->target->work, p->target->size, &inside.modes));
  OD_TRY(od_modes_open(p->target->work, p->target->size, &next.modes));
  od_modes_insert(&inside.modes, mode);
  double step = first_step;
  for (int i = 0; i < MAX_STEPS && direction * (limit - inside.value) > 0; i++) {
    const bool at_limit = step >= fabs(limit - inside.value);
    OD_TRY(visit(p, at_limit ? limit : inside.value + direction * step, &inside.modes, false, drop,
                 &next));
    step = next_step(step, &inside, &next);
    if (next.excess < 0) {
      OD_TRY(close_in(p, drop, &inside, &next));
      OD_TRY(visit(p, inside.value + direction * just_outside, &inside.modes, true, drop, &next));
      if (next.excess < just_outside) break;
      step = first_step;
    }
    swap(&inside, &next);
  }
  *end = inside.value;
  return OD_OK;
}

/* Adds a piece in its place, joined to any that it meets. */
static void add_piece(od_set *set, double lower, double upper) {
  size_t kept = 0;
  for (size_t i = 0; i < set->count; i++) {
    if (set->lower[i] <= upper && set->upper[i] >= lower) {
      lower = fmin(lower, set->lower[i]);
      upper = fmax(upper, set->upper[i]);
    } else {
      set->lower[kept] = set->lower[i];
      set->upper[kept++] = set->upper[i];
    }
  }
  for (set->count = kept + 1; kept > 0 && set->lower[kept - 1] > upper; kept--) {
    set->lower[kept] = set->lower[kept - 1];
    set->upper[kept] = set->upper[kept - 1];
  }
  set->lower[kept] = lower;
  set->upper[kept] = upper;
}

static bool holds(const od_set *set, double value) {
  for (size_t i = 0; i < set->count; i++) {
    if (set->lower[i] <= value && value <= set->upper[i]) return true;
  }
  return false;
}

od_status od_profiler_set(od_profiler *p, double drop, od_set *set) {
  set->count = 0;
  for (const od_mode *mode = p->modes.mode; mode < p->modes.mode + p->modes.count; mode++) {
    double lower = mode->parameters[p->index];
    if (p->quantity) OD_TRY(p->quantity->at(p->quantity->context, mode->parameters, &lower));
    if (excess_of(p, drop, mode->loglik) < 0 || holds(set, lower)) continue;
    double upper = lower;
    OD_TRY(find_end(p, mode, -1, drop, &lower));
    OD_TRY(find_end(p, mode, 1, drop, &upper));
    add_piece(set, lower, upper);
  }
  return OD_OK;
}
