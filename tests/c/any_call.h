/* Turns any bytes into an analysis and some calls on it, and checks what the header promises of
 * each: a failure has a message and no result, a success has sound numbers, and the sanitizers see
 * nothing amiss. */
#ifndef OD_TESTS_ANY_CALL_H
#define OD_TESTS_ANY_CALL_H

#include <stdbool.h>
#include <string.h>

#include "api/handle.h"
#include "check.h"

typedef struct block {
  struct block *earlier;
  double values[];
} block;

typedef struct {
  const uint8_t *next, *end;
  od_workspace *work;
  block *last;
  size_t n, regressors;
  od_analysis *analysis;
} tape;

static unsigned byte(tape *t) {
  return t->next < t->end ? *t->next++ : 0;
}

/* Mostly within `size` of zero, and sometimes hostile. */
static double number(tape *t, double size) {
  static const double odd[] = {NAN,       INFINITY,    -INFINITY, 1e308, -1e308, 1e-320,
                               1e12,      1,           -1,        0.5,   -0.5,   1.5,
                               1 - 1e-15, 0.5 - 1e-16, 10.5,      -10.5};
  const unsigned b = byte(t);
  return b >= 240 ? odd[b - 240] : size * (b % 2 ? -1.0 : 1.0) * b / 240;
}

/* Exactly as long as asked, so that the sanitizer sees any overrun. */
static double *array(tape *t, size_t n) {
  block *b = calloc(1, sizeof *b + n * sizeof(double));
  CHECK(b);
  b->earlier = t->last;
  t->last = b;
  return b->values;
}

static double *any_values(tape *t, size_t n) {
  double *x = array(t, n);
  uint64_t seed = byte(t);
  const unsigned shape = byte(t);
  for (size_t i = 0; i < n; i++) x[i] = shape % 8 == 7 ? (double)(i % 4) : draw(&seed);
  for (unsigned sums = 0; sums < shape / 64; sums++) {
    for (size_t i = 1; i < n; i++) x[i] += x[i - 1];
  }
  for (unsigned changes = byte(t) % 8; changes > 4 && n > 0; changes--) {
    const size_t first = byte(t) % n;
    const double value = byte(t) % 2 ? NAN : number(t, 9);
    for (size_t i = first, run = 1 + byte(t) % 24; i < n && i < first + run; i++) x[i] = value;
  }
  return x;
}

static double *any_numbers(tape *t, size_t n, double size) {
  double *x = array(t, n);
  for (size_t i = 0; i < n; i++) x[i] = number(t, size);
  return x;
}

static const char *any_of(tape *t, const char *const *words) {
  size_t count = 0;
  while (words[count]) count++;
  return words[byte(t) % (count + 1)]; /* NULL too */
}

static const char *any_name(tape *t) {
  return any_of(t, (const char *[]){"d", "d", "d", "ar1", "ma1", "noise", "shape", "alpha",
                                    "intercept", "trend1", "xreg1", "none", NULL});
}

static od_status noted(const tape *t, od_status status) {
  CHECK(status != OD_NO_MEMORY && (status == OD_OK || od_workspace_message(t->work)[0]));
  return status;
}

/* ---- The analysis ----------------------------------------------------------------------- */

static void set_anything(tape *t) {
  size_t count = 1;
  while (od_setting_table[count].name) count++;
  const od_setting *setting = od_setting_table + byte(t) % count;
  if (strcmp(setting->name, "threads") == 0 || strcmp(setting->name, "borrow") == 0) return;
  if (setting->words) {
    const char *word = od_list_word(setting->name, byte(t) % 4, NULL);
    noted(t, od_analysis_choose(t->work, t->analysis, setting->name, word));
    return;
  }
  const size_t length = od_is_list(setting) ? byte(t) % 5 : 1;
  double *values = any_numbers(t, length, 3);
  const bool is_whole = setting->type != OD_REAL && (setting->type != OD_REALS || byte(t) % 2);
  for (size_t i = 0; i < length && is_whole; i++) values[i] = round(fabs(values[i]));
  noted(t, od_analysis_list(t->work, t->analysis, setting->name, values, length));
}

