/* An analysis's intervals, tests and profiles. */
#include "api/joint.h"
#include "api/series.h"

#include "curve/curve.h"
#include "curve/table.h"
#include "fit/default.h"
#include "fit/inference.h"
#include "fit/profiles.h"
#include "numeric/special.h"
#include "numeric/vector.h"

/* d alone has one mode, and the paper's likelihoods of it are close to quadratic. */
static bool is_regular(const od_view *v) {
  for (size_t i = od_parameter_count(&v->options); i-- > 1;) {
    if (!od_is_held(v, i)) return false;
  }
  return v->options.under.method != OD_METHOD_PREDICTIVE;
}

od_inference od_inference_of(const od_view *view, size_t index) {
  if (od_is_held(view, index)) return OD_BY_NOTHING;
  if (!od_curve_has(&view->options, index)) return OD_BY_PROFILE;
  if (od_is_default(&view->settings.options)) return OD_BY_CURVE;
  return index == 0 && !is_regular(view) ? OD_BY_PROFILE : OD_BY_WALD;
}

od_status od_estimated_of(const od_view *view, od_estimated *fit) {
  size_t length;
  OD_TRY(od_view_check(view, OD_NEEDS_ONE | OD_NEEDS_FIT));
  *fit = (od_estimated){view->series,
                        1,
                        &view->settings.options,
                        view->parameters,
                        od_result_values(view->results, "rivals", &length),
                        .threads = view->settings.threads};
  fit->rival_count = length / OD_RIVAL_ROWS;
  od_expanded expanded;
  const od_terms terms = od_terms_of(fit->options);
  OD_TRY(od_check_fit_options(view->work, fit->options));
  OD_TRY(od_check_series(view->work, fit->series));
  return od_expand_checked(view->work, &terms, fit->parameters, &expanded, &(double){0});
}

od_status od_curve_of(const od_view *view, const double **table, size_t *columns) {
  od_workspace *work = view->work;
  size_t length;
  *table = od_result_values(view->results, "curve", &length);
  *columns = length / OD_TABLE_ROWS;
  if (length > 0) return OD_OK;
  od_estimated fit;
  OD_TRY(od_estimated_of(view, &fit));
  *columns = od_curve_columns(&fit);
  double *made = od_doubles(work, OD_TABLE_ROWS * *columns);
  OD_TRY(od_allocated(work));
  *table = made;
  return od_tabulate_curve(work, &fit, made);
}

/* Some coefficients of a fit, and all that their methods need. */
typedef struct {
  od_view view;
  size_t count;
  size_t *index;
  od_inference *by;
  double *estimate, *se;
  const double *curve;
} question;

static od_status settle_methods(question *q, const char *method) {
  const od_view *v = &q->view;
  const bool is_auto = strcmp(method, "auto") == 0;
  const bool profiles = strcmp(method, "profile") == 0;
  if (!is_auto && (v->is_posterior || (!profiles && strcmp(method, "wald") != 0))) {
    return od_fail(v->work, OD_INVALID, "This analysis has no `method` \"%s\".", method);
  }
  if (v->is_posterior) return OD_OK;
  size_t columns = 0;
  bool needs_se = false;
  OD_TRY(od_coefficients_of(v, &q->estimate));
  for (size_t i = 0; i < q->count; i++) {
    const size_t index = q->index[i];
    od_inference by = isnan(q->estimate[index]) ? OD_BY_NOTHING : od_inference_of(v, index);
    if (!is_auto && by != OD_BY_NOTHING) {
      by = profiles && index < od_first_mean_term(v) ? OD_BY_PROFILE : OD_BY_WALD;
    }
    needs_se |= by == OD_BY_WALD;
    if (by == OD_BY_CURVE && !q->curve) OD_TRY(od_curve_of(v, &q->curve, &columns));
    q->by[i] = by == OD_BY_CURVE && index >= columns ? OD_BY_NOTHING : by;
  }
  return needs_se ? od_standard_errors(v, &q->se) : OD_OK;
}

static od_status open_question(od_workspace *work, const od_analysis *analysis, unsigned needs,
                               const char *const *names, size_t count, question *q) {
  OD_TRY(od_view_open(work, analysis, needs | OD_NEEDS_SERIES, &q->view));
  q->count = names ? count : od_coefficient_count(&q->view);
  q->index = od_take(work, q->count, sizeof *q->index);
  q->by = od_take(work, q->count, sizeof *q->by);
  q->estimate = q->se = od_zeros(work, od_coefficient_count(&q->view)); /* until they are needed */
  q->curve = NULL;
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < q->count; i++) {
    q->index[i] = i;
    if (names) OD_TRY(od_find_coefficient(&q->view, names[i], q->index + i));
  }
  return OD_OK;
}

