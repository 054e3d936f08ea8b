/* The two ways to whiten a stationary ARFIMA process and project it.
 *
 * `model` is that of the design's m-th differences, so its d is below 1/2. The recipe says which
 * trend columns and which filter to use; each engine sets the rest. */
#ifndef OD_LIKELIHOOD_ENGINES_H
#define OD_LIKELIHOOD_ENGINES_H

#include "likelihood/fractional.h"
#include "likelihood/projection.h"

od_status od_fast_engine(od_workspace *work, od_whitener *whitener, const od_design *design,
                         const od_model *model, od_recipe recipe, od_projection *projection);

od_status od_levinson_engine(od_workspace *work, const od_design *design, const od_model *model,
                             od_recipe recipe, od_projection *projection);

/* Room for any column that the fast engine makes of `rows` values under these options. */
size_t od_whitener_capacity(const od_options *options, size_t rows);

#endif
