/* What the Box-Cox functions of overdiff.h share with the choice of a power. */
#ifndef OD_MODEL_BOX_COX_H
#define OD_MODEL_BOX_COX_H

#include "numeric/workspace.h"

/* (y^lambda - 1) / lambda from log y, without cancellation as lambda nears 0. */
double od_box_cox_of_log(double log_y, double lambda);

/* Refuses a power out of range, and any value that is neither missing nor positive and finite. */
od_status od_check_box_cox(od_workspace *work, const double *y, size_t n, double lambda);

#endif
