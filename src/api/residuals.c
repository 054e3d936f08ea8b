/* An analysis's residuals, and the tests of them. */
#include "api/joint.h"
#include "api/series.h"
#include "diagnose/residual_tests.h"
#include "predict/predict.h"
#include "predict/simulate.h"

/* Where differences take up the first of the values that a predictive likelihood is given, the rest
 * are changes from it that the fit never saw, and may be of any size. */
static void blank_given(const od_view *v, double *error) {
  size_t count;
  const double *times = od_result_values(v->results, "given", &count);
  bool is_taken_up = false;
  for (size_t i = 0; i < 2 * count; i++) {
    const double time = times[i % count];
    if (!(time >= 1 && time <= (double)v->series->n)) continue;
    double *own = error + (size_t)time - 1;
    is_taken_up |= isnan(*own);
    if (is_taken_up) *own = NAN;
  }
}

/* Sets "raw" to those of the transformed series. */
static od_status one_step(const od_view *v, od_result *result) {
  od_applied applied;
  double *error = od_room(result, "raw");
  double *sd = od_room(result, "sd");
  double *standardised = od_room(result, "standardised");
  double *scaled = od_room(result, "scaled");
  OD_TRY(od_apply(v, &applied));
  OD_TRY(od_innovations(v->work, v->series, &applied.options, v->parameters, error, sd));
  blank_given(v, error);
  for (size_t t = 0; t < v->series->n; t++) {
    const double ratio = error[t] / sd[t];
    standardised[t] = ratio / applied.unit;
    scaled[t] = ratio * (sqrt(v->sigma2) / applied.unit);
    sd[t] = isnan(ratio) ? NAN : sd[t] * applied.unit;
  }
  return OD_OK;
}

static od_status fit_residuals(const od_view *v, size_t horizon, od_result *result) {
  const od_series *series = v->series;
  double *fitted = od_room(result, "fitted");
  double *raw = od_room(result, "raw");
  if (horizon == 1) {
    OD_TRY(one_step(v, result));
    for (size_t t = 0; t < series->n; t++) fitted[t] = series->y[t] - raw[t];
  } else {
    const double *mean;
    OD_TRY(od_need(v, "mean", od_mean_count(series, &v->options), &mean));
    OD_TRY(
        od_rolling_forecasts(v->work, series, &v->options, v->parameters, mean, horizon, fitted));
  }
  od_to_units_of_y(v->lambda, series->n, fitted);
  return OD_OK;
}

static od_status residuals_of(const od_view *view, size_t horizon, od_result **result) {
  OD_TRY(od_view_check(view, OD_NEEDS_ONE | OD_NEEDS_RESULTS | (horizon > 1 ? OD_NEEDS_STEPS : 0)));
  const od_series *series = view->original;
  const size_t n = series->n;
  const od_entry entries[] = {OD_VECTOR("fitted", NULL, n), OD_VECTOR("raw", NULL, n),
                              OD_VECTOR("standardised", NULL, n), OD_VECTOR("scaled", NULL, n),
                              OD_VECTOR("sd", NULL, n)};
  const size_t at_one_step = view->is_posterior ? 3 : 5;
  OD_TRY(od_result_new(view->work, entries, horizon == 1 ? at_one_step : 2, false, result));
  double *fitted = od_room(*result, "fitted");
  if (!view->is_posterior) {
    OD_TRY(fit_residuals(view, horizon, *result));
    if (horizon == 1 && isnan(view->lambda)) return OD_OK;
  } else {
    double *standardised = od_room(*result, "standardised");
    OD_TRY(od_tables_fitted(view->work, &view->tables, series, horizon, view->settings.refitted,
                            fitted, standardised));
  }
  double *raw = od_room(*result, "raw");
  for (size_t t = 0; t < n; t++) raw[t] = series->y[t] - fitted[t];
  return OD_OK;
}

