/* The autocovariances of Hosking (1981) and Sowell (1992), without finding the AR roots, so that
 * repeated, zero and near-unit roots are no special case. docs/mathematics.md has the formulas. */
#include "model/autocovariance.h"

#include <float.h>

#include "model/model.h"
#include "numeric/vector.h"

double od_fractional_variance(double delta) {
  const double gamma = tgamma(1 - delta);
  return tgamma(1 - 2 * delta) / (gamma * gamma);
}

/* Continues from out[0], which is at the lag `first`. */
static void continue_autocovariances(double delta, size_t first, size_t count, double *out) {
  const size_t exact = first == 0 && count > 1; /* lag 1, where the ratio would cancel */
  if (exact) out[1] = out[0] * delta / (1 - delta);
  od_kernels()->continue_ratios(count - exact, 1 - 2 * delta, (double)(first + exact) - delta,
                                out + exact);
}

static void fractional_autocovariances(double delta, size_t count, double *out) {
  out[0] = od_fractional_variance(delta);
  continue_autocovariances(delta, 0, count, out);
}

/* g(first .. first + p - 1) as sums of gamma_u(h + j) psi_j, where psi is the impulse response of
 * 1 / phi and g[-1] is gamma_u(first - 1). False if psi dies too slowly for that to be cheaper than
 * the integral below. */
static bool sum_far_lags(double delta, od_polynomial phi, size_t first, double *g) {
  enum { MOST_TERMS = 400, MOST_ORDER = 4 };
  const double spent = 1e-18;
  const size_t p = phi.order;
  const double least_rate = log(fabs(phi.c[p - 1])) / (double)p; /* that of the roots' mean */
  if (p > MOST_ORDER || least_rate * MOST_TERMS > log(spent)) return false;
  double psi[MOST_TERMS];
  size_t terms = p == 1 ? 2 + (size_t)(log(spent) / least_rate) : MOST_TERMS / p;
  terms = od_min_size(terms, MOST_TERMS);
  od_fill(terms, 0, psi);
  psi[0] = 1;
  od_inverse_filter(phi, 0, terms, psi);
  if (od_kernels()->largest(p, psi + terms - p) > spent) return false;
  double gamma[MOST_TERMS + MOST_ORDER];
  gamma[0] = g[-1];
  continue_autocovariances(delta, first - 1, terms + p, gamma);
  for (size_t i = 0; i < p; i++) g[i] = od_dot(terms, psi, gamma + 1 + i);
  return true;
}

enum { BATCH = 8 }; /* nodes of the quadrature below that go side by side */

/* At the nodes s = exp(log_s - step i): t = exp(-s), and the integrand by log s, without phi. */
typedef struct {
  double s[BATCH], gap[BATCH], term[BATCH]; /* gap is 1 - t */
} batch;

static void fill_batch(double log_s, double step, double rate, double delta, batch *b) {
  const double ratio = exp(-step);
  const double power_ratio = exp(-step * (1 - 2 * delta));
  double s = exp(log_s);
  double power = exp(log_s * (1 - 2 * delta));
  for (size_t i = 0; i < BATCH; i++) {
    const bool small = s < 1e-3; /* as most nodes are; series are then exact, and cheaper */
    b->gap[i] = small ? s * (1 - s / 2 * (1 - s / 3 * (1 - s / 4 * (1 - s / 5)))) : -expm1(-s);
    const double log_share = small ? -s / 2 * (1 - s / 12 * (1 - s * s / 120)) : log(b->gap[i] / s);
    const double x = -s * rate - 2 * delta * log_share;
    b->term[i] =
        power * (fabs(x) < 1e-3 ? 1 + x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4))) : exp(x));
    b->s[i] = s;
    s *= ratio;
    power *= power_ratio;
  }
}

/* g(first .. first + p - 1), where for h >= 1
 *
 *     g(h) = sin(pi delta) / pi * integral over (0, 1) of t^(h+delta-1) (1-t)^(-2 delta) / phi(t).
 *
 * With t = exp(-s) the integrand is analytic in a strip about the real axis of log s, whatever the
 * roots, so the trapezoid rule converges geometrically. Towards s = 0 the terms themselves become
 * a geometric series, which is summed in closed form. tails is scratch for p values. */
