#include "model/student.h"

#include <float.h>
#include <math.h>

#include "model/box_cox.h"
#include "model/law.h"
#include "numeric/special.h"

enum {
  FEW_DEGREES = 30,   /* from here on, the normalising expansion is good to 1e-9 */
  MANY_DEGREES = 200, /* beyond this, the cube root of chi-squared is normal to 1e-4 */
  MOST_STEPS = 200
};

static const double tolerance = 1e-9; /* of a quantile, in the log-odds of its probability */

/* P(|T| <= t), by the finite series in the angle atan(t / sqrt(degrees)). */
static double central_by_series(double t, int degrees) {
  const double squared_cosine = degrees / (degrees + t * t);
  const double sine = t * sqrt(squared_cosine / degrees);
  const bool odd = degrees % 2 != 0;
  double term = odd ? sqrt(squared_cosine) : 1;
  double sum = 0;
  for (int k = odd ? 3 : 2; k <= degrees; k += 2) {
    sum += term;
    term *= squared_cosine * (k - 1) / k;
  }
  return odd ? (atan(t / sqrt(degrees)) + sine * sum) * 2 / OD_PI : sine * sum;
}

/* The normal deviate with the same tail as t, by Hill's (1970) expansion. */
static double normal_deviate(double t, double degrees) {
  const double a = degrees - 0.5;
  const double b = 48 * a * a;
  const double y = a * log1p(t * t / degrees);
  const double correction = (((0.4 * y + 3.3) * y + 24) * y + 85.5) / (0.8 * y * y + 100 + b);
  return (1 + (y + 3 - correction) / b) * sqrt(y);
}

double od_student_probability(double t, double degrees) {
  if (isinf(degrees)) return erfc(-t / sqrt(2.0)) / 2;
  const double size = fmin(fabs(t), 1 / DBL_EPSILON);
  const double tail = degrees < FEW_DEGREES ? fmax(1 - central_by_series(size, (int)degrees), 0) / 2
                                            : erfc(normal_deviate(size, degrees) / sqrt(2.0)) / 2;
  return t < 0 ? tail : 1 - tail;
}

/* The equation for a quantile, in the transformation `lambda`. */
typedef struct {
  const od_student *part;
  size_t count;
  double lambda;
  double log_odds;
  double (*probability)(const od_student *part, double z, double lambda); /* of z or less */
} equation;

static double part_probability(const od_student *part, double z, double lambda) {
  if (!od_is_same_power(part->lambda, lambda)) {
    const double y = od_untransform(z, lambda);
    if (y <= 0) return 0;
    z = od_box_cox_of_log(log(y), part->lambda);
  }
  if (part->scale == 0) return z >= part->location;
  return od_student_probability((z - part->location) / part->scale, part->degrees);
}

/* In log-odds the equation is nearly linear. */
static double excess(const equation *e, double z) {
  double below = DBL_MIN;
  double above = DBL_MIN;
  for (size_t i = 0; i < e->count; i++) {
    const double probability = e->probability(e->part + i, z, e->lambda);
    below += e->part[i].weight * probability;
    above += e->part[i].weight * (1 - probability);
  }
  return log(below) - log(above) - e->log_odds;
}

/* Steps from z until the root is passed, and closes in by regula falsi, halving the value at an end
 * that stays put (the Illinois rule). */
static double solve(const equation *e, double z, double step) {
  double value = excess(e, z);
  double other = z;
  double other_value = value;
  if (value > 0) step = -step;
  while (value * other_value > 0 && isfinite(z)) {
    other = z;
    other_value = value;
    z += step;
    step *= 2;
    value = excess(e, z);
  }
  for (int i = 0; i < MOST_STEPS && fabs(value) > tolerance && isfinite(z); i++) {
    const double next = z - (z - other) * (value / (value - other_value));
    if (next == z) break;
    const double next_value = excess(e, next);
    if (next_value * value < 0) {
      other = z;
      other_value = value;
    } else {
      other_value /= 2;
    }
    z = next;
    value = next_value;
  }
  return z;
}

/* The transformation that reaches lowest: none, or else the highest power. */
static double widest_power(const od_student *part, size_t count) {
  double lambda = part[0].lambda;
  for (size_t i = 1; i < count && !isnan(lambda); i++) {
    if (!(part[i].lambda <= lambda)) lambda = part[i].lambda;
  }
  return lambda;
}

