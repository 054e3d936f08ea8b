/* The coarse likelihood that searches and samplers use, against the exact one. */
#include "check.h"
#include "likelihood/likelihood.h"

/* The difference is not zero, or the coarse nodes were never used. Nor do they linger. */
static void compare(od_workspace *work, const od_series *series, const double *parameters) {
  const od_mark mark = od_enter(work);
  od_options options = od_default_options;
  options.p = options.q = 1;
  options.under = (od_footing){OD_METHOD_PREDICTIVE, .d_max = 2.5};
  od_likelihood likelihood;
  double exact[2];
  double coarse;
  CHECK(od_likelihood_open(work, series, 1, &options, &likelihood) == OD_OK);
  CHECK(od_likelihood_at(&likelihood, parameters, exact, NULL) == OD_OK);
  CHECK(od_likelihood_coarsely(&likelihood, parameters, &coarse) == OD_OK);
  CHECK(od_likelihood_at(&likelihood, parameters, exact + 1, NULL) == OD_OK);
  CHECK(exact[0] == exact[1] && coarse != exact[0]);
  CHECK_NEAR(coarse, exact[0], 3e-3);
  od_leave(work, mark, OD_OK);
}

int main(void) {
  enum { LENGTH = 13000, WITH_GAPS = 3000 };
  static const double models[][3] = {
      {0.3, 0.5, 0.3}, {-0.6, 0.995, 0.2}, {0.49, -0.8, -0.99}, {1.3, 0.2, -0.5}, {2.2, 0.6, 0.9}};
  od_workspace *work = od_workspace_new(NULL);
  for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
    const double *x = models[i];
    double *y = simulated(work, (od_model){x[0], x + 1, 1, x + 2, 1}, LENGTH, i + 1);
    compare(work, &(od_series){.y = y, .n = LENGTH}, x);
    for (size_t t = 3; t < WITH_GAPS; t += 3) y[t] = NAN;
    compare(work, &(od_series){.y = y, .n = WITH_GAPS}, x);
    free(y);
  }
  od_workspace_free(work);
  return 0;
}
