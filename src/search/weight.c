#include "search/weight.h"

#include "numeric/vector.h"

/* A maximum stands for a mass of probability if its d is this near that of the centre. Further off
 * it has slid along a ridge, towards a root that trades for d. */
static const double near_centre = 0.15;

/* Such a root does no work if it gains less log-likelihood than this, which is about what chance
 * gives the best of many narrow peaks. */
static const double idle_gain = 4;

/* A root near the circle repeats a model that another d or a lower order already gives, so a
 * uniform prior counts that model twice. A centre's weight has this power of 1 - r^2 against it. */
static const double duplicate_discount = 0.5;

static const double least_weight = 1e-3; /* of a mode that is worth a climb */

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

double od_root_clearance(const od_options *options, const od_mode *mode) {
  double largest = 0;
  for (od_block_id block = 0; block < OD_BLOCKS; block++) {
    if (!od_is_polynomial(block) || od_blocks[block].seasonal) continue;
    const od_polynomial part = od_block_polynomial(options, block, mode->parameters);
    double partial[OD_MAX_ORDER];
    od_copy(part.order, part.c, partial);
    if (!od_to_partial(part.order, part.sign, partial)) return 0;
    largest = fmax(largest, od_kernels()->largest(part.order, partial));
  }
  return 1 - largest;
}

bool od_has_ordinary_unit_root(const od_options *options, const od_mode *mode) {
  return mode->unit_root && od_root_clearance(options, mode) < on_circle;
}

/* One climb, whose top replaces *mode and gives the covariance, if it has one. */
static od_status climb_again(od_problem *problem, const od_region *region, od_climb_kind kind,
                             od_mode *mode, double *covariance) {
  od_modes top;
  od_modes_init(&top, covariance);
  OD_TRY(od_climb(problem, region, kind, mode->parameters, -INFINITY, &top));
  if (top.count > 0) *mode = top.mode[0];
  return OD_OK;
}

/* The modes of the posterior in the search's own coordinates, where a peak is close to normal and
 * none is on the unit circle. Each is the centre of a mass, and has the likelihood's value. */
static od_status find_centres(od_problem *problem, const od_region *posterior,
                              const od_modes *modes, od_modes *centres) {
  for (const od_mode *mode = modes->mode; mode < modes->mode + modes->count; mode++) {
    if (mode->weight < least_weight) continue;
    OD_TRY(od_climb(problem, posterior, OD_CLIMB_GUIDED, mode->parameters, -INFINITY, centres));
  }
  if (!problem->surrogate) { /* a short series may have its mass far from every mode */
    const od_mode origin = {.parameters = {problem->guess}};
    OD_TRY(od_climb(problem, posterior, OD_CLIMB_GUIDED, origin.parameters, -INFINITY, centres));
  }
  for (od_mode *centre = centres->mode; centre < centres->mode + centres->count; centre++) {
    const double with_prior = centre->loglik;
    OD_TRY(od_likelihood_at(&problem->likelihood, centre->parameters, &centre->loglik, NULL));
    centre->log_volume += duplicate_discount * (with_prior - centre->loglik);
  }
  return od_weigh(problem, centres);
}

static size_t nearest_mode(size_t parameters, const od_modes *modes, const od_mode *to) {
  size_t nearest = 0;
  for (size_t i = 1; i < modes->count; i++) {
    const double distance = od_mode_distance(parameters, modes->mode + i, to);
    if (distance < od_mode_distance(parameters, modes->mode + nearest, to)) nearest = i;
  }
  return nearest;
}

/* Puts the fit first, in place of a mode that it repeats. It has the weight of the heaviest centre,
 * and each other centre's goes to the mode nearest to it. */
static void lead_with(size_t parameters, od_mode fit, const od_modes *centres, od_modes *modes) {
  const double same_place = 0.01;
  const size_t nearest = nearest_mode(parameters, modes, &fit);
  if (od_mode_distance(parameters, modes->mode + nearest, &fit) < same_place) {
    od_modes_remove(modes, nearest);
  }
  modes->count = od_min_size(modes->count + 1, OD_MAX_MODES);
  fit.restricted = fit.loglik;
  modes->mode[modes->count - 1] = fit;
  od_modes_promote(modes, modes->count - 1);
  for (size_t i = 0; i < modes->count; i++) modes->mode[i].weight = 0;
  for (size_t i = 0; i < centres->count; i++) {
    const od_mode *centre = centres->mode + i;
    const size_t owner = i == od_heaviest(centres) ? 0 : nearest_mode(parameters, modes, centre);
    modes->mode[owner].weight += centre->weight;
  }
}

static bool stands_for(const od_options *options, const od_mode *peak, const od_mode *centre) {
  return peak->loglik > centre->loglik + idle_gain ||
         (peak->converged && !od_has_ordinary_unit_root(options, peak) &&
          fabs(peak->parameters[0] - centre->parameters[0]) <= near_centre);
}

od_status od_report_heaviest(od_problem *problem, od_modes *modes, bool *is_maximum) {
  const od_options *options = problem->likelihood.options;
  od_region posterior = problem->region;
  posterior.with_prior = true;
  od_modes centres;
  od_modes_init(&centres, NULL);
  OD_TRY(od_weigh(problem, modes));
  if (od_estimates_coefficients(options)) {
    OD_TRY(find_centres(problem, &posterior, modes, &centres));
  }
  if (centres.count == 0) centres = *modes;
  const od_mode *centre = centres.mode + od_heaviest(&centres);
  od_mode fit = *centre;
  OD_TRY(climb_again(problem, &problem->region, OD_CLIMB_GUIDED, &fit, NULL));
  *is_maximum = !od_estimates_coefficients(options) || stands_for(options, &fit, centre);
  if (!*is_maximum) fit = *centre;
  OD_TRY(climb_again(problem, *is_maximum ? &problem->region : &posterior, OD_CLIMB_CONFIRM, &fit,
                     modes->covariance));
  if (!*is_maximum)
    OD_TRY(od_likelihood_at(&problem->likelihood, fit.parameters, &fit.loglik, NULL));
  lead_with(od_parameter_count(options), fit, &centres, modes);
  return OD_OK;
}
