/* The likelihood maximised over all parameters but one: as a curve, and as a confidence set.
 *
 * Modes are followed from one value to the next, which is cheap. A full search now and then, and at
 * each end of a set, finds those that following would miss. */
#include "fit/search.h"
#include "numeric/vector.h"

enum { BETWEEN_SEARCHES = 12, MAX_STEPS = 400 };

static const double followed_depth = 8;

typedef struct {
  od_options options;
  od_problem problem;
  size_t index;
  od_modes summits; /* over all parameters */
} profiler;

static od_status open_profiler(od_workspace *work, const od_series *series, size_t count,
                               const od_options *options, size_t index, profiler *p) {
  OD_TRY(od_read_options(work, options, &p->options));
  OD_TRY(od_check_fit_options(work, &p->options));
  const bool known = index < od_parameter_count(&p->options);
  if (!known || (p->options.fixed && !isnan(p->options.fixed[index]))) {
    return od_fail(work, OD_INVALID, "A profile needs a parameter that is estimated.");
  }
  if (!series || count == 0) return od_fail(work, OD_INVALID, "A profile needs a series.");
  p->index = index;
  p->summits = (od_modes){0};
  return od_problem_open(work, series, count, &p->options, p->options.d_max, &p->problem);
}

static bool is_inside(const profiler *p, double value) {
  if (p->index > 0) return isfinite(value);
  const double top = (double)od_differences(p->options.d_max) + 0.5;
  return value >= -OD_MAX_D && (od_is_exact(&p->options) ? value < top : value <= top);
}

/* The modes at `value` that `from` leads to, and those of a full search if `thorough`. Where no
 * model has that value, or none can be evaluated, there are no modes. */
static od_status modes_at(profiler *p, double value, const od_modes *from, bool thorough,
                          od_modes *modes) {
  od_region region = p->problem.region;
  region.fixed[p->index] = value;
  modes->count = 0;
  modes->covariance = NULL;
  if (!is_inside(p, value)) return OD_OK;
  if (thorough || from->count == 0) {
    const od_status status = od_search(&p->problem, &region, modes);
    if (status != OD_INVALID && status != OD_INACCURATE) OD_TRY(status);
    if (od_free_count(&p->options, &region) == 0) return OD_OK;
  }
  return od_follow(&p->problem, &region, from, followed_depth, modes);
}

static od_status profile(od_workspace *work, const od_series *series, size_t count,
                         const od_options *options, size_t index, const double *values,
                         size_t points, double *loglik) {
  profiler p;
  OD_TRY(open_profiler(work, series, count, options, index, &p));
  const bool alone = od_free_count(&p.options, &p.problem.region) == 1;
  od_modes modes[2] = {0};
  od_fill(points, NAN, loglik);
  for (size_t visit = 0; visit < (alone || points == 1 ? 1 : 2) * points;
       visit++) { /* there and back */
    const size_t i = visit < points ? visit : 2 * points - 1 - visit;
    const bool thorough = visit < points && (i % BETWEEN_SEARCHES == 0 || i == points - 1);
    od_modes *here = modes + visit % 2;
    OD_TRY(modes_at(&p, values[i], modes + (visit + 1) % 2, thorough, here));
    if (here->count > 0) loglik[i] = fmax(loglik[i], od_modes_best(here));
  }
  return OD_OK;
}

od_status od_profile(od_workspace *work, const od_series *series, size_t count,
                     const od_options *options, size_t index, const double *values, size_t points,
                     double *loglik) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, profile(work, series, count, options, index, values, points, loglik));
}

/* A value of the parameter, with the modes there and how far their best is above the cut-off. */
typedef struct {
  double value, excess;
  od_modes modes;
} station;

/* The root of the deviance is nearly linear in the parameter, which suits the secant method. */
static od_status visit(profiler *p, double value, const od_modes *from, bool thorough, double drop,
                       station *s) {
  s->value = value;
  OD_TRY(modes_at(p, value, from, thorough, &s->modes));
  s->excess = sqrt(drop) - sqrt(fmax(0, od_modes_best(&p->summits) - od_modes_best(&s->modes)));
  return OD_OK;
}

/* Moves `inside` to the edge of the set, by the Illinois method. */
static od_status close_in(profiler *p, double drop, station *inside, station outside) {
  double weight[2] = {inside->excess, outside.excess};
  for (int i = 0, last = -1;
       i < 60 && inside->excess > 1e-6 && fabs(outside.value - inside->value) > 1e-8; i++) {
    const double share = isfinite(weight[1]) ? weight[0] / (weight[0] - weight[1]) : 0.5;
    station trial;
    OD_TRY(visit(p, inside->value + share * (outside.value - inside->value), &inside->modes, false,
                 drop, &trial));
    const int side = trial.excess < -1e-6;
    *(side ? &outside : inside) = trial;
    weight[side] = trial.excess;
    if (side == last) weight[1 - side] /= 2;
    last = side;
  }
  return OD_OK;
}

/* Walks from a summit to where the set ends in the given direction. */
static od_status find_end(profiler *p, const od_mode *summit, double direction, double drop,
                          double *end) {
  const od_region *region = &p->problem.region;
  const double limit = p->index > 0    ? direction * 1e9
                       : direction > 0 ? region->d_high - 2e-8
                                       : region->d_low;
  const double first_step = fmin(0.1, 1 / sqrt((double)p->problem.likelihood.longest));
  station inside = {.value = summit->parameters[p->index],
                    .modes = {.count = 1, .mode = {*summit}}};
  inside.excess = sqrt(drop) - sqrt(od_modes_best(&p->summits) - summit->loglik);
  double step = first_step;
  for (int i = 0; i < MAX_STEPS && direction * (limit - inside.value) > 1e-12; i++) {
    station next;
    OD_TRY(visit(p, inside.value + direction * fmin(step, fabs(limit - inside.value)),
                 &inside.modes, false, drop, &next));
    step = fmin(1.5 * step, 0.15);
    if (next.excess < 0) {
      OD_TRY(close_in(p, drop, &inside, next));
      OD_TRY(visit(p, inside.value + direction * 1e-5, &p->summits, true, drop, &next));
      if (next.excess < 1e-4) break;
      step = first_step;
    }
    inside = next;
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

static od_status likelihood_set(od_workspace *work, const od_series *series, size_t count,
                                const od_options *options, size_t index, double drop, od_set *set) {
  _Static_assert(OD_MAX_MODES <= OD_MAX_PIECES, "each mode may give a piece");
  if (!(drop > 0 && drop < 1e6)) return od_fail(work, OD_INVALID, "`drop` must be positive.");
  profiler p;
  OD_TRY(open_profiler(work, series, count, options, index, &p));
  OD_TRY(od_search(&p.problem, &p.problem.region, &p.summits));
  set->count = 0;
  for (const od_mode *summit = p.summits.mode; summit < p.summits.mode + p.summits.count;
       summit++) {
    if (summit->loglik < od_modes_best(&p.summits) - drop || holds(set, summit->parameters[index]))
      continue;
    double ends[2];
    OD_TRY(find_end(&p, summit, -1, drop, ends));
    OD_TRY(find_end(&p, summit, 1, drop, ends + 1));
    add_piece(set, ends[0], ends[1]);
  }
  return OD_OK;
}

od_status od_likelihood_set(od_workspace *work, const od_series *series, size_t count,
                            const od_options *options, size_t index, double drop, od_set *set) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, likelihood_set(work, series, count, options, index, drop, set));
}
