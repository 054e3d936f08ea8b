/* The search, on a target that is no ARFIMA model: it has more parameters than any, and each has
 * its own range and kinks. Its maximum is known. */
#include "check.h"
#include "search/profile.h"
#include "search/search.h"

enum { SIZE = 60, KINKED = 7, STUCK = 23, BOUNDED = 41 };

static double centre_of(size_t i) {
  return i == KINKED ? 3 : i == STUCK ? 1.6 : (double)i / SIZE;
}

/* The slope along KINKED falls by 1 at each of 0.5 and 1.5. That along STUCK turns at 1.5. */
static od_status evaluate(void *context, const double *x, double *value) {
  (void)context;
  *value = -fmax(x[KINKED] - 0.5, 0) - fmax(x[KINKED] - 1.5, 0) - 5 * fmax(x[STUCK] - 1.5, 0);
  for (size_t i = 0; i < SIZE; i++) *value -= 2 * pow(x[i] - centre_of(i), 2);
  return OD_OK;
}

static double top_of(size_t i) {
  return i == KINKED ? 2.5 : i == STUCK ? 1.5 : i == BOUNDED ? 0.25 : centre_of(i);
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  const od_term_kind numbers = {.name = "x"};
  const od_terms terms = {1, {{&numbers, 0, SIZE, 1}}, SIZE, 0};
  const od_dimension kinked = {{OD_AXIS_PLAIN, 1, -5, 5}, 0.5, 2, false};
  od_target target;
  od_region region;
  od_profiler profiler = {&target, &region, KINKED, .quantity = NULL};
  const od_modes *modes = &profiler.modes;
  CHECK(od_target_open(work, &terms, 100, (od_dimension){.axis = kinked.axis}, &target) == OD_OK);
  CHECK(od_region_open(&target, NULL, (od_range){-1, 1}, &region) == OD_OK);
  CHECK(od_modes_open(work, SIZE, &profiler.modes) == OD_OK);
  target.evaluate = evaluate;
  target.max_iterations = 50;
  target.dimension[KINKED] = target.dimension[STUCK] = kinked;
  region.range[BOUNDED] = (od_range){-1, 0.25};
  profiler.modes.covariance = od_doubles(work, (size_t)SIZE * SIZE);

  CHECK(od_search(&target, &region, 0, &profiler.modes) == OD_OK);
  CHECK(modes->count == 1 && modes->mode->converged);
  for (size_t i = 0; i < SIZE; i++) CHECK_NEAR(modes->mode->parameters[i], top_of(i), 1e-5);
  CHECK_NEAR(modes->covariance[SIZE * SIZE - 1], 0.25, 1e-4);

  double loglik;
  CHECK(od_profiler_curve(&profiler, &(double){2}, 1, &loglik) == OD_OK);
  CHECK_NEAR(od_modes_best(modes) - loglik, 2 * 0.5 * 0.5, 1e-5);
  od_workspace_free(work);
  return 0;
}
