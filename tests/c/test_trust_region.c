/* The step of a trust-region method, against a search of the whole ball. */
#include "check.h"
#include "numeric/minimise.h"

enum { MOST = 4, TRIALS = 4000 };

typedef struct {
  size_t n;
  double hessian[MOST * MOST], gradient[MOST];
  double radius;
} quadratic;

static double length_of(size_t n, const double *x) {
  double length = 0;
  for (size_t i = 0; i < n; i++) length = hypot(length, x[i]);
  return length;
}

static double curvature_along(const quadratic *f, const double *x) {
  double sum = 0;
  for (size_t i = 0; i < f->n * f->n; i++) sum += f->hessian[i] * x[i % f->n] * x[i / f->n];
  return sum;
}

static double slope_along(const quadratic *f, const double *x) {
  double sum = 0;
  for (size_t i = 0; i < f->n; i++) sum += f->gradient[i] * x[i];
  return sum;
}

/* The least value along many random rays, each to its own lowest point within the radius. */
static double least_by_search(const quadratic *f, uint64_t *seed) {
  double least = 0;
  for (int trial = 0; trial < TRIALS; trial++) {
    double ray[MOST] = {0};
    for (size_t i = 0; i < f->n; i++) ray[i] = draw(seed);
    const double curvature = curvature_along(f, ray);
    const double fall = fabs(slope_along(f, ray));
    const double furthest = f->radius / length_of(f->n, ray);
    const double t = curvature > 0 ? fmin(fall / curvature, furthest) : furthest;
    least = fmin(least, t * (t * curvature / 2 - fall));
  }
  return least;
}

/* Half are positive definite. Some have little or no gradient, as at a saddle point. */
static quadratic random_quadratic(size_t kind, uint64_t *seed) {
  static const double slopes[] = {1, 1, 10, 1e-3, 0};
  quadratic f = {.n = 1 + kind % MOST, .radius = exp(1.5 * draw(seed))};
  const double ridge = kind / MOST % 2 ? 2 * (double)f.n : 0;
  for (size_t k = 0; k < f.n; k++) {
    f.gradient[k] = slopes[kind % 5] * draw(seed);
    for (size_t i = 0; i <= k; i++) f.hessian[i + k * f.n] = f.hessian[k + i * f.n] = draw(seed);
    f.hessian[k + k * f.n] += ridge;
  }
  return f;
}

/* Returns whether the step is Newton's. */
static bool check_step(const quadratic *f, uint64_t *seed) {
  const double least_share = 0.8; /* of the best fall: the length may be off by a tenth */
  double scratch[MOST * (MOST + 1)];
  double step[MOST];
  const bool newton = od_trust_step(f->n, f->hessian, f->gradient, f->radius, scratch, step);
  CHECK(length_of(f->n, step) <= f->radius * (1 + 1e-12));
  const double value = slope_along(f, step) + curvature_along(f, step) / 2;
  CHECK(value <= (newton ? 1 - 1e-12 : least_share) * least_by_search(f, seed));
  CHECK(newton || length_of(f->n, step) >= 0.9 * f->radius);
  for (size_t i = 0; i < f->n && newton; i++) {
    double slope = f->gradient[i];
    for (size_t k = 0; k < f->n; k++) slope += f->hessian[i + k * f->n] * step[k];
    CHECK_NEAR(slope, 0, 1e-10);
  }
  return newton;
}

int main(void) {
  const size_t cases = affordable(800);
  uint64_t seed = 1;
  size_t newtons = 0;
  for (size_t kind = 0; kind < cases; kind++) {
    const quadratic f = random_quadratic(kind, &seed);
    newtons += check_step(&f, &seed);
  }
  CHECK(newtons > cases / 4 && newtons < 3 * cases / 4);
  return 0;
}
