/* From C: the choice of a model, and the intervals, profiles and tests of fits. */
#include <string.h>

#include "check.h"

enum { LENGTH = 400, CANDIDATE_ROWS = 16 };
enum { ROW_P = 0, ROW_Q = 1, ROW_TREND = 5, ROW_LOGLIK = 8, ROW_AIC, ROW_AICC, ROW_BIC, ROW_COUNT };

static const double z_95 = 1.959963984540054;
static const char *const only_d[] = {"d"};

/* Each criterion meets its definition, and the table is in the order of BIC. */
static void check_candidates(const od_analysis *chosen, size_t expected) {
  size_t length;
  const double *table = od_analysis_values(chosen, "candidates", &length);
  CHECK(length == expected * CANDIDATE_ROWS);
  for (const double *c = table; c < table + length; c += CANDIDATE_ROWS) {
    const double k = 2 + c[ROW_P] + c[ROW_Q] + c[ROW_TREND]; /* a difference cancels the level */
    const double n = c[ROW_COUNT];
    CHECK_NEAR(c[ROW_AIC], 2 * k - 2 * c[ROW_LOGLIK], 1e-9);
    CHECK_NEAR(c[ROW_AICC], 2 * k * n / (n - k - 1) - 2 * c[ROW_LOGLIK], 1e-9);
    CHECK_NEAR(c[ROW_BIC], k * log(n) - 2 * c[ROW_LOGLIK], 1e-9);
    CHECK(c[ROW_BIC] >= table[ROW_BIC]);
  }
}

/* At each end of the 95% interval the test is on the edge of rejecting. A profile has there fallen
 * by half the square of its statistic. */
static void check_agreement(od_workspace *work, const od_analysis *fit, const char *method) {
  od_result *interval;
  CHECK(od_analysis_intervals(work, fit, only_d, 1, method, 0.95, &interval) == OD_OK);
  const double *ends = od_result_values(interval, "ends", NULL);
  for (size_t i = 0; i < 2; i++) {
    for (int alternative = -1; alternative <= 1; alternative++) {
      od_result *test;
      CHECK(od_analysis_test(work, fit, only_d, 1, method, ends[i], alternative, &test) == OD_OK);
      CHECK_NEAR(*od_result_values(test, "z", NULL), i == 0 ? z_95 : -z_95, 5e-4);
      const double p = alternative == 0 ? 0.05 : (alternative > 0) == (i == 0) ? 0.025 : 0.975;
      CHECK_NEAR(*od_result_values(test, "p", NULL), p, 1e-4);
      od_result_free(test);
    }
    if (strcmp(method, "profile") != 0) continue;
    double loglik;
    CHECK(od_analysis_profile(work, fit, "d", ends + i, 1, &loglik) == OD_OK);
    CHECK_NEAR(od_analysis_value(fit, "loglik") - loglik, z_95 * z_95 / 2, 1e-3);
  }
  od_result_free(interval);
}

/* The true model is chosen, and its fit is the one that stating it gives. */
static void check_model(od_workspace *work, od_model model) {
  double *y = simulated(work, model, LENGTH, 1);
  od_analysis *chosen = analysis_with(work, y, LENGTH, "p", 1);
  od_analysis *stated = analysis_with(work, y, LENGTH, "p", (double)model.p);
  CHECK(od_analysis_set(work, chosen, "q", 1) == OD_OK);
  CHECK(od_analysis_set(work, chosen, "choose_trend", 1) == OD_OK);
  CHECK(od_analysis_choose(work, chosen, "model", "auto") == OD_OK);
  CHECK(od_analysis_fit(work, chosen) == OD_OK && od_analysis_fit(work, stated) == OD_OK);
  check_candidates(chosen, 8);
  CHECK(od_analysis_value(chosen, "loglik") == od_analysis_value(stated, "loglik"));
  CHECK(od_analysis_value(chosen, "d") == od_analysis_value(stated, "d"));
  check_agreement(work, chosen, "auto");
  CHECK(od_analysis_set(work, stated, "d_max", 2.5) == OD_OK &&
        od_analysis_fit(work, stated) == OD_OK);
  check_agreement(work, stated, "wald");
  check_agreement(work, stated, "profile");
  od_analysis_free(chosen);
  od_analysis_free(stated);
  free(y);
}

