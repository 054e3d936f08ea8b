#include "likelihood/whittle.h"

#include "likelihood/bands.h"
#include "numeric/periodogram.h"
#include "numeric/vector.h"

od_status od_bands_open(od_workspace *work, const od_design *design, od_bands *bands) {
  const size_t n = design->rows - od_cancelled_by(design);
  const size_t last = (n - 1) / 2;
  *bands = (od_bands){.differences = design->m, .n = n, .unit = design->unit};
  if (last == 0) return od_fail(work, OD_TOO_SHORT, "`y` is too short for a periodogram.");
  bands->count = last;
  bands->band = od_take(work, bands->count, sizeof *bands->band);
  const od_mark mark = od_top(work);
  double *x = od_doubles(work, n);
  double *periodogram = od_doubles(work, n / 2 + 1);
  OD_TRY(od_allocated(work));
  OD_TRY(od_residual_differences(work, design, design->m, NULL, n, x));
  OD_TRY(od_periodogram(work, n, x, NULL, periodogram));
  for (size_t k = 1; k <= last; k++) {
    const double half_angle = OD_PI * (double)k / (double)n;
    const double sine = sin(half_angle);
    bands->band[k - 1] = (od_band){.power = periodogram[k],
                                   .log_gap = 2 * log(2 * sine),
                                   .cosine = 1 - 2 * sine * sine,
                                   .sine = 2 * sine * cos(half_angle)};
  }
  od_release(work, mark);
  return OD_OK;
}

od_value od_whittle(const od_bands *bands, const od_model *model) {
  const double d = model->d - (double)bands->differences;
  double ratios = 0;
  for (const od_band *band = bands->band; band < bands->band + bands->count; band++) {
    const double inverse_gain = od_squared_gain(od_phi(model), band->cosine, band->sine) /
                                od_squared_gain(od_theta(model), band->cosine, band->sine);
    ratios += band->power * inverse_gain * exp(d * band->log_gap);
  }
  const double n = (double)bands->n;
  return od_gaussian_value(n * ratios / (double)bands->count, n, 0, bands->unit);
}

/* The autocovariances, up to a constant that no frequency but 0 sees. Towards d = 1/2 that constant
 * swamps the rest, so they are summed from those of the differences instead. */
static od_status shifted_autocovariances(od_workspace *work, const od_process *process, size_t m,
                                         size_t n, double *c) {
  if (process->arfima.d - (double)m <= 0.25)
    return od_process_autocovariances(work, process, m, 0, n, c, NULL);
  OD_TRY(od_process_autocovariances(work, process, m + 1, 0, n - 1, c + 1, NULL));
  c[0] = 0;
  c[1] /= 2;
  od_scale(n, -1, c);
  od_difference_from_zero(1, -2, n, c);
  return OD_OK;
}

od_status od_debiased_whittle(od_workspace *work, const od_bands *bands, const od_process *process,
                              od_value *value) {
  const double n = (double)bands->n;
  double *c = od_doubles(work, bands->n);
  double *expected = od_doubles(work, bands->n / 2 + 1);
  OD_TRY(od_allocated(work));
  OD_TRY(shifted_autocovariances(work, process, bands->differences, bands->n, c));
  for (size_t h = 0; h < bands->n; h++) c[h] *= 1 - (double)h / n;
  OD_TRY(od_even_spectrum(work, bands->n, c, expected));
  double ratios = 0;
  double logs = 0;
  for (size_t i = 0; i < bands->count; i++) {
    ratios += bands->band[i].power / expected[i + 1];
    logs += log(expected[i + 1]);
  }
  const double share = n / (double)bands->count;
  *value = od_gaussian_value(share * ratios, n, share * logs, bands->unit);
  return od_spend(work, 300 * n);
}
