/* The autocovariances of Hosking (1981) and Sowell (1992), without finding the AR roots, so that
 * repeated, zero and near-unit roots are no special case. docs/methods.md has the formulas. */
#include "model/autocovariance.h"

#include <float.h>

#include "numeric/vector.h"

double od_fractional_variance(double delta) {
  const double gamma = tgamma(1 - delta);
  return tgamma(1 - 2 * delta) / (gamma * gamma);
}

static void fractional_autocovariances(double delta, size_t count, double *out) {
  out[0] = od_fractional_variance(delta);
  if (count < 2) return;
  out[1] = out[0] * delta / (1 - delta); /* where the ratio below would cancel */
  od_kernels()->continue_ratios(count - 1, 1 - 2 * delta, 1 - delta, out + 1);
}

/* For h >= 1 the cross-covariance is
 *
 *     g(h) = sin(pi delta) / pi * integral over (0, 1) of t^(h+delta-1) (1-t)^(-2 delta) / phi(t).
 *
 * With t = exp(-s) the integrand is analytic in a strip about the real axis of log s, whatever the
 * roots, so the trapezoid rule converges geometrically. Towards s = 0 the terms themselves become
 * a geometric series, which is summed in closed form. Every model takes its nodes from one grid. */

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

/* Sets g to the cross-covariances at as many lags as phi has, from `first` > 0 on. */
static od_status far_cross_covariance(od_workspace *work, double delta, od_polynomial phi,
                                      size_t first, double *g) {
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

od_status od_cross_covariance(od_workspace *work, double delta, od_polynomial phi, size_t count,
                              double *g) {
  const size_t p = phi.order;
  fractional_autocovariances(delta, count, g);
  if (delta == 0 || p == 0) {
    od_fill(p, 0, g + count);
    return OD_OK;
  }
  OD_TRY(far_cross_covariance(work, delta, phi, count, g + count));
  /* g(h) = gamma_u(h) + sum of ar_i g(h + i), which is stable when run backwards. */
  od_reverse(count + p, g);
  od_inverse_filter(phi, p, count + p, g);
  od_reverse(count + p, g);
  return OD_OK;
}

/* Solves phi(B) gamma_w(h) = g(h) for h = 0 .. p, where gamma_w is even. By that symmetry each step
 * down of Levinson's recursion carries the equations to the next lower order, and each step up
 * then yields one lag (Tunnicliffe Wilson 1979). */
od_status od_autocovariances_from_cross(od_workspace *work, od_polynomial phi, size_t count,
                                        double *g) {
  const od_mark mark = od_top(work);
  double *c = od_copy_of(work, phi.c, phi.order);
  OD_TRY(od_allocated(work));
  if (!od_to_partial(phi.order, OD_AR, c)) {
    return od_fail(work, OD_INACCURATE,
                   "`ar` has a root within rounding error of the unit circle.");
  }
  for (size_t k = phi.order; k > 0; k--) {
    od_reflect(k + 1, c[k - 1], 1 / ((1 - c[k - 1]) * (1 + c[k - 1])), g);
  }
  od_reverse(phi.order + 1, g); /* so that the sums run forwards */
  for (size_t k = 1; k < phi.order; k++) {
    od_reflect(k - 1, -c[k - 1], 1, c);
    g[phi.order - k - 1] += od_dot(k, c, g + phi.order - k);
  }
  od_reverse(phi.order + 1, g);
  od_inverse_filter(phi, phi.order + 1, count, g);
  od_release(work, mark);
  return OD_OK;
}

/* A Omega A' is Toeplitz, so it is the filter applied forwards and backwards to the two-sided
 * sequence. */
static void filter_both_ways(od_polynomial filter, size_t count, double *acvf) {
  const size_t order = filter.order;
  const size_t size = count + 2 * order;
  od_copy(count + order, acvf, acvf + order);
  for (size_t h = 1; h <= order; h++) acvf[order - h] = acvf[order + h];
  for (int pass = 0; pass < 2 && order > 0; pass++) {
    od_filter(filter, 0, size, acvf);
    od_reverse(size, acvf);
  }
  od_copy(count, acvf + order, acvf);
}

void od_filter_autocovariances(od_polynomial theta, size_t differences, size_t count,
                               double *acvf) {
  const double one = 1;
  filter_both_ways(theta, count + differences, acvf);
  while (differences-- > 0) {
    filter_both_ways((od_polynomial){&one, 1, OD_AR}, count + differences, acvf);
  }
}
