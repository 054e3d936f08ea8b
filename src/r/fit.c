/* Wrappers for fits. */
#include "numeric/threads.h"
#include "r/call.h"

static SEXP copy_of(const double *values, size_t length) {
  SEXP out = r_new_doubles(length);
  double *copy = REAL(out);
  for (size_t i = 0; i < length; i++) copy[i] = values[i];
  r_nan_to_na(out);
  return out;
}

static SEXP fit_as_list(void *fit) {
  const od_record *record = fit;
  SEXP out = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)record->count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)record->count));
  for (R_xlen_t i = 0; i < Rf_xlength(out); i++) {
    SET_VECTOR_ELT(out, i, copy_of(record->entry[i].values, record->entry[i].length));
    SET_STRING_ELT(names, i, Rf_mkChar(record->entry[i].name));
  }
  Rf_setAttrib(out, R_NamesSymbol, names);
  UNPROTECT(2);
  return out;
}

static void free_fit(void *fit) {
  od_fit_free(fit);
}

typedef size_t namer(const od_options *, size_t, char[OD_NAME_SIZE]);

static SEXP names_by(namer *name_of, SEXP spec) {
  const od_options options = r_options(spec);
  char name[OD_NAME_SIZE];
  const size_t count = name_of(&options, 0, name);
  SEXP out = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
  for (size_t i = 0; i < count; i++) {
    name_of(&options, i, name);
    SET_STRING_ELT(out, (R_xlen_t)i, Rf_mkChar(name));
  }
  UNPROTECT(1);
  return out;
}

SEXP r_parameter_names(SEXP spec) {
  return names_by(od_parameter_name, spec);
}

SEXP r_error_names(SEXP spec) {
  return names_by(od_error_name, spec);
}

SEXP r_analyse(SEXP y, SEXP xreg, SEXP spec) {
  const od_series series = r_series(y, xreg);
  const od_settings settings = r_settings(spec);
  od_record *record;
  r_call call;
  r_end(&call, od_analyse(r_begin(&call), &series, &settings, &record));
  return R_ExecWithCleanup(fit_as_list, record, free_fit, record);
}

typedef struct {
  od_outcome *outcome;
  size_t count;
  SEXP names; /* of the entries to stack */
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

/* The entry of one fit after another.  */
static SEXP stack_entry(const outcome_list *list, const char *name) {
  size_t total = 0;
  size_t length;
  for (size_t i = 0; i < list->count; i++) {
    od_record_find(list->outcome[i].fit, name, &length);
    total += length;
  }
  SEXP out = r_new_doubles(total);
  double *next = REAL(out);
  for (size_t i = 0; i < list->count; i++) {
    const double *values = od_record_find(list->outcome[i].fit, name, &length);
    for (size_t k = 0; k < length; k++) *next++ = values[k];
  }
  r_nan_to_na(out);
  return out;
}

/* The stack of each name, and then the message of each failure or NA. */
static SEXP outcomes_as_stacks(void *context) {
  const outcome_list *list = context;
  const R_xlen_t count = Rf_xlength(list->names);
  SEXP out = PROTECT(Rf_allocVector(VECSXP, count + 1));
  for (R_xlen_t i = 0; i < count; i++) {
    SET_VECTOR_ELT(out, i, stack_entry(list, CHAR(STRING_ELT(list->names, i))));
  }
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

typedef struct {
  const od_series *series;
  const od_settings *settings;
  size_t stride; /* of the settings: 0 if all share one */
  size_t threads;
  outcome_list list;
} batch;

static od_status analyse_alone(od_workspace *work, void *context, size_t i) {
  const batch *self = context;
  return od_analyse_each(work, self->series + i, 1, self->settings + i * self->stride, 1,
                         self->list.outcome + i);
}

static SEXP run_batch(void *context) {
  batch *self = context;
  r_call call;
  r_end(&call, od_run_tasks(r_begin(&call), analyse_alone, self, self->list.count, self->threads));
  return (Rf_isNull(self->list.names) ? outcomes_as_list : outcomes_as_stacks)(&self->list);
}

/* A list of records if `names` is NULL, and otherwise the stacks of those entries. `spec` is
 * shared, or is an unnamed list with one for each series. */
SEXP r_fit_each(SEXP ys, SEXP xregs, SEXP spec, SEXP threads, SEXP names) {
  const size_t count = r_length(ys);
  const bool own = Rf_isNull(Rf_getAttrib(spec, R_NamesSymbol));
  const size_t specs = own ? count : 1;
  od_settings *settings = (od_settings *)R_alloc(specs, sizeof *settings);
  for (size_t i = 0; i < specs; i++) {
    settings[i] = r_settings(own ? VECTOR_ELT(spec, (R_xlen_t)i) : spec);
  }
  const outcome_list list = {(od_outcome *)R_alloc(count, sizeof(od_outcome)), count, names};
  for (size_t i = 0; i < count; i++) list.outcome[i].fit = NULL;
  batch all = {r_series_list(ys, xregs), settings, own, r_size(threads), list};
  return R_ExecWithCleanup(run_batch, &all, free_outcomes, &all.list);
}

static const size_t *group_sizes(SEXP sizes) {
  size_t *counts = (size_t *)R_alloc(r_length(sizes), sizeof(size_t));
  for (size_t i = 0; i < r_length(sizes); i++) counts[i] = (size_t)r_doubles(sizes)[i];
  return counts;
}

SEXP r_fit_pooled(SEXP ys, SEXP xregs, SEXP spec, SEXP sizes) {
  const od_series *series = r_series_list(ys, xregs);
  const od_settings settings = r_settings(spec);
  const size_t groups = r_length(sizes);
  const size_t *counts = group_sizes(sizes);
  od_record **fits = (od_record **)R_alloc(groups, sizeof(od_record *));
  outcome_list list = {(od_outcome *)R_alloc(groups, sizeof(od_outcome)), groups, R_NilValue};
  r_call call;
  r_end(&call, od_analyse_pooled(r_begin(&call), series, counts, groups, &settings, fits));
  for (size_t i = 0; i < groups; i++) list.outcome[i].fit = fits[i];
  return R_ExecWithCleanup(outcomes_as_list, &list, free_outcomes, &list);
}

SEXP r_test_groups(SEXP ys, SEXP xregs, SEXP spec, SEXP sizes) {
  const od_series *series = r_series_list(ys, xregs);
  const od_options options = r_options(spec);
  const size_t groups = r_length(sizes);
  const size_t *counts = group_sizes(sizes);
  double statistic;
  r_call call;
  r_end(&call, od_test_groups(r_begin(&call), series, counts, groups, &options, &statistic));
  return Rf_ScalarReal(statistic);
}

SEXP r_estimate_d(SEXP y, SEXP spec, SEXP estimator, SEXP frequencies, SEXP lags) {
  const od_series series = r_series(y, R_NilValue);
  const od_options options = r_options(spec);
  const od_estimator method = (od_estimator)r_code(estimator, r_estimators);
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
