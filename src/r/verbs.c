/* Wrappers of the functions of the library. Each takes their arguments in their order. */
#include <R_ext/Random.h>
#include <math.h>

#include "r/call.h"

/* The values of an argument, and how many there are. */
#define VALUES(call, place) r_doubles(r_at(call, place)), r_length(r_at(call, place))

/* NULL for no names. */
static const char *const *names_at(const r_call *call, R_xlen_t place) {
  SEXP given = r_at(call, place);
  if (Rf_isNull(given)) return NULL;
  const char **names = (const char **)R_alloc(r_length(given) + 1, sizeof(char *));
  for (R_xlen_t i = 0; i < Rf_xlength(given); i++) names[i] = CHAR(STRING_ELT(given, i));
  return names;
}

static SEXP names(r_call *c) {
  r_check(c, od_analysis_names(c->work, r_first(c), r_word(c, 1), &c->result));
  SEXP out = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)c->result->count));
  for (R_xlen_t i = 0; i < Rf_xlength(out); i++) {
    SET_STRING_ELT(out, i, Rf_mkChar(c->result->entries[i].name));
  }
  UNPROTECT(1);
  return out;
}

static SEXP evaluate(r_call *c) {
  return r_answer(
      c, od_analysis_evaluate(c->work, r_first(c), r_word(c, 1), VALUES(c, 2), &c->result));
}

static SEXP intervals(r_call *c) {
  return r_answer(c,
                  od_analysis_intervals(c->work, r_first(c), names_at(c, 1), r_length(r_at(c, 1)),
                                        r_word(c, 2), r_number(c, 3), &c->result));
}

static SEXP test(r_call *c) {
  return r_answer(
      c, od_analysis_test(c->work, r_first(c), names_at(c, 1), r_length(r_at(c, 1)), r_word(c, 2),
                          r_number(c, 3), (int)r_number(c, 4), &c->result));
}

static SEXP compare(r_call *c) {
  const size_t models = r_length(r_at(c, 1));
  size_t *sizes = (size_t *)R_alloc(models, sizeof *sizes); /* NULL for none */
  for (size_t i = 0; i < models; i++) sizes[i] = (size_t)r_doubles(r_at(c, 1))[i];
  const od_analysis *const *analyses = (const od_analysis *const *)r_each(c);
  const size_t count = sizes ? models : r_length(r_at(c, 0));
  return r_answer(c, od_analysis_compare(c->work, analyses, sizes, count, &c->result));
}

static SEXP predict(r_call *c) {
  return r_answer(c, od_analysis_predict(c->work, r_first(c), r_count(c, 1), r_doubles(r_at(c, 2)),
                                         VALUES(c, 3), r_doubles(r_at(c, 4)),
                                         (unsigned)r_count(c, 5), &c->result));
}

static SEXP smooth(r_call *c) {
  return r_answer(c, od_analysis_smooth(c->work, r_first(c), r_word(c, 1), &c->result));
}

static SEXP residuals(r_call *c) {
  return r_answer(c, od_analysis_residuals(c->work, r_first(c), r_count(c, 1), &c->result));
}

static SEXP estimate_d(r_call *c) {
  return r_answer(c, od_analysis_estimate_d(c->work, r_first(c), r_word(c, 1), r_count(c, 2),
                                            r_count(c, 3), &c->result));
}

static SEXP test_long_memory(r_call *c) {
  return r_answer(c, od_analysis_test_long_memory(c->work, r_first(c), r_count(c, 1),
                                                  r_number(c, 2), (int)r_number(c, 3), &c->result));
}

static SEXP noise_unit(r_call *c) {
  od_analysis *analysis = r_first(c);
  r_check(c, od_analysis_attach(c->work, analysis, "weights", r_doubles(r_at(c, 1)), 1));
  return r_answer(c, od_analysis_evaluate(c->work, analysis, "noise_unit", NULL, 0, &c->result));
}

/* ---- Those that fit, whose results are lists of plain vectors --------------------------- */

static SEXP results_of(const od_analysis *analysis) {
  return r_list_of(od_analysis_result(analysis), false);
}

static SEXP fit(r_call *call) {
  od_analysis *analysis = r_first(call);
  r_check(call, od_analysis_fit(call->work, analysis));
  return results_of(analysis);
}

static SEXP refit(r_call *call) {
  od_analysis *other = r_analysis(call, r_at(call, 1));
  r_check(call, od_analysis_refit(call->work, r_first(call), other, r_number(call, 2),
                                  (int)r_number(call, 3)));
  return results_of(other);
}

