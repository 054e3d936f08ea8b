/* The climb of the joint likelihood, in coordinates that each have one unit of information a row.
 *
 * There may be hundreds of them, so a Hessian by differences is out of reach. The information
 * stands in for it, and takes BFGS's updates, which keep it positive definite. */
#include "joint/fit.h"
#include "numeric/linalg.h"
#include "numeric/minimise.h"
#include "numeric/vector.h"

typedef struct {
  od_joint_fit *fit;
  size_t n, *index;
  double *unit;
  double value;     /* the last */
  od_status status; /* of the last gradient */
  double *hessian;
  double *step, *change; /* minus the last point and gradient, until the next are added */
  double *foreseen;
} climber;

od_status od_joint_depth(const od_joint_fit *fit, double *value) {
  const od_mark mark = od_top(fit->panel->work);
  od_joint_value found;
  const od_status status = od_joint_likelihood(fit->panel, &fit->shape, fit->parameters, &found);
  od_release(fit->panel->work, mark);
  *value = status == OD_OK ? -found.loglik : INFINITY;
  return status == OD_INACCURATE ? OD_OK : status;
}

static void move_to(const climber *c, const double *x) {
  for (size_t i = 0; i < c->n; i++) c->fit->parameters[c->index[i]] = x[i] * c->unit[i];
}

static od_status evaluate(void *context, const double *x, double *value) {
  climber *c = context;
  OD_TRY(c->status);
  move_to(c, x);
  OD_TRY(od_joint_depth(c->fit, &c->value));
  *value = c->value;
  return OD_OK;
}

/* Powell's damping mixes in enough of the foreseen change to leave some curvature along the step.
 */
static void update_hessian(const climber *c) {
  const double least_share = 0.2;
  const size_t n = c->n;
  od_multiply(n, n, 1, c->hessian, c->step, c->foreseen);
  const double expected = od_dot(n, c->step, c->foreseen);
  const double found = od_dot(n, c->step, c->change);
  if (!(expected > 0)) return;
  const double kept =
      found < least_share * expected ? (1 - least_share) / (1 - found / expected) : 1;
  od_scale(n, kept, c->change);
  od_add_scaled(n, 1 - kept, c->foreseen, c->change);
  const double damped = kept * found + (1 - kept) * expected;
  for (size_t i = 0; i < n; i++) {
    od_add_scaled(n, c->change[i] / damped, c->change, c->hessian + i * n);
    od_add_scaled(n, -c->foreseen[i] / expected, c->foreseen, c->hessian + i * n);
  }
}

/* A probe that leaves the model shows no slope. */
static void differentiate(void *context, const double *x, double *gradient, double *hessian) {
  climber *c = context;
  const size_t n = c->n;
  od_fill(n, 0, gradient);
  for (size_t i = 0; i < n && c->status == OD_OK; i++) {
    const double h = copysign(1e-6, od_joint_step(c->fit, c->index[i]));
    double value;
    c->fit->parameters[c->index[i]] = (x[i] + h) * c->unit[i];
    c->status = od_joint_depth(c->fit, &value);
    c->fit->parameters[c->index[i]] = x[i] * c->unit[i];
    if (isfinite(value)) gradient[i] = (value - c->value) / h - h * c->hessian[i + i * n] / 2;
  }

  od_add_scaled(n, 1, x, c->step);
  od_add_scaled(n, 1, gradient, c->change);
  update_hessian(c);
  od_kernels()->affine(n, -1, 0, x, c->step);
  od_kernels()->affine(n, -1, 0, gradient, c->change);
  od_copy(n * n, c->hessian, hessian);
}

static bool is_at_kink(const od_joint_fit *fit, size_t index) {
  const double d = fit->parameters[index];
  return index < od_first_slope(&fit->shape) && d > 0 && fabs(d - floor(d) - 0.5) < 1e-3;
}

static od_status climb(od_joint_fit *fit, const size_t *places, size_t n, double tolerance) {
  enum { MOST_STEPS = 150 };
  od_workspace *work = fit->panel->work;
  const od_mark mark = od_top(work);
  climber c = {fit, n, od_take(work, n, sizeof(size_t)), .unit = od_doubles(work, n)};
  od_minimum minimum = {od_doubles(work, n), .hessian = od_doubles(work, n * n)};
  double *ends = od_doubles(work, 2 * n);
  c.hessian = od_doubles(work, n * n);
  c.step = od_doubles(work, n);
  c.change = od_zeros(work, n);
  c.foreseen = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  od_fill(n, NAN, c.step);
  for (size_t i = 0; i < n; i++) {
    const size_t place = places[i];
    const double *information = fit->information + place * fit->count;
    const bool is_d = (c.index[i] = fit->index[place]) < od_first_slope(&fit->shape);
    c.unit[i] = sqrt((double)fit->panel->seen.rows / fmax(information[place], 1e-9));
    minimum.x[i] = fit->parameters[c.index[i]] / c.unit[i];
    ends[i] = is_d ? OD_LOWEST_JOINT_D / c.unit[i] : -INFINITY;
    ends[n + i] = is_d ? od_highest_d(fit->panel) / c.unit[i] : INFINITY;
    for (size_t j = 0; j <= i; j++) {
      c.hessian[i + j * n] = c.hessian[j + i * n] = information[places[j]] * c.unit[i] * c.unit[j];
    }
  }

  const od_objective objective = {n,
                                  ends,
                                  ends + n,
                                  evaluate,
                                  differentiate,
                                  .context = &c,
                                  .tolerance = tolerance,
                                  .max_iterations = MOST_STEPS};
  OD_TRY(od_minimise(work, &objective, &minimum));
  move_to(&c, minimum.x);
  fit->loglik = -minimum.value;
  fit->converged = minimum.ending == OD_CONVERGED;
  od_release(work, mark);
  return c.status;
}

/* The likelihood has a kink wherever a d takes another running sum. A climb that stalls at one goes
 * on along it. */
od_status od_joint_climb(od_joint_fit *fit, size_t pinned, double tolerance) {
  size_t *places = od_take(fit->panel->work, fit->count, sizeof *places);
  OD_TRY(od_allocated(fit->panel->work));
  size_t n = 0;
  for (size_t place = 0; place < fit->count; place++) {
    if (place != pinned) places[n++] = place;
  }
  OD_TRY(climb(fit, places, n, tolerance));

  size_t kept = 0;
  for (size_t i = 0; i < n; i++) {
    if (!is_at_kink(fit, fit->index[places[i]])) places[kept++] = places[i];
  }
  return fit->converged || kept == n ? OD_OK : climb(fit, places, kept, tolerance);
}
