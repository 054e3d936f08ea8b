#include "api/settings.h"

#include <string.h>

#include "posterior/prior.h"

/* Choices stand in the order that messages list them. */
static const od_word tasks[] = {{"given", OD_TASK_FIT},
                                {"auto", OD_TASK_CHOOSE},
                                {"bayes", OD_TASK_AVERAGE},
                                {"joint", OD_TASK_JOINT},
                                {0}};
static const od_word sharings[] = {
    {"nothing", OD_COMMON_NOTHING}, {"d", OD_COMMON_D}, {"all", OD_COMMON_ALL}, {0}};
static const od_word methods[] = {{"exact", OD_METHOD_EXACT},
                                  {"predictive", OD_METHOD_PREDICTIVE},
                                  {"reml", OD_METHOD_REML},
                                  {"whittle", OD_METHOD_WHITTLE},
                                  {"debiased_whittle", OD_METHOD_DEBIASED_WHITTLE},
                                  {"scss", OD_METHOD_SCSS},
                                  {"css", OD_METHOD_CSS},
                                  {0}};
static const od_word engines[] = {
    {"fast", OD_ENGINE_FAST}, {"levinson", OD_ENGINE_LEVINSON}, {"state", OD_ENGINE_STATE}, {0}};
static const od_word memories[] = {{"fractional", OD_MEMORY_FRACTIONAL},
                                   {"tempered", OD_MEMORY_TEMPERED},
                                   {"fgn", OD_MEMORY_FGN},
                                   {0}};
static const od_word spans[] = {
    {"none", OD_SPANS_NONE}, {"given", OD_SPANS_GIVEN}, {"estimated", OD_SPANS_ESTIMATED}, {0}};
static const od_word laws[] = {
    {"normal", OD_ERRORS_NORMAL}, {"t", OD_ERRORS_T}, {"skew_t", OD_ERRORS_SKEW_T}, {0}};
static const od_word variances[] = {{"auto", OD_VARIANCE_AUTO},
                                    {"constant", OD_VARIANCE_CONSTANT},
                                    {"garch", OD_VARIANCE_GARCH},
                                    {"gjr", OD_VARIANCE_GJR},
                                    {"figarch", OD_VARIANCE_FIGARCH},
                                    {"seasonal", OD_VARIANCE_SEASONAL},
                                    {0}};
static const od_word bounds[] = {{"auto", OD_BOUND_AUTO},
                                 {"fixed", OD_BOUND_FIXED},
                                 {"bnd", OD_BOUND_BND},
                                 {"bfr", OD_BOUND_BFR},
                                 {0}};
static const od_word cancellings[] = {
    {"trend", OD_CANCELS_TREND}, {"level", OD_CANCELS_LEVEL}, {"nothing", OD_CANCELS_NOTHING}, {0}};
static const od_word criteria[] = {
    {"bic", OD_INFORMATION_BIC}, {"aic", OD_INFORMATION_AIC}, {"aicc", OD_INFORMATION_AICC}, {0}};
static const od_word powers[] = {{"none", false}, {"auto", true}, {0}};

/* clang-format off */
#define AT(member) offsetof(od_settings, member)
#define OPTION(member, type) {#member, type, .offset = AT(options.member)}
#define UNDER(member, type) {#member, type, .offset = AT(options.under.member)}
#define SEARCH(member, type) {#member, type, .offset = AT(options.search.member)}
#define SAMPLING(member, type) {#member, type, .offset = AT(posterior.member)}
#define WORD(name, member, list) {name, OD_WORD, AT(member), .words = (list)}
#define ARRAY(name, type, member, length) {name, type, AT(member), .length_offset = AT(length)}
#define BY_PLACE(member) ARRAY(#member, OD_REALS, options.member, length.member)
#define CHOICES(name, member) ARRAY(name, OD_INTEGERS, posterior.member.values, posterior.member.count)

