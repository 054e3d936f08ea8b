/* Failure at every allocation and at every poll leaves no leak and a workspace that still works. */
#include <string.h>

#include "check.h"
#include "numeric/vector.h"

enum { N = 120, LONG = 20000, TASKS = 14 + OD_ESTIMATOR_GMD };

typedef struct {
  long until_failure;
  long live, made;
} heap;

static void *allocate(void *context, size_t bytes) {
  heap *h = context;
  if (h->until_failure-- == 0) return NULL;
  h->live++;
  h->made++;
  return malloc(bytes);
}

static void release(void *context, void *memory) {
  ((heap *)context)->live--;
  free(memory);
}

static int count_down(void *context) {
  return (*(long *)context)-- == 0;
}

static od_status later_task(od_workspace *work, int which, const od_series *series,
                            od_options options, double *out) {
  const double parameters[] = {0.3, 0.5};
  const od_series complete = {series->xreg, N, NULL, 0};
  od_estimate estimate = {0};
  od_set set = {0};
  od_status status;
  options.q = 0;
  switch (which) {
    case 0:
      return od_predict(work, series, &options, parameters, out, out + N);
    case 1:
      return od_profile(work, series, 1, &options, 0, parameters, 1, out);
    case 2:
      options.method = OD_METHOD_DEBIASED_WHITTLE;
      return od_loglik(work, &complete, &options, parameters, 1, out, NULL);
    case 3:
      return od_innovations(work, series, &options, parameters, out, out + N);
    case 4:
      od_fill(4, 0.01, out);
      return od_robust_covariance(work, series, &options, parameters, out, out + 4);
    case 5:
      status = od_likelihood_set(work, &complete, 1, &options, 0, 2, &set);
      out[0] = set.lower[0];
      return status;
    default:
      status = od_estimate_d(work, &complete, NULL, (od_estimator)(which - 6), 20, 70, &estimate);
      out[0] = estimate.parameters[0];
      return status;
  }
}

/* Runs one of the library's functions, and gives one of its results. */
static od_status task(od_workspace *work, int which, const double *y, double *result) {
  static double out[LONG];
  const double parameters[] = {0.3, 0.5, 2};
  const od_model model = {0.3, parameters + 1, 1, parameters + 2, 1};
  od_series series = {y, N, y + N, 1};
  od_options options;
  od_options_init(&options);
  options.p = options.q = 1;
  options.engine = which == 1 ? OD_ENGINE_LEVINSON : OD_ENGINE_FAST;
  options.method = which == 2 ? OD_METHOD_WHITTLE : OD_METHOD_EXACT;
  if (which == 2) series = (od_series){y + N, N, NULL, 0};
  od_status status = OD_OK;
  if (which <= 2) status = od_loglik(work, &series, &options, parameters, 1, out, NULL);
  if (which == 3) status = od_covariance(work, &model, 1, 10, out);
  if (which == 4) status = od_simulate(work, &model, y + N, N, 1, out);
  if (which == 5) status = od_frac_diff(work, y + N, LONG, 0.3, out);
  if (which == 6) {
    od_fit *fit;
    options.q = 0;
    status = od_fit_arfima(work, &series, &options, &fit);
    CHECK((fit != NULL) == (status == OD_OK));
    out[0] = od_fit_value(fit, OD_FIT_PARAMETERS);
    od_fit_free(fit);
  }
  if (which > 6) status = later_task(work, which - 7, &series, options, out);
  *result = out[which == 10 ? 1 : 0];
  return status;
}

static void fail_each_allocation(int which, const double *y) {
  for (long failing = 1;; failing++) {
    heap h = {.until_failure = failing};
    od_workspace *work = od_workspace_new(&(od_allocator){allocate, release, &h});
    double first;
    double second;
    const od_status status = task(work, which, y, &first);
    const int failed = h.until_failure < 0;
    CHECK(status == (failed ? OD_NO_MEMORY : OD_OK));
    CHECK(failed == (strstr(od_workspace_message(work), "memory") != NULL));
    const long made = h.made;
    h.until_failure = -1;
    CHECK(task(work, which, y, &second) == OD_OK);
    if (!failed) CHECK(first == second && h.made - made <= (which == 6)); /* the fit itself */
    od_workspace_free(work);
    CHECK(h.live == 0);
    if (!failed) return;
  }
}

static void cancel_at_each_poll(const double *y) {
  od_workspace *work = od_workspace_new(NULL);
  const od_series series[2] = {{y + N, LONG, NULL, 0}, {y + N, LONG, NULL, 0}};
  od_outcome outcomes[2];
  long polls = 0;
  for (;; polls++) {
    long left = polls;
    od_workspace_set_poll(work, count_down, &left);
    const od_status status = od_fit_each(work, series, 2, NULL, 1, outcomes);
    if (status == OD_OK) break;
    CHECK(status == OD_CANCELLED && !outcomes[0].fit && !outcomes[1].fit);
  }
  CHECK(polls > 0);
  for (size_t i = 0; i < 2; i++) od_fit_free(outcomes[i].fit);
  od_workspace_free(work);
}

int main(void) {
  double *y = draws(N + LONG, 1);
  for (size_t t = 5; t < N; t += 9) y[t] = NAN;
  for (int which = 0; which < TASKS; which++) fail_each_allocation(which, y);
  cancel_at_each_poll(y);
  heap none = {0};
  CHECK(!od_workspace_new(&(od_allocator){allocate, release, &none}));
  free(y);
  return 0;
}
