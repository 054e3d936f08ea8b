/* An analysis's forecasts, and its estimates of what was not seen, in the units of y. */
#include "api/joint.h"
#include "api/series.h"
#include "forecast/law.h"
#include "model/box_cox.h"
#include "numeric/vector.h"

od_status od_forecaster_open(const od_view *v, size_t horizon, const double *xreg, bool is_textbook,
                             od_forecaster *f) {
  od_workspace *work = v->work;
  *f = (od_forecaster){work,
                       .horizon = horizon,
                       .volatility = od_steady_volatility,
                       .parameters = v->parameters,
                       .sigma2 = v->sigma2,
                       .lambda = v->lambda};
  OD_TRY(od_view_check(v, OD_NEEDS_STEPS));
  OD_TRY(od_extend(work, v->series, horizon, xreg, &f->series));
  f->rows = od_trailing_gap(&f->series);
  od_applied *applied = od_take(work, 1, sizeof *applied);
  f->centre = od_doubles(work, f->rows);
  f->given = v->is_posterior ? od_take(work, 1, sizeof *f->given) : NULL;
  OD_TRY(od_allocated(work));
  OD_TRY(od_apply(v, applied));
  f->options = &applied->options;
  if (f->given)
    OD_TRY(od_given_open(work, &v->tables, &f->series,
                         od_affordable_picks(&f->series, OD_FOR_FORECASTS), f->given));
  if (is_textbook || !od_follows_errors(v)) return OD_OK;
  od_past_errors past;
  OD_TRY(od_errors_so_far(v, false, &past));
  OD_TRY(od_foretell_volatility(work, past, f->rows, &f->volatility));
  return f->given ? OD_OK : od_doubt_parameters(v, &f->picks);
}

/* Sets which steps count, and makes the actual values their running sums. */
static void count_steps(size_t horizon, bool skips_gaps, double *actual, double *counted) {
  double sum = 0;
  for (size_t t = 0; t < horizon; t++) {
    counted[t] = !(skips_gaps && actual && isnan(actual[t]));
    if (actual) actual[t] = sum += counted[t] > 0 ? actual[t] : 0;
  }
}

/* From sums to means. */
static void divide(size_t horizon, const double *counted, od_result *result) {
  static const char *const scaled[] = {"quantiles", "shortfalls", "median", "se",
                                       "mean",      "actual",     "centre", "deviation"};
  double count = 0;
  for (size_t t = 0; t < horizon; t++) {
    size_t length;
    count += counted[t];
    for (size_t i = 0; i < sizeof scaled / sizeof *scaled; i++) {
      od_result_values(result, scaled[i], &length);
      for (size_t k = t; k < length; k += horizon) od_room(result, scaled[i])[k] /= count;
    }
    od_result_values(result, "log_score", &length);
    if (length > 0) od_room(result, "log_score")[t] += log(count);
  }
}

static od_status predict(od_workspace *work, const od_analysis *analysis, const double *xreg,
                         od_forecast_request law, unsigned asks, od_result **result) {
  od_view v;
  od_forecaster f;
  const size_t h = law.horizon;
  OD_NEED_ARGUMENTS(work, result && (law.probabilities || law.count == 0));
  OD_TRY(od_check_tails(work, law.probabilities, law.count));
  if (od_is_joint(analysis) && !law.values && !asks) {
    return od_joint_predict(work, analysis, h, xreg, law.probabilities, law.count, result);
  }
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_ONE | OD_NEEDS_RESULTS, &v));
  if (v.options.spans && !law.values && (asks & ~(unsigned)OD_ASK_SIGNAL) == 0) {
    return od_predict_at(&v, h, xreg, law.probabilities, law.count, asks != 0, result);
  }
  if (asks & OD_ASK_SIGNAL)
    return od_fail(work, OD_INVALID, "Only in continuous time is the signal predicted.");
  OD_TRY(od_forecaster_open(&v, h, xreg, false, &f));
  const size_t scored = law.values ? h : 0;
  const od_entry entries[] = {
      OD_MATRIX("quantiles", NULL, h, law.count),
      OD_MATRIX("shortfalls", NULL, h, asks & OD_ASK_SHORTFALLS ? law.count : 0),
      OD_VECTOR("median", NULL, h),
      OD_VECTOR("se", NULL, h),
      OD_VECTOR("mean", NULL, h),
      OD_VECTOR("centre", NULL, h),
      OD_VECTOR("deviation", NULL, h),
      OD_VECTOR("actual", law.values, scored),
      OD_VECTOR("log_score", NULL, scored),
      OD_VECTOR("pit", NULL, scored)};
  OD_TRY(OD_GIVE(work, entries, result));
  if (h == 0) return OD_OK;
  od_result *r = *result;
  double *actual = law.values ? od_room(r, "actual") : NULL;
  double *counted = asks & (OD_ASK_SUMS | OD_ASK_MEANS) ? od_doubles(work, h) : NULL;
  OD_TRY(od_allocated(work));
  if (counted) count_steps(h, asks & OD_ASK_OBSERVED, actual, counted);
  const od_questions asked = {
      {h, law.probabilities, law.count, actual, od_room(r, "quantiles"), od_room(r, "centre"),
       od_room(r, "deviation"), od_room(r, "log_score"), od_room(r, "pit")},
      counted,
      od_room(r, "median"),
      od_room(r, "se"),
      od_room(r, "mean"),
      asks & OD_ASK_SHORTFALLS ? od_room(r, "shortfalls") : NULL};
  OD_TRY(od_answer(&f, &asked));
  if (counted && (asks & OD_ASK_MEANS)) divide(h, counted, r);
  return OD_OK;
}

