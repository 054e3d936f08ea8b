/* A season in the size of a series' errors. */
#ifndef OD_FORECAST_SEASON_H
#define OD_FORECAST_SEASON_H

#include "forecast/volatility.h"

/* Sets the variance at each of the first `times`, up to a constant. Its log is a sum of those of
 * the first few harmonics of each season that the errors clearly show. */
od_status od_fit_season(od_workspace *work, const od_past_errors *past, size_t times,
                        double *variance);

#endif
