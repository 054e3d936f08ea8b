/* A model is fitted after every model that it nests, and starts from their modes, so its maximum is
 * never below theirs. Rival modes come from factors that nearly cancel, and each has its start:
 *
 *     (d, phi, theta)  beside  (d - 1, (1 - r B) phi, theta)            for r near 1,
 *                              (d + 1, phi, (1 - r B) theta)            for r near 1,
 *                              (d, (1 - r B) phi, (1 - r' B) theta)     for r' near r. */
#include "fit/search.h"

#include "fit/coordinates.h"
#include "model/model.h"
#include "numeric/vector.h"

enum { MAX_STARTS = 48, NESTED_MODES = 3 };

/* Whittle's likelihood ranks the modes of a series this long, to within the depth. */
static const size_t screened_length = 400;
static const double screened_depth = 30;

typedef struct {
  double start[MAX_STARTS][OD_MAX_PARAMETERS];
  size_t count;
} start_list;

/* The nested models, numbered by how many of each block's free coefficients they keep. */
typedef struct {
  od_problem *problem;
  const od_options *options;
  const od_region *whole;
  size_t free[OD_BLOCKS];
  size_t stride[OD_BLOCKS + 1];
  od_modes *modes;
} lattice;

static size_t kept_in(const lattice *l, size_t node, od_block_id block) {
  return node / l->stride[block] % (l->free[block] + 1);
}

static od_region region_of(const lattice *l, size_t node) {
  od_region region = *l->whole;
  for (od_block_id block = OD_BLOCK_AR; block < OD_BLOCKS; block++) {
    size_t seen = 0;
    for (size_t i = od_block_start(l->options, block); i < od_block_start(l->options, block + 1);
         i++) {
      if (isnan(region.fixed[i]) && seen++ >= kept_in(l, node, block)) region.fixed[i] = 0;
    }
  }
  return region;
}

/* Multiplies the block's polynomial by 1 - root B, dropping what overflows the block. */
static void add_factor(const od_options *options, od_block_id block, double root,
                       double *parameters) {
  const size_t start = od_block_start(options, block);
  for (size_t i = od_block_start(options, block + 1); i-- > start;) {
    parameters[i] -= root * (i > start ? parameters[i - 1] : od_blocks[block].sign);
  }
}

static double *add_start(start_list *list, const od_mode *from) {
  od_copy(OD_MAX_PARAMETERS, from->parameters, list->start[list->count]);
  return list->start[list->count++];
}

/* Starts from the model with one coefficient fewer in the block. */
static void add_extensions(const lattice *l, od_block_id block, const od_modes *nested,
                           start_list *list) {
  if (nested->count == 0) return;
  for (size_t i = 0; i < od_min_size(nested->count, NESTED_MODES); i++) {
    add_start(list, nested->mode + i);
  }
  for (size_t i = 0; i < OD_BLOCK_STARTS && !od_is_polynomial(block); i++) {
    double *start = add_start(list, nested->mode);
    start[od_block_start(l->options, block)] = od_blocks[block].start[i].value;
    start[0] = fmin(start[0] + od_blocks[block].start[i].d_shift, l->whole->d_high - 0.05);
  }
  if (!od_is_polynomial(block)) return;
  double *twin = add_start(list, nested->mode);
  add_factor(l->options, block, 0.9, twin);
  if (block <= OD_BLOCK_MA) {
    twin[0] = fmin(twin[0] + (block == OD_BLOCK_AR ? -0.9 : 0.9), l->whole->d_high - 0.05);
  }
}

/* Starts from the model with one coefficient fewer in the AR block and in its MA block. */
static void add_common_factors(const lattice *l, od_block_id block, const od_modes *nested,
                               start_list *list) {
  static const double roots[][2] = {{-0.9, -0.97}, {0.9, 0.97}, {-0.6, -0.6}, {0.6, 0.6}};
  for (size_t i = 0; i < sizeof roots / sizeof *roots && nested->count > 0; i++) {
    double *start = add_start(list, nested->mode);
    add_factor(l->options, block, roots[i][0], start);
    add_factor(l->options, block + 1, roots[i][1], start);
  }
}

