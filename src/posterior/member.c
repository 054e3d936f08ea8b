#include "posterior/member.h"

#include "numeric/minimise.h"
#include "numeric/vector.h"
#include "search/lattice.h"
#include "search/search.h"

enum {
  POINTS_A_DIMENSION = 24, /* in each of the first rounds */
  /* In a longer series a mode can be too narrow for points from the prior to come upon. */
  SHORT_SERIES = 150,
  POINTS_OF_THE_DEEP = 8, /* which show whether it needs more */
  MOST_CLIMBS = 4,
  MOST_ITERATIONS = 30
};
/* With this effective size, the points from the prior are enough to fit a proposal to. */
static const double enough_to_adapt = 5;
/* A mode this far below the highest has no mass, however wide it is. */
static const double mode_depth = 15;
/* A member this far below the highest is unlikely to have any weight. */
static const double member_depth = 12;
static const double climb_tolerance = 0.02;
static const double guided_tolerance = 0.1;
static const double box = 9;      /* of a climb, in each coordinate */
static const double leeway = 0.3; /* of a coordinate that is held */
/* A ridge's mass lies where its root is about this many times 1 / n from the unit circle. */
static const double ridge_distance = 8;
static const double farthest_ridge = 0.25;
/* A lighter member's ridges cannot move a quantile. */
static const double scouted_weight = 0.02;
static const double hopeless_depth = 200; /* of a start, below the highest mode */

od_status od_member_open(od_workspace *work, od_member *member) {
  double mean[OD_MAX_PARAMETERS];
  double deviation[OD_MAX_PARAMETERS];
  od_density_prior_moments(&member->density, mean, deviation);
  *member = (od_member){.density = member->density, .peak = -INFINITY};
  return od_sampler_open(work, od_chart_dimension(&member->density.chart), mean, deviation,
                         &member->sampler);
}

static size_t first_round(const od_member *member) {
  return POINTS_A_DIMENSION * member->sampler.dimension;
}

od_status od_member_adapt(od_workspace *work, od_member *member) {
  return member->wanted > 0 ? od_sampler_adapt(work, &member->sampler) : OD_OK;
}

void od_member_list_d(const od_member *member, double factor, od_weighted *items) {
  for (size_t i = 0; i < member->sampler.count; i++) {
    const od_point *point = member->sampler.point + i;
    items[i] =
        (od_weighted){od_chart_d(&member->density.chart, point->x[0]), factor * point->weight};
  }
}

/* ---- Modes ------------------------------------------------------------------------------ */

/* A spell of climbing. It may not move once it is open. */
typedef struct {
  od_workspace *work;
  od_member *member;
  od_problem problem;
  const od_target *surrogate; /* or NULL */
} climber;

/* Takes scratch, and gives the status of the problem. Without that, the climbs go on unaided. */
static od_status open_climber(od_workspace *work, od_member *member, climber *c, od_status *found) {
  c->work = work;
  c->member = member;
  *found = od_density_problem(work, &member->density, &c->problem);
  c->surrogate = *found == OD_OK ? c->problem.target.surrogate : NULL;
  if (*found == OD_CANCELLED || *found == OD_NO_MEMORY) return *found;
  return od_density_open(work, &member->density);
}

static od_status minus_log_density(void *context, const double *x, double *value) {
  od_member *member = ((climber *)context)->member;
  od_point point = {.x = x};
  OD_TRY(od_density_evaluate(&member->density, 0.5, &point));
  member->searched++;
  member->peak = fmax(member->peak, point.log_density);
  *value = -point.log_density;
  return OD_OK;
}

static od_status minus_rough_density(void *context, const double *x, double *value) {
  const climber *c = context;
  OD_TRY(od_density_roughly(&c->member->density, c->surrogate, x, value));
  *value = -*value;
  return OD_OK;
}

/* It could not rise to within `mode_depth` of the peak. */
static bool is_too_deep(void *context, const double *x, double value, double gain) {
  const double peak = ((climber *)context)->member->peak;
  (void)x;
  return (isfinite(gain) ? gain : OD_RANK_ERROR) - value < peak - mode_depth;
}

typedef enum {
  ROUGHLY = 1, /* on the surrogate, if there is one */
  EXACTLY = 2, /* on the density itself, which after that needs only a step or two */
  WHOLLY = ROUGHLY | EXACTLY
} stages;

/* Gives the sampler the mode that is uphill of x, which is overwritten. The coordinate `held`, if
 * it is not 0, stays near its start. */
static od_status climb(climber *c, stages by, size_t held, double *x) {
  od_member *member = c->member;
  const size_t k = member->sampler.dimension;
  double lower[OD_MAX_PARAMETERS];
  double upper[OD_MAX_PARAMETERS];
  od_fill(k, -box, lower);
  od_fill(k, box, upper);
  if (held > 0) {
    lower[held] = x[held] - leeway;
    upper[held] = x[held] + leeway;
  }
  od_minimum minimum = {.x = x, .hessian = od_doubles(c->work, k * k)};
  OD_TRY(od_allocated(c->work));
  od_objective objective = {.n = k,
                            .lower = lower,
                            .upper = upper,
                            .evaluate = minus_rough_density,
                            .context = c,
                            .tolerance = climb_tolerance,
                            .max_iterations = MOST_ITERATIONS};
  if (c->surrogate && (by & ROUGHLY)) OD_TRY(od_minimise(c->work, &objective, &minimum));
  if (c->surrogate || by == EXACTLY) {
    objective.trusting = objective.allows_bfgs = true;
    objective.tolerance = guided_tolerance;
    objective.abandon = is_too_deep;
  }
  objective.evaluate = minus_log_density;
  const double depth = by & EXACTLY ? mode_depth : mode_depth + OD_RANK_ERROR;
  OD_TRY(by & EXACTLY ? od_minimise(c->work, &objective, &minimum)
                      : minus_log_density(c, x, &minimum.value));
  if (-minimum.value <= member->peak - depth) return OD_OK;
  return od_sampler_add_mode(c->work, &member->sampler, x, minimum.hessian);
}