/* ---- Intervals -------------------------------------------------------------------------- */

static od_status set_of(const question *q, size_t i, double level, od_set *set) {
  const od_view *v = &q->view;
  const size_t index = q->index[i];
  const double z = od_normal_quantile((1 - level) / 2);
  *set = (od_set){1, {NAN}, {NAN}};
  if (q->by[i] == OD_BY_WALD) {
    set->lower[0] = q->estimate[index] - z * q->se[index];
    set->upper[0] = q->estimate[index] + z * q->se[index];
  } else if (q->by[i] == OD_BY_CURVE) {
    set->lower[0] = od_table_quantile(q->curve + index * OD_TABLE_ROWS, (1 - level) / 2);
    set->upper[0] = od_table_quantile(q->curve + index * OD_TABLE_ROWS, (1 + level) / 2);
  }
  if (q->by[i] != OD_BY_PROFILE) return OD_OK;
  od_profiled profiled;
  OD_TRY(od_profiled_open(v->work, v->series, v->count, &v->options, index, &profiled));
  return od_likelihood_set(&profiled, v->parameters, z * z / 2, set);
}

/* The mean terms need a pass over the series for each of many points. */
static od_status posterior_ends(const question *q, double level, double *ends) {
  const od_view *v = &q->view;
  const od_series *series = NULL;
  OD_TRY(od_view_check(v, OD_NEEDS_ONE));
  for (size_t i = 0; i < q->count; i++) {
    if (q->index[i] >= od_first_mean_term(v)) series = v->series;
  }
  const double tails[] = {(1 - level) / 2, (1 + level) / 2};
  double *table = od_doubles(v->work, 2 * od_coefficient_count(v));
  OD_TRY(od_allocated(v->work));
  OD_TRY(od_tables_quantiles(v->work, &v->tables, series, tails, 2, table));
  for (size_t i = 0; i < 2 * q->count; i++)
    ends[i] = table[2 * q->index[i % q->count] + i / q->count];
  return OD_OK;
}

static od_status intervals(od_workspace *work, const od_analysis *analysis,
                           const char *const *names, size_t count, const char *method, double level,
                           od_result **result) {
  question q;
  OD_NEED_ARGUMENTS(work, method && result);
  if (!(level > 0 && level < 1)) return od_fail(work, OD_INVALID, "`level` must be in (0, 1).");
  if (od_is_joint(analysis))
    return od_joint_intervals(work, analysis, names, count, method, level, result);
  OD_TRY(open_question(work, analysis, OD_NEEDS_RESULTS, names, count, &q));
  OD_TRY(settle_methods(&q, method));
  double *ends = od_doubles(work, 2 * q.count);
  double *pieces = od_doubles(work, (size_t)3 * OD_MAX_MODES * q.count);
  size_t found = 0;
  OD_TRY(od_allocated(work));
  if (q.view.is_posterior) OD_TRY(posterior_ends(&q, level, ends));
  for (size_t i = 0; i < q.count && !q.view.is_posterior; i++) {
    od_set set;
    const od_mark mark = od_top(work);
    OD_TRY(set_of(&q, i, level, &set));
    od_release(work, mark);
    ends[i] = set.lower[0];
    ends[q.count + i] = set.upper[set.count - 1];
    for (size_t k = 0; k < set.count && q.by[i] == OD_BY_PROFILE; k++) {
      od_copy(3, (double[]){(double)i + 1, set.lower[k], set.upper[k]}, pieces + 3 * found++);
    }
  }
  const od_entry entries[] = {OD_MATRIX("ends", ends, q.count, 2),
                              OD_MATRIX("pieces", pieces, 3, found)};
  return OD_GIVE(work, entries, result);
}

od_status od_analysis_intervals(od_workspace *work, const od_analysis *analysis,
                                const char *const *names, size_t count, const char *method,
                                double level, od_result **result) {
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark, intervals(work, analysis, names, count, method, level, result),
                   result);
}

od_status od_analysis_interval(od_workspace *work, const od_analysis *analysis, const char *name,
                               double level, double ends[2]) {
  od_result *result;
  OD_NEED_ARGUMENTS(work, ends);
  OD_TRY(od_analysis_intervals(work, analysis, &name, 1, "auto", level, &result));
  od_copy(2, od_result_values(result, "ends", NULL), ends);
  od_result_free(result);
  return OD_OK;
}

