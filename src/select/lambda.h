/* The choice of a Box-Cox power. */
#ifndef OD_SELECT_LAMBDA_H
#define OD_SELECT_LAMBDA_H

#include "model/types.h"

/* The power from -1 to 2 that maximises the likelihood of series->y, jointly with the model. */
od_status od_choose_lambda(od_workspace *work, const od_series *series, const od_options *options,
                           double *lambda);

#endif
