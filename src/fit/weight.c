#include "fit/weight.h"

#include "numeric/vector.h"

/* A root on the circle does no work if moving it off costs less log-likelihood than this, which is
 * about what chance gives the best of many narrow peaks. */
static const double idle_gain = 4;

static const double on_circle = 1e-3; /* how near 1 a partial autocorrelation then is */

/* Profiling out the mean favours a low d with an AR root near 1. Integrating it out does not. */
static od_status restrict_modes(const od_likelihood *likelihood, od_modes *modes) {
  size_t terms = 0;
  for (size_t i = 0; i < likelihood->samples; i++) terms += likelihood->sample[i].design.terms;
  const bool differs = likelihood->options->method == OD_METHOD_EXACT && terms > 0;
  od_likelihood restricted = *likelihood;
  restricted.criterion = od_criterion_of(OD_METHOD_REML);
  for (od_mode *mode = modes->mode; mode < modes->mode + modes->count; mode++) {
    mode->restricted = mode->loglik;
    if (!differs || modes->count == 1) continue;
    OD_TRY(od_likelihood_at(&restricted, mode->parameters, &mode->restricted, NULL));
  }
  return OD_OK;
}

static double log_mass(const od_mode *mode) {
  return isnan(mode->log_volume) ? -INFINITY : mode->restricted + mode->log_volume;
}

od_status od_weigh(od_problem *problem, od_modes *modes) {
  OD_TRY(restrict_modes(&problem->likelihood, modes));
  double most = -INFINITY;
  double sum = 0;
  for (size_t i = 0; i < modes->count; i++) most = fmax(most, log_mass(modes->mode + i));
  for (size_t i = 0; i < modes->count; i++) {
    modes->mode[i].weight = isfinite(most) ? exp(log_mass(modes->mode + i) - most) : i == 0;
    sum += modes->mode[i].weight;
  }
  for (size_t i = 0; i < modes->count; i++) modes->mode[i].weight /= sum;
  return OD_OK;
}

size_t od_heaviest(const od_modes *modes) {
  size_t heaviest = 0;
  for (size_t i = 1; i < modes->count; i++) {
    if (modes->mode[i].weight > modes->mode[heaviest].weight) heaviest = i;
  }
  return heaviest;
}

bool od_has_ordinary_unit_root(const od_options *options, const od_mode *mode) {
  for (od_block_id block = 0; block < OD_BLOCKS && mode->unit_root; block++) {
    if (!od_is_polynomial(block) || od_blocks[block].seasonal) continue;
    const od_polynomial part = od_block_polynomial(options, block, mode->parameters);
    double partial[OD_MAX_ORDER];
    od_copy(part.order, part.c, partial);
    if (!od_to_partial(part.order, part.sign, partial)) return true;
    if (od_kernels()->largest(part.order, partial) > 1 - on_circle) return true;
  }
  return false;
}

/* One climb, whose top replaces *mode and gives the covariance, if it has one. */
static od_status climb_again(od_problem *problem, od_climb_kind kind, od_mode *mode,
                             double *covariance) {
  od_modes top;
  od_modes_init(&top, covariance);
  OD_TRY(od_climb(problem, &problem->region, kind, mode->parameters, -INFINITY, &top));
  if (top.count == 0) return OD_OK;
  top.mode[0].weight = mode->weight;
  top.mode[0].restricted = top.mode[0].loglik;
  *mode = top.mode[0];
  return OD_OK;
}

/* Puts `mode` first. It takes the weight of the mode that was there, and of any that it repeats. */
static void take_over(size_t parameters, od_mode mode, od_modes *modes) {
  const double same_place = 1e-3;
  modes->mode[0].weight = 0;
  for (size_t i = modes->count; i-- > 1;) {
    const double distance = od_mode_distance(parameters, modes->mode + i, &mode);
    if (distance > same_place && i + 1 < OD_MAX_MODES) continue;
    mode.weight += modes->mode[i].weight;
    od_modes_remove(modes, i);
  }
  modes->mode[modes->count++] = mode;
  od_modes_promote(modes, modes->count - 1);
}

/* The prior's own coordinates have no mode on the circle. From their mode the likelihood climbs to
 * one inside if there is one, and otherwise theirs is the centre of the mass. */
static od_status leave_circle(od_problem *problem, od_modes *modes, bool *is_maximum) {
  const od_options *options = problem->likelihood.options;
  const size_t k = od_parameter_count(options);
  double covariance[2][OD_MAX_PARAMETERS * OD_MAX_PARAMETERS];
  od_mode centre = modes->mode[0];
  OD_TRY(climb_again(problem, OD_CLIMB_PENALISED, &centre, covariance[0]));
  if (od_has_ordinary_unit_root(options, &centre)) return OD_OK;
  OD_TRY(od_likelihood_at(&problem->likelihood, centre.parameters, &centre.loglik, NULL));
  centre.restricted = centre.loglik;
  if (centre.loglik < modes->mode[0].loglik - idle_gain) return OD_OK;
  od_mode peak = centre;
  OD_TRY(climb_again(problem, OD_CLIMB_UNAIDED, &peak, covariance[1]));
  *is_maximum = peak.converged && !od_has_ordinary_unit_root(options, &peak);
  take_over(k, *is_maximum ? peak : centre, modes);
  od_copy(k * k, covariance[*is_maximum], modes->covariance);
  return OD_OK;
}

od_status od_report_heaviest(od_problem *problem, od_modes *modes, bool *is_maximum) {
  *is_maximum = true;
  OD_TRY(od_weigh(problem, modes));
  const size_t heaviest = od_heaviest(modes);
  od_modes_promote(modes, heaviest);
  if (heaviest > 0) OD_TRY(climb_again(problem, OD_CLIMB_CONFIRM, modes->mode, modes->covariance));
  if (!od_has_ordinary_unit_root(problem->likelihood.options, modes->mode)) return OD_OK;
  return leave_circle(problem, modes, is_maximum);
}
