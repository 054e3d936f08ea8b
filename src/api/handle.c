/* An analysis's data and settings. */
#include "api/handle.h"

#include <stdlib.h>

#include "numeric/vector.h"

static void release(const od_analysis *analysis, void *memory) {
  if (memory) analysis->allocator.release(analysis->allocator.context, memory);
}

static od_status no_memory(od_workspace *work) {
  return od_fail(work, OD_NO_MEMORY, "There is not enough memory.");
}

/* Replaces *array by a copy of `count` values, or by NULL if there are none. */
static od_status keep(od_workspace *work, const od_analysis *analysis, const double *values,
                      size_t count, double **array) {
  double *copy = NULL;
  if (count > 0) {
    copy = analysis->allocator.allocate(analysis->allocator.context, count * sizeof *copy);
    if (!copy) return no_memory(work);
    od_copy(count, values, copy);
  }
  release(analysis, *array);
  *array = copy;
  return OD_OK;
}

od_status od_analysis_new(od_workspace *work, const double *y, size_t n, od_analysis **analysis) {
  OD_NEED_ARGUMENTS(work, analysis);
  *analysis = NULL;
  if (y && n == 0) return od_fail(work, OD_TOO_SHORT, "`y` is empty.");
  const od_allocator allocator = *od_workspace_allocator(work);
  od_analysis *made = allocator.allocate(allocator.context, sizeof *made);
  if (!made) return no_memory(work);
  *made = (od_analysis){.allocator = allocator, .settings = od_settings_of(&od_default_options)};
  made->settings.checks = made->settings.screen = made->settings.by_name = true;
  const od_status status = n > 0 ? od_analysis_add(work, made, y, n, NULL, 0) : OD_OK;
  if (status == OD_OK) {
    *analysis = made;
  } else {
    od_analysis_free(made);
  }
  return status;
}

void od_analysis_free(od_analysis *analysis) {
  if (!analysis) return;
  od_result_free(analysis->results);
  od_result_free(analysis->coefficients);
  od_result_free(analysis->held);
  for (size_t i = 0; i < analysis->count; i++) {
    release(analysis, analysis->replicates[i].y);
    release(analysis, analysis->replicates[i].xreg);
    release(analysis, analysis->replicates[i].time);
    release(analysis, analysis->replicates[i].width);
  }
  release(analysis, analysis->replicates);
  for (size_t i = 0; i < OD_SETTINGS; i++) release(analysis, analysis->lists[i]);
  release(analysis, analysis);
}

/* Ends a change. The fit is kept until then, since the arguments may point into it. */
static od_status changed(od_analysis *analysis, od_status status) {
  if (!analysis) return status;
  od_result_free(analysis->results);
  od_result_free(analysis->coefficients);
  analysis->results = analysis->coefficients = NULL;
  return status;
}

od_status od_analysis_discard(od_workspace *work, od_analysis *analysis) {
  OD_NEED_ARGUMENTS(work, analysis);
  return changed(analysis, OD_OK);
}

/* ---- Series ----------------------------------------------------------------------------- */

static od_status give_regressors(od_workspace *work, const od_analysis *analysis,
                                 const double *xreg, size_t columns, od_replicate *to) {
  if (columns > OD_MAX_REGRESSORS || (double)columns * (double)to->series.n > OD_MAX_CELLS) {
    return od_fail(work, OD_TOO_LARGE, "`xreg` may have at most %d columns and %.0f cells.",
                   OD_MAX_REGRESSORS, OD_MAX_CELLS);
  }
  const size_t cells = columns * to->series.n;
  OD_NEED_ARGUMENTS(work, xreg || cells == 0);
  OD_TRY(keep(work, analysis, xreg, analysis->settings.borrow ? 0 : cells, &to->xreg));
  to->series.xreg = to->xreg ? to->xreg : xreg;
  to->series.regressors = columns;
  return OD_OK;
}

