/* Newton's method, on a Hessian that is kept for as long as it foretells the gradient. Near the
 * last covariance, that takes one to three passes through the errors. */
#include "likelihood/error_fit.h"

#include "likelihood/error_box.h"
#include "numeric/linalg.h"
#include "numeric/minimise.h"
#include "numeric/vector.h"

enum { MOST_ITERATIONS = 150, STEPS_A_HESSIAN = 5, POLISHING_STEPS = 5 };

static const double foretold = 0.15; /* the share of a change in the gradient that may be missed */
static const double polished = 0.02; /* the same of a step, when the top is polished */

/* The variance may have several peaks. Every start is tried at first, and again whenever the
 * log-likelihood has risen by the first of these. After it has been the second below its best, the
 * best point is a start too. */
static const double new_ground = 4;
static const double strayed = 10;

/* A descent from another start is given up this near the known top, or when it promises to end so
 * far below it. */
static const double same_top = 0.1;
static const double hopeless = 5;

typedef struct {
  od_error_box box;
  od_error_fit *fit;
  double *x, *gradient, *hessian;
  double *last_x, *last_gradient; /* where derivatives were last asked for */
  size_t age;                     /* of the Hessian, in steps; 0 before the first */
  od_minimum top;                 /* the best so far */
} descent;

od_status od_error_fit_open(od_workspace *work, const od_options *options, size_t terms,
                            od_error_fit *fit) {
  const size_t size = OD_ERROR_SLOTS + terms;
  *fit = (od_error_fit){.point = od_zeros(work, size),
                        .hessian = od_doubles(work, size * size),
                        .best_point = od_zeros(work, size),
                        .best = -INFINITY,
                        .searched = -INFINITY};
  od_fill(OD_ERROR_SLOTS + 1, NAN, fit->held);
  if (options->held_errors)
    od_copy(od_error_model_of(options).named + 1, options->held_errors, fit->held);
  return od_allocated(work);
}

static od_status evaluate(void *context, const double *x, double *value) {
  descent *s = context;
  *value = od_box_cost(&s->box, x, s->gradient);
  return OD_OK;
}

static bool still_foretells(descent *s, const double *x) {
  const size_t n = s->box.size;
  double missed = 0;
  double changed = 0;
  od_kernels()->axpy(n, -1, s->last_x, x, s->last_x);
  for (size_t i = 0; i < n; i++) {
    const double change = s->gradient[i] - s->last_gradient[i];
    const double miss = change - od_short_dot(n, s->fit->hessian + i * n, s->last_x);
    changed += change * change;
    missed += miss * miss;
  }
  return missed <= foretold * foretold * changed;
}

static void differentiate(void *context, const double *x, double *gradient, double *hessian) {
  descent *s = context;
  const size_t n = s->box.size;
  const bool serves = s->fit->hessian_size == n &&
                      (s->age == 0 || (s->age < STEPS_A_HESSIAN && still_foretells(s, x)));
  if (!serves) od_box_hessian(&s->box, x, s->gradient, false, s->fit->hessian);
  s->fit->hessian_size = n;
  s->age = serves ? s->age + 1 : 1;
  od_copy(n, x, s->last_x);
  od_copy(n, s->gradient, s->last_gradient);
  od_copy(n, s->gradient, gradient);
  od_copy(n * n, s->fit->hessian, hessian);
}

static bool is_futile(void *context, const double *x, double value, double gain) {
  const descent *s = context;
  if (!(value > s->top.value)) return false;
  if (value - 10 * gain > s->top.value + hopeless) return true;
  return od_distance(s->box.size, x, s->top.x) <= same_top;
}

static od_status descend(od_workspace *work, descent *s, const double *start) {
  const double merit_of_staying = 1e-7;
  const od_error_density *density = s->box.density;
  const od_objective objective = {.n = s->box.size,
                                  .lower = s->box.lower,
                                  .upper = s->box.upper,
                                  .evaluate = evaluate,
                                  .differentiate = differentiate,
                                  .abandon = is_futile,
                                  .context = s,
                                  .tolerance = 1e-10 + 1e-14 * (double)density->count,
                                  .max_iterations = MOST_ITERATIONS};
  od_minimum end = {.x = s->x, .hessian = s->hessian};
  od_box_coordinates(&s->box, start, s->x);
  s->age = 0;
  OD_TRY(od_minimise(work, &objective, &end));
  if (end.value < s->top.value - merit_of_staying) {
    od_copy(s->box.size, s->x, s->top.x);
    s->top.value = end.value;
    s->top.ending = end.ending;
  }
  return od_spend(work, 200 * (double)density->rows * (double)od_point_size(density));
}

