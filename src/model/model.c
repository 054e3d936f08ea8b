#include "model/model.h"

#include "model/polynomial.h"
#include "numeric/vector.h"

od_status od_check_d(od_workspace *work, const char *name, double d) {
  if (!isfinite(d)) return od_fail(work, OD_INVALID, "`%s` must be finite.", name);
  if (fabs(d) <= OD_MAX_D) return OD_OK;
  return od_fail(work, OD_TOO_LARGE, "`%s` must be between -%g and %g, but it is %g.", name,
                 OD_MAX_D, OD_MAX_D, d);
}

od_status od_check_length(od_workspace *work, size_t n) {
  if (n <= OD_MAX_LENGTH) return OD_OK;
  return od_fail(work, OD_TOO_LARGE, "A series may have at most %d points, but this has %.0f.",
                 OD_MAX_LENGTH, (double)n);
}

od_status od_check_filtering(od_workspace *work, const od_model *model, size_t n) {
  OD_TRY(od_check_length(work, n));
  if ((double)n * (double)(model->p + model->q) <= OD_MAX_CELLS) return OD_OK;
  return od_fail(work, OD_TOO_LARGE, "The length times the AR and MA lags may be at most %g.",
                 OD_MAX_CELLS);
}

od_status od_extend(od_workspace *work, const od_series *past, size_t horizon, const double *xreg,
                    od_series *whole) {
  if (horizon > OD_MAX_HORIZON) {
    return od_fail(work, OD_TOO_LARGE, "`horizon` may be at most %d.", OD_MAX_HORIZON);
  }
  if (past->regressors > 0 && horizon > 0 && !xreg) {
    return od_fail(work, OD_INVALID, "`xreg` must give the regressors of the steps ahead.");
  }
  const size_t n = past->n + horizon;
  double *y = od_doubles(work, n);
  double *x = od_doubles(work, n * past->regressors);
  OD_TRY(od_allocated(work));
  od_copy(past->n, past->y, y);
  od_fill(horizon, NAN, y + past->n);
  for (size_t k = 0; k < past->regressors; k++) {
    od_copy(past->n, past->xreg + k * past->n, x + k * n);
    if (xreg) od_copy(horizon, xreg + k * horizon, x + k * n + past->n);
  }
  *whole = (od_series){y, n, x, past->regressors, past->timing};
  return OD_OK;
}

size_t od_trailing_gap(const od_series *series) {
  size_t count = 0;
  while (count < series->n && isnan(series->y[series->n - 1 - count])) count++;
  return count;
}

od_status od_check_tails(od_workspace *work, const double *probabilities, size_t count) {
  const double least_tail = 1e-300; /* that od_normal_quantile() takes */
  for (size_t i = 0; i < count; i++) {
    if (probabilities[i] >= least_tail && probabilities[i] < 1) continue;
    return od_fail(work, OD_INVALID, "`probabilities` must be between 0 and 1.");
  }
  return OD_OK;
}

od_status od_check_result(od_workspace *work, size_t n, const double *x) {
  if (od_all_finite(n, x)) return OD_OK;
  return od_fail(work, OD_INACCURATE,
                 "The result overflows: the values or the coefficients are too large.");
}

od_status od_check_model(od_workspace *work, const od_model *model) {
  OD_TRY(od_check_d(work, "d", model->d));
  if (!od_all_finite(model->p, model->ar)) return od_fail(work, OD_INVALID, "`ar` must be finite.");
  if (!od_all_finite(model->q, model->ma)) return od_fail(work, OD_INVALID, "`ma` must be finite.");
  if (od_is_stable(od_phi(model))) return OD_OK;
  return od_fail(work, OD_INVALID,
                 "`ar` must be stationary, but its polynomial has a root on or inside the unit "
                 "circle. Express a unit root by raising `d`.");
}

size_t od_differences(double d_max) {
  return d_max > 0.5 ? (size_t)ceil(fmin(d_max, OD_MAX_LENGTH) - 0.5) : 0;
}

size_t od_least_differences(double d) {
  return d >= 0.5 ? (size_t)floor(fmin(d, OD_MAX_LENGTH) + 0.5) : 0;
}

size_t od_sums_for(double d) {
  const double lowest = -0.75;
  return d < lowest ? (size_t)ceil(fmin(lowest - d, OD_MAX_LENGTH)) : 0;
}
