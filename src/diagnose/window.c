/* The standardised errors of a stretch of a series. */
#include "diagnose/check.h"
#include "numeric/vector.h"
#include "predict/predict.h"

od_status od_window_open(od_workspace *work, const od_checked *checked, const double *centred,
                         size_t first, size_t n, od_window *window) {
  od_options options = od_without_mean(*checked->options);
  options.engine = OD_ENGINE_FAST;
  if (options.weights) options.weights += od_min_size(first, options.weight_count);
  options.weight_count -= od_min_size(first, options.weight_count);
  *window = (od_window){first, n, centred + first, od_doubles(work, n)};
  double *deviation = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  OD_TRY(od_innovations(work, &(od_series){.y = window->y, .n = n}, &options, checked->parameters,
                        window->error, deviation));
  od_kernels()->divide(n, window->error, deviation, window->error);
  return OD_OK;
}
