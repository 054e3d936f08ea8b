/* The ways in which an analysis comes by its results. */
#include "api/analyse.h"
#include "api/joint.h"
#include "api/view.h"
#include "curve/table.h"
#include "fit/inference.h"
#include "numeric/vector.h"

static od_status fit_one(od_workspace *work, const od_analysis *analysis, size_t index,
                         size_t threads, od_result **results) {
  od_view v;
  OD_TRY(od_view_for_fit(work, analysis, index, 1, &analysis->settings, &v));
  v.settings.threads = threads;
  OD_TRY(od_analyse(work, v.series, &v.settings, results));
  return od_note_what_was_kept(&v, results);
}

/* ---- Groups of replicates --------------------------------------------------------------- */

/* Gives the others the settings of the first, and takes scratch for the series of each in turn. */
static od_status open_groups(od_workspace *work, od_analysis *const *groups, size_t count,
                             od_view *views, size_t *sizes, od_series **series) {
  size_t total = 0;
  for (size_t i = 0; i < count; i++) {
    od_analysis *a = groups[i];
    for (size_t k = 0; k < i; k++) {
      if (a == groups[k]) return od_fail(work, OD_INVALID, "The groups must be distinct.");
    }
    if (i > 0) OD_TRY(od_analysis_put_all(work, a, &views->settings));
    OD_TRY(od_view_for_fit(work, a, 0, a->count, &a->settings, views + i));
    total += sizes[i] = a->count;
  }
  od_series *next = *series = od_take(work, total, sizeof *next);
  OD_TRY(od_allocated(work));
  for (const od_view *v = views; v < views + count; v++) {
    for (size_t i = 0; i < v->count; i++) *next++ = v->series[i];
  }
  return OD_OK;
}

static od_status test_groups(od_workspace *work, od_analysis *const *groups, size_t count,
                             const od_series *series, const size_t *sizes, double *statistic) {
  od_view first;
  OD_TRY(od_view_open(work, groups[0], OD_NEEDS_FIT, &first));
  *statistic = NAN;
  if (count < 2 || !od_estimates_d(&first.options)) return OD_OK;
  if (isnan(od_result_value(first.results, "curve"))) {
    return od_test_groups(work, series, sizes, count, &first.options, statistic);
  }
  double *columns = od_doubles(work, count * OD_TABLE_ROWS);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) {
    od_copy(OD_TABLE_ROWS, od_analysis_values(groups[i], "curve", NULL),
            columns + i * OD_TABLE_ROWS);
  }
  *statistic = od_table_disagreement(columns, count);
  return OD_OK;
}

static od_status fit_groups(od_workspace *work, od_analysis *const *groups, size_t count,
                            double *statistic) {
  OD_NEED_ARGUMENTS(work, groups && count > 0 && statistic);
  for (size_t i = 0; i < count; i++) OD_TRY(od_analysis_discard(work, groups[i]));
  od_view *views = od_take(work, count, sizeof *views);
  size_t *sizes = od_take(work, count, sizeof *sizes);
  od_result **results = od_take(work, count, sizeof(od_result *));
  od_series *series;
  OD_TRY(od_allocated(work));
  OD_TRY(open_groups(work, groups, count, views, sizes, &series));
  od_settings settings = views->settings;
  settings.intervals = true; /* the spread is known only now */
  for (size_t i = 0; i < count; i++) results[i] = NULL;
  const od_status status = od_analyse_pooled(work, series, sizes, count, &settings, results);
  for (size_t i = 0; i < count; i++) groups[i]->results = results[i];
  OD_TRY(status);
  for (size_t i = 0; i < count; i++) {
    OD_TRY(od_note_what_was_kept(views + i, &groups[i]->results));
    OD_TRY(od_analysis_adopt(work, groups[i], groups[i]->results));
  }
  return test_groups(work, groups, count, series, sizes, statistic);
}

od_status od_analysis_fit_groups(od_workspace *work, od_analysis *const *groups, size_t count,
                                 double *statistic) {
  const od_mark mark = od_enter(work);
  const od_status status = fit_groups(work, groups, count, statistic);
  for (size_t i = 0; groups && i < count && status != OD_OK; i++) {
    if (groups[i]) OD_TRY(od_analysis_discard(work, groups[i]));
  }
  return od_leave(work, mark, status);
}

/* ---- One analysis ----------------------------------------------------------------------- */

od_status od_analysis_fit(od_workspace *work, od_analysis *analysis) {
  OD_TRY(od_analysis_discard(work, analysis));
  const bool is_joint = od_is_joint(analysis);
  if (analysis->count != 1 && !is_joint)
    return od_analysis_fit_groups(work, &analysis, 1, &(double){0});
  od_result *results;
  const od_mark mark = od_begin(work, &results);
  const od_status status = is_joint
                               ? od_analyse_joint(work, analysis, &results)
                               : fit_one(work, analysis, 0, analysis->settings.threads, &results);
  if (status != OD_OK) return od_finish(work, mark, status, &results);
  return od_leave(work, mark, od_analysis_adopt(work, analysis, results));
}

static od_status assume(od_workspace *work, od_analysis *analysis, const od_result *given) {
  OD_NEED_ARGUMENTS(work, analysis && given && (given->entries || given->count == 0));
  for (size_t i = 0; i < given->count; i++) {
    const od_entry *entry = given->entries + i;
    OD_NEED_ARGUMENTS(work, entry->name && (entry->values || entry->length == 0));
    if (strlen(entry->name) >= OD_NAME_SIZE || (double)entry->length > OD_MAX_CELLS) {
      return od_fail(work, OD_TOO_LARGE, "The result `%s` is too long.", entry->name);
    }
  }
  od_result *results; /* made first, since `given` may be the analysis's own */
  const bool borrows = analysis->settings.borrow && given != analysis->results;
  OD_TRY(od_result_new(work, given->entries, given->count, borrows, &results));
  (void)od_analysis_discard(work, analysis);
  return od_analysis_adopt(work, analysis, results);
}

od_status od_analysis_assume(od_workspace *work, od_analysis *analysis, const od_result *results) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, assume(work, analysis, results));
}

/* ---- Each series by itself -------------------------------------------------------------- */

typedef struct {
  const od_analysis *analysis;
  size_t index;
} job;

static od_status fit_alone(od_workspace *work, const void *jobs, size_t i, od_result **results) {
  const job *own = (const job *)jobs + i;
  return fit_one(work, own->analysis, own->index, 1, results);
}

static od_status fit_each(od_workspace *work, const od_analysis *const *analyses, size_t count,
                          size_t threads, od_outcome *outcomes) {
  size_t total = 0;
  for (size_t i = 0; i < count; i++) {
    OD_NEED_ARGUMENTS(work, analyses && analyses[i] && (outcomes || analyses[i]->count == 0));
    for (size_t k = 0; k < analyses[i]->count; k++) outcomes[total++].result = NULL;
  }
  job *jobs = od_take(work, total, sizeof *jobs);
  OD_TRY(od_allocated(work));
  for (size_t i = 0, next = 0; i < count; i++) {
    for (size_t k = 0; k < analyses[i]->count; k++) jobs[next++] = (job){analyses[i], k};
  }
  return od_run_jobs(work, fit_alone, jobs, total, threads, outcomes);
}

od_status od_analysis_fit_each(od_workspace *work, const od_analysis *const *analyses, size_t count,
                               size_t threads, od_outcome *outcomes) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, fit_each(work, analyses, count, threads, outcomes));
}
