#include "search/climb.h"

#include "numeric/minimise.h"
#include "numeric/vector.h"
#include "search/coordinates.h"

/* In the log-likelihood: how near its top each kind of climb ends. */
static const double tolerance[] = {[OD_CLIMB_SURROGATE] = 1e-3,
                                   [OD_CLIMB_GUIDED] = 2e-4,
                                   [OD_CLIMB_UNAIDED] = 1e-7,
                                   [OD_CLIMB_CONFIRM] = 1e-4};

/* A guided climb after the first is to a rival, whose height is wanted less exactly. */
static const double rival_tolerance = 2e-3;

/* In coordinates: a climb this near a higher mode is taken to lead there. */
static const double basin_radius = 4 * OD_SAME_MODE;

/* Tops this level with each other are one mode, unless a valley this deep parts them. */
static const double same_height = 1e-3;
static const double least_valley = 1e-4;

/* A guided climb starts near its top. Before its first step it is given credit for the first of
 * these gains; after that, for the second and a multiple of what Newton's step promises. */
static const double unseen_gain = 12;
static const double unforeseen_gain = 0.5;
static const double promise_multiple = 3;

/* A target may lose digits just below a kink. */
static const double kink_clearance = 1e-6;

typedef struct {
  od_target *target;
  od_climb_kind kind;
  double floor;
  od_coordinates coordinates;
  const od_modes *known;
  double *known_x;            /* a column for each */
  double *lower, *upper;      /* of the smooth piece of the box that the climb is in */
  double *heading;            /* along each axis: -1 or 1 once a kink has been passed */
  double *parameters, *spare; /* scratch */
} climber;

static od_status minus_loglik(void *context, const double *x, double *value) {
  climber *c = context;
  const od_target *climbed = c->kind == OD_CLIMB_SURROGATE ? c->target->surrogate : c->target;
  double loglik;
  *value = INFINITY;
  if (!od_to_parameters(&c->coordinates, x, c->parameters)) return OD_OK;
  const bool is_coarse = climbed->coarse && c->kind != OD_CLIMB_CONFIRM;
  const od_status status =
      (is_coarse ? climbed->coarse : climbed->evaluate)(climbed->context, c->parameters, &loglik);
  c->target->refused |= status == OD_INACCURATE;
  if (status != OD_OK) return status == OD_INACCURATE ? OD_OK : status;
  if (c->coordinates.region->with_prior) loglik += od_log_prior(&c->coordinates, x);
  if (isfinite(loglik)) *value = -loglik;
  return OD_OK;
}

static void differentiate_surrogate(void *context, const double *x, double *gradient,
                                    double *hessian) {
  const climber *c = context;
  const od_target *surrogate = c->target->surrogate;
  surrogate->differentiate(surrogate->context, c->coordinates.count, c->coordinates.index, gradient,
                           hessian);
  od_chain_rule(&c->coordinates, x, gradient, hessian);
  if (c->coordinates.region->with_prior)
    od_add_prior_derivatives(&c->coordinates, x, gradient, hessian);
}

static od_status set_guide(climber *c, const double *x, double *hessian) {
  const od_target *surrogate = c->target->surrogate;
  od_to_parameters(&c->coordinates, x, c->parameters);
  OD_TRY(surrogate->evaluate(surrogate->context, c->parameters, &(double){0}));
  differentiate_surrogate(c, x, c->spare, hessian);
  return OD_OK;
}

static bool is_futile(void *context, const double *x, double value, double gain) {
  const climber *c = context;
  const double hope = isfinite(gain) ? unforeseen_gain + promise_multiple * gain : unseen_gain;
  if (c->kind == OD_CLIMB_GUIDED && hope - value < c->floor) return true;
  for (size_t i = 0; i < c->known->count; i++) {
    const od_mode *mode = c->known->mode + i;
    if (mode->converged && -value <= mode->loglik &&
        od_distance(c->coordinates.count, x, c->known_x + i * c->coordinates.count) <
            basin_radius) {
      return true;
    }
  }
  return false;
}

/* The place of the known mode that is this top, or known->count. */
static od_status find_known(climber *c, const od_minimum *top, size_t *place) {
  const size_t n = c->coordinates.count;
  for (*place = 0; *place < c->known->count; ++*place) {
    const double *x = c->known_x + *place * n;
    const double other = -c->known->mode[*place].loglik;
    if (od_distance(n, top->x, x) < OD_SAME_MODE) break;
    if (fabs(other - top->value) > same_height + 10 * tolerance[c->kind]) continue;
    double *middle = c->spare;
    double value;
    for (size_t i = 0; i < n; i++) middle[i] = (top->x[i] + x[i]) / 2;
    OD_TRY(minus_loglik(c, middle, &value));
    if (value < fmax(other, top->value) + least_valley) break;
  }
  return OD_OK;
}

static od_status record(climber *c, const od_minimum *top, od_modes *modes) {
  const double merit_of_converging = 1e-6;
  const od_coordinates *coordinates = &c->coordinates;
  od_mode mode = {c->parameters, -top->value, .converged = top->ending == OD_CONVERGED};
  size_t place;
  OD_TRY(find_known(c, top, &place));
  if (place < modes->count) {
    const int better = (int)mode.converged - (int)modes->mode[place].converged;
    if (mode.loglik + merit_of_converging * better <= modes->mode[place].loglik) return OD_OK;
    od_modes_remove(modes, place);
  }
  od_to_parameters(coordinates, top->x, mode.parameters);
  if (c->kind != OD_CLIMB_SURROGATE) {
    mode.unit_roots = od_unit_roots_at(coordinates, top->x, mode.parameters);
    mode.log_volume = od_log_volume(coordinates, top->x, top->hessian);
  }
  if (od_modes_insert(modes, &mode) > 0 || !modes->covariance) return OD_OK;
  return od_covariance_at(coordinates, top->x, top->hessian, modes->covariance);
}

