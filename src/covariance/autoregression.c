#include "covariance/autoregression.h"

#include <float.h>

#include "model/autocovariance.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

static const double whitening_cost = 100; /* operations a point */

/* out_i = x'(g + p - i), for i < p. */
static void shifted_dots(const od_autoregression *model, const double *x, double *out) {
  const size_t p = model->phi.order;
  od_dots(model->tail, x, (od_rows){model->g + p, -1}, p, out);
}

/* out = G'e, without G. */
static void correlate(const od_autoregression *model, const double *e, double *out) {
  od_copy(model->tail, e, model->spare);
  od_whiten_transposed(model->whitener, model->spare);
  shifted_dots(model, model->spare, out);
}

/* Gamma - G'G changes along its diagonals by rise rise' - fall fall'. That is because a Toeplitz
 * matrix's inverse does so, by its last and first whitening filters. Takes G'G out of `row`, the
 * first, and sets the other two from their second place on. */
static od_status describe_shifts(od_workspace *work, const od_autoregression *model, double *row,
                                 double *rise, double *fall) {
  const size_t p = model->phi.order;
  const size_t n = model->tail;
  const double pass = 2 * (double)p * (double)n; /* operations */
  double *x = od_copy_of(work, model->g + p, n);
  OD_TRY(od_allocated(work));
  od_whiten(model->whitener, x);
  correlate(model, x, fall);
  od_add_scaled(p, -1, fall, row);
  OD_TRY(od_spend(work, pass));
  od_fill(n, 0, x);
  x[n - 1] = 1;
  correlate(model, x, rise + 1);
  OD_TRY(od_spend(work, pass));
  od_reverse(n, model->spare);
  shifted_dots(model, model->spare, fall);
  fall[0] = 0;
  return od_spend(work, pass);
}

static od_status factorise_by_shifts(od_workspace *work, od_autoregression *model,
                                     const double *acvf, bool *definite) {
  const size_t p = model->phi.order;
  const od_mark mark = od_top(work);
  double *row = od_copy_of(work, acvf, p);
  double *rise = od_zeros(work, p + 1);
  double *fall = od_zeros(work, p);
  double *spare = od_doubles(work, p);
  OD_TRY(od_allocated(work));
  if (model->spare) OD_TRY(describe_shifts(work, model, row, rise, fall));
  *definite = od_cholesky_near_toeplitz(p, row, rise, fall, spare, model->factor);
  od_release(work, mark);
  return OD_OK;
}

static od_status factorise_by_columns(od_workspace *work, od_autoregression *model,
                                      const double *acvf, bool *definite) {
  const size_t p = model->phi.order;
  const size_t n = model->tail;
  model->gamma = od_doubles(work, p * p);
  OD_TRY(od_allocated(work));
  for (size_t k = 0; k < p; k++) {
    for (size_t i = 0; i < p; i++) model->gamma[i + k * p] = acvf[i > k ? i - k : k - i];
  }
  od_copy(p * p, model->gamma, model->factor);
  for (size_t k = 0; k < p && model->cross; k++) {
    double *column = model->cross + k * n;
    od_copy(n, model->g + p - k, column);
    od_whiten(model->whitener, column);
    for (size_t i = 0; i <= k; i++)
      model->factor[i + k * p] -= od_dot(n, model->cross + i * n, column);
    OD_TRY(od_spend(work, (whitening_cost + (double)k) * (double)n));
  }
  *definite = od_cholesky(p, model->factor);
  return OD_OK;
}

