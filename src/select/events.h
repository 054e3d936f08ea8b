/* The search for outliers, level shifts and changes of slope. */
#ifndef OD_SELECT_EVENTS_H
#define OD_SELECT_EVENTS_H

#include "model/types.h"
#include "numeric/workspace.h"

typedef struct {
  double *pairs; /* as in od_options, in the order of time */
  size_t count;
  bool cut_short; /* there may be more, but the series can bear no more */
} od_found_events;

/* Takes scratch for the events that a fit of these options lacks. `d` is that fit's, and `types`
 * has the bit 1 << type for each to search for. */
od_status od_search_events(od_workspace *work, const od_series *series, const od_options *options,
                           double d, unsigned types, od_found_events *found);

/* Puts `count` more events, which are not held, after those of the options, in scratch. */
od_status od_add_events(od_workspace *work, const od_series *series, const double *pairs,
                        size_t count, od_options *options);

typedef struct {
  od_event_type type;
  double time; /* as in od_options */
  double gain; /* twice that in the log-likelihood; 0 if no event can be estimated */
} od_best_event;

/* The event of those `types` that would explain most, at any time, under given parameters. The
 * likelihood is Gaussian, and is that of the differences that `d_max` implies. */
od_status od_scan_events(od_workspace *work, const od_series *series, const od_options *options,
                         const double *parameters, unsigned types, od_best_event *best);

#endif
