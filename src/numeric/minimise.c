/* A trust-region method. Unless the objective has derivatives, the Hessian comes from a guide or
 * from finite differences at the start, and from finite differences to confirm convergence or after
 * failed steps. In between it takes symmetric rank-one updates, which can represent the negative
 * curvature between two modes, or those of BFGS where one of rank one would be huge. */
#include "numeric/minimise.h"

#include <float.h>

#include "numeric/vector.h"

/* Finite differences balance truncation against a rounding error of about 1e-12. */
static const double gradient_step = 1e-6;
static const double hessian_step = 5e-4;
static const double largest_rise = 0.05; /* of the probes for a curvature */

static const double first_radius = 0.5;
static const double largest_radius = 2;
static const double smallest_radius = 1e-9;
static const double renewed_radius = 0.05; /* the least, once the Hessian is taken afresh */

/* Of the gain that the quadratic model promised, a step that gets less than the first share shrinks
 * the radius, and one that gets more than the second lets it grow. */
static const double poor_share = 0.1;
static const double good_share = 0.6;

/* A Newton step that gains what it promised, to within this share, leaves about the square of this
 * share of that gain undone. */
static const double foretold = 0.1;

typedef struct {
  const od_objective *objective;
  size_t n;
  double *x, *hessian, *gradient;
  double value;
  double radius;
  bool fresh;  /* the derivatives were taken at x, with no update */
  bool newton; /* the step is Newton's */
  bool broken; /* they could not be taken */
  double *step, *trial, *residual;
  double *offsets, *sides; /* two probes a variable, and the values there */
  size_t *moving;
  double *reduced, *scratch; /* the Hessian of the moving variables, and room to solve by it */
} descent;

static od_status probe(descent *s, size_t i, double along_i, size_t k, double along_k,
                       double *value) {
  od_copy(s->n, s->x, s->trial);
  s->trial[i] += along_i;
  s->trial[k] += along_k;
  return s->objective->evaluate(s->objective->context, s->trial, value);
}

/* Probes variable i on both sides, or twice on one side near a bound, and fits a parabola. The
 * probes close in if one of them is infeasible, or if the valley is so narrow that they climb far
 * up its sides, where the cubic term would bias the slope. */
static od_status differentiate_along(descent *s, size_t i) {
  const double above = s->objective->upper[i] - s->x[i];
  const double below = s->x[i] - s->objective->lower[i];
  double *offset = s->offsets + 2 * i;
  double *side = s->sides + 2 * i;
  double h = fmin(hessian_step, (above + below) / 4);
  if (s->objective->curvature > 0) h = fmin(h, sqrt(largest_rise / s->objective->curvature) / 2);
  for (int attempt = 0; attempt < 4; attempt++) {
    offset[0] = above < h ? -h : h;
    offset[1] = fmin(above, below) < h ? 2 * offset[0] : -h;
    OD_TRY(probe(s, i, offset[0], i, 0, &side[0]));
    OD_TRY(probe(s, i, offset[1], i, 0, &side[1]));
    const double rise = side[0] + side[1] - 2 * s->value;
    if (isfinite(rise) && (offset[0] + offset[1] != 0 || rise < largest_rise)) break;
    h *= isfinite(rise) ? fmax(sqrt(largest_rise / rise) / 2, 0.1) : 0.125;
  }
  const double slope[2] = {(side[0] - s->value) / offset[0], (side[1] - s->value) / offset[1]};
  const double curvature = 2 * (slope[0] - slope[1]) / (offset[0] - offset[1]);
  s->hessian[i + i * s->n] = curvature;
  s->gradient[i] = slope[0] - curvature * offset[0] / 2;
  return OD_OK;
}

/* With two corners for each pair the Hessian is of second order; with one, of first. */
static od_status difference_twice(descent *s, size_t corners) {
  for (size_t i = s->n; i-- > 0;) {
    OD_TRY(differentiate_along(s, i));
    for (size_t k = i + 1; k < s->n; k++) {
      double cross = 0;
      for (size_t c = 0; c < corners; c++) {
        double corner;
        OD_TRY(probe(s, i, s->offsets[2 * i + c], k, s->offsets[2 * k + c], &corner));
        cross += (corner - s->sides[2 * i + c] - s->sides[2 * k + c] + s->value) /
                 (s->offsets[2 * i + c] * s->offsets[2 * k + c] * (double)corners);
      }
      s->hessian[i + k * s->n] = s->hessian[k + i * s->n] = cross;
    }
  }
  return OD_OK;
}

static od_status differentiate(descent *s, size_t corners) {
  const od_objective *objective = s->objective;
  if (objective->differentiate) {
    objective->differentiate(objective->context, s->x, s->gradient, s->hessian);
  } else {
    OD_TRY(difference_twice(s, corners));
  }
  s->fresh = objective->differentiate || corners == 2 || s->n == 1;
  s->broken = !od_all_finite(s->n * s->n, s->hessian);
  return OD_OK;
}

