/* The fractional difference, for any d. */
#ifndef OD_MODEL_RESPONSE_H
#define OD_MODEL_RESPONSE_H

#include "model/process.h"
#include "numeric/power_filter.h"

/* x = (1 - B)^d x with zeros before the start. */
void od_fractional_difference(od_power_filter *filter, double d, size_t n, double *x);

/* The first `count` coefficients of the process as a filter of its innovations, without any added
 * noise: those of theta(B) / (phi(B) (1 - B)^d) if it is plain. */
od_status od_response(od_workspace *work, const od_process *process, size_t count, double *out);

#endif
