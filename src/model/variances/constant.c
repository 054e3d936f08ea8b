/* h = sigma2 */
#include "model/variance.h"

static bool begin(od_variance_state *state) {
  state->next = state->values[0];
  return true;
}

static void step(od_variance_state *state, double square, double lower_square) {
  (void)state;
  (void)square;
  (void)lower_square;
}

static void pull_back(const od_variance_state *state, od_variance_slopes *slopes) {
  (void)state;
  for (size_t t = 0; t < slopes->n; t++) slopes->by_value[0] += slopes->by_h[t];
}

const od_variance_model od_constant_variance = {
    "constant", 1,         {{"sigma2", {OD_AXIS_GROWING, 1e-16, 0, 1e30}, .is_variance = true}},
    1,          {{1}},     begin,
    step,       pull_back, NULL};
