/* h = omega / (1 - beta) + (1 - (1 - alpha B) (1 - B)^d / (1 - beta B)) e^2 (Baillie, Bollerslev
 * and Mikkelsen 1996), over every lag. The weights of e^2 add up to 1, so with u = e^2 - level,
 *
 *     h = omega / (1 - beta) + level + g,        m = (1 - (1 - B)^d) u,
 *     g[t] = beta g[t-1] + (alpha - beta) u[t-1] + m[t] - alpha m[t-1].
 *
 * At a gap u depends on h, so m is taken a step at a time. Its weight at lag k is
 *
 *     sin(pi d) / pi * integral over s > 0 of exp(-k s) (exp(s) - 1)^d,
 *
 * which the trapezoid rule makes a sum of exponentials in k. */
#include "model/variance.h"
#include "numeric/vector.h"
#include "numeric/workspace.h"

enum { OMEGA, ALPHA, BETA, D };

/* The rule is in x, where s = exp(x - exp(-x)) / length. It is good to about 1e-11. */
static const double first_node = -3.2;
static const double node_step = 1.0 / 3;
static const double highest_rate = 36;

/* Sets the exponentials, and the derivatives of their weights by d. The first decays at once, and
 * makes up the weight at lag 1, which is d. */
static void set_rates(od_variance_state *state, double *slope) {
  const double d = state->values[D];
  const double sine = sin(OD_PI * d) / OD_PI;
  const double cosine = cos(OD_PI * d);
  od_fill(OD_VARIANCE_RATES, 0, state->weight);
  od_fill(OD_VARIANCE_RATES, 0, state->decay);
  od_fill(OD_VARIANCE_RATES, 0, slope);
  state->weight[0] = d;
  slope[0] = 1;
  size_t i = 1;
  for (; i < OD_VARIANCE_RATES; i++) {
    const double x = first_node + node_step * (double)(i - 1);
    const double s = exp(x - exp(-x)) / (double)state->length;
    if (s > highest_rate) break;
    const double growth = log(expm1(s));
    const double mass = node_step * s * (1 + exp(-x)) * exp(d * growth - s);
    state->decay[i] = exp(-s);
    state->weight[0] -= state->weight[i] = mass * sine;
    slope[0] -= slope[i] = mass * (cosine + sine * growth);
  }
  state->rates = od_whole_panels(i);
}

/* Whether no weight of e^2 is negative. None is after the lag from which those of m fall more
 * slowly than the powers of alpha (Conrad and Haag 2006). */
static bool has_positive_weights(const double *v) {
  const double rounding = 1e-14;
  double weight = v[ALPHA] + v[D] - v[BETA];
  double of_m = v[D];
  for (size_t k = 2; weight >= -rounding; k++) {
    const double ratio = 1 - (1 + v[D]) / (double)k;
    if (ratio >= v[ALPHA] || of_m == 0) return true;
    weight = v[BETA] * weight + (ratio - v[ALPHA]) * of_m;
    of_m *= ratio;
  }
  return false;
}

static double baseline(const od_variance_state *state) {
  return state->values[OMEGA] / (1 - state->values[BETA]) + state->level;
}

static bool begin(od_variance_state *state) {
  double slope[OD_VARIANCE_RATES];
  set_rates(state, slope);
  od_fill(OD_VARIANCE_RATES, 0, state->state);
  state->memory = 0;
  state->next = baseline(state);
  return has_positive_weights(state->values);
}

static void step(od_variance_state *state, double square, double lower_square) {
  (void)lower_square;
  const double *v = state->values;
  const double u = square - state->level;
  const double m = od_kernels()->fade(state->rates, u, state->weight, state->decay, state->state);
  state->next = v[OMEGA] + (1 - v[BETA]) * state->level + v[BETA] * state->next +
                (v[ALPHA] - v[BETA]) * u + m - v[ALPHA] * state->memory;
  state->memory = m;
}

/* `later` is the whole derivative by g[t + 1]. `ahead` is those at all later times under the
 * weights of m, and `ahead_by_d` under the derivatives of the weights. */
static void pull_back(const od_variance_state *state, od_variance_slopes *slopes) {
  const double *v = state->values;
  const double base = baseline(state);
  const od_kernel_set *kernels = od_kernels();
  od_variance_state back = *state;
  double slope[OD_VARIANCE_RATES];
  double slope_state[OD_VARIANCE_RATES] = {0};
  set_rates(&back, slope);
  double later = 0;
  double ahead = 0;
  double ahead_by_d = 0;
  double by_base = 0;
  for (size_t t = slopes->n; t-- > 0;) {
    const double seen = slopes->seen[t];
    const double e = seen > 0 ? slopes->e[t] : 0;
    const double u = seen * e * e + (1 - seen) * slopes->h[t] - state->level;
    const double sum = kernels->fade(back.rates, later, back.weight, back.decay, back.state);
    const double sum_by_d = kernels->fade(back.rates, later, slope, back.decay, slope_state);
    const double by_u = (v[ALPHA] - v[BETA]) * later + sum - v[ALPHA] * ahead;
    const double by_h = slopes->by_h[t] + (1 - seen) * by_u;
    slopes->by_e[t] += 2 * seen * e * by_u;
    slopes->by_value[ALPHA] += u * (later - ahead);
    slopes->by_value[BETA] += later * (slopes->h[t] - base - u);
    slopes->by_value[D] += u * (sum_by_d - v[ALPHA] * ahead_by_d);
    slopes->by_level += by_h - by_u;
    by_base += by_h;
    later = by_h + v[BETA] * later;
    ahead = sum;
    ahead_by_d = sum_by_d;
  }
  slopes->by_value[OMEGA] = by_base / (1 - v[BETA]);
  slopes->by_value[BETA] += slopes->by_value[OMEGA] * v[OMEGA] / (1 - v[BETA]);
}

/* alpha + d - beta is the weight at lag 1. */
const od_variance_model od_figarch = {
    "figarch",
    4,
    {{"omega", {OD_AXIS_GROWING, 0.01, 0, 1e6}, .is_variance = true},
     {"alpha", {OD_AXIS_PLAIN, 1, -1, 0.9999}, .weight = 1},
     OD_BETA(-1),
     {"d_variance", {OD_AXIS_GROWING, 0.1, 0, 1}, .weight = 1}},
    3,
    {{0.01, 0.2, 0.5, 0.4}, {0.001, 0.9, 0.85, 0.05}, {0.01, 0, 0.1, 0.2}},
    begin,
    step,
    pull_back,
    NULL};
