/* What R calls each enumerator and limit of overdiff.h. R reads these tables as it loads, and the
 * wrappers read them to turn R's words back. Choices stand in the order that messages list them. */
#include <stdint.h>
#include <string.h>

#include "r/call.h"

typedef struct {
  const char *name;
  double value;
} r_entry;

static const r_entry methods[] = {
    {"exact", OD_METHOD_EXACT},
    {"predictive", OD_METHOD_PREDICTIVE},
    {"reml", OD_METHOD_REML},
    {"whittle", OD_METHOD_WHITTLE},
    {"debiased_whittle", OD_METHOD_DEBIASED_WHITTLE},
    {"scss", OD_METHOD_SCSS},
    {"css", OD_METHOD_CSS},
    {NULL, 0},
};

static const r_entry engines[] = {
    {"fast", OD_ENGINE_FAST},
    {"levinson", OD_ENGINE_LEVINSON},
    {"state", OD_ENGINE_STATE},
    {NULL, 0},
};

static const r_entry memories[] = {
    {"fractional", OD_MEMORY_FRACTIONAL},
    {"tempered", OD_MEMORY_TEMPERED},
    {"fgn", OD_MEMORY_FGN},
    {NULL, 0},
};

static const r_entry bounds[] = {
    {"auto", OD_BOUND_AUTO},
    {"fixed", OD_BOUND_FIXED},
    {"bnd", OD_BOUND_BND},
    {"bfr", OD_BOUND_BFR},
    {NULL, 0},
};

static const r_entry criteria[] = {
    {"bic", OD_INFORMATION_BIC},
    {"aic", OD_INFORMATION_AIC},
    {"aicc", OD_INFORMATION_AICC},
    {NULL, 0},
};

static const r_entry estimators[] = {
    {"gph", OD_ESTIMATOR_GPH},
    {"spr", OD_ESTIMATOR_SPR},
    {"gph_taper", OD_ESTIMATOR_GPH_TAPER},
    {"local_whittle", OD_ESTIMATOR_LOCAL_WHITTLE},
    {"exact_local_whittle", OD_ESTIMATOR_EXACT_LOCAL_WHITTLE},
    {"hurvich_chen", OD_ESTIMATOR_HURVICH_CHEN},
    {"fox_taqqu", OD_ESTIMATOR_FOX_TAQQU},
    {"gmd", OD_ESTIMATOR_GMD},
    {NULL, 0},
};

static const r_entry statuses[] = {
    {"ok", OD_OK},
    {"invalid", OD_INVALID},
    {"no_memory", OD_NO_MEMORY},
    {"cancelled", OD_CANCELLED},
    {"inaccurate", OD_INACCURATE},
    {"too_short", OD_TOO_SHORT},
    {"degenerate", OD_DEGENERATE},
    {"too_large", OD_TOO_LARGE},
    {NULL, 0},
};

static const r_entry doubts[] = {
    {"at_bound", OD_DOUBT_AT_BOUND},
    {"at_limit", OD_DOUBT_AT_LIMIT},
    {"at_minimum", OD_DOUBT_AT_MINIMUM},
    {"not_converged", OD_DOUBT_NOT_CONVERGED},
    {"rival_mode", OD_DOUBT_RIVAL_MODE},
    {"no_covariance", OD_DOUBT_NO_COVARIANCE},
    {"unit_root", OD_DOUBT_UNIT_ROOT},
    {"reml_rival", OD_DOUBT_REML_RIVAL},
    {"rounding", OD_DOUBT_ROUNDING},
    {"cancelled_trend", OD_DOUBT_CANCELLED_TREND},
    {"residual_size", OD_DOUBT_RESIDUAL_SIZE},
    {"no_inner_mode", OD_DOUBT_NO_INNER_MODE},
    {NULL, 0},
};

static const r_entry departures[] = {
    {"none", OD_DEPARTURE_NONE},
    {"trend", OD_DEPARTURE_TREND},
    {"short", OD_DEPARTURE_SHORT},
    {"light_mode", OD_DEPARTURE_LIGHT_MODE},
    {"unit_root", OD_DEPARTURE_UNIT_ROOT},
    {"other_group", OD_DEPARTURE_OTHER_GROUP},
    {NULL, 0},
};

