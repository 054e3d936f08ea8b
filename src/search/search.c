/* A model is explored after every model that it nests, and starts from their modes. A short series
 * is explored on its likelihood. A long one is explored on the surrogate, and only the modes that
 * could matter are then polished on the likelihood. */
#include "search/search.h"

#include "numeric/vector.h"
#include "search/lattice.h"

static const double tied_depth = 0.05; /* a mode this near the best might prove higher */

/* Keeps the search off a jump of the likelihood, and out of a sliver beside one. */
static const double jump_clearance = 1e-9;
static const double least_piece = 1e-6;

od_status od_polish_modes(od_target *target, const od_region *region, const od_modes *rough,
                          double depth, od_modes *modes) {
  for (const od_mode *mode = rough->mode; mode < rough->mode + rough->count; mode++) {
    if (mode->loglik < od_modes_best(rough) - depth - OD_RANK_ERROR) break;
    OD_TRY(od_climb(target, region, OD_CLIMB_GUIDED, mode->parameters, od_modes_best(modes) - depth,
                    modes));
  }
  return OD_OK;
}

static od_status search_smooth(od_target *target, const od_region *region, double depth,
                               od_modes *modes) {
  modes->count = 0;
  if (target->start) {
    return od_climb(target, region, OD_CLIMB_UNAIDED, target->start, -INFINITY, modes);
  }
  od_lattice lattice;
  OD_TRY(od_lattice_open(target, region, &lattice));
  const size_t last = lattice.nodes - 1;
  lattice.modes[last].covariance = target->surrogate ? NULL : modes->covariance;
  for (size_t node = 0; node <= last; node++) OD_TRY(od_explore(&lattice, node));
  if (!target->surrogate) od_modes_insert_all(modes, lattice.modes + last);
  /* Nested models give the starts if the surrogate's modes lie where the target has no value. */
  for (size_t node = lattice.nodes; target->surrogate && modes->count == 0 && node-- > 0;) {
    OD_TRY(od_polish_modes(target, region, lattice.modes + node, depth, modes));
  }
  return OD_OK;
}

/* Each unit interval between two jumps of this parameter is searched by itself. */
static od_status search_pieces(od_target *target, const od_region *region, size_t index,
                               double depth, od_modes *modes) {
  const od_range whole = region->range[index];
  const size_t k = target->size;
  double *covariance = od_doubles(target->work, k * k);
  od_modes found;
  od_region piece;
  OD_TRY(od_modes_open(target->work, k, &found));
  OD_TRY(od_region_copy(target, region, &piece));
  found.covariance = covariance;
  modes->count = 0;
  for (int centre = (int)floor(whole.low + 0.5); centre - 0.5 < whole.high; centre++) {
    const double top = centre + 0.5 - jump_clearance;
    piece.range[index] = (od_range){fmax(whole.low, centre - 0.5), fmin(whole.high, top)};
    if (piece.range[index].high - piece.range[index].low < least_piece) continue;
    OD_TRY(search_smooth(target, &piece, depth, &found));
    for (od_mode *mode = found.mode; mode < found.mode + found.count; mode++) {
      mode->at_jump = mode->parameters[index] <= centre - 0.5 || mode->parameters[index] >= top;
      if (od_modes_insert(modes, mode) == 0 && modes->covariance) {
        od_copy(k * k, covariance, modes->covariance);
      }
    }
  }
  return OD_OK;
}

/* Only the best may be something other than a true local maximum. */
static od_status check_found(const od_target *target, od_modes *modes) {
  for (size_t i = modes->count; i-- > 1;) {
    if (!modes->mode[i].converged || modes->mode[i].at_jump) od_modes_remove(modes, i);
  }
  const bool failed = target->is_strict && target->refused;
  if (modes->count > 0 && (modes->mode[0].converged || !failed)) return OD_OK;
  if (target->refused) return OD_INACCURATE; /* the evaluation has left the message */
  return od_fail(target->work, OD_INVALID,
                 "`fixed` leaves no model with a stationary AR part and an invertible MA part.");
}

od_status od_search(od_target *target, const od_region *region, double depth, od_modes *modes) {
  const od_mark mark = od_top(target->work);
  size_t i = 0;
  while (i < target->size && !(target->dimension[i].jumps && od_is_free(region, i))) i++;
  OD_TRY(i < target->size ? search_pieces(target, region, i, depth, modes)
                          : search_smooth(target, region, depth, modes));
  od_release(target->work, mark);
  return check_found(target, modes);
}

/* Takes the modes that might be the best to full precision, and so gives the best its covariance.
 */
static od_status confirm(od_target *target, const od_region *region, const od_modes *found,
                         od_modes *modes) {
  const double floor = od_modes_best(found) - tied_depth;
  const od_mode *mode = found->mode;
  modes->count = 0;
  for (; mode < found->mode + found->count && (mode->loglik >= floor || modes->count == 0);
       mode++) {
    OD_TRY(od_climb(target, region, OD_CLIMB_CONFIRM, mode->parameters, -INFINITY, modes));
  }
  for (; mode < found->mode + found->count; mode++) od_modes_insert(modes, mode);
  return OD_OK;
}

od_status od_maximise(od_target *target, const od_region *region, const od_mode *nested,
                      od_modes *modes) {
  if (!od_is_roughly_searched(target)) return od_search(target, region, OD_RELEVANT_DEPTH, modes);
  const od_mark mark = od_top(target->work);
  od_modes found;
  OD_TRY(od_modes_open(target->work, target->size, &found));
  OD_TRY(search_smooth(target, region, OD_RELEVANT_DEPTH, &found));
  OD_TRY(confirm(target, region, &found, modes));
  od_release(target->work, mark);
  if (nested->loglik > od_modes_best(modes))
    OD_TRY(od_climb(target, region, OD_CLIMB_CONFIRM, nested->parameters, -INFINITY, modes));
  return check_found(target, modes);
}

/* Moves a mode as the surrogate's own moves when its fixed parameters go to the region's values. */
static od_status predict_mode(od_target *target, const od_region *region, od_mode *mode) {
  const size_t k = target->size;
  od_region old;
  OD_TRY(od_region_copy(target, region, &old));
  for (size_t i = 0; i < k; i++) {
    if (!od_is_free(region, i)) old.fixed[i] = mode->parameters[i];
  }
  od_mode before = {mode->parameters, .loglik = NAN};
  OD_TRY(od_climb_again(target, &old, OD_CLIMB_SURROGATE, &before, NULL));
  if (isnan(before.loglik) || od_mode_distance(k, mode, &before) > OD_SAME_HILL) return OD_OK;
  od_mode after = before;
  OD_TRY(od_climb_again(target, region, OD_CLIMB_SURROGATE, &after, NULL));
  for (size_t i = 0; i < k; i++) mode->parameters[i] += after.parameters[i] - before.parameters[i];
  return OD_OK;
}

od_status od_follow(od_target *target, const od_region *region, const od_modes *from, double depth,
                    od_modes *modes) {
  for (size_t i = 0; i < from->count && from->mode[i].loglik >= from->mode[0].loglik - depth; i++) {
    od_mode start = {.parameters = od_copy_of(target->work, from->mode[i].parameters, from->size)};
    OD_TRY(od_allocated(target->work));
    if (target->surrogate) OD_TRY(predict_mode(target, region, &start));
    OD_TRY(od_climb(target, region, OD_CLIMB_GUIDED, start.parameters, od_modes_best(modes) - depth,
                    modes));
  }
  return OD_OK;
}
