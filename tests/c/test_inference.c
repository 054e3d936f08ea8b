/* From C: the choice of a model, and the interval, profile and test of its d. */
#include <stdbool.h>

#include "check.h"

enum { LENGTH = 400 };
enum { ROW_P = 0, ROW_Q = 1, ROW_TREND = 5, ROW_LOGLIK = 8, ROW_AIC, ROW_AICC, ROW_BIC, ROW_COUNT };

static const double z_95 = 1.959963984540054;

/* Each criterion meets its definition, and the table is in the order of BIC. */
static void check_candidates(const od_fit *fit, size_t expected) {
  size_t length;
  const double *table = od_fit_values(fit, OD_FIT_CANDIDATES, &length);
  CHECK(length == expected * OD_CANDIDATE_ROWS);
  for (const double *c = table; c < table + length; c += OD_CANDIDATE_ROWS) {
    const double k = 2 + c[ROW_P] + c[ROW_Q] + c[ROW_TREND]; /* a difference cancels the level */
    const double n = c[ROW_COUNT];
    CHECK_NEAR(c[ROW_AIC], 2 * k - 2 * c[ROW_LOGLIK], 1e-9);
    CHECK_NEAR(c[ROW_AICC], 2 * k * n / (n - k - 1) - 2 * c[ROW_LOGLIK], 1e-9);
    CHECK_NEAR(c[ROW_BIC], k * log(n) - 2 * c[ROW_LOGLIK], 1e-9);
    CHECK(c[ROW_BIC] >= table[ROW_BIC]);
  }
}

/* Sets the options to those of the winner, whose own fit must be the one returned. */
static od_fit *choose(od_workspace *work, const od_series *series, od_options *options) {
  od_fit *fit;
  od_fit *again;
  od_options_init(options);
  options->p = options->q = 1;
  CHECK(od_auto_arfima(work, series, options, OD_INFORMATION_BIC, OD_CHOOSE_TREND, &fit) == OD_OK);
  check_candidates(fit, 8);
  const double *winner = od_fit_values(fit, OD_FIT_CANDIDATES, NULL);
  options->p = (size_t)winner[ROW_P];
  options->q = (size_t)winner[ROW_Q];
  options->trend = (int)winner[ROW_TREND];
  CHECK(od_fit_arfima(work, series, options, &again) == OD_OK);
  CHECK(od_fit_value(again, OD_FIT_LOGLIK) == od_fit_value(fit, OD_FIT_LOGLIK));
  CHECK(od_fit_value(again, OD_FIT_PARAMETERS) == od_fit_value(fit, OD_FIT_PARAMETERS));
  od_fit_free(again);
  options->d_max = od_fit_value(fit, OD_FIT_D_MAX);
  options->method = (od_method)od_fit_value(fit, OD_FIT_METHOD);
  return fit;
}

/* At each end of the 95% set the test is on the edge of rejecting, and the profile has fallen by
 * half the square of its statistic. */
static void check_agreement(od_workspace *work, const od_series *series, const od_options *options,
                            const od_fit *fit, od_inference kind) {
  const double *estimate = od_fit_values(fit, OD_FIT_PARAMETERS, NULL);
  od_set set;
  CHECK(od_interval_d(work, series, 1, options, estimate, kind, 0.95, &set) == OD_OK);
  CHECK(set.count == 1 && set.lower[0] < estimate[0] && estimate[0] < set.upper[0]);
  const double values[] = {set.lower[0], estimate[0], set.upper[0]};
  double loglik[3];
  CHECK(od_profile(work, series, 1, options, 0, values, 3, loglik) == OD_OK);
  const bool is_wald = kind == OD_INFERENCE_AUTO && options->p + options->q == 0;
  for (int side = -1; side <= 1; side++) {
    const double d0 = values[side + 1];
    for (int alternative = -1; alternative <= 1; alternative++) {
      double z;
      CHECK(od_test_d(work, series, 1, options, estimate, kind, d0, alternative, &z) == OD_OK);
      CHECK_NEAR(z * fabs(z), -side * z_95 * z_95, 2e-3);
    }
    const double fall = od_fit_value(fit, OD_FIT_LOGLIK) - loglik[side + 1];
    if (is_wald) {
      CHECK_NEAR(d0, estimate[0] + side * z_95 * sqrt(od_fit_value(fit, OD_FIT_COVARIANCE)), 1e-4);
    } else {
      CHECK_NEAR(fall, side * side * z_95 * z_95 / 2, 1e-3);
    }
  }
}

