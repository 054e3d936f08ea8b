/* Whether a fit's forecasts would belong to it.
 *
 * m differences cancel a polynomial of degree m - 1, so d and sigma2 describe the series less that
 * polynomial. Forecasts take only the differences that d calls for, and only the model's trend. If
 * the series has more of the polynomial than that, they describe another series. */
#ifndef OD_FIT_AUDIT_H
#define OD_FIT_AUDIT_H

#include "fit/bound.h"

/* How many degrees the bound cancels beyond the fitted model's own differences and trend. */
size_t od_cancelled_degrees(const od_group *group);

/* Adds OD_DOUBT_CANCELLED_TREND and OD_DOUBT_RESIDUAL_SIZE to the group's doubts, where due. */
od_status od_audit(od_workspace *work, od_group *group);

#endif