static od_status minimise_within(climber *c, od_minimum *top) {
  od_objective objective = {.n = c->coordinates.count,
                            .lower = c->lower,
                            .upper = c->upper,
                            .evaluate = minus_loglik,
                            .abandon = is_futile,
                            .context = c,
                            .start = c->kind == OD_CLIMB_CONFIRM ? OD_START_CLOSE : OD_START_COLD,
                            .tolerance = tolerance[c->kind],
                            .allows_bfgs = c->target->is_quick,
                            .curvature = c->target->length,
                            .max_iterations = c->target->max_iterations};
  if (c->kind == OD_CLIMB_SURROGATE) {
    objective.differentiate = differentiate_surrogate;
    objective.trusting = true;
  } else if (c->kind == OD_CLIMB_GUIDED) {
    OD_TRY(set_guide(c, top->x, top->hessian));
    if (c->known->count > 0) objective.tolerance = rival_tolerance;
    objective.start = OD_START_GUIDED;
    objective.trusting = true;
  }
  return od_minimise(c->target->work, &objective, top);
}

/* Confines an axis to the piece between two kinks that has this value. */
static void confine(climber *c, size_t i, double value) {
  const od_dimension *along = c->target->dimension + c->coordinates.index[i];
  const od_axis *axis = c->coordinates.axis + i;
  const double last = along->first_kink + (double)along->kinks - 1;
  const double below = fmax(along->first_kink - 1, fmin(floor(value + 0.5) - 0.5, last));
  const bool is_smooth = along->kinks == 0 || c->kind == OD_CLIMB_SURROGATE;
  c->lower[i] = c->coordinates.lower[i];
  c->upper[i] = c->coordinates.upper[i];
  if (!is_smooth && below >= along->first_kink) c->lower[i] = od_axis_coordinate(axis, below);
  if (!is_smooth && below < last)
    c->upper[i] = od_axis_coordinate(axis, below + 1 - kink_clearance);
}

/* Goes on to the next piece along each axis on which x has reached a kink, but never back. */
static bool pass_kinks(climber *c, const double *x) {
  const od_coordinates *box = &c->coordinates;
  bool passed = false;
  for (size_t i = 0; i < box->count; i++) {
    const bool goes_up = x[i] >= c->upper[i] && c->upper[i] < box->upper[i] && c->heading[i] >= 0;
    const bool goes_down = x[i] <= c->lower[i] && c->lower[i] > box->lower[i] && c->heading[i] <= 0;
    if (!goes_up && !goes_down) continue;
    c->heading[i] = goes_up ? 1 : -1;
    confine(c, i, od_axis_value(box->axis + i, x[i]) + c->heading[i] / 2);
    passed = true;
  }
  return passed;
}

static od_status climb(climber *c, const od_region *region, const double *start, od_modes *modes) {
  od_workspace *work = c->target->work;
  const od_coordinates *box = &c->coordinates;
  const size_t k = c->target->size;
  double **vectors[] = {&c->lower, &c->upper, &c->heading, &c->parameters, &c->spare};
  for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) *vectors[i] = od_zeros(work, k);
  c->known_x = od_doubles(work, k * modes->count);
  od_minimum top = {.x = od_doubles(work, k), .hessian = od_doubles(work, k * k)};
  OD_TRY(od_coordinates_open(c->target, region, &c->coordinates));
  for (size_t i = 0; i < modes->count; i++) {
    od_to_coordinates(box, modes->mode[i].parameters, c->known_x + i * box->count);
  }
  od_to_coordinates(box, start, top.x);
  if (region->with_prior) od_leave_edges(box, top.x);
  for (size_t i = 0; i < box->count; i++) {
    const bool has_kinks = c->target->dimension[box->index[i]].kinks > 0;
    confine(c, i, has_kinks ? od_axis_value(box->axis + i, top.x[i]) : 0);
  }
  do {
    OD_TRY(minimise_within(c, &top));
  } while (top.ending != OD_ABANDONED && pass_kinks(c, top.x));
  return top.ending == OD_ABANDONED || !isfinite(top.value) ? OD_OK : record(c, &top, modes);
}

od_status od_climb(od_target *target, const od_region *region, od_climb_kind kind,
                   const double *start, double floor, od_modes *modes) {
  const od_mark mark = od_top(target->work);
  if (kind == OD_CLIMB_GUIDED && !target->surrogate) kind = OD_CLIMB_UNAIDED;
  OD_TRY(climb(&(climber){target, kind, floor, .known = modes}, region, start, modes));
  od_release(target->work, mark);
  return OD_OK;
}

od_status od_climb_again(od_target *target, const od_region *region, od_climb_kind kind,
                         od_mode *mode, double *covariance) {
  od_modes top;
  OD_TRY(od_modes_open(target->work, target->size, &top));
  top.covariance = covariance;
  OD_TRY(od_climb(target, region, kind, mode->parameters, -INFINITY, &top));
  if (top.count > 0) *mode = top.mode[0];
  return OD_OK;
}
