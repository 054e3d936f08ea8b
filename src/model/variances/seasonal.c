/* log h[t] = log omega + the first three harmonics of a period, or as many as it has. */
#include <math.h>

#include "model/variance.h"
#include "numeric/workspace.h"

enum { WAVES = OD_VARIANCE_VALUES - 1 };

/* The cosine and then the sine of each harmonic. */
static void waves_at(double time, double period, double *wave) {
  const double angle = 2 * OD_PI * fmod(time, period) / period;
  wave[0] = cos(angle);
  wave[1] = sin(angle);
  for (size_t i = 2; i < WAVES; i += 2) {
    wave[i] = wave[i - 2] * wave[0] - wave[i - 1] * wave[1];
    wave[i + 1] = wave[i - 1] * wave[0] + wave[i - 2] * wave[1];
  }
}

static void step(od_variance_state *state, double square, double lower_square) {
  double wave[WAVES];
  double sum = 0;
  (void)square;
  (void)lower_square;
  waves_at(++state->time, state->period, wave);
  for (size_t i = 0; i < WAVES; i++) sum += state->values[i + 1] * wave[i];
  state->next = state->values[0] * exp(sum);
}

static bool begin(od_variance_state *state) {
  step(state, 0, 0);
  return true;
}

static void pull_back(const od_variance_state *state, od_variance_slopes *slopes) {
  for (size_t t = 0; t < slopes->n; t++) {
    const double by_log = slopes->by_h[t] * slopes->h[t];
    double wave[WAVES];
    waves_at(state->time + (double)t, state->period, wave);
    slopes->by_value[0] += by_log / state->values[0];
    for (size_t i = 0; i < WAVES; i++) slopes->by_value[i + 1] += by_log * wave[i];
  }
}

/* clang-format off */
#define WAVE(name) {name, {OD_AXIS_PLAIN, 1, -20, 20}, .weight = 0}

const od_variance_model od_seasonal_variance = {
    "seasonal", OD_VARIANCE_VALUES,
    {OD_OMEGA, WAVE("variance_cos1"), WAVE("variance_sin1"), WAVE("variance_cos2"),
     WAVE("variance_sin2"), WAVE("variance_cos3"), WAVE("variance_sin3")},
    1, {{1}}, begin, step, pull_back, NULL};
/* clang-format on */
