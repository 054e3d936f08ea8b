/* What the Box-Cox functions share with the choice of a power. */
#ifndef OD_MODEL_BOX_COX_H
#define OD_MODEL_BOX_COX_H

#include <math.h>
#include "model/types.h"

#include "numeric/workspace.h"

/* (y^lambda - 1) / lambda from log y, without cancellation as lambda nears 0. */
double od_box_cox_of_log(double log_y, double lambda);

/* NaN stands for no transformation. */
static inline bool od_is_same_power(double a, double b) {
  return a == b || (isnan(a) && isnan(b));
}

/* Refuses a power out of range, and any value that is neither missing nor in its domain. */
od_status od_check_box_cox(od_workspace *work, const double *y, size_t n, double lambda);

/* What stands for the log of a zero in the Jacobian, which is not finite there: the log of half the
 * least positive value. So a change of units moves the likelihood as it would without zeros. */
double od_log_for_zero(const double *y, size_t n);

/* The way back, for a value, a draw or a quantile. Beyond the transformation's range it is 0 for a
 * positive power and infinite for a negative one. NaN stands for no transformation. */
double od_untransform(double z, double lambda);

/* The same in place. */
void od_to_units_of_y(double lambda, size_t n, double *x);

#endif