/* Settings that go together, which chance alone would seldom find. */
static void set_a_model(tape *t) {
  od_workspace *work = t->work;
  od_analysis *a = t->analysis;
  unsigned kinds = byte(t);
  kinds &= byte(t);
  if (kinds & 96) kinds &= ~4U; /* other errors take no noise */
  CHECK(od_analysis_set(work, a, "p", byte(t) % 3) == OD_OK);
  CHECK(od_analysis_set(work, a, "q", byte(t) % 2) == OD_OK);
  CHECK(od_analysis_set(work, a, "max_iterations", 1 + byte(t) % 40) == OD_OK);
  if (kinds & 1) noted(t, od_analysis_set(work, a, "d_max", 1.5 + number(t, 2)));
  if (kinds & 2) {
    CHECK(od_analysis_set(work, a, "period", 2 + byte(t) % 11) == OD_OK);
    noted(t, od_analysis_set(work, a,
                             any_of(t, (const char *[]){"seasonal_p", "seasonal_d", "seasonal_q",
                                                        "seasonal_fractional", NULL}),
                             1));
  }
  if (kinds & 4) CHECK(od_analysis_set(work, a, "noise", 1) == OD_OK);
  if ((kinds & 12) == 12) {
    double *weights = any_values(t, t->n);
    for (size_t i = 0; i < t->n; i++) weights[i] = fabs(weights[i]);
    noted(t, od_analysis_attach(work, a, "weights", weights, 1));
  }
  if (kinds & 16) {
    const double cycle[] = {12 + number(t, 11), round(2 + number(t, 2))};
    const double event[] = {round(1 + number(t, 1.4)), round(30 + number(t, 29))};
    CHECK(od_analysis_list(work, a, "cycles", cycle, 2) == OD_OK);
    CHECK(od_analysis_list(work, a, "events", event, 2) == OD_OK);
  }
  if (kinds & 32)
    CHECK(od_analysis_choose(work, a, "errors", od_list_word("errors", byte(t) % 3, NULL)) ==
          OD_OK);
  CHECK(od_analysis_set(work, a, "variance_period", 2 + kinds % 9) == OD_OK);
  if (kinds & 64)
    CHECK(od_analysis_choose(work, a, "variance", od_list_word("variance", byte(t) % 6, NULL)) ==
          OD_OK);
  if (kinds & 128 && byte(t) % 2) noted(t, od_analysis_fix(work, a, any_name(t), number(t, 1)));
}

/* Uneven times, perhaps with spans, and three more to forecast at. */
static void set_times(tape *t) {
  double *time = any_values(t, t->n + 3);
  double *width = array(t, t->n + 3);
  const double share = byte(t) % 2 ? 0 : fabs(number(t, 0.1));
  for (size_t i = 1; i < t->n + 3; i++) time[i] = time[i - 1] + 0.1 + fabs(time[i]);
  for (size_t i = 0; i < t->n + 3; i++) width[i] = share;
  noted(t, od_analysis_attach(t->work, t->analysis, "time", time, 1));
  if (byte(t) % 4) noted(t, od_analysis_attach(t->work, t->analysis, "width", width, 1));
  CHECK(od_analysis_set(t->work, t->analysis, "p", byte(t) % 4 == 0) == OD_OK);
  CHECK(od_analysis_set(t->work, t->analysis, "q", byte(t) % 4 == 0) == OD_OK);
  const double at[] = {time[byte(t) % t->n] + number(t, 0.05), time[t->n + 1], time[t->n + 2]};
  noted(t, od_analysis_list(t->work, t->analysis, "at", at, 2 + byte(t) % 2));
}

static size_t count_names(const tape *t, const char *part) {
  od_result *names;
  noted(t, od_analysis_names(t->work, t->analysis, part, &names));
  const size_t count = names ? names->count : 0;
  od_result_free(names);
  return count;
}