od_status od_analysis_predict(od_workspace *work, const od_analysis *analysis, size_t horizon,
                              const double *xreg, const double *probabilities, size_t count,
                              const double *actual, unsigned asks, od_result **result) {
  const od_mark mark = od_begin(work, result);
  const od_forecast_request law = {horizon, probabilities, count, .values = actual};
  return od_finish(work, mark, predict(work, analysis, xreg, law, asks, result), result);
}

od_status od_analysis_forecast(od_workspace *work, const od_analysis *analysis, size_t horizon,
                               const double *xreg, const double *probabilities, size_t count,
                               double *out) {
  od_result *result;
  OD_NEED_ARGUMENTS(work, out || horizon == 0 || count == 0);
  OD_TRY(
      od_analysis_predict(work, analysis, horizon, xreg, probabilities, count, NULL, 0, &result));
  size_t length;
  const double *quantiles = od_result_values(result, "quantiles", &length);
  od_copy(length, quantiles, out);
  od_result_free(result);
  return OD_OK;
}

/* ---- Smoothing -------------------------------------------------------------------------- */

/* The median, and half the interval that would be two standard deviations wide. */
static od_status smooth_by_posterior(const od_view *v, od_unknown unknown, size_t rows,
                                     double *value, double *se) {
  const double tail = OD_SIGMA_TAIL;
  double *quantiles = od_doubles(v->work, 3 * rows);
  OD_TRY(od_allocated(v->work));
  OD_TRY(od_tables_estimate(v->work, &v->tables, v->series, unknown,
                            (double[]){0.5, tail, 1 - tail}, 3, quantiles));
  od_copy(rows, quantiles, value);
  for (size_t i = 0; i < rows; i++) se[i] = (quantiles[2 * rows + i] - quantiles[rows + i]) / 2;
  return OD_OK;
}

/* The delta method gives the standard errors in the units of y. */
static od_status smooth_by_fit(const od_view *v, od_unknown unknown, double *value, double *se) {
  const od_series *series = v->series;
  od_applied applied;
  double *mean = od_doubles(v->work, series->n);
  double *deviation = od_doubles(v->work, series->n);
  OD_TRY(od_allocated(v->work));
  OD_TRY(od_apply(v, &applied));
  OD_TRY(od_predict(v->work, series, &applied.options, v->parameters, unknown == OD_SIGNAL, mean,
                    deviation));
  od_to_units_of_y(v->lambda, series->n, mean);
  for (size_t t = 0; t < series->n; t++) {
    if (unknown == OD_MISSING && !isnan(series->y[t])) continue;
    *value++ = mean[t];
    *se++ = deviation[t] * applied.unit * (isnan(v->lambda) ? 1 : pow(mean[t], 1 - v->lambda));
  }
  return OD_OK;
}

static od_status follow_errors(const od_view *v, double *se) {
  double *factor = od_doubles(v->work, v->series->n);
  OD_TRY(od_allocated(v->work));
  OD_TRY(od_local_variances(v, factor));
  for (size_t t = 0; t < v->series->n; t++) {
    if (isnan(v->series->y[t])) *se++ *= sqrt(factor[t]);
  }
  return OD_OK;
}

static od_status smooth(od_workspace *work, const od_analysis *analysis, const char *what,
                        od_result **result) {
  od_view v;
  OD_NEED_ARGUMENTS(work, what && result);
  const od_unknown unknown = strcmp(what, "signal") == 0 ? OD_SIGNAL : OD_MISSING;
  if (unknown == OD_MISSING && strcmp(what, "missing") != 0) {
    return od_fail(work, OD_INVALID, "`what` must be \"missing\" or \"signal\".");
  }
  if (od_is_joint(analysis) && unknown == OD_MISSING)
    return od_joint_smooth(work, analysis, result);
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_ONE | OD_NEEDS_RESULTS, &v));
  size_t rows = 0;
  for (size_t t = 0; t < v.series->n; t++) rows += unknown == OD_SIGNAL || isnan(v.series->y[t]);
  const od_entry entries[] = {OD_VECTOR("value", NULL, rows), OD_VECTOR("se", NULL, rows)};
  OD_TRY(OD_GIVE(work, entries, result));
  double *value = od_room(*result, "value");
  double *se = od_room(*result, "se");
  if (rows == 0) return OD_OK;
  OD_TRY(v.is_posterior ? smooth_by_posterior(&v, unknown, rows, value, se)
                        : smooth_by_fit(&v, unknown, value, se));
  return unknown == OD_MISSING && od_follows_errors(&v) ? follow_errors(&v, se) : OD_OK;
}

od_status od_analysis_smooth(od_workspace *work, const od_analysis *analysis, const char *what,
                             od_result **result) {
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark, smooth(work, analysis, what, result), result);
}
