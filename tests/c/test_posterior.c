/* The posterior from C: its results, its refusals, and its exits when memory or patience ends. */
#include "check.h"

enum { LENGTH = 160, HORIZON = 4, DRAWS = 20 };

static const double probabilities[] = {0.025, 0.5, 0.975};

/* The series is a regressor times 2, plus fractional noise with d = 0.3. */
static od_status open_posterior(od_workspace *work, const od_series *series, od_analysis **a) {
  OD_TRY(od_analysis_new(work, series->y, LENGTH - HORIZON, a));
  OD_TRY(od_analysis_attach(work, *a, "xreg", series->xreg, 1));
  OD_TRY(od_analysis_choose(work, *a, "model", "bayes"));
  OD_TRY(od_analysis_list(work, *a, "q_choices", (double[]){0}, 1));
  OD_TRY(od_analysis_list(work, *a, "lambda_choices", (double[]){NAN, 0}, 2));
  OD_TRY(od_analysis_set(work, *a, "effective_size", 50));
  OD_TRY(od_analysis_set(work, *a, "tolerance", 1));
  return od_analysis_fit(work, *a);
}

static od_status ask_posterior(od_workspace *work, const od_analysis *a, const double *ahead,
                               od_result **results) {
  uint64_t state = 1;
  const od_random random = random_from(&state);
  double out[2 * LENGTH];
  size_t length;
  CHECK(od_analysis_value(a, "doubts") == 0);
  OD_TRY(od_analysis_interval(work, a, "d", 0.95, out));
  CHECK(out[0] < 0.3 && 0.3 < out[1]);
  OD_TRY(od_analysis_forecast(work, a, HORIZON, ahead, probabilities, 3, out));
  CHECK_NEAR(out[HORIZON], 20 + 2 * ahead[0], 2);
  OD_TRY(od_analysis_simulate(work, a, HORIZON, ahead, DRAWS, &random, out));
  OD_TRY(od_analysis_simulate(work, a, 0, NULL, 2, &random, out));
  OD_TRY(od_analysis_resample(work, a, DRAWS, 0.9, &random, results));
  od_result_values(*results, "draws", &length);
  CHECK(length == (size_t)7 * DRAWS); /* the model, sigma2, d, ar1, 1, t and the regressor */
  return od_analysis_residuals(work, a, 1, results + 1);
}

static od_status use_posterior(od_workspace *work, const od_series *series) {
  od_analysis *a;
  od_result *results[2] = {NULL, NULL};
  od_status status = open_posterior(work, series, &a);
  if (status == OD_OK) status = ask_posterior(work, a, series->xreg + LENGTH - HORIZON, results);
  for (size_t i = 0; i < 2; i++) od_result_free(results[i]);
  od_analysis_free(a);
  return status;
}

static void test_refusals(od_workspace *work, const od_series *series) {
  od_analysis *a;
  od_result *result;
  double loglik;
  CHECK(open_posterior(work, series, &a) == OD_OK);
  CHECK(refuses(work, od_analysis_test(work, a, NULL, 0, "auto", 0, 0, &result), "posterior"));
  CHECK(refuses(work, od_analysis_profile(work, a, "d", probabilities, 1, &loglik), "posterior"));
  od_entry tables[] = {od_analysis_result(a)->entries[0], od_analysis_result(a)->entries[1]};
  tables[1].length--;
  CHECK(refuses(work, od_analysis_assume(work, a, &(od_result){tables, 2}), "damaged"));
  CHECK(od_analysis_list(work, a, "seasonal_choices", (double[]){1, 0, 0}, 3) == OD_OK);
  CHECK(refuses(work, od_analysis_fit(work, a), "period"));
  od_analysis_free(a);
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

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  double *y = simulated(work, (od_model){.d = 0.3}, LENGTH, 1);
  double *x = draws(LENGTH, 2);
  for (size_t t = 0; t < LENGTH; t++) y[t] = y[t] + 20 + 2 * x[t];
  const od_series series = {y, LENGTH, .xreg = x, 1};
  test_refusals(work, &series);
  test_exits(&series);
  od_workspace_free(work);
  free(x);
  free(y);
  return 0;
}
