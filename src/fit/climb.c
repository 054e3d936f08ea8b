#include "fit/climb.h"

#include "fit/coordinates.h"
#include "numeric/minimise.h"
#include "numeric/vector.h"

typedef struct {
  od_likelihood *likelihood;
  od_coordinates coordinates;
  const od_modes *known;
  double summit[OD_MAX_MODES][OD_MAX_PARAMETERS]; /* their coordinates */
} climber;

static od_status minus_loglik(void *context, const double *x, double *value) {
  climber *c = context;
  double parameters[OD_MAX_PARAMETERS];
  *value = INFINITY;
  if (!od_to_parameters(&c->coordinates, x, parameters)) return OD_OK;
  od_expanded expanded;
  od_expand(c->likelihood->options, parameters, &expanded);
  double loglik;
  const od_status status = od_likelihood_evaluate(c->likelihood, &expanded.process, &loglik, NULL);
  if (status == OD_OK) *value = -loglik;
  c->likelihood->refused |= status == OD_INACCURATE;
  return status == OD_INACCURATE ? OD_OK : status;
}

static double distance(size_t n, const double *x, const double *y) {
  double most = 0;
  for (size_t i = 0; i < n; i++) most = fmax(most, fabs(x[i] - y[i]));
  return most;
}

static bool nears_known_mode(void *context, const double *x, double value) {
  const climber *c = context;
  for (size_t i = 0; i < c->known->count; i++) {
    const od_mode *mode = c->known->mode + i;
    const bool near = distance(c->coordinates.count, x, c->summit[i]) < 0.04;
    if (near && mode->converged && -value <= mode->loglik) return true;
  }
  return false;
}

/* The known mode that no valley parts from the summit, or known->count. */
static od_status find_twin(climber *c, const od_minimum *summit, size_t *twin) {
  const size_t n = c->coordinates.count;
  for (*twin = 0; *twin < c->known->count; ++*twin) {
    const double other = -c->known->mode[*twin].loglik;
    if (distance(n, summit->x, c->summit[*twin]) < 0.01) break;
    if (fabs(other - summit->value) > 1e-3) continue;
    double middle[OD_MAX_PARAMETERS];
    double value;
    for (size_t i = 0; i < n; i++) middle[i] = (summit->x[i] + c->summit[*twin][i]) / 2;
    OD_TRY(minus_loglik(c, middle, &value));
    if (value < fmax(other, summit->value) + 1e-4) break;
  }
  return OD_OK;
}

size_t od_modes_insert(od_modes *modes, const od_mode *mode) {
  size_t place = modes->count;
  if (modes->count < OD_MAX_MODES) modes->count++;
  for (; place > 0 && modes->mode[place - 1].loglik < mode->loglik; place--) {
    if (place < OD_MAX_MODES) modes->mode[place] = modes->mode[place - 1];
  }
  if (place < OD_MAX_MODES) modes->mode[place] = *mode;
  return place;
}

static od_status record(climber *c, const od_minimum *summit, od_modes *modes) {
  const od_coordinates *coordinates = &c->coordinates;
  od_mode mode = {.loglik = -summit->value, .converged = summit->ending == OD_CONVERGED};
  od_to_parameters(coordinates, summit->x, mode.parameters);
  mode.unit_root = od_has_unit_root(coordinates, summit->x, mode.parameters);
  size_t twin;
  OD_TRY(find_twin(c, summit, &twin));
  if (twin < modes->count) {
    const double merit = 1e-6 * ((int)mode.converged - (int)modes->mode[twin].converged);
    if (mode.loglik + merit <= modes->mode[twin].loglik) return OD_OK;
    memmove(modes->mode + twin, modes->mode + twin + 1, (--modes->count - twin) * sizeof mode);
  }
  if (od_modes_insert(modes, &mode) > 0 || !modes->covariance) return OD_OK;
  return od_covariance_at(c->likelihood->work, coordinates, summit->x, summit->hessian,
                          modes->covariance);
}

od_status od_climb(od_likelihood *likelihood, const od_region *region, const double *start,
                   od_modes *modes) {
  climber c;
  c.likelihood = likelihood;
  c.known = modes;
  od_coordinates_init(likelihood, region, &c.coordinates);
  for (size_t i = 0; i < modes->count; i++) {
    od_to_coordinates(&c.coordinates, modes->mode[i].parameters, c.summit[i]);
  }
  const od_objective objective = {.n = c.coordinates.count,
                                  .lower = c.coordinates.lower,
                                  .upper = c.coordinates.upper,
                                  .evaluate = minus_loglik,
                                  .abandon = nears_known_mode,
                                  .context = &c,
                                  .tolerance = 1e-7,
                                  .max_iterations = likelihood->options->max_iterations};
  double x[OD_MAX_PARAMETERS];
  double hessian[OD_MAX_PARAMETERS * OD_MAX_PARAMETERS];
  od_minimum summit = {.x = x, .hessian = hessian};
  od_to_coordinates(&c.coordinates, start, x);
  OD_TRY(od_minimise(likelihood->work, &objective, &summit));
  if (summit.ending == OD_ABANDONED || !isfinite(summit.value)) return OD_OK;
  return record(&c, &summit, modes);
}
