/* What lies behind an od_analysis. */
#ifndef OD_API_HANDLE_H
#define OD_API_HANDLE_H

#include "model/terms.h"
#include "numeric/workspace.h"
#include "overdiff_analysis.h"

/* A parameter held by name, since its place is not known until the model is. */
typedef struct {
  char name[OD_NAME_SIZE];
  double value;
} od_held;

struct od_analysis {
  od_allocator allocator;

  /* What the caller has set. The arrays are copies, owned here. */
  size_t n, regressors;
  double *y, *xreg;
  double *weights; /* divided by weight_unit, since the search wants them near 1 */
  double weight_unit;
  od_options settings;
  double lambda; /* NaN for no transformation */
  bool choose_lambda;
  od_held held[OD_MAX_PARAMETERS];
  size_t held_count;

  /* What a fit made of that. Any change of a setting frees `fit`. */
  od_fit *fit;
  double *transformed;
  double fixed[OD_MAX_PARAMETERS];
  od_series series;
  od_options options;
};

/* Refuses a NULL handle or name, and otherwise discards the fit. */
od_status od_analysis_change(od_workspace *work, od_analysis *analysis, const char *name);

#endif
