/* Forecasts a fixed number of steps ahead from every origin, in one pass through the series. */
#ifndef OD_COVARIANCE_AHEAD_H
#define OD_COVARIANCE_AHEAD_H

#include "covariance/design.h"
#include "model/process.h"

/* Sets error[t] to the design's row t less its forecast from the rows up to t - steps, in the units
 * of the series. It leaves alone the rows that those do not determine, or determine with no value
 * to spare. Mean terms are estimated from those rows. The design has no future. */
od_status od_errors_ahead(od_workspace *work, const od_design *design, const od_process *process,
                          size_t steps, double *error);

#endif
