/* The residuals, forecasts, missing values and simulations of a joint analysis, in the units of y.
 */
#include "api/joint.h"
#include "api/series.h"
#include "joint/predict.h"
#include "model/student.h"
#include "numeric/linalg.h"
#include "numeric/special.h"
#include "numeric/vector.h"

/* Past this many rows for each coefficient of a series, their doubt adds little to a forecast. */
static const double ample_rows = 250;

/* Each array has the rows of one series after another. */
typedef struct {
  od_joint_view view;
  size_t k, rows;
  double *mean, *deviation;
  double *z; /* the standardised errors */
} estimates;

static od_status estimate(estimates *e, size_t from, bool smooths) {
  const od_joint_view *v = &e->view;
  const size_t k = e->k = v->panel.k;
  const size_t rows = e->rows = v->panel.rows;
  e->mean = od_doubles(v->work, rows * k);
  e->deviation = od_doubles(v->work, rows * k);
  e->z = od_doubles(v->work, rows * k);
  const od_mark mark = od_top(v->work);
  OD_TRY(od_joint_estimates(&v->fit, from, smooths, e->mean, e->deviation));
  od_release(v->work, mark);
  for (size_t i = 0; i < rows * k; i++) {
    const size_t cell = i % rows * k + i / rows;
    const double y = v->panel.seen.has[cell] ? v->panel.y[cell] : NAN;
    e->z[i] = (od_panel_restore(&v->panel, cell, y) - e->mean[i]) / e->deviation[i];
  }
  return OD_OK;
}

static od_past_errors past_errors(const estimates *e, size_t series, size_t rows) {
  const od_settings *s = &e->view.analysis->settings;
  return (od_past_errors){e->z + series * e->rows, rows,       false,
                          &e->view.options,        s->seasons, s->season_count};
}

/* The delta method's. */
static double in_units(double deviation, double value, double lambda) {
  return deviation * (isnan(lambda) ? 1 : pow(value, 1 - lambda));
}

od_status od_joint_residuals(od_workspace *work, const od_analysis *analysis, od_result **result) {
  estimates e;
  OD_TRY(od_joint_open(work, analysis, 0, NULL, &e.view));
  OD_TRY(estimate(&e, e.view.panel.rows, false));
  od_to_units_of_y(e.view.lambda, e.rows * e.k, e.mean);
  const od_entry entries[] = {
      OD_MATRIX("fitted", e.mean, e.rows, e.k), OD_MATRIX("standardised", e.z, e.rows, e.k),
      OD_MATRIX("raw", NULL, e.rows, e.k), OD_MATRIX("sd", e.deviation, e.rows, e.k)};
  OD_TRY(OD_GIVE(work, entries, result));
  double *raw = od_room(*result, "raw");
  for (size_t i = 0; i < e.rows * e.k; i++)
    raw[i] = e.view.series[i / e.rows].y[i % e.rows] - e.mean[i];
  return OD_OK;
}

od_status od_joint_smooth(od_workspace *work, const od_analysis *analysis, od_result **result) {
  estimates e;
  OD_TRY(od_joint_open(work, analysis, 0, NULL, &e.view));
  OD_TRY(estimate(&e, 0, true));
  const size_t count = e.rows * e.k - e.view.panel.seen.count;
  const od_entry entries[] = {OD_VECTOR("value", NULL, count), OD_VECTOR("se", NULL, count)};
  double *factor = od_doubles(work, e.rows);
  OD_TRY(od_allocated(work));
  OD_TRY(OD_GIVE(work, entries, result));
  double *value = od_room(*result, "value");
  double *se = od_room(*result, "se");
  for (size_t i = 0, at = 0; i < e.k; i++) {
    OD_TRY(od_smooth_volatility(work, past_errors(&e, i, e.rows), factor));
    for (size_t t = 0; t < e.rows; t++, at++) {
      if (!isnan(e.view.series[i].y[t])) continue;
      *value = od_untransform(e.mean[at], e.view.lambda);
      *se++ = in_units(e.deviation[at] * sqrt(factor[t]), *value++, e.view.lambda);
    }
  }
  return OD_OK;
}

/* A step's variance is scaled by the mean of what the series' own errors foretell up to it. */
static od_status forecast_one(const estimates *e, size_t series, size_t horizon,
                              const double *probabilities, size_t count, od_result *result) {
  const double lambda = e->view.lambda;
  const size_t ahead = od_trailing_gap(e->view.series + series);
  od_volatility scale;
  double sums[OD_DISCOUNTS] = {0};
  OD_TRY(
      od_foretell_volatility(e->view.work, past_errors(e, series, e->rows - ahead), ahead, &scale));
  for (size_t t = 0; t < ahead; t++) {
    const size_t at = (series + 1) * e->rows - ahead + t;
    od_student parts[OD_DISCOUNTS];
    double variance = 0;
    for (size_t j = 0; j < scale.count; j++) {
      sums[j] += scale.factor[t + j * ahead];
      const double own = e->deviation[at] * sqrt(sums[j] / (double)(t + 1));
      parts[j] = (od_student){scale.weight[j], e->mean[at], own, scale.degrees[j], lambda};
      variance += scale.weight[j] * own * own * od_student_variance(scale.degrees[j]);
    }
    if (t + horizon < ahead) continue;

    const size_t row = (series + 1) * horizon - ahead + t;
    const double median = od_room(result, "median")[row] = od_untransform(e->mean[at], lambda);
    od_room(result, "se")[row] = in_units(sqrt(variance), median, lambda);
    for (size_t j = 0; j < count; j++) {
      od_room(result, "quantiles")[row + j * horizon * e->k] =
          od_student_mixture_quantile(parts, scale.count, probabilities[j]);
    }
  }
  return OD_OK;
}

