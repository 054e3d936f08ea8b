#include "posterior/member.h"

#include "numeric/minimise.h"
#include "numeric/vector.h"

enum {
  POINTS_A_DIMENSION = 24, /* in each of the first rounds */
  /* In a longer series a mode can be too narrow for points from the prior to come upon. */
  SHORT_SERIES = 150,
  MOST_CLIMBS = 4,
  MOST_ITERATIONS = 30
};
/* With this effective size, the points from the prior are enough to fit a proposal to. */
static const double enough_to_adapt = 5;
/* A mode this far below the highest has no mass, however wide it is. */
static const double mode_depth = 15;
static const double climb_tolerance = 0.02;
static const double box = 9;      /* of a climb, in each coordinate */
static const double leeway = 0.3; /* of a coordinate that is held */
/* A ridge's mass lies where its root is about this many times 1 / n from the unit circle. */
static const double ridge_distance = 8;
static const double farthest_ridge = 0.25;
static const double hopeless_depth = 200; /* of a start, below the highest mode */

static od_status add_round(od_workspace *work, od_member *member, size_t count) {
  od_sampler *sampler = &member->sampler;
  const size_t first = sampler->count;
  OD_TRY(od_sampler_propose(work, sampler, count));
  const od_mark mark = od_top(work);
  OD_TRY(od_target_open(work, &member->target));
  for (size_t i = first; i < sampler->count; i++) {
    od_point *point = sampler->point + i;
    OD_TRY(od_target_evaluate(&member->target, point->x, od_even_point(i, sampler->dimension),
                              &point->log_density, &point->scales));
  }
  od_release(work, mark);
  od_sampler_weigh(sampler);
  return OD_OK;
}

od_status od_member_grow(od_workspace *work, od_member *member, size_t count) {
  OD_TRY(od_sampler_adapt(work, &member->sampler));
  return add_round(work, member, count);
}

void od_member_list_d(const od_member *member, double factor, od_weighted *items) {
  for (size_t i = 0; i < member->sampler.count; i++) {
    const od_point *point = member->sampler.point + i;
    items[i] = (od_weighted){od_target_d(&member->target, point->x[0]), factor * point->weight};
  }
}

/* ---- Modes ------------------------------------------------------------------------------ */

static od_status minus_log_density(void *target, const double *x, double *value) {
  od_scales unused;
  OD_TRY(od_target_evaluate(target, x, 0.5, value, &unused));
  *value = -*value;
  return OD_OK;
}

/* Gives the sampler the mode that is uphill of x, which is overwritten. The coordinate `held`, if
 * it is not 0, stays near its start. */
static od_status climb(od_workspace *work, od_member *member, size_t held, double *x) {
  const size_t k = member->sampler.dimension;
  const od_mark mark = od_top(work);
  double lower[OD_MAX_DIMENSION];
  double upper[OD_MAX_DIMENSION];
  od_fill(k, -box, lower);
  od_fill(k, box, upper);
  if (held > 0) {
    lower[held] = x[held] - leeway;
    upper[held] = x[held] + leeway;
  }
  od_minimum minimum = {.x = x, .hessian = od_doubles(work, k * k)};
  OD_TRY(od_memory(work));
  OD_TRY(od_target_open(work, &member->target));
  const od_objective objective = {.n = k,
                                  .lower = lower,
                                  .upper = upper,
                                  .evaluate = minus_log_density,
                                  .context = &member->target,
                                  .tolerance = climb_tolerance,
                                  .max_iterations = MOST_ITERATIONS};
  OD_TRY(od_minimise(work, &objective, &minimum));
  if (-minimum.value > member->target.peak - mode_depth) {
    OD_TRY(od_sampler_add_mode(work, &member->sampler, x, minimum.hessian));
  }
  od_release(work, mark);
  return OD_OK;
}

static const od_point *best_point(const od_sampler *sampler) {
  const od_point *best = sampler->point;
  for (size_t i = 1; i < sampler->count; i++) {
    if (sampler->point[i].log_density > best->log_density) best = sampler->point + i;
  }
  return best;
}

static od_status climb_from_best_point(od_workspace *work, od_member *member) {
  double x[OD_MAX_DIMENSION];
  od_copy(member->sampler.dimension, best_point(&member->sampler)->x, x);
  return climb(work, member, 0, x);
}

