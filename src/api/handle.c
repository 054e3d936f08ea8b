/* The opaque handle of overdiff_analysis.h: it owns a series, settings and a record. */
#include <stdlib.h>

#include "api/analyse.h"
#include "numeric/special.h"
#include "numeric/vector.h"
#include "overdiff_analysis.h"

/* A parameter held by name, since its place is not known until the model is. */
typedef struct {
  char name[OD_NAME_SIZE];
  double value;
} held_value;

struct od_analysis {
  od_allocator allocator;

  /* What the caller has set. The arrays are copies, owned here. */
  size_t n, regressors;
  double *y, *xreg, *weights;
  od_settings settings;
  held_value held[OD_MAX_PARAMETERS];
  size_t held_count;

  /* What a fit made of that. Any change of a setting frees `record`. */
  od_record *record;
  double *transformed;
  double fixed[OD_MAX_PARAMETERS];
  od_series series;
  od_options options;
};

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
  *made = (od_analysis){.allocator = allocator, .n = n, .settings = od_settings_of(NULL)};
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
  od_record_free(analysis->record);
  release(analysis, analysis->y);
  release(analysis, analysis->xreg);
  release(analysis, analysis->weights);
  release(analysis, analysis->transformed);
  release(analysis, analysis);
}

/* Refuses a NULL handle or name, and otherwise discards the fit. */
static od_status change(od_workspace *work, od_analysis *analysis, const char *name) {
  if (!analysis || !name) {
    return od_fail(work, OD_INVALID, "`analysis` and `name` must not be NULL.");
  }
  od_record_free(analysis->record);
  analysis->record = NULL;
  return OD_OK;
}

od_status od_analysis_set(od_workspace *work, od_analysis *analysis, const char *name,
                          double value) {
  OD_TRY(change(work, analysis, name));
  const od_setting *setting = od_find_setting(name, false);
  if (!isfinite(value)) return od_fail(work, OD_INVALID, "`%s` must be finite.", name);
  if (!setting || setting->type > OD_REAL) {
    return od_fail(work, OD_INVALID, "No setting named `%s` takes a number.", name);
  }
  const double least = setting->type == OD_COUNT ? 0 : -1;
  if (setting->type != OD_REAL &&
      (value != floor(value) || value < least || value > OD_MAX_LENGTH)) {
    return od_fail(work, OD_INVALID, "`%s` must be a whole number from %g to %d, but it is %g.",
                   name, least, OD_MAX_LENGTH, value);
  }
  od_store_number(setting, value, &analysis->settings);
  if (strcmp(name, "d_max") == 0) analysis->settings.options.bound = OD_BOUND_FIXED;
  if (strcmp(name, "lambda") == 0) analysis->settings.choose_lambda = false;
  return OD_OK;
}

od_status od_analysis_choose(od_workspace *work, od_analysis *analysis, const char *name,
                             const char *word) {
  OD_TRY(change(work, analysis, name));
  if (!word) return od_fail(work, OD_INVALID, "The choice of `%s` must not be NULL.", name);
  const od_setting *setting = od_find_setting(strcmp(name, "d_max") == 0 ? "bound" : name, true);
  const od_word *choice = setting ? od_find_word(setting->words, word) : NULL;
  if (!choice) return od_fail(work, OD_INVALID, "No setting named `%s` takes \"%s\".", name, word);
  od_store_number(setting, choice->value, &analysis->settings);
  if (strcmp(name, "lambda") == 0) analysis->settings.lambda = NAN;
  return OD_OK;
}

od_status od_analysis_fix(od_workspace *work, od_analysis *analysis, const char *name,
                          double value) {
  OD_TRY(change(work, analysis, name));
  size_t i = 0;
  while (i < analysis->held_count && strcmp(name, analysis->held[i].name) != 0) i++;
  if (isnan(value)) {
    if (i < analysis->held_count) analysis->held[i] = analysis->held[--analysis->held_count];
    return OD_OK;
  }
  const size_t size = strlen(name) + 1;
  if (size > OD_NAME_SIZE || i == OD_MAX_PARAMETERS) {
    return od_fail(work, OD_INVALID, "The model has no parameter `%s` to fix.", name);
  }
  memcpy(analysis->held[i].name, name, size);
  analysis->held[i].value = value;
  analysis->held_count = od_max_size(analysis->held_count, i + 1);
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
  OD_TRY(od_allocated(work));
  OD_TRY(keep(work, analysis, weights, n, &analysis->weights));
  od_options *options = &analysis->settings.options;
  options->noise_unit = 1 / median_weight(weights, n, variances);
  options->weights = analysis->weights;
  options->weight_count = n;
  od_scale(n, options->noise_unit, analysis->weights);
  return OD_OK;
}