static void add_square(descent *s, const double *x, double divisor) {
  for (size_t i = 0; i < s->n; i++) od_add_scaled(s->n, x[i] / divisor, x, s->hessian + i * s->n);
}

/* The residual is the change in the gradient less `foreseen`, the Hessian times the step. An update
 * of rank one grows without limit as the cosine of the residual and the step nears zero. */
static void update_hessian(descent *s, const double *foreseen) {
  const double safe_cosine = 0.3;
  const double least_cosine = 1e-4;
  const size_t n = s->n;
  const double along = od_short_dot(n, s->residual, s->step);
  const double lengths =
      sqrt(od_short_dot(n, s->residual, s->residual) * od_short_dot(n, s->step, s->step));
  const double curvature = od_short_dot(n, foreseen, s->step);
  const bool convex = curvature > 0 && curvature + along > 0;
  if (s->objective->allows_bfgs && convex && fabs(along) < safe_cosine * lengths) {
    od_add_scaled(n, 1, foreseen, s->residual);
    add_square(s, s->residual, curvature + along);
    add_square(s, foreseen, -curvature);
  } else if (fabs(along) > least_cosine * lengths) {
    add_square(s, s->residual, along);
  }
}

/* After the step to x, which may be zero: a new gradient by forward differences, and the update.
 * The first variable is probed last, since an objective may keep work that depends on it alone. */
static od_status update_derivatives(descent *s) {
  double *foreseen = s->scratch;
  const size_t n = s->n;
  if (s->objective->differentiate) return differentiate(s, 2);
  for (size_t i = n; i-- > 0;) {
    const double h =
        s->x[i] + gradient_step > s->objective->upper[i] ? -gradient_step : gradient_step;
    double value;
    OD_TRY(probe(s, i, h, i, 0, &value));
    if (!isfinite(value)) return differentiate(s, 2);
    const double slope = (value - s->value) / h - h * s->hessian[i + i * n] / 2;
    foreseen[i] = od_short_dot(n, s->hessian + i * n, s->step);
    s->residual[i] = slope - s->gradient[i] - foreseen[i];
    s->gradient[i] = slope;
  }
  s->fresh = false;
  update_hessian(s, foreseen);
  return OD_OK;
}

/* 1 at the lower bound, -1 at the upper one, 0 between. */
static double inward(const descent *s, size_t i) {
  return (double)(s->x[i] <= s->objective->lower[i]) - (double)(s->x[i] >= s->objective->upper[i]);
}

/* Minimises the quadratic model over the first `count` moving variables within the radius. */
static void solve_model(descent *s, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const size_t variable = s->moving[i];
    const double side = inward(s, variable);
    s->residual[i] = side == 0 ? s->gradient[variable] : -side * fabs(s->gradient[variable]);
    for (size_t k = 0; k < count; k++) {
      s->reduced[k + i * count] = s->hessian[s->moving[k] + variable * s->n];
    }
  }
  s->newton = od_trust_step(count, s->reduced, s->residual, s->radius, s->scratch, s->trial);
  od_fill(s->n, 0, s->step);
  for (size_t i = 0; i < count; i++) s->step[s->moving[i]] = s->trial[i];
}

/* A variable on its bound stays there unless the model falls a little way inside, as it does at a
 * stationary point with negative curvature, and the joint step takes it inside too. */
static void propose(descent *s) {
  const double little_way = 0.02;
  size_t count = 0;
  for (size_t i = 0; i < s->n; i++) {
    const double slope = inward(s, i) * s->gradient[i];
    const bool leaves = slope + fmin(0, little_way / 2 * s->hessian[i + i * s->n]) < 0;
    if (inward(s, i) == 0 || leaves) s->moving[count++] = i;
  }
  for (;;) {
    solve_model(s, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
      if (inward(s, s->moving[i]) * s->step[s->moving[i]] >= 0) s->moving[kept++] = s->moving[i];
    }
    if (kept == count) return;
    count = kept;
  }
}

static double predicted_gain(const descent *s) {
  double change = 0;
  for (size_t i = 0; i < s->n; i++) {
    change +=
        s->step[i] * (s->gradient[i] + od_short_dot(s->n, s->hessian + i * s->n, s->step) / 2);
  }
  return -change;
}

/* Shortens the step to end on the first bound that it meets, and sets the trial point. */
static void stay_in_box(descent *s) {
  const double *lower = s->objective->lower;
  const double *upper = s->objective->upper;
  double fraction = 1;
  for (size_t i = 0; i < s->n; i++) {
    const double room = (s->step[i] > 0 ? upper[i] : lower[i]) - s->x[i];
    if (s->step[i] != 0) fraction = fmin(fraction, room / s->step[i]);
  }
  for (size_t i = 0; i < s->n; i++) {
    s->trial[i] = s->x[i] + fraction * s->step[i];
    if (s->step[i] > 0 && s->trial[i] > upper[i] - gradient_step) s->trial[i] = upper[i];
    if (s->step[i] < 0 && s->trial[i] < lower[i] + gradient_step) s->trial[i] = lower[i];
    s->step[i] = s->trial[i] - s->x[i];
  }
}

