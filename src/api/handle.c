/* An analysis's data and settings. */
#include "api/handle.h"

#include <stdlib.h>

#include "numeric/vector.h"

static void release(const od_analysis *analysis, void *memory) {
  if (memory) analysis->allocator.release(analysis->allocator.context, memory);
}

od_status od_analysis_keep(od_workspace *work, const od_analysis *analysis, const double *values,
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
  made->settings.checks = made->settings.screen = true;
  const od_status status = od_analysis_keep(work, made, y, n, &made->y);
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
  release(analysis, analysis->screened);
  release(analysis, analysis->transformed);
  release(analysis, analysis->coefficients);
  release(analysis, analysis->held_mean);
  for (size_t i = 0; i < OD_SETTINGS; i++) release(analysis, analysis->lists[i]);
  release(analysis, analysis);
}

od_status od_analysis_change(od_workspace *work, od_analysis *analysis, const char *name) {
  if (!analysis || !name) {
    return od_fail(work, OD_INVALID, "`analysis` and `name` must not be NULL.");
  }
  od_record_free(analysis->record);
  analysis->record = NULL;
  return OD_OK;
}

static bool is_among(const char *name, const char *const *names) {
  while (*names && strcmp(name, *names) != 0) names++;
  return *names != NULL;
}

static void note_what_is_stated(od_analysis *analysis, const char *name) {
  static const char *const model[] = {"p", "q", "method", "d_max", "eps", "noise", "memory", NULL};
  static const char *const season[] = {"seasonal_p",          "seasonal_d", "seasonal_q",
                                       "seasonal_fractional", "cycles",     NULL};
  analysis->has_model |= is_among(name, model) || strcmp(name, "model") == 0;
  analysis->has_season |= is_among(name, season);
}

od_status od_analysis_set(od_workspace *work, od_analysis *analysis, const char *name,
                          double value) {
  OD_TRY(od_analysis_change(work, analysis, name));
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
  note_what_is_stated(analysis, name);
  if (strcmp(name, "d_max") == 0) analysis->settings.options.bound = OD_BOUND_FIXED;
  if (strcmp(name, "lambda") == 0) analysis->settings.choose_lambda = false;
  return OD_OK;
}

/* Turns doubles into ints, in place. */
static od_status make_whole(od_workspace *work, const char *name, size_t count, double *values) {
  for (size_t i = 0; i < count; i++) {
    if (values[i] != floor(values[i]) || fabs(values[i]) > OD_MAX_LENGTH) {
      return od_fail(work, OD_INVALID, "`%s` must be whole numbers, but it has %g.", name,
                     values[i]);
    }
    const int whole = (int)values[i];
    memcpy((char *)values + i * sizeof whole, &whole, sizeof whole);
  }
  return OD_OK;
}

od_status od_analysis_list(od_workspace *work, od_analysis *analysis, const char *name,
                           const double *values, size_t count) {
  OD_TRY(od_analysis_change(work, analysis, name));
  const od_setting *setting = od_find_setting(name, false);
  if (!setting || setting->length_offset == 0 || strcmp(name, "weights") == 0 ||
      count > OD_MAX_LENGTH) {
    return od_fail(work, OD_INVALID, "No setting named `%s` takes such a list.", name);
  }
  double **list = &analysis->lists[setting - od_setting_table];
  od_store_array(setting, NULL, 0, &analysis->settings);
  OD_TRY(od_analysis_keep(work, analysis, values, count, list));
  if (setting->type == OD_INTEGERS) OD_TRY(make_whole(work, name, count, *list));
  od_store_array(setting, *list, count, &analysis->settings);
  if (count > 0) note_what_is_stated(analysis, name);
  return OD_OK;
}

od_status od_analysis_choose(od_workspace *work, od_analysis *analysis, const char *name,
                             const char *word) {
  OD_TRY(od_analysis_change(work, analysis, name));
  if (!word) return od_fail(work, OD_INVALID, "The choice of `%s` must not be NULL.", name);
  const od_setting *setting = od_find_setting(strcmp(name, "d_max") == 0 ? "bound" : name, true);
  const od_word *choice = setting ? od_find_word(setting->words, word) : NULL;
  if (!choice) return od_fail(work, OD_INVALID, "No setting named `%s` takes \"%s\".", name, word);
  od_store_number(setting, choice->value, &analysis->settings);
  note_what_is_stated(analysis, name);
  if (strcmp(name, "lambda") == 0) analysis->settings.lambda = NAN;
  return OD_OK;
}

od_status od_analysis_fix(od_workspace *work, od_analysis *analysis, const char *name,
                          double value) {
  OD_TRY(od_analysis_change(work, analysis, name));
  size_t i = 0;
  while (i < analysis->held_count && strcmp(name, analysis->held[i].name) != 0) i++;
  if (isnan(value)) {
    if (i < analysis->held_count) analysis->held[i] = analysis->held[--analysis->held_count];
    return OD_OK;
  }
  const size_t size = strlen(name) + 1;
  if (size > OD_NAME_SIZE || i == OD_MOST_HELD) {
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
  OD_TRY(od_analysis_keep(work, analysis, weights, n, &analysis->weights));
  od_options *options = &analysis->settings.options;
  options->noise_unit = 1 / median_weight(weights, n, variances);
  options->weights = analysis->weights;
  options->weight_count = n;
  od_scale(n, options->noise_unit, analysis->weights);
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
  OD_TRY(od_analysis_keep(work, analysis, values, columns * analysis->n, &analysis->xreg));
  analysis->regressors = columns;
  return OD_OK;
}
