#include "posterior/sampler.h"

#include "numeric/linalg.h"
#include "numeric/vector.h"

/* The broad component's share of a round. It bounds the weights (Hesterberg 1995). */
static const double broad_share = 0.08;
/* The share of a round that is split evenly, so that a light mode is still measured well. */
static const double even_share = 0.25;
/* A component's scale matrix over the covariance that it is fitted to. */
static const double scale_ratio = 0.85;
/* A component's last shape counts as this many points in its next fit. */
static const double inertia = 4;
/* The share that a new component starts with. */
static const double newborn_share = 0.1;
/* Points with less than this much of an even weight are left out of a fit. */
static const double slight_weight = 0.01;
enum { FITTING_STEPS = 2 };
enum { SEQUENCE_SPACING = 100003 }; /* each component starts at its own place in the sequence */

od_status od_sampler_open(od_workspace *work, size_t dimension, const double *centre,
                          const double *deviation, od_sampler *sampler) {
  *sampler = (od_sampler){.dimension = dimension, .log_integral = -INFINITY};
  sampler->broad = od_component_take(work, dimension);
  for (size_t i = 0; i < OD_MAX_COMPONENTS; i++) {
    sampler->component[i] = od_component_take(work, dimension);
    sampler->component[i].drawn = (i + 1) * SEQUENCE_SPACING;
  }
  double *scale = od_zeros(work, dimension * dimension);
  OD_TRY(od_allocated(work));
  od_copy(dimension, centre, sampler->broad.centre);
  for (size_t i = 0; i < dimension; i++) {
    scale[i + i * dimension] = scale_ratio * deviation[i] * deviation[i];
  }
  if (od_component_set_scale(&sampler->broad, scale)) return OD_OK;
  return od_fail(work, OD_INVALID, "`d_prior` is too narrow to integrate over.");
}

static double total_share(const od_sampler *sampler) {
  double total = 0;
  for (size_t i = 0; i < sampler->components; i++) total += sampler->component[i].share;
  return total;
}

/* ---- Modes ------------------------------------------------------------------------------ */

/* Within about one standard deviation of a component's centre. */
static bool is_covered(const od_sampler *sampler, const double *x) {
  for (size_t i = 0; i < sampler->components; i++) {
    const od_component *component = sampler->component + i;
    if (od_component_density(component, x) > component->height / 2) return true;
  }
  return false;
}

/* The inverse of the Hessian, with no variance above 1: a flat or rising direction is a ridge. */
static od_status invert_curvature(od_workspace *work, size_t k, const double *hessian,
                                  double *scale) {
  double *vectors = od_copy_of(work, hessian, k * k);
  double *values = od_doubles(work, k);
  OD_TRY(od_allocated(work));
  OD_TRY(od_eigen_symmetric(work, k, vectors, values));
  od_fill(k * k, 0, scale);
  for (size_t i = 0; i < k; i++) {
    const double *vector = vectors + i * k;
    for (size_t j = 0; j < k; j++) {
      od_add_scaled(k, vector[j] / fmax(values[i], 1), vector, scale + j * k);
    }
  }
  return OD_OK;
}

od_status od_sampler_add_mode(od_workspace *work, od_sampler *sampler, const double *x,
                              const double *hessian) {
  const size_t k = sampler->dimension;
  if (sampler->components == OD_MAX_COMPONENTS || is_covered(sampler, x)) return OD_OK;
  if (!od_all_finite(k * k, hessian)) return OD_OK;
  double *scale = od_doubles(work, k * k);
  OD_TRY(od_allocated(work));
  OD_TRY(invert_curvature(work, k, hessian, scale));
  od_component *component = sampler->component + sampler->components;
  od_copy(k, x, component->centre);
  component->share =
      sampler->components > 0 ? total_share(sampler) / (double)sampler->components : 1;
  if (od_component_set_scale(component, scale)) sampler->components++;
  return OD_OK;
}

/* ---- Placing and weighing --------------------------------------------------------------- */

