/* The handle holds what it is told to, refuses by name, and leaks nothing. */
#include <stdbool.h>
#include <string.h>

#include "check.h"

enum { LENGTH = 200 };

static const double searched = 1e-4;

static od_analysis *analysis_of(od_workspace *work, const double *y) {
  return analysis_with(work, y, LENGTH, "p", 0);
}

/* By name or by place, and a change discards the fit. */
static void test_held(od_workspace *work, const double *y) {
  od_analysis *named = analysis_with(work, y, LENGTH, "q", 1);
  od_analysis *placed = analysis_with(work, y, LENGTH, "q", 1);
  CHECK(od_analysis_fix(work, named, "d", 0.1) == OD_OK && od_analysis_fit(work, named) == OD_OK);
  CHECK(od_analysis_list(work, placed, "fixed", (double[]){0.1, NAN}, 2) == OD_OK);
  CHECK(od_analysis_fit(work, placed) == OD_OK && od_analysis_value(placed, "d") == 0.1);
  CHECK(od_analysis_value(named, "ma1") == od_analysis_value(placed, "ma1"));
  CHECK(od_analysis_set(work, placed, "p", 1) == OD_OK);
  CHECK(!od_analysis_result(placed) && isnan(od_analysis_value(placed, "d")));
  CHECK(refuses(work, od_analysis_fit(work, placed), "`fixed` must have 3"));
  od_analysis_free(named);
  od_analysis_free(placed);
}

/* Known error bars are weights of 1 / sd^2 with the noise held at 1, in any units. */
static void test_error_bars(od_workspace *work, const double *signal) {
  double *y = draws(LENGTH, 3);
  double weights[LENGTH];
  for (size_t t = 0; t < LENGTH; t++) {
    const double sd = t % 2 ? 500 : 1000;
    y[t] = 1000 * signal[t] + sd * y[t];
    weights[t] = 1 / (sd * sd);
  }
  od_analysis *analysis = analysis_of(work, y);
  CHECK(od_analysis_attach(work, analysis, "weights", weights, 1) == OD_OK);
  CHECK(od_analysis_set(work, analysis, "noise", 1) == OD_OK);
  CHECK(od_analysis_set(work, analysis, "d_max", 1.5) == OD_OK);
  CHECK(od_analysis_fix(work, analysis, "noise", 1) == OD_OK);
  CHECK(od_analysis_fit(work, analysis) == OD_OK);
  CHECK_NEAR(od_analysis_value(analysis, "noise"), 1, 1e-12);

  double loglik;
  const double *at = od_analysis_values(analysis, "parameters", NULL);
  CHECK(od_analysis_loglik(work, analysis, at, 1, &loglik, NULL) == OD_OK);
  CHECK_NEAR(od_analysis_value(analysis, "loglik"), loglik, 1e-6);
  od_analysis_free(analysis);
  free(y);
}

