/* The joint analyses of any_call.h, which includes this after its own helpers. */
#ifndef OD_TESTS_ANY_JOINT_H
#define OD_TESTS_ANY_JOINT_H

enum { MOST_JOINED = 10 };

static const char *any_joint_name(tape *t) {
  return any_of(t, (const char *[]){"d", "d.1", "d.2", "beta.1.2", "beta.1.3", "ar1", "ar1.1.2",
                                    "ar1.2.2", "intercept.1", "xreg1.2", NULL});
}

static void set_a_joint_model(tape *t) {
  od_workspace *work = t->work;
  od_analysis *a = t->analysis;
  const size_t k = byte(t) % 8 == 7 ? MOST_JOINED : 1 + byte(t) % 3;
  for (size_t i = 1; i < k; i++) {
    CHECK(od_analysis_add(work, a, any_values(t, t->n), t->n, NULL, 0) == OD_OK);
  }
  const unsigned kinds = byte(t);
  CHECK(od_analysis_choose(work, a, "model", "joint") == OD_OK);
  if (kinds & 3) CHECK(od_analysis_set(work, a, "p", byte(t) % 3) == OD_OK);
  if (kinds & 4 && k < MOST_JOINED)
    CHECK(od_analysis_set(work, a, "rank", byte(t) % (unsigned)k) == OD_OK);
  if (kinds & 8) noted(t, od_analysis_set(work, a, "trend", byte(t) % 4 - 1.0));
  if ((kinds & 48) == 48) noted(t, od_analysis_fix(work, a, any_joint_name(t), number(t, 2)));
  if (k == MOST_JOINED || (kinds & 192) == 192) {
    CHECK(od_analysis_choose(work, a, "common", k % 2 ? "d" : "all") == OD_OK);
  }
}

/* The results of a fit, or the matrices of a model with no series. */
static void assume_anything_joint(tape *t) {
  const size_t k = t->analysis->count;
  const size_t count = count_names(t, "parameters") + k * (k + 1) / 2;
  const od_entry entries[] = {OD_VECTOR("parameters", any_numbers(t, count, 0.5), count),
                              OD_NUMBER("p", t->analysis->settings.options.p),
                              OD_VECTOR("swap", ((double[]){byte(t) % 2, 1 + byte(t) % 2}), 2),
                              OD_NUMBER("d_max", 3.5 + round(number(t, 2))),
                              OD_NUMBER("lambda", byte(t) % 8 ? NAN : number(t, 2)),
                              OD_VECTOR("cycles", any_numbers(t, 2, 9), byte(t) % 16 / 15 * 2UL)};
  noted(t, od_analysis_assume(t->work, t->analysis, &(od_result){entries, 6}));
}

static od_status draw_any_system(tape *t, size_t rows, const od_random *random) {
  od_analysis *a;
  const size_t links = byte(t) % 3 * 4UL;
  const double cross = number(t, 1);
  const od_entry entries[] = {
      OD_VECTOR("d", any_numbers(t, 2, 1), 2), OD_VECTOR("ar", any_numbers(t, links, 0.4), links),
      OD_VECTOR("sigma", ((double[]){1, cross, cross, 2 + number(t, 2)}), 4),
      OD_VECTOR("relation", any_numbers(t, 4, 2), 4)};
  CHECK(od_analysis_new(t->work, NULL, 0, &a) == OD_OK);
  CHECK(od_analysis_choose(t->work, a, "model", "joint") == OD_OK);
  od_status status = od_analysis_assume(t->work, a, &(od_result){entries, 4});
  if (status == OD_OK) {
    status = od_analysis_simulate(t->work, a, rows, NULL, 1, random, array(t, 2 * rows));
  }
  od_analysis_free(a);
  return status;
}

/* An interval's ends are in order, and a forecast's quantiles ascend. */
static od_status checked_joint_ends(tape *t, size_t steps, od_result **result) {
  const char *name = any_joint_name(t);
  const char *method = any_of(t, (const char *[]){"auto", "wald", "profile", NULL});
  OD_TRY(steps > 0 ? od_analysis_predict(t->work, t->analysis, steps,
                                         any_values(t, steps * t->regressors), (double[]){0.1, 0.9},
                                         2, NULL, 0, result)
                   : od_analysis_intervals(t->work, t->analysis, &name, 1, method, 0.9, result));
  size_t length;
  const double *ends = od_result_values(*result, steps > 0 ? "quantiles" : "ends", &length);
  for (size_t i = 0; i < length / 2; i++) CHECK(!(ends[i] > ends[i + length / 2]));
  return OD_OK;
}

static od_status any_joint_verb(tape *t, od_result **result) {
  od_workspace *work = t->work;
  const od_analysis *a = t->analysis;
  uint64_t seed = 1;
  const od_random random = random_from(&seed);
  const size_t size = byte(t) % 6;
  switch (byte(t) % 10) {
    case 0:
      return checked_joint_ends(t, 0, result);
    case 1:
      return checked_joint_ends(t, size, result);
    case 2:
      return od_analysis_smooth(work, a, "missing", result);
    case 3:
      return od_analysis_residuals(work, a, 1, result);
    case 4:
      return od_analysis_simulate(work, a, size, any_values(t, size * t->regressors), 2, &random,
                                  array(t, 2 * a->count * (size > 0 ? size : t->n)));
    case 5:
      return od_analysis_evaluate(work, a, "impulse_response", (double[]){20 + number(t, 20), 0.9},
                                  2, result);
    case 6:
      return od_analysis_compare(work, (const od_analysis *[]){a, a}, NULL, 2, result);
    case 7:
      OD_TRY(od_analysis_discard(work, t->analysis));
      return od_analysis_test_rank(work, a, 1 + size, 0.5, &random, result);
    case 8:
      return draw_any_system(t, 1 + size * size, &random);
    default:
      return byte(t) % 2 ? with_another(t, result) : along_another(t);
  }
}

#endif
