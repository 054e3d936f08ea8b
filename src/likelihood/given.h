/* The values that a predictive likelihood conditions on.
 *
 * They are the first that each determine something new of what the differences cancel. Without
 * seasonal differences that is the first m. With them it is the first D of each season, whenever
 * they come, and the first m others that tell a polynomial from a seasonal pattern. */
#ifndef OD_LIKELIHOOD_GIVEN_H
#define OD_LIKELIHOOD_GIVEN_H

#include "model/options.h"

typedef struct {
  size_t count;
  size_t *time; /* ascending, from 0 */
} od_given_values;

/* Takes scratch for those under the bound m + 1/2, with any more that the options ask for. */
od_status od_find_given(od_workspace *work, const od_series *series, const od_options *options,
                        size_t m, od_given_values *given);

#endif
