/* A saved analysis restores whole, and damage is refused. So does a refit go on from a fit. */
#include "check.h"

enum { LENGTH = 90, STEPS = 3, ROOM = 1 << 20 };

/* Its forecasts, the interval of d, and d. */
static void report(od_workspace *work, const od_analysis *a, const double *xreg, double *out) {
  CHECK(od_analysis_forecast(work, a, STEPS, xreg, &(double){0.9}, 1, out) == OD_OK);
  CHECK(od_analysis_interval(work, a, "d", 0.9, out + STEPS) == OD_OK);
  out[STEPS + 2] = od_analysis_value(a, "d");
}

static void check_round_trip(od_workspace *work, od_analysis *a, const double *xreg) {
  static unsigned char bytes[ROOM];
  double answers[3][STEPS + 3];
  od_analysis *restored;
  size_t size;
  CHECK(od_analysis_fit(work, a) == OD_OK);
  report(work, a, xreg, answers[0]);
  CHECK(od_analysis_save(work, a, bytes, ROOM, &size) == OD_OK && size <= ROOM);
  CHECK(od_analysis_restore(work, bytes, size, &restored) == OD_OK);
  report(work, restored, xreg, answers[1]);
  CHECK(od_analysis_fit(work, restored) == OD_OK); /* so it has the settings too */
  report(work, restored, xreg, answers[2]);
  for (size_t i = 0; i < STEPS + 3; i++)
    CHECK(answers[1][i] == answers[0][i] && answers[2][i] == answers[0][i]);
  od_analysis_free(restored);
  for (size_t place = 0; place < size; place += 1 + size / 9) {
    CHECK(refuses(work, od_analysis_restore(work, bytes, place, &restored), "damaged"));
    bytes[place] ^= 1;
    CHECK(refuses(work, od_analysis_restore(work, bytes, size, &restored), "damaged") && !restored);
    bytes[place] ^= 1;
  }
}

/* Without its first values, a series has the same mean terms ahead. */
static void check_refit(od_workspace *work, const double *y) {
  enum { LAG = 7 };
  double means[2];
  od_analysis *fits[] = {analysis_with(work, y, LENGTH, "trend", 2),
                         analysis_with(work, y + LAG, LENGTH - LAG, "p", 3)};
  CHECK(od_analysis_list(work, fits[0], "cycles", (double[]){12.5, 2}, 2) == OD_OK);
  CHECK(od_analysis_list(work, fits[0], "events", (double[]){OD_EVENT_SLOPE, 40}, 2) == OD_OK);
  CHECK(od_analysis_fix(work, fits[0], "d", 0) == OD_OK && od_analysis_fit(work, fits[0]) == OD_OK);
  CHECK(od_analysis_refit(work, fits[0], fits[1], LAG, 1) == OD_OK);
  CHECK(od_analysis_value(fits[1], "sigma2") == od_analysis_value(fits[0], "sigma2"));
  for (size_t i = 0; i < 2; i++) {
    CHECK(od_analysis_forecast(work, fits[i], 1, NULL, &(double){0.5}, 1, means + i) == OD_OK);
    od_analysis_free(fits[i]);
  }
  CHECK_NEAR(means[1], means[0], 1e-9);
}

/* A result may be given back as a setting, and a refit leaves out what the fit would. */
static void check_feedback(od_workspace *work, const double *y) {
  od_analysis *fit = analysis_with(work, y, LENGTH, "search_shifts", 1);
  od_analysis *other = analysis_with(work, y, LENGTH, "p", 0);
  double ends[2];
  size_t length;
  CHECK(od_analysis_set(work, fit, "p", 0) == OD_OK);
  CHECK(od_analysis_list(work, fit, "cycles", (double[]){4, 1}, 2) == OD_OK);
  CHECK(od_analysis_list(work, fit, "held_xreg", (double[]){NAN, 0.25}, 2) == OD_OK);
  CHECK(od_analysis_fit(work, fit) == OD_OK && od_analysis_value(fit, "shift_51") > 6);
  CHECK(od_analysis_interval(work, fit, "cos1_4", 0.9, ends) == OD_OK && isnan(ends[0]));
  CHECK(od_analysis_interval(work, fit, "sin1_4", 0.9, ends) == OD_OK && ends[0] < ends[1]);
  CHECK(od_analysis_refit(work, fit, other, 0, 1) == OD_OK);
  CHECK(isnan(od_analysis_values(other, "kept", NULL)[11]) &&
        od_analysis_value(other, "loglik") > -2 * LENGTH);
  const double d = od_analysis_value(fit, "d");
  const double *estimates = od_analysis_values(fit, "parameters", &length);
  CHECK(od_analysis_list(work, fit, "start", estimates, length) == OD_OK);
  CHECK(od_analysis_fit(work, fit) == OD_OK);
  CHECK_NEAR(od_analysis_value(fit, "d"), d, 1e-4);
  od_analysis_free(fit);
  od_analysis_free(other);
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  double *y = simulated(work, (od_model){.d = 0.3}, LENGTH, 1);
  double *x = draws(LENGTH, 2);
  check_refit(work, y);
  for (size_t t = 0; t < LENGTH; t++) y[t] += 9 + x[t];
  y[11] = -9999;
  od_analysis *a = analysis_with(work, y, LENGTH, "period", 4);
  CHECK(od_analysis_attach(work, a, "xreg", x, 1) == OD_OK);
  check_round_trip(work, a, x);
  CHECK(od_analysis_values(a, "candidates", NULL) &&
        isnan(od_analysis_values(a, "kept", NULL)[11]));
  CHECK(od_analysis_choose(work, a, "lambda", "auto") == OD_OK);
  CHECK(od_analysis_choose(work, a, "errors", "t") == OD_OK);
  CHECK(od_analysis_fix(work, a, "shape", 6) == OD_OK);
  check_round_trip(work, a, x);
  od_analysis_free(a);

  a = analysis_with(work, y, LENGTH, "effective_size", 50);
  CHECK(od_analysis_choose(work, a, "model", "bayes") == OD_OK);
  CHECK(od_analysis_list(work, a, "q_choices", (double[]){0}, 1) == OD_OK);
  check_round_trip(work, a, NULL);
  od_analysis_free(a);
  for (size_t t = 0; t < LENGTH; t++) y[t] += 9 * (t >= 50) - (t == 11 ? 0 : x[t]);
  check_feedback(work, y);
  od_workspace_free(work);
  free(x);
  free(y);
  return 0;
}
