/* The default rule, and the likelihood that all default fits share.
 *
 * If d is the only parameter that is estimated, the fit is BFR's, unless that cancels a trend.
 * Every other fit that estimates d, and any with errors that are not plain, is the predictive
 * likelihood's, at its heaviest mode. */
#ifndef OD_FIT_DEFAULT_H
#define OD_FIT_DEFAULT_H

#include "fit/bound.h"

/* Whether the options leave the likelihood and the bound to the package. */
bool od_is_default(const od_options *options);

/* Fits and audits the groups as the options ask. They all end under one method and one bound. */
od_status od_fit_by_rule(od_workspace *work, const od_options *options, od_group *groups,
                         size_t count);

/* The same for one series, with scratch for the result. */
od_status od_fit_series(od_workspace *work, const od_series *series, const od_options *options,
                        od_group *group);

/* The options of the likelihood that logLik() gives and candidates are scored by, but for its
 * bound. Only the level is cancelled, so a model without a trend is nested. */
static inline od_options od_scored_options(od_options options) {
  options.under.method = OD_METHOD_PREDICTIVE;
  options.under.cancels = OD_CANCELS_LEVEL;
  options.under.integrates = false;
  return options;
}

/* The least bound from 2.5 under which the predictive likelihood has these parameters. */
double od_common_bound(const od_options *options, const double *parameters);

/* That likelihood at a fit's estimates. *common gets its options. */
od_status od_common_evidence(od_workspace *work, const od_group *group, od_options *common,
                             od_evidence *evidence);

#endif
