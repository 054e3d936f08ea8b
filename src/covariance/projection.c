#include "covariance/projection.h"

#include <float.h>

#include "numeric/linalg.h"
#include "numeric/vector.h"

/* Modified Gram-Schmidt, whose R is as accurate as Householder's (Bjorck 1967). */
od_status od_project(od_workspace *work, const od_columns *columns, od_projection *projection) {
  const size_t skipped = columns->integrated;
  const size_t order = projection->order;
  if (!projection->factor) projection->factor = od_doubles(work, order * order);
  OD_TRY(od_allocated(work));
  od_fill(order * order, 0, projection->factor);
  const double *series = columns->column[skipped + order - 1];
  projection->size = sqrt(od_dot(columns->rows, series, series));
  for (size_t i = 0; i < skipped + order; i++) {
    const double *x = columns->column[i];
    const double squares = od_dot(columns->rows, x, x);
    if (squares == 0 && i >= skipped && projection->may_be_singular) continue;
    if (!(squares > 0) || isinf(squares)) {
      return od_fail(work, OD_INACCURATE,
                     "The likelihood is lost to rounding at these parameters.");
    }
    const size_t end = i < skipped ? columns->count : skipped + order;
    double *row = i < skipped ? NULL : projection->factor + (i - skipped);
    if (row) row[(i - skipped) * order] = sqrt(squares);
    if (!row) projection->logdet += log(squares);
    for (size_t k = i + 1; k < end; k++) {
      const double product = od_dot(columns->rows, x, columns->column[k]);
      od_add_scaled(columns->rows, -product / squares, x, columns->column[k]);
      if (row) row[(k - skipped) * order] = product / sqrt(squares);
    }
    OD_TRY(od_spend(work, 4 * (double)columns->rows * (double)(end - i)));
  }
  return OD_OK;
}

od_value od_gaussian_value(double squares, double count, double logdet, double unit) {
  const double sigma = sqrt(squares / count) * unit;
  const double loglik = -(count * (log(2 * OD_PI) + 1 + 2 * log(sigma)) + logdet) / 2;
  return (od_value){.loglik = loglik, .sigma2 = sigma * sigma, .count = count};
}

/* Roughly how much (1 - B)^d magnifies n points of white noise, once what it sums from the start
 * has been projected out. */
static double noise_gain(double d, double n) {
  return d > -1 ? exp2(fmax(d, 0)) : pow(n * 2 / (OD_PI * (1 - d)), -d) / sqrt(n);
}

/* The series is rounded at unit length, and again as it is whitened. That noise is set against what
 * is left of the series. */
double od_rounding_of(double size, double norm, double d, double count) {
  const double noise = DBL_EPSILON / 4 * fmax(size, noise_gain(d, count)) / norm;
  return noise * (sqrt(count) + count * noise);
}

od_value od_projection_value(const od_projection *projection, const od_design *design, double d,
                             bool restricted) {
  const size_t diagonal = projection->order + 1;
  const size_t integrated = restricted ? design->terms : 0;
  double logdet = projection->logdet;
  for (size_t i = 0; i < integrated; i++) {
    logdet += 2 * log(projection->factor[i * diagonal]);
    if (i >= design->trend_terms) logdet += 2 * log(design->factor[i * diagonal]);
  }
  const double norm = projection->factor[design->terms * diagonal];
  const double count = (double)(design->observations - integrated);
  od_value value = od_gaussian_value(norm * norm, count, logdet, design->unit);
  value.rounding = od_rounding_of(projection->size, norm, d, count);
  return value;
}

void od_restore_columns(const od_design *design, od_projection *projection) {
  od_multiply_upper(projection->order, projection->factor, design->factor, projection->factor);
}

static const double least_pivot = 1e-9;

static bool is_negligible(double value, double pivot) {
  return fabs(value) < (pivot == 0 ? least_pivot : 1e-100);
}

double od_rotate_in(const od_recursive_fit *regression, size_t started, double *row) {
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

double od_residual_of(const od_recursive_fit *regression, double *row) {
  const size_t count = regression->count;
  for (size_t i = 0; i < regression->unknowns; i++) {
    const double *r = regression->factor + i * count;
    if (is_negligible(row[i], r[i])) continue;
    if (r[i] == 0) return NAN;
    od_add_scaled(count - i, -row[i] / r[i], r + i, row + i);
  }
  return row[count - 1];
}
