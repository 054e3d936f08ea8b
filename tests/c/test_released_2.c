/* A program written against the second release: it sees only that release's headers, which never
 * change, calls each function that they added, and expects the numbers that its library gave. Every
 * setting that a later default might choose otherwise is given. */
#include "released_2/overdiff.h"
#include "released_2/overdiff_analysis.h"

#include <string.h>

#include "check.h"

enum { LENGTH = 120, HORIZON = 4, TOTAL = LENGTH + HORIZON, DRAWS = 1000 };
enum { GUARD = 256, PATTERN = 0xA5 };

/* Arithmetic may be reordered, a search may stop elsewhere within its tolerance, and an integral
 * may be taken over other points. A mean of DRAWS draws is within four standard errors. */
static const double computed = 1e-8;
static const double searched = 1e-4;
static const double integrated = 0.03;
static const double averaged = 0.15;

static const double probabilities[] = {0.025, 0.5, 0.975};

/* The library may not write past a struct that the caller knows, nor read its own newer members
 * from there. */
typedef struct {
  od_options options;
  unsigned char beyond[GUARD];
} guarded_options;

typedef struct {
  od_posterior_options options;
  unsigned char beyond[GUARD];
} guarded_posterior_options;

static void check_guard(const unsigned char *beyond) {
  for (size_t i = 0; i < GUARD; i++) CHECK(beyond[i] == PATTERN);
}

static od_options *open_options(guarded_options *guarded) {
  memset(guarded, PATTERN, sizeof *guarded);
  od_options_init(&guarded->options);
  check_guard(guarded->beyond);
  guarded->options.bound = OD_BOUND_FIXED;
  guarded->options.d_max = 1.5;
  return &guarded->options;
}

static void describe_model(od_workspace *work) {
  guarded_options guarded;
  od_options *options = open_options(&guarded);
  options->p = 1;
  options->memory = OD_MEMORY_TEMPERED;
  options->noise = 1;
  const double parameters[] = {0.3, 0.5, 0.1, 0.25};
  char name[OD_NAME_SIZE];
  CHECK(od_parameter_name(options, 2, name) == 4 && strcmp(name, "tempering") == 0);
  double out[LENGTH];
  CHECK(od_general_acvf(work, options, parameters, 3, out) == OD_OK);
  CHECK_NEAR(out[0], 2.4706641964, computed);
  CHECK_NEAR(out[2], 1.1763297406, computed);
  CHECK(od_general_covariance(work, options, parameters, 1, 2, out) == OD_OK);
  CHECK_NEAR(out[1], -0.3574624343, computed);
  CHECK(od_general_spectrum(work, options, parameters, (double[]){0.1}, 1, out) == OD_OK);
  CHECK_NEAR(out[0], 3.3447793302, computed);
  size_t count;
  CHECK(od_general_draws(work, options, parameters, LENGTH, &count) == OD_OK);
  double *z = draws(count, 2);
  CHECK(od_general_simulate(work, options, parameters, z, LENGTH, 1, out) == OD_OK);
  CHECK_NEAR(out[LENGTH - 1], 1.1848980159, computed);
  free(z);

  options = open_options(&guarded);
  options->seasonal_fractional = 1;
  options->period = 4;
  CHECK(od_general_acvf(work, options, (double[]){0.1, 0.2}, 5, out) == OD_OK);
  CHECK_NEAR(out[4], 0.3742907592, computed);
}

/* The last members of od_options. */
static void measure_with_noise(od_workspace *work, const od_series *series) {
  double weights[LENGTH];
  for (size_t t = 0; t < LENGTH; t++) weights[t] = t % 2 ? 2 : 0.5;
  guarded_options guarded;
  od_options *options = open_options(&guarded);
  options->noise = 1;
  options->weights = weights;
  options->weight_count = LENGTH;
  options->noise_variance = 0.2;
  const double parameters[] = {0.8, 0.25};
  double loglik;
  CHECK(od_loglik(work, series, options, parameters, 1, &loglik, NULL) == OD_OK);
  CHECK_NEAR(loglik, -171.7998524054, computed);
  double mean[LENGTH];
  double deviation[LENGTH];
  CHECK(od_extract_signal(work, series, options, parameters, mean, deviation) == OD_OK);
  CHECK_NEAR(mean[9], 9.4669292965, computed);
  CHECK_NEAR(deviation[9], 0.3272209863, computed);
}

