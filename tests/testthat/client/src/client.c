/* Fits a series as any program on the handle would, from settings by name. */
#include <Rinternals.h>
#include <overdiff_r.h>
#include <string.h>

enum { STEPS = 3 };

static od_status give(od_workspace *work, od_analysis *a, const char *name, SEXP value) {
  if (isString(value)) return OD_R(od_analysis_choose)(work, a, name, CHAR(STRING_ELT(value, 0)));
  if (strncmp(name, "fix.", 4) == 0) return OD_R(od_analysis_fix)(work, a, name + 4, asReal(value));
  if (strcmp(name, "xreg") == 0 || strcmp(name, "weights") == 0) {
    return OD_R(od_analysis_attach)(work, a, name, REAL(value), 1);
  }
  return OD_R(od_analysis_list)(work, a, name, REAL(value), (size_t)XLENGTH(value));
}

static void check(const od_workspace *work, od_status status) {
  if (status != OD_OK) error("%s", OD_R(od_workspace_message)(work));
}

/* The doubts; the lower ends of the forecasts, with the regressor at 0; and each coefficient with
 * the ends of its interval. */
SEXP client_report(SEXP y, SEXP settings) {
  od_workspace *work = OD_R(od_workspace_new)(NULL);
  od_analysis *a;
  od_result *names;
  check(work, OD_R(od_analysis_new)(work, REAL(y), (size_t)XLENGTH(y), &a));
  for (R_xlen_t i = 0; i < XLENGTH(settings); i++) {
    const char *name = CHAR(STRING_ELT(getAttrib(settings, R_NamesSymbol), i));
    check(work, give(work, a, name, VECTOR_ELT(settings, i)));
  }
  check(work, OD_R(od_analysis_fit)(work, a));
  check(work, OD_R(od_analysis_names)(work, a, "all", &names));
  SEXP report = PROTECT(allocVector(REALSXP, (R_xlen_t)(1 + STEPS + 3 * names->count)));
  double *out = REAL(report);
  *out++ = OD_R(od_analysis_value)(a, "doubts");
  check(work,
        OD_R(od_analysis_forecast)(work, a, STEPS, (double[STEPS]){0}, &(double){0.025}, 1, out));
  out += STEPS;
  for (size_t i = 0; i < names->count; i++, out += 3) {
    *out = OD_R(od_analysis_value)(a, names->entries[i].name);
    check(work, OD_R(od_analysis_interval)(work, a, names->entries[i].name, 0.95, out + 1));
  }
  OD_R(od_result_free)(names);
  OD_R(od_analysis_free)(a);
  OD_R(od_workspace_free)(work);
  UNPROTECT(1);
  return report;
}