static od_status place(od_workspace *work, od_sampler *sampler, od_component *component,
                       double wanted) {
  const double rounding = 1e-6; /* of a whole number, which must not decide the points */
  const size_t count = (size_t)ceil(wanted - rounding);
  double *x = od_doubles(work, count * sampler->dimension);
  od_component *used = od_take(work, 1, sizeof *used);
  OD_TRY(od_allocated(work));
  *used = od_component_take(work, sampler->dimension);
  OD_TRY(od_allocated(work));
  od_component_copy(component, used);
  used->share = (double)count;
  used->earlier = sampler->used;
  sampler->used = used;
  for (size_t i = 0; i < count; i++, x += sampler->dimension) {
    od_component_draw(component, x);
    sampler->point[sampler->count++] = (od_point){x, .emphasis = 1};
  }
  return OD_OK;
}

/* Adds the proposals from `first` up to `end` to a point's coverage. */
static void cover(od_point *point, const od_component *first, const od_component *end) {
  for (const od_component *used = first; used != end; used = used->earlier) {
    point->coverage += used->share * od_component_density(used, point->x);
  }
}

od_status od_sampler_propose(od_workspace *work, od_sampler *sampler, size_t count) {
  const size_t earlier = sampler->count;
  const od_component *known = sampler->used;
  const double broad = sampler->components > 0 ? broad_share : 1;
  const double total = total_share(sampler);
  const size_t room = earlier + count + sampler->components + 1; /* each count is rounded up */
  od_point *point = od_take(work, room, sizeof *point);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < earlier; i++) point[i] = sampler->point[i];
  sampler->point = point;
  OD_TRY(place(work, sampler, &sampler->broad, broad * (double)count));
  for (size_t i = 0; i < sampler->components; i++) {
    od_component *component = sampler->component + i;
    const double share =
        (1 - even_share) * component->share / total + even_share / (double)sampler->components;
    OD_TRY(place(work, sampler, component, (1 - broad) * share * (double)count));
  }
  for (size_t i = 0; i < sampler->count; i++) {
    cover(sampler->point + i, sampler->used, i < earlier ? known : NULL);
    OD_TRY(od_spend(work, 100 * OD_MAX_COMPONENTS));
  }
  return OD_OK;
}

void od_sampler_weigh(od_sampler *sampler) {
  sampler->best = sampler->point;
  for (size_t i = 1; i < sampler->count; i++) {
    if (sampler->point[i].log_density > sampler->best->log_density)
      sampler->best = sampler->point + i;
  }
  const double highest = sampler->best->log_density;
  if (highest == -INFINITY) return;
  double sum = 0;
  for (size_t i = 0; i < sampler->count; i++) {
    od_point *point = sampler->point + i;
    point->weight = exp(point->log_density - highest) / point->coverage;
    sum += point->weight;
  }
  double squares = 0;
  for (size_t i = 0; i < sampler->count; i++) {
    sampler->point[i].weight /= sum;
    squares += sampler->point[i].weight * sampler->point[i].weight;
  }
  sampler->log_integral = highest + log(sum);
  sampler->effective = 1 / squares;
}

/* ---- Fitting the mixture ---------------------------------------------------------------- */

static double importance(const od_point *point) {
  return point->weight * point->emphasis;
}

/* Weighted moments about a component's centre. */
typedef struct {
  double weight, squared_weight;
  double *first, *second;
} moments;

static void accumulate(const od_component *component, const double *x, double weight, moments *m) {
  const size_t k = component->dimension;
  double offset[OD_MAX_PARAMETERS];
  m->weight += weight;
  m->squared_weight += weight * weight;
  for (size_t j = 0; j < k; j++) {
    offset[j] = x[j] - component->centre[j];
    m->first[j] += weight * offset[j];
    for (size_t i = 0; i <= j; i++) m->second[i + j * k] += weight * offset[i] * offset[j];
  }
}

