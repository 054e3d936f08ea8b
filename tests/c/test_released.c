/* A program written against the first release: it sees only that release's header, which never
 * changes, calls each of its functions, and expects the numbers that its library gave. */
#include "released/overdiff.h"

#include <string.h>

#include "check.h"

enum { LENGTH = 120, HORIZON = 4, GUARD = 256, PATTERN = 0xA5 };

/* Arithmetic may be reordered, and a search may stop elsewhere within its tolerance. */
static const double computed = 1e-8;
static const double searched = 1e-4;

static const double ar[] = {0.5};
static const od_model model = {.d = 0.3, .ar = ar, .p = 1};
static const double parameters[] = {0.3, 0.5};

/* The library may not write past the struct that the caller knows, nor read its own newer members
 * from there. */
typedef struct {
  od_options options;
  unsigned char beyond[GUARD];
} guarded_options;

static void open_options(guarded_options *guarded) {
  memset(guarded, PATTERN, sizeof *guarded);
  od_options_init(&guarded->options);
  for (size_t i = 0; i < GUARD; i++) CHECK(guarded->beyond[i] == PATTERN);
  guarded->options.p = 1;
  guarded->options.bound = OD_BOUND_FIXED;
  guarded->options.d_max = 1.5;
}

static void describe_model(od_workspace *work, const double *y) {
  double out[LENGTH];
  CHECK(od_acvf(work, &model, 3, out) == OD_OK);
  CHECK_NEAR(out[2], 1.9965814070, computed);
  CHECK(od_covariance(work, &model, od_differences(1.5), 2, out) == OD_OK);
  CHECK_NEAR(out[1], -0.1004729623, computed);
  CHECK(od_spectrum(work, &model, (double[]){0.1}, 1, out) == OD_OK);
  CHECK_NEAR(out[0], 3.0267094379, computed);
  CHECK(od_irf(work, &model, 3, out) == OD_OK);
  CHECK_NEAR(out[2], 0.5950000000, computed);
  CHECK(od_frac_diff(work, y, LENGTH, 0.3, out) == OD_OK);
  CHECK_NEAR(out[9], -0.8173202890, computed);
  double *drawn = simulated(work, model, LENGTH, 2);
  CHECK_NEAR(drawn[LENGTH - 1], 1.1063195084, computed);
  free(drawn);
}

static void fit_series(od_workspace *work, const od_series *series, const od_options *options) {
  od_fit *fit;
  CHECK(od_fit_arfima(work, series, options, &fit) == OD_OK);
  const double loglik = od_fit_value(fit, OD_FIT_LOGLIK);
  CHECK_NEAR(loglik, -166.909591, searched);
  size_t length;
  const double *estimates = od_fit_values(fit, OD_FIT_PARAMETERS, &length);
  CHECK(length == 2 && od_fit_value(fit, OD_FIT_OBSERVATIONS) == LENGTH - 1);
  CHECK_NEAR(estimates[0], -0.088289, searched);
  double covariance[4];
  double mean_variance;
  memcpy(covariance, od_fit_values(fit, OD_FIT_COVARIANCE, NULL), sizeof covariance);
  CHECK(od_robust_covariance(work, series, options, estimates, covariance, &mean_variance) ==
        OD_OK);
  CHECK_NEAR(covariance[0], 0.024463, searched);
  od_fit_free(fit);

  const od_series pair[] = {*series, *series};
  CHECK(od_fit_pooled(work, pair, (size_t[]){2}, 1, options, &fit) == OD_OK);
  CHECK_NEAR(od_fit_value(fit, OD_FIT_LOGLIK), 2 * loglik, searched);
  od_fit_free(fit);
  od_outcome outcomes[2];
  CHECK(od_fit_each(work, pair, 2, options, 2, outcomes) == OD_OK);
  for (size_t i = 0; i < 2; i++) {
    CHECK(outcomes[i].status == OD_OK && od_fit_value(outcomes[i].fit, OD_FIT_LOGLIK) == loglik);
    od_fit_free(outcomes[i].fit);
  }
}

static void judge_d(od_workspace *work, const od_series *series, const od_options *options) {
  double loglik;
  CHECK(od_loglik(work, series, options, parameters, 1, &loglik, NULL) == OD_OK);
  CHECK_NEAR(loglik, -167.7052850775, computed);
  CHECK(od_profile(work, series, 1, options, 0, parameters, 1, &loglik) == OD_OK);
  CHECK_NEAR(loglik, -167.691584, searched);
  od_set set;
  CHECK(od_likelihood_set(work, series, 1, options, 0, 1.92, &set) == OD_OK);
  CHECK_NEAR(set.upper[set.count - 1], 0.784653, searched);
  od_estimate estimate;
  CHECK(od_estimate_d(work, series, NULL, OD_ESTIMATOR_GPH, 10, 0, &estimate) == OD_OK);
  CHECK_NEAR(estimate.parameters[0], 0.4501816350, computed);
  CHECK_NEAR(estimate.se[0], 0.2929607036, computed);
}

static double no_shock(void *unused) {
  (void)unused;
  return 0;
}

static void forecast(od_workspace *work, const double *y, const od_options *options) {
  const od_series series = {.y = y, .n = LENGTH + HORIZON};
  double value[LENGTH + HORIZON];
  double deviation[LENGTH + HORIZON];
  CHECK(od_innovations(work, &series, options, parameters, value, deviation) == OD_OK);
  CHECK_NEAR(value[LENGTH - 1], 0.4712197568, computed);
  CHECK(od_predict(work, &series, options, parameters, value, deviation) == OD_OK);
  CHECK_NEAR(value[LENGTH + 1], 1.2754942674, computed);
  CHECK_NEAR(deviation[LENGTH + 1], 1.2856857546, computed);
  double path[HORIZON];
  const od_source source = {no_shock, NULL};
  CHECK(od_simulate_future(work, &series, options, parameters, source, 1, path) == OD_OK);
  CHECK_NEAR(path[1], value[LENGTH + 1], computed);
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  CHECK(work && od_config_fft()[0] && od_config_simd()[0] && od_config_openmp() >= 0);
  od_workspace_set_poll(work, NULL, NULL);
  double *y = draws(LENGTH + HORIZON, 1);
  for (size_t t = 1; t < LENGTH + HORIZON; t++) y[t] = t < LENGTH ? y[t] + 0.8 * y[t - 1] : NAN;
  const od_series series = {.y = y, .n = LENGTH};
  guarded_options guarded;
  open_options(&guarded);

  describe_model(work, y);
  fit_series(work, &series, &guarded.options);
  judge_d(work, &series, &guarded.options);
  forecast(work, y, &guarded.options);
  CHECK(od_acvf(work, &(od_model){.d = 1}, 1, y) == OD_INVALID && od_workspace_message(work)[0]);

  free(y);
  od_workspace_free(work);
  return 0;
}
