/* Sends each kind of errors its own way. */
#include "predict/predict.h"

#include "predict/error_forecast.h"

od_status od_predict(od_workspace *work, const od_series *series, const od_options *options,
                     const double *parameters, bool signal, double *mean, double *deviation) {
  const od_mark mark = od_top(work);
  const od_status status =
      od_has_plain_errors(options)
          ? od_smooth(work, series, options, parameters, signal, mean, deviation)
          : od_predict_errors(work, series, options, parameters, mean, deviation);
  od_release(work, mark);
  return status;
}