/* Splits a point's weight among the components, by their densities there. */
static void apportion(const od_sampler *sampler, const od_point *point, moments *m) {
  double density[OD_MAX_COMPONENTS];
  double total = 0;
  for (size_t i = 0; i < sampler->components; i++) {
    const od_component *component = sampler->component + i;
    density[i] = component->share * od_component_density(component, point->x);
    total += density[i];
  }
  for (size_t i = 0; i < sampler->components && total > 0; i++) {
    accumulate(sampler->component + i, point->x, importance(point) * density[i] / total, m + i);
  }
}

/* Moves a component towards its points' moments, as far as their effective number warrants. */
static void move(od_component *component, const moments *m, double *scale) {
  const size_t k = component->dimension;
  component->share = m->weight;
  if (!(m->squared_weight > 0)) return;
  const double effective = m->weight * m->weight / m->squared_weight;
  const double trust = effective / (effective + inertia + (double)k);
  const double unit = trust / m->weight;
  od_component_scale(component, 1 - trust, scale);
  for (size_t j = 0; j < k; j++) {
    for (size_t i = 0; i <= j; i++) {
      const double spread = m->second[i + j * k] - unit * m->first[i] * m->first[j];
      scale[i + j * k] += scale_ratio * unit * spread;
    }
  }
  if (od_component_set_scale(component, scale)) od_add_scaled(k, unit, m->first, component->centre);
}

/* One step of the EM algorithm (Cappe et al. 2008). */
static od_status refit(od_workspace *work, od_sampler *sampler, double *scale) {
  const size_t k = sampler->dimension;
  moments m[OD_MAX_COMPONENTS];
  for (size_t i = 0; i < sampler->components; i++) {
    m[i] = (moments){.first = od_zeros(work, k), .second = od_zeros(work, k * k)};
  }
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < sampler->count; i++) {
    const od_point *point = sampler->point + i;
    if (point->weight * (double)sampler->count > slight_weight) apportion(sampler, point, m);
    OD_TRY(od_spend(work, 100 * OD_MAX_COMPONENTS));
  }
  for (size_t i = 0; i < sampler->components; i++) move(sampler->component + i, m + i, scale);
  return OD_OK;
}

/* The place for one more component: a new one, or else that of the lightest. */
static od_component *vacancy(od_sampler *sampler) {
  if (sampler->components < OD_MAX_COMPONENTS) return sampler->component + sampler->components++;
  od_component *lightest = sampler->component;
  for (size_t i = 1; i < sampler->components; i++) {
    if (sampler->component[i].share < lightest->share) lightest = sampler->component + i;
  }
  return lightest;
}

/* The heaviest point is where the proposals fall shortest (Raftery and Bao 2010). It gets a
 * component, in the shape of the one that is densest there. */
static void add_component(od_sampler *sampler) {
  const od_point *heaviest = sampler->point;
  for (size_t i = 1; i < sampler->count; i++) {
    if (importance(sampler->point + i) > importance(heaviest)) heaviest = sampler->point + i;
  }
  const od_component *parent = &sampler->broad;
  double densest = 0;
  for (size_t i = 0; i < sampler->components; i++) {
    const double density = od_component_density(sampler->component + i, heaviest->x);
    if (density > densest) parent = sampler->component + i;
    densest = fmax(densest, density);
  }
  const double share = sampler->components > 0 ? newborn_share * total_share(sampler) : 1;
  od_component *component = vacancy(sampler);
  od_component_copy(parent, component);
  od_copy(sampler->dimension, heaviest->x, component->centre);
  component->share = share;
}

od_status od_sampler_adapt(od_workspace *work, od_sampler *sampler) {
  if (sampler->effective == 0) return OD_OK;
  double *scale = od_doubles(work, sampler->dimension * sampler->dimension);
  OD_TRY(od_allocated(work));
  add_component(sampler);
  for (int step = 0; step < FITTING_STEPS; step++) OD_TRY(refit(work, sampler, scale));
  return OD_OK;
}
