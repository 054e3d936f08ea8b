/* Wrappers of the other functions of the library. Each takes their arguments in their order. */
#include <R_ext/Random.h>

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
  size_t *sizes = (size_t *)R_alloc(models, sizeof *sizes);
  for (size_t i = 0; i < models; i++) sizes[i] = (size_t)r_doubles(r_at(c, 1))[i];
  const od_analysis *const *analyses = (const od_analysis *const *)r_each(c);
  return r_answer(c, od_analysis_compare(c->work, analyses, sizes, models, &c->result));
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

/* clang-format off */
#define WRAPPER(name) {#name, name}

const r_wrapper r_verbs[] = {
    WRAPPER(loglik), WRAPPER(names), WRAPPER(evaluate), WRAPPER(intervals), WRAPPER(test),
    WRAPPER(profile), WRAPPER(compare), WRAPPER(resample), WRAPPER(test_change), WRAPPER(predict),
    WRAPPER(smooth), WRAPPER(residuals), WRAPPER(simulate), WRAPPER(estimate_d),
    WRAPPER(test_long_memory), WRAPPER(noise_unit), WRAPPER(frac_diff), WRAPPER(box_cox), {0}};
/* clang-format on */
