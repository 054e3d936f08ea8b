/* How many harmonics a cycle needs. */
#ifndef OD_SELECT_HARMONICS_H
#define OD_SELECT_HARMONICS_H

#include "model/options.h"

/* Replaces the options' cycles with a list, in scratch, in which none is open. Each open cycle gets
 * the harmonics that are best by BIC under the options' model. */
od_status od_choose_harmonics(od_workspace *work, const od_series *series, od_options *options);

#endif
