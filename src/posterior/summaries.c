/* Quantiles of a posterior's coefficients and of unknown values, and its fitted values. */
#include <float.h>

#include "model/box_cox.h"
#include "model/student.h"
#include "numeric/vector.h"
#include "posterior/point.h"
#include "predict/errors.h"
#include "predict/predict.h"

enum { FITTED_PICKS = 48 };               /* a mean needs fewer points than a quantile does */
static const double quantile_cost = 1000; /* operations for each part of a mixture */

/* ---- Coefficients ----------------------------------------------------------------------- */

static double most_probable_power(const od_tables *tables) {
  double best = NAN;
  double heaviest = 0;
  for (size_t i = 0; i < tables->model_count; i++) {
    const double lambda = tables->models[OD_MODEL_LAMBDA + i * OD_MODEL_ROWS];
    double weight = 0;
    for (size_t j = 0; j < tables->model_count; j++) {
      const double *model = tables->models + j * OD_MODEL_ROWS;
      if (od_is_same_power(model[OD_MODEL_LAMBDA], lambda)) weight += model[OD_MODEL_WEIGHT];
    }
    if (weight > heaviest) best = lambda;
    heaviest = fmax(heaviest, weight);
  }
  return best;
}

/* Sets a column of `part` for each mean term, with a row for each pick; `rows` of them are used. */
static od_status mean_parts(od_given *given, const double *sum, od_student *part, size_t *rows) {
  const size_t terms = given->terms;
  const double lambda = most_probable_power(given->tables);
  *rows = 0;
  for (const od_pick *pick = given->pick; pick < given->pick + given->picks; pick++) {
    if (!od_is_same_power(pick->model[OD_MODEL_LAMBDA], lambda)) continue;
    OD_TRY(od_given_take(given, pick));
    OD_TRY(od_given_means(given));
    if (sum) {
      od_sum_terms(terms, sum, given->mean, given->covariance);
      given->shift[0] = od_dot(terms, sum, given->shift);
    }
    for (size_t i = 0; i < terms; i++) {
      const double scale = hypot(sqrt(given->covariance[i + i * terms]), given->shift[i]);
      part[*rows + i * given->picks] =
          (od_student){pick->weight, given->mean[i], scale, pick->point[OD_POINT_DEGREES], NAN};
    }
    ++*rows;
  }
  return OD_OK;
}

od_status od_tables_mean_quantiles(od_workspace *work, const od_tables *tables,
                                   const od_series *series, const double *sum,
                                   const double *probabilities, size_t count, double *out) {
  od_given given;
  OD_TRY(
      od_given_open(work, tables, series, od_affordable_picks(series, OD_FOR_ESTIMATES), &given));
  od_student *part = od_take(work, given.terms * given.picks, sizeof *part);
  OD_TRY(od_allocated(work));
  size_t rows;
  OD_TRY(mean_parts(&given, sum, part, &rows));
  for (size_t term = 0; term < (sum ? 1 : given.terms); term++, part += given.picks) {
    const size_t parts = od_keep_estimated(part, rows);
    for (size_t i = 0; i < count; i++) {
      *out++ = parts > 0 ? od_student_mixture_quantile(part, parts, probabilities[i]) : NAN;
      OD_TRY(od_spend(work, quantile_cost * (double)parts));
    }
  }
  return OD_OK;
}

static od_status plain_quantiles(od_workspace *work, const od_tables *tables, size_t row,
                                 const double *probabilities, size_t count, double *out) {
  od_weighted *items = od_take(work, tables->point_count, sizeof *items);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < tables->point_count; i++) {
    const double *point = tables->points + i * tables->layout.rows;
    items[i] = (od_weighted){point[OD_POINT_PARAMETERS + row], point[OD_POINT_WEIGHT]};
  }
  od_sort_weighted(items, tables->point_count);
  for (size_t i = 0; i < count; i++) {
    out[i] = od_weighted_quantile(items, tables->point_count, probabilities[i]);
    OD_TRY(od_spend(work, 4 * (double)tables->point_count));
  }
  return OD_OK;
}

