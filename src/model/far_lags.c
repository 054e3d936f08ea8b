/* For h >= 1 the cross-covariance is
 *
 *     g(h) = sin(pi delta) / pi * integral over (0, 1) of t^(h+delta-1) (1-t)^(-2 delta) / phi(t).
 *
 * With t = exp(-s) the integrand is analytic in a strip about the real axis of log s, whatever the
 * roots, so the trapezoid rule converges geometrically. Towards s = 0 the terms themselves become
 * a geometric series, which is summed in closed form. Every model takes its nodes from one grid. */
#include "model/far_lags.h"

#include <float.h>

#include "numeric/vector.h"

enum { NODES = 512 }; /* the last has s = 1e-46, far below what a root near 1 can need */

static const double highest_log_s = 5.25;
static const double step = 0.21875; /* in log s, which is thus exact */
static const double lifetimes = 45; /* t^h is spent once s h is this */

typedef struct {
  double log_s[NODES], s[NODES], t[NODES];
  double gap[NODES];       /* 1 - t */
  double log_share[NODES]; /* log(gap / s) */
} grid;

static const grid *find_grid(od_workspace *work) {
  bool is_new;
  grid *nodes = od_cached(work, OD_QUADRATURES, 0, sizeof *nodes, &is_new);
  for (size_t i = 0; is_new && i < NODES; i++) {
    nodes->log_s[i] = highest_log_s - step * (double)i;
    nodes->s[i] = exp(nodes->log_s[i]);
    nodes->t[i] = exp(-nodes->s[i]);
    nodes->gap[i] = -expm1(-nodes->s[i]);
    nodes->log_share[i] = log(nodes->gap[i] / nodes->s[i]);
  }
  return nodes;
}

static size_t node_at(double log_s) {
  return (size_t)fmin(fmax((highest_log_s - log_s) / step, 0), NODES - 2 * OD_PANEL);
}

/* The terms are geometric to within about s times this. */
static double bend_of(od_polynomial phi, double rate) {
  double tail = 0;
  double steepness = 0;
  for (size_t i = phi.order; i-- > 0;) steepness += fabs(tail += phi.c[i]);
  return rate + (double)phi.order + steepness / fabs(1 - tail);
}

/* phi(t) as phi(1) + (1 - t) times a polynomial, which is accurate near t = 1. */
static void evaluate_phi(od_polynomial phi, size_t count, const double *t, const double *gap,
                         double *out) {
  const od_kernel_set *kernels = od_kernels();
  double tail = 0;
  for (size_t i = phi.order; i-- > 0;) {
    tail += phi.c[i];
    const double *factor = i > 0 ? t : gap;
    if (i + 1 == phi.order) {
      kernels->affine(count, tail, 0, factor, out);
    } else {
      kernels->affine(count, 1, tail, out, out);
      kernels->multiply(count, out, factor, out);
    }
  }
  kernels->affine(count, 1, 1 - tail, out, out);
}

od_status od_far_cross_covariance(od_workspace *work, double delta, od_polynomial phi, size_t first,
                                  double *g) {
  const od_kernel_set *kernels = od_kernels();
  const grid *nodes = find_grid(work);
  if (!nodes) return od_allocated(work);
  const double rate = (double)first + delta;
  const size_t from = node_at(log(lifetimes / rate));
  const size_t to = node_at(log(DBL_EPSILON) / (2 - 2 * delta) - log(bend_of(phi, rate)));
  const size_t count = ((od_max_size(to, from) - from + 1) / OD_PANEL + 1) * OD_PANEL;
  const double *t = nodes->t + from;
  _Alignas(64) double term[NODES]; /* at the lag before */
  _Alignas(64) double divisor[NODES];
  kernels->affine(count, -2 * delta, 0, nodes->log_share + from, term);
  od_add_scaled(count, 1 - rate, nodes->s + from, term);
  od_add_scaled(count, 1 - 2 * delta, nodes->log_s + from, term);
  kernels->exponential(count, 1, term, term);
  evaluate_phi(phi, count, t, nodes->gap + from, divisor);
  kernels->divide(count, term, divisor, term);
  term[count - 1] /= -expm1(-step * (1 - 2 * delta));
  const double factor = sin(OD_PI * delta) / OD_PI * step;
  for (size_t i = 0; i < phi.order; i++) {
    if (i > 0) kernels->multiply(count, term, t, term);
    g[i] = factor * od_dot(count, term, t);
  }
  return OD_OK;
}
