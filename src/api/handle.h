/* What lies behind an od_analysis: a series, settings and a record. */
#ifndef OD_API_HANDLE_H
#define OD_API_HANDLE_H

#include "api/analyse.h"
#include "overdiff_analysis.h"
#include "posterior/tables.h"

enum { OD_MOST_HELD = 2 * OD_MAX_PARAMETERS };

/* A coefficient held by name, since its place is not known until the model is. */
typedef struct {
  char name[OD_NAME_SIZE];
  double value;
} od_held;

struct od_analysis {
  od_allocator allocator;

  /* What the caller has set. The arrays are copies, owned here. */
  size_t n, regressors;
  double *y, *xreg, *weights;
  od_settings settings;
  double *lists[OD_SETTINGS];
  od_held held[OD_MOST_HELD];
  size_t held_count;
  bool has_model, has_season; /* whether a setting has stated them */

  /* What a fit made of that. Any change of a setting frees `record`. */
  od_record *record;
  double *screened, *transformed;
  double fixed[OD_MAX_PARAMETERS];
  double held_errors[OD_ERROR_SLOTS + 1];
  double *held_mean;
  od_series series;
  od_options options;   /* of the fit, or of a model with every term of the posterior's */
  double *coefficients; /* the parameters on the user's scale, the errors', and the mean terms */
};

static inline bool od_is_posterior(const od_analysis *analysis) {
  return analysis->settings.task == OD_TASK_AVERAGE;
}

/* Of a posterior. Takes scratch. */
od_status od_analysis_tables(od_workspace *work, const od_analysis *analysis, od_tables *tables);

/* Refuses a NULL handle or name, and otherwise discards the fit. */
od_status od_analysis_change(od_workspace *work, od_analysis *analysis, const char *name);

/* Replaces *array by a copy of `count` values, or by NULL if there are none. */
od_status od_analysis_keep(od_workspace *work, const od_analysis *analysis, const double *values,
                           size_t count, double **array);

#endif
