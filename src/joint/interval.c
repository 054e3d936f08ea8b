/* Likelihood-ratio intervals of the joint model. */
#include "joint/fit.h"
#include "numeric/vector.h"

static const double tolerance = 0.02; /* of a profile's log-likelihood */

/* Takes scratch for the top of the rough likelihood, where one more parameter is held as it is. */
static od_status follow_roughly(size_t index, od_joint_fit *trial) {
  od_workspace *work = trial->panel->work;
  const size_t count = od_max_size(trial->held.count, index + 1);
  od_rough rough;
  double *held = od_doubles(work, count);
  trial->parameters = od_copy_of(work, trial->parameters, od_joint_parameters(&trial->shape));
  OD_TRY(od_rough_open(trial->panel, trial->shape.p, (od_holding){held, count}, &rough));
  od_fill(count, NAN, held);
  od_copy(trial->held.count, trial->held.value, held);
  held[index] = trial->parameters[index];
  const od_status status = od_rough_follow(&rough, &trial->shape, trial->parameters);
  return status == OD_INACCURATE ? OD_OK : status;
}

/* Moves the trial to a value of the parameter, and climbs over the rest. They start along the ridge
 * of the normal approximation, or from the rough likelihood if that is clearly better. Sets the
 * root of twice the fall from the top. */
static od_status fall_at(const od_joint_fit *fit, size_t place, double value, od_joint_fit *trial,
                         double *root) {
  const double *ridge = fit->covariance + place * fit->count;
  const double step = value - trial->parameters[fit->index[place]];
  double depth[2];
  for (size_t i = 0; i < fit->count; i++) {
    trial->parameters[fit->index[i]] += step * ridge[i] / ridge[place];
  }
  od_joint_fit other = *trial;
  OD_TRY(follow_roughly(fit->index[place], &other));
  OD_TRY(od_joint_depth(trial, depth));
  OD_TRY(od_joint_depth(&other, depth + 1));
  if (depth[1] < depth[0] - 1) {
    *trial = other;
    OD_TRY(od_joint_inform(trial));
  }
  OD_TRY(od_joint_climb(trial, place, tolerance));
  *root = sqrt(2 * fmax(fit->loglik - trial->loglik, 0));
  return OD_OK;
}

/* The root is nearly linear in the parameter, so the secant's steps are few. None more than doubles
 * the distance. A set that has not ended after all of them is taken to reach `limit`. */
static od_status find_end(const od_joint_fit *fit, size_t place, double z, double limit,
                          double *end) {
  enum { MOST_STEPS = 8 };
  const double near = 0.1; /* of z: the secant is then good to a small share of that */
  const double centre = fit->parameters[fit->index[place]];
  const double room = fabs(limit - centre);
  od_joint_fit trial = *fit;
  trial.parameters =
      od_copy_of(fit->panel->work, fit->parameters, od_joint_parameters(&fit->shape));
  OD_TRY(od_allocated(fit->panel->work));
  double inside[2] = {0, 0}; /* a distance, and the root there */
  double outside[2] = {INFINITY, INFINITY};
  double distance = z * sqrt(fit->covariance[place * (fit->count + 1)]);
  for (size_t i = 0; i < MOST_STEPS && inside[0] < room; i++) {
    double root;
    distance = fmin(distance, room);
    OD_TRY(fall_at(fit, place, centre + copysign(distance, limit - centre), &trial, &root));
    const double *other = root < z && isfinite(outside[1]) ? outside : inside;
    const double secant = distance + (z - root) * (distance - other[0]) / (root - other[1]);
    od_copy(2, (double[]){distance, root}, root < z ? inside : outside);
    const double most = fmin(outside[0], 2 * distance);
    const bool is_sound = secant >= inside[0] && secant <= most;
    distance = is_sound ? secant : isinf(outside[0]) ? most : (inside[0] + most) / 2;
    if (is_sound && fabs(root - z) < near * z) outside[0] = distance;
    if (outside[0] == distance) break;
  }
  *end = isinf(outside[0]) ? limit : centre + copysign(fmin(distance, room), limit - centre);
  return OD_OK;
}

od_status od_joint_interval(const od_joint_fit *fit, size_t place, double z, double ends[2]) {
  const od_mark mark = od_top(fit->panel->work);
  const bool is_d = fit->index[place] < od_first_slope(&fit->shape);
  od_fill(2, NAN, ends);
  if (isnan(*fit->covariance)) return OD_OK;
  z *= fit->widening[place];
  OD_TRY(find_end(fit, place, z, is_d ? OD_LOWEST_JOINT_D : -INFINITY, ends));
  OD_TRY(find_end(fit, place, z, is_d ? od_highest_d(fit->panel) : INFINITY, ends + 1));
  od_release(fit->panel->work, mark);
  return OD_OK;
}

od_status od_fit_one_lag_more(const od_joint_fit *fit, od_joint_fit *larger) {
  *larger = (od_joint_fit){fit->panel, fit->shape, .held = fit->held};
  larger->shape.p++;
  if (od_joint_needs(fit->panel, &larger->shape) > fit->panel->least) return OD_OK;

  const size_t first = od_first_root(&fit->shape);
  larger->parameters = od_zeros(fit->panel->work, od_joint_parameters(&larger->shape));
  OD_TRY(od_allocated(fit->panel->work));
  od_copy(first, fit->parameters, larger->parameters);
  od_copy(od_joint_parameters(&fit->shape) - first, fit->parameters + first,
          larger->parameters + od_first_root(&larger->shape));
  OD_TRY(od_joint_maximise(larger));
  return od_joint_inform(larger);
}
