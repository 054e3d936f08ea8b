#include "covariance/causal.h"

#include "numeric/linalg.h"
#include "numeric/vector.h"

/* S^-1 is kept by the Sherman-Morrison formula. */
static od_status find_gains(od_workspace *work, od_causal *causal) {
  const size_t p = causal->model.phi.order;
  const size_t tail = causal->model.tail;
  double *columns = causal->model.cross;
  double *inverse = od_zeros(work, p * p);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < p; i++) {
    inverse[i + i * p] = 1;
    for (size_t k = 0; k < i; k++) {
      od_add_scaled(tail, -causal->root[k + i * p], columns + k * tail, columns + i * tail);
    }
    od_scale(tail, 1 / causal->root[i + i * p], columns + i * tail);
  }
  for (size_t t = 0; t < tail; t++) {
    double *g = causal->cross + 2 * p * t;
    double *a = g + p;
    for (size_t i = 0; i < p; i++) g[i] = columns[t + i * tail];
    for (size_t i = 0; i < p; i++) a[i] = od_short_dot(p, inverse + i * p, g);
    const double variance = 1 - od_short_dot(p, a, g);
    causal->scale[t] = sqrt(variance);
    for (size_t i = 0; i < p; i++) {
      for (size_t k = 0; k < p; k++) inverse[k + i * p] += a[k] * (a[i] / variance);
    }
    if (t % 64 == 0) OD_TRY(od_spend(work, 256 * (double)p * (double)p));
  }
  return OD_OK;
}

od_status od_causal_open(od_workspace *work, double delta, od_polynomial phi, size_t rows,
                         od_causal *causal) {
  const size_t p = phi.order;
  *causal = (od_causal){.rows = rows};
  OD_TRY(od_whitener_open(work, rows, &causal->whitener));
  OD_TRY(od_autoregression_open(work, &causal->whitener, delta, phi, rows, true, &causal->model));
  causal->root = causal->model.gamma;
  od_cholesky(p, causal->root); /* cannot fail, since Gamma - G'G is positive definite */
  if (!causal->model.cross) return OD_OK;
  causal->cross = od_doubles(work, 2 * p * causal->model.tail);
  causal->scale = od_doubles(work, causal->model.tail);
  OD_TRY(od_allocated(work));
  return find_gains(work, causal);
}

void od_causal_whiten(const od_causal *causal, double *x) {
  const size_t p = causal->model.phi.order;
  double r[OD_MAX_LAG];
  od_autoregression_whiten_tail(&causal->model, x);
  od_solve_upper_transposed(p, causal->root, p, x);
  od_copy(p, x, r);
  for (size_t t = 0; t < causal->model.tail && causal->cross; t++) {
    const double *g = causal->cross + 2 * p * t;
    const double e = x[p + t];
    x[p + t] = (e - od_short_dot(p, g + p, r)) / causal->scale[t];
    for (size_t i = 0; i < p; i++) r[i] -= g[i] * e;
  }
}

void od_causal_colour(const od_causal *causal, od_power_filter *filter, size_t from, double *x) {
  const size_t p = causal->model.phi.order;
  const size_t head = from == 0 ? p : 0; /* how many of the first p rows x holds */
  const size_t first = from + head - p;  /* the first row of the tail that it holds */
  double r[OD_MAX_LAG];
  od_fill(p, 0, r);
  od_copy(head, x, r);
  for (size_t i = 0; i < head; i++) x[i] = od_short_dot(i + 1, causal->root + i * p, r);
  double *e = x + head;
  for (size_t t = first; t < causal->model.tail && causal->cross; t++, e++) {
    const double *g = causal->cross + 2 * p * t;
    *e = *e * causal->scale[t] + od_short_dot(p, g + p, r);
    for (size_t i = 0; i < p; i++) r[i] -= g[i] * *e;
  }
  od_colour(&causal->whitener, filter, first, x + head);
  od_inverse_filter(causal->model.phi, head, causal->rows - from, x);
}

double od_causal_deviation(const od_causal *causal, size_t row) {
  const size_t p = causal->model.phi.order;
  if (row < p) return causal->root[row + row * p];
  const od_whitener *whitener = &causal->whitener;
  const size_t t = row - p;
  return (causal->cross ? causal->scale[t] : 1) / (whitener->b[t] * whitener->scale[t]);
}
