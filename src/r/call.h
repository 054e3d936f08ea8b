/* What every wrapper shares: a workspace, interrupts, errors, and the handles that it makes.
 *
 * A wrapper runs under r_ask(), which frees what the call holds however it ends. So a wrapper may
 * call R between two calls of the library, which itself never does. The R functions have checked
 * types and lengths. */
#ifndef OD_R_CALL_H
#define OD_R_CALL_H

#define R_NO_REMAP
#include <Rinternals.h>
#include <stdbool.h>

#include "overdiff_analysis.h"

typedef struct r_owned {
  od_analysis *analysis;
  struct r_owned *earlier;
} r_owned;

typedef struct {
  od_workspace *work;
  SEXP unwind; /* where R was jumping to when the poll caught it */
  const struct r_wrapper *wrapper;
  SEXP arguments;
  r_owned *owned;
  od_result *result;
  od_outcome *outcomes;
  size_t outcome_count;
} r_call;

/* A table of them ends with a NULL name. */
typedef struct r_wrapper {
  const char *name;
  SEXP (*run)(r_call *call);
} r_wrapper;

extern const r_wrapper r_verbs[];

/* Runs the wrapper of this name on a list of arguments. */
SEXP r_ask(SEXP name, SEXP arguments);

/* Returns only if the status is OD_OK: otherwise resumes the interrupt or raises a classed error.
 */
void r_check(const r_call *call, od_status status);

SEXP r_unload(void);

/* ---- From R ---- */

/* NULL for no values. */
const double *r_doubles(SEXP x);
size_t r_length(SEXP x);

/* The argument at a place. */
SEXP r_at(const r_call *call, R_xlen_t place);
double r_number(const r_call *call, R_xlen_t place);
size_t r_count(const r_call *call, R_xlen_t place);
const char *r_word(const r_call *call, R_xlen_t place);

/* The handle of a list of series, of their regressors, of settings and of results, which the call
 * owns. It borrows them. */
od_analysis *r_analysis(r_call *call, SEXP parts);

/* That of the first argument, or those of a list there. */
od_analysis *r_first(r_call *call);
od_analysis **r_each(r_call *call);

/* ---- To R ---- */

SEXP r_new_doubles(size_t length);
void r_nan_to_na(SEXP x);

/* A named list. With `shaped`, its matrices have their dimensions. */
SEXP r_list_of(const od_result *result, bool shaped);

/* The call's result, once the library has given it with this status. */
SEXP r_answer(r_call *call, od_status status);

/* ---- Wrappers that need no workspace ---- */

SEXP r_words(SEXP list);
SEXP r_simd(void);
SEXP r_largest(SEXP x);
SEXP r_named_rows(SEXP table, SEXP names);
SEXP r_screen(SEXP y);
SEXP r_ends_in_total(SEXP y);
SEXP r_box_cox_inverse(SEXP z, SEXP sd, SEXP lambda);

#endif