/* The logs are a random walk plus a regressor, whose forecasts are known. */
static void test_lambda(od_workspace *work, const double *walk) {
  double *x = draws(LENGTH + 1, 4);
  double y[LENGTH];
  double log_sum = 0;
  for (size_t t = 0; t < LENGTH; t++) {
    y[t] = exp(0.2 * walk[t] + x[t]);
    if (t > 0) log_sum += log(y[t]);
  }
  od_analysis *analysis = analysis_of(work, y);
  CHECK(od_analysis_attach(work, analysis, "xreg", x, 1) == OD_OK);
  CHECK(od_analysis_fix(work, analysis, "d", 1) == OD_OK);
  CHECK(od_analysis_choose(work, analysis, "lambda", "auto") == OD_OK);
  CHECK(od_analysis_fit(work, analysis) == OD_OK);
  CHECK_NEAR(od_analysis_value(analysis, "lambda"), 0, 0.05);

  CHECK(od_analysis_set(work, analysis, "lambda", 0) == OD_OK);
  CHECK(od_analysis_fit(work, analysis) == OD_OK);
  double logs[LENGTH];
  for (size_t t = 0; t < LENGTH; t++) logs[t] = log(y[t]);
  od_analysis *logged = analysis_of(work, logs);
  CHECK(od_analysis_attach(work, logged, "xreg", x, 1) == OD_OK);
  CHECK(od_analysis_fix(work, logged, "d", 1) == OD_OK && od_analysis_fit(work, logged) == OD_OK);
  CHECK_NEAR(od_analysis_value(analysis, "loglik"), od_analysis_value(logged, "loglik") - log_sum,
             1e-9);
  od_analysis_free(logged);
  const double probabilities[] = {0.5, 0.025, 0.975};
  double out[3];
  CHECK(od_analysis_forecast(work, analysis, 1, x + LENGTH - 1, probabilities, 3, out) == OD_OK);
  const double ratio = exp(1.959964 * sqrt(od_analysis_value(analysis, "sigma2")));
  CHECK_NEAR(out[0] / y[LENGTH - 1], 1, searched);
  CHECK_NEAR(out[0] / out[1], ratio, searched);
  CHECK_NEAR(out[2] / out[0], ratio, searched);
  CHECK(od_analysis_forecast(work, analysis, 1, NULL, probabilities, 3, out) == OD_INVALID);
  CHECK(od_analysis_forecast(work, analysis, 1, x, (double[]){1}, 1, out) == OD_INVALID);
  od_analysis_free(analysis);
  free(x);
}

static void test_refusals(od_workspace *work, const double *y) {
  od_analysis *analysis = analysis_of(work, y);
  CHECK(refuses(work, od_analysis_set(work, analysis, "order", 1), "`order`"));
  CHECK(refuses(work, od_analysis_set(work, analysis, "p", 1.5), "whole number"));
  CHECK(refuses(work, od_analysis_set(work, analysis, "eps", NAN), "finite"));
  CHECK(refuses(work, od_analysis_set(work, NULL, "p", 1), "NULL"));
  CHECK(refuses(work, od_analysis_choose(work, analysis, "memory", "auto"), "\"auto\""));
  CHECK(refuses(work, od_analysis_attach(work, analysis, "weights", y, 2), "2 columns"));
  CHECK(
      refuses(work, od_analysis_forecast(work, analysis, 1, NULL, y, 0, NULL), "not been fitted"));
  CHECK(od_analysis_fix(work, analysis, "ar1", 0.5) == OD_OK);
  CHECK(refuses(work, od_analysis_fit(work, analysis), "`ar1`"));
  CHECK(od_analysis_fix(work, analysis, "ar1", NAN) == OD_OK);
  CHECK(od_analysis_fit(work, analysis) == OD_OK && isnan(od_analysis_value(analysis, "ar1")));
  CHECK(od_analysis_set(work, analysis, "lambda", 0) == OD_OK);
  CHECK(refuses(work, od_analysis_fit(work, analysis), "positive"));
  od_analysis_free(analysis);
  CHECK(od_analysis_new(work, NULL, 1, &analysis) == OD_INVALID && !analysis);
}

static void test_cycles(od_workspace *work, const double *y) {
  const double period = 12.5;
  const double turn = 8 * atan(1) / period;
  double z[LENGTH];
  for (size_t t = 0; t < LENGTH; t++) z[t] = y[t] + 5 * cos(turn * (double)(t + 1)) + 9 * (t >= 99);
  od_analysis *plain = analysis_of(work, y);
  od_analysis *moved = analysis_of(work, z);
  CHECK(od_analysis_list(work, plain, "cycles", (double[]){period, 1}, 2) == OD_OK);
  CHECK(od_analysis_list(work, moved, "cycles", (double[]){period, NAN}, 2) == OD_OK);
  double ahead[2];
  for (size_t i = 0; i < 2; i++) {
    od_analysis *analysis = i == 0 ? plain : moved;
    CHECK(od_analysis_list(work, analysis, "events", (double[]){OD_EVENT_SHIFT, 100}, 2) == OD_OK);
    CHECK(od_analysis_fit(work, analysis) == OD_OK);
    CHECK(od_analysis_forecast(work, analysis, 1, NULL, &(double){0.5}, 1, ahead + i) == OD_OK);
  }
  CHECK(od_analysis_values(moved, "cycles", NULL)[1] == 1);
  CHECK_NEAR(od_analysis_value(moved, "cos1_12.5"), od_analysis_value(plain, "cos1_12.5") + 5,
             searched);
  CHECK_NEAR(od_analysis_value(moved, "shift_100"), od_analysis_value(plain, "shift_100") + 9,
             searched);
  CHECK_NEAR(ahead[1], ahead[0] + 5 * cos(turn * (LENGTH + 1)) + 9, searched);
  CHECK(od_analysis_list(work, moved, "cycles", (double[]){period, 7}, 2) == OD_OK);
  CHECK(refuses(work, od_analysis_fit(work, moved), "12.5"));
  od_analysis_free(plain);
  od_analysis_free(moved);
}

