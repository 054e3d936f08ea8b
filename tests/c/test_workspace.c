/* Failure at every allocation and at every poll leaves no leak and a workspace that still works. */
#include <string.h>

#include "check.h"

enum { N = 120, LONG = 20000, VERBS = 16, TASKS = VERBS + 8 };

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

static od_status use(od_workspace *work, int which, od_analysis *a, const double *y,
                     od_result **result, double *out) {
  const double parameters[] = {0.3, 0.5};
  const od_entry entries[] = {{"parameters", parameters, 2, 0}, {"mean", parameters, 2, 0}};
  const char *const d[] = {"d"};
  uint64_t state = 1;
  const od_random random = random_from(&state);
  if (which == 1) OD_TRY(od_analysis_choose(work, a, "engine", "levinson"));
  if (which == 2) OD_TRY(od_analysis_choose(work, a, "method", "debiased_whittle"));
  OD_TRY(od_analysis_set(work, a, "p", which < VERBS));
  if (which >= VERBS) {
    const char *estimator = od_list_word("estimator", (size_t)(which - VERBS), NULL);
    return od_analysis_estimate_d(work, a, estimator, 20, 70, result);
  }
  OD_TRY(od_analysis_attach(work, a, "xreg", y + (size_t)2 * N, 1));
  if (which <= 2) return od_analysis_loglik(work, a, parameters, 1, out, NULL);
  if (which == 3) return od_analysis_profile(work, a, "d", parameters, 1, out);
  if (which == 4) return od_frac_diff(work, y + N, LONG, 0.3, out);
  OD_TRY(which < 11 ? od_analysis_assume(work, a, &(od_result){entries, 2})
                    : od_analysis_fit(work, a));
  switch (which) {
    case 5:
      return od_analysis_evaluate(work, a, "covariance", (double[]){10, 1}, 2, result);
    case 6:
      return od_analysis_simulate(work, a, 0, NULL, 1, &random, out);
    case 7:
      return od_analysis_forecast(work, a, 1, y + N, parameters, 1, out);
    case 8:
      return od_analysis_smooth(work, a, "missing", result);
    case 9:
      return od_analysis_residuals(work, a, 1, result);
    case 10:
      return od_analysis_evaluate(work, a, "residual_tests", NULL, 0, result);
    case 11:
      return od_analysis_evaluate(work, a, "robust", NULL, 0, result);
    case 12:
      return od_analysis_intervals(work, a, d, 1, "profile", 0.9, result);
    case 13:
      return od_analysis_test(work, a, d, 1, "wald", 0, 0, result);
    case 14:
      return od_analysis_compare(work, (const od_analysis *[]){a, a}, NULL, 2, result);
    default:
      return od_analysis_names(work, a, "all", result);
  }
}

/* Runs one of the library's functions, and gives the sum of some of its numbers. */
static od_status task(od_workspace *work, int which, const double *y, double *sum) {
  static double out[LONG];
  od_analysis *a;
  od_result *result = NULL;
  out[0] = 0;
  od_status status = od_analysis_new(work, which == 2 || which >= VERBS ? y + N : y, N, &a);
  if (status == OD_OK) status = use(work, which, a, y, &result, out);
  CHECK(status == OD_OK || !result);
  *sum = out[0];
  for (size_t i = 0; result && i < result->count; i++) {
    const od_entry *entry = result->entries + i;
    if (entry->length > 0 && !isnan(entry->values[0])) *sum += entry->values[0];
  }
  od_result_free(result);
  od_analysis_free(a);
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
    h.until_failure = -1;
    CHECK(task(work, which, y, &second) == OD_OK);
    if (!failed) CHECK(first == second);
    od_workspace_free(work);
    CHECK(h.live == 0);
    if (!failed) return;
  }
}

static void repeat_without_allocating(const double *y) {
  heap h = {.until_failure = -1};
  od_workspace *work = od_workspace_new(&(od_allocator){allocate, release, &h});
  od_analysis *a = analysis_with(work, y + N, LONG, "p", 0);
  long made[2];
  for (size_t i = 0; i < 2; i++) {
    CHECK(od_analysis_loglik(work, a, &(double){0.3}, 1, &(double){0}, NULL) == OD_OK);
    made[i] = h.made;
  }
  CHECK(made[1] == made[0]);
  od_analysis_free(a);
  od_workspace_free(work);
}

static void cancel_at_each_poll(const double *y) {
  od_workspace *work = od_workspace_new(NULL);
  od_analysis *one = analysis_with(work, y + N, LONG, "p", 0);
  const od_analysis *const twice[] = {one, one};
  od_outcome outcomes[2];
  long polls = 0;
  for (;; polls++) {
    long left = polls;
    od_workspace_set_poll(work, count_down, &left);
    const od_status status = od_analysis_fit_each(work, twice, 2, 1, outcomes);
    if (status == OD_OK) break;
    CHECK(status == OD_CANCELLED && !outcomes[0].result && !outcomes[1].result);
  }
  CHECK(polls > 0);
  for (size_t i = 0; i < 2; i++) od_result_free(outcomes[i].result);
  od_analysis_free(one);
  od_workspace_free(work);
}

int main(void) {
  double *y = draws(N + LONG, 1);
  for (size_t t = 5; t < N; t += 9) y[t] = NAN;
  for (int which = 0; which < TASKS; which++) fail_each_allocation(which, y);
  repeat_without_allocating(y);
  cancel_at_each_poll(y);
  heap none = {0};
  CHECK(!od_workspace_new(&(od_allocator){allocate, release, &none}));
  free(y);
  return 0;
}
