/* The life of an analysis: its data, its fit, and answers in the units of y. */
#include "api/handle.h"

#include <stdlib.h>

#include "model/options.h"
#include "numeric/special.h"
#include "numeric/vector.h"

int od_version(void) {
  return OD_VERSION;
}

static void release(const od_analysis *analysis, void *memory) {
  if (memory) analysis->allocator.release(analysis->allocator.context, memory);
}

/* Replaces *array by a copy of `count` values, or by NULL if there are none. */
static od_status keep(od_workspace *work, const od_analysis *analysis, const double *values,
                      size_t count, double **array) {
  double *copy = NULL;
  if (count > 0) {
    if (!values) return od_fail(work, OD_INVALID, "An array with values must not be NULL.");
    copy = analysis->allocator.allocate(analysis->allocator.context, count * sizeof *copy);
    if (!copy) return od_fail(work, OD_NO_MEMORY, "There is not enough memory.");
    od_copy(count, values, copy);
  }
  release(analysis, *array);
  *array = copy;
  return OD_OK;
}

od_status od_analysis_new(od_workspace *work, const double *y, size_t n, od_analysis **analysis) {
  *analysis = NULL;
  if (n == 0) return od_fail(work, OD_TOO_SHORT, "`y` is empty.");
  if (n > OD_MAX_LENGTH) {
    return od_fail(work, OD_TOO_LARGE, "`y` may have at most %d points.", OD_MAX_LENGTH);
  }
  const od_allocator allocator = *od_workspace_allocator(work);
  od_analysis *made = allocator.allocate(allocator.context, sizeof *made);
  if (!made) return od_fail(work, OD_NO_MEMORY, "There is not enough memory.");
  *made = (od_analysis){.allocator = allocator, .n = n, .weight_unit = 1, .lambda = NAN};
  od_options_init(&made->settings);
  const od_status status = keep(work, made, y, n, &made->y);
  if (status == OD_OK) {
    *analysis = made;
  } else {
    od_analysis_free(made);
  }
  return status;
}

void od_analysis_free(od_analysis *analysis) {
  if (!analysis) return;
  od_fit_free(analysis->fit);
  release(analysis, analysis->y);
  release(analysis, analysis->xreg);
  release(analysis, analysis->weights);
  release(analysis, analysis->transformed);
  release(analysis, analysis);
}

od_status od_analysis_change(od_workspace *work, od_analysis *analysis, const char *name) {
  if (!analysis || !name) {
    return od_fail(work, OD_INVALID, "`analysis` and `name` must not be NULL.");
  }
  od_fit_free(analysis->fit);
  analysis->fit = NULL;
  return OD_OK;
}

static int ascending(const void *a, const void *b) {
  const double first = *(const double *)a;
  const double second = *(const double *)b;
  return (first > second) - (first < second);
}

/* The weight of the median variance, or 1 if no weight is usable. `variances` is scratch. */
static double median_weight(const double *weights, size_t n, double *variances) {
  size_t count = 0;
  for (size_t t = 0; t < n; t++) {
    if (weights[t] > 0 && isfinite(weights[t])) variances[count++] = 1 / weights[t];
  }
  qsort(variances, count, sizeof *variances, ascending);
  return count > 0 ? 2 / (variances[(count - 1) / 2] + variances[count / 2]) : 1;
}

/* n is that of the series, or 0. The fit checks their values. */
static od_status attach_weights(od_workspace *work, od_analysis *analysis, const double *weights,
                                size_t n) {
  double *variances = od_doubles(work, analysis->n);
  OD_TRY(od_memory(work));
  OD_TRY(keep(work, analysis, weights, n, &analysis->weights));
  analysis->weight_unit = median_weight(weights, n, variances);
  for (size_t t = 0; t < n; t++) analysis->weights[t] /= analysis->weight_unit;
  return OD_OK;
}