od_status od_analysis_residuals(od_workspace *work, const od_analysis *analysis, size_t horizon,
                                od_result **result) {
  od_view v;
  OD_NEED_ARGUMENTS(work, result);
  const od_mark mark = od_begin(work, result);
  if (od_is_joint(analysis) && horizon == 1) {
    return od_finish(work, mark, od_joint_residuals(work, analysis, result), result);
  }
  od_status status = od_view_open(work, analysis, 0, &v);
  if (status == OD_OK) status = residuals_of(&v, horizon, result);
  return od_finish(work, mark, status, result);
}

/* ---- Tests ------------------------------------------------------------------------------ */

/* Changes standardised errors so that they are normal if they follow the fit's law. */
static od_status make_normal(const od_view *v, size_t n, double *z) {
  const double least = 1e-15;
  od_applied applied;
  if (v->options.errors == OD_ERRORS_NORMAL) return OD_OK;
  OD_TRY(od_apply(v, &applied));
  OD_TRY(od_error_probabilities(v->work, &applied.options, z, n, z));
  for (size_t t = 0; t < n; t++) {
    if (!isnan(z[t])) z[t] = od_normal_law.quantile(NULL, fmin(fmax(z[t], least), 1 - least));
  }
  return OD_OK;
}

/* The estimated d, AR and MA terms each cost a degree of freedom (Li and McLeod 1986). A posterior
 * has those of its heaviest model. */
static size_t spent_on_correlation(const od_view *v, size_t *period) {
  od_view heaviest = *v;
  double most = 0;
  for (size_t i = 0; v->is_posterior && i < v->tables.model_count; i++) {
    const double *model = v->tables.models + i * OD_MODEL_ROWS;
    if (model[OD_MODEL_WEIGHT] > most) heaviest.options = od_model_options(&v->options, model);
    most = fmax(most, model[OD_MODEL_WEIGHT]);
  }
  const od_options *o = &heaviest.options;
  *period = od_is_seasonal(o) ? o->period : 0;
  size_t spent = 0;
  for (size_t i = od_parameter_count(o); i-- > 0;) spent += !od_is_held(&heaviest, i);
  return spent;
}

/* A fitted variance costs one for each coefficient but its level. */
static size_t spent_on_variance(const od_options *options) {
  const od_error_model model = od_error_model_of(options);
  size_t spent = 0;
  for (size_t i = model.law->count + 1; i < model.named; i++)
    spent += od_estimates_error(options, i);
  return spent;
}

od_status od_standardised_errors(const od_view *view, double **z) {
  od_view whole = *view;
  const od_view *v = &whole;
  whole.settings.refitted = false;
  od_result *residuals = NULL;
  const od_status status = residuals_of(v, 1, &residuals);
  if (status == OD_OK) {
    *z = od_copy_of(v->work, od_result_values(residuals, "standardised", NULL), v->series->n);
  }
  od_result_free(residuals);
  return status == OD_OK ? od_allocated(v->work) : status;
}

od_status od_test_residuals(const od_view *view, const double *lags, size_t count,
                            od_result **result) {
  od_workspace *work = view->work;
  const size_t n = view->series->n;
  double *z;
  size_t period;
  OD_TRY(od_standardised_errors(view, &z));
  const size_t spent = spent_on_correlation(view, &period);
  const double usual = od_usual_lag(n, z, spent, period);
  double *tests = od_doubles(work, OD_TEST_ROWS * (count + 1));
  OD_TRY(od_allocated(work));
  size_t found;
  OD_TRY(od_ljung_box(work, n, z, spent, count > 0 ? lags : &usual, od_max_size(count, 1), tests,
                      &found));
  double of_squares[OD_TEST_ROWS];
  size_t has_squares;
  double shape[3];
  OD_TRY(make_normal(view, n, z));
  OD_TRY(od_mcleod_li(work, n, z, spent_on_variance(&view->options), of_squares, &has_squares));
  od_jarque_bera(n, z, shape);
  const od_entry entries[] = {OD_MATRIX("ljung_box", tests, OD_TEST_ROWS, found),
                              OD_MATRIX("mcleod_li", of_squares, OD_TEST_ROWS, has_squares),
                              OD_VECTOR("scores", z, n), OD_VECTOR("shape", shape, 3)};
  return OD_GIVE(work, entries, result);
}
