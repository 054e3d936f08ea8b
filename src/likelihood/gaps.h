/* Many missing values, integrated out without a column each. */
#ifndef OD_LIKELIHOOD_GAPS_H
#define OD_LIKELIHOOD_GAPS_H

#include "likelihood/autoregression.h"
#include "likelihood/projection.h"

/* As od_project(), for whitened columns that were built without their gaps. This route solves
 * normal equations: when those are ill conditioned it clears *accurate and leaves no result. */
od_status od_project_gaps(od_workspace *work, const od_design *design, const od_recipe *recipe,
                          const od_autoregression *model, od_columns *columns,
                          od_projection *projection, bool *accurate);

#endif
