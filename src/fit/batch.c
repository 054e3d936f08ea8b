/* Many separate fits, on OpenMP threads. */
#include <stdatomic.h>

#include "numeric/workspace.h"

#ifdef _OPENMP
#include <omp.h>
#endif

typedef struct {
  od_workspace *caller;
  const od_series *series;
  size_t count;
  const od_options *options;
  od_outcome *outcomes;
  atomic_size_t next;
  atomic_bool cancelled;
} batch;

int od_config_openmp(void) {
#ifdef _OPENMP
  return 1;
#else
  return 0;
#endif
}

static int is_cancelled(void *context) {
  return atomic_load(&((batch *)context)->cancelled);
}

static void fit_in_turn(batch *b, od_workspace *work) {
  while (!is_cancelled(b)) {
    const size_t i = atomic_fetch_add(&b->next, 1);
    if (i >= b->count) return;
    od_outcome *outcome = b->outcomes + i;
    outcome->status = od_fit_arfima(work, b->series + i, b->options, &outcome->fit);
    od_copy_message(work, outcome->message);
    if (outcome->status == OD_CANCELLED) atomic_store(&b->cancelled, true);
  }
}

/* Only the calling thread may poll the caller. One that gets no workspace leaves the work to it. */
static void serve(batch *b, bool is_caller) {
  od_workspace *work = is_caller ? b->caller : od_workspace_new(od_workspace_allocator(b->caller));
  if (!work) return;
  if (!is_caller) od_workspace_set_poll(work, is_cancelled, b);
  fit_in_turn(b, work);
  if (!is_caller) od_workspace_free(work);
}

static void serve_on_threads(batch *b, size_t threads) {
#ifdef _OPENMP
  if (threads > 1) {
#pragma omp parallel num_threads((int)threads)
    serve(b, omp_get_thread_num() == 0);
    return;
  }
#endif
  (void)threads;
  serve(b, true);
}

od_status od_fit_each(od_workspace *work, const od_series *series, size_t count,
                      const od_options *options, size_t threads, od_outcome *outcomes) {
  if (count > 0 && (!series || !outcomes)) {
    return od_fail(work, OD_INVALID, "`series` and `outcomes` must not be NULL.");
  }
  batch b = {work, series, count, options, outcomes, 0, false};
  for (size_t i = 0; i < count; i++) outcomes[i].fit = NULL;
  serve_on_threads(&b, od_min_size(od_min_size(threads, count), OD_MAX_THREADS));
  if (!is_cancelled(&b)) return od_leave(work, od_enter(work), OD_OK);
  for (size_t i = 0; i < count; i++) {
    od_fit_free(outcomes[i].fit);
    outcomes[i].fit = NULL;
  }
  return OD_CANCELLED; /* the caller's workspace has the message */
}