const od_setting od_setting_table[OD_SETTINGS] = {
    /* The model */
    OPTION(p, OD_COUNT),
    OPTION(q, OD_COUNT),
    OPTION(trend, OD_INTEGER),
    OPTION(seasonal_p, OD_COUNT),
    OPTION(seasonal_d, OD_COUNT),
    OPTION(seasonal_q, OD_COUNT),
    OPTION(period, OD_COUNT),
    OPTION(seasonal_fractional, OD_INTEGER),
    WORD("memory", options.memory, memories),
    WORD("spans", options.spans, spans),
    OPTION(noise, OD_INTEGER),
    ARRAY("weights", OD_REALS, options.weights, options.weight_count),
    OPTION(noise_unit, OD_REAL),
    ARRAY("cycles", OD_REALS, options.cycles, options.cycles_length),
    OPTION(optional_cycles, OD_INTEGER),
    ARRAY("events", OD_REALS, options.events, options.events_length),
    OPTION(origin, OD_REAL),
    ARRAY("clock", OD_REALS, options.clock, options.clock_length),
    WORD("errors", options.errors, laws),
    WORD("variance", variance, variances),
    OPTION(variance_period, OD_REAL),
    OPTION(variance_origin, OD_REAL),
    {"lambda", OD_REAL, .offset = AT(lambda)},
    WORD("lambda", choose_lambda, powers),

    /* What is held */
    BY_PLACE(fixed),
    OPTION(noise_variance, OD_REAL),
    BY_PLACE(held_trend),
    ARRAY("held_xreg", OD_REALS, options.held_xreg, options.held_xreg_count),
    BY_PLACE(held_errors),
    {"refitted", OD_INTEGER, .offset = AT(refitted)},

    /* The fit */
    WORD("model", task, tasks),
    WORD("method", options.under.method, methods),
    WORD("engine", options.engine, engines),
    WORD("bound", options.search.bound, bounds),
    UNDER(d_max, OD_REAL),
    SEARCH(eps, OD_REAL),
    SEARCH(d_min, OD_REAL),
    SEARCH(d_limit, OD_REAL),
    SEARCH(delta, OD_REAL),
    ARRAY("start", OD_REALS, options.search.start, length.start),
    SEARCH(max_iterations, OD_COUNT),
    UNDER(prefix, OD_COUNT),
    UNDER(given_seasonal_d, OD_COUNT),
    UNDER(given_period, OD_COUNT),
    WORD("cancels", options.under.cancels, cancellings),
    BY_PLACE(offsets),
    {"screen", OD_INTEGER, .offset = AT(screen)},
    {"intervals", OD_INTEGER, .offset = AT(intervals)},
    {"checks", OD_INTEGER, .offset = AT(checks)},
    {"by_name", OD_INTEGER, .offset = AT(by_name)},
    {"borrow", OD_INTEGER, .offset = AT(borrow)},
    {"threads", OD_COUNT, .offset = AT(threads)},
    ARRAY("seasons", OD_REALS, seasons, season_count),
    ARRAY("at", OD_REALS, at, at_count),
    ARRAY("at_width", OD_REALS, at_width, at_width_count),

    /* The search for events */
    {"search_outliers", OD_INTEGER, .offset = AT(search[OD_EVENT_OUTLIER])},
    {"search_shifts", OD_INTEGER, .offset = AT(search[OD_EVENT_SHIFT])},
    {"search_slopes", OD_INTEGER, .offset = AT(search[OD_EVENT_SLOPE])},

    /* The automatic choice */
    WORD("criterion", information, criteria),
    {"choose_trend", OD_INTEGER, .offset = AT(choose_trend)},
    {"choose_seasonal", OD_INTEGER, .offset = AT(choose_seasonal)},

    /* The joint model */
    {"rank", OD_COUNT, .offset = AT(rank)},
    WORD("common", common, sharings),

    /* The posterior */
    CHOICES("p_choices", p),
    CHOICES("q_choices", q),
    CHOICES("trend_choices", trend),
    CHOICES("seasonal_choices", seasonal),
    ARRAY("lambda_choices", OD_REALS, posterior.lambda, posterior.lambdas),
    ARRAY("d_density", OD_REALS, posterior.d_density, posterior.d_points),
    SAMPLING(d_lower, OD_REAL),
    SAMPLING(d_upper, OD_REAL),
    SAMPLING(effective_size, OD_REAL),
    SAMPLING(tolerance, OD_REAL),
    SAMPLING(max_evaluations, OD_COUNT),
    {0}};
/* clang-format on */

od_settings od_settings_of(const od_options *options) {
  return (od_settings){.options = *options,
                       .variance = OD_VARIANCE_AUTO,
                       .lambda = NAN,
                       .threads = 1,
                       .posterior = od_default_posterior};
}