/* Under one bound the ratio is that of the fits, and with one degree of freedom p is a normal's. */
static void check_comparison(od_workspace *work, const double *y) {
  od_analysis *fits[2];
  od_result *result;
  for (size_t i = 0; i < 2; i++) {
    fits[i] = analysis_with(work, y, LENGTH, "d_max", 0.5);
    CHECK(od_analysis_set(work, fits[i], "p", 1 - (double)i) == OD_OK);
    CHECK(od_analysis_fit(work, fits[i]) == OD_OK);
  }
  const od_analysis *const pair[] = {fits[0], fits[1]};
  const double ratio =
      2 * (od_analysis_value(fits[0], "loglik") - od_analysis_value(fits[1], "loglik"));
  CHECK(od_analysis_compare(work, pair, NULL, 2, &result) == OD_OK);
  CHECK(*od_result_values(result, "nested", NULL) == 1 &&
        *od_result_values(result, "order", NULL) == 2);
  CHECK_NEAR(*od_result_values(result, "p", NULL), erfc(sqrt(ratio / 2)), 1e-12);
  od_result_free(result);
  CHECK(od_analysis_set(work, fits[0], "d_max", 1.5) == OD_OK &&
        od_analysis_fit(work, fits[0]) == OD_OK);
  CHECK(od_analysis_compare(work, pair, NULL, 2, &result) == OD_OK);
  const size_t difference = (size_t)*od_result_values(result, "difference", NULL);
  CHECK(strcmp(od_list_word("difference", difference, NULL), "d_max") == 0);
  od_result_free(result);
  for (size_t i = 0; i < 2; i++) od_analysis_free(fits[i]);
}

static void check_bad_requests(od_workspace *work, const double *y) {
  const double levels[] = {0, 1, 95, NAN};
  od_analysis *fit = analysis_with(work, y, LENGTH, "p", 0);
  od_result *result;
  double ends[2];
  CHECK(refuses(work, od_analysis_interval(work, fit, "d", 0.95, ends), "not been fitted"));
  CHECK(od_analysis_fit(work, fit) == OD_OK);
  for (size_t i = 0; i < sizeof levels / sizeof *levels; i++) {
    CHECK(refuses(work, od_analysis_interval(work, fit, "d", levels[i], ends), "`level`"));
  }
  CHECK(refuses(work, od_analysis_interval(work, fit, "ar1", 0.95, ends), "`ar1`"));
  CHECK(refuses(work, od_analysis_interval(work, fit, NULL, 0.95, ends), "NULL"));
  CHECK(refuses(work, od_analysis_interval(work, NULL, "d", 0.95, ends), "NULL"));
  CHECK(refuses(work, od_analysis_interval(work, fit, "d", 0.95, NULL), "NULL"));
  CHECK(refuses(work, od_analysis_intervals(work, fit, NULL, 0, "lr", 0.95, &result), "\"lr\""));
  CHECK(refuses(work, od_analysis_test(work, fit, NULL, 0, "auto", NAN, 0, &result), "finite"));
  CHECK(
      refuses(work, od_analysis_test(work, fit, NULL, 0, "auto", 0, 2, &result), "`alternative`"));
  CHECK(refuses(work, od_analysis_test(work, fit, NULL, 0, "auto", 0, 0, NULL), "NULL"));
  CHECK(refuses(work, od_analysis_profile(work, fit, "d", NULL, 1, ends), "NULL"));
  CHECK(!result);
  od_analysis_free(fit);
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  double *y = draws(LENGTH, 1);
  check_bad_requests(work, y);
  check_comparison(work, y);
  check_model(work, (od_model){.d = 0.8});
  check_model(work, (od_model){1.1, (double[]){-0.6}, 1, NULL, 0});
  free(y);
  od_workspace_free(work);
  return 0;
}