/* Replaces the AR or MA polynomial of the best point by a root near 1. d makes up for that root,
 * and the other polynomial, to first order, for the one that is gone. */
static od_status climb_ridge(climber *c, const od_term *term) {
  const od_member *member = c->member;
  const od_chart *chart = &member->density.chart;
  const size_t first = term->start;
  const double root = 1 - fmin(ridge_distance / chart->n, farthest_ridge);
  double parameters[OD_MAX_PARAMETERS];
  double x[OD_MAX_PARAMETERS];
  od_chart_parameters(chart, member->sampler.best->x, parameters);
  const od_term *other = od_find_term(&chart->terms, term->kind->opposite);
  if (other) {
    double *heir = parameters + other->start;
    *heir = fmin(fmax(*heir + parameters[first], -root), root);
  }
  od_fill(term->size, 0, parameters + first);
  parameters[first] = -term->kind->sign * root;
  parameters[0] += term->kind->sign * root;
  if (parameters[0] < chart->d.low || parameters[0] > chart->d.high) return OD_OK;
  od_chart_coordinates(chart, parameters, x);
  double value;
  OD_TRY(minus_log_density(c, x, &value));
  if (-value < member->peak - hopeless_depth) return OD_OK;
  return climb(c, WHOLLY, od_chart_place(chart, first), x);
}

od_status od_member_scout(od_workspace *work, od_member *member) {
  const size_t known = member->sampler.components;
  if (member->scouted || member->weight <= scouted_weight) return OD_OK;
  member->scouted = true;
  climber c;
  OD_TRY(open_climber(work, member, &c, &(od_status){0}));
  const od_chart *chart = &member->density.chart;
  OD_EACH_TERM(term, &chart->terms) {
    const bool trades = isnan(chart->fixed[0]) && od_is_wholly_free(chart, term);
    if (trades && od_is_polynomial(term) && term->lag == 1) OD_TRY(climb_ridge(&c, term));
  }
  if (member->sampler.components > known) member->wanted = first_round(member);
  return OD_OK;
}

/* A fit's search knows where rival modes hide. */
static od_status climb_modes(od_workspace *work, od_member *member) {
  climber c;
  od_lattice lattice;
  od_status status;
  OD_TRY(open_climber(work, member, &c, &status));
  if (status == OD_OK) status = od_explore_all(&c.problem.target, &c.problem.region, &lattice);
  if (status != OD_OK) return status == OD_CANCELLED || status == OD_NO_MEMORY ? status : OD_OK;
  member->searched += c.problem.likelihood.evaluations;
  const od_modes *modes = lattice.modes + lattice.nodes - 1;
  for (size_t i = 0; i < od_min_size(modes->count, MOST_CLIMBS); i++) {
    double x[OD_MAX_PARAMETERS];
    if (modes->mode[i].loglik < od_modes_best(modes) - mode_depth - OD_RANK_ERROR) break;
    od_chart_coordinates(&member->density.chart, modes->mode[i].parameters, x);
    OD_TRY(climb(&c, c.surrogate ? ROUGHLY : WHOLLY, 0, x));
  }
  member->is_rough = c.surrogate != NULL;
  return OD_OK;
}

od_status od_member_seek(od_workspace *work, od_member *member) {
  const od_density *density = &member->density;
  if (density->chart.n * (double)density->data->count > SHORT_SERIES)
    OD_TRY(climb_modes(work, member));
  if (member->sampler.components == 0) member->wanted = first_round(member);
  return OD_OK;
}

/* Replaces the surrogate's modes by the density's own. */
static od_status polish(od_workspace *work, od_member *member) {
  od_sampler *sampler = &member->sampler;
  climber c = {work, .member = member};
  const size_t count = sampler->components;
  double starts[MOST_CLIMBS][OD_MAX_PARAMETERS];
  for (size_t i = 0; i < count; i++)
    od_copy(sampler->dimension, sampler->component[i].centre, starts[i]);
  sampler->components = 0;
  OD_TRY(od_density_open(work, &member->density));
  for (size_t i = 0; i < count; i++) OD_TRY(climb(&c, EXACTLY, 0, starts[i]));
  return OD_OK;
}

od_status od_member_start(od_workspace *work, od_member *member) {
  od_sampler *sampler = &member->sampler;
  if (sampler->effective >= enough_to_adapt) {
    OD_TRY(od_sampler_adapt(work, sampler));
  } else if (sampler->count > 0) {
    double x[OD_MAX_PARAMETERS];
    climber c;
    od_copy(sampler->dimension, sampler->best->x, x);
    OD_TRY(open_climber(work, member, &c, &(od_status){0}));
    OD_TRY(climb(&c, WHOLLY, 0, x));
  } else if (member->is_rough && member->peak > member->highest - member_depth - OD_RANK_ERROR) {
    OD_TRY(polish(work, member));
  }
  const bool is_deep = member->peak < member->highest - member_depth;
  member->wanted = is_deep ? POINTS_OF_THE_DEEP : first_round(member);
  return OD_OK;
}
