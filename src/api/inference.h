/* Where a coefficient's interval and test come from. */
#ifndef OD_API_INFERENCE_H
#define OD_API_INFERENCE_H

#include "api/view.h"
#include "curve/curve.h"

typedef enum { OD_BY_NOTHING, OD_BY_WALD, OD_BY_PROFILE, OD_BY_CURVE } od_inference;

/* That of the method "auto", for a fit. */
od_inference od_inference_of(const od_view *view, size_t index);

/* A fit of one series, as its curve takes it. */
od_status od_estimated_of(const od_view *view, od_estimated *fit);

/* A default fit's table, which is made in scratch unless the results have it. Any of its last
 * columns may be lacking then. */
od_status od_curve_of(const od_view *view, const double **table, size_t *columns);

#endif