unsigned od_sought_events(const od_settings *settings) {
  unsigned types = 0;
  for (unsigned type = 0; type <= OD_EVENT_SLOPE; type++) {
    if (settings->search[type]) types |= 1U << type;
  }
  return types;
}

const od_setting *od_find_setting(const char *name, bool takes_word) {
  for (const od_setting *setting = od_setting_table; setting->name; setting++) {
    const bool may_be = setting->name[0] == name[0] && setting->name[1] == name[1] &&
                        (setting->type == OD_WORD) == takes_word;
    if (may_be && strcmp(setting->name, name) == 0) return setting;
  }
  return NULL;
}

const od_word *od_find_word(const od_word *words, const char *name) {
  while (words->name && strcmp(words->name, name) != 0) words++;
  return words->name ? words : NULL;
}

_Static_assert(sizeof(od_method) == sizeof(int), "an enumerator is stored as an int");

void od_store_number(const od_setting *setting, double value, od_settings *settings) {
  char *member = (char *)settings + setting->offset;
  if (setting->type == OD_COUNT) {
    memcpy(member, &(size_t){(size_t)value}, sizeof(size_t));
  } else if (setting->type == OD_REAL) {
    memcpy(member, &value, sizeof value);
  } else {
    memcpy(member, &(int){(int)value}, sizeof(int));
  }
}

void od_store_list(const od_setting *setting, double *values, size_t length,
                   od_settings *settings) {
  for (size_t i = 0; i < length && setting->type == OD_INTEGERS; i++) {
    memcpy((char *)values + i * sizeof(int), &(int){(int)values[i]}, sizeof(int));
  }
  memcpy((char *)settings + setting->offset, (const void *)&values, sizeof values);
  memcpy((char *)settings + setting->length_offset, &length, sizeof length);
}

static double number_at(const char *member, od_setting_type type) {
  size_t count;
  int integer;
  double real;
  if (type == OD_COUNT) return (double)*(size_t *)memcpy(&count, member, sizeof count);
  if (type == OD_REAL || type == OD_REALS) return *(double *)memcpy(&real, member, sizeof real);
  return *(int *)memcpy(&integer, member, sizeof integer);
}

od_status od_load_setting(od_workspace *work, const od_setting *setting,
                          const od_settings *settings, od_entry *entry) {
  const char *first = (const char *)settings + setting->offset;
  size_t length = 1;
  if (od_is_list(setting)) {
    memcpy(&length, (const char *)settings + setting->length_offset, sizeof length);
    memcpy((void *)&first, first, sizeof first);
  }
  if (!first || (setting->type == OD_REAL && isnan(number_at(first, OD_REAL)))) length = 0;
  double *values = od_doubles(work, length);
  OD_TRY(od_allocated(work));
  const size_t stride = setting->type == OD_INTEGERS ? sizeof(int) : sizeof(double);
  for (size_t i = 0; i < length; i++) values[i] = number_at(first + i * stride, setting->type);
  *entry = (od_entry)OD_VECTOR(setting->name, values, length);
  return OD_OK;
}

od_status od_check_setting(od_workspace *work, const od_setting *setting, const double *values,
                           size_t count) {
  const char *name = setting->name;
  if (od_is_list(setting) ? count > OD_MAX_LENGTH : count != 1) {
    return od_fail(work, OD_INVALID, "`%s` cannot take %.0f values.", name, (double)count);
  }
  const od_word *word = setting->words;
  while (word && word->name && word->value != values[0]) word++;
  if (word && !word->name) return od_fail(work, OD_INVALID, "`%s` has an unknown value.", name);
  const double least = setting->type == OD_COUNT ? 0 : -1;
  for (size_t i = 0; i < count && setting->type != OD_REALS; i++) {
    const double value = values[i];
    if (!isfinite(value)) return od_fail(work, OD_INVALID, "`%s` must be finite.", name);
    if (setting->type == OD_REAL ||
        (value == floor(value) && value >= least && value <= OD_MAX_LENGTH))
      continue;
    return od_fail(work, OD_INVALID, "`%s` must be a whole number from %g to %d, but it is %g.",
                   name, least, OD_MAX_LENGTH, value);
  }
  return OD_OK;
}
