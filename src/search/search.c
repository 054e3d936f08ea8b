/* A model is explored after every model that it nests, and starts from their modes. A short series
 * is explored on its likelihood. A long one is explored on the surrogate, and only the modes that
 * could matter are then polished on the likelihood. */
#include "search/search.h"

#include "numeric/vector.h"
#include "search/lattice.h"

/* How far the likelihood may rank two of the surrogate's modes otherwise than it does. They differ
 * by terms of the order of log n, and by more where a sharp peak falls within one band. */
static const double rank_error = 22;

/* The same for a model and one that it nests, which share most of those terms. */
static const double nested_rank_error = 4;

/* A mode of the surrogate this near one of the likelihood stands for it. */
static const double same_basin = 0.1;

/* Keeps the search off a jump of the likelihood, and out of a sliver beside one. */
static const double jump_clearance = 1e-9;
static const double least_piece = 1e-6;

od_status od_polish(const od_lattice *lattice, size_t node, double depth, double floor,
                    od_modes *modes) {
  const od_region region = od_node_region(lattice, node);
  const od_modes *rough = lattice->modes + node;
  for (const od_mode *mode = rough->mode; mode < rough->mode + rough->count; mode++) {
    if (mode->loglik < od_modes_best(rough) - depth - rank_error) break;
    OD_TRY(od_climb(lattice->problem, &region, OD_CLIMB_GUIDED, mode->parameters,
                    fmax(floor, od_modes_best(modes) - depth), modes));
  }
  return od_climb_from_fixed_season(lattice, node, modes);
}

/* A model's maximum must not be below that of one that it nests. */
static od_status overtake_nested(const od_lattice *lattice, od_modes *modes) {
  const od_modes *rough = lattice->modes + lattice->nodes - 1;
  for (size_t node = lattice->nodes - 1; node-- > 0;) {
    if (od_modes_best(lattice->modes + node) < od_modes_best(rough) - nested_rank_error) continue;
    od_modes nested;
    od_modes_init(&nested, NULL);
    OD_TRY(od_polish(lattice, node, 0, od_modes_best(modes), &nested));
    if (od_modes_best(&nested) <= od_modes_best(modes)) continue;
    OD_TRY(od_climb(lattice->problem, lattice->whole, OD_CLIMB_GUIDED, nested.mode[0].parameters,
                    -INFINITY, modes));
  }
  return OD_OK;
}

static od_status walk(od_lattice *lattice, double depth, od_modes *modes) {
  const size_t last = lattice->nodes - 1;
  const bool rough = lattice->problem->surrogate != NULL;
  lattice->modes[last].covariance = rough ? NULL : modes->covariance;
  for (size_t node = 0; node <= last; node++) OD_TRY(od_explore(lattice, node));
  if (rough) {
    OD_TRY(od_polish(lattice, last, depth, -INFINITY, modes));
    return overtake_nested(lattice, modes);
  }
  for (size_t i = 0; i < lattice->modes[last].count; i++) {
    od_modes_insert(modes, lattice->modes[last].mode + i);
  }
  return OD_OK;
}

static od_status search_smooth(od_problem *problem, const od_region *region, double depth,
                               od_modes *modes) {
  od_workspace *work = problem->likelihood.work;
  const od_options *options = problem->likelihood.options;
  modes->count = 0;
  if (options->start) {
    return od_climb(problem, region, OD_CLIMB_UNAIDED, options->start, -INFINITY, modes);
  }
  const od_mark mark = od_top(work);
  od_lattice lattice;
  OD_TRY(od_lattice_open(problem, region, &lattice));
  OD_TRY(walk(&lattice, depth, modes));
  od_release(work, mark);
  return OD_OK;
}