/* Gamma - G'G carries errors of DBL_EPSILON * Gamma[0], so a small pivot is inaccurate. */
static od_status factorise(od_workspace *work, od_autoregression *model, const double *acvf,
                           bool form_cross) {
  const size_t p = model->phi.order;
  const double tolerable = 1e-4;
  bool accurate;
  OD_TRY((form_cross ? factorise_by_columns : factorise_by_shifts)(work, model, acvf, &accurate));
  for (size_t i = 0; i < p && accurate; i++) {
    const double pivot = model->factor[i + i * p] * model->factor[i + i * p];
    accurate = DBL_EPSILON * acvf[0] < tolerable * pivot;
    model->logdet += log(pivot);
  }
  if (accurate) return OD_OK;
  return od_fail(work, OD_INACCURATE,
                 "`ar` has roots too close to the unit circle for an accurate likelihood. Express "
                 "a unit root by raising `d`.");
}

od_status od_autoregression_open(od_workspace *work, od_whitener *whitener, double delta,
                                 od_polynomial phi, size_t rows, bool form_cross,
                                 od_autoregression *model) {
  const size_t p = phi.order;
  if (rows <= p) {
    return od_fail(work, OD_TOO_SHORT, "`y` is too short for AR terms that reach lag %d.", (int)p);
  }
  if (form_cross && (double)rows * (double)p > OD_MAX_CELLS) {
    return od_fail(work, OD_TOO_LARGE, "`y` is too long for AR terms that reach lag %d.", (int)p);
  }
  *model = (od_autoregression){.whitener = whitener, .phi = phi, .tail = rows - p};
  od_whitener_set(whitener, delta, model->tail);
  model->logdet = whitener->logdet;
  if (p == 0) return OD_OK;

  const size_t lags = delta == 0 ? p + 1 : rows;
  double *g = od_doubles(work, lags + p);
  double *acvf = od_doubles(work, p + 1);
  model->factor = od_doubles(work, p * p);
  if (delta != 0) {
    model->g = g;
    model->cross = form_cross ? od_doubles(work, p * model->tail) : NULL;
    model->spare = form_cross ? NULL : od_doubles(work, model->tail);
  }
  OD_TRY(od_allocated(work));
  OD_TRY(od_cross_covariance(work, delta, phi, lags, g));
  od_copy(p + 1, g, acvf);
  OD_TRY(od_autocovariances_from_cross(work, phi, p + 1, acvf));
  return factorise(work, model, acvf, form_cross);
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
  if (model->spare) {
    double known[OD_MAX_LAG];
    correlate(model, x + p, known);
    od_add_scaled(p, -1, known, x);
  }
  od_solve_upper_transposed(p, model->factor, p, x);
}

void od_autoregression_whiten(const od_autoregression *model, double *x) {
  od_autoregression_whiten_tail(model, x);
  whiten_head(model, x);
}

/* e -= G x, without G if it is not formed. */
static void remove_cross(const od_autoregression *model, const double *x, double *e) {
  const size_t p = model->phi.order;
  for (size_t i = 0; i < p && model->cross; i++) {
    od_add_scaled(model->tail, -x[i], model->cross + i * model->tail, e);
  }
  if (!model->spare) return;
  od_fill(model->tail, 0, model->spare);
  for (size_t i = 0; i < p; i++) od_add_scaled(model->tail, x[i], model->g + p - i, model->spare);
  od_whiten(model->whitener, model->spare);
  od_add_scaled(model->tail, -1, model->spare, e);
}

void od_autoregression_whiten_transposed(const od_autoregression *model, double *x) {
  const size_t p = model->phi.order;
  const size_t rows = p + model->tail;
  double head[OD_MAX_LAG];
  od_solve_upper(p, model->factor, p, x);
  remove_cross(model, x, x + p);
  od_whiten_transposed(model->whitener, x + p);
  if (p == 0) return;
  od_copy(p, x, head);
  od_fill(p, 0, x);
  od_reverse(rows, x);
  od_filter(model->phi, 0, rows, x);
  od_reverse(rows, x);
  od_add_scaled(p, 1, head, x);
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
    if (i < first || i >= first + closed) od_autoregression_whiten(model, columns->column[i]);
    OD_TRY(od_spend(work, (whitening_cost + (double)model->phi.order) * (double)columns->rows));
  }
  return OD_OK;
}
