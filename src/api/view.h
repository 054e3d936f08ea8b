/* An analysis as the core takes it, in scratch: what every function of the handle starts from. */
#ifndef OD_API_VIEW_H
#define OD_API_VIEW_H

#include <stdint.h>

#include "api/handle.h"
#include "model/box_cox.h"
#include "posterior/tables.h"

typedef struct {
  od_workspace *work;
  const od_result *results; /* NULL without a fit */
  /* As they were set, with the model that a fit chose and with each held coefficient in its place.
   */
  od_settings settings;
  /* The same under the fit's own method and bound; or a model with every term of a posterior's. */
  od_options options;
  size_t count;                       /* of series. If it is 0, there is an empty one. */
  const od_series *original, *series; /* before and after the transformation */
  bool is_screened;                   /* whether `original` lacks values that were given */
  double lambda;
  bool is_posterior;
  od_tables tables;
  const double *parameters; /* of a fit */
  double sigma2;
} od_view;

/* What a function needs of an analysis. */
enum {
  OD_NEEDS_SERIES = 1,
  OD_NEEDS_ONE = 2 | OD_NEEDS_SERIES, /* and no replicates */
  OD_NEEDS_RESULTS = 4,               /* those of a fit or a posterior */
  OD_NEEDS_STEPS = 32,                /* and not continuous time */
  OD_NEEDS_FIT = 8 | OD_NEEDS_RESULTS /* and not a posterior */
};

/* With its results, if it has any. */
od_status od_view_open(od_workspace *work, const od_analysis *analysis, unsigned needs,
                       od_view *view);
od_status od_view_check(const od_view *view, unsigned needs);

/* Ready for a fit of `count` of its series from the `first`: what is unsaid is open to choice, and
 * what is plainly no data is left out, if it would be under the settings `like`. Nothing is
 * transformed. */
od_status od_view_for_fit(od_workspace *work, const od_analysis *analysis, size_t first,
                          size_t count, const od_settings *like, od_view *view);
/* Adds "kept" to the results of such a view, if it lacks any values. */
od_status od_note_what_was_kept(const od_view *view, od_result **results);

/* OD_INVALID unless the results have an entry of this name and length. */
od_status od_need(const od_view *view, const char *name, size_t length, const double **values);

/* Ends a call that gives a result, which it frees on failure. */
od_status od_finish(od_workspace *work, od_mark mark, od_status status, od_result **result);

/* Begins one, and sets *result to NULL. */
static inline od_mark od_begin(od_workspace *work, od_result **result) {
  if (result) *result = NULL;
  return od_enter(work);
}

/* Runs a job for each of `count` outcomes. If the call itself fails, none has a result. */
typedef od_status od_job(od_workspace *work, const void *context, size_t index, od_result **result);
od_status od_run_jobs(od_workspace *work, od_job *job, const void *context, size_t count,
                      size_t threads, od_outcome *outcomes);

/* ---- Coefficients ---- */

/* The number before the mean terms, and of all. Replicates have no mean terms among them. */
size_t od_first_mean_term(const od_view *view);
size_t od_coefficient_count(const od_view *view);

void od_name_coefficient(const od_view *view, size_t index, char name[OD_NAME_SIZE]);
size_t od_place_of(const od_view *view, const char *name); /* SIZE_MAX if there is none */
od_status od_find_coefficient(const od_view *view, const char *name, size_t *index);
bool od_is_held(const od_view *view, size_t index);

/* These take scratch for a value for each. A posterior has its medians, and no standard errors. */
od_status od_coefficients_of(const od_view *view, double **values);
od_status od_standard_errors(const od_view *view, double **values);

/* ---- Going on from a fit ---- */

typedef struct {
  od_options options; /* with the errors' parameters held, in `held` */
  double held[OD_ERROR_SLOTS + 1];
  double unit; /* that the core's deviations are to be multiplied by */
} od_applied;

od_status od_apply(const od_view *view, od_applied *applied);

#endif
