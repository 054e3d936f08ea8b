/* The scan for events against the likelihood of each event declared, and the search's handle. */
#include "check.h"
#include "likelihood/likelihood.h"
#include "select/events.h"

enum { LENGTH = 70 };

static const double searched = 1e-4; /* in an estimate */

static double gain_by_declaring(od_workspace *work, const od_series *series, od_options options,
                                const double *parameters, od_event_type type, double time) {
  const double event[] = {type, time};
  double without;
  double with;
  CHECK(od_loglik(work, series, &options, parameters, 1, &without, NULL) == OD_OK);
  options.events = event;
  options.events_length = 2;
  CHECK(od_loglik(work, series, &options, parameters, 1, &with, NULL) == OD_OK);
  return 2 * (with - without);
}

/* The bits of `kind` give the model its features. */
static void test_scan(od_workspace *work, unsigned kind) {
  uint64_t seed = kind + 1;
  const double d = 0.8 + 0.8 * draw(&seed);
  double *y = simulated(work, (od_model){.d = d}, LENGTH, seed);
  double *x = draws(LENGTH, seed + 1);
  double weights[LENGTH];
  for (size_t t = 0; t < LENGTH; t++) {
    weights[t] = exp(draw(&seed) / 2);
    if ((kind & 1) && (t == 0 || draw(&seed) > 1)) y[t] = NAN;
  }
  od_options options = od_default_options;
  options.under.d_max = d < 1.4 ? 1.5 : 2.5;
  options.p = options.q = 1;
  options.noise = (kind & 2) != 0;
  options.weights = options.noise ? weights : NULL;
  options.weight_count = LENGTH;
  options.trend = kind & 4 ? 1 : 0;
  options.seasonal_d = kind & 8 ? 1 : 0;
  options.period = 4;
  const od_series series = {y, LENGTH, .xreg = x, kind & 4 ? 1 : 0};
  const double parameters[] = {d, 0.4 * draw(&seed), 0.4 * draw(&seed), 0.7};
  for (od_event_type type = OD_EVENT_OUTLIER; type <= OD_EVENT_SLOPE; type++) {
    double best = 0;
    for (size_t t = 0; t < LENGTH; t++) {
      if (isnan(y[t])) continue;
      best = fmax(best, gain_by_declaring(work, &series, options, parameters, type, (double)t + 1));
    }
    od_best_event found;
    CHECK(od_scan_events(work, &series, &options, parameters, 1U << type, &found) == OD_OK);
    CHECK(found.type == type);
    CHECK_NEAR(found.gain, best, 1e-6);
    /* Two times near the start can give the same model, so the time is checked by its gain. */
    CHECK_NEAR(gain_by_declaring(work, &series, options, parameters, type, found.time), best, 1e-6);
  }
  free(x);
  free(y);
}

/* A search beside a declared event and a held wave gives the fit that declares what it finds. */
static void test_handle(od_workspace *work) {
  double *y = simulated(work, (od_model){.d = 0.2}, LENGTH, 1);
  for (size_t t = 0; t < LENGTH; t++) y[t] += 8 * (t >= 39) + 9 * (t == 9) + 9 * (t == 59);
  const double events[] = {OD_EVENT_OUTLIER, 60, OD_EVENT_OUTLIER, 10, OD_EVENT_SHIFT, 40};
  double answers[2][3];
  for (size_t search = 0; search < 2; search++) {
    od_analysis *analysis;
    size_t length;
    CHECK(od_analysis_new(work, y, LENGTH, &analysis) == OD_OK);
    CHECK(od_analysis_set(work, analysis, "p", 0) == OD_OK);
    CHECK(od_analysis_list(work, analysis, "events", events, search ? 2 : 6) == OD_OK);
    CHECK(od_analysis_list(work, analysis, "cycles", (double[]){7, 1}, 2) == OD_OK);
    CHECK(od_analysis_fix(work, analysis, "sin1_7", 0.25) == OD_OK);
    CHECK(od_analysis_set(work, analysis, "search_outliers", (double)search) == OD_OK);
    CHECK(od_analysis_set(work, analysis, "search_shifts", (double)search) == OD_OK);
    CHECK(od_analysis_fit(work, analysis) == OD_OK);
    const double *found = od_analysis_values(analysis, "events", &length);
    CHECK(length == 6 && od_analysis_value(analysis, "sin1_7") == 0.25);
    for (size_t i = 0; i < length; i++) CHECK(found[i] == events[i]);
    answers[search][0] = od_analysis_value(analysis, "d");
    answers[search][1] = od_analysis_value(analysis, "shift_40");
    CHECK(od_analysis_forecast(work, analysis, 1, NULL, &(double){0.9}, 1, answers[search] + 2) ==
          OD_OK);
    CHECK(od_analysis_choose(work, analysis, "model", "bayes") == OD_OK);
    if (search) CHECK(od_analysis_fit(work, analysis) == OD_INVALID);
    od_analysis_free(analysis);
  }
  for (size_t i = 0; i < 3; i++) CHECK_NEAR(answers[0][i], answers[1][i], searched);
  free(y);
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  CHECK(work);
  for (unsigned kind = 0; kind < 48; kind++) test_scan(work, kind);
  test_handle(work);
  od_workspace_free(work);
  return 0;
}
