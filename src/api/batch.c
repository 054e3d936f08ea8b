/* Many separate fits, on threads. */
#include "numeric/threads.h"

typedef struct {
  const od_series *series;
  const od_options *options;
  od_outcome *outcomes;
} batch;

static od_status fit_one(od_workspace *work, void *context, size_t i) {
  const batch *self = context;
  od_outcome *outcome = self->outcomes + i;
  outcome->status = od_fit_arfima(work, self->series + i, self->options, &outcome->fit);
  od_copy_message(work, outcome->message);
  return outcome->status;
}

od_status od_fit_each(od_workspace *work, const od_series *series, size_t count,
                      const od_options *options, size_t threads, od_outcome *outcomes) {
  if (count > 0 && (!series || !outcomes)) {
    return od_fail(work, OD_INVALID, "`series` and `outcomes` must not be NULL.");
  }
  for (size_t i = 0; i < count; i++) outcomes[i].fit = NULL;
  const od_status status =
      od_run_tasks(work, fit_one, &(batch){series, options, outcomes}, count, threads);
  for (size_t i = 0; i < count && status != OD_OK; i++) {
    od_fit_free(outcomes[i].fit);
    outcomes[i].fit = NULL;
  }
  return od_leave(work, od_enter(work), status);
}
