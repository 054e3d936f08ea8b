#include "search/search.h"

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

static double log_mass(const od_mode *mode) {
  return isnan(mode->log_volume) ? -INFINITY : mode->restricted + mode->log_volume;
}

/* Profiling out the mean favours a low d with an AR root near 1. Integrating it out does not. */
od_status od_weigh(od_target *target, od_modes *modes) {
  for (od_mode *mode = modes->mode; mode < modes->mode + modes->count; mode++) {
    mode->restricted = mode->loglik;
    if (!target->restricted || modes->count == 1) continue;
    OD_TRY(target->restricted(target->context, mode->parameters, &mode->restricted));
  }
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

static size_t heaviest_of(const od_modes *modes) {
  size_t heaviest = 0;
  for (size_t i = 1; i < modes->count; i++) {
    if (modes->mode[i].weight > modes->mode[heaviest].weight) heaviest = i;
  }
  return heaviest;
}

static od_status climb_to_centres(od_target *target, const od_region *posterior, od_climb_kind kind,
                                  const od_modes *modes, od_modes *centres) {
  for (const od_mode *mode = modes->mode; mode < modes->mode + modes->count; mode++) {
    if (mode->weight < least_weight) continue;
    OD_TRY(od_climb(target, posterior, kind, mode->parameters, -INFINITY, centres));
  }
  if (target->surrogate && !target->is_quick) return OD_OK;
  /* A short series may have its mass far from every mode. */
  return od_climb(target, posterior, kind, target->guess, -INFINITY, centres);
}

/* Whether there is one mode, and all the mass is around it. */
static bool is_plain(const od_modes *modes, const od_modes *centres) {
  return modes->count == 1 && centres->count == 1 && modes->mode->converged &&
         !modes->mode->unit_roots &&
         od_mode_distance(modes->size, modes->mode, centres->mode) < OD_SAME_HILL / 2;
}

/* The modes of the posterior in the search's own coordinates, where a peak is close to normal and
 * none is on the unit circle. Each is the centre of a mass, and has the likelihood's value. There
 * are none if the surrogate shows that they would decide nothing. */
static od_status find_centres(od_target *target, const od_region *posterior, const od_modes *modes,
                              od_modes *centres) {
  if (target->is_quick) {
    od_modes rough;
    OD_TRY(od_modes_open(target->work, target->size, &rough));
    OD_TRY(climb_to_centres(target, posterior, OD_CLIMB_SURROGATE, modes, &rough));
    if (is_plain(modes, &rough)) return OD_OK;
    OD_TRY(od_polish_modes(target, posterior, &rough, OD_RELEVANT_DEPTH, centres));
  } else {
    OD_TRY(climb_to_centres(target, posterior, OD_CLIMB_GUIDED, modes, centres));
  }
  for (od_mode *centre = centres->mode; centre < centres->mode + centres->count; centre++) {
    const double with_prior = centre->loglik;
    OD_TRY((target->coarse ? target->coarse : target->evaluate)(target->context, centre->parameters,
                                                                &centre->loglik));
    centre->log_volume += duplicate_discount * (with_prior - centre->loglik);
  }
  return od_weigh(target, centres);
}

static size_t nearest_mode(const od_modes *modes, const od_mode *to) {
  size_t nearest = 0;
  for (size_t i = 1; i < modes->count; i++) {
    const double distance = od_mode_distance(modes->size, modes->mode + i, to);
    if (distance < od_mode_distance(modes->size, modes->mode + nearest, to)) nearest = i;
  }
  return nearest;
}

/* Puts the fit first, in place of a mode that it repeats. It has the weight of the heaviest centre,
 * and each other centre's goes to the mode nearest to it. */
static void lead_with(od_mode fit, const od_modes *centres, od_modes *modes) {
  const size_t nearest = nearest_mode(modes, &fit);
  if (od_mode_distance(modes->size, modes->mode + nearest, &fit) < OD_SAME_MODE) {
    od_modes_remove(modes, nearest);
  }
  fit.restricted = fit.loglik;
  od_modes_put(modes, 0, &fit);
  for (size_t i = 0; i < modes->count; i++) modes->mode[i].weight = 0;
  for (size_t i = 0; i < centres->count; i++) {
    const od_mode *centre = centres->mode + i;
    const size_t owner = i == heaviest_of(centres) ? 0 : nearest_mode(modes, centre);
    modes->mode[owner].weight += centre->weight;
  }
}

static bool stands_for(const od_target *target, const od_mode *peak, const od_mode *centre) {
  return peak->loglik > centre->loglik + idle_gain ||
         (peak->converged && !(peak->unit_roots & OD_ORDINARY_ROOT) &&
          fabs(peak->parameters[target->memory] - centre->parameters[target->memory]) <=
              near_centre);
}

od_status od_lead_with_heaviest(od_target *target, const od_region *region, od_modes *modes,
                                bool *is_maximum) {
  bool has_roots = false;
  OD_EACH_TERM(term, target->terms) {
    has_roots |= od_is_polynomial(term) && od_free_in(region->fixed, term->start, term->size) > 0;
  }
  od_region posterior = *region;
  posterior.with_prior = true;
  od_modes centres;
  OD_TRY(od_modes_open(target->work, target->size, &centres));
  OD_TRY(od_weigh(target, modes));
  if (has_roots) OD_TRY(find_centres(target, &posterior, modes, &centres));
  if (centres.count == 0) od_modes_insert_all(&centres, modes);
  const od_mode *centre = centres.mode + heaviest_of(&centres);
  od_mode fit = *centre;
  const od_mode *nearest = modes->mode + nearest_mode(modes, centre);
  if (target->is_quick && od_mode_distance(target->size, nearest, centre) < OD_SAME_HILL) {
    fit = *nearest;
  } else if (has_roots) {
    OD_TRY(od_climb_again(target, region, OD_CLIMB_GUIDED, &fit, NULL));
  }
  *is_maximum = !has_roots || stands_for(target, &fit, centre);
  if (*is_maximum && modes->covariance) {
    OD_TRY(od_climb_again(target, region, OD_CLIMB_CONFIRM, &fit, modes->covariance));
    /* A quick climb may have stopped on its way along a ridge. */
    if (target->is_quick && has_roots) *is_maximum = stands_for(target, &fit, centre);
  }
  if (!*is_maximum) fit = *centre;
  if (!*is_maximum && modes->covariance) {
    OD_TRY(od_climb_again(target, &posterior, OD_CLIMB_CONFIRM, &fit, modes->covariance));
    OD_TRY(target->evaluate(target->context, fit.parameters, &fit.loglik));
  }
  lead_with(fit, &centres, modes);
  return OD_OK;
}
