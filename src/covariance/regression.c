#include "covariance/regression.h"

#include "numeric/vector.h"

static const double least_pivot = 1e-9;

static bool is_negligible(double value, double pivot) {
  return fabs(value) < (pivot == 0 ? least_pivot : 1e-100);
}

double od_rotate_in(const od_regression *regression, size_t started, double *row) {
  const size_t count = regression->count;
  const size_t rest = regression->unknowns;
  double cosines = 1;
  for (size_t i = 0; i < started && cosines > 0; i++) {
    double *r = regression->factor + i * count;
    if (is_negligible(row[i], r[i])) continue;
    const double length = sqrt(r[i] * r[i] + row[i] * row[i]);
    const double cosine = r[i] / length;
    const double sine = row[i] / length;
    od_kernels()->mix(started - i, cosine, sine, -sine, r + i, row + i);
    od_kernels()->mix(count - rest, cosine, sine, -sine, r + rest, row + rest);
    cosines *= cosine;
  }
  return cosines;
}

double od_residual_of(const od_regression *regression, double *row) {
  const size_t count = regression->count;
  for (size_t i = 0; i < regression->unknowns; i++) {
    const double *r = regression->factor + i * count;
    if (is_negligible(row[i], r[i])) continue;
    if (r[i] == 0) return NAN;
    od_add_scaled(count - i, -row[i] / r[i], r + i, row + i);
  }
  return row[count - 1];
}
