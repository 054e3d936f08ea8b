/* Rival modes come from factors that nearly cancel, and each has its start:
 *
 *     (d, phi, theta)  beside  (d - 1, (1 - r B) phi, theta)            for r near 1,
 *                              (d + 1, phi, (1 - r B) theta)            for r near 1,
 *                              (d, (1 - r B) phi, (1 - r' B) theta)     for r' near r. */
#include "search/lattice.h"

#include "numeric/vector.h"
#include "search/coordinates.h"

enum { EXTENDED_MODES = 3 }; /* of each nested model */

static const double trading_root = 0.9; /* the r that stands in for a change of r in d */

/* (r, r'): narrow dips at the two ends of the spectrum, and the middle of each half of the ridge
 * where the two factors cancel. */
static const double common_roots[][2] = {{-0.9, -0.97}, {0.9, 0.97}, {-0.6, -0.6}, {0.6, 0.6}};

static const double past_bound = 0.2; /* a mode further beyond the bound has no trace within it */

/* n values tell a root from the unit circle once it is about this many times 1 / n away. */
static const double resolved_root = 3;

/* When one number beside d gains this much, its other starts lead to the same top. */
static const double decisive_gain = 10;

/* The climbs at one node, and where their tops go. */
typedef struct {
  od_target *target;
  od_region region;
  od_climb_kind kind;
  od_modes *modes;
  double *start; /* of the next */
} node_search;

size_t od_kept_in(const od_lattice *l, size_t node, const od_term *term) {
  if (!term) return 0;
  const ptrdiff_t i = term - l->target->terms->term;
  return l->free[i] == 0 ? 0 : node / l->stride[i] % (l->free[i] + 1);
}

static void hold_the_rest(const od_lattice *l, size_t node, double *fixed) {
  od_copy(l->target->size, l->whole->fixed, fixed);
  OD_EACH_TERM(term, l->target->terms) {
    size_t dropped = l->free[term - l->target->terms->term] - od_kept_in(l, node, term);
    for (size_t i = term->start + term->size; dropped > 0;) {
      if (!isnan(fixed[--i])) continue;
      fixed[i] = 0;
      dropped--;
    }
  }
}

od_status od_lattice_open(od_target *target, const od_region *region, od_lattice *l) {
  *l = (od_lattice){.target = target, .whole = region, .nodes = 1};
  for (size_t i = 0; i < target->terms->count; i++) {
    const od_term *term = target->terms->term + i;
    if (od_owns(term, target->memory)) continue;
    l->free[i] = od_free_in(region->fixed, term->start, term->size);
    l->stride[i] = l->nodes;
    l->nodes *= l->free[i] + 1;
  }
  l->modes = od_take(target->work, l->nodes, sizeof *l->modes);
  l->fixed = od_doubles(target->work, l->nodes * target->size);
  l->start = od_doubles(target->work, target->size);
  OD_TRY(od_allocated(target->work));
  for (size_t node = 0; node < l->nodes; node++) {
    hold_the_rest(l, node, l->fixed + node * target->size);
    OD_TRY(od_modes_open(target->work, target->size, l->modes + node));
  }
  return OD_OK;
}

/* Sets the start, and returns its memory for the caller to move. */
static double *start_at(const node_search *s, const double *parameters) {
  od_copy(s->target->size, parameters, s->start);
  return s->start + s->target->memory;
}

/* Multiplies the start's polynomial by 1 - root B, dropping what overflows the term. */
static void add_factor(const node_search *s, const od_term *term, double root) {
  double *c = s->start + term->start;
  for (size_t i = term->size; i-- > 0;) c[i] -= root * (i > 0 ? c[i - 1] : term->kind->sign);
}

/* Starts at a mode with such a factor, and with the change in d that the factor stands in for. */
static double trade_for_d(const node_search *s, const od_term *term, double root,
                          const od_mode *mode) {
  double *d = start_at(s, mode->parameters);
  add_factor(s, term, root);
  if (term->lag == 1) *d += term->kind->sign * root;
  return *d;
}

static bool estimates_d(const node_search *s) {
  return od_is_free(&s->region, s->target->memory);
}

static double highest_d(const node_search *s) {
  return s->region.range[s->target->memory].high;
}

static od_status climb_from(const node_search *s, const double *start) {
  return od_climb(s->target, &s->region, s->kind, start, -INFINITY, s->modes);
}

static od_status climb_from_inside(const node_search *s, double d) {
  s->start[s->target->memory] = fmin(d, highest_d(s) - OD_POLE_WIDTH);
  return climb_from(s, s->start);
}

static od_status climb_from_start(const node_search *s, const od_term *term, size_t which,
                                  const od_modes *nested) {
  const double d = *start_at(s, nested->mode->parameters);
  s->start[term->start] = term->kind->start[which].value;
  return climb_from_inside(s, d + term->kind->start[which].d_shift);
}