/* A list with the attribute "statistic". */
static SEXP fit_groups(r_call *call) {
  const size_t count = r_length(r_at(call, 0));
  od_analysis **groups = r_each(call);
  double statistic;
  r_check(call, od_analysis_fit_groups(call->work, groups, count, &statistic));
  SEXP out = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)count));
  for (size_t i = 0; i < count; i++) SET_VECTOR_ELT(out, (R_xlen_t)i, results_of(groups[i]));
  SEXP value = PROTECT(Rf_ScalarReal(statistic));
  Rf_setAttrib(out, Rf_install("statistic"), value);
  UNPROTECT(2);
  return out;
}

/* Fits each series of a list of analyses, on so many threads. */
static void run_each(r_call *call) {
  SEXP list = r_at(call, 0);
  size_t count = 0;
  for (R_xlen_t i = 0; i < Rf_xlength(list); i++) {
    count += r_length(VECTOR_ELT(VECTOR_ELT(list, i), 0));
  }
  const od_analysis *const *analyses = (const od_analysis *const *)r_each(call);
  call->outcomes = (od_outcome *)R_alloc(count, sizeof(od_outcome));
  r_check(call, od_analysis_fit_each(call->work, analyses, r_length(list), r_count(call, 1),
                                     call->outcomes));
  call->outcome_count = count;
}

/* Each result as a list, and each failure as its message. */
static SEXP outcomes_of(const r_call *call, bool shaped) {
  SEXP out = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)call->outcome_count));
  for (R_xlen_t i = 0; i < Rf_xlength(out); i++) {
    const od_outcome *own = call->outcomes + i;
    SET_VECTOR_ELT(out, i,
                   own->result ? r_list_of(own->result, shaped) : Rf_mkString(own->message));
  }
  UNPROTECT(1);
  return out;
}

static SEXP fit_each(r_call *call) {
  run_each(call);
  return outcomes_of(call, false);
}

static SEXP roll(r_call *call) {
  const size_t origins = r_count(call, 2);
  call->outcomes = (od_outcome *)R_alloc(origins, sizeof(od_outcome));
  r_check(call, od_analysis_roll(call->work, r_first(call), r_analysis(call, r_at(call, 1)),
                                 origins, r_count(call, 3), r_count(call, 4), VALUES(call, 5),
                                 (unsigned)r_count(call, 6), call->outcomes));
  call->outcome_count = origins;
  return outcomes_of(call, true);
}

/* The entry of one fit after another. */
static SEXP stack_entry(const r_call *call, const char *name) {
  size_t total = 0;
  size_t length;
  for (size_t i = 0; i < call->outcome_count; i++) {
    od_result_values(call->outcomes[i].result, name, &length);
    total += length;
  }
  SEXP out = r_new_doubles(total);
  double *next = REAL(out);
  for (size_t i = 0; i < call->outcome_count; i++) {
    const double *values = od_result_values(call->outcomes[i].result, name, &length);
    for (size_t k = 0; k < length; k++) *next++ = isnan(values[k]) ? NA_REAL : values[k];
  }
  return out;
}

/* The stack of each of some names, and then the message of each failure or NA. */
static SEXP fit_stacks(r_call *call) {
  run_each(call);
  SEXP names = r_at(call, 2);
  const R_xlen_t count = Rf_xlength(names);
  SEXP out = PROTECT(Rf_allocVector(VECSXP, count + 1));
  for (R_xlen_t i = 0; i < count; i++) {
    SET_VECTOR_ELT(out, i, stack_entry(call, CHAR(STRING_ELT(names, i))));
  }
  SEXP errors = SET_VECTOR_ELT(out, count, Rf_allocVector(STRSXP, (R_xlen_t)call->outcome_count));
  for (R_xlen_t i = 0; i < Rf_xlength(errors); i++) {
    const od_outcome *own = call->outcomes + i;
    SET_STRING_ELT(errors, i, own->result ? NA_STRING : Rf_mkChar(own->message));
  }
  UNPROTECT(1);
  return out;
}

/* ---- Those that fill a vector ----------------------------------------------------------- */

