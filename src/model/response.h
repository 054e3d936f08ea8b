/* The fractional difference, for any d. */
#ifndef OD_MODEL_RESPONSE_H
#define OD_MODEL_RESPONSE_H

#include "numeric/power_filter.h"

/* x = (1 - B)^d x with zeros before the start. */
void od_fractional_difference(od_power_filter *filter, double d, size_t n, double *x);

#endif