/* From the model with one parameter fewer in the term. */
static od_status extend(const node_search *s, const od_term *term, const od_modes *nested) {
  if (nested->count == 0) return OD_OK;
  if (!od_is_polynomial(term)) {
    OD_TRY(climb_from_start(s, term, 0, nested));
    const bool alone = s->target->size == 2;
    if (alone && od_modes_best(s->modes) > od_modes_best(nested) + decisive_gain) return OD_OK;
  }
  for (size_t i = 0; i < od_min_size(nested->count, EXTENDED_MODES); i++) {
    OD_TRY(climb_from(s, nested->mode[i].parameters));
  }
  if (od_is_polynomial(term)) {
    return climb_from_inside(s, trade_for_d(s, term, trading_root, nested->mode));
  }
  for (size_t i = 1; i < OD_TERM_STARTS; i++) OD_TRY(climb_from_start(s, term, i, nested));
  return OD_OK;
}

/* From the model with one coefficient fewer in each of two opposite terms. */
static od_status add_common_factors(const node_search *s, const od_term *ar, const od_term *ma,
                                    const od_modes *nested) {
  for (size_t i = 0; i < sizeof common_roots / sizeof *common_roots && nested->count > 0; i++) {
    start_at(s, nested->mode->parameters);
    add_factor(s, ar, common_roots[i][0]);
    add_factor(s, ma, common_roots[i][1]);
    OD_TRY(climb_from(s, s->start));
  }
  return OD_OK;
}

static od_status climb_from_guess(const node_search *s) {
  const od_target *target = s->target;
  const double guess = *start_at(s, target->guess);
  for (size_t i = 0; i < target->size; i++) {
    if (!od_is_free(&s->region, i)) s->start[i] = s->region.fixed[i];
  }
  OD_TRY(od_stabilise(target->work, target->terms, &s->region, s->start));
  OD_TRY(climb_from_inside(s, guess));
  const bool restarts = estimates_d(s) && s->kind != OD_CLIMB_SURROGATE;
  for (size_t d = 1; restarts && d <= target->whole_starts; d++) {
    OD_TRY(climb_from_inside(s, (double)d));
  }
  return OD_OK;
}

/* The likelihood is stationary at a unit MA root, and often has a peak there that no climb would
 * wander into. The surrogate cannot resolve the root itself, so its climb starts just beside it. */
static od_status climb_from_root(const node_search *s, const od_term *term,
                                 const od_modes *nested) {
  if (nested->count == 0) return OD_OK;
  const double root = s->kind == OD_CLIMB_SURROGATE ? 1 - resolved_root / s->target->length : 1;
  const double d = trade_for_d(s, term, root, nested->mode);
  return estimates_d(s) && d > highest_d(s) + past_bound ? OD_OK : climb_from(s, s->start);
}

/* In a long series, the peak beside a unit AR root is too narrow to reach from `trading_root`. */
static bool has_peak_at_root(const node_search *s, const od_term *term) {
  return term->kind->sign == OD_MA ||
         (term->kind == &od_ar && s->kind == OD_CLIMB_SURROGATE && estimates_d(s));
}

static node_search search_of(const od_lattice *l, size_t node) {
  const od_climb_kind kind = l->target->surrogate ? OD_CLIMB_SURROGATE : OD_CLIMB_UNAIDED;
  return (node_search){l->target, od_node_region(l, node), kind, l->modes + node, l->start};
}

od_status od_explore(const od_lattice *l, size_t node) {
  const node_search s = search_of(l, node);
  bool started = false;
  OD_EACH_TERM(term, l->target->terms) {
    if (od_kept_in(l, node, term) == 0) continue;
    const size_t below = od_node_below(l, node, term);
    const od_term *opposite = od_find_term(l->target->terms, term->kind->opposite);
    started |= l->modes[below].count > 0;
    OD_TRY(extend(&s, term, l->modes + below));
    if (term->kind->sign == OD_AR && od_kept_in(l, node, opposite) > 0) {
      OD_TRY(add_common_factors(&s, term, opposite, l->modes + od_node_below(l, below, opposite)));
    }
    if (has_peak_at_root(&s, term)) OD_TRY(climb_from_root(&s, term, l->modes + below));
  }
  return started ? OD_OK : climb_from_guess(&s);
}

od_status od_explore_all(od_target *target, const od_region *region, od_lattice *l) {
  OD_TRY(od_lattice_open(target, region, l));
  for (size_t node = 0; node < l->nodes; node++) OD_TRY(od_explore(l, node));
  return OD_OK;
}

od_status od_explore_like(const od_lattice *l, size_t node, const od_lattice *other) {
  const od_modes *like = other->modes + node;
  if (!l->target->surrogate || like->count == 0) return od_explore(l, node);
  const node_search s = search_of(l, node);
  for (size_t i = 0; i < od_min_size(like->count, EXTENDED_MODES); i++) {
    OD_TRY(climb_from(&s, like->mode[i].parameters));
  }
  OD_EACH_TERM(term, l->target->terms) {
    if (od_kept_in(l, node, term) == 0) continue;
    const od_modes *nested = l->modes + od_node_below(l, node, term);
    if (od_modes_best(nested) > od_modes_best(s.modes))
      OD_TRY(climb_from(&s, nested->mode->parameters));
  }
  return OD_OK;
}