static od_status is_hopeless(od_workspace *work, od_member *member, const double *x,
                             bool *hopeless) {
  const od_mark mark = od_top(work);
  double value;
  OD_TRY(od_target_open(work, &member->target));
  OD_TRY(minus_log_density(&member->target, x, &value));
  *hopeless = -value < member->target.peak - hopeless_depth;
  od_release(work, mark);
  return OD_OK;
}

/* Replaces the AR or MA polynomial of the best point by a root near 1. d makes up for that root,
 * and the other polynomial, to first order, for the one that is gone. */
static od_status climb_ridge(od_workspace *work, od_member *member, od_block_id block) {
  const od_target *target = &member->target;
  const size_t first = od_block_start(&target->options, block);
  const size_t order = od_block_size(&target->options, block);
  if (order == 0) return OD_OK;
  const double root = 1 - fmin(ridge_distance / (double)target->data->series.n, farthest_ridge);
  double parameters[OD_MAX_DIMENSION];
  double x[OD_MAX_DIMENSION];
  od_target_parameters(target, best_point(&member->sampler)->x, parameters);
  const od_block_id other = od_blocks[block].opposite;
  if (od_block_size(&target->options, other) > 0) {
    double *heir = parameters + od_block_start(&target->options, other);
    *heir = fmin(fmax(*heir + parameters[first], -root), root);
  }
  od_fill(order, 0, parameters + first);
  parameters[first] = -od_blocks[block].sign * root;
  parameters[0] += od_blocks[block].sign * root;
  if (parameters[0] < target->d_low || parameters[0] > target->d_high) return OD_OK;
  od_target_coordinates(target, parameters, x);
  bool hopeless;
  OD_TRY(is_hopeless(work, member, x, &hopeless));
  return hopeless ? OD_OK : climb(work, member, first, x);
}

od_status od_member_scout(od_workspace *work, od_member *member) {
  const size_t known = member->sampler.components;
  member->scouted = true;
  OD_TRY(climb_ridge(work, member, OD_BLOCK_AR));
  OD_TRY(climb_ridge(work, member, OD_BLOCK_MA));
  if (member->sampler.components == known) return OD_OK;
  return add_round(work, member, POINTS_A_DIMENSION * member->sampler.dimension);
}

static od_status climb_from_modes(od_workspace *work, od_member *member, const od_fit *fit) {
  const size_t k = member->sampler.dimension;
  size_t length;
  const double *modes = od_fit_values(fit, OD_FIT_MODES, &length);
  for (size_t i = 0; i < od_min_size(length / (k + 1), MOST_CLIMBS); i++) {
    const double *mode = modes + i * (k + 1);
    double x[OD_MAX_DIMENSION];
    od_target_coordinates(&member->target, mode, x);
    if (mode[k] > modes[k] - mode_depth) OD_TRY(climb(work, member, 0, x));
  }
  return OD_OK;
}

/* The search of a fit knows where rival modes hide. If it fails, the points go on without it. */
static od_status climb_from_fit(od_workspace *work, od_member *member) {
  const od_target *target = &member->target;
  od_options options = target->options;
  options.trend = target->candidate->options.trend;
  options.d_min = fmin(target->d_low, options.d_max - 1);
  od_fit *fit;
  od_status status = od_fit_arfima(work, &target->data->series, &options, &fit);
  if (status != OD_OK) return status == OD_CANCELLED || status == OD_NO_MEMORY ? status : OD_OK;
  member->target.evaluations += (size_t)od_fit_value(fit, OD_FIT_EVALUATIONS);
  status = climb_from_modes(work, member, fit);
  od_fit_free(fit);
  return status;
}

od_status od_member_start(od_workspace *work, od_member *member) {
  const od_series *series = &member->target.data->series;
  const size_t k = od_parameter_count(&member->target.options);
  od_sampler *sampler = &member->sampler;
  double mean[OD_MAX_DIMENSION];
  double deviation[OD_MAX_DIMENSION];
  od_target_prior_moments(&member->target, mean, deviation);
  OD_TRY(od_sampler_open(work, k, mean, deviation, sampler));
  if (series->n > SHORT_SERIES) OD_TRY(climb_from_fit(work, member));
  if (sampler->components == 0) {
    OD_TRY(add_round(work, member, POINTS_A_DIMENSION * k));
    OD_TRY(sampler->effective < enough_to_adapt ? climb_from_best_point(work, member)
                                                : od_sampler_adapt(work, sampler));
  }
  return add_round(work, member, POINTS_A_DIMENSION * k);
}
