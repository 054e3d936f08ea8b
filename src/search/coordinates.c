#include "search/coordinates.h"

#include "numeric/linalg.h"
#include "numeric/minimise.h"
#include "numeric/vector.h"

/* A root is on the unit circle if it is within the first of these, where a likelihood loses its
 * digits, or if its coordinate is within the second of its bound. */
static const double on_circle = 1e-4;
static const double on_edge = 0.01;
static const double root_error = 1e-5; /* how far inside it rounding may put a unit MA root */

static void add_axis(od_coordinates *c, size_t index, od_axis axis) {
  c->lower[c->count] = od_axis_coordinate(&axis, axis.least);
  c->upper[c->count] = od_axis_coordinate(&axis, axis.most);
  c->index[c->count] = index;
  c->axis[c->count++] = axis;
}

/* An MA root may reach the unit circle. An AR root stops where n points cannot tell it from one
 * that does, or where the likelihood would lose its digits. */
static od_axis axis_of_partial(double sign, double n) {
  const double edge = sign == OD_MA ? 1 : 1 - fmax(1e-7, fmin(on_circle, 0.01 / n));
  return (od_axis){OD_AXIS_TANH, edge * (4 * n + 1) / (4 * n - 1), -edge, edge};
}

static void add_term(od_coordinates *c, const od_term *term) {
  const double *fixed = c->region->fixed;
  const size_t order = od_is_polynomial(term) ? od_term_polynomial(term, fixed).order : 0;
  const od_factor factor = {term->start, order, term->kind->sign,
                            order > 0 && od_free_in(fixed, term->start, order) == order};
  for (size_t i = term->start; i < term->start + term->size; i++) {
    if (!od_is_free(c->region, i)) continue;
    add_axis(c, i,
             factor.by_partials ? axis_of_partial(factor.sign, c->target->length)
                                : od_axis_in(c->target, c->region, i));
  }
  if (order > 0) c->factor[c->factors++] = factor;
}

od_status od_coordinates_open(const od_target *target, const od_region *region, od_coordinates *c) {
  od_workspace *work = target->work;
  const size_t k = target->size;
  *c = (od_coordinates){target, region, .axis = od_take(work, k, sizeof *c->axis),
                        .index = od_take(work, k, sizeof *c->index)};
  double **vectors[] = {&c->lower, &c->upper, &c->values, &c->here,
                        &c->there, &c->bend,  &c->last_x, &c->last_value};
  for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) *vectors[i] = od_doubles(work, k);
  c->jacobian = od_doubles(work, k * k);
  c->square = od_doubles(work, k * k);
  OD_TRY(od_allocated(work));
  od_fill(k, NAN, c->last_x);
  OD_EACH_TERM(term, target->terms) add_term(c, term);
  return OD_OK;
}

/* Divides the roots by `ratio`. */
static void scale_roots(size_t order, double ratio, double *c) {
  double power = ratio;
  for (size_t i = 0; i < order; i++) {
    c[i] *= power;
    power *= ratio;
  }
}

static bool roots_exceed(od_polynomial polynomial, double radius) {
  double c[OD_MAX_ORDER];
  od_copy(polynomial.order, polynomial.c, c);
  scale_roots(polynomial.order, radius, c);
  return od_to_partial(polynomial.order, polynomial.sign, c);
}

static bool is_admissible(od_polynomial polynomial) {
  return roots_exceed(polynomial, polynomial.sign == OD_MA ? 1 - root_error : 1);
}

static od_polynomial polynomial_of(const od_factor *factor, const double *parameters) {
  return (od_polynomial){parameters + factor->start, factor->order, factor->sign};
}

/* The parameters, with partial autocorrelations in place of the coefficients that have them. */
static void to_values(const od_coordinates *c, const double *x, double *values) {
  od_copy(c->target->size, c->region->fixed, values);
  for (size_t i = 0; i < c->count; i++) {
    const od_axis *axis = c->axis + i;
    if (x[i] != c->last_x[i]) {
      c->last_value[i] = x[i] >= c->upper[i] ? axis->most : od_axis_value(axis, x[i]);
      if (x[i] <= c->lower[i]) c->last_value[i] = axis->least;
      c->last_x[i] = x[i];
    }
    values[c->index[i]] = c->last_value[i];
  }
}

static void multiply_partials(const od_coordinates *c, double *values) {
  for (const od_factor *factor = c->factor; factor < c->factor + c->factors; factor++) {
    if (factor->by_partials) od_from_partial(factor->order, factor->sign, values + factor->start);
  }
}

bool od_to_parameters(const od_coordinates *c, const double *x, double *parameters) {
  to_values(c, x, parameters);
  multiply_partials(c, parameters);
  for (const od_factor *factor = c->factor; factor < c->factor + c->factors; factor++) {
    if (!factor->by_partials && !is_admissible(polynomial_of(factor, parameters))) return false;
  }
  return true;
}

/* Column i of c->jacobian, count x count, gets the derivatives of the free parameters by x_i.
 * Coefficients are linear in each partial autocorrelation, so a unit step gives them exactly. */
