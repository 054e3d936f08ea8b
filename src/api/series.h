/* What the functions of an analysis's series share. */
#ifndef OD_API_SERIES_H
#define OD_API_SERIES_H

#include "api/view.h"

/* Takes scratch for the series, and then `horizon` missing values with their regressors. */
od_status od_extend(const od_view *view, size_t horizon, const double *xreg, od_series *whole);

/* The "residual_tests" of od_analysis_evaluate(). */
od_status od_test_residuals(const od_view *view, const double *lags, size_t count,
                            od_result **result);

/* Draws `count` new series like that of a fit, as it is transformed. */
od_status od_draw_like(const od_view *view, const od_random *random, size_t count, double *out);

od_status od_check_random(od_workspace *work, const od_random *random);

#endif
