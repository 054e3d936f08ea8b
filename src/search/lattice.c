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

static const double below_bound = 0.05; /* a start keeps this far from the pole there */
static const double past_bound = 0.2;   /* a mode further beyond it has no trace within it */

/* n values tell a root from the unit circle once it is about this many times 1 / n away. */
static const double resolved_root = 3;

/* When one number beside d gains this much, its other starts lead to the same top. */
static const double decisive_gain = 10;

/* Where a climb starts, and where its top goes. */
typedef struct {
  const od_lattice *lattice;
  const od_options *options;
  od_region region;
  od_climb_kind kind;
  double floor;
  od_modes *modes;
} expedition;

od_status od_lattice_open(od_problem *problem, const od_region *region, od_lattice *l) {
  const od_options *options = problem->likelihood.options;
  *l = (od_lattice){.problem = problem, .whole = region, .nodes = 1};
  for (size_t i = 1; i < od_parameter_count(options); i++) {
    l->free[od_block_of(options, i)] += od_is_free(region, i);
  }
  for (od_block_id block = 0; block < OD_BLOCKS; block++) {
    l->stride[block] = l->nodes;
    l->nodes *= l->free[block] + 1;
  }
  l->modes = od_take(problem->likelihood.work, l->nodes, sizeof *l->modes);
  OD_TRY(od_memory(problem->likelihood.work));
  for (size_t node = 0; node < l->nodes; node++) od_modes_init(l->modes + node, NULL);
  return OD_OK;
}

size_t od_kept_in(const od_lattice *l, size_t node, od_block_id block) {
  return l->free[block] == 0 ? 0 : node / l->stride[block] % (l->free[block] + 1);
}

od_region od_node_region(const od_lattice *l, size_t node) {
  const od_options *options = l->problem->likelihood.options;
  od_region region = *l->whole;
  size_t seen[OD_BLOCKS] = {0};
  for (size_t i = od_parameter_count(options); i-- > 1;) {
    const od_block_id block = od_block_of(options, i);
    if (od_is_free(&region, i) && l->free[block] - seen[block]++ > od_kept_in(l, node, block)) {
      region.fixed[i] = 0;
    }
  }
  return region;
}

/* Multiplies the block's polynomial by 1 - root B, dropping what overflows the block. */
static void add_factor(const od_options *options, od_block_id block, double root, od_mode *mode) {
  double *c = mode->parameters + od_block_start(options, block);
  for (size_t i = od_block_size(options, block); i-- > 0;) {
    c[i] -= root * (i > 0 ? c[i - 1] : od_blocks[block].sign);
  }
}

/* The same, with the change in d that the factor stands in for. */
static od_mode trade_for_d(const od_options *options, od_block_id block, double root,
                           od_mode mode) {
  add_factor(options, block, root, &mode);
  if (!od_blocks[block].seasonal) mode.parameters[0] += od_blocks[block].sign * root;
  return mode;
}

static od_status climb_from(const expedition *e, const od_mode *start) {
  return od_climb(e->lattice->problem, &e->region, e->kind, start->parameters, e->floor, e->modes);
}

static od_status climb_from_inside(const expedition *e, od_mode start) {
  start.parameters[0] = fmin(start.parameters[0], e->region.d_high - below_bound);
  return climb_from(e, &start);
}

static od_status climb_from_row(const expedition *e, od_block_id block, size_t which,
                                const od_modes *nested) {
  od_mode start = nested->mode[0];
  start.parameters[od_block_start(e->options, block)] = od_blocks[block].start[which].value;
  start.parameters[0] += od_blocks[block].start[which].d_shift;
  return climb_from_inside(e, start);
}

/* From the model with one parameter fewer in the block. */
static od_status extend(const expedition *e, od_block_id block, const od_modes *nested) {
  if (nested->count == 0) return OD_OK;
  if (!od_is_polynomial(block)) {
    OD_TRY(climb_from_row(e, block, 0, nested));
    const bool alone = od_parameter_count(e->options) == 2;
    if (alone && od_modes_best(e->modes) > od_modes_best(nested) + decisive_gain) return OD_OK;
  }
  for (size_t i = 0; i < od_min_size(nested->count, EXTENDED_MODES); i++) {
    OD_TRY(climb_from(e, nested->mode + i));
  }
  if (od_is_polynomial(block)) {
    return climb_from_inside(e, trade_for_d(e->options, block, trading_root, nested->mode[0]));
  }
  for (size_t i = 1; i < OD_BLOCK_STARTS; i++) OD_TRY(climb_from_row(e, block, i, nested));
  return OD_OK;
}

/* From the model with one coefficient fewer in an AR block and in its opposite. */
static od_status add_common_factors(const expedition *e, od_block_id block,
                                    const od_modes *nested) {
  for (size_t i = 0; i < sizeof common_roots / sizeof *common_roots && nested->count > 0; i++) {
    od_mode start = nested->mode[0];
    add_factor(e->options, block, common_roots[i][0], &start);
    add_factor(e->options, od_blocks[block].opposite, common_roots[i][1], &start);
    OD_TRY(climb_from(e, &start));
  }
  return OD_OK;
}

