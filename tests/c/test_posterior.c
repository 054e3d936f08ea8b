/* The posterior from C: its results, its refusals, and its exits when memory or patience ends. */
#include "check.h"

enum { LENGTH = 160, HORIZON = 4, DRAWS = 20, MOST_COEFFICIENTS = 8 };

static const double probabilities[] = {0.025, 0.5, 0.975};

static double draw_normal(void *state) {
  double sum = 0;
  for (int i = 0; i < 12; i++) sum += draw(state);
  return sum / sqrt(12.0);
}

static od_posterior_options quick_options(void) {
  static const int none[] = {0};
  static const double powers[] = {NAN, 0};
  od_posterior_options options;
  od_posterior_options_init(&options);
  options.q = (od_choices){none, 1};
  options.lambda = powers;
  options.lambdas = 2;
  options.effective_size = 50;
  options.tolerance = 1;
  return options;
}

/* Calls every function. The series is a regressor times 2, plus fractional noise with d = 0.3. */
static od_status use_posterior(od_workspace *work, const od_series *series) {
  const od_posterior_options options = quick_options();
  od_posterior *posterior;
  od_status status = od_bayes_arfima(work, series, &options, &posterior);
  CHECK((status == OD_OK) == (posterior != NULL));
  if (status != OD_OK) return status;
  const od_ensemble ensemble = od_posterior_ensemble(posterior);
  CHECK(od_ensemble_coefficients(&ensemble, series) == 5); /* d, ar1, 1, t and the regressor */
  CHECK(*od_posterior_values(posterior, OD_POSTERIOR_DOUBTS, NULL) == 0);
  uint64_t state = 1;
  const od_source source = {draw_normal, &state};
  double out[2 * LENGTH + DRAWS * MOST_COEFFICIENTS];
  status = od_ensemble_quantiles(work, &ensemble, series, probabilities, 3, out);
  if (status == OD_OK) {
    CHECK(out[0] < 0.3 && 0.3 < out[2]);
    status = od_ensemble_forecast(work, &ensemble, series, HORIZON, probabilities, 3, out);
  }
  if (status == OD_OK) {
    CHECK_NEAR(out[HORIZON], 20 + 2 * series->xreg[LENGTH - HORIZON], 2);
    status = od_ensemble_simulate(work, &ensemble, series, HORIZON, source, DRAWS, out);
  }
  if (status == OD_OK) status = od_ensemble_draw(work, &ensemble, series, source, DRAWS, out);
  if (status == OD_OK) status = od_ensemble_fitted(work, &ensemble, series, out, out + LENGTH);
  od_posterior_free(posterior);
  return status;
}

static void *allocate_until(void *left, size_t bytes) {
  return (*(long *)left)-- > 0 ? malloc(bytes) : NULL;
}

static void release(void *unused, void *memory) {
  (void)unused;
  free(memory);
}

static int stop_after(void *left) {
  return (*(long *)left)-- <= 0;
}

static void test_exits(const od_series *series) {
  od_status status = OD_NO_MEMORY;
  for (long allowed = 1; status != OD_OK; allowed += 1 + allowed / 2) {
    long left = allowed;
    od_workspace *work = od_workspace_new(&(od_allocator){allocate_until, release, &left});
    status = use_posterior(work, series);
    CHECK(status == OD_OK || status == OD_NO_MEMORY);
    od_workspace_free(work);
  }
  od_workspace *work = od_workspace_new(NULL);
  long left = 1;
  od_workspace_set_poll(work, stop_after, &left);
  CHECK(use_posterior(work, series) == OD_CANCELLED);
  od_workspace_free(work);
}

static void test_refusals(od_workspace *work, const od_series *series) {
  od_posterior *posterior;
  double out[3 * MOST_COEFFICIENTS];
  CHECK(od_bayes_arfima(work, NULL, NULL, &posterior) == OD_INVALID);
  od_posterior_options options = {0};
  CHECK(od_bayes_arfima(work, series, &options, &posterior) == OD_INVALID);
  options = quick_options();
  options.seasonal = (od_choices){(const int[]){1, 0, 0}, 3}; /* without a period */
  CHECK(od_bayes_arfima(work, series, &options, &posterior) == OD_INVALID);
  CHECK(od_ensemble_quantiles(work, NULL, NULL, probabilities, 3, out) == OD_INVALID);

  options = quick_options();
  CHECK(od_bayes_arfima(work, series, &options, &posterior) == OD_OK);
  od_ensemble ensemble = od_posterior_ensemble(posterior);
  CHECK(od_ensemble_quantiles(work, &ensemble, NULL, &(double){1}, 1, out) == OD_INVALID);
  CHECK(od_ensemble_forecast(work, &ensemble, series, HORIZON + 1, probabilities, 3, out) ==
        OD_INVALID);
  ensemble.points_length--;
  CHECK(od_ensemble_coefficients(&ensemble, NULL) == 0);
  od_posterior_free(posterior);
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  double *y = simulated(work, (od_model){.d = 0.3}, LENGTH, 1);
  double *x = draws(LENGTH, 2);
  for (size_t t = 0; t < LENGTH; t++) y[t] = t < LENGTH - HORIZON ? y[t] + 20 + 2 * x[t] : NAN;
  const od_series series = {y, LENGTH, x, 1};
  test_refusals(work, &series);
  test_exits(&series);
  od_workspace_free(work);
  free(x);
  free(y);
  return 0;
}