/* A variance has the uncertainty of sigma2, and like a mean term the units of one power. */
static od_status variance_quantiles(od_workspace *work, const od_tables *tables, size_t row,
                                    const double *probabilities, size_t count, double *out) {
  const double lambda = most_probable_power(tables);
  od_student *part = od_take(work, tables->point_count, sizeof *part);
  OD_TRY(od_allocated(work));
  size_t parts = 0;
  for (size_t i = 0; i < tables->point_count; i++) {
    const double *point = tables->points + i * tables->layout.rows;
    double value[OD_MAX_PARAMETERS];
    od_point_coefficients(tables, point, point[OD_POINT_SIGMA] * point[OD_POINT_SIGMA], value);
    if (!od_is_same_power(od_model_of(tables, point)[OD_MODEL_LAMBDA], lambda)) continue;
    part[parts++] = (od_student){point[OD_POINT_WEIGHT], 0, fmax(value[row], DBL_MIN),
                                 point[OD_POINT_DEGREES], NAN};
  }
  for (size_t i = 0; i < count; i++) {
    out[i] = parts > 0 ? od_variance_mixture_quantile(part, parts, probabilities[i]) : NAN;
    OD_TRY(od_spend(work, quantile_cost * (double)parts));
  }
  return OD_OK;
}

od_status od_tables_quantiles(od_workspace *work, const od_tables *tables, const od_series *series,
                              const double *probabilities, size_t count, double *out) {
  const od_terms *terms = &tables->layout.terms;
  for (size_t row = 0; row < terms->parameters; row++, out += count) {
    const od_mark mark = od_top(work);
    OD_TRY((od_owner(terms, row)->kind->is_variance ? variance_quantiles : plain_quantiles)(
        work, tables, row, probabilities, count, out));
    od_release(work, mark);
  }
  return series ? od_tables_mean_quantiles(work, tables, series, NULL, probabilities, count, out)
                : OD_OK;
}

double od_tables_memory_below(const od_tables *tables, double memory, size_t seasonal_d) {
  double sum = 0;
  double total = 0;
  for (size_t i = 0; i < tables->point_count; i++) {
    const double *point = tables->points + i * tables->layout.rows;
    double parameters[OD_MAX_PARAMETERS];
    const od_options options = od_point_model(tables, point, parameters);
    const od_terms terms = od_terms_of(&options);
    od_expanded expanded;
    od_expand(&terms, parameters, &expanded);
    if (options.seasonal_d <= seasonal_d && od_total_memory(&expanded.process) < memory)
      sum += point[OD_POINT_WEIGHT];
    total += point[OD_POINT_WEIGHT];
  }
  return sum / total;
}

/* ---- Missing values and the signal ------------------------------------------------------ */

/* Leaves the means of the transformed series in given->value, and their deviations for sigma2 = 1
 * in given->deviation. */
static od_status estimate_with(const od_given *given, od_unknown unknown, bool is_off) {
  const od_series series = od_take_out(given, is_off);
  OD_TRY(od_predict(given->work, &series, &given->options, given->parameters, unknown == OD_SIGNAL,
                    given->value, given->deviation));
  od_add_scaled(series.n, 1, given->taken, given->value);
  return OD_OK;
}

/* Sets a column of `parts` for each of the `rows` unknown times, with a row for each pick. */
static od_status unknown_parts(od_given *given, od_unknown unknown, const size_t *time, size_t rows,
                               od_student *parts) {
  for (const od_pick *pick = given->pick; pick < given->pick + given->picks; pick++, parts++) {
    OD_TRY(od_given_take(given, pick));
    OD_TRY(estimate_with(given, unknown, false));
    for (size_t i = 0; i < rows; i++) {
      parts[i * given->picks] =
          (od_student){pick->weight, given->value[time[i]],
                       pick->point[OD_POINT_SIGMA] * given->deviation[time[i]],
                       pick->point[OD_POINT_DEGREES], given->lambda};
    }
    if (!od_is_unsure(given)) continue;
    OD_TRY(estimate_with(given, unknown, true));
    for (size_t i = 0; i < rows; i++) {
      od_student *part = parts + i * given->picks;
      if (part->scale > 0) part->scale = hypot(part->scale, given->value[time[i]] - part->location);
    }
  }
  return OD_OK;
}