/* The shifts and the law start from the best that is known. */
static od_status descend_from_each_start(od_workspace *work, descent *s) {
  const od_error_model *model = &s->box.density->model;
  double *start = od_zeros(work, od_point_size(s->box.density));
  OD_TRY(od_allocated(work));
  od_copy(OD_LAW_VALUES, model->law->start, start);
  for (size_t i = 0; i < model->variance->starts; i++) {
    if (isfinite(s->top.value) && model->variance->starts > 1)
      od_box_point(&s->box, s->top.x, start);
    od_copy(OD_VARIANCE_VALUES, model->variance->start[i], start + OD_LAW_VALUES);
    s->fit->hessian_size = 0;
    OD_TRY(descend(work, s, start));
  }
  s->fit->hessian_size = 0;
  s->fit->searched = s->box.density->constant - s->top.value;
  return OD_OK;
}

static double cost_at(descent *s, const double *point) {
  od_box_coordinates(&s->box, point, s->x);
  return od_box_cost(&s->box, s->x, s->gradient);
}

static od_status descend_from_last(od_workspace *work, descent *s) {
  od_error_fit *fit = s->fit;
  const size_t terms = s->box.density->terms;
  if (fit->terms != terms) {
    od_fill(terms, 0, fit->point + OD_ERROR_SLOTS);
    od_fill(terms, 0, fit->best_point + OD_ERROR_SLOTS);
  }
  const bool returns =
      fit->loglik < fit->best - strayed && cost_at(s, fit->best_point) < cost_at(s, fit->point);
  if (returns) fit->hessian_size = 0;
  return descend(work, s, returns ? fit->best_point : fit->point);
}

/* Lists the axes that are inside the box and that the earlier ones leave some information on, and
 * sets `factor`, with box->size rows, to the Cholesky factor of their Hessian. Returns how many. */
static size_t factorise_informed(const od_error_box *box, const double *x, const double *hessian,
                                 size_t *kept, double *factor) {
  const double least_share = 1e-8;
  const size_t n = box->size;
  size_t count = 0;
  for (size_t i = 0; i < n; i++) {
    double *column = factor + count * n;
    for (size_t k = 0; k < count; k++) column[k] = hessian[kept[k] + i * n];
    od_solve_upper_transposed(count, factor, n, column);
    const double pivot = hessian[i + i * n] - od_short_dot(count, column, column);
    const bool is_inside = x[i] > box->lower[i] && x[i] < box->upper[i];
    if (!is_inside || !(pivot > least_share * fabs(hessian[i + i * n]))) continue;
    column[count] = sqrt(pivot);
    kept[count++] = i;
  }
  return count;
}

/* Sets s->x to where Newton's step from the top ends, by the Hessian that is kept. Returns its
 * length in standard errors. */
static double newton_step(descent *s, size_t *kept) {
  const size_t n = s->box.size;
  const size_t count = factorise_informed(&s->box, s->top.x, s->fit->hessian, kept, s->hessian);
  double *step = s->last_gradient;
  for (size_t k = 0; k < count; k++) step[k] = s->gradient[kept[k]];
  od_solve_upper_transposed(count, s->hessian, n, step);
  const double length = sqrt(od_short_dot(count, step, step));
  od_solve_upper(count, s->hessian, n, step);
  od_copy(n, s->top.x, s->x);
  for (size_t k = 0; k < count; k++) {
    const size_t i = kept[k];
    s->x[i] = fmin(fmax(s->x[i] - step[k], s->box.lower[i]), s->box.upper[i]);
  }
  return length;
}

/* A sum that leaves terms out is not level at the top, so an error in the top is of first order in
 * it, and would spoil its finite differences. These steps go on by the gradient alone, past where
 * the cost can show a gain. The density is at the top before and after. */
