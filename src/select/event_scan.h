/* The event that would explain most, of every type at every time, under given parameters. */
#ifndef OD_SELECT_EVENT_SCAN_H
#define OD_SELECT_EVENT_SCAN_H

#include "model/types.h"
#include "numeric/workspace.h"

typedef struct {
  od_event_type type;
  double time; /* as in od_options */
  double gain; /* twice that in the log-likelihood; 0 if no event can be estimated */
} od_best_event;

/* `types` has the bit 1 << type for each to try. The likelihood is Gaussian, and is that of the
 * differences that `d_max` implies. */
od_status od_scan_events(od_workspace *work, const od_series *series, const od_options *options,
                         const double *parameters, unsigned types, od_best_event *best);

#endif