/* In other units, the law keeps its shape and the forecast's quantiles scale. */
static void test_errors(od_workspace *work, const double *y) {
  double shape[2];
  double quantile[2];
  for (size_t i = 0; i < 2; i++) {
    double z[LENGTH];
    for (size_t t = 0; t < LENGTH; t++) z[t] = (i == 0 ? 1 : 8) * (y[t] + 8 * (t % 23 == 11));
    od_analysis *analysis = analysis_of(work, z);
    CHECK(od_analysis_choose(work, analysis, "errors", "t") == OD_OK);
    CHECK(od_analysis_fit(work, analysis) == OD_OK);
    shape[i] = od_analysis_value(analysis, "shape");
    CHECK(od_analysis_forecast(work, analysis, 1, NULL, &(double){0.99}, 1, quantile + i) == OD_OK);
    CHECK(od_analysis_choose(work, analysis, "model", "bayes") == OD_OK);
    CHECK(refuses(work, od_analysis_fit(work, analysis), "posterior"));
    od_analysis_free(analysis);
  }
  CHECK(shape[0] > 2 && shape[0] < 6);
  CHECK_NEAR(shape[1], shape[0], searched);
  CHECK_NEAR(quantile[1], 8 * quantile[0], searched);
}

static void test_threads(od_workspace *work, const double *y) {
  const char *const models[] = {"auto", "bayes"};
  for (size_t m = 0; m < 2; m++) {
    double forecast[2];
    for (size_t i = 0; i < 2; i++) {
      od_analysis *analysis = analysis_with(work, y, LENGTH, "p", 1);
      CHECK(od_analysis_choose(work, analysis, "model", models[m]) == OD_OK);
      CHECK(od_analysis_set(work, analysis, "period", 4) == OD_OK);
      CHECK(od_analysis_set(work, analysis, "choose_seasonal", 1) == OD_OK);
      CHECK(od_analysis_set(work, analysis, "threads", i == 0 ? 1 : 3) == OD_OK);
      CHECK(od_analysis_fit(work, analysis) == OD_OK);
      CHECK(od_analysis_forecast(work, analysis, 1, NULL, &(double){0.9}, 1, forecast + i) ==
            OD_OK);
      od_analysis_free(analysis);
    }
    CHECK(forecast[0] == forecast[1]);
  }
}