static void integrate_far_lags(double delta, od_polynomial phi, size_t first, double *tails,
                               double *g) {
  const size_t p = phi.order;
  const double step = 0.22;
  double sum = 0; /* phi(t) = phi(1) + (1 - t) * sum of tails_i t^i, which is accurate near 1 */
  double steepness = 0;
  for (size_t i = p; i-- > 0;) {
    tails[i] = sum += phi.c[i];
    steepness += fabs(sum);
  }
  const double at_one = 1 - sum;
  const double rate = (double)first + delta;
  const double curvature = rate + (double)p + steepness / fabs(at_one);
  const double remainder = 1 / expm1(step * (1 - 2 * delta));
  const double log_first = log(45 / rate);
  od_fill(p, 0, g);
  bool last = false;
  for (int node = 0; node < 1000 && !last; node += BATCH) {
    batch b;
    double tail[BATCH] = {0};
    fill_batch(log_first - step * node, step, rate, delta, &b);
    for (size_t i = p; i-- > 0;) {
      for (size_t k = 0; k < BATCH; k++) tail[k] = tail[k] * (1 - b.gap[k]) + tails[i];
    }
    for (size_t k = 0; k < BATCH; k++) b.term[k] /= at_one + b.gap[k] * tail[k];
    const double s = b.s[BATCH - 1];
    last = s * rate < 1 && s * curvature * b.term[BATCH - 1] * remainder < DBL_EPSILON * g[0];
    if (last) b.term[BATCH - 1] *= 1 + remainder;
    for (size_t i = 0; i < p; i++) {
      const double *x = b.term;
      g[i] += ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
      for (size_t k = 0; k < BATCH; k++) b.term[k] *= 1 - b.gap[k];
    }
  }
  od_scale(p, sin(OD_PI * delta) / OD_PI * step, g);
}

od_status od_cross_covariance(od_workspace *work, double delta, od_polynomial phi, size_t count,
                              double *g) {
  const size_t p = phi.order;
  fractional_autocovariances(delta, count, g);
  if (delta == 0 || p == 0) {
    od_fill(p, 0, g + count);
    return OD_OK;
  }
  const od_mark mark = od_top(work);
  double *tails = od_doubles(work, p);
  OD_TRY(od_allocated(work));
  if (!sum_far_lags(delta, phi, count, g + count)) {
    integrate_far_lags(delta, phi, count, tails, g + count);
  }
  /* g(h) = gamma_u(h) + sum of ar_i g(h + i), which is stable when run backwards. */
  od_reverse(count + p, g);
  od_inverse_filter(phi, p, count + p, g);
  od_reverse(count + p, g);
  od_release(work, mark);
  return OD_OK;
}

/* Solves phi(B) gamma_w(h) = g(h) for h = 0 .. p, where gamma_w is even. By that symmetry each step
 * down of Levinson's recursion carries the equations to the next lower order, and each step up
 * then yields one lag (Tunnicliffe Wilson 1979). */
od_status od_first_autocovariances(od_workspace *work, od_polynomial phi, double *g) {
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
  od_release(work, mark);
  return OD_OK;
}

od_status od_autocovariances_from_cross(od_workspace *work, od_polynomial phi, size_t count,
                                        double *g) {
  OD_TRY(od_first_autocovariances(work, phi, g));
  od_inverse_filter(phi, phi.order + 1, count, g);
  return OD_OK;
}

/* A Omega A' is Toeplitz, so it is the filter applied forwards and backwards to the two-sided
 * sequence. */
void od_filter_autocovariances(od_polynomial filter, size_t count, double *acvf) {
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

od_status od_autocovariances(od_workspace *work, const od_model *model, size_t count, double *out) {
  const od_mark mark = od_top(work);
  const size_t j = od_sums_to_reach(model->d, -0.75); /* clear of the pole at delta = 1/2 */
  const size_t lags = od_max_size(count + j + model->q, model->p) + 1;
  double *acvf = od_doubles(work, lags + model->p + model->q + 1);
  OD_TRY(od_allocated(work));
  OD_TRY(od_cross_covariance(work, model->d + (double)j, od_phi(model), lags, acvf));
  OD_TRY(od_autocovariances_from_cross(work, od_phi(model), lags, acvf));
  od_filter_autocovariances(od_theta(model), count + j, acvf);
  const double one = 1;
  for (size_t left = j; left-- > 0;) {
    od_filter_autocovariances((od_polynomial){&one, 1, OD_AR}, count + left, acvf);
  }
  od_copy(count, acvf, out);
  od_release(work, mark);
  if (count == 0 || (out[0] > 0 && od_all_finite(count, out))) return OD_OK;
  return od_fail(work, OD_INACCURATE,
                 "The autocovariances are lost to rounding: the coefficients are too extreme.");
}