od_status od_analysis_attach(od_workspace *work, od_analysis *analysis, const char *name,
                             const double *values, size_t columns) {
  OD_TRY(od_analysis_change(work, analysis, name));
  if (strcmp(name, "weights") == 0 && columns <= 1) {
    const od_mark mark = od_enter(work);
    return od_leave(work, mark, attach_weights(work, analysis, values, columns * analysis->n));
  }
  if (strcmp(name, "xreg") != 0) {
    return od_fail(work, OD_INVALID, "No setting named `%s` takes %.0f columns.", name,
                   (double)columns);
  }
  if (columns > OD_MAX_REGRESSORS || (double)columns * (double)analysis->n > OD_MAX_CELLS) {
    return od_fail(work, OD_TOO_LARGE, "`xreg` has too many columns: %.0f.", (double)columns);
  }
  OD_TRY(keep(work, analysis, values, columns * analysis->n, &analysis->xreg));
  analysis->regressors = columns;
  return OD_OK;
}

/* The parameter's index, or the number of parameters if there is none of that name. */
static size_t find_parameter(const od_options *options, const char *wanted) {
  char name[OD_NAME_SIZE];
  size_t i = 0;
  while (i < od_parameter_name(options, i, name) && strcmp(name, wanted) != 0) i++;
  return i;
}

static od_status place_held(od_workspace *work, od_analysis *a) {
  od_fill(OD_MAX_PARAMETERS, NAN, a->fixed);
  if (a->held_count > 0) a->options.fixed = a->fixed;
  const size_t count = od_parameter_count(&a->options);
  if (count > OD_MAX_PARAMETERS) return OD_OK; /* the fit names that limit */
  for (const od_held *held = a->held; held < a->held + a->held_count; held++) {
    const size_t i = find_parameter(&a->options, held->name);
    if (i == count) {
      return od_fail(work, OD_INVALID, "The model has no parameter `%s` to fix.", held->name);
    }
    const bool is_variance = od_block_of(&a->options, i) == OD_BLOCK_NOISE && held->value > 0;
    if (is_variance) {
      a->options.noise_variance = held->value / a->weight_unit;
    } else {
      a->fixed[i] = held->value;
    }
  }
  return OD_OK;
}

static od_status transform(od_workspace *work, od_analysis *a) {
  if (a->choose_lambda) OD_TRY(od_choose_lambda(work, &a->series, &a->options, &a->lambda));
  if (isnan(a->lambda)) return OD_OK;
  OD_TRY(keep(work, a, a->y, a->n, &a->transformed));
  a->series.y = a->transformed;
  return od_box_cox(work, a->y, a->n, a->lambda, a->transformed);
}

od_status od_analysis_fit(od_workspace *work, od_analysis *analysis) {
  OD_TRY(od_analysis_change(work, analysis, ""));
  od_analysis *a = analysis;
  a->series = (od_series){.y = a->y, .n = a->n, .xreg = a->xreg, .regressors = a->regressors};
  OD_TRY(od_read_options(work, &a->settings, &a->options));
  a->options.weights = a->weights;
  a->options.weight_count = a->weights ? a->n : 0;
  OD_TRY(place_held(work, a));
  OD_TRY(transform(work, a));
  OD_TRY(od_fit_arfima(work, &a->series, &a->options, &a->fit));
  a->options.method = (od_method)od_fit_value(a->fit, OD_FIT_METHOD);
  a->options.d_max = od_fit_value(a->fit, OD_FIT_D_MAX);
  return OD_OK;
}

const od_fit *od_analysis_result(const od_analysis *analysis) {
  return analysis ? analysis->fit : NULL;
}

const od_series *od_analysis_series(const od_analysis *analysis) {
  return od_analysis_result(analysis) ? &analysis->series : NULL;
}

const od_options *od_analysis_options(const od_analysis *analysis) {
  return od_analysis_result(analysis) ? &analysis->options : NULL;
}

static double loglik_of_y(const od_analysis *a) {
  const double loglik = od_fit_value(a->fit, OD_FIT_LOGLIK);
  const size_t observations = (size_t)od_fit_value(a->fit, OD_FIT_OBSERVATIONS);
  if (isnan(a->lambda)) return loglik;
  return loglik + od_box_cox_jacobian(a->y, a->n, observations, a->lambda);
}

