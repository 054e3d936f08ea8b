/* The model as a filter: its impulse response, and the fractional difference. */
#include "model/response.h"

#include "model/model.h"
#include "model/polynomial.h"
#include "numeric/special.h"
#include "numeric/vector.h"

enum { FGN_LAGS = 48 };

/* Fractional Gaussian noise is (1 - B)^-d times a filter of short memory, whose coefficients come
 * from the cepstrum of the ratio of the two spectra (Kolmogorov 1941). */
static void fgn_factor(double d, size_t count, double *factor) {
  enum { ANGLES = 256 };
  const od_driver fgn = {OD_MEMORY_FGN, .delta = d};
  double cepstrum[FGN_LAGS] = {0}; /* each times its lag */
  for (size_t i = 0; i < ANGLES; i++) {
    const double angle = OD_PI * ((double)i + 0.5) / ANGLES;
    const double ratio = log(od_driver_spectrum(fgn, angle)) + 2 * d * log(2 * sin(angle / 2));
    for (size_t k = 1; k < count; k++)
      cepstrum[k] += (double)k * ratio * cos((double)k * angle) / ANGLES;
  }
  factor[0] = 1;
  for (size_t j = 1; j < count; j++) {
    factor[j] = 0;
    for (size_t k = 1; k <= j; k++) factor[j] += cepstrum[k] * factor[j - k] / (double)j;
  }
}

od_status od_response(od_workspace *work, const od_process *process, size_t count, double *out) {
  const od_model *model = &process->arfima;
  OD_TRY(od_check_filtering(work, model, count));
  od_binomial_series(count, -model->d, out);
  const double tempering = od_tempering(process);
  for (size_t t = 0; tempering > 0 && t < count; t++) out[t] *= exp(-tempering * (double)t);
  if (process->memory == OD_MEMORY_FGN) {
    double factor[FGN_LAGS];
    fgn_factor(model->d, FGN_LAGS, factor);
    od_filter((od_polynomial){factor + 1, FGN_LAGS - 1, OD_MA}, 0, count, out);
  }
  if (process->seasonal_memory != 0) {
    const size_t terms = count / process->period + 1;
    double *factor = od_doubles(work, terms);
    OD_TRY(od_allocated(work));
    OD_TRY(od_spend(work, (double)terms * (double)count));
    od_binomial_series(terms, -process->seasonal_memory, factor);
    for (size_t t = count; t-- > 0;) {
      for (size_t j = 1; j * process->period <= t; j++)
        out[t] += factor[j] * out[t - j * process->period];
    }
  }
  od_filter(od_theta(model), 0, count, out);
  od_inverse_filter(od_phi(model), 0, count, out);
  return od_check_result(work, count, out);
}

/* The filter's rounding error is relative to the whole sequence, so it is applied where that is
 * smallest: after whole differences, and before whole sums. */
void od_fractional_difference(od_power_filter *filter, double d, size_t n, double *x) {
  const int whole = (int)floor(d + 0.5);
  if (whole > 0) od_difference_from_zero(1, whole, n, x);
  od_power_filter_apply(filter, d - whole, n, x);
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