static od_status make_room(od_workspace *work, od_analysis *a) {
  if (a->count < a->room) return OD_OK;
  const size_t room = 2 * a->room + 1;
  od_replicate *larger = a->allocator.allocate(a->allocator.context, room * sizeof *larger);
  if (!larger) return no_memory(work);
  for (size_t i = 0; i < a->count; i++) larger[i] = a->replicates[i];
  release(a, a->replicates);
  a->replicates = larger;
  a->room = room;
  return OD_OK;
}

static od_status add(od_workspace *work, od_analysis *analysis, const double *y, size_t n,
                     const double *xreg, size_t regressors) {
  OD_NEED_ARGUMENTS(work, analysis && (y || n == 0));
  if (n > OD_MAX_LENGTH) {
    return od_fail(work, OD_TOO_LARGE, "`y` may have at most %d points.", OD_MAX_LENGTH);
  }
  OD_TRY(make_room(work, analysis));
  od_replicate added = {.series = {.y = y, .n = n}};
  OD_TRY(give_regressors(work, analysis, xreg, regressors, &added));
  const od_status status = keep(work, analysis, y, analysis->settings.borrow ? 0 : n, &added.y);
  if (added.y) added.series.y = added.y;
  if (status == OD_OK) {
    analysis->replicates[analysis->count++] = added;
  } else {
    release(analysis, added.xreg);
  }
  return status;
}

od_status od_analysis_add(od_workspace *work, od_analysis *analysis, const double *y, size_t n,
                          const double *xreg, size_t regressors) {
  return changed(analysis, add(work, analysis, y, n, xreg, regressors));
}

/* ---- Settings --------------------------------------------------------------------------- */

od_status od_analysis_put(od_workspace *work, od_analysis *analysis, const od_setting *setting,
                          const double *values, size_t count) {
  const ptrdiff_t place = setting - od_setting_table;
  OD_NEED_ARGUMENTS(work, values || count == 0);
  OD_TRY(od_check_setting(work, setting, values, count));
  if (od_is_list(setting)) {
    OD_TRY(keep(work, analysis, values, count, &analysis->lists[place]));
    od_store_list(setting, analysis->lists[place], count, &analysis->settings);
  } else if (count > 0) {
    od_store_number(setting, values[0], &analysis->settings);
  }
  analysis->is_set[place] = count > 0;
  return OD_OK;
}

od_status od_analysis_put_all(od_workspace *work, od_analysis *analysis,
                              const od_settings *settings) {
  analysis->settings.lambda = NAN; /* the one number that may be absent */
  od_result_free(analysis->held);
  analysis->held = NULL;
  for (const od_setting *setting = od_setting_table; setting->name; setting++) {
    od_entry entry;
    if (strcmp(setting->name, "borrow") == 0) continue;
    OD_TRY(od_load_setting(work, setting, settings, &entry));
    if (entry.length > 0 || od_is_list(setting)) {
      OD_TRY(od_analysis_put(work, analysis, setting, entry.values, entry.length));
    }
  }
  return OD_OK;
}

static od_status put_word(od_workspace *work, od_analysis *analysis, const char *name,
                          double value) {
  return od_analysis_put(work, analysis, od_find_setting(name, true), &value, 1);
}

static od_status set_numbers(od_workspace *work, od_analysis *analysis, const char *name,
                             const double *values, size_t count) {
  OD_NEED_ARGUMENTS(work, analysis && name);
  const od_setting *setting = od_find_setting(name, false);
  if (!setting) return od_fail(work, OD_INVALID, "No setting named `%s` takes numbers.", name);
  OD_TRY(od_analysis_put(work, analysis, setting, values, count));
  if (strcmp(name, "d_max") == 0) return put_word(work, analysis, "bound", OD_BOUND_FIXED);
  return strcmp(name, "lambda") == 0 ? put_word(work, analysis, name, false) : OD_OK;
}

static od_status set_word(od_workspace *work, od_analysis *analysis, const char *name,
                          const char *word) {
  OD_NEED_ARGUMENTS(work, analysis && name && word);
  const od_setting *setting = od_find_setting(strcmp(name, "d_max") == 0 ? "bound" : name, true);
  const od_word *choice = setting ? od_find_word(setting->words, word) : NULL;
  if (!choice) return od_fail(work, OD_INVALID, "No setting named `%s` takes \"%s\".", name, word);
  if (strcmp(name, "lambda") == 0) analysis->settings.lambda = NAN;
  return od_analysis_put(work, analysis, setting, &choice->value, 1);
}