static const r_entry decisions[] = {
    {"accepted", OD_DECISION_ACCEPTED},   {"rising", OD_DECISION_RISING},
    {"too close", OD_DECISION_TOO_CLOSE}, {"no standard error", OD_DECISION_NO_SE},
    {"fixed", OD_DECISION_FIXED_BOUND},   {NULL, 0},
};

static const r_entry model_rows[] = {
    {"p", OD_MODEL_P},
    {"q", OD_MODEL_Q},
    {"P", OD_MODEL_SEASONAL_P},
    {"Q", OD_MODEL_SEASONAL_Q},
    {"D", OD_MODEL_SEASONAL_D},
    {"period", OD_MODEL_PERIOD},
    {"trend", OD_MODEL_TREND},
    {"lambda", OD_MODEL_LAMBDA},
    {"weight", OD_MODEL_WEIGHT},
    {"d", OD_MODEL_D},
    {"effective_size", OD_MODEL_EFFECTIVE_SIZE},
    {NULL, 0},
};

static const r_entry point_rows[] = {
    {"model", OD_POINT_MODEL},
    {"weight", OD_POINT_WEIGHT},
    {"sigma", OD_POINT_SIGMA},
    {"degrees", OD_POINT_DEGREES},
    {"drift", OD_POINT_DRIFT},
    {"drift_scale", OD_POINT_DRIFT_SCALE},
    {NULL, 0},
};

static const r_entry limits[] = {
    {"length", OD_MAX_LENGTH}, {"dense", OD_MAX_DENSE},     {"cells", OD_MAX_CELLS},
    {"lag", OD_MAX_LAG},       {"threads", OD_MAX_THREADS}, {"horizon", OD_MAX_HORIZON},
    {"d", OD_MAX_D},           {"trend", OD_MAX_TREND},     {NULL, 0},
};

static const struct {
  const char *name;
  const r_entry *entries;
} tables[] = {
    [R_METHODS] = {"method", methods},
    [R_ENGINES] = {"engine", engines},
    [R_MEMORIES] = {"memory", memories},
    [R_BOUNDS] = {"bound", bounds},
    [R_CRITERIA] = {"criterion", criteria},
    [R_ESTIMATORS] = {"estimator", estimators},
    {"status", statuses},
    {"doubt", doubts},
    {"departure", departures},
    {"decision", decisions},
    {"model_row", model_rows},
    {"point_row", point_rows},
};

unsigned r_code(SEXP word, r_table table) {
  const char *name = CHAR(STRING_ELT(word, 0));
  for (const r_entry *entry = tables[table].entries; entry->name; entry++) {
    if (strcmp(entry->name, name) == 0) return (unsigned)entry->value;
  }
  return UINT8_MAX; /* no enumerator, so the core refuses it */
}

static SEXP named_values(const r_entry *entries) {
  R_xlen_t count = 0;
  while (entries[count].name) count++;
  SEXP out = PROTECT(Rf_allocVector(REALSXP, count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
  for (R_xlen_t i = 0; i < count; i++) {
    REAL(out)[i] = entries[i].value;
    SET_STRING_ELT(names, i, Rf_mkChar(entries[i].name));
  }
  Rf_setAttrib(out, R_NamesSymbol, names);
  UNPROTECT(2);
  return out;
}

static SEXP all_codes(void) {
  const R_xlen_t count = sizeof tables / sizeof *tables;
  SEXP out = PROTECT(Rf_allocVector(VECSXP, count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
  for (R_xlen_t i = 0; i < count; i++) {
    SET_VECTOR_ELT(out, i, named_values(tables[i].entries));
    SET_STRING_ELT(names, i, Rf_mkChar(tables[i].name));
  }
  Rf_setAttrib(out, R_NamesSymbol, names);
  UNPROTECT(2);
  return out;
}

static SEXP all_defaults(void) {
  od_options options;
  od_options_init(&options);
  const r_entry defaults[] = {
      {"eps", options.eps},
      {"d_min", options.d_min},
      {"d_limit", options.d_limit},
      {"delta", options.delta},
      {"max_iterations", (double)options.max_iterations},
      {NULL, 0},
  };
  return named_values(defaults);
}

SEXP r_names(void) {
  const char *names[] = {"codes", "limits", "defaults", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(out, 0, all_codes());
  SET_VECTOR_ELT(out, 1, named_values(limits));
  SET_VECTOR_ELT(out, 2, all_defaults());
  UNPROTECT(1);
  return out;
}