double od_student_mixture_quantile(const od_student *part, size_t count, double probability) {
  if (count == 1 && isinf(part->degrees)) {
    const double z = od_normal_law.quantile(NULL, probability);
    return od_untransform(part->location + z * part->scale, part->lambda);
  }
  const double logistic_deviation = OD_PI / sqrt(3.0);
  const equation e = {part, count, widest_power(part, count), log(probability / (1 - probability)),
                      part_probability};
  double weight = 0;
  double centre = 0;
  double scale = 0;
  bool has_atom = false;
  for (size_t i = 0; i < count; i++) {
    if (!od_is_same_power(part[i].lambda, e.lambda)) continue;
    weight += part[i].weight;
    centre += part[i].weight * part[i].location;
    scale += part[i].weight * part[i].scale;
    has_atom |= part[i].scale == 0;
  }
  if (scale == 0 || (has_atom && excess(&e, -DBL_MIN) <= 0 && excess(&e, 0) >= 0)) return 0;
  const double guess = (centre + scale * e.log_odds / logistic_deviation) / weight;
  return od_untransform(solve(&e, guess, scale / weight / 2), e.lambda);
}

double od_student_mixture_probability(const od_student *part, size_t count, double y) {
  double sum = 0;
  double weight = 0;
  for (const od_student *p = part; p < part + count; p++) {
    const bool is_atom = y == 0 && p->lambda > 0;
    sum += p->weight *
           (is_atom ? part_probability(p, -1 / p->lambda, p->lambda) : part_probability(p, y, NAN));
    weight += p->weight;
  }
  return sum / weight;
}

size_t od_keep_estimated(od_student *part, size_t count) {
  size_t kept = 0;
  double balance = 0;
  for (size_t i = 0; i < count; i++) {
    const bool estimated = !isnan(part[i].location);
    balance += estimated ? part[i].weight : -part[i].weight;
    if (estimated) part[kept++] = part[i];
  }
  return balance > 0 ? kept : 0;
}

static double standard_log_density(double z, double degrees) {
  if (isinf(degrees)) return -(z * z + log(2 * OD_PI)) / 2;
  const double height =
      od_log_gamma((degrees + 1) / 2) - od_log_gamma(degrees / 2) - log(degrees * OD_PI) / 2;
  return height - (degrees + 1) * log(hypot(1, z / sqrt(degrees)));
}

/* Under a positive power, zero has a probability. Far out, that is the first term of its tail. */
static double atom_log_probability(const od_student *part) {
  const double z = (part->location + 1 / part->lambda) / part->scale;
  const double probability = od_student_probability(-z, part->degrees);
  if (probability > (part->degrees < FEW_DEGREES ? 1e-9 : 1e-200)) return log(probability);
  return standard_log_density(z, part->degrees) + log(1 / z + z / part->degrees);
}

static double part_log_density(const od_student *part, double y) {
  const bool plain = isnan(part->lambda);
  if (y == 0 && part->lambda > 0) return atom_log_probability(part);
  if (!plain && y <= 0) return -INFINITY;
  const double z = plain ? y : od_box_cox_of_log(log(y), part->lambda);
  const double jacobian = plain ? 0 : (part->lambda - 1) * log(y);
  return standard_log_density((z - part->location) / part->scale, part->degrees) -
         log(part->scale) + jacobian;
}

double od_student_mixture_log_density(const od_student *part, size_t count, double y) {
  double highest = -INFINITY;
  for (size_t i = 0; i < count; i++) highest = fmax(highest, part_log_density(part + i, y));
  if (highest == -INFINITY) return highest;
  double sum = 0;
  double weight = 0;
  for (size_t i = 0; i < count; i++) {
    sum += part[i].weight * exp(part_log_density(part + i, y) - highest);
    weight += part[i].weight;
  }
  return highest + log(sum / weight);
}

static double variance_probability(const od_student *part, double z, double lambda) {
  const double ratio = part->scale / od_untransform(z, lambda); /* chi-squared over its degrees */
  if (part->degrees <= MANY_DEGREES) {
    return fmax(1 - od_chi_squared_probability(part->degrees * ratio, part->degrees), 0);
  }
  const double variance = 2 / (9 * part->degrees); /* Wilson and Hilferty (1931) */
  return erfc((cbrt(ratio) - 1 + variance) / sqrt(2 * variance)) / 2;
}

double od_variance_mixture_quantile(const od_student *part, size_t count, double probability) {
  const equation e = {part, count, 0, log(probability / (1 - probability)), variance_probability};
  return exp(solve(&e, log(part[count / 2].scale), 1));
}
