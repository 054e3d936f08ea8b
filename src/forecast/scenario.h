/* The future of a series with plain errors is a mixture over scenarios, and over the laws of
 * volatility.h. Given both it is linear in Student's t.
 *
 * A posterior has a scenario for each of its picks. A fit has its own model, and then perhaps picks
 * from its curve. Those keep the fit's own forecast as their centre, and are as much wider as
 * theirs lies from it. With errors that are not plain it has one scenario, which serves only for
 * draws. */
#ifndef OD_FORECAST_SCENARIO_H
#define OD_FORECAST_SCENARIO_H

#include "curve/curve.h"
#include "forecast/volatility.h"
#include "posterior/point.h"
#include "predict/error_forecast.h"

typedef struct {
  od_workspace *work;
  od_series series; /* transformed if it is a fit's. It ends with `horizon` missing values, */
  size_t horizon;
  size_t rows; /* or with so many, counting its own */
  od_volatility volatility;

  /* A fit. The options hold the parameters of any errors that are not plain. */
  const od_options *options;
  const double *parameters;
  double sigma2, lambda;
  od_curve_points picks;
  double *centre; /* its forecast, once the first scenario has been opened */

  od_given *given; /* or a posterior */
} od_forecaster;

typedef struct {
  double weight, lambda;
  double sigma, degrees;
  od_conditional *c;
  od_future future;        /* its `mean` is the centre */
  double *shift;           /* in each row, the effect of one further standard normal error */
  od_error_future *errors; /* NULL if they are plain; otherwise this takes the place of `c` */
} od_scenario;

static inline size_t od_scenario_count(const od_forecaster *f) {
  return f->given ? f->given->picks : 1 + f->picks.count;
}

/* Takes scratch. The first must be opened before the others. */
od_status od_scenario_open(const od_forecaster *f, size_t index, od_scenario *scenario);

/* Draws `count` futures in the units of y, with a row for each step of the horizon. `error` gives a
 * fit's standardised errors, of any law. */
od_status od_draw_ahead(const od_forecaster *f, od_source normal, od_source error, size_t count,
                        double *out);

#endif