od_status od_joint_predict(od_workspace *work, const od_analysis *analysis, size_t horizon,
                           const double *xreg, const double *probabilities, size_t count,
                           od_result **result) {
  estimates e;
  OD_TRY(od_joint_open(work, analysis, horizon, xreg, &e.view));
  const size_t from = e.view.panel.rows - horizon;
  OD_TRY(estimate(&e, from, false));
  if ((double)(e.view.panel.least * e.k) < ample_rows * (double)od_first_root(&e.view.fit.shape)) {
    OD_TRY(od_add_joint_doubt(&e.view.fit, from, e.mean, e.deviation));
  }
  const od_entry entries[] = {OD_MATRIX("quantiles", NULL, horizon * e.k, count),
                              OD_VECTOR("median", NULL, horizon * e.k),
                              OD_VECTOR("se", NULL, horizon * e.k)};
  OD_TRY(OD_GIVE(work, entries, result));
  for (size_t i = 0; i < e.k; i++)
    OD_TRY(forecast_one(&e, i, horizon, probabilities, count, *result));
  return OD_OK;
}

/* The "d", "ar", "sigma" and "relation" that an analysis with no series has assumed. */
static od_status assumed_system(od_workspace *work, const od_analysis *analysis,
                                od_system *system) {
  const od_view v = {work, .results = analysis->results};
  size_t k;
  size_t links;
  const double *sigma;
  const double *relation;
  const double *d = od_result_values(v.results, "d", &k);
  const double *ar = od_result_values(v.results, "ar", &links);
  if (k == 0 || k > OD_MAX_JOINT || links % (k * k) != 0 || links > k * OD_MAX_LINKS) {
    return od_fail(work, OD_INVALID,
                   "There must be 1 to %d series, and at most %d lags of them all.", OD_MAX_JOINT,
                   OD_MAX_LINKS);
  }
  OD_TRY(od_need(&v, "sigma", k * k, &sigma));
  OD_TRY(od_need(&v, "relation", k * k, &relation));
  OD_TRY(od_system_open(work, k, links / (k * k), system));
  od_copy(k, d, system->d);
  od_copy(links, ar, system->ar);
  od_copy(k * k, sigma, system->sigma);
  od_copy(k * k, sigma, system->root);
  od_copy(k * k, relation, system->relation);
  const char *fault = NULL;
  for (size_t i = 0; i < k; i++) {
    if (!(d[i] >= OD_LOWEST_JOINT_D && d[i] <= OD_MAX_D))
      fault = "Each `d` must be from -1 to 10.5.";
  }
  if (!od_cholesky(k, system->root)) fault = "`sigma` must be positive definite.";
  if (od_system_invert(work, system) != OD_OK) fault = "`relation` must have an inverse.";
  if (!fault && od_lag_covariance(work, system, &(double *){NULL}, &(double *){NULL}) != OD_OK) {
    fault = "`ar` must be stationary.";
  }
  OD_TRY(od_allocated(work));
  return fault ? od_fail(work, OD_INVALID, "%s", fault) : OD_OK;
}

od_status od_joint_simulate(od_workspace *work, const od_analysis *analysis, size_t steps,
                            const double *xreg, size_t count, const od_random *random,
                            double *out) {
  const od_source normal = {random->normal, random->context};
  od_joint_view v = {.lambda = NAN};
  od_system system = {.k = analysis->count};
  OD_TRY(analysis->count == 0 ? assumed_system(work, analysis, &system)
                              : od_joint_open(work, analysis, steps, xreg, &v));
  const size_t rows = steps > 0 ? steps : v.panel.rows;
  if ((double)rows * (double)system.k * (double)count > OD_MAX_CELLS || count > OD_MAX_LENGTH) {
    return od_fail(work, OD_TOO_LARGE, "A simulation may have at most %.0f values.", OD_MAX_CELLS);
  }
  if (analysis->count == 0) return od_draw_system(work, &system, rows, normal, count, out);
  OD_TRY(od_joint_paths(&v.fit, v.panel.rows - rows, normal, count, out));
  od_to_units_of_y(v.lambda, rows * system.k * count, out);
  return OD_OK;
}

od_status od_joint_evaluate(od_workspace *work, const od_analysis *analysis, const char *function,
                            const double *at, size_t count, od_result **result) {
  od_joint_view v;
  if (strcmp(function, "impulse_response") != 0 || count != 2) {
    return od_fail(work, OD_INVALID, "A joint model has no function `%s` of that many values.",
                   function);
  }
  if (!(at[0] >= 1 && at[0] <= OD_MAX_LAG + 1 && at[1] > 0 && at[1] < 1)) {
    return od_fail(work, OD_INVALID, "A joint response needs up to %d lags and a level.",
                   OD_MAX_LAG);
  }
  OD_TRY(od_joint_open(work, analysis, 0, NULL, &v));
  const size_t lags = (size_t)at[0];
  const od_entry entries[] = {OD_MATRIX("values", NULL, lags * v.panel.k * v.panel.k, 4)};
  OD_TRY(OD_GIVE(work, entries, result));
  return od_joint_response(&v.fit, lags, od_normal_quantile((1 - at[1]) / 2),
                           od_room(*result, "values"));
}
