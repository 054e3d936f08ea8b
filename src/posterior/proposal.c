#include "posterior/proposal.h"

#include <float.h>

#include "numeric/linalg.h"
#include "numeric/vector.h"

static const double t_height = 0.375; /* the density of t with 4 degrees of freedom, at 0 */

od_component od_component_take(od_workspace *work, size_t dimension) {
  double *values = od_zeros(work, dimension * (dimension + 1));
  return (od_component){
      .dimension = dimension, .centre = values, .root = values ? values + dimension : NULL};
}

void od_component_copy(const od_component *from, od_component *to) {
  od_copy(from->dimension, from->centre, to->centre);
  od_copy(from->dimension * from->dimension, from->root, to->root);
  to->height = from->height;
}

bool od_component_set_scale(od_component *component, double *scale) {
  const size_t k = component->dimension;
  if (!od_cholesky(k, scale)) return false;
  double height = 1;
  for (size_t i = 0; i < k; i++) height *= t_height / scale[i + i * k];
  if (!isnormal(height)) return false;
  od_copy(k * k, scale, component->root);
  component->height = height;
  return true;
}

void od_component_scale(const od_component *component, double factor, double *scale) {
  const size_t k = component->dimension;
  od_fill(k * k, 0, scale);
  for (size_t j = 0; j < k; j++) {
    for (size_t i = 0; i <= j; i++) {
      scale[i + j * k] = factor * od_dot(i + 1, component->root + i * k, component->root + j * k);
    }
  }
}

/* Each coordinate of z has a density proportional to (1 + z^2 / 4)^(-5/2). */
double od_component_density(const od_component *component, const double *x) {
  const size_t k = component->dimension;
  double z[OD_MAX_PARAMETERS];
  double product = 1;
  for (size_t j = 0; j < k; j++) {
    const double *column = component->root + j * k;
    double rest = x[j] - component->centre[j];
    for (size_t i = 0; i < j; i++) rest -= column[i] * z[i];
    z[j] = rest / column[j];
    product *= 1 + z[j] * z[j] / 4;
  }
  return component->height / (product * product * sqrt(product));
}

/* With 4 degrees of freedom the distribution function inverts as a cubic. */
static double t_quantile(double probability) {
  const double root = sqrt(4 * probability * (1 - probability));
  const double size = 2 * sqrt(fmax(cos(acos(root) / 3) / root - 1, 0));
  return probability < 0.5 ? -size : size;
}

void od_component_draw(od_component *component, double *x) {
  const size_t index = component->drawn++;
  const size_t k = component->dimension;
  double z[OD_MAX_PARAMETERS];
  for (size_t j = 0; j < k; j++) {
    z[j] = t_quantile(od_even_point(index, j));
    x[j] = component->centre[j] + od_dot(j + 1, component->root + j * k, z);
  }
}

/* Kronecker's sequence: the fractional parts of the multiples of (1 + sqrt(prime)) / 2. The first
 * is the golden ratio, the most even of all, and goes to d. */
double od_even_point(size_t index, size_t coordinate) {
  static const unsigned char primes[OD_MAX_PARAMETERS + 1] = {
      5,  2,  3,  13, 7,  11, 17, 19,  23,  29,  31,  37,  41,  43,  47,  53,  59, 61,
      67, 71, 73, 79, 83, 89, 97, 101, 103, 107, 109, 113, 127, 131, 137, 139, 149};
  const double step = (1 + sqrt(primes[coordinate])) / 2;
  const double position = 0.5 + (double)index * step;
  return fmax(position - floor(position), DBL_EPSILON);
}