static void assume_anything(tape *t) {
  const size_t k = count_names(t, "parameters") % 12;
  const size_t errors = count_names(t, "errors") + 1;
  const size_t terms = count_names(t, "mean") % 40;
  double *parameters = any_numbers(t, k, 0.9);
  if (k > 0) parameters[0] = number(t, 2.5);
  const od_entry entries[] = {
      OD_VECTOR("parameters", parameters, k), OD_VECTOR("coefficients", parameters, k),
      OD_VECTOR("errors", any_numbers(t, errors, 5), errors),
      OD_VECTOR("mean", any_values(t, terms), terms), OD_NUMBER("sigma2", 2 + number(t, 2))};
  noted(t, od_analysis_assume(t->work, t->analysis, &(od_result){entries, 5}));
}

/* Changes some numbers of the saved bytes, and mends the checksum so that they are read. */
static void damage(tape *t, unsigned char *bytes, size_t size) {
  for (unsigned changes = byte(t) % 4; changes > 0; changes--) {
    const size_t back = byte(t) + 256U * (byte(t) % 4);
    const double value = round(number(t, 4));
    unsigned char *word = bytes + size - 16 - 8 * (back % (size / 8 - 1));
    if (byte(t) % 8 == 0) {
      word[0] = (unsigned char)byte(t);
    } else {
      memcpy(word, &value, 8);
    }
  }
  uint64_t sum = 14695981039346656037U;
  for (size_t i = 0; i < size - 8; i++) sum = (sum ^ bytes[i]) * 1099511628211U;
  for (size_t i = 0; i < 8; i++) bytes[size - 8 + i] = (unsigned char)(sum >> (8 * i));
}

static void save_and_restore(tape *t) {
  size_t size;
  od_analysis *restored;
  CHECK(od_analysis_save(t->work, t->analysis, NULL, 0, &size) == OD_OK);
  unsigned char *bytes = (unsigned char *)array(t, size / 8);
  CHECK(od_analysis_save(t->work, t->analysis, bytes, size, &size) == OD_OK);
  damage(t, bytes, size);
  const od_status status = noted(t, od_analysis_restore(t->work, bytes, size, &restored));
  CHECK((status == OD_OK) == (restored != NULL));
  if (!restored) return;
  od_analysis_free(t->analysis);
  t->analysis = restored;
}

/* ---- The calls -------------------------------------------------------------------------- */

static double no_shock(void *context) {
  (void)context;
  return 0;
}

/* Quantiles ascend, and under plain errors a future without shocks is the median. */
static od_status checked_forecast(tape *t) {
  enum { STEPS = 3 };
  const double *xreg = any_values(t, STEPS * t->regressors);
  double *out = array(t, (size_t)3 * STEPS);
  double *future = array(t, STEPS);
  OD_TRY(
      od_analysis_forecast(t->work, t->analysis, STEPS, xreg, (double[]){0.1, 0.5, 0.9}, 3, out));
  for (size_t i = 0; i < (size_t)2 * STEPS; i++) CHECK(!(out[i] > out[i + STEPS]));
  const od_random calm = {no_shock, no_shock, no_shock, NULL};
  if (count_names(t, "errors") > 0 || od_analysis_values(t->analysis, "models", NULL)) return OD_OK;
  OD_TRY(od_analysis_simulate(t->work, t->analysis, STEPS, xreg, 1, &calm, future));
  for (size_t i = 0; i < STEPS; i++) {
    const double median = out[STEPS + i];
    CHECK(!(fabs(future[i] - median) > 1e-6 * (fabs(median) + median - out[i])));
  }
  return OD_OK;
}