static void differentiate_parameters(const od_coordinates *c, const double *x) {
  double *values = c->values;
  double *here = c->here;
  double *there = c->there;
  to_values(c, x, values);
  od_copy(c->target->size, values, here);
  multiply_partials(c, here);
  for (size_t i = 0; i < c->count; i++) {
    const od_stretch s = od_axis_stretch(c->axis + i, values[c->index[i]]);
    od_copy(c->target->size, values, there);
    there[c->index[i]] += 1;
    multiply_partials(c, there);
    for (size_t k = 0; k < c->count; k++) {
      c->jacobian[k + i * c->count] = (there[c->index[k]] - here[c->index[k]]) * s.slope;
    }
    c->bend[i] = s.bend;
  }
}

void od_chain_rule(const od_coordinates *c, const double *x, double *gradient, double *hessian) {
  const size_t n = c->count;
  const double *jacobian = c->jacobian;
  double *half = c->square;
  double *slope = c->here;
  differentiate_parameters(c, x);
  for (size_t k = 0; k < n; k++) {
    slope[k] = od_short_dot(n, gradient, jacobian + k * n);
    for (size_t i = 0; i < n; i++)
      half[i + k * n] = od_short_dot(n, hessian + i * n, jacobian + k * n);
  }
  for (size_t k = 0; k < n; k++) {
    for (size_t i = 0; i <= k; i++) {
      hessian[i + k * n] = hessian[k + i * n] = od_short_dot(n, jacobian + i * n, half + k * n);
    }
    hessian[k + k * n] += slope[k] * c->bend[k];
    gradient[k] = slope[k];
  }
}

double od_log_prior(const od_coordinates *c, const double *x) {
  double sum = 0;
  for (size_t i = 0; i < c->count; i++) {
    if (c->axis[i].shape != OD_AXIS_TANH) continue;
    const double partial = od_axis_value(c->axis + i, x[i]);
    sum += log1p(-partial * partial);
  }
  return sum;
}

void od_add_prior_derivatives(const od_coordinates *c, const double *x, double *gradient,
                              double *hessian) {
  for (size_t i = 0; i < c->count; i++) {
    if (c->axis[i].shape != OD_AXIS_TANH) continue;
    const double partial = od_axis_value(c->axis + i, x[i]);
    const od_stretch s = od_axis_stretch(c->axis + i, partial);
    const double rate = s.slope / (1 - partial * partial);
    gradient[i] += 2 * partial * rate;
    hessian[i + i * c->count] += 2 * rate * ((1 + partial * partial) * rate + partial * s.bend);
  }
}

void od_leave_edges(const od_coordinates *c, double *x) {
  for (size_t i = 0; i < c->count; i++) {
    if (c->axis[i].shape != OD_AXIS_TANH) continue;
    const double most = c->upper[i] - 1; /* about 3 / n from the edge */
    x[i] = fmax(-most, fmin(x[i], most));
  }
}

/* A flat direction gets the curvature of a normal peak that is as wide as its range: 2 for a
 * partial autocorrelation, and about 5 for anything else. */
double od_log_volume(const od_coordinates *c, const double *x, const double *hessian) {
  const size_t n = c->count;
  double *factor = c->square;
  double alone = 1; /* the volume if the Hessian is not definite: that of its diagonal */
  double slopes = 1;
  for (size_t i = 0; i < n; i++) {
    const od_axis *axis = c->axis + i;
    const double slope =
        axis->shape == OD_AXIS_GROWING ? 1 : od_axis_stretch(axis, od_axis_value(axis, x[i])).slope;
    const double range = axis->shape == OD_AXIS_TANH ? 2 : 5;
    const double flat = 2 * OD_PI * slope * slope / (range * range);
    od_copy(n, hessian + i * n, factor + i * n);
    factor[i + i * n] = hessian[i + i * n] + flat;
    alone /= sqrt(fmax(fabs(hessian[i + i * n]), 0) + flat);
    slopes *= slope;
  }
  if (!od_cholesky(n, factor)) return log(slopes * alone);
  for (size_t i = 0; i < n; i++) slopes /= factor[i + i * n];
  return log(slopes);
}

unsigned od_unit_roots_at(const od_coordinates *c, const double *x, const double *parameters) {
  unsigned roots = 0;
  for (size_t i = 0; i < c->count; i++) {
    const od_term *term = od_owner(c->target->terms, c->index[i]);
    if (!od_is_polynomial(term)) continue;
    const bool is_on = c->axis[i].shape == OD_AXIS_TANH
                           ? fabs(x[i]) > c->upper[i] - on_edge
                           : !roots_exceed(od_term_polynomial(term, parameters), 1 + on_circle);
    if (is_on) roots |= term->lag == 1 ? OD_ORDINARY_ROOT : OD_SEASONAL_ROOT;
  }
  return roots;
}

/* Moves the roots outwards as little as will give the polynomial partial autocorrelations: by a
 * share that grows tenfold from one attempt to the next, up to a half. */
