/* A fit or a posterior, held over a run of origins. */
#include "api/view.h"
#include "numeric/vector.h"

typedef struct {
  const od_analysis *analysis;
  const od_analysis *longer;
  size_t seen; /* values, at the first origin */
  size_t window, horizon;
  const double *probabilities;
  size_t count;
  unsigned asks;
} roll;

/* Takes scratch for so many rows of the regressors. */
static double *rows_of(od_workspace *work, const od_series *series, size_t first, size_t rows) {
  double *x = od_doubles(work, rows * series->regressors);
  for (size_t k = 0; x && k < series->regressors; k++) {
    od_copy(rows, series->xreg + k * series->n + first, x + k * rows);
  }
  return x;
}

static size_t steps_from(const roll *r, size_t end) {
  const od_series *series = &r->longer->replicates->series;
  size_t steps = 0;
  for (size_t counted = 0; counted < r->horizon && end + steps < series->n; steps++) {
    counted += !((r->asks & OD_ASK_OBSERVED) && isnan(series->y[end + steps]));
  }
  return steps;
}

/* `held` is empty, and gets what the origin sees. */
static od_status forecast_from(od_workspace *work, const roll *r, size_t end, od_analysis *held,
                               od_result **result) {
  const od_series *series = &r->longer->replicates->series;
  const od_options *weighted = &r->longer->settings.options;
  const size_t first = r->window > 0 && end > r->window ? end - r->window : 0;
  const size_t horizon = steps_from(r, end);
  const double *past = rows_of(work, series, first, end - first);
  const double *ahead = rows_of(work, series, end, horizon);
  OD_TRY(od_allocated(work));
  OD_TRY(od_analysis_add(work, held, series->y + first, end - first, past, series->regressors));
  if (weighted->weights) {
    if (weighted->weight_count < end) return od_fail(work, OD_INVALID, "`weights` are too few.");
    OD_TRY(od_analysis_list(work, held, "weights", weighted->weights + first, end - first));
    OD_TRY(od_analysis_set(work, held, "noise_unit", weighted->noise_unit));
  }
  const bool is_own = end == r->seen;
  if (!is_own) OD_TRY(od_analysis_refit(work, r->analysis, held, (double)first, true));
  return od_analysis_predict(work, is_own ? r->analysis : held, horizon, ahead, r->probabilities,
                             r->count, series->y + end, r->asks, result);
}

static od_status run_origin(od_workspace *work, const void *context, size_t i, od_result **result) {
  const roll *r = context;
  od_analysis *held;
  OD_TRY(od_analysis_new(work, NULL, 0, &held));
  const od_status status = forecast_from(work, r, r->seen + i, held, result);
  od_analysis_free(held);
  return status;
}

od_status od_analysis_roll(od_workspace *work, const od_analysis *analysis,
                           const od_analysis *longer, size_t origins, size_t window, size_t horizon,
                           const double *probabilities, size_t count, unsigned asks,
                           od_outcome *outcomes) {
  OD_NEED_ARGUMENTS(work, analysis && longer && (outcomes || origins == 0));
  if (analysis->count != 1 || longer->count != 1 || origins > OD_MAX_LENGTH ||
      analysis->replicates->series.regressors != longer->replicates->series.regressors ||
      analysis->replicates->series.n + origins > longer->replicates->series.n) {
    return od_fail(work, OD_INVALID,
                   "`longer` must have one series, with the fit's regressors, that goes on past "
                   "the last origin.");
  }
  const size_t seen = analysis->replicates->series.n;
  const roll r = {analysis, longer, seen, window, horizon, probabilities, count, asks};
  return od_run_jobs(work, run_origin, &r, origins, analysis->settings.threads, outcomes);
}
