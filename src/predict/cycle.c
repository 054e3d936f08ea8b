/* The curve is f(t) = x(t)' b, so a difference of two heights and a slope are linear in b. But the
 * times of the extremes are chosen by the estimate, and the weaker the cycle the more they flatter
 * it. So an interval reaches as many standard errors as Scheffe's bound where Wald's test finds no
 * cycle, and nears the normal quantile as the cycle grows. */
#include "predict/describe.h"

#include <math.h>

#include "numeric/special.h"
#include "numeric/vector.h"

static const double points_a_turn = 16; /* of a grid, at the highest harmonic */
static const int halvings = 40;

typedef struct {
  const od_options *options;
  size_t cycle, waves;
  const double *coefficients, *covariance;
  double level, observations, freedom;
  double *x, *top; /* a value for each wave of every cycle; `top` is x at the peak */
  double *factor;  /* waves x waves */
  size_t points;   /* of the grid */
  double period, peak, height;
  double reach; /* in standard errors */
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

static double deviation(const curve *c) {
  double variance = 0;
  for (size_t j = 0; j < c->waves; j++) {
    const double *column = c->covariance + j * c->waves;
    for (size_t i = 0; i < c->waves && c->x[j] != 0; i++) {
      variance += c->x[i] * or_zero(column[i]) * c->x[j];
    }
  }
  return sqrt(fmax(variance, 0));
}

/* How far the curve is below its peak. Leaves c->x for the deviation of that. */
static double drop_at(const curve *c, double t) {
  const double drop = c->height - derivative_at(c, t, 0);
  od_add_scaled(c->waves, -1, c->top, c->x);
  return drop;
}

/* Newton's steps towards a level point, each shorter than the grid's. */
static double level_near(const curve *c, double t) {
  const int newton_steps = 6;
  for (int i = 0; i < newton_steps; i++) {
    const double step = derivative_at(c, t, 1) / derivative_at(c, t, 2);
    if (fabs(step) < c->period / (double)c->points) t -= step;
  }
  return t;
}

/* The time at which sign times the curve is highest. */
static double extreme_of(const curve *c, double sign) {
  double best = 0;
  double height = -INFINITY;
  for (size_t i = 0; i < c->points; i++) {
    const double t = (double)i * c->period / (double)c->points;
    const double value = sign * derivative_at(c, t, 0);
    if (value > height) best = t;
    height = fmax(height, value);
  }
  best = level_near(c, best);
  return best - c->period * floor((best - 1) / c->period);
}

/* Wald's b' V^-1 b for the cycle's waves that have a variance, by Cholesky's factor of V. */
static double wald_statistic(const curve *c, double *degrees) {
  const double dependent = 1e-12;
  const size_t n = c->waves;
  od_fill(n * n, 0, c->factor);
  od_fill(n, 0, c->x);
  *degrees = 0;
  size_t j = 0;
  for (od_wave wave = {0}; od_next_wave(c->options, &wave); j++) {
    if (wave.cycle != c->cycle) continue;
    double *column = c->factor + j * n;
    for (size_t i = 0; i < j; i++) {
      const double *earlier = c->factor + i * n;
      if (earlier[i] > 0)
        column[i] = (c->covariance[i + j * n] - od_dot(i, earlier, column)) / earlier[i];
    }
    const double pivot = c->covariance[j + j * n] - od_dot(j, column, column);
    if (!(pivot > dependent * c->covariance[j + j * n])) continue;
    column[j] = sqrt(pivot);
    c->x[j] = (c->coefficients[j] - od_dot(j, column, c->x)) / column[j];
    ++*degrees;
  }
  return od_dot(n, c->x, c->x);
}

/* With Wald's statistic Q and its critical value q, the signal is taken to be at least
 * sqrt(Q - q + z^2) - z standard errors. That is 0 at Q = q, and nears sqrt(Q) - z. */
static double reach_of(const curve *c, double z, double statistic, double degrees) {
  if (degrees == 0) return z;
  double critical = z * z;
  double step = 2 * (degrees + z * z);
  for (int i = 0; i < halvings; i++) {
    if (od_chi_squared_probability(critical + step, degrees) < c->level) critical += step;
    step /= 2;
  }
  if (statistic < critical) return sqrt(critical);
  return sqrt(statistic) - sqrt(statistic - critical + z * z) + z;
}

/* The true peak is level, and no lower than the curve at the estimated one. */
static bool may_peak_at(const curve *c, double t) {
  const double drop = drop_at(c, t);
  if (drop > c->reach * deviation(c)) return false;
  const double slope = derivative_at(c, t, 1);
  return fabs(slope) <= c->reach * deviation(c);
}

/* The furthest time that may be the peak, up to half a period before it (-1) or after it (1). The
 * times about a rival peak may all lie between two points of the grid. */
static od_status furthest_peak(od_workspace *work, const curve *c, double side, double *end) {
  const double spacing = side * c->period / (double)c->points;
  double outer = c->peak + side * c->period / 2;
  *end = c->peak;
  for (size_t i = c->points / 2; i > 0 && *end == c->peak; i--) {
    const double t = c->peak + (double)i * spacing;
    const double level = level_near(c, t - spacing / 2);
    const bool is_between = fabs(level - t + spacing / 2) < fabs(spacing) / 2;
    if (may_peak_at(c, t)) {
      *end = t;
      break;
    }
    outer = t;
    if (is_between && may_peak_at(c, level)) *end = level;
    OD_TRY(od_spend(work, (double)c->waves * (double)(c->waves + 500)));
  }
  for (int i = 0; i < halvings; i++) {
    const double middle = (*end + outer) / 2;
    *(may_peak_at(c, middle) ? end : &outer) = middle;
  }
  return OD_OK;
}

/* The estimate of the amplitude errs on the high side, so its upper end needs no more than z. */
static od_status describe(od_workspace *work, curve *c, double shape[OD_SHAPE_ROWS]) {
  const double z = od_normal_quantile((1 - c->level) / 2);
  c->period = c->options->cycles[2 * c->cycle];
  c->points = (size_t)(points_a_turn * c->options->cycles[2 * c->cycle + 1]);
  double degrees;
  const double statistic = wald_statistic(c, &degrees);
  if (degrees > 0 && c->freedom > 0) { /* the tail of F, since sigma2 is an estimate */
    shape[6] =
        od_beta_probability(1 / (1 + statistic / c->observations), c->freedom / 2, degrees / 2);
  }
  c->reach = reach_of(c, z, statistic, degrees);
  c->peak = extreme_of(c, 1);
  c->height = derivative_at(c, c->peak, 0);
  od_copy(c->waves, c->x, c->top);
  const double amplitude = drop_at(c, extreme_of(c, -1)) / 2;
  const double error = deviation(c) / 2;
  if (!(amplitude > 0)) return OD_OK;
  const double lower = fmax(0, amplitude - c->reach * error);
  od_copy(4, (double[]){amplitude, lower, amplitude + z * error, c->peak}, shape);
  OD_TRY(furthest_peak(work, c, -1, shape + 4));
  return furthest_peak(work, c, 1, shape + 5);
}

od_status od_cycle_shapes(od_workspace *work, const od_options *options, const double *coefficients,
                          const double *covariance, double level, double observations,
                          double freedom, double *shapes) {
  curve c = {options,    0,     od_wave_count(options), coefficients,
             covariance, level, observations,           .freedom = freedom};
  c.x = od_doubles(work, c.waves);
  c.top = od_doubles(work, c.waves);
  c.factor = od_doubles(work, c.waves * c.waves);
  OD_TRY(od_allocated(work));
  od_fill(OD_SHAPE_ROWS * od_cycle_count(c.options), NAN, shapes);
  for (; c.cycle < od_cycle_count(c.options) && c.waves > 0; c.cycle++) {
    OD_TRY(describe(work, &c, shapes + OD_SHAPE_ROWS * c.cycle));
  }
  return OD_OK;
}
