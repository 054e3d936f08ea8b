/* What the functions of a fitted analysis share. */
#ifndef OD_API_SERIES_H
#define OD_API_SERIES_H

#include "api/view.h"
#include "forecast/scenario.h"

/* Whether its forecasts take their scale from its errors. */
bool od_follows_errors(const od_view *view);

/* Takes scratch. If it `is_textbook`, the forecasts do not do that whatever the settings. */
od_status od_forecaster_open(const od_view *view, size_t horizon, const double *xreg,
                             bool is_textbook, od_forecaster *forecaster);

/* Takes scratch. They end at the last value that was observed, or if `is_whole` with the series. */
od_status od_errors_so_far(const od_view *view, bool is_whole, od_past_errors *past);

/* Takes scratch for the points of a fit's curve that its forecasts mix, if there are any. */
od_status od_doubt_parameters(const od_view *view, od_curve_points *picks);

/* Sets the variance about each value over the model's, from the errors on both sides. */
od_status od_local_variances(const od_view *view, double *factor);

/* od_analysis_predict() in continuous time. */
od_status od_predict_at(const od_view *view, size_t horizon, const double *xreg,
                        const double *probabilities, size_t count, bool signal, od_result **result);

/* Takes scratch for those that od_analysis_residuals() gives, with the mean terms of the whole
 * series. */
od_status od_standardised_errors(const od_view *view, double **z);

/* At the Fourier frequencies from the first on, in cycles a step. It is NaN at a seasonal pole. */
od_status od_fitted_spectrum(const od_view *view, const double *frequency, size_t count,
                             double *out);

/* The "residual_tests" of od_analysis_evaluate(). */
od_status od_test_residuals(const od_view *view, const double *lags, size_t count,
                            od_result **result);

/* Draws `count` new series like that of a fit, as it is transformed. */
od_status od_draw_like(const od_view *view, const od_random *random, size_t count, double *out);

static inline od_status od_check_random(od_workspace *work, const od_random *random) {
  OD_NEED_ARGUMENTS(work, random && random->normal && random->uniform);
  return OD_OK;
}

/* Where a coefficient's interval and test come from. */
typedef enum { OD_BY_NOTHING, OD_BY_WALD, OD_BY_PROFILE, OD_BY_CURVE } od_inference;

/* That of the method "auto", for a fit. */
od_inference od_inference_of(const od_view *view, size_t index);

/* A fit of one series, as its curve takes it. */
od_status od_estimated_of(const od_view *view, od_estimated *fit);

/* A default fit's table, which is made in scratch unless the results have it. Any of its last
 * columns may be lacking then. */
od_status od_curve_of(const od_view *view, const double **table, size_t *columns);

#endif