static void judge_d(od_workspace *work, const od_series *series) {
  guarded_options guarded;
  od_options *options = open_options(&guarded);
  options->method = OD_METHOD_PREDICTIVE;
  options->prefix = 3;
  od_fit *fit;
  CHECK(od_fit_arfima(work, series, options, &fit) == OD_OK);
  CHECK(od_fit_value(fit, OD_FIT_METHOD) == OD_METHOD_PREDICTIVE);
  CHECK(od_fit_value(fit, OD_FIT_DEPARTURE) == OD_DEPARTURE_NONE);
  CHECK(od_fit_value(fit, OD_FIT_OBSERVATIONS) == LENGTH - 3);
  CHECK_NEAR(od_fit_value(fit, OD_FIT_LOGLIK), -166.726601, searched);
  CHECK_NEAR(od_fit_value(fit, OD_FIT_WEIGHTS), 1.000000, searched);
  const double *d = od_fit_values(fit, OD_FIT_PARAMETERS, NULL);
  CHECK_NEAR(*d, 0.746305, searched);
  od_set set;
  CHECK(od_interval_d(work, series, 1, options, d, OD_INFERENCE_RATIO, 0.95, &set) == OD_OK);
  CHECK(set.count == 1);
  CHECK_NEAR(set.lower[0], 0.581655, searched);
  CHECK_NEAR(set.upper[0], 0.927942, searched);
  double out[LENGTH];
  CHECK(od_test_d(work, series, 1, options, d, OD_INFERENCE_RATIO, 1, 0, out) == OD_OK);
  CHECK_NEAR(out[0], -2.682359, searched);
  od_fit_free(fit);

  options = open_options(&guarded);
  CHECK(od_rolling_forecasts(work, series, options, (double[]){0.3}, (double[]){10}, 2, out) ==
        OD_OK);
  CHECK_NEAR(out[LENGTH - 1], 10.2366020751, computed);
  od_memory_test test;
  CHECK(od_test_long_memory(work, series, options, 30, 0.05, &test) == OD_OK);
  CHECK_NEAR(test.statistic, 0.689865, searched);
  CHECK_NEAR(test.d, 0.655390, searched);
  CHECK(test.trim == 0.05 && test.doubts == 0);
}

static void choose_model(od_workspace *work, const od_series *series) {
  guarded_options guarded;
  od_options *options = open_options(&guarded);
  double lambda;
  CHECK(od_choose_lambda(work, series, options, &lambda) == OD_OK);
  CHECK_NEAR(lambda, 1.237, 0.01);
  options->p = 1;
  od_fit *fit;
  CHECK(od_auto_arfima(work, series, options, OD_INFORMATION_BIC, 0, &fit) == OD_OK);
  size_t length;
  const double *winner = od_fit_values(fit, OD_FIT_CANDIDATES, &length);
  CHECK(length == (size_t)2 * OD_CANDIDATE_ROWS);
  CHECK(winner[0] == 0);
  CHECK_NEAR(winner[8], -168.781806, searched);
  CHECK_NEAR(winner[11], 347.121860, searched);
  od_fit_free(fit);
}

static void transform(od_workspace *work) {
  const double y[] = {4, 9};
  double out[2];
  CHECK(od_box_cox(work, y, 2, 0.5, out) == OD_OK);
  CHECK_NEAR(out[1], 4, computed);
  CHECK_NEAR(od_box_cox_inverse(4, 0.5), 9, computed);
  CHECK_NEAR(od_box_cox_jacobian(y, 2, 1, 0.5), -log(3), computed);
  CHECK_NEAR(od_box_cox_mean(0, 1, 0), exp(0.5), computed);
}

