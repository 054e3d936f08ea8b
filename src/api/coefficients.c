/* An analysis's coefficients: their estimates and standard errors, and the lists of them. */
#include "api/joint.h"
#include "api/view.h"
#include "numeric/vector.h"

od_status od_coefficients_of(const od_view *view, double **values) {
  const size_t k = od_parameter_count(&view->options);
  const size_t first = od_first_mean_term(view);
  const size_t count = od_coefficient_count(view);
  const double *part;
  *values = od_doubles(view->work, count);
  OD_TRY(od_allocated(view->work));
  if (view->is_posterior) {
    OD_TRY(od_view_check(view, OD_NEEDS_ONE));
    return od_tables_quantiles(view->work, &view->tables, view->series, &(double){0.5}, 1, *values);
  }
  OD_TRY(od_need(view, "coefficients", k, &part));
  od_copy(k, part, *values);
  if (first > k) OD_TRY(od_need(view, "errors", first - k + 1, &part));
  od_copy(first - k, part, *values + k);
  if (count > first) OD_TRY(od_need(view, "mean", count - first, &part));
  od_copy(count - first, part, *values + first);
  return OD_OK;
}

od_status od_standard_errors(const od_view *view, double **values) {
  const size_t first = od_first_mean_term(view);
  const size_t terms = od_coefficient_count(view) - first;
  const bool is_plain = od_has_plain_errors(&view->options);
  const double *part;
  *values = od_doubles(view->work, first + terms);
  OD_TRY(od_allocated(view->work));
  OD_TRY(od_need(view, is_plain ? "coefficient_covariance" : "joint_covariance", first * first,
                 &part));
  for (size_t i = 0; i < first; i++) (*values)[i] = sqrt(part[i * (first + 1)]);
  if (terms > 0) OD_TRY(od_need(view, "mean_covariance", terms * terms, &part));
  for (size_t i = 0; i < terms; i++) (*values)[first + i] = sqrt(part[i * (terms + 1)]);
  return OD_OK;
}

/* An entry for each from `first` to `end`, with its value unless those are NULL. */
static od_status list_names(const od_view *view, size_t first, size_t end, const double *values,
                            od_result **result) {
  od_entry *entries = od_take(view->work, end - first, sizeof *entries);
  char *names = od_take(view->work, end - first, OD_NAME_SIZE);
  OD_TRY(od_allocated(view->work));
  for (size_t i = first; i < end; i++, names += OD_NAME_SIZE) {
    od_name_coefficient(view, i, names);
    entries[i - first] = (od_entry)OD_VECTOR(names, values ? values + i : NULL, values != NULL);
  }
  return od_result_new(view->work, entries, end - first, false, result);
}

static od_status name_estimates(od_workspace *work, od_analysis *analysis) {
  od_view view;
  double *values;
  od_result **named = &analysis->coefficients;
  if (od_is_joint(analysis)) return od_joint_names(work, analysis, "all", true, named);
  OD_TRY(od_view_open(work, analysis, 0, &view));
  OD_TRY(od_coefficients_of(&view, &values));
  return list_names(&view, 0, od_coefficient_count(&view), values, named);
}

od_status od_analysis_adopt(od_workspace *work, od_analysis *analysis, od_result *results) {
  analysis->results = results;
  const bool has_estimates =
      od_result_values(results, "coefficients", NULL) || od_result_values(results, "models", NULL);
  if (!analysis->settings.by_name || !has_estimates) return OD_OK;
  const od_status status = name_estimates(work, analysis);
  if (status != OD_OK) OD_TRY(od_analysis_discard(work, analysis));
  return status;
}

static od_status names_of(od_workspace *work, const od_analysis *analysis, const char *part,
                          od_result **names) {
  static const char *const parts[] = {"parameters", "errors", "mean"};
  od_view view;
  OD_NEED_ARGUMENTS(work, part && names);
  if (od_is_joint(analysis)) return od_joint_names(work, analysis, part, false, names);
  OD_TRY(od_view_open(work, analysis, 0, &view));
  const size_t ends[] = {0, od_parameter_count(&view.options), od_first_mean_term(&view),
                         od_coefficient_count(&view)};
  for (size_t i = 0; i < 3; i++) {
    if (strcmp(part, parts[i]) == 0) return list_names(&view, ends[i], ends[i + 1], NULL, names);
  }
  if (strcmp(part, "all") == 0) return list_names(&view, 0, ends[3], NULL, names);
  return od_fail(work, OD_INVALID, "The coefficients have no part `%s`.", part);
}

od_status od_analysis_names(od_workspace *work, const od_analysis *analysis, const char *part,
                            od_result **names) {
  const od_mark mark = od_begin(work, names);
  return od_finish(work, mark, names_of(work, analysis, part, names), names);
}
