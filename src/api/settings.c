/* An analysis's settings, by name. Their ranges are checked by the fit, as those of od_options. */
#include "api/handle.h"
#include "numeric/vector.h"

typedef enum { COUNT, INTEGER, REAL } number_type;

#define NUMBER(member, type) \
  { #member, offsetof(od_options, member), type }

static const struct {
  const char *name;
  size_t offset;
  number_type type;
} numbers[] = {
    NUMBER(p, COUNT),
    NUMBER(q, COUNT),
    NUMBER(seasonal_p, COUNT),
    NUMBER(seasonal_d, COUNT),
    NUMBER(seasonal_q, COUNT),
    NUMBER(period, COUNT),
    NUMBER(seasonal_fractional, INTEGER),
    NUMBER(trend, INTEGER),
    NUMBER(noise, INTEGER),
    NUMBER(d_max, REAL),
    NUMBER(eps, REAL),
    NUMBER(d_min, REAL),
    NUMBER(d_limit, REAL),
    NUMBER(delta, REAL),
    NUMBER(max_iterations, COUNT),
    NUMBER(prefix, COUNT),
};

typedef enum { METHOD, ENGINE, BOUND, MEMORY, LAMBDA } choice_id;

static const struct {
  const char *name, *word;
  choice_id id;
  int value;
} choices[] = {
    {"method", "exact", METHOD, OD_METHOD_EXACT},
    {"method", "predictive", METHOD, OD_METHOD_PREDICTIVE},
    {"method", "reml", METHOD, OD_METHOD_REML},
    {"method", "whittle", METHOD, OD_METHOD_WHITTLE},
    {"method", "debiased_whittle", METHOD, OD_METHOD_DEBIASED_WHITTLE},
    {"method", "scss", METHOD, OD_METHOD_SCSS},
    {"method", "css", METHOD, OD_METHOD_CSS},
    {"engine", "fast", ENGINE, OD_ENGINE_FAST},
    {"engine", "levinson", ENGINE, OD_ENGINE_LEVINSON},
    {"engine", "state", ENGINE, OD_ENGINE_STATE},
    {"d_max", "auto", BOUND, OD_BOUND_AUTO},
    {"d_max", "bnd", BOUND, OD_BOUND_BND},
    {"d_max", "bfr", BOUND, OD_BOUND_BFR},
    {"memory", "fractional", MEMORY, OD_MEMORY_FRACTIONAL},
    {"memory", "tempered", MEMORY, OD_MEMORY_TEMPERED},
    {"memory", "fgn", MEMORY, OD_MEMORY_FGN},
    {"lambda", "none", LAMBDA, false},
    {"lambda", "auto", LAMBDA, true},
};

static bool same(const char *a, const char *b) {
  return strcmp(a, b) == 0;
}

static od_status store_number(od_workspace *work, size_t row, double value, od_options *options) {
  const number_type type = numbers[row].type;
  const double least = type == COUNT ? 0 : -1;
  if (type != REAL && (value != floor(value) || value < least || value > OD_MAX_LENGTH)) {
    return od_fail(work, OD_INVALID, "`%s` must be a whole number from %g to %d, but it is %g.",
                   numbers[row].name, least, OD_MAX_LENGTH, value);
  }
  void *member = (char *)options + numbers[row].offset;
  if (type == COUNT) *(size_t *)member = (size_t)value;
  if (type == INTEGER) *(int *)member = (int)value;
  if (type == REAL) *(double *)member = value;
  return OD_OK;
}

od_status od_analysis_set(od_workspace *work, od_analysis *analysis, const char *name,
                          double value) {
  OD_TRY(od_analysis_change(work, analysis, name));
  if (!isfinite(value)) return od_fail(work, OD_INVALID, "`%s` must be finite.", name);
  if (same(name, "lambda")) {
    analysis->lambda = value;
    analysis->choose_lambda = false;
    return OD_OK;
  }
  if (same(name, "d_max")) analysis->settings.bound = OD_BOUND_FIXED;
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
    if (same(name, numbers[i].name)) return store_number(work, i, value, &analysis->settings);
  }
  return od_fail(work, OD_INVALID, "No setting named `%s` takes a number.", name);
}

static void store_choice(od_analysis *analysis, choice_id id, int value) {
  switch (id) {
    case METHOD:
      analysis->settings.method = (od_method)value;
      break;
    case ENGINE:
      analysis->settings.engine = (od_engine)value;
      break;
    case BOUND:
      analysis->settings.bound = (od_bound)value;
      break;
    case MEMORY:
      analysis->settings.memory = (od_memory_kind)value;
      break;
    case LAMBDA:
      analysis->lambda = NAN;
      analysis->choose_lambda = value;
      break;
  }
}

od_status od_analysis_choose(od_workspace *work, od_analysis *analysis, const char *name,
                             const char *word) {
  OD_TRY(od_analysis_change(work, analysis, name));
  if (!word) return od_fail(work, OD_INVALID, "The choice of `%s` must not be NULL.", name);
  for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
    if (!same(name, choices[i].name) || !same(word, choices[i].word)) continue;
    store_choice(analysis, choices[i].id, choices[i].value);
    return OD_OK;
  }
  return od_fail(work, OD_INVALID, "No setting named `%s` takes \"%s\".", name, word);
}

od_status od_analysis_fix(od_workspace *work, od_analysis *analysis, const char *name,
                          double value) {
  OD_TRY(od_analysis_change(work, analysis, name));
  size_t i = 0;
  while (i < analysis->held_count && !same(name, analysis->held[i].name)) i++;
  if (isnan(value)) {
    if (i < analysis->held_count) analysis->held[i] = analysis->held[--analysis->held_count];
    return OD_OK;
  }
  const size_t size = strlen(name) + 1;
  if (size > OD_NAME_SIZE || i == OD_MAX_PARAMETERS) {
    return od_fail(work, OD_INVALID, "The model has no parameter `%s` to fix.", name);
  }
  memcpy(analysis->held[i].name, name, size);
  analysis->held[i].value = value;
  analysis->held_count = od_max_size(analysis->held_count, i + 1);
  return OD_OK;
}
