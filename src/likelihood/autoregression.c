#include "likelihood/autoregression.h"

#include <float.h>

#include "model/autocovariance.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

static const double whitening_cost = 100; /* operations a point */

/* Gamma - G'G carries errors of DBL_EPSILON * Gamma[0], so a small pivot is inaccurate. */
static od_status factorise(od_workspace *work, od_autoregression *model) {
  const size_t p = model->phi.order;
  const double tolerable = 1e-4;
  for (size_t k = 0; k < p; k++) {
    for (size_t i = 0; i <= k; i++) {
      const double *g = model->cross;
      const double known = g ? od_dot(model->tail, g + i * model->tail, g + k * model->tail) : 0;
      model->factor[i + k * p] = model->gamma[i + k * p] - known;
    }
    OD_TRY(od_spend(work, (double)k * (double)model->tail));
  }
  bool accurate = od_cholesky(p, model->factor);
  for (size_t i = 0; i < p && accurate; i++) {
    const double pivot = model->factor[i + i * p] * model->factor[i + i * p];
    accurate = DBL_EPSILON * model->gamma[0] < tolerable * pivot;
    model->logdet += log(pivot);
  }
  if (accurate) return OD_OK;
  return od_fail(work, OD_INACCURATE,
                 "`ar` has roots too close to the unit circle for an accurate likelihood. Express "
                 "a unit root by raising `d`.");
}

od_status od_autoregression_open(od_workspace *work, od_whitener *whitener, double delta,
                                 od_polynomial phi, size_t rows, od_autoregression *model) {
  const size_t p = phi.order;
  if (rows <= p) {
    return od_fail(work, OD_TOO_SHORT, "`y` is too short for AR terms that reach lag %d.", (int)p);
  }
  if ((double)rows * (double)p > OD_MAX_CELLS) {
    return od_fail(work, OD_TOO_LARGE, "`y` is too long for AR terms that reach lag %d.", (int)p);
  }
  *model = (od_autoregression){.whitener = whitener, .phi = phi, .tail = rows - p};
  od_whitener_set(whitener, delta, model->tail);
  model->logdet = whitener->logdet;
  if (p == 0) return OD_OK;

  const size_t lags = delta == 0 ? p + 1 : rows;
  model->cross = delta == 0 ? NULL : od_doubles(work, p * model->tail);
  model->gamma = od_doubles(work, p * p);
  model->factor = od_doubles(work, p * p);
  const od_mark mark = od_top(work);
  double *g = od_doubles(work, lags + p);
  OD_TRY(od_memory(work));
  OD_TRY(od_cross_covariance(work, delta, phi, lags, g));
  for (size_t i = 0; i < p && model->cross; i++) {
    od_copy(model->tail, g + p - i, model->cross + i * model->tail);
    od_whiten(whitener, model->cross + i * model->tail);
    OD_TRY(od_spend(work, whitening_cost * (double)rows));
  }
  OD_TRY(od_first_autocovariances(work, phi, g));
  for (size_t k = 0; k < p; k++) {
    for (size_t i = 0; i < p; i++) model->gamma[i + k * p] = g[i > k ? i - k : k - i];
  }
  od_release(work, mark);
  return factorise(work, model);
}

void od_autoregression_whiten_tail(const od_autoregression *model, double *x) {
  const size_t p = model->phi.order;
  od_filter(model->phi, p, p + model->tail, x);
  od_whiten(model->whitener, x + p);
}

static void whiten_head(const od_autoregression *model, double *x) {
  const size_t p = model->phi.order;
  for (size_t i = 0; i < p && model->cross; i++) {
    x[i] -= od_dot(model->tail, model->cross + i * model->tail, x + p);
  }
  od_solve_upper_transposed(p, model->factor, p, x);
}

static void whiten(const od_autoregression *model, double *x) {
  od_autoregression_whiten_tail(model, x);
  whiten_head(model, x);
}

static double choose(size_t n, size_t k) {
  double value = 1;
  for (size_t i = 0; i < k; i++) value *= ((double)n - (double)i) / (double)(i + 1);
  return value;
}

/* phi(B) choose(t + p, i) = sum over k of weight_k choose(t, i - k), by Vandermonde's identity. */
static double vandermonde_weight(od_polynomial phi, size_t k) {
  double weight = choose(phi.order, k);
  for (size_t lag = 1; lag <= phi.order; lag++)
    weight -= phi.c[lag - 1] * choose(phi.order - lag, k);
  return weight;
}

static void whiten_polynomials(const od_autoregression *model, size_t count, double *const *out) {
  const size_t p = model->phi.order;
  od_whiten_polynomials(model->whitener, count, out, p);
  for (size_t i = count; p > 0 && i-- > 0;) {
    od_scale(model->tail, vandermonde_weight(model->phi, 0), out[i] + p);
    for (size_t k = 1; k <= i; k++) {
      od_add_scaled(model->tail, vandermonde_weight(model->phi, k), out[i - k] + p, out[i] + p);
    }
    for (size_t t = 0; t < p; t++) out[i][t] = choose(t, i);
    whiten_head(model, out[i]);
  }
}

od_status od_autoregression_whiten_columns(od_workspace *work, const od_autoregression *model,
                                           const od_columns *columns) {
  const size_t first = columns->first_polynomial;
  const size_t closed = columns->gain != 0 ? columns->polynomials : 0;
  whiten_polynomials(model, closed, columns->column + first);
  for (size_t i = 0; i < closed && columns->gain != 1; i++) {
    od_scale(columns->rows, columns->gain, columns->column[first + i]);
  }
  for (size_t i = 0; i < columns->count; i++) {
    if (i < first || i >= first + closed) whiten(model, columns->column[i]);
    OD_TRY(od_spend(work, whitening_cost * (double)columns->rows));
  }
  return OD_OK;
}