static void use_handle(od_workspace *work, const double *y) {
  double *x = draws(TOTAL, 3);
  od_analysis *analysis;
  CHECK(od_analysis_new(work, y, LENGTH, &analysis) == OD_OK);
  CHECK(od_analysis_set(work, analysis, "d_max", 1.5) == OD_OK);
  CHECK(od_analysis_set(work, analysis, "p", 1) == OD_OK);
  CHECK(od_analysis_set(work, analysis, "lambda", 0.5) == OD_OK);
  CHECK(od_analysis_choose(work, analysis, "method", "exact") == OD_OK);
  CHECK(od_analysis_attach(work, analysis, "xreg", x, 1) == OD_OK);
  CHECK(od_analysis_fix(work, analysis, "ar1", 0.5) == OD_OK);
  CHECK(od_analysis_fit(work, analysis) == OD_OK);
  const double parameters[] = {od_analysis_value(analysis, "d"), 0.5};
  CHECK_NEAR(parameters[0], 0.318275, searched);
  CHECK_NEAR(od_analysis_value(analysis, "loglik"), -168.356368, searched);
  CHECK_NEAR(od_analysis_value(analysis, "sigma2"), 0.100485, searched);
  double out[3 * HORIZON];
  CHECK(od_analysis_forecast(work, analysis, HORIZON, x + LENGTH, probabilities, 3, out) == OD_OK);
  CHECK_NEAR(out[0], 9.746617, searched);
  CHECK_NEAR(out[3 * HORIZON - 1], 14.047890, searched);

  const od_options *options = od_analysis_options(analysis);
  CHECK(options->p == 1 && options->d_max == 1.5 && options->noise_variance == 0);
  CHECK(od_loglik(work, od_analysis_series(analysis), options, parameters, 1, out, NULL) == OD_OK);
  CHECK_NEAR(out[0], od_fit_value(od_analysis_result(analysis), OD_FIT_LOGLIK), searched);
  CHECK(od_analysis_set(work, analysis, "no such setting", 1) == OD_INVALID);
  od_analysis_free(analysis);
  free(x);
}

static void integrate(od_workspace *work, const od_series *series) {
  guarded_posterior_options guarded;
  memset(&guarded, PATTERN, sizeof guarded);
  od_posterior_options *options = &guarded.options;
  od_posterior_options_init(options);
  check_guard(guarded.beyond);
  options->p = (od_choices){(const int[]){0, 1}, 2};
  options->q = options->trend = (od_choices){(const int[]){0}, 1};
  options->d_density = (const double[]){1, 1};
  options->d_points = 2;
  options->d_lower = 0;
  options->d_upper = 1.4;
  options->effective_size = 1000;
  options->tolerance = 0.005;
  options->max_evaluations = 200000;
  od_posterior *posterior;
  CHECK(od_bayes_arfima(work, series, options, &posterior) == OD_OK);
  CHECK(*od_posterior_values(posterior, OD_POSTERIOR_DOUBTS, NULL) == 0);
  CHECK(*od_posterior_values(posterior, OD_POSTERIOR_EFFECTIVE_SIZE, NULL) >= 1000);
  CHECK_NEAR(*od_posterior_values(posterior, OD_POSTERIOR_STATIONARY, NULL), 0.365, integrated);

  const od_ensemble ensemble = od_posterior_ensemble(posterior);
  size_t length;
  const double *models = od_posterior_values(posterior, OD_POSTERIOR_MODELS, &length);
  CHECK(length == (size_t)2 * OD_MODEL_ROWS && ensemble.models_length == length);
  const double *with_ar = models[OD_MODEL_P] == 1 ? models : models + OD_MODEL_ROWS;
  CHECK_NEAR(with_ar[OD_MODEL_WEIGHT], 0.519, integrated);
  const double *points = od_posterior_values(posterior, OD_POSTERIOR_POINTS, &length);
  CHECK(length % (OD_POINT_PARAMETERS + 2) == 0 && ensemble.points_length == length);
  double mean = 0;
  for (size_t i = 0; i < length; i += OD_POINT_PARAMETERS + 2) {
    mean += points[i + OD_POINT_WEIGHT] * points[i + OD_POINT_PARAMETERS];
  }
  CHECK_NEAR(mean, 0.548, integrated);
  double out[3 * 2];
  CHECK(od_ensemble_quantiles(work, &ensemble, NULL, probabilities, 3, out) == OD_OK);
  CHECK_NEAR(out[0], 0.026, integrated);
  CHECK_NEAR(out[2], 0.912, integrated);
  od_posterior_free(posterior);
}