double od_analysis_value(const od_analysis *analysis, const char *name) {
  const od_fit *fit = od_analysis_result(analysis);
  if (!fit || !name) return NAN;
  const double sigma2 = od_fit_value(fit, OD_FIT_SIGMA2);
  if (strcmp(name, "sigma2") == 0) return sigma2;
  if (strcmp(name, "lambda") == 0) return analysis->lambda;
  if (strcmp(name, "loglik") == 0) return loglik_of_y(analysis);
  size_t count;
  const double *parameters = od_fit_values(fit, OD_FIT_PARAMETERS, &count);
  const size_t i = find_parameter(&analysis->options, name);
  if (i == count) return NAN;
  const bool is_ratio = od_block_of(&analysis->options, i) == OD_BLOCK_NOISE;
  return is_ratio ? parameters[i] * sigma2 * analysis->weight_unit : parameters[i];
}

/* The fitted series, then `horizon` missing values with their regressors. */
static od_status extend(od_workspace *work, const od_series *past, size_t horizon,
                        const double *xreg, od_series *whole) {
  const size_t n = past->n + horizon;
  double *y = od_doubles(work, n);
  double *x = od_doubles(work, n * past->regressors);
  OD_TRY(od_memory(work));
  od_copy(past->n, past->y, y);
  od_fill(horizon, NAN, y + past->n);
  for (size_t k = 0; k < past->regressors; k++) {
    od_copy(past->n, past->xreg + k * past->n, x + k * n);
    od_copy(horizon, xreg + k * horizon, x + k * n + past->n);
  }
  *whole = (od_series){.y = y, .n = n, .xreg = x, .regressors = past->regressors};
  return OD_OK;
}

static od_status check_forecast(od_workspace *work, const od_analysis *a, size_t horizon,
                                const double *xreg, const double *probabilities, size_t count) {
  const double least_tail = 1e-300; /* that od_normal_quantile() takes */
  if (!od_analysis_result(a)) return od_fail(work, OD_INVALID, "The analysis has not been fitted.");
  if (horizon > OD_MAX_HORIZON) {
    return od_fail(work, OD_TOO_LARGE, "`horizon` may be at most %d.", OD_MAX_HORIZON);
  }
  if (a->regressors > 0 && !xreg) {
    return od_fail(work, OD_INVALID, "`xreg` must give the regressors of the steps ahead.");
  }
  for (size_t i = 0; i < count; i++) {
    if (probabilities && probabilities[i] >= least_tail && probabilities[i] < 1) continue;
    return od_fail(work, OD_INVALID, "`probabilities` must be between 0 and 1.");
  }
  return OD_OK;
}

static od_status forecast(od_workspace *work, const od_analysis *a, size_t horizon,
                          const double *xreg, const double *probabilities, size_t count,
                          double *out) {
  OD_TRY(check_forecast(work, a, horizon, xreg, probabilities, count));
  od_series whole;
  double *mean = od_doubles(work, a->n + horizon);
  double *deviation = od_doubles(work, a->n + horizon);
  OD_TRY(extend(work, &a->series, horizon, xreg, &whole));
  const double *parameters = od_fit_values(a->fit, OD_FIT_PARAMETERS, NULL);
  OD_TRY(od_predict(work, &whole, &a->options, parameters, mean, deviation));
  const double sigma = sqrt(od_fit_value(a->fit, OD_FIT_SIGMA2));
  for (size_t i = 0; i < count; i++) {
    const double p = probabilities[i];
    const double z = p < 0.5 ? -od_normal_quantile(p) : od_normal_quantile(1 - p);
    for (size_t t = a->n; t < whole.n; t++) {
      const double quantile = mean[t] + z * sigma * deviation[t];
      *out++ = isnan(a->lambda) ? quantile : od_box_cox_inverse(quantile, a->lambda);
    }
  }
  return OD_OK;
}

od_status od_analysis_forecast(od_workspace *work, const od_analysis *analysis, size_t horizon,
                               const double *xreg, const double *probabilities, size_t count,
                               double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, forecast(work, analysis, horizon, xreg, probabilities, count, out));
}
