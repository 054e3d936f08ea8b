/* The default: BFR's answer, unless that cannot stand. Then it is the heaviest mode of the
 * predictive likelihood. */
#ifndef OD_FIT_DEFAULT_H
#define OD_FIT_DEFAULT_H

#include "fit/bound.h"

/* Fits and audits the groups as the options ask. If the default departs from BFR it does so for all
 * of them, and sets options->method. */
od_status od_fit_and_judge(od_workspace *work, od_options *options, od_group *groups, size_t count);

#endif
