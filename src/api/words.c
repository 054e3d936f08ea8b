/* The names of the library's codes and limits, for a binding to read. */
#include <string.h>

#include "api/compare.h"
#include "api/series.h"
#include "curve/table.h"
#include "fit/group.h"
#include "rivals/rivals.h"
#include "select/choose.h"

const od_word od_estimators[] = {
    {"gph", OD_ESTIMATOR_GPH},
    {"spr", OD_ESTIMATOR_SPR},
    {"gph_taper", OD_ESTIMATOR_GPH_TAPER},
    {"local_whittle", OD_ESTIMATOR_LOCAL_WHITTLE},
    {"exact_local_whittle", OD_ESTIMATOR_EXACT_LOCAL_WHITTLE},
    {"hurvich_chen", OD_ESTIMATOR_HURVICH_CHEN},
    {"fox_taqqu", OD_ESTIMATOR_FOX_TAQQU},
    {"gmd", OD_ESTIMATOR_GMD},
    {"dfa", OD_ESTIMATOR_DFA},
    {"rs", OD_ESTIMATOR_RS},
    {0},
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
    {0},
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
    {0},
};

static const od_word departures[] = {
    {"none", OD_DEPARTURE_NONE},
    {"trend", OD_DEPARTURE_TREND},
    {"short", OD_DEPARTURE_SHORT},
    {"light_mode", OD_DEPARTURE_LIGHT_MODE},
    {"unit_root", OD_DEPARTURE_UNIT_ROOT},
    {"other_group", OD_DEPARTURE_OTHER_GROUP},
    {0},
};

static const od_word decisions[] = {
    {"accepted", OD_DECISION_ACCEPTED},   {"rising", OD_DECISION_RISING},
    {"too close", OD_DECISION_TOO_CLOSE}, {"no standard error", OD_DECISION_NO_SE},
    {"fixed", OD_DECISION_FIXED_BOUND},   {0},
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
    {0},
};

static const od_word point_rows[] = {
    {"model", OD_POINT_MODEL},
    {"weight", OD_POINT_WEIGHT},
    {"sigma", OD_POINT_SIGMA},
    {"degrees", OD_POINT_DEGREES},
    {"drift", OD_POINT_DRIFT},
    {"drift_scale", OD_POINT_DRIFT_SCALE},
    {0},
};

static const od_word notes[] = {
    {"rival_mode", OD_DOUBT_RIVAL_MODE},       {"reml_rival", OD_DOUBT_REML_RIVAL},
    {"no_inner_mode", OD_DOUBT_NO_INNER_MODE}, {"unit_root", OD_DOUBT_UNIT_ROOT},
    {"no_covariance", OD_DOUBT_NO_COVARIANCE}, {"noise_or_ma", OD_DOUBT_NOISE_OR_MA},
    {"normal_tails", OD_DOUBT_NORMAL_TAILS},   {0},
};

static const od_word inferences[] = {
    {"nothing", OD_BY_NOTHING},
    {"wald", OD_BY_WALD},
    {"profile", OD_BY_PROFILE},
    {"curve", OD_BY_CURVE},
    {0},
};

static const od_word asks[] = {
    {"value", 0},
    {"sum", OD_ASK_SUMS},
    {"mean", OD_ASK_MEANS},
    {"shortfalls", OD_ASK_SHORTFALLS},
    {"observed", OD_ASK_OBSERVED},
    {"signal", OD_ASK_SIGNAL},
    {0},
};

static const od_word mismatches[] = {
    {"none", OD_COMPARABLE},
    {"series", OD_DIFFER_IN_SERIES},
    {"method", OD_DIFFER_IN_METHOD},
    {"d_max", OD_DIFFER_IN_BOUND},
    {"seasonal", OD_DIFFER_IN_SEASONS},
    {"lambda", OD_DIFFER_IN_POWER},
    {"mean", OD_DIFFER_IN_MEAN},
    {0},
};

static const od_word limits[] = {
    {"length", OD_MAX_LENGTH}, {"dense", OD_MAX_DENSE},     {"cells", OD_MAX_CELLS},
    {"lag", OD_MAX_LAG},       {"threads", OD_MAX_THREADS}, {"horizon", OD_MAX_HORIZON},
    {"d", OD_MAX_D},           {"trend", OD_MAX_TREND},     {0},
};

#ifdef OD_NO_THREADS
static const od_word build[] = {{"threads", false}, {0}};
#else
static const od_word build[] = {{"threads", true}, {0}};
#endif

int od_version(void) {
  return OD_VERSION;
}

static od_word word_at(const od_word *words, size_t index) {
  while (words->name && index-- > 0) words++;
  return *words;
}

static od_word find_word(const char *list, size_t index) {
  const od_options *o = &od_default_options;
  const od_word defaults[] = {{"eps", o->search.eps},
                              {"d_min", o->search.d_min},
                              {"d_limit", o->search.d_limit},
                              {"delta", o->search.delta},
                              {"max_iterations", (double)o->search.max_iterations},
                              {"max_order", OD_USUAL_ORDER},
                              {0}};
  const struct {
    const char *name;
    const od_word *words;
  } lists[] = {{"status", statuses},
               {"doubt", doubts},
               {"note", notes},
               {"departure", departures},
               {"decision", decisions},
               {"model_row", model_rows},
               {"point_row", point_rows},
               {"inference", inferences},
               {"difference", mismatches},
               {"ask", asks},
               {"estimator", od_estimators},
               {"limit", limits},
               {"default", defaults},
               {"build", build}};
  for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
    if (strcmp(list, lists[i].name) == 0) return word_at(lists[i].words, index);
  }
  if (strcmp(list, "curve_row") == 0 && index < OD_TABLE_ROWS) {
    return (od_word){"probability", od_table_probability(index)};
  }
  const od_setting *setting = od_find_setting(list, true);
  return setting ? word_at(setting->words, index) : (od_word){0};
}

const char *od_list_word(const char *list, size_t index, double *value) {
  const od_word word = list ? find_word(list, index) : (od_word){0};
  if (value) *value = word.value;
  return word.name;
}
