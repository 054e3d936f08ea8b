/* The distribution of a forecast, and what is asked of it. */
#ifndef OD_FORECAST_LAW_H
#define OD_FORECAST_LAW_H

#include "forecast/scenario.h"
#include "predict/predict.h"

/* Each array has a row for each step of the horizon. */
typedef struct {
  od_forecast_request law; /* its `values`, quantiles and densities are in the units of y */
  /* NULL for the values themselves. Otherwise the forecasts are of their running sum, in which each
   * has this weight, 0 or 1. */
  const double *counted;
  double *median, *se;
  double *mean;       /* NaN if there is none */
  double *shortfalls; /* NULL, or gets a column for each probability */
} od_questions;

od_status od_answer(const od_forecaster *f, const od_questions *asked);

/* ---- Its parts, which set `law` and `mean` ---- */

/* For plain errors. A sum needs a series that is not transformed. */
od_status od_mixture_law(const od_forecaster *f, const od_questions *asked);

/* For any sum, from a fixed set of paths. It sets only the quantiles and the probabilities. */
od_status od_sampled_law(const od_forecaster *f, const od_questions *asked);

#endif