/* Moves if the step gains, and adapts the radius to how well the model foretold it. *share is the
 * part of the promised gain that it got. */
static od_status try_step(descent *s, double noise, double *share) {
  const double length = sqrt(od_short_dot(s->n, s->step, s->step));
  const double promised = predicted_gain(s);
  stay_in_box(s);
  const double expected = predicted_gain(s);
  double value;
  OD_TRY(s->objective->evaluate(s->objective->context, s->trial, &value));
  const double gain = s->value - value + noise;
  *share = gain > 0 ? gain / fmax(promised, DBL_MIN) : 0;
  if (gain <= 0 || gain < poor_share * expected) {
    s->radius = fmin(s->radius, length) / 3;
  } else if (gain > good_share * expected) {
    s->radius = fmin(largest_radius, fmax(s->radius, 2 * length));
  }
  if (gain > 0) {
    od_copy(s->n, s->trial, s->x);
    s->value = value;
  }
  return OD_OK;
}

/* Takes the last small step. A small gain within a collapsed radius means a rough function, not a
 * minimum. */
static od_status finish(descent *s, double noise, od_ending *ending) {
  const double level = 1e-2 + 1e4 * noise; /* the steepest slope that counts as none */
  double share;
  *ending = s->newton || predicted_gain(s) / s->radius < level ? OD_CONVERGED : OD_STALLED;
  return predicted_gain(s) > noise ? try_step(s, 0, &share) : OD_OK;
}

static od_status begin(descent *s) {
  if (s->objective->start == OD_START_COLD) return differentiate(s, 1);
  if (s->objective->start == OD_START_CLOSE || !od_all_finite(s->n * s->n, s->hessian)) {
    return differentiate(s, 2);
  }
  od_fill(s->n, 0, s->gradient);
  od_fill(s->n, 0, s->step);
  return update_derivatives(s);
}

static bool is_abandoned(const descent *s, double gain) {
  const od_objective *objective = s->objective;
  return objective->abandon && objective->abandon(objective->context, s->x, s->value, gain);
}

static od_status descend(descent *s, od_ending *ending) {
  const od_objective *objective = s->objective;
  size_t failures = 0;
  *ending = OD_ABANDONED;
  if (is_abandoned(s, INFINITY)) return OD_OK;
  OD_TRY(begin(s));
  for (size_t iteration = 0; iteration < objective->max_iterations && !s->broken; iteration++) {
    const double noise = 8 * DBL_EPSILON * fabs(s->value);
    propose(s);
    const double gain = predicted_gain(s);
    const bool spent = gain < objective->tolerance + 8 * noise;
    const bool trusted = s->newton && (s->fresh || objective->trusting);
    if (spent && (s->fresh || trusted)) return finish(s, noise, ending);
    if (s->newton && is_abandoned(s, gain)) return OD_OK;
    double share = 0;
    if (!spent) OD_TRY(try_step(s, noise, &share));
    const bool leaves_little =
        fabs(share - 1) < foretold && gain * foretold * foretold < objective->tolerance;
    if (trusted && objective->trusting && leaves_little) {
      *ending = OD_CONVERGED;
      return OD_OK;
    }
    failures = share > 0 ? 0 : failures + 1;
    if (share > 0) {
      if (is_abandoned(s, INFINITY)) return OD_OK;
      OD_TRY(update_derivatives(s));
    } else if (!s->fresh && (spent || failures == 2)) {
      OD_TRY(differentiate(s, 2));
      s->radius = fmax(s->radius, renewed_radius);
    }
    if (s->radius < smallest_radius) break;
  }
  *ending = OD_STALLED;
  return OD_OK;
}

od_status od_minimise(od_workspace *work, const od_objective *objective, od_minimum *minimum) {
  const od_mark mark = od_top(work);
  const size_t n = objective->n;
  descent s = {.objective = objective, .n = n, .radius = first_radius};
  s.x = minimum->x;
  s.hessian = minimum->hessian;
  s.moving = od_take(work, n, sizeof *s.moving);
  s.gradient = od_doubles(work, n * (9 + 2 * n));
  OD_TRY(od_allocated(work));
  s.step = s.gradient + n;
  s.trial = s.step + n;
  s.residual = s.trial + n;
  s.offsets = s.residual + n;
  s.sides = s.offsets + 2 * n;
  s.reduced = s.sides + 2 * n;
  s.scratch = s.reduced + n * n;

  for (size_t i = 0; i < n; i++)
    s.x[i] = fmin(fmax(s.x[i], objective->lower[i]), objective->upper[i]);
  if (objective->start != OD_START_GUIDED) od_fill(n * n, NAN, s.hessian);
  OD_TRY(objective->evaluate(objective->context, s.x, &s.value));
  minimum->ending = n == 0 && isfinite(s.value) ? OD_CONVERGED : OD_STALLED;
  if (n > 0 && isfinite(s.value)) OD_TRY(descend(&s, &minimum->ending));
  minimum->value = s.value;
  od_release(work, mark);
  return OD_OK;
}