static void to_partial_nearby(size_t order, double sign, double *c) {
  enum { ATTEMPTS = 13 };
  double partial[OD_MAX_ORDER];
  double share = 5e-11;
  for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
    od_copy(order, c, partial);
    if (od_to_partial(order, sign, partial)) {
      od_copy(order, partial, c);
      return;
    }
    scale_roots(order, 1 - share, c);
    share = fmin(10 * share, 0.5);
  }
  od_fill(order, 0, c);
}

void od_to_coordinates(const od_coordinates *c, const double *parameters, double *x) {
  double *values = c->values;
  od_copy(c->target->size, parameters, values);
  for (const od_factor *factor = c->factor; factor < c->factor + c->factors; factor++) {
    if (factor->by_partials) to_partial_nearby(factor->order, factor->sign, values + factor->start);
  }
  for (size_t i = 0; i < c->count; i++) x[i] = od_axis_coordinate(c->axis + i, values[c->index[i]]);
}

/* How far a stable polynomial is from having the fixed coefficients. A slight pull towards the
 * origin keeps it off the unit circle. */
static od_status distance_from_fixed(void *context, const double *partial, double *value) {
  const double pull = 1e-5;
  const od_polynomial *fixed = context;
  double c[OD_MAX_ORDER];
  od_copy(fixed->order, partial, c);
  od_from_partial(fixed->order, fixed->sign, c);
  *value = 0;
  for (size_t i = 0; i < fixed->order; i++) {
    if (!isnan(fixed->c[i])) *value += (c[i] - fixed->c[i]) * (c[i] - fixed->c[i]);
    *value -= pull * log1p(-partial[i] * partial[i]);
  }
  return OD_OK;
}

static od_status stabilise_polynomial(od_workspace *work, od_polynomial fixed, double *c) {
  const double off_centre = 0.1; /* the origin is often a saddle point */
  double lower[OD_MAX_ORDER];
  double upper[OD_MAX_ORDER];
  double hessian[OD_MAX_ORDER * OD_MAX_ORDER];
  od_fill(fixed.order, on_circle - 1, lower);
  od_fill(fixed.order, 1 - on_circle, upper);
  od_fill(fixed.order, off_centre, c);
  const od_objective distance = {.n = fixed.order,
                                 .lower = lower,
                                 .upper = upper,
                                 .evaluate = distance_from_fixed,
                                 .context = &fixed,
                                 .tolerance = 1e-12,
                                 .max_iterations = 200};
  OD_TRY(od_minimise(work, &distance, &(od_minimum){.x = c, .hessian = hessian}));
  od_from_partial(fixed.order, fixed.sign, c);
  for (size_t i = 0; i < fixed.order; i++) {
    if (!isnan(fixed.c[i])) c[i] = fixed.c[i];
  }
  return OD_OK;
}

od_status od_stabilise(od_workspace *work, const od_terms *terms, const od_region *region,
                       double *parameters) {
  OD_EACH_TERM(term, terms) {
    if (!od_is_polynomial(term) || is_admissible(od_term_polynomial(term, parameters))) continue;
    OD_TRY(stabilise_polynomial(work, od_term_polynomial(term, region->fixed),
                                parameters + term->start));
  }
  return OD_OK;
}

/* Lists the axes, without those that are on the edge of the box unless `all`, and sets `factor` to
 * the Cholesky factor of their Hessian. Returns their number, or 0 if there is no such factor. A
 * size of zero leaves its term out of the model, and is never listed. */
static size_t factorise_axes(const od_coordinates *c, const double *x, const double *hessian,
                             bool all, size_t *kept, double *factor) {
  size_t count = 0;
  for (size_t i = 0; i < c->count; i++) {
    const bool absent = c->axis[i].shape == OD_AXIS_GROWING && x[i] <= c->lower[i];
    if (all ? !absent : x[i] > c->lower[i] && x[i] < c->upper[i]) kept[count++] = i;
  }
  for (size_t i = 0; i < count * count; i++) {
    factor[i] = hessian[kept[i % count] + kept[i / count] * c->count];
  }
  return od_cholesky(count, factor) ? count : 0;
}

/* At a maximum on the edge of the box the information need not be positive definite. The
 * coordinates on the edge are then held there, and their parameters get no variance. */
od_status od_covariance_at(const od_coordinates *c, const double *x, const double *hessian,
                           double *covariance) {
  od_workspace *work = c->target->work;
  const size_t k = c->target->size;
  double *factor = c->square;
  double *rows = od_zeros(work, k * k);
  size_t *kept = od_take(work, k, sizeof *kept);
  OD_TRY(od_allocated(work));
  size_t count = factorise_axes(c, x, hessian, true, kept, factor);
  if (count == 0) count = factorise_axes(c, x, hessian, false, kept, factor);
  differentiate_parameters(c, x);
  for (size_t free = 0; free < c->count; free++) {
    double *row = rows + c->index[free] * count;
    for (size_t i = 0; i < count; i++) row[i] = c->jacobian[free + kept[i] * c->count];
  }
  od_propagate(count, factor, count, k, rows, covariance);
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
  return OD_OK;
}