/* ---- Tests ------------------------------------------------------------------------------ */

/* Of the coefficients that the curve lacks, only gamma may have either sign. */
static bool is_edge(const od_view *v, size_t index, double value) {
  char name[OD_NAME_SIZE];
  od_name_coefficient(v, index, name);
  return value == 0 && !od_curve_has(&v->options, index) && strcmp(name, "gamma") != 0;
}

static od_status statistic_of(const question *q, size_t i, double value, int alternative,
                              double *z) {
  const od_view *v = &q->view;
  const size_t index = q->index[i];
  const double estimate = q->estimate[index];
  *z = NAN;
  if (q->by[i] == OD_BY_WALD) *z = (estimate - value) / q->se[index];
  if (q->by[i] == OD_BY_CURVE) *z = od_table_statistic(q->curve + index * OD_TABLE_ROWS, value);
  if (q->by[i] != OD_BY_PROFILE || is_edge(v, index, value)) return OD_OK;
  if (index == 0) {
    return od_test_d(v->work, v->series, v->count, &v->options, v->parameters, value, alternative,
                     z);
  }
  double loglik[2];
  od_profiled profiled;
  OD_TRY(od_profiled_open(v->work, v->series, v->count, &v->options, index, &profiled));
  OD_TRY(od_profile(&profiled, (double[]){value, estimate}, 2, loglik));
  const double fall = loglik[1] - loglik[0];
  if (!isnan(fall)) *z = copysign(sqrt(2 * fmax(0, fall)), estimate - value);
  return OD_OK;
}

static od_status test(od_workspace *work, const od_analysis *analysis, const char *const *names,
                      size_t count, const char *method, double value, int alternative,
                      od_result **result) {
  question q;
  OD_NEED_ARGUMENTS(work, method && result);
  if (!isfinite(value) || alternative < -1 || alternative > 1) {
    return od_fail(work, OD_INVALID, "`value` must be finite, and `alternative` -1, 0 or 1.");
  }
  OD_TRY(open_question(work, analysis, OD_NEEDS_FIT, names, count, &q));
  OD_TRY(settle_methods(&q, method));
  const od_entry entries[] = {OD_VECTOR("z", NULL, q.count), OD_VECTOR("p", NULL, q.count)};
  OD_TRY(OD_GIVE(work, entries, result));
  double *z = od_room(*result, "z");
  double *p = od_room(*result, "p");
  for (size_t i = 0; i < q.count; i++) {
    const od_mark mark = od_top(work);
    OD_TRY(statistic_of(&q, i, value, alternative, z + i));
    od_release(work, mark);
    p[i] = alternative == 0 ? erfc(fabs(z[i]) / sqrt(2)) : erfc(alternative * z[i] / sqrt(2)) / 2;
  }
  return OD_OK;
}

od_status od_analysis_test(od_workspace *work, const od_analysis *analysis,
                           const char *const *names, size_t count, const char *method, double value,
                           int alternative, od_result **result) {
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark,
                   test(work, analysis, names, count, method, value, alternative, result), result);
}

/* ---- Profiles --------------------------------------------------------------------------- */

static od_status profile(od_workspace *work, const od_analysis *analysis, const char *name,
                         const double *values, size_t count, double *loglik) {
  od_view v;
  size_t index;
  size_t length;
  OD_NEED_ARGUMENTS(work, count == 0 || (values && loglik));
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_SERIES, &v));
  if (v.is_posterior) return od_view_check(&v, OD_NEEDS_FIT);
  OD_TRY(od_find_coefficient(&v, name, &index));
  const double *common = od_result_values(v.results, "common", &length);
  if (v.count == 1 && length == 4 && !isnan(common[0])) {
    v.options = od_scored_options(v.options);
    v.options.under.d_max = common[3];
    OD_TRY(od_check_options(work, &v.options));
  }
  od_profiled profiled;
  OD_TRY(od_profiled_open(work, v.series, v.count, &v.options, index, &profiled));
  OD_TRY(od_profile(&profiled, values, count, loglik));
  for (size_t i = 0; i < v.count && !isnan(v.lambda); i++) {
    double jacobian;
    OD_TRY(od_jacobian(work, v.original + i, &v.options, v.lambda, &jacobian));
    for (size_t k = 0; k < count; k++) loglik[k] += jacobian;
  }
  return OD_OK;
}

od_status od_analysis_profile(od_workspace *work, const od_analysis *analysis, const char *name,
                              const double *values, size_t count, double *loglik) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, profile(work, analysis, name, values, count, loglik));
}
