#include "fit/coordinates.h"

#include "numeric/linalg.h"
#include "numeric/minimise.h"
#include "numeric/vector.h"

static const double pole_width = 0.05; /* d is stretched within a few of these of the pole */
static const double pole_margin = 1e-8;

static double stretch_d(const od_coordinates *c, double d) {
  if (isnan(c->pole)) return d;
  return -pole_width * log(expm1((c->pole - d) / pole_width));
}

static double unstretch_d(const od_coordinates *c, double x) {
  const double d = isnan(c->pole) ? x : c->pole - pole_width * log1p(exp(-x / pole_width));
  return fmax(c->region->d_low, fmin(d, c->d_high));
}

static void add_coordinate(od_coordinates *c, size_t parameter, double lower, double upper) {
  c->index[c->count] = parameter;
  c->lower[c->count] = lower;
  c->upper[c->count++] = upper;
}

void od_coordinates_init(const od_likelihood *likelihood, const od_region *region,
                         od_coordinates *c) {
  const double n = (double)likelihood->longest;
  const double top = (double)likelihood->m + 0.5 - pole_margin;
  *c = (od_coordinates){.options = likelihood->options, .region = region, .pole = NAN};
  c->reach = log(4 * n) / 2;
  c->edge[0] = 1 - fmax(1e-7, fmin(1e-4, 0.01 / n));
  c->edge[1] = 1;
  c->d_high = region->d_high;
  if (od_is_exact(c->options) && c->d_high > top - pole_width) {
    c->d_high = fmin(c->d_high, top);
    c->pole = top + 0.1 / n;
  }
  if (isnan(region->fixed[0])) {
    add_coordinate(c, 0, stretch_d(c, region->d_low), stretch_d(c, c->d_high));
  }
  for (size_t block = 0; block < OD_BLOCKS; block++) {
    const size_t start = od_block_start(c->options, block);
    const size_t order = od_block_polynomial(c->options, block, region->fixed).order;
    size_t free = 0;
    for (size_t i = 0; i < order; i++) free += isnan(region->fixed[start + i]) != 0;
    c->partials[block] = free == order ? order : 0;
    const double reach = free == order ? c->reach : 1e9;
    for (size_t i = start; i < start + order; i++) {
      if (isnan(region->fixed[i])) add_coordinate(c, i, -reach, reach);
    }
  }
}

/* Multiplies the roots by 1 / (1 - amount). */
static void shrink(size_t order, double amount, double *c) {
  double power = 1;
  for (size_t i = 0; i < order; i++) c[i] *= power *= 1 - amount;
}

/* An MA polynomial may have roots on the unit circle. */
static bool is_admissible(od_polynomial polynomial) {
  double c[OD_MAX_ORDER];
  od_copy(polynomial.order, polynomial.c, c);
  if (polynomial.sign == OD_MA) shrink(polynomial.order, 1e-5, c);
  return od_to_partial(polynomial.order, polynomial.sign, c);
}

bool od_to_parameters(const od_coordinates *c, const double *x, double *parameters) {
  od_copy(od_parameter_count(c->options), c->region->fixed, parameters);
  for (size_t i = 0; i < c->count; i++) parameters[c->index[i]] = x[i];
  if (isnan(c->region->fixed[0])) parameters[0] = unstretch_d(c, x[0]);
  bool admissible = true;
  for (size_t block = 0; block < OD_BLOCKS; block++) {
    double *part = parameters + od_block_start(c->options, block);
    const size_t order = c->partials[block];
    for (size_t i = 0; i < order; i++)
      part[i] = c->edge[block % 2] * (tanh(part[i]) / tanh(c->reach));
    od_from_partial(order, block % 2 ? OD_MA : OD_AR, part);
    if (order == 0) admissible &= is_admissible(od_block_polynomial(c->options, block, parameters));
  }
  return admissible;
}

bool od_has_unit_root(const od_coordinates *c, const double *x, const double *parameters) {
  for (size_t i = 0, block = 0; i < c->count; i++) {
    if (c->index[i] == 0) continue;
    while (c->index[i] >= od_block_start(c->options, block + 1)) block++;
    if (fabs(x[i]) > c->upper[i] - 0.01) return true;
    if (c->partials[block] > 0) continue;
    const od_polynomial plain = od_block_polynomial(c->options, block, parameters);
    double nudged[OD_MAX_ORDER];
    od_copy(plain.order, plain.c, nudged);
    shrink(plain.order, -1e-4, nudged);
    if (!od_to_partial(plain.order, plain.sign, nudged)) return true;
  }
  return false;
}

/* Moves the roots outwards as little as will give the polynomial partial autocorrelations. */
static void to_partial_nearby(size_t order, double sign, double *c) {
  double partial[OD_MAX_ORDER];
  for (int attempt = 0; attempt <= 12; attempt++) {
    od_copy(order, c, partial);
    if (od_to_partial(order, sign, partial)) {
      od_copy(order, partial, c);
      return;
    }
    shrink(order, 0.5 * pow(10, fmin(attempt - 10, 0)), c);
  }
  od_fill(order, 0, c);
}