/* With this many values and d alone, the posterior is close to the fit. */
static void test_posterior(od_workspace *work, const double *y) {
  od_analysis *analysis = analysis_of(work, y);
  double answers[2][5];
  CHECK(od_analysis_list(work, analysis, "p_choices", (double[]){0}, 1) == OD_OK);
  CHECK(od_analysis_list(work, analysis, "q_choices", (double[]){0}, 1) == OD_OK);
  CHECK(od_analysis_list(work, analysis, "trend_choices", (double[]){0}, 1) == OD_OK);
  for (size_t i = 0; i < 2; i++) {
    CHECK(od_analysis_choose(work, analysis, "model", i ? "bayes" : "given") == OD_OK);
    CHECK(od_analysis_fit(work, analysis) == OD_OK);
    answers[i][0] = od_analysis_value(analysis, "d");
    CHECK(od_analysis_interval(work, analysis, "d", 0.9, answers[i] + 1) == OD_OK);
    CHECK(od_analysis_forecast(work, analysis, 1, NULL, (double[]){0.1, 0.9}, 2, answers[i] + 3) ==
          OD_OK);
  }
  for (size_t i = 0; i < 5; i++) CHECK_NEAR(answers[0][i], answers[1][i], 0.04);
  CHECK(od_analysis_value(analysis, "effective_size") >= 250);
  CHECK(refuses(work, od_analysis_list(work, analysis, "p", y, 2), "`p`"));
  CHECK(refuses(work, od_analysis_list(work, analysis, "p_choices", y + 1, 1), "whole"));
  od_analysis_free(analysis);
}

/* Holding a slope is the same as taking it from the series. */
static void test_mean_terms(od_workspace *work, const double *y) {
  double sloped[LENGTH];
  for (size_t t = 0; t < LENGTH; t++) sloped[t] = y[t] + 0.5 * (double)(t + 1);
  od_analysis *plain = analysis_of(work, y);
  od_analysis *analysis = analysis_of(work, sloped);
  double ends[2];
  CHECK(od_analysis_set(work, plain, "d_max", 0.5) == OD_OK);
  CHECK(od_analysis_fit(work, plain) == OD_OK);
  CHECK(od_analysis_set(work, analysis, "d_max", 0.5) == OD_OK);
  CHECK(od_analysis_set(work, analysis, "trend", 1) == OD_OK);
  CHECK(od_analysis_fit(work, analysis) == OD_OK);
  CHECK(od_analysis_interval(work, analysis, "trend1", 0.99, ends) == OD_OK);
  CHECK(ends[0] < 0.5 && ends[0] > 0.45 && ends[1] > 0.5 && ends[1] < 0.55);
  CHECK(od_analysis_fix(work, analysis, "trend1", 0.5) == OD_OK);
  CHECK(od_analysis_fit(work, analysis) == OD_OK);
  CHECK_NEAR(od_analysis_value(analysis, "loglik"), od_analysis_value(plain, "loglik"), 1e-8);
  CHECK_NEAR(od_analysis_value(analysis, "intercept"), od_analysis_value(plain, "intercept"),
             searched);
  od_analysis_free(plain);
  od_analysis_free(analysis);
}

static void test_checks(od_workspace *work, const double *y) {
  double spoilt[LENGTH];
  memcpy(spoilt, y, sizeof spoilt);
  spoilt[41] = 80;
  od_analysis *analysis = analysis_of(work, spoilt);
  CHECK(od_analysis_fit(work, analysis) == OD_OK);
  CHECK(od_analysis_value(analysis, "doubts") == OD_DOUBT_OUTLIER);
  CHECK(od_analysis_value(analysis, "outliers") == 42);
  CHECK(od_analysis_set(work, analysis, "checks", 0) == OD_OK);
  CHECK(od_analysis_fit(work, analysis) == OD_OK && od_analysis_value(analysis, "doubts") == 0);
  od_analysis_free(analysis);
}

int main(void) {
  CHECK(od_version() == OD_VERSION);
  od_workspace *work = od_workspace_new(NULL);
  double *stationary = simulated(work, (od_model){.d = 0.3}, LENGTH, 1);
  double *walk = simulated(work, (od_model){.d = 1}, LENGTH, 2);
  test_held(work, stationary);
  test_error_bars(work, walk);
  test_lambda(work, walk);
  test_refusals(work, stationary);
  test_posterior(work, walk);
  test_mean_terms(work, stationary);
  test_checks(work, stationary);
  double *alternating = simulated(work, (od_model){0.3, (double[]){-0.7}, 1, NULL, 0}, LENGTH, 3);
  test_cycles(work, alternating);
  test_errors(work, stationary);
  test_threads(work, alternating);
  free(alternating);
  free(stationary);
  free(walk);
  od_workspace_free(work);
  return 0;
}
