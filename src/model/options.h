/* What follows from the options. */
#ifndef OD_MODEL_OPTIONS_H
#define OD_MODEL_OPTIONS_H

#include <math.h>

#include "model/errors.h"
#include "model/mean_terms.h"
#include "model/model.h"
#include "model/terms.h"

/* Whatever takes options from outside checks them, and the rest of the core trusts them. */
od_status od_check_options(od_workspace *work, const od_options *options);

static inline bool od_is_seasonal(const od_options *options) {
  return options->seasonal_p || options->seasonal_d || options->seasonal_q ||
         options->seasonal_fractional;
}

/* The degree of the trend that is estimated whole. Once a power is held, the rest are regressors.
 */
static inline int od_free_trend(const od_options *options) {
  return options->held_trend ? -1 : options->trend;
}

/* The least number of ordinary differences that cancels it. */
size_t od_trend_differences(const od_options *options);

/* The least number that the predictive likelihood takes, whatever d is. */
size_t od_predictive_differences(const od_options *options);

static inline bool od_estimates(const od_options *options, size_t index) {
  return !options->fixed || isnan(options->fixed[index]);
}

static inline bool od_estimates_d(const od_options *options) {
  return od_estimates(options, 0);
}

size_t od_estimated_count(const od_options *options);

/* The parameters of one replicate series, from those of its group. */
static inline void od_own_parameters(const od_options *options, const double *parameters,
                                     size_t index, double *own) {
  for (size_t i = od_parameter_count(options); i-- > 0;) own[i] = parameters[i];
  if (options->offsets) own[0] += options->offsets[index];
}

#endif