/* The whole numbers from 1 that are below this are starts of d besides the guess. CSS takes no
 * differences, so its guess is at most 1/2. In a short series the predictive likelihood's kinks can
 * part modes. */
static size_t whole_starts(const expedition *e) {
  const size_t kinks_matter = 100; /* below this length */
  const od_likelihood *likelihood = &e->lattice->problem->likelihood;
  if (!od_is_free(&e->region, 0)) return 0;
  if (e->options->method == OD_METHOD_CSS) return 3;
  const bool kinked =
      e->options->method == OD_METHOD_PREDICTIVE && likelihood->longest < kinks_matter;
  return kinked && e->kind != OD_CLIMB_SURROGATE ? likelihood->m + 1 : 0;
}

static od_status climb_from_guess(const expedition *e) {
  const od_problem *problem = e->lattice->problem;
  od_mode start = {.parameters = {problem->guess}};
  for (size_t i = 1; i < od_parameter_count(e->options); i++) {
    if (!od_is_free(&e->region, i)) start.parameters[i] = e->region.fixed[i];
  }
  OD_TRY(od_stabilise(problem->likelihood.work, e->options, &e->region, start.parameters));
  OD_TRY(climb_from_inside(e, start));
  for (size_t d = 1; d < whole_starts(e); d++) {
    start.parameters[0] = (double)d;
    OD_TRY(climb_from_inside(e, start));
  }
  return OD_OK;
}

/* The likelihood is stationary at a unit MA root, and often has a peak there that no climb would
 * wander into. The surrogate cannot resolve the root itself, so its climb starts just beside it. */
static od_status climb_from_root(const expedition *e, od_block_id block, const od_modes *nested) {
  if (nested->count == 0) return OD_OK;
  const double n = (double)e->lattice->problem->likelihood.longest;
  const double root = e->kind == OD_CLIMB_SURROGATE ? 1 - resolved_root / n : 1;
  const od_mode start = trade_for_d(e->options, block, root, nested->mode[0]);
  const bool too_high =
      od_is_free(&e->region, 0) && start.parameters[0] > e->region.d_high + past_bound;
  return too_high ? OD_OK : climb_from(e, &start);
}

/* In a long series, the peak beside a unit AR root is too narrow to reach from `trading_root`. */
static bool has_peak_at_root(const expedition *e, od_block_id block) {
  return od_blocks[block].sign == OD_MA ||
         (block == OD_BLOCK_AR && e->kind == OD_CLIMB_SURROGATE && od_is_free(&e->region, 0));
}

static expedition expedition_to(const od_lattice *l, size_t node, od_climb_kind kind, double floor,
                                od_modes *modes) {
  return (expedition){l,    l->problem->likelihood.options, od_node_region(l, node), kind, floor,
                      modes};
}

od_status od_explore(const od_lattice *l, size_t node) {
  const od_climb_kind kind = l->problem->surrogate ? OD_CLIMB_SURROGATE : OD_CLIMB_UNAIDED;
  const expedition e = expedition_to(l, node, kind, -INFINITY, l->modes + node);
  bool started = false;
  for (od_block_id block = 0; block < OD_BLOCKS; block++) {
    if (od_kept_in(l, node, block) == 0) continue;
    const od_block_row *row = od_blocks + block;
    const od_modes *nested = e.modes - l->stride[block];
    started |= nested->count > 0;
    OD_TRY(extend(&e, block, nested));
    if (row->sign == OD_AR && od_kept_in(l, node, row->opposite) > 0) {
      OD_TRY(add_common_factors(&e, block, nested - l->stride[row->opposite]));
    }
    if (has_peak_at_root(&e, block)) OD_TRY(climb_from_root(&e, block, nested));
  }
  return started ? OD_OK : climb_from_guess(&e);
}

od_status od_explore_like(const od_lattice *l, size_t node, const od_lattice *other) {
  const od_modes *like = other->modes + node;
  if (!l->problem->surrogate || like->count == 0) return od_explore(l, node);
  const expedition e = expedition_to(l, node, OD_CLIMB_SURROGATE, -INFINITY, l->modes + node);
  for (size_t i = 0; i < od_min_size(like->count, EXTENDED_MODES); i++) {
    OD_TRY(climb_from(&e, like->mode + i));
  }
  for (od_block_id block = 0; block < OD_BLOCKS; block++) {
    if (od_kept_in(l, node, block) == 0) continue;
    const od_modes *nested = e.modes - l->stride[block];
    if (od_modes_best(nested) > od_modes_best(e.modes)) OD_TRY(climb_from(&e, nested->mode));
  }
  return OD_OK;
}

od_status od_climb_from_fixed_season(const od_lattice *l, size_t node, od_modes *modes) {
  const od_block_id block = OD_BLOCK_SEASONAL_MA;
  const bool differenced = l->problem->likelihood.options->seasonal_d > 0;
  if (!differenced || od_kept_in(l, node, block) == 0 || modes->count == 0) return OD_OK;
  const expedition e = expedition_to(l, node, OD_CLIMB_UNAIDED, -INFINITY, modes);
  od_mode start = modes->mode[0];
  od_fill(od_block_size(e.options, block), 0, start.parameters + od_block_start(e.options, block));
  add_factor(e.options, block, 1, &start);
  return climb_from(&e, &start);
}