static od_status add_plain_starts(const lattice *l, const od_region *region, start_list *list) {
  od_mode origin = {0};
  for (size_t i = 1; i < od_parameter_count(l->options); i++) {
    if (!isnan(region->fixed[i])) origin.parameters[i] = region->fixed[i];
  }
  OD_TRY(od_stabilise(l->problem->likelihood.work, l->options, region, origin.parameters));
  /* CSS takes no differences, so it has no guess beyond 1/2, and its likelihood may have several
   * modes in d alone. */
  const int count = l->options->method == OD_METHOD_CSS && isnan(region->fixed[0]) ? 3 : 1;
  for (int i = 0; i < count; i++) {
    add_start(list, &origin)[0] = fmin(l->problem->guess + i, region->d_high - 0.02);
  }
  return OD_OK;
}

static od_status climb_all(od_problem *problem, const od_region *region, const start_list *list,
                           od_modes *modes) {
  od_modes rough;
  rough.count = 0;
  rough.covariance = NULL;
  const bool screened = problem->screened && list->count > 1;
  for (size_t i = 0; i < list->count; i++) {
    OD_TRY(od_climb(screened ? &problem->screen : &problem->likelihood, region, list->start[i],
                    screened ? &rough : modes));
  }
  return screened ? od_follow(problem, region, &rough, screened_depth, modes) : OD_OK;
}

/* The likelihood is stationary at a unit MA root, and often has a peak there too narrow for the
 * screen to see or for a climb to wander into. */
static od_status climb_from_unit_root(const lattice *l, const od_region *region, od_block_id block,
                                      const od_modes *nested, od_modes *modes) {
  if (nested->count == 0) return OD_OK;
  od_mode start = nested->mode[0];
  add_factor(l->options, block, 1, start.parameters);
  if (block == OD_BLOCK_MA) start.parameters[0] += 1;
  if (isnan(region->fixed[0]) && start.parameters[0] > region->d_high + 0.2) return OD_OK;
  return od_climb(&l->problem->likelihood, region, start.parameters, modes);
}

/* An AR root near 1 can stand in for a higher d. The screen leans that way, so it may show only one
 * of two modes that the likelihood itself has. */
static od_status climb_to_longer_memory(const lattice *l, const od_region *region,
                                        od_modes *modes) {
  if (!l->problem->screened || modes->count == 0 || !isnan(region->fixed[0])) return OD_OK;
  od_mode start = modes->mode[0];
  double sum = 0;
  for (size_t i = 1; i <= l->options->p; i++) {
    sum += start.parameters[i];
    start.parameters[i] /= 2;
  }
  start.parameters[0] = fmin(start.parameters[0] + 0.6, region->d_high - 0.05);
  return sum > 0.75 ? od_climb(&l->problem->likelihood, region, start.parameters, modes) : OD_OK;
}

static od_status fit_node(const lattice *l, size_t node, od_modes *modes) {
  const od_region region = region_of(l, node);
  start_list list;
  list.count = 0;
  const od_mode *nested_best = NULL;
  for (od_block_id block = OD_BLOCK_AR; block < OD_BLOCKS; block++) {
    if (kept_in(l, node, block) == 0) continue;
    const od_modes *nested = l->modes + node - l->stride[block];
    add_extensions(l, block, nested, &list);
    if (od_modes_best(nested) > (nested_best ? nested_best->loglik : -INFINITY)) {
      nested_best = nested->mode;
    }
    if (od_blocks[block].sign == OD_AR && kept_in(l, node, block + 1) > 0) {
      add_common_factors(l, block, nested - l->stride[block + 1], &list);
    }
  }
  if (list.count == 0) OD_TRY(add_plain_starts(l, &region, &list));
  modes->count = 0;
  OD_TRY(climb_all(l->problem, &region, &list, modes));
  OD_TRY(climb_to_longer_memory(l, &region, modes));
  for (od_block_id block = OD_BLOCK_MA; block <= OD_BLOCK_SEASONAL_MA; block += 2) {
    if (kept_in(l, node, block) == 0) continue;
    OD_TRY(climb_from_unit_root(l, &region, block, l->modes + node - l->stride[block], modes));
  }
  if (nested_best && od_modes_best(modes) < nested_best->loglik) {
    OD_TRY(od_climb(&l->problem->likelihood, &region, nested_best->parameters, modes));
  }
  return OD_OK;
}

