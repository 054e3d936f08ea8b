#include "covariance/projection.h"

#include <float.h>

#include "numeric/linalg.h"
#include "numeric/vector.h"

/* The orthogonal columns so far. */
typedef struct {
  size_t rows, count;
  const double **column;
  double *squares;
} basis;

/* Takes the basis out of x, and adds each column's coefficient to `along`. One at a time this is
 * modified Gram-Schmidt, whose R is as accurate as Householder's (Bjorck 1967). Returns the squares
 * that were taken out in batches. */
static double take_out(const basis *b, bool in_batches, double *x, double *along) {
  const od_kernel_set *kernels = od_kernels();
  double taken = 0;
  size_t i = 0;
  for (; in_batches && i + OD_DOTS <= b->count; i += OD_DOTS) {
    double batch[OD_DOTS];
    kernels->dots(b->rows, x, b->column + i, batch);
    for (size_t k = 0; k < OD_DOTS; k++) {
      taken += batch[k] * batch[k] / b->squares[i + k];
      along[i + k] += batch[k] /= b->squares[i + k];
    }
    kernels->subtract(b->rows, OD_DOTS, batch, b->column + i, x);
  }
  for (; i < b->count; i++) {
    if (b->squares[i] == 0) continue;
    const double coefficient = kernels->dot(b->rows, b->column[i], x) / b->squares[i];
    kernels->axpy(b->rows, -coefficient, b->column[i], x, x);
    along[i] += coefficient;
  }
  return taken;
}

/* Returns the squares that are left. Batches are as accurate if they are repeated when they leave
 * little (Daniel et al. 1976). */
static double orthogonalise(const basis *b, bool in_batches, double *x, double *along) {
  const double little = 1e-3;
  od_fill(b->count, 0, along);
  const double taken = take_out(b, in_batches, x, along);
  const double squares = od_dot(b->rows, x, x);
  if (!(squares < little * taken)) return squares;
  take_out(b, in_batches, x, along);
  return od_dot(b->rows, x, x);
}

od_status od_project(od_workspace *work, const od_columns *columns, od_projection *projection) {
  const size_t skipped = columns->integrated;
  const size_t order = projection->order;
  const size_t end = skipped + order;
  if (!projection->factor) projection->factor = od_doubles(work, order * order);
  double *along = od_doubles(work, 3 * end);
  OD_TRY(od_allocated(work));
  double *length = along + end;
  basis b = {columns->rows, 0, (const double **)columns->column, length + end};
  od_fill(order * order, 0, projection->factor);
  if (order > 0) projection->size = sqrt(od_dot(b.rows, b.column[end - 1], b.column[end - 1]));
  for (size_t i = 0; i < end; b.count = ++i) {
    b.squares[i] = orthogonalise(&b, !projection->may_be_singular, columns->column[i], along);
    const bool may_vanish = i >= skipped && projection->may_be_singular;
    if (!isfinite(b.squares[i]) || (b.squares[i] == 0 && !may_vanish)) {
      return od_fail(work, OD_INACCURATE,
                     "The likelihood is lost to rounding at these parameters.");
    }
    along[i] = 1;
    length[i] = sqrt(b.squares[i]);
    if (i < skipped) projection->logdet += log(b.squares[i]);
    for (size_t k = skipped; k <= i; k++) {
      projection->factor[k - skipped + (i - skipped) * order] = along[k] * length[k];
    }
    OD_TRY(od_spend(work, 4 * (double)b.rows * (double)i));
  }
  b.count = skipped;
  for (size_t i = end; i < columns->count; i++) orthogonalise(&b, true, columns->column[i], along);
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
