/* The short memory that Qu's test would take for level shifts. */
#ifndef OD_RIVALS_PREWHITEN_H
#define OD_RIVALS_PREWHITEN_H

#include "model/types.h"
#include "numeric/workspace.h"

/* Chooses an AR and an MA coefficient, either of which may be 0, for a series without gaps. */
od_status od_find_short_memory(od_workspace *work, const od_series *series,
                               const od_options *options, double coefficients[2]);

/* Applies (1 - ar B) / (1 + ma B) to x, whose mean is 0. */
void od_remove_short_memory(const double coefficients[2], size_t n, double *x);

#endif