static od_status search_lattice(od_problem *problem, const od_region *region, od_modes *modes) {
  od_workspace *work = problem->likelihood.work;
  const od_options *options = problem->likelihood.options;
  if (options->start) {
    modes->count = 0;
    return od_climb(&problem->likelihood, region, options->start, modes);
  }
  lattice l = {.problem = problem, .options = options, .whole = region, .stride = {1, 1}};
  for (od_block_id block = OD_BLOCK_AR; block < OD_BLOCKS; block++) {
    for (size_t i = od_block_start(options, block); i < od_block_start(options, block + 1); i++) {
      l.free[block] += isnan(region->fixed[i]) != 0;
    }
    l.stride[block + 1] = l.stride[block] * (l.free[block] + 1);
  }
  const size_t last = l.stride[OD_BLOCKS] - 1;
  const od_mark mark = od_top(work);
  l.modes = od_take(work, last + 1, sizeof *l.modes);
  OD_TRY(od_memory(work));
  for (size_t node = 0; node <= last; node++) {
    l.modes[node].covariance = NULL;
    OD_TRY(fit_node(&l, node, node < last ? l.modes + node : modes));
  }
  od_release(work, mark);
  return OD_OK;
}

/* The SCSS likelihood jumps at half-integers, so each unit interval of d is searched by itself. */
static od_status search_pieces(od_problem *problem, const od_region *region, od_modes *modes) {
  const size_t k = od_parameter_count(problem->likelihood.options);
  double covariance[OD_MAX_PARAMETERS * OD_MAX_PARAMETERS];
  od_modes found = {.covariance = covariance};
  od_region piece = *region;
  modes->count = 0;
  for (int centre = (int)floor(region->d_low + 0.5); centre - 0.5 < region->d_high; centre++) {
    piece.d_low = fmax(region->d_low, centre - 0.5);
    piece.d_high = fmin(region->d_high, centre + 0.5 - 1e-9);
    if (piece.d_high - piece.d_low < 1e-6) continue;
    OD_TRY(search_lattice(problem, &piece, &found));
    for (size_t i = 0; i < found.count; i++) {
      const double d = found.mode[i].parameters[0];
      const bool best = found.mode[i].loglik > od_modes_best(modes);
      found.mode[i].at_jump = d <= centre - 0.5 || d >= centre + 0.5 - 1e-9;
      od_modes_insert(modes, found.mode + i);
      if (best && modes->covariance) od_copy(k * k, covariance, modes->covariance);
    }
  }
  return OD_OK;
}

od_status od_search(od_problem *problem, const od_region *region, od_modes *modes) {
  od_likelihood *likelihood = &problem->likelihood;
  const bool jumps = likelihood->criterion->jumps && isnan(region->fixed[0]);
  OD_TRY(jumps ? search_pieces(problem, region, modes) : search_lattice(problem, region, modes));
  size_t kept = od_min_size(modes->count, 1);
  for (size_t i = 1; i < modes->count; i++) {
    if (modes->mode[i].converged && !modes->mode[i].at_jump) modes->mode[kept++] = modes->mode[i];
  }
  modes->count = kept;
  const bool levinson = likelihood->options->engine == OD_ENGINE_LEVINSON;
  if (kept > 0 && (modes->mode[0].converged || !levinson || !likelihood->refused)) return OD_OK;
  if (likelihood->refused) return OD_INACCURATE; /* the engine has left the message */
  return od_fail(likelihood->work, OD_INVALID,
                 "`fixed` leaves no model with a stationary AR part and an invertible MA part.");
}

