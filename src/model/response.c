/* The model as a filter: its impulse response, and the fractional difference. */
#include "model/response.h"

#include "model/model.h"
#include "model/polynomial.h"
#include "numeric/special.h"
#include "numeric/vector.h"

od_status od_irf(od_workspace *work, const od_model *model, size_t count, double *out) {
  OD_TRY(od_check_filtering(work, model, count));
  od_binomial_series(count, -model->d, out);
  od_filter(od_theta(model), 0, count, out);
  od_inverse_filter(od_phi(model), 0, count, out);
  return od_check_result(work, count, out);
}

/* The filter's rounding error is relative to the whole sequence, so it is applied where that is
 * smallest: after whole differences, and before whole sums. */
void od_fractional_difference(od_power_filter *filter, double d, size_t n, double *x) {
  const int whole = (int)floor(d + 0.5);
  if (whole > 0) od_difference_from_zero(1, whole, n, x);
  od_power_filter_set(filter, d - whole);
  od_power_filter_apply(filter, n, x);
  if (whole < 0) od_difference_from_zero(1, whole, n, x);
}

static od_status frac_diff(od_workspace *work, const double *y, size_t n, double d, double *out) {
  if (n > 0 && (!y || !out)) return od_fail(work, OD_INVALID, "`y` and `out` must not be NULL.");
  OD_TRY(od_check_d(work, "d", d));
  OD_TRY(od_check_length(work, n));
  if (!od_all_finite(n, y)) {
    return od_fail(work, OD_INVALID, "`y` must have no missing or infinite value.");
  }
  od_power_filter filter;
  OD_TRY(od_power_filter_open(work, n, &filter));
  const double unit = od_magnitude(n, y);
  od_kernels()->affine(n, 1 / unit, 0, y, out);
  od_fractional_difference(&filter, d, n, out);
  od_scale(n, unit, out);
  return od_check_result(work, n, out);
}

od_status od_frac_diff(od_workspace *work, const double *y, size_t n, double d, double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, frac_diff(work, y, n, d, out));
}
