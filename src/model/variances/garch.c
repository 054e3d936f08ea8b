/* h[t] = omega + (alpha + gamma [e[t-1] < 0]) e[t-1]^2 + beta h[t-1] (Glosten, Jagannathan and
 * Runkle 1993), with alpha + gamma >= 0. An error that was not seen counts as negative by half.
 * Bollerslev's (1986) GARCH has gamma = 0. alpha + beta may pass 1. */
#include <math.h>

#include "model/variance.h"

enum { OMEGA, ALPHA, BETA, GAMMA };

static void step(od_variance_state *state, double square, double lower_square) {
  const double *v = state->values;
  state->next = v[OMEGA] + v[ALPHA] * square + v[GAMMA] * lower_square + v[BETA] * state->next;
}

static bool begin(od_variance_state *state) {
  state->next = state->level;
  step(state, state->level, state->level / 2);
  return state->values[ALPHA] + state->values[GAMMA] >= 0;
}

static double persistence(const double *values, double lower_share) {
  return values[ALPHA] + values[GAMMA] * lower_share + values[BETA];
}

static void add_sources(double later, double square, double lower_square, double h, double *sums) {
  sums[OMEGA] += later;
  sums[ALPHA] += later * square;
  sums[BETA] += later * h;
  sums[GAMMA] += later * lower_square;
}

/* `later` is the whole derivative by h[t + 1]. */
static void pull_back(const od_variance_state *state, od_variance_slopes *slopes) {
  const double *v = state->values;
  const double by_unseen = v[ALPHA] + v[GAMMA] / 2;
  double sums[OD_VARIANCE_VALUES] = {0};
  double later = 0;
  for (size_t t = slopes->n; t-- > 0;) {
    const double seen = slopes->seen[t];
    const double e = seen > 0 ? slopes->e[t] : 0;
    const double lower = (e - fabs(e)) / 2;
    const double unseen = (1 - seen) * slopes->h[t];
    add_sources(later, seen * e * e + unseen, seen * e * lower + unseen / 2, slopes->h[t], sums);
    slopes->by_e[t] += later * 2 * seen * (v[ALPHA] * e + v[GAMMA] * lower);
    later = slopes->by_h[t] + later * (v[BETA] + (1 - seen) * by_unseen);
  }
  add_sources(later, state->level, state->level / 2, state->level, sums);
  for (size_t i = 0; i < OD_VARIANCE_VALUES; i++) slopes->by_value[i] = sums[i];
  slopes->by_level = later * (v[BETA] + by_unseen);
}

/* The starts are the usual variance of returns, one that drifts, and one that forgets at once. */
const od_variance_model od_garch = {"garch",
                                    3,
                                    {OD_OMEGA, OD_ALPHA, OD_BETA(0)},
                                    3,
                                    {{0.05, 0.1, 0.85}, {0.002, 0.01, 0.988}, {0.6, 0.2, 0.2}},
                                    begin,
                                    step,
                                    pull_back,
                                    persistence};

const od_variance_model od_gjr = {
    "gjr",
    4,
    {OD_OMEGA, OD_ALPHA, OD_BETA(0), {"gamma", {OD_AXIS_PLAIN, 1, -100, 100}, .weight = 1}},
    3,
    {{0.05, 0.1, 0.85}, {0.002, 0.01, 0.988}, {0.6, 0.2, 0.2}},
    begin,
    step,
    pull_back,
    persistence};