static od_status polish(od_workspace *work, descent *s) {
  const size_t n = s->box.size;
  const double enough = 1e-10 * sqrt((double)s->box.density->count);
  const double rounding = 1e-12 * (double)s->box.density->count;
  size_t *kept = od_take(work, n, sizeof *kept);
  OD_TRY(od_allocated(work));
  double last = INFINITY;
  for (size_t i = 0; i < POLISHING_STEPS; i++) {
    double length = s->fit->hessian_size == n ? newton_step(s, kept) : INFINITY;
    if (length <= enough) return OD_OK;
    if (length >= last * polished) {
      od_box_hessian(&s->box, s->top.x, s->gradient, false, s->fit->hessian);
      s->fit->hessian_size = n;
      length = newton_step(s, kept);
    }
    const double cost = od_box_cost(&s->box, s->x, s->gradient);
    if (cost > s->top.value + rounding) break;
    od_copy(n, s->x, s->top.x);
    s->top.value = cost;
    last = length;
  }
  od_box_cost(&s->box, s->top.x, s->gradient);
  return OD_OK;
}

/* The density is at the top. */
static void report(descent *s) {
  od_error_fit *fit = s->fit;
  od_error_density *density = s->box.density;
  const od_error_model *model = &density->model;
  od_box_point(&s->box, s->top.x, fit->point);
  fit->loglik = density->constant - s->top.value - od_given_loglik(density, fit->point);
  fit->converged = s->top.ending == OD_CONVERGED;
  fit->terms = density->terms;
  fit->shown[model->named] = density->holds_level ? fit->held[model->named]
                                                  : density->level * density->unit * density->unit;
  for (size_t i = 0; i < model->count; i++) {
    const double value = fit->point[model->slot[i]];
    fit->shown[i] = isnan(fit->held[i]) ? od_shown_value(model->parameter[i], value, density->unit)
                                        : fit->held[i];
  }
  if (fit->loglik > fit->best) od_copy(od_point_size(density), fit->point, fit->best_point);
  fit->best = fmax(fit->best, fit->loglik);
}

od_status od_fit_errors(od_workspace *work, od_error_density *density, od_error_fit *fit) {
  const od_mark mark = od_top(work);
  descent s = {.fit = fit, .top.value = INFINITY};
  OD_TRY(od_error_box_open(work, density, fit->held, &s.box));
  double **arrays[] = {&s.x, &s.gradient, &s.last_x, &s.last_gradient, &s.top.x};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
    *arrays[i] = od_doubles(work, s.box.size);
  }
  s.hessian = od_doubles(work, s.box.size * s.box.size);
  OD_TRY(od_allocated(work));
  if (isfinite(fit->best)) OD_TRY(descend_from_last(work, &s));
  if (isinf(s.top.value) || density->constant - s.top.value > fit->searched + new_ground) {
    OD_TRY(descend_from_each_start(work, &s));
  }
  if (isinf(s.top.value)) {
    return od_fail(work, OD_INACCURATE,
                   "The errors have no likelihood: their `variance` is zero or overflows.");
  }
  od_box_cost(&s.box, s.top.x, s.gradient);
  if (density->given_count > 0) OD_TRY(polish(work, &s));
  report(&s);
  od_release(work, mark);
  return OD_OK;
}

/* ---- Its covariance ---- */

od_status od_point_covariance(od_workspace *work, od_error_density *density,
                              const od_error_fit *fit, double *covariance, unsigned *unknown) {
  const od_mark mark = od_top(work);
  const size_t size = od_point_size(density);
  od_error_box box;
  OD_TRY(od_error_box_open(work, density, fit->held, &box));
  double *x = od_doubles(work, size);
  double *slopes = od_doubles(work, size);
  double *entry = od_zeros(work, size);
  double *hessian = od_doubles(work, size * size);
  double *factor = od_doubles(work, size * size);
  size_t *kept = od_take(work, size, sizeof *kept);
  OD_TRY(od_allocated(work));
  od_box_coordinates(&box, fit->point, x);
  od_box_cost(&box, x, slopes);
  od_box_hessian(&box, x, slopes, true, hessian);
  od_box_cost(&box, x, slopes);
  const size_t count = factorise_informed(&box, x, hessian, kept, factor);
  double *jacobian = hessian;
  for (size_t i = 0; i < size; i++) {
    entry[i] = 1;
    od_box_chain(&box, x, entry, slopes);
    entry[i] = 0;
    for (size_t k = 0; k < count; k++) jacobian[k + i * count] = slopes[kept[k]];
  }
  od_propagate(count, factor, box.size, size, jacobian, covariance);
  *unknown = 0;
  for (size_t i = 0; i < box.free; i++) {
    const size_t slot = density->model.slot[box.index[i]];
    if (!(covariance[slot + slot * size] > 0)) *unknown |= 1U << box.index[i];
  }
  od_release(work, mark);
  return od_spend(work, 200 * (double)density->rows * (double)size);
}
