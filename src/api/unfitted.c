/* What an analysis gives with no fit: its likelihood, and other estimators and tests. */
#include "api/view.h"
#include "likelihood/likelihood.h"
#include "rivals/rivals.h"

static od_status loglik_at(od_workspace *work, const od_analysis *analysis,
                           const double *parameters, size_t count, double *loglik, double *sigma2) {
  od_view v;
  double jacobian;
  OD_NEED_ARGUMENTS(work, count == 0 || (parameters && loglik));
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_ONE, &v));
  OD_TRY(od_loglik(work, v.series, &v.options, parameters, count, loglik, sigma2));
  if (isnan(v.lambda)) return OD_OK;
  OD_TRY(od_jacobian(work, v.original, &v.options, v.lambda, &jacobian));
  for (size_t i = 0; i < count; i++) loglik[i] += jacobian;
  return OD_OK;
}

od_status od_analysis_loglik(od_workspace *work, const od_analysis *analysis,
                             const double *parameters, size_t count, double *loglik,
                             double *sigma2) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, loglik_at(work, analysis, parameters, count, loglik, sigma2));
}

static od_status estimate_d(od_workspace *work, const od_analysis *analysis, const char *name,
                            size_t frequencies, size_t lags, od_result **result) {
  od_view v;
  od_estimate estimate;
  OD_NEED_ARGUMENTS(work, name && result);
  const od_word *estimator = od_find_word(od_estimators, name);
  if (!estimator) return od_fail(work, OD_INVALID, "There is no estimator \"%s\".", name);
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_ONE | OD_NEEDS_STEPS, &v));
  OD_TRY(od_estimate_d(work, v.series, &v.options, (od_estimator)estimator->value, frequencies,
                       lags, &estimate));
  const size_t k = od_min_size(1 + v.options.p + v.options.q, 1 + OD_MAX_ORDER);
  const od_entry entries[] = {OD_VECTOR("parameters", estimate.parameters, k),
                              OD_VECTOR("se", estimate.se, k), OD_NUMBER("doubts", estimate.doubts),
                              OD_VECTOR("boxes", estimate.boxes, estimate.sizes),
                              OD_VECTOR("fluctuations", estimate.fluctuations, estimate.sizes)};
  return OD_GIVE(work, entries, result);
}

od_status od_analysis_estimate_d(od_workspace *work, const od_analysis *analysis,
                                 const char *estimator, size_t frequencies, size_t lags,
                                 od_result **result) {
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark, estimate_d(work, analysis, estimator, frequencies, lags, result),
                   result);
}

static od_status test_long_memory(od_workspace *work, const od_analysis *analysis,
                                  size_t frequencies, double trim, bool prewhitens,
                                  od_result **result) {
  od_view v;
  od_memory_test test;
  double removed[2] = {0};
  OD_NEED_ARGUMENTS(work, result);
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_ONE | OD_NEEDS_STEPS, &v));
  OD_TRY(od_test_long_memory(work, v.series, &v.options, frequencies, trim,
                             prewhitens ? removed : NULL, &test));
  const od_entry entries[] = {OD_NUMBER("statistic", test.statistic),
                              OD_NUMBER("p", test.p_value),
                              OD_NUMBER("d", test.d),
                              OD_NUMBER("trim", test.trim),
                              OD_NUMBER("doubts", test.doubts),
                              OD_NUMBER("ar", removed[0]),
                              OD_NUMBER("ma", removed[1])};
  return OD_GIVE(work, entries, result);
}

od_status od_analysis_test_long_memory(od_workspace *work, const od_analysis *analysis,
                                       size_t frequencies, double trim, int prewhitens,
                                       od_result **result) {
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark,
                   test_long_memory(work, analysis, frequencies, trim, prewhitens, result), result);
}
