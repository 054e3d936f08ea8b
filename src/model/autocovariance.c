/* The autocovariances of Hosking (1981) and Sowell (1992), without finding the AR roots, so that
 * repeated, zero and near-unit roots are no special case. docs/mathematics.md has the formulas. */
#include "model/autocovariance.h"

#include "model/far_lags.h"
#include "model/model.h"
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

od_status od_cross_covariance(od_workspace *work, double delta, od_polynomial phi, size_t count,
                              double *g) {
  const size_t p = phi.order;
  fractional_autocovariances(delta, count, g);
  if (delta == 0 || p == 0) {
    od_fill(p, 0, g + count);
    return OD_OK;
  }
  OD_TRY(od_far_cross_covariance(work, delta, phi, count, g + count));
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

od_status od_autocovariances(od_workspace *work, const od_model *model, size_t count, double *out) {
  const od_mark mark = od_top(work);
  const size_t j = od_sums_for(model->d); /* clear of the pole at delta = 1/2 */
  const size_t lags = od_max_size(count + j + model->q, model->p) + 1;
  double *acvf = od_doubles(work, lags + model->p + model->q + 1);
  OD_TRY(od_allocated(work));
  OD_TRY(od_cross_covariance(work, model->d + (double)j, od_phi(model), lags, acvf));
  OD_TRY(od_autocovariances_from_cross(work, od_phi(model), lags, acvf));
  od_filter_autocovariances(od_theta(model), j, count, acvf);
  od_copy(count, acvf, out);
  od_release(work, mark);
  if (count == 0 || (out[0] > 0 && od_all_finite(count, out))) return OD_OK;
  return od_fail(work, OD_INACCURATE,
                 "The autocovariances are lost to rounding: the coefficients are too extreme.");
}
