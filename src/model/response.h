/* The fractional difference, for any d. */
#ifndef OD_MODEL_RESPONSE_H
#define OD_MODEL_RESPONSE_H

#include "model/types.h"
#include "numeric/power_filter.h"

/* x = (1 - B)^d x with zeros before the start. */
void od_fractional_difference(od_power_filter *filter, double d, size_t n, double *x);

/* The first `count` coefficients of theta(B) / (phi(B) (1 - B)^d). */
od_status od_irf(od_workspace *work, const od_model *model, size_t count, double *out);

#endif
