/* What R calls each enumerator and limit of overdiff.h that is no setting. R reads these tables,
 * and the words of the settings, as it loads. */
#include "curve/table.h"
#include "r/call.h"
#include "select/choose.h"

const od_word r_estimators[] = {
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

static const od_word statuses[] = {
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

static const od_word doubts[] = {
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
    {"noise_or_ma", OD_DOUBT_NOISE_OR_MA},
    {"missed_pattern", OD_DOUBT_MISSED_PATTERN},
    {"outlier", OD_DOUBT_OUTLIER},
    {"missing_code", OD_DOUBT_MISSING_CODE},
    {"infinite_variance", OD_DOUBT_INFINITE_VARIANCE},
    {"normal_tails", OD_DOUBT_NORMAL_TAILS},
    {"lasting_variance", OD_DOUBT_LASTING_VARIANCE},
    {"steady_variance", OD_DOUBT_STEADY_VARIANCE},
    {NULL, 0},
};

static const od_word departures[] = {
    {"none", OD_DEPARTURE_NONE},
    {"trend", OD_DEPARTURE_TREND},
    {"short", OD_DEPARTURE_SHORT},
    {"light_mode", OD_DEPARTURE_LIGHT_MODE},
    {"unit_root", OD_DEPARTURE_UNIT_ROOT},
    {"other_group", OD_DEPARTURE_OTHER_GROUP},
    {NULL, 0},
};

static const od_word decisions[] = {
    {"accepted", OD_DECISION_ACCEPTED},   {"rising", OD_DECISION_RISING},
    {"too close", OD_DECISION_TOO_CLOSE}, {"no standard error", OD_DECISION_NO_SE},
    {"fixed", OD_DECISION_FIXED_BOUND},   {NULL, 0},
};

static const od_word model_rows[] = {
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

static const od_word point_rows[] = {
    {"model", OD_POINT_MODEL},
    {"weight", OD_POINT_WEIGHT},
    {"sigma", OD_POINT_SIGMA},
    {"degrees", OD_POINT_DEGREES},
    {"drift", OD_POINT_DRIFT},
    {"drift_scale", OD_POINT_DRIFT_SCALE},
    {NULL, 0},
};

static const od_word limits[] = {
    {"length", OD_MAX_LENGTH}, {"dense", OD_MAX_DENSE},     {"cells", OD_MAX_CELLS},
    {"lag", OD_MAX_LAG},       {"threads", OD_MAX_THREADS}, {"horizon", OD_MAX_HORIZON},
    {"d", OD_MAX_D},           {"trend", OD_MAX_TREND},     {NULL, 0},
};

static const od_setting tables[] = {
    {"estimator", .words = r_estimators}, {"status", .words = statuses},
    {"doubt", .words = doubts},           {"departure", .words = departures},
    {"decision", .words = decisions},     {"model_row", .words = model_rows},
    {"point_row", .words = point_rows},   {0}};

static SEXP named_values(const od_word *entries) {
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

/* A list of the words of each row that has them. */
static SEXP codes_of(const od_setting *rows) {
  R_xlen_t count = 0;
  for (const od_setting *row = rows; row->name; row++) count += row->words != NULL;
  SEXP out = PROTECT(Rf_allocVector(VECSXP, count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
  for (R_xlen_t i = 0; i < count; rows++) {
    if (!rows->words) continue;
    SET_VECTOR_ELT(out, i, named_values(rows->words));
    SET_STRING_ELT(names, i++, Rf_mkChar(rows->name));
  }
  Rf_setAttrib(out, R_NamesSymbol, names);
  UNPROTECT(2);
  return out;
}

static SEXP all_defaults(void) {
  od_options options;
  od_options_init(&options);
  const od_word defaults[] = {
      {"eps", options.eps},
      {"d_min", options.d_min},
      {"d_limit", options.d_limit},
      {"delta", options.delta},
      {"max_iterations", (double)options.max_iterations},
      {"max_order", OD_USUAL_ORDER},
      {NULL, 0},
  };
  return named_values(defaults);
}

SEXP r_names(void) {
  const char *names[] = {"codes", "limits", "defaults", "words", "probabilities", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(out, 0, codes_of(tables));
  SET_VECTOR_ELT(out, 1, named_values(limits));
  SET_VECTOR_ELT(out, 2, all_defaults());
  SET_VECTOR_ELT(out, 3, codes_of(od_setting_table));
  double *probabilities = REAL(SET_VECTOR_ELT(out, 4, r_new_doubles(OD_TABLE_ROWS)));
  for (size_t row = 0; row < OD_TABLE_ROWS; row++) probabilities[row] = od_table_probability(row);
  UNPROTECT(1);
  return out;
}