static od_status checked_intervals(tape *t, od_result **result) {
  const char *name = any_name(t);
  const char *method = any_of(t, (const char *[]){"auto", "auto", "wald", "profile", NULL});
  OD_TRY(
      od_analysis_intervals(t->work, t->analysis, &name, 1, method, 0.9 + number(t, 0.1), result));
  size_t length;
  const double *pieces = od_result_values(*result, "pieces", &length);
  for (size_t i = 0; i < length; i += 3) {
    CHECK(!(pieces[i + 1] > pieces[i + 2]) && (i == 0 || !(pieces[i - 1] > pieces[i + 1])));
  }
  return OD_OK;
}

static od_status any_function(tape *t, od_result **result) {
  const char *name = any_of(t, (const char *[]){"autocovariances",
                                                "covariance",
                                                "spectrum",
                                                "response",
                                                "draws",
                                                "errors",
                                                "columns",
                                                "waves",
                                                "cycles",
                                                "noise_unit",
                                                "inference",
                                                "curve",
                                                "quantiles",
                                                "statistics",
                                                "memory_below",
                                                "robust",
                                                "residual_tests",
                                                "impulse_response",
                                                "sum",
                                                "follows_errors",
                                                "test_hits",
                                                "test_losses",
                                                "periodogram",
                                                "hurst",
                                                "frac_diff",
                                                "none",
                                                NULL});
  const size_t count = byte(t) % 5;
  const double size = byte(t) % 2 ? 1 : 30;
  double *at = any_numbers(t, count, size);
  if (count > 1 && byte(t) % 2) at[byte(t) % 2] = 0.9; /* a level */
  OD_TRY(od_analysis_evaluate(t->work, t->analysis, name, at, count, result));
  size_t length;
  const double *values = od_result_values(*result, "values", &length);
  for (size_t i = 0; i < length && strcmp(name, "spectrum") == 0; i++) CHECK(!(values[i] < 0));
  return OD_OK;
}

static od_status with_another(tape *t, od_result **result) {
  od_analysis *other;
  const size_t n = 1 + byte(t) % 80;
  CHECK(od_analysis_new(t->work, NULL, 0, &other) == OD_OK);
  CHECK(od_analysis_add(t->work, other, any_values(t, n), n, any_values(t, n * t->regressors),
                        t->regressors) == OD_OK);
  od_status status =
      byte(t) % 2
          ? od_analysis_refit(t->work, t->analysis, other, round(number(t, 9)), (int)(byte(t) % 2))
          : od_analysis_fit_groups(t->work, (od_analysis *[]){t->analysis, other}, 2, &(double){0});
  const od_analysis *const pair[] = {t->analysis, byte(t) % 2 ? other : t->analysis};
  if (status == OD_OK) status = od_analysis_compare(t->work, pair, NULL, 2, result);
  od_analysis_free(other);
  return status;
}

static od_status along_another(tape *t) {
  od_analysis *longer;
  od_outcome outcomes[3];
  const size_t n = t->n + byte(t) % 6;
  CHECK(od_analysis_new(t->work, NULL, 0, &longer) == OD_OK);
  CHECK(od_analysis_add(t->work, longer, any_values(t, n), n, any_values(t, n * t->regressors),
                        t->regressors) == OD_OK);
  const od_status status = od_analysis_roll(t->work, t->analysis, longer, 3, byte(t) % 40, 2,
                                            &(double){0.9}, 1, byte(t) % 16, outcomes);
  for (size_t i = 0; i < 3 && status == OD_OK; i++) {
    CHECK((outcomes[i].status == OD_OK) == (outcomes[i].result != NULL));
    od_result_free(outcomes[i].result);
  }
  od_analysis_free(longer);
  return status;
}

static od_status checked_loglik(tape *t) {
  double loglik;
  const double *parameters = any_numbers(t, count_names(t, "parameters"), 0.9);
  OD_TRY(od_analysis_loglik(t->work, t->analysis, parameters, 1, &loglik, NULL));
  CHECK(isfinite(loglik));
  return OD_OK;
}