static void check_model(od_workspace *work, od_model model) {
  double *y = simulated(work, model, LENGTH, 1);
  const od_series series = {.y = y, .n = LENGTH};
  od_options options;
  od_fit *fit = choose(work, &series, &options);
  CHECK(options.p == model.p && options.q == model.q && options.trend == 0);
  check_agreement(work, &series, &options, fit, OD_INFERENCE_AUTO);
  check_agreement(work, &series, &options, fit, OD_INFERENCE_RATIO);
  od_fit_free(fit);
  free(y);
}

#define REFUSED(call) CHECK((call) == OD_INVALID && od_workspace_message(work)[0] != '\0')

static void refuse_choice(od_workspace *work, const od_series *series, const od_options *options,
                          od_information information, unsigned choose) {
  od_fit *fit = (od_fit *)work; /* anything but NULL */
  REFUSED(od_auto_arfima(work, series, options, information, choose, &fit));
  CHECK(fit == NULL);
}

static void refuse_all_three(od_workspace *work, const od_series *series, size_t count,
                             const od_options *options, const double *estimate) {
  const double d0 = 0;
  od_set set;
  double out;
  REFUSED(od_interval_d(work, series, count, options, estimate, OD_INFERENCE_AUTO, 0.95, &set));
  REFUSED(od_test_d(work, series, count, options, estimate, OD_INFERENCE_AUTO, d0, 0, &out));
}

static void check_bad_models(od_workspace *work, const od_series *series) {
  const od_series hollow = {.n = LENGTH};
  const od_options blank = {0};
  const double estimate[] = {0, 0};
  od_options options;
  od_options_init(&options);
  options.p = 1;
  refuse_choice(work, NULL, &options, OD_INFORMATION_BIC, 0);
  refuse_choice(work, &hollow, &options, OD_INFORMATION_BIC, 0);
  refuse_choice(work, series, &blank, OD_INFORMATION_BIC, 0);
  refuse_choice(work, series, &options, (od_information)3, 0);
  refuse_choice(work, series, &options, OD_INFORMATION_BIC, 4);
  refuse_all_three(work, NULL, 1, &options, estimate);
  refuse_all_three(work, &hollow, 1, &options, estimate);
  refuse_all_three(work, series, 0, &options, estimate);
  refuse_all_three(work, series, 1, &blank, estimate);
  refuse_all_three(work, series, 1, &options, NULL);
  refuse_all_three(work, series, 1, &options, (double[]){NAN, 0});
  refuse_all_three(work, series, 1, &options, (double[]){0, 1.5});
  refuse_all_three(work, series, 1, &options, (double[]){0.9, 0}); /* beyond `d_max` */
  options.fixed = estimate;
  refuse_choice(work, series, &options, OD_INFORMATION_BIC, 0);
  refuse_all_three(work, series, 1, &options, estimate);
  options.fixed = NULL;
  options.seasonal_d = 1;
  options.period = 4;
  refuse_choice(work, series, &options, OD_INFORMATION_BIC, OD_CHOOSE_SEASONAL);
}

static void check_bad_requests(od_workspace *work, const od_series *series) {
  const od_inference unknown = (od_inference)2;
  const double levels[] = {0, 1, 95, NAN};
  const double d = 0;
  od_set set;
  double out;
  for (size_t i = 0; i < sizeof levels / sizeof *levels; i++) {
    REFUSED(od_interval_d(work, series, 1, NULL, &d, OD_INFERENCE_AUTO, levels[i], &set));
  }
  REFUSED(od_interval_d(work, series, 1, NULL, &d, unknown, 0.95, &set));
  REFUSED(od_test_d(work, series, 1, NULL, &d, unknown, 0, 0, &out));
  REFUSED(od_test_d(work, series, 1, NULL, &d, OD_INFERENCE_AUTO, NAN, 0, &out));
  REFUSED(od_test_d(work, series, 1, NULL, &d, OD_INFERENCE_AUTO, 0, 2, &out));
  REFUSED(od_profile(work, series, 1, NULL, 0, NULL, 1, &out));
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  double *y = draws(LENGTH, 1);
  check_bad_models(work, &(od_series){.y = y, .n = LENGTH});
  check_bad_requests(work, &(od_series){.y = y, .n = LENGTH});
  check_model(work, (od_model){.d = 0.8});
  check_model(work, (od_model){1.1, (double[]){-0.6}, 1, NULL, 0});
  free(y);
  od_workspace_free(work);
  return 0;
}
