/* Wrappers for fits. */
#include "r/call.h"

static SEXP copy_of(const double *values, size_t length) {
  SEXP out = r_new_doubles(length);
  double *copy = REAL(out);
  for (size_t i = 0; i < length; i++) copy[i] = values[i];
  r_nan_to_na(out);
  return out;
}

static SEXP fit_as_list(void *fit) {
  const char *names[] = {
      "parameters",  "covariance", "mean",       "mean_covariance", "d_max",      "loglik",
      "sigma2",      "nobs",       "mean_terms", "doubts",          "modes",      "path",
      "evaluations", "weights",    "method",     "departure",       "candidates", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  for (R_xlen_t field = 0; field < Rf_xlength(out); field++) {
    size_t length;
    const double *values = od_fit_values(fit, (od_field)field, &length);
    SET_VECTOR_ELT(out, field, copy_of(values, length));
  }
  UNPROTECT(1);
  return out;
}

static void free_fit(void *fit) {
  od_fit_free(fit);
}

SEXP r_parameter_names(SEXP spec) {
  const od_options options = r_options(spec);
  char name[OD_NAME_SIZE];
  const size_t count = od_parameter_name(&options, 0, name);
  SEXP out = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
  for (size_t i = 0; i < count; i++) {
    od_parameter_name(&options, i, name);
    SET_STRING_ELT(out, (R_xlen_t)i, Rf_mkChar(name));
  }
  UNPROTECT(1);
  return out;
}

SEXP r_fit(SEXP y, SEXP xreg, SEXP spec) {
  const od_series series = r_series(y, xreg);
  const od_options options = r_options(spec);
  od_fit *fit;
  r_call call;
  r_end(&call, od_fit_arfima(r_begin(&call), &series, &options, &fit));
  return R_ExecWithCleanup(fit_as_list, fit, free_fit, fit);
}

SEXP r_auto_arfima(SEXP y, SEXP xreg, SEXP spec, SEXP information, SEXP choose) {
  const od_series series = r_series(y, xreg);
  const od_options options = r_options(spec);
  const od_information criterion = (od_information)r_code(information, R_CRITERIA);
  const int *open = LOGICAL(choose); /* the trend, and the seasonal orders */
  const unsigned flags = (open[0] ? OD_CHOOSE_TREND : 0U) | (open[1] ? OD_CHOOSE_SEASONAL : 0U);
  od_fit *fit;
  r_call call;
  r_end(&call, od_auto_arfima(r_begin(&call), &series, &options, criterion, flags, &fit));
  return R_ExecWithCleanup(fit_as_list, fit, free_fit, fit);
}

typedef struct {
  od_outcome *outcome;
  size_t count;
} outcome_list;

/* A fit as a list, or a failure as its message. */
static SEXP outcomes_as_list(void *context) {
  const outcome_list *list = context;
  SEXP out = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)list->count));
  for (size_t i = 0; i < list->count; i++) {
    const od_outcome *outcome = list->outcome + i;
    SET_VECTOR_ELT(out, (R_xlen_t)i,
                   outcome->fit ? fit_as_list(outcome->fit) : Rf_mkString(outcome->message));
  }
  UNPROTECT(1);
  return out;
}

/* The field of one fit after another. */
static SEXP stack_field(const outcome_list *list, od_field field) {
  size_t total = 0;
  size_t length;
  for (size_t i = 0; i < list->count; i++) {
    if (list->outcome[i].fit && od_fit_values(list->outcome[i].fit, field, &length))
      total += length;
  }
  SEXP out = r_new_doubles(total);
  double *next = REAL(out);
  for (size_t i = 0; i < list->count; i++) {
    if (!list->outcome[i].fit) continue;
    const double *values = od_fit_values(list->outcome[i].fit, field, &length);
    for (size_t k = 0; values && k < length; k++) *next++ = values[k];
  }
  r_nan_to_na(out);
  return out;
}