/* Each unit interval of d between two jumps is searched by itself. */
static od_status search_pieces(od_problem *problem, const od_region *region, double depth,
                               od_modes *modes) {
  const size_t k = od_parameter_count(problem->likelihood.options);
  double covariance[OD_MAX_PARAMETERS * OD_MAX_PARAMETERS];
  od_modes found;
  od_modes_init(&found, covariance);
  od_region piece = *region;
  modes->count = 0;
  for (int centre = (int)floor(region->d_low + 0.5); centre - 0.5 < region->d_high; centre++) {
    const double top = centre + 0.5 - jump_clearance;
    piece.d_low = fmax(region->d_low, centre - 0.5);
    piece.d_high = fmin(region->d_high, top);
    if (piece.d_high - piece.d_low < least_piece) continue;
    OD_TRY(search_smooth(problem, &piece, depth, &found));
    for (od_mode *mode = found.mode; mode < found.mode + found.count; mode++) {
      mode->at_jump = mode->parameters[0] <= centre - 0.5 || mode->parameters[0] >= top;
      if (od_modes_insert(modes, mode) == 0 && modes->covariance) {
        od_copy(k * k, covariance, modes->covariance);
      }
    }
  }
  return OD_OK;
}

/* Only the best may be something other than a true local maximum. */
static void drop_false_modes(od_modes *modes) {
  for (size_t i = modes->count; i-- > 1;) {
    if (!modes->mode[i].converged || modes->mode[i].at_jump) od_modes_remove(modes, i);
  }
}

static od_status check_found(const od_likelihood *likelihood, const od_modes *modes) {
  const bool levinson = likelihood->options->engine == OD_ENGINE_LEVINSON;
  if (modes->count > 0 && (modes->mode[0].converged || !levinson || !likelihood->refused)) {
    return OD_OK;
  }
  if (likelihood->refused) return OD_INACCURATE; /* the engine has left the message */
  return od_fail(likelihood->work, OD_INVALID,
                 "`fixed` leaves no model with a stationary AR part and an invertible MA part.");
}

od_status od_search(od_problem *problem, const od_region *region, double depth, od_modes *modes) {
  const bool jumps = problem->likelihood.criterion->jumps && od_is_free(region, 0);
  OD_TRY((jumps ? search_pieces : search_smooth)(problem, region, depth, modes));
  drop_false_modes(modes);
  return check_found(&problem->likelihood, modes);
}

od_status od_confirm(od_problem *problem, const od_region *region, double depth, od_modes *modes) {
  if (!problem->surrogate || problem->likelihood.options->start) return OD_OK;
  const od_modes found = *modes;
  const double floor = od_modes_best(&found) - depth;
  const od_mode *mode = found.mode;
  modes->count = 0;
  for (; mode < found.mode + found.count && (mode->loglik >= floor || modes->count == 0); mode++) {
    OD_TRY(od_climb(problem, region, OD_CLIMB_CONFIRM, mode->parameters, -INFINITY, modes));
  }
  for (; mode < found.mode + found.count; mode++) od_modes_insert(modes, mode);
  drop_false_modes(modes);
  return check_found(&problem->likelihood, modes);
}

/* Moves a mode as the surrogate's own moves when its fixed parameters go to the region's values. */
static od_status predict_mode(od_problem *problem, const od_region *region, od_mode *mode) {
  const size_t k = od_parameter_count(problem->likelihood.options);
  od_region old = *region;
  for (size_t i = 0; i < k; i++) {
    if (!od_is_free(region, i)) old.fixed[i] = mode->parameters[i];
  }
  od_modes before;
  od_modes after;
  od_modes_init(&before, NULL);
  od_modes_init(&after, NULL);
  OD_TRY(od_climb(problem, &old, OD_CLIMB_SURROGATE, mode->parameters, -INFINITY, &before));
  if (before.count == 0 || od_mode_distance(k, mode, before.mode) > same_basin) return OD_OK;
  OD_TRY(od_climb(problem, region, OD_CLIMB_SURROGATE, before.mode->parameters, -INFINITY, &after));
  for (size_t i = 0; i < k && after.count > 0; i++) {
    mode->parameters[i] += after.mode->parameters[i] - before.mode->parameters[i];
  }
  return OD_OK;
}

od_status od_follow(od_problem *problem, const od_region *region, const od_modes *from,
                    double depth, od_modes *modes) {
  for (size_t i = 0; i < from->count && from->mode[i].loglik >= from->mode[0].loglik - depth; i++) {
    od_mode start = from->mode[i];
    if (problem->surrogate) OD_TRY(predict_mode(problem, region, &start));
    OD_TRY(od_climb(problem, region, OD_CLIMB_GUIDED, start.parameters,
                    od_modes_best(modes) - depth, modes));
  }
  return OD_OK;
}