/* `out` is protected once. */
static SEXP filled(const r_call *c, od_status status, SEXP out) {
  r_check(c, status);
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

static SEXP profile(r_call *c) {
  SEXP out = PROTECT(r_new_doubles(r_length(r_at(c, 2))));
  return filled(c, od_analysis_profile(c->work, r_first(c), r_word(c, 1), VALUES(c, 2), REAL(out)),
                out);
}

/* With the attribute "sigma2". */
static SEXP loglik(r_call *c) {
  const size_t count = (size_t)Rf_ncols(r_at(c, 1));
  SEXP out = PROTECT(r_new_doubles(count));
  SEXP sigma2 = PROTECT(r_new_doubles(count));
  Rf_setAttrib(out, Rf_install("sigma2"), sigma2);
  UNPROTECT(1);
  return filled(c,
                od_analysis_loglik(c->work, r_first(c), r_doubles(r_at(c, 1)), count, REAL(out),
                                   REAL(sigma2)),
                out);
}

static SEXP frac_diff(r_call *c) {
  SEXP out = PROTECT(r_new_doubles(r_length(r_at(c, 0))));
  return filled(c, od_frac_diff(c->work, VALUES(c, 0), r_number(c, 1), REAL(out)), out);
}

static SEXP box_cox(r_call *c) {
  SEXP out = PROTECT(r_new_doubles(r_length(r_at(c, 0))));
  return filled(c, od_box_cox(c->work, VALUES(c, 0), r_number(c, 1), REAL(out)), out);
}

/* ---- Those that draw from R's generator ------------------------------------------------- */

typedef struct {
  const double *values;
  size_t count, drawn;
} urn;

static double draw_normal(void *unused) {
  (void)unused;
  return norm_rand();
}

static double draw_uniform(void *unused) {
  (void)unused;
  return unif_rand();
}

static double draw_from_urn(void *context) {
  const urn *from = context;
  return from->values[(size_t)R_unif_index((double)from->count)];
}

static double draw_in_turn(void *context) {
  urn *from = context;
  return from->drawn < from->count ? from->values[from->drawn++] : 0;
}

static const od_random generator = {draw_normal, draw_uniform, NULL, NULL};

/* PutRNGstate() follows the library's call, which is an argument. */
static od_status drawn(od_status status) {
  PutRNGstate();
  return status;
}

/* After the count come the number of rows, and NULL or standardised errors to draw from. If those
 * are a matrix, they are taken in turn. */
static SEXP simulate(r_call *c) {
  urn errors = {VALUES(c, 5), 0};
  od_random random = generator;
  random.context = &errors;
  if (errors.count > 0) random.error = Rf_isMatrix(r_at(c, 5)) ? draw_in_turn : draw_from_urn;
  const od_analysis *analysis = r_first(c);
  SEXP out = PROTECT(r_new_doubles(r_count(c, 4) * r_count(c, 3)));
  GetRNGstate();
  return filled(c,
                drawn(od_analysis_simulate(c->work, analysis, r_count(c, 1), r_doubles(r_at(c, 2)),
                                           r_count(c, 3), &random, REAL(out))),
                out);
}

static SEXP resample(r_call *c) {
  const od_analysis *analysis = r_first(c);
  GetRNGstate();
  return r_answer(c, drawn(od_analysis_resample(c->work, analysis, r_count(c, 1), r_number(c, 2),
                                                &generator, &c->result)));
}

static SEXP test_change(r_call *c) {
  const od_analysis *analysis = r_first(c);
  GetRNGstate();
  return r_answer(c, drawn(od_analysis_test_change(c->work, analysis, r_number(c, 1), r_count(c, 2),
                                                   &generator, &c->result)));
}

static SEXP test_rank(r_call *c) {
  const od_analysis *analysis = r_first(c);
  GetRNGstate();
  return r_answer(c, drawn(od_analysis_test_rank(c->work, analysis, r_count(c, 1), r_number(c, 2),
                                                 &generator, &c->result)));
}

/* clang-format off */
#define WRAPPER(name) {#name, name}

const r_wrapper r_verbs[] = {
    WRAPPER(loglik), WRAPPER(fit), WRAPPER(names), WRAPPER(evaluate), WRAPPER(intervals),
    WRAPPER(test), WRAPPER(profile), WRAPPER(compare), WRAPPER(resample), WRAPPER(test_change),
    WRAPPER(predict), WRAPPER(smooth), WRAPPER(residuals), WRAPPER(simulate), WRAPPER(estimate_d),
    WRAPPER(test_long_memory), WRAPPER(noise_unit), WRAPPER(frac_diff), WRAPPER(box_cox),
    WRAPPER(refit), WRAPPER(fit_groups), WRAPPER(fit_each), WRAPPER(fit_stacks), WRAPPER(roll),
    WRAPPER(test_rank), {0}};
/* clang-format on */