static od_status hold(od_workspace *work, od_analysis *analysis, const char *name, double value) {
  OD_NEED_ARGUMENTS(work, analysis && name);
  if (strlen(name) >= OD_NAME_SIZE) {
    return od_fail(work, OD_INVALID, "The model has no parameter `%s` to fix.", name);
  }
  const size_t length = isnan(value) ? 0U : 1U;
  const od_entry entry = OD_VECTOR(name, &value, length);
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, od_result_put(work, entry, &analysis->held));
}

/* The core wants weights of order 1, so they are multiplied by the median of their reciprocals. n
 * is that of the series, or 0. The fit checks their values. */
static od_status attach_weights(od_workspace *work, od_analysis *analysis, const double *weights,
                                size_t n) {
  OD_NEED_ARGUMENTS(work, weights || n == 0);
  double *x = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  size_t count = 0;
  for (size_t t = 0; t < n; t++) {
    if (weights[t] > 0 && isfinite(weights[t])) x[count++] = 1 / weights[t];
  }
  od_sort(count, x);
  const double unit = count > 0 ? (x[(count - 1) / 2] + x[count / 2]) / 2 : 1;
  for (size_t t = 0; t < n; t++) x[t] = weights[t] * unit;
  OD_TRY(set_numbers(work, analysis, "noise_unit", &unit, 1));
  return set_numbers(work, analysis, "weights", x, n);
}

static od_status attach(od_workspace *work, od_analysis *analysis, const char *name,
                        const double *values, size_t columns) {
  OD_NEED_ARGUMENTS(work, analysis && name);
  if (analysis->count == 0) return od_fail(work, OD_INVALID, "The analysis has no series.");
  od_replicate *last = analysis->replicates + analysis->count - 1;
  if (strcmp(name, "xreg") == 0) return give_regressors(work, analysis, values, columns, last);
  const bool is_time = strcmp(name, "time") == 0;
  if ((is_time || strcmp(name, "width") == 0) && columns <= 1) {
    OD_NEED_ARGUMENTS(work, values || columns == 0);
    return keep(work, analysis, values, columns * last->series.n,
                is_time ? &last->time : &last->width);
  }
  if (strcmp(name, "weights") != 0 || columns > 1) {
    return od_fail(work, OD_INVALID, "No setting named `%s` takes %.0f columns.", name,
                   (double)columns);
  }
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, attach_weights(work, analysis, values, columns * last->series.n));
}

od_status od_analysis_set(od_workspace *work, od_analysis *analysis, const char *name,
                          double value) {
  return changed(analysis, set_numbers(work, analysis, name, &value, 1));
}

od_status od_analysis_list(od_workspace *work, od_analysis *analysis, const char *name,
                           const double *values, size_t count) {
  return changed(analysis, set_numbers(work, analysis, name, values, count));
}

od_status od_analysis_choose(od_workspace *work, od_analysis *analysis, const char *name,
                             const char *word) {
  return changed(analysis, set_word(work, analysis, name, word));
}

od_status od_analysis_fix(od_workspace *work, od_analysis *analysis, const char *name,
                          double value) {
  return changed(analysis, hold(work, analysis, name, value));
}

od_status od_analysis_attach(od_workspace *work, od_analysis *analysis, const char *name,
                             const double *values, size_t columns) {
  return changed(analysis, attach(work, analysis, name, values, columns));
}

/* ---- Results ---------------------------------------------------------------------------- */

const od_result *od_analysis_result(const od_analysis *analysis) {
  return analysis ? analysis->results : NULL;
}

const double *od_analysis_values(const od_analysis *analysis, const char *name, size_t *length) {
  return od_result_values(od_analysis_result(analysis), name, length);
}

double od_analysis_value(const od_analysis *analysis, const char *name) {
  const double *own = od_result_values(analysis ? analysis->coefficients : NULL, name, NULL);
  return own ? *own : od_result_value(od_analysis_result(analysis), name);
}
