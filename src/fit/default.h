/* The default rule, and the likelihood that all default fits share.
 *
 * If d is the only parameter that is estimated, the fit is BFR's, unless that cancels a trend.
 * Every other fit that estimates d is the predictive likelihood's, at its heaviest mode. */
#ifndef OD_FIT_DEFAULT_H
#define OD_FIT_DEFAULT_H

#include "fit/bound.h"

/* Whether the options leave the likelihood and the bound to that rule. */
bool od_is_default(const od_options *options);

/* Fits and audits the groups as the options ask. They all end under one method and one bound. */
od_status od_fit_by_rule(od_workspace *work, const od_options *options, od_group *groups,
                         size_t count);

/* The same for one series, with scratch for the result. */
od_status od_fit_series(od_workspace *work, const od_series *series, const od_options *options,
                        od_group *group);

/* The predictive likelihood at a fit's estimates, given as few values as they allow and at least
 * two. *common gets its options. */
od_status od_common_evidence(od_workspace *work, const od_group *group, od_options *common,
                             od_evidence *evidence);

#endif
