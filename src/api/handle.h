/* What lies behind an od_analysis: series, settings and results. */
#ifndef OD_API_HANDLE_H
#define OD_API_HANDLE_H

#include "api/result.h"
#include "api/settings.h"
#include "overdiff_analysis.h"

typedef struct {
  od_series series;
  double *y, *xreg;     /* its copies, unless they are borrowed */
  double *time, *width; /* NULL, or copies. A view makes the series' timing of them. */
} od_replicate;

struct od_analysis {
  od_allocator allocator;
  od_replicate *replicates;
  size_t count, room;
  od_settings settings;
  bool is_set[OD_SETTINGS];
  double *lists[OD_SETTINGS]; /* copies, which the settings point to */
  od_result *held; /* by name, since a coefficient has no place until the model is known */

  /* Any change frees these. */
  od_result *results;
  od_result *coefficients; /* by name */
};

/* Refuses a NULL handle, and otherwise discards the fit. */
od_status od_analysis_discard(od_workspace *work, od_analysis *analysis);

/* Checks and stores one setting, and no other that it implies. A word goes by its value. */
od_status od_analysis_put(od_workspace *work, od_analysis *analysis, const od_setting *setting,
                          const double *values, size_t count);

/* Replaces its settings, but for "borrow", by copies of these, which may not point into it. Takes
 * scratch. */
od_status od_analysis_put_all(od_workspace *work, od_analysis *analysis,
                              const od_settings *settings);

/* Makes the results the analysis's own, which frees them even if it fails. Takes scratch. */
od_status od_analysis_adopt(od_workspace *work, od_analysis *analysis, od_result *results);

/* OD_INVALID unless the arguments that this stands for are all there. */
#define OD_NEED_ARGUMENTS(work, are_there) \
  if (!(are_there)) return od_fail(work, OD_INVALID, "An argument must not be NULL.")

#endif
