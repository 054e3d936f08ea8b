/* Several series through the handle: names, held coefficients, every verb, and a round trip. */
#include "check.h"

enum { LENGTH = 120, SERIES = 2, STEPS = 3, ROOM = 1 << 16 };

/* A walk, and twice that plus noise, with a gap. */
static od_analysis *related_pair(od_workspace *work) {
  double y[SERIES][LENGTH] = {{0}};
  uint64_t seed = 1;
  od_analysis *a;
  for (size_t t = 1; t < LENGTH; t++) {
    y[1][t] = y[1][t - 1] + draw(&seed);
    y[0][t] = 2 * y[1][t] + draw(&seed);
  }
  y[0][50] = NAN;
  CHECK(od_analysis_new(work, y[0], LENGTH, &a) == OD_OK);
  CHECK(od_analysis_add(work, a, y[1], LENGTH, NULL, 0) == OD_OK);
  CHECK(od_analysis_choose(work, a, "model", "joint") == OD_OK);
  return a;
}

/* A fit that holds the slope at either end of its interval falls by half the square of z. */
static void check_interval(od_workspace *work, const od_analysis *a) {
  const double z = 1.959964;
  od_result *result;
  CHECK(od_analysis_intervals(work, a, &(const char *){"beta.1.2"}, 1, "profile", 0.95, &result) ==
        OD_OK);
  const double *ends = od_result_values(result, "ends", NULL);
  CHECK(ends[0] < 2 && 2 < ends[1]);
  for (size_t i = 0; i < 2; i++) {
    od_analysis *held = related_pair(work);
    CHECK(od_analysis_set(work, held, "rank", 1) == OD_OK);
    CHECK(od_analysis_fix(work, held, "d.2", 1) == OD_OK);
    CHECK(od_analysis_fix(work, held, "beta.1.2", ends[i]) == OD_OK);
    CHECK(od_analysis_fit(work, held) == OD_OK);
    const double fall = od_analysis_value(a, "loglik") - od_analysis_value(held, "loglik");
    CHECK_NEAR(sqrt(2 * fall), z, 0.05);
    od_analysis_free(held);
  }
  od_result_free(result);
}

static void check_verbs(od_workspace *work, const od_analysis *a) {
  static unsigned char bytes[ROOM];
  double ahead[2][SERIES * STEPS];
  size_t size;
  od_analysis *restored;
  od_result *result;
  CHECK(od_analysis_save(work, a, bytes, ROOM, &size) == OD_OK && size <= ROOM);
  CHECK(od_analysis_restore(work, bytes, size, &restored) == OD_OK);
  CHECK(od_analysis_forecast(work, a, STEPS, NULL, &(double){0.5}, 1, ahead[0]) == OD_OK);
  CHECK(od_analysis_forecast(work, restored, STEPS, NULL, &(double){0.5}, 1, ahead[1]) == OD_OK);
  for (size_t t = 0; t < STEPS; t++) {
    CHECK(ahead[0][t] == ahead[1][t]);
    CHECK_NEAR(ahead[0][t], 2 * ahead[0][STEPS + t], 1);
  }
  od_analysis_free(restored);

  CHECK(od_analysis_smooth(work, a, "missing", &result) == OD_OK);
  CHECK_NEAR(*od_result_values(result, "se", &size), 1, 0.3);
  CHECK(size == 1);
  od_result_free(result);
  CHECK(refuses(work, od_analysis_smooth(work, a, "signal", &result), "joint"));
}

static int stop_at_once(void *context) {
  (void)context;
  return 1;
}

/* Short series with a gap have many parameters to climb over, and few rows in each pass. */
static void check_cancelling(void) {
  enum { MANY = 5, ROWS = 30 };
  od_workspace *work = od_workspace_new(NULL);
  double *y = draws((size_t)MANY * ROWS, 3);
  od_analysis *a;
  y[9] = NAN;
  CHECK(od_analysis_new(work, NULL, 0, &a) == OD_OK);
  for (size_t i = 0; i < MANY; i++) {
    CHECK(od_analysis_add(work, a, y + i * ROWS, ROWS, NULL, 0) == OD_OK);
  }
  CHECK(od_analysis_choose(work, a, "model", "joint") == OD_OK);
  CHECK(od_analysis_set(work, a, "p", 0) == OD_OK);
  od_workspace_set_poll(work, stop_at_once, NULL);
  CHECK(od_analysis_fit(work, a) == OD_CANCELLED);
  od_analysis_free(a);
  od_workspace_free(work);
  free(y);
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  od_analysis *a = related_pair(work);
  uint64_t seed = 2;
  const od_random random = random_from(&seed);
  od_result *result;
  CHECK(od_analysis_test_rank(work, a, 19, 0.05, &random, &result) == OD_OK);
  CHECK(*od_result_values(result, "rank", NULL) == 1);
  od_result_free(result);

  CHECK(od_analysis_set(work, a, "rank", 1) == OD_OK);
  CHECK(od_analysis_fix(work, a, "d.2", 1) == OD_OK && od_analysis_fit(work, a) == OD_OK);
  CHECK(od_analysis_value(a, "d.2") == 1 && od_analysis_value(a, "p") == 0);
  CHECK_NEAR(od_analysis_value(a, "d.1"), 0, 0.2);
  check_interval(work, a);
  check_verbs(work, a);

  CHECK(od_analysis_set(work, a, "q", 1) == OD_OK);
  CHECK(refuses(work, od_analysis_fit(work, a), "`q`"));
  od_analysis_free(a);
  od_workspace_free(work);
  check_cancelling();
  return 0;
}