static od_status any_verb(tape *t, od_result **result) {
  od_workspace *work = t->work;
  const od_analysis *a = t->analysis;
  uint64_t seed = 1;
  const od_random random = random_from(&seed);
  const char *name = any_name(t);
  const size_t size = byte(t) % 30;
  switch (byte(t) % 17) {
    case 0:
      return checked_forecast(t);
    case 1:
      return checked_intervals(t, result);
    case 2:
      return od_analysis_test(work, a, &name, 1, "auto", number(t, 2), (int)(size % 4) - 1, result);
    case 3:
      return od_analysis_profile(work, a, name, any_numbers(t, 2, 1), 2, array(t, 2));
    case 4:
      return with_another(t, result);
    case 5:
      return od_analysis_resample(work, a, size % 3, 0.9, &random, result);
    case 6:
      return od_analysis_test_change(work, a, number(t, 0.5), 1, &random, result);
    case 7:
      return od_analysis_predict(work, a, 2, any_values(t, 2 * t->regressors), &(double){0.9},
                                 size % 2, any_numbers(t, 2, 3), byte(t) % 32, result);
    case 8:
      return od_analysis_smooth(work, a, size % 2 ? "signal" : "missing", result);
    case 9:
      return od_analysis_residuals(work, a, size % 4, result);
    case 10:
      return od_analysis_simulate(work, a, size % 2, any_values(t, t->regressors), 2, &random,
                                  array(t, 2 * t->n + 2));
    case 11:
      return checked_loglik(t);
    case 12:
      return od_analysis_estimate_d(work, a, od_list_word("estimator", byte(t) % 11, NULL), size,
                                    size, result);
    case 13:
      return od_analysis_test_long_memory(work, a, size, 0, (int)(size % 2), result);
    case 14:
      return along_another(t);
    default:
      return any_function(t, result);
  }
}

#include "any_joint.h"

static int out_of_patience(void *polls) {
  return (*(int *)polls)-- <= 0;
}

/* Gives the number of calls that succeed. */
static size_t any_call(const uint8_t *bytes, size_t size) {
  tape t = {bytes, bytes + size, .work = od_workspace_new(NULL)};
  int polls = 3;
  od_workspace_set_poll(t.work, out_of_patience, &polls);
  t.n = byte(&t) % 16 == 15 ? 400 + byte(&t) : 1 + byte(&t) % 80;
  t.regressors = byte(&t) % 8 / 3;
  od_analysis *first;
  CHECK(od_analysis_new(t.work, any_values(&t, t.n), t.n, &first) == OD_OK);
  t.analysis = first;
  CHECK(od_analysis_attach(t.work, t.analysis, "xreg", any_values(&t, t.n * t.regressors),
                           t.regressors) == OD_OK);
  const bool is_joint = byte(&t) % 8 == 7;
  const bool is_uneven = byte(&t) % 8 == 7 && !is_joint;
  if (!is_uneven || byte(&t) % 4 == 0) (is_joint ? set_a_joint_model : set_a_model)(&t);
  if (is_uneven) set_times(&t);
  for (unsigned i = byte(&t) % 8; i > 4; i--) set_anything(&t);
  if (byte(&t) % 2) {
    (is_joint ? assume_anything_joint : assume_anything)(&t);
  } else if (noted(&t, od_analysis_fit(t.work, t.analysis)) == OD_OK) {
    CHECK(isfinite(od_analysis_value(t.analysis, "nobs")));
  }
  if (byte(&t) % 3 == 0) save_and_restore(&t);
  size_t successes = 0;
  for (int i = 0; i < 3; i++) {
    od_result *result = NULL;
    polls = 2;
    const od_status status = noted(&t, (is_joint ? any_joint_verb : any_verb)(&t, &result));
    CHECK(status == OD_OK || !result);
    successes += status == OD_OK;
    od_result_free(result);
  }
  od_analysis_free(t.analysis);
  while (t.last) {
    block *earlier = t.last->earlier;
    free(t.last);
    t.last = earlier;
  }
  od_workspace_free(t.work);
  return successes;
}

#endif
