/* With the curve f(t) = x(t)' b, the delta method needs only x. The height of an extreme moves with
 * b as x(t) does there, and its time as -x'(t) / f''(t). */
#include "predict/cycle.h"

#include <math.h>

#include "numeric/vector.h"

typedef struct {
  const od_options *options;
  size_t cycle, waves;
  const double *coefficients, *covariance;
  double *x; /* a value for each wave of every cycle */
} curve;

static double or_zero(double x) {
  return isnan(x) ? 0 : x;
}

/* Sets c->x to that derivative of the cycle's waves, and returns the curve's. */
static double derivative_at(const curve *c, double t, int order) {
  double sum = 0;
  size_t i = 0;
  for (od_wave wave = {0}; od_next_wave(c->options, &wave); i++) {
    const double speed = 2 * OD_PI * (double)wave.harmonic / wave.period;
    const double lead = OD_PI / 2 * (order + wave.is_cosine);
    c->x[i] = wave.cycle == c->cycle ? pow(speed, order) * sin(speed * t + lead) : 0;
    sum += c->x[i] * or_zero(c->coefficients[i]);
  }
  return sum;
}

static double deviation_along(const curve *c, const double *x) {
  double variance = 0;
  for (size_t i = 0; i < c->waves * c->waves; i++) {
    variance += x[i % c->waves] * or_zero(c->covariance[i]) * x[i / c->waves];
  }
  return sqrt(fmax(variance, 0));
}

/* The time at which sign times the curve is highest: the best of a grid, then Newton's steps. */
static double extreme_of(const curve *c, double sign) {
  const double points_a_turn = 16;
  const int newton_steps = 6;
  const double period = c->options->cycles[2 * c->cycle];
  const size_t points = (size_t)(points_a_turn * c->options->cycles[2 * c->cycle + 1]);
  const double spacing = period / (double)points;
  double best = 0;
  double height = -INFINITY;
  for (size_t i = 0; i < points; i++) {
    const double value = sign * derivative_at(c, (double)i * spacing, 0);
    if (value > height) best = (double)i * spacing;
    height = fmax(height, value);
  }
  for (int i = 0; i < newton_steps; i++) {
    const double step = derivative_at(c, best, 1) / derivative_at(c, best, 2);
    if (fabs(step) < spacing) best -= step;
  }
  return best - period * floor((best - 1) / period);
}

/* `top` is scratch, with a value for each wave. */
static void describe(const curve *c, double *top, double shape[OD_SHAPE_ROWS]) {
  const double peak = extreme_of(c, 1);
  const double trough = extreme_of(c, -1);
  const double height = derivative_at(c, peak, 0);
  od_copy(c->waves, c->x, top);
  shape[0] = (height - derivative_at(c, trough, 0)) / 2;
  od_add_scaled(c->waves, -1, c->x, top);
  shape[1] = deviation_along(c, top) / 2;
  shape[2] = peak;
  const double curvature = derivative_at(c, peak, 2);
  derivative_at(c, peak, 1);
  shape[3] = deviation_along(c, c->x) / fabs(curvature);
  if (!(shape[0] > 0)) od_fill(OD_SHAPE_ROWS, NAN, shape);
}

static od_status describe_all(od_workspace *work, curve c, double *shapes) {
  c.x = od_doubles(work, c.waves);
  double *top = od_doubles(work, c.waves);
  OD_TRY(od_allocated(work));
  od_fill(OD_SHAPE_ROWS * od_cycle_count(c.options), NAN, shapes);
  for (; c.cycle < od_cycle_count(c.options) && c.waves > 0; c.cycle++) {
    describe(&c, top, shapes + OD_SHAPE_ROWS * c.cycle);
  }
  return OD_OK;
}

od_status od_cycle_shapes(od_workspace *work, const od_options *options, const double *coefficients,
                          const double *covariance, double *shapes) {
  const od_mark mark = od_enter(work);
  const curve c = {options, 0, od_wave_count(options), coefficients, .covariance = covariance};
  return od_leave(work, mark, describe_all(work, c, shapes));
}