/* Parts without any spread are all the `observed` value. */
static double unknown_quantile(const od_student *part, size_t count, double observed,
                               double probability) {
  if (count == 0) return NAN;
  size_t certain = 0;
  while (certain < count && part[certain].scale == 0) certain++;
  return certain == count ? observed : od_student_mixture_quantile(part, count, probability);
}

od_status od_tables_estimate(od_workspace *work, const od_tables *tables, const od_series *series,
                             od_unknown unknown, const double *probabilities, size_t count,
                             double *out) {
  od_given given;
  OD_TRY(
      od_given_open(work, tables, series, od_affordable_picks(series, OD_FOR_ESTIMATES), &given));
  size_t *time = od_take(work, series->n, sizeof *time);
  size_t rows = 0;
  for (size_t t = 0; time && t < series->n; t++) {
    if (unknown == OD_SIGNAL || isnan(series->y[t])) time[rows++] = t;
  }
  od_student *part = od_take(work, rows * given.picks, sizeof *part);
  OD_TRY(od_allocated(work));
  OD_TRY(unknown_parts(&given, unknown, time, rows, part));
  for (size_t row = 0; row < rows; row++, part += given.picks) {
    const size_t parts = od_keep_estimated(part, given.picks);
    for (size_t i = 0; i < count; i++) {
      out[row + i * rows] = unknown_quantile(part, parts, series->y[time[row]], probabilities[i]);
      OD_TRY(od_spend(work, quantile_cost * (double)parts));
    }
  }
  return OD_OK;
}

/* ---- Fitted values ---------------------------------------------------------------------- */

/* Leaves the errors of the forecasts from `horizon` steps before in given->value; and, at one step,
 * their deviations in given->deviation. */
static od_status find_errors(const od_given *given, size_t horizon, bool is_causal) {
  const od_series series = od_take_out(given, false);
  if (horizon == 1) {
    OD_TRY(od_innovations(given->work, &series, &given->options, given->parameters, given->value,
                          given->deviation));
    if (!is_causal) return OD_OK;
  }
  const od_estimates_at at = {given->parameters, .sigma2 = 1};
  if (!is_causal)
    OD_TRY(od_mean_at(given->work, &series, &given->options, at, given->mean, given->covariance));
  OD_TRY(od_rolling_forecasts(given->work, &series, &given->options, given->parameters,
                              is_causal ? NULL : given->mean, horizon, given->value));
  for (size_t t = 0; t < series.n; t++) given->value[t] = series.y[t] - given->value[t];
  return OD_OK;
}

od_status od_tables_fitted(od_workspace *work, const od_tables *tables, const od_series *series,
                           size_t horizon, bool is_causal, double *fitted, double *standardised) {
  od_given given;
  OD_TRY(od_given_open(work, tables, series, FITTED_PICKS, &given));
  double *weight = od_zeros(work, series->n);
  OD_TRY(od_allocated(work));
  od_fill(series->n, 0, fitted);
  if (standardised) od_fill(series->n, 0, standardised);
  const double *error = given.value;
  const od_mark mark = od_top(work);
  for (const od_pick *pick = given.pick; pick < given.pick + given.picks; pick++) {
    OD_TRY(od_given_take(&given, pick));
    OD_TRY(find_errors(&given, horizon, is_causal));
    od_release(work, mark);
    for (size_t t = 0; t < series->n; t++) {
      if (isnan(error[t])) continue;
      weight[t] += pick->weight;
      fitted[t] += pick->weight * od_untransform(given.transformed[t] - error[t], given.lambda);
      if (!standardised) continue;
      standardised[t] += pick->weight * error[t] / given.deviation[t] / pick->point[OD_POINT_SIGMA];
    }
  }
  for (size_t t = 0; t < series->n; t++) {
    const double total = weight[t] > 0.5 ? weight[t] : NAN;
    fitted[t] /= total;
    if (standardised) standardised[t] /= total;
  }
  return OD_OK;
}
