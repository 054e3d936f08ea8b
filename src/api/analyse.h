/* From settings to a record. */
#ifndef OD_API_ANALYSE_H
#define OD_API_ANALYSE_H

#include "api/result.h"
#include "api/settings.h"
#include "curve/spread.h"
#include "diagnose/check.h"
#include "select/score.h"

/* These take scratch. A record that they have set is the caller's to free, even on failure. */

od_status od_analyse(od_workspace *work, const od_series *series, const od_settings *settings,
                     od_result **record);

/* Group i is the next sizes[i] series. Each has its own mean terms and sigma2, which follow each
 * other in records[i]. */
od_status od_analyse_pooled(od_workspace *work, const od_series *series, const size_t *sizes,
                            size_t count, const od_settings *given, od_result **records);

/* ---- Their parts ---- */

/* A fit, and what led to it. */
typedef struct {
  const od_group *group;
  const od_series *original; /* the series of a group of one, before any transformation */
  double lambda;
  bool chose_lambda;
  od_selection *selection; /* NULL, or the choice that its model won, as this candidate */
  size_t winner;
  bool more_events;        /* the search for them stopped at the most that it may add */
  const od_spread *spread; /* NULL unless its series differ in d */
  double widening;         /* 0, or that for the correlation of its series */
  const double *rivals;    /* as od_estimated has them */
  size_t rival_count;
  double *curve; /* NULL, or its table */
  size_t curve_length;
} od_fitted;

/* Gives each open cycle the most harmonics that any series needs, so that all have one model. */
od_status od_close_cycles(od_workspace *work, const od_series *series, size_t count,
                          od_options *options);

/* OD_INVALID if the settings ask for a search for events. `what` begins the message. */
od_status od_refuse_search(od_workspace *work, const od_settings *settings, const char *what);

/* Gives a choice its rivals, and a default fit its curve if the settings ask for intervals. */
od_status od_find_intervals(od_workspace *work, const od_settings *settings, od_fitted *fitted);

/* Turns the likelihood of the transformed series, under these options, into that of the original.
 */
od_status od_untransform_evidence(od_workspace *work, const od_fitted *fitted,
                                  const od_options *options, od_evidence *evidence);

/* The entries of a record that hold findings. */
#define OD_FINDINGS(found)                                                                        \
  OD_VECTOR("pattern",                                                                            \
            ((double[]){(found).pattern.period, (found).pattern.is_season, (found).pattern.order, \
                        (found).pattern.share}),                                                  \
            4),                                                                                   \
      OD_VECTOR("outliers", (found).outliers.time, (found).outliers.count),                       \
      OD_NUMBER("d_without", (found).outliers.d), OD_NUMBER("code", (found).code)

od_status od_record_fit(od_workspace *work, const od_settings *settings, const od_fitted *fitted,
                        od_result **record);
od_status od_record_posterior(od_workspace *work, const od_series *series,
                              const od_settings *settings, od_result **record);

#endif
