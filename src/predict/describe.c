/* The autocovariances and the spectrum of a model from outside. */
#include "predict/describe.h"

#include <float.h>

#include "model/model.h"
#include "numeric/vector.h"

od_status od_describe(od_workspace *work, const od_options *options, const double *parameters,
                      od_expanded *expanded) {
  if (options->seasonal_d > 0) {
    return od_fail(work, OD_INVALID, "A seasonal difference is not offered here.");
  }
  const od_terms terms = od_terms_of(options);
  od_expand(&terms, parameters, expanded);
  OD_TRY(od_check_model(work, &expanded->process.arfima));
  return od_check_process(work, &expanded->process);
}

/* The equations for the first lags lose as many digits as the AR filter's variance has. */
static od_status check_conditioning(od_workspace *work, const od_model *model) {
  double partial[OD_MAX_LAG];
  double inverse_variance = 1;
  od_copy(model->p, model->ar, partial);
  od_to_partial(model->p, OD_AR, partial);
  for (size_t i = 0; i < model->p; i++) inverse_variance *= 1 - partial[i] * partial[i];
  if (DBL_EPSILON < 1e-4 * inverse_variance) return OD_OK;
  return od_fail(work, OD_INACCURATE,
                 "`ar` has roots too close to the unit circle for accurate autocovariances.");
}

od_status od_acvf(od_workspace *work, const od_process *process, size_t differences, size_t count,
                  double *out) {
  OD_TRY(od_check_filtering(work, &process->arfima, count));
  OD_TRY(check_conditioning(work, &process->arfima));
  OD_TRY(od_check_d(work, "d_max", (double)differences));
  const double top = (double)differences + 0.5;
  if (!(od_total_memory(process) < top)) {
    return od_fail(work, OD_INVALID,
                   "`d`%s must be below %g for a covariance to exist, but it is %g.",
                   process->seasonal_memory != 0 ? " + `D`" : "", top, od_total_memory(process));
  }
  return od_process_autocovariances(work, process, differences, 0, count, out, NULL);
}

od_status od_covariance(od_workspace *work, const od_process *process, size_t differences,
                        size_t size, double *out) {
  OD_TRY(od_acvf(work, process, differences, size, out));
  for (size_t column = 1; column < size; column++) {
    out[column * size] = out[column];
    od_copy(size - 1, out + (column - 1) * size, out + column * size + 1);
  }
  return OD_OK;
}

od_status od_spectrum(od_workspace *work, const od_process *process, const double *frequency,
                      size_t count, double *out) {
  if (!od_all_finite(count, frequency)) {
    return od_fail(work, OD_INVALID, "`frequency` must be finite.");
  }
  if (!isfinite(od_dot(process->arfima.q, process->arfima.ma, process->arfima.ma))) {
    return od_fail(work, OD_INACCURATE, "`ma` is too large to compute with.");
  }
  for (size_t i = 0; i < count; i++) {
    out[i] = od_process_spectrum(process, 2 * OD_PI * fabs(remainder(frequency[i], 1)));
    OD_TRY(od_spend(work, (double)(200 + process->arfima.p + process->arfima.q)));
  }
  return OD_OK;
}