od_status od_analysis_attach(od_workspace *work, od_analysis *analysis, const char *name,
                             const double *values, size_t columns) {
  OD_TRY(change(work, analysis, name));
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
  const od_terms terms = od_terms_of(&a->options);
  const size_t count = terms.parameters;
  if (count > OD_MAX_PARAMETERS) return OD_OK; /* the fit names that limit */
  for (const held_value *held = a->held; held < a->held + a->held_count; held++) {
    const size_t i = find_parameter(&a->options, held->name);
    if (i == count) {
      return od_fail(work, OD_INVALID, "The model has no parameter `%s` to fix.", held->name);
    }
    const bool is_variance = od_owner(&terms, i)->kind->is_variance && held->value > 0;
    if (is_variance) {
      a->options.noise_variance = held->value * a->options.noise_unit;
    } else {
      a->fixed[i] = held->value;
    }
  }
  return OD_OK;
}

/* Sets the series and the options that go on from a fit. */
static od_status follow_fit(od_workspace *work, od_analysis *a) {
  a->options.method = (od_method)od_record_value(a->record, "method");
  a->options.d_max = od_record_value(a->record, "d_max");
  const double lambda = od_record_value(a->record, "lambda");
  if (isnan(lambda)) return OD_OK;
  OD_TRY(keep(work, a, a->y, a->n, &a->transformed));
  a->series.y = a->transformed;
  return od_box_cox(work, a->y, a->n, lambda, a->transformed);
}

od_status od_analysis_fit(od_workspace *work, od_analysis *analysis) {
  OD_TRY(change(work, analysis, ""));
  od_analysis *a = analysis;
  od_settings settings = a->settings;
  a->series = (od_series){.y = a->y, .n = a->n, .xreg = a->xreg, .regressors = a->regressors};
  OD_TRY(od_read_options(work, &settings.options, &a->options));
  OD_TRY(place_held(work, a));
  settings.options = a->options;
  OD_TRY(od_analyse(work, &a->series, &settings, &a->record));
  const od_status status = follow_fit(work, a);
  if (status != OD_OK) OD_TRY(change(work, a, ""));
  return status;
}

const od_fit *od_analysis_result(const od_analysis *analysis) {
  return analysis ? analysis->record : NULL;
}

const od_series *od_analysis_series(const od_analysis *analysis) {
  return od_analysis_result(analysis) ? &analysis->series : NULL;
}

const od_options *od_analysis_options(const od_analysis *analysis) {
  return od_analysis_result(analysis) ? &analysis->options : NULL;
}

double od_analysis_value(const od_analysis *analysis, const char *name) {
  if (!od_analysis_result(analysis) || !name) return NAN;
  size_t count;
  const double *coefficients = od_record_find(analysis->record, "coefficients", &count);
  const size_t i = find_parameter(&analysis->options, name);
  return i < count ? coefficients[i] : od_record_value(analysis->record, name);
}

/* The fitted series, then `horizon` missing values with their regressors. */
static od_status extend(od_workspace *work, const od_series *past, size_t horizon,
                        const double *xreg, od_series *whole) {
  const size_t n = past->n + horizon;
  double *y = od_doubles(work, n);
  double *x = od_doubles(work, n * past->regressors);
  OD_TRY(od_allocated(work));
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
  const double *parameters = od_fit_values(a->record, OD_FIT_PARAMETERS, NULL);
  OD_TRY(od_predict(work, &whole, &a->options, parameters, mean, deviation));
  const double lambda = od_record_value(a->record, "lambda");
  const double sigma = sqrt(od_fit_value(a->record, OD_FIT_SIGMA2));
  for (size_t i = 0; i < count; i++) {
    const double p = probabilities[i];
    const double z = p < 0.5 ? -od_normal_quantile(p) : od_normal_quantile(1 - p);
    for (size_t t = a->n; t < whole.n; t++) {
      const double quantile = mean[t] + z * sigma * deviation[t];
      *out++ = isnan(lambda) ? quantile : od_box_cox_inverse(quantile, lambda);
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