/* The fields that a table of fits shows, and the message of each failure or NA. */
static SEXP outcomes_as_stacks(void *context) {
  static const od_field fields[] = {OD_FIT_PARAMETERS, OD_FIT_COVARIANCE,   OD_FIT_MEAN,
                                    OD_FIT_D_MAX,      OD_FIT_LOGLIK,       OD_FIT_SIGMA2,
                                    OD_FIT_DOUBTS,     OD_FIT_OBSERVATIONS, OD_FIT_METHOD};
  const char *names[] = {"parameters", "covariance", "mean",   "d_max", "loglik", "sigma2",
                         "doubts",     "nobs",       "method", "error", ""};
  const R_xlen_t count = sizeof fields / sizeof *fields;
  const outcome_list *list = context;
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  for (R_xlen_t i = 0; i < count; i++) SET_VECTOR_ELT(out, i, stack_field(list, fields[i]));
  SEXP errors = SET_VECTOR_ELT(out, count, Rf_allocVector(STRSXP, (R_xlen_t)list->count));
  for (size_t i = 0; i < list->count; i++) {
    const od_outcome *outcome = list->outcome + i;
    SET_STRING_ELT(errors, (R_xlen_t)i, outcome->fit ? NA_STRING : Rf_mkChar(outcome->message));
  }
  UNPROTECT(1);
  return out;
}

static void free_outcomes(void *context) {
  const outcome_list *list = context;
  for (size_t i = 0; i < list->count; i++) od_fit_free(list->outcome[i].fit);
}

static SEXP fit_batch(SEXP ys, SEXP xregs, SEXP spec, SEXP threads, SEXP (*present)(void *)) {
  const od_series *series = r_series_list(ys, xregs);
  const od_options options = r_options(spec);
  const size_t wanted = r_size(threads);
  outcome_list list = {(od_outcome *)R_alloc(r_length(ys), sizeof(od_outcome)), r_length(ys)};
  r_call call;
  r_end(&call, od_fit_each(r_begin(&call), series, list.count, &options, wanted, list.outcome));
  return R_ExecWithCleanup(present, &list, free_outcomes, &list);
}

SEXP r_fit_each(SEXP ys, SEXP xregs, SEXP spec, SEXP threads) {
  return fit_batch(ys, xregs, spec, threads, outcomes_as_list);
}

SEXP r_fit_stacked(SEXP ys, SEXP xregs, SEXP spec, SEXP threads) {
  return fit_batch(ys, xregs, spec, threads, outcomes_as_stacks);
}

SEXP r_fit_pooled(SEXP ys, SEXP xregs, SEXP spec, SEXP sizes) {
  const od_series *series = r_series_list(ys, xregs);
  const od_options options = r_options(spec);
  const size_t groups = r_length(sizes);
  size_t *counts = (size_t *)R_alloc(groups, sizeof(size_t));
  od_fit **fits = (od_fit **)R_alloc(groups, sizeof(od_fit *));
  outcome_list list = {(od_outcome *)R_alloc(groups, sizeof(od_outcome)), groups};
  for (size_t i = 0; i < groups; i++) counts[i] = (size_t)r_doubles(sizes)[i];
  r_call call;
  r_end(&call, od_fit_pooled(r_begin(&call), series, counts, groups, &options, fits));
  for (size_t i = 0; i < groups; i++) list.outcome[i].fit = fits[i];
  return R_ExecWithCleanup(outcomes_as_list, &list, free_outcomes, &list);
}

SEXP r_estimate_d(SEXP y, SEXP spec, SEXP estimator, SEXP frequencies, SEXP lags) {
  const od_series series = r_series(y, R_NilValue);
  const od_options options = r_options(spec);
  const od_estimator method = (od_estimator)r_code(estimator, R_ESTIMATORS);
  const size_t sizes[] = {r_size(frequencies), r_size(lags)};
  od_estimate estimate;
  r_call call;
  r_end(&call,
        od_estimate_d(r_begin(&call), &series, &options, method, sizes[0], sizes[1], &estimate));
  const char *names[] = {"parameters", "se", "doubts", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(out, 0, copy_of(estimate.parameters, 1 + options.p + options.q));
  SET_VECTOR_ELT(out, 1, copy_of(estimate.se, 1 + options.p + options.q));
  SET_VECTOR_ELT(out, 2, Rf_ScalarReal(estimate.doubts));
  UNPROTECT(1);
  return out;
}
