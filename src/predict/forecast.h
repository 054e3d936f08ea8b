/* The future rows of a series under a given model. */
#ifndef OD_PREDICT_FORECAST_H
#define OD_PREDICT_FORECAST_H

#include "covariance/conditional.h"

/* The mean of each future value, and its variance for an innovation variance of 1. It spoils the
 * future rows of the columns. */
od_status od_forecast(od_workspace *work, od_conditional *c, double *mean, double *variance);

#endif
