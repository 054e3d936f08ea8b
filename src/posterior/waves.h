/* Cycles in a posterior.
 *
 * Dozens of waves would be too dear to whiten at every point, and they are nearly orthogonal to the
 * other parameters. So they are integrated out once for each power and seasonal form, at a rough
 * fit. The candidates with cycles are then those without, of a series from which so much of each
 * wave is taken that what is left has the variance of noise. */
#ifndef OD_POSTERIOR_WAVES_H
#define OD_POSTERIOR_WAVES_H

#include "posterior/density.h"

/* Gives the candidates the cycles of `shared`; or, if those are optional, adds candidates where
 * there is evidence for them. `data` has an entry for each power, and room for one more for each
 * power and seasonal form. */
od_status od_add_waves(od_workspace *work, const od_options *shared, od_prior *prior,
                       od_data *data);

/* Raises each cycle of a list to the harmonics that were taken from the data. */
void od_merge_cycles(const od_data *data, double *cycles);

/* Sets the means and then the deviations of the waves of `layout`, as od_tables keeps them. */
void od_place_waves(const od_data *data, const od_options *layout, double *column);

#endif