od_status od_follow(od_problem *problem, const od_region *region, const od_modes *from,
                    double depth, od_modes *modes) {
  for (size_t i = 0; i < from->count && from->mode[i].loglik >= from->mode[0].loglik - depth; i++) {
    OD_TRY(od_climb(&problem->likelihood, region, from->mode[i].parameters, modes));
  }
  return OD_OK;
}

size_t od_free_count(const od_options *options, const od_region *region) {
  size_t count = 0;
  for (size_t i = 0; i < od_parameter_count(options); i++) count += isnan(region->fixed[i]) != 0;
  return count;
}

od_status od_check_fit_options(od_workspace *work, const od_options *options) {
  const size_t k = od_parameter_count(options);
  const size_t order = od_block_start(options, OD_BLOCK_SEASONAL_MEMORY) - 1;
  if (order > OD_MAX_ORDER) {
    return od_fail(work, OD_TOO_LARGE,
                   "`p`, `q` and `seasonal` may add up to %d coefficients, but they give %d.",
                   OD_MAX_ORDER, (int)order);
  }
  if (options->start && !od_all_finite(k, options->start)) {
    return od_fail(work, OD_INVALID, "`start` must be finite.");
  }
  if (options->fixed && isinf(od_kernels()->largest(k, options->fixed))) {
    return od_fail(work, OD_INVALID, "`fixed` must be finite.");
  }
  return options->fixed && !isnan(options->fixed[0]) ? od_check_d(work, "d", options->fixed[0])
                                                     : OD_OK;
}

static od_status set_region(od_workspace *work, const od_options *options, double d_max,
                            od_region *region) {
  *region = (od_region){.d_low = options->d_min, .d_high = d_max};
  for (size_t i = 0; i < od_parameter_count(options); i++) {
    region->fixed[i] = options->fixed ? options->fixed[i] : NAN;
  }
  const double d = region->fixed[0];
  if (d > d_max || (od_is_exact(options) && d >= (double)od_differences(d_max) + 0.5)) {
    return od_fail(work, OD_INVALID, "The fixed `d` must be below `d_max`, %g, but it is %g.",
                   d_max, d);
  }
  if (!isnan(d) || options->d_min < d_max - 0.01) return OD_OK;
  return od_fail(work, OD_INVALID, "`d_min`, %g, must be below the bound on d, %g.", options->d_min,
                 d_max);
}

od_status od_problem_open(od_workspace *work, const od_series *series, size_t count,
                          const od_options *options, double d_max, od_problem *problem) {
  OD_TRY(set_region(work, options, d_max, &problem->region));
  OD_TRY(od_likelihood_open(work, series, count, options, d_max, &problem->likelihood));
  const size_t needed = 2 + od_free_count(options, &problem->region);
  size_t left = 0;
  size_t shortest = problem->likelihood.longest;
  const od_design *longest = &problem->likelihood.sample[0].design;

  for (size_t i = 0; i < count; i++) {
    const od_design *design = &problem->likelihood.sample[i].design;
    left += design->observations - design->terms;
    shortest = od_min_size(shortest, design->observations);
    if (design->rows > longest->rows) longest = design;
  }
  if (left < needed) {
    return od_fail(work, OD_TOO_SHORT,
                   "`y` is too short: this model needs %d values beyond those that its differences "
                   "and mean terms take up, and there are %d.",
                   (int)needed, (int)left);
  }
  OD_TRY(od_design_guess_d(work, longest, &problem->guess));
  problem->screened =
      od_parameter_count(options) > 1 && od_is_exact(options) && shortest >= screened_length &&
      od_parameter_count(options) == od_block_start(options, OD_BLOCK_SEASONAL_MEMORY) &&
      options->memory == OD_MEMORY_FRACTIONAL;
  if (!problem->screened) return OD_OK;
  return od_likelihood_open_screen(&problem->likelihood, problem->guess, &problem->screen);
}