void od_to_coordinates(const od_coordinates *c, const double *parameters, double *x) {
  double all[OD_MAX_PARAMETERS] = {0};
  od_copy(od_parameter_count(c->options), parameters, all);
  all[0] = stretch_d(c, fmin(all[0], c->d_high));
  for (size_t block = 0; block < OD_BLOCKS; block++) {
    double *part = all + od_block_start(c->options, block);
    to_partial_nearby(c->partials[block], block % 2 ? OD_MA : OD_AR, part);
    for (size_t i = 0; i < c->partials[block]; i++) {
      part[i] = atanh(fmax(-1, fmin(1, part[i] / c->edge[block % 2])) * tanh(c->reach));
    }
  }
  for (size_t i = 0; i < c->count; i++)
    x[i] = fmax(c->lower[i], fmin(all[c->index[i]], c->upper[i]));
}

/* How far a stable polynomial is from having the fixed coefficients, and from the origin. */
static od_status distance_from_fixed(void *context, const double *partial, double *value) {
  const od_polynomial *fixed = context;
  double c[OD_MAX_ORDER];
  od_copy(fixed->order, partial, c);
  od_from_partial(fixed->order, fixed->sign, c);
  *value = 0;
  for (size_t i = 0; i < fixed->order; i++) {
    if (!isnan(fixed->c[i])) *value += (c[i] - fixed->c[i]) * (c[i] - fixed->c[i]);
    *value -= 1e-5 * log1p(-partial[i] * partial[i]);
  }
  return OD_OK;
}

od_status od_stabilise(od_workspace *work, const od_options *options, const od_region *region,
                       double *parameters) {
  for (size_t block = 0; block < OD_BLOCKS; block++) {
    od_polynomial fixed = od_block_polynomial(options, block, region->fixed);
    double *part = parameters + od_block_start(options, block);
    if (is_admissible(od_block_polynomial(options, block, parameters))) continue;
    double lower[OD_MAX_ORDER];
    double upper[OD_MAX_ORDER];
    double hessian[OD_MAX_ORDER * OD_MAX_ORDER];
    od_fill(fixed.order, -0.9999, lower);
    od_fill(fixed.order, 0.9999, upper);
    od_fill(fixed.order, 0.1, part);
    const od_objective distance = {fixed.order, lower,  upper, distance_from_fixed,
                                   NULL,        &fixed, 1e-12, 200};
    OD_TRY(od_minimise(work, &distance, &(od_minimum){.x = part, .hessian = hessian}));
    od_from_partial(fixed.order, fixed.sign, part);
    for (size_t i = 0; i < fixed.order; i++) part[i] = isnan(fixed.c[i]) ? part[i] : fixed.c[i];
  }
  return OD_OK;
}

/* Row i of the result, count x k, holds the derivatives of the parameters by coordinate kept[i]. */
static void differentiate_parameters(const od_coordinates *c, const double *x, const size_t *kept,
                                     size_t count, double *jacobian) {
  const double h = 1e-7;
  double moved[OD_MAX_PARAMETERS];
  double here[OD_MAX_PARAMETERS];
  double there[OD_MAX_PARAMETERS];
  od_to_parameters(c, x, here);
  for (size_t i = 0; i < count; i++) {
    const double step = x[kept[i]] + h > c->upper[kept[i]] ? -h : h;
    od_copy(c->count, x, moved);
    moved[kept[i]] += step;
    od_to_parameters(c, moved, there);
    for (size_t k = 0; k < od_parameter_count(c->options); k++) {
      jacobian[i + k * count] = (there[k] - here[k]) / step;
    }
  }
}

/* At a maximum on the edge of the box the information need not be positive definite. The
 * coordinates on the edge are then held there, and their parameters get no variance. */
od_status od_covariance_at(od_workspace *work, const od_coordinates *c, const double *x,
                           const double *hessian, double *covariance) {
  const size_t k = od_parameter_count(c->options);
  const od_mark mark = od_top(work);
  double *factor = od_doubles(work, k * k);
  double *jacobian = od_doubles(work, k * k);
  OD_TRY(od_memory(work));
  size_t kept[OD_MAX_PARAMETERS];
  size_t count = 0;
  bool definite = false;
  for (int hold = 0; hold < 2 && !definite; hold++) {
    count = 0;
    for (size_t i = 0; i < c->count; i++) {
      if (!hold || (x[i] > c->lower[i] && x[i] < c->upper[i])) kept[count++] = i;
    }
    for (size_t i = 0; i < count * count; i++) {
      factor[i] = hessian[kept[i % count] + kept[i / count] * c->count];
    }
    definite = od_cholesky(count, factor);
  }
  if (!definite) count = 0;
  differentiate_parameters(c, x, kept, count, jacobian);
  od_propagate(count, factor, count, k, jacobian, covariance);
  for (size_t i = 0, next = 0; i < c->count; i++) {
    if (next < count && kept[next] == i) {
      next++;
      continue;
    }
    for (size_t other = 0; other < c->count; other++) {
      covariance[c->index[i] + c->index[other] * k] = NAN;
      covariance[c->index[other] + c->index[i] * k] = NAN;
    }
  }
  od_release(work, mark);
  return OD_OK;
}