static double draw_normal(void *state) {
  double sum = 0;
  for (int i = 0; i < 12; i++) sum += draw(state);
  return sum / sqrt(12.0);
}

static double row_mean(const double *table, size_t rows, size_t row) {
  double sum = 0;
  for (size_t i = 0; i < DRAWS; i++) sum += table[i * rows + row];
  return sum / DRAWS;
}

/* Tables in the layout that a program saved from that release. */
static void use_saved_ensemble(od_workspace *work, const double *y) {
  static const double models[][OD_MODEL_ROWS] = {{0, 0, 0, 0, 0, 0, 0, NAN, 0.25, 0.4, 1},
                                                 {1, 0, 0, 0, 0, 0, 0, NAN, 0.75, 0.1, 2}};
  static const double points[][OD_POINT_PARAMETERS + 2] = {{0, 0.25, 1.05, 117, 0, 0, 0.4, 0},
                                                           {1, 0.5, 1, 117, 0, 0, 0.1, 0.7},
                                                           {1, 0.25, 1, 117, 0, 0, 0.3, 0.5}};
  const od_ensemble ensemble = {(const double *)models, sizeof models / sizeof(double),
                                (const double *)points, sizeof points / sizeof(double)};
  const od_series past = {.y = y, .n = LENGTH};
  const od_series whole = {.y = y, .n = TOTAL};
  CHECK(od_ensemble_coefficients(&ensemble, &past) == 3); /* d, ar1 and the constant */
  double out[5 * DRAWS];
  CHECK(od_ensemble_quantiles(work, &ensemble, &past, probabilities, 3, out) == OD_OK);
  CHECK_NEAR(out[1], 0.233333, searched);
  CHECK_NEAR(out[7], 9.968274, searched);
  CHECK(od_ensemble_fitted(work, &ensemble, &past, out, out + LENGTH) == OD_OK);
  CHECK_NEAR(out[LENGTH - 1], 11.611911, searched);
  CHECK_NEAR(out[2 * LENGTH - 1], 0.625634, searched);
  CHECK(od_ensemble_forecast(work, &ensemble, &whole, HORIZON, probabilities, 3, out) == OD_OK);
  const double median = out[HORIZON];
  CHECK_NEAR(median, 11.604536, searched);
  CHECK_NEAR(out[3 * HORIZON - 1], 13.598279, searched);

  uint64_t state = 1;
  const od_source source = {draw_normal, &state};
  CHECK(od_ensemble_simulate(work, &ensemble, &whole, HORIZON, source, DRAWS, out) == OD_OK);
  CHECK_NEAR(row_mean(out, HORIZON, 0), median, averaged);
  CHECK(od_ensemble_draw(work, &ensemble, &past, source, DRAWS, out) == OD_OK);
  CHECK_NEAR(row_mean(out, 5, 1), 1.04, averaged / 7);  /* sigma2 */
  CHECK_NEAR(row_mean(out, 5, 2), 0.225, averaged / 7); /* d */
}

int main(void) {
  CHECK(OD_VERSION == 2 && od_version() >= OD_VERSION);
  od_workspace *work = od_workspace_new(NULL);
  CHECK(work);
  double *y = draws(TOTAL, 1);
  for (size_t t = 1; t < LENGTH; t++) y[t] += 0.8 * y[t - 1];
  for (size_t t = 0; t < TOTAL; t++) y[t] = t < LENGTH ? y[t] + 10 : NAN;
  const od_series series = {.y = y, .n = LENGTH};

  describe_model(work);
  measure_with_noise(work, &series);
  judge_d(work, &series);
  choose_model(work, &series);
  transform(work);
  use_handle(work, y);
  integrate(work, &series);
  use_saved_ensemble(work, y);

  free(y);
  od_workspace_free(work);
  return 0;
}
