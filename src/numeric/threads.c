/* POSIX threads that last for one call. OpenMP keeps a pool, on which a forked child waits for
 * ever; it ends the process when a thread cannot start; and Apple's compiler lacks it. */
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L /* NOLINT: the standard's own name, for clock_gettime() */
#endif
#include "numeric/threads.h"

#include <math.h>
#include <stdatomic.h>

typedef struct {
  od_task *task;
  void *context;
  size_t count;
  atomic_size_t next;
  atomic_bool cancelled;
} task_queue;

static void take_tasks(task_queue *queue, od_workspace *work) {
  while (!atomic_load(&queue->cancelled)) {
    const size_t index = atomic_fetch_add(&queue->next, 1);
    if (index >= queue->count) return;
    if (queue->task(work, queue->context, index) == OD_CANCELLED) {
      atomic_store(&queue->cancelled, true);
    }
  }
}

#ifdef OD_NO_THREADS
static void share_tasks(task_queue *queue, od_workspace *work, size_t others) {
  (void)others;
  take_tasks(queue, work);
}
#else
#include <pthread.h>
#include <time.h>

static const size_t stack_bytes = (size_t)8 << 20; /* a main thread's; macOS would give 512 KB */
enum { SECOND = 1000000000, BETWEEN_POLLS = SECOND / 100 }; /* in nanoseconds */

typedef struct {
  task_queue *queue;
  const od_allocator *allocator;
  pthread_mutex_t lock; /* of `finished` */
  pthread_cond_t changed;
  size_t finished;
} thread_team;

static int is_cancelled(void *queue) {
  return atomic_load(&((task_queue *)queue)->cancelled);
}

/* A thread that gets no workspace leaves the tasks to the rest. */
static void *serve(void *argument) {
  thread_team *team = argument;
  od_workspace *work = od_workspace_new(team->allocator);
  if (work) {
    od_workspace_set_poll(work, is_cancelled, team->queue);
    take_tasks(team->queue, work);
    od_workspace_free(work);
  }
  pthread_mutex_lock(&team->lock);
  team->finished++;
  pthread_cond_signal(&team->changed);
  pthread_mutex_unlock(&team->lock);
  return NULL;
}

/* Returns how many the system let start. */
static size_t start_threads(thread_team *team, size_t wanted, pthread_t *threads) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return 0;
  pthread_attr_setstacksize(&attributes, stack_bytes);
  size_t started = 0;
  while (started < wanted && pthread_create(threads + started, &attributes, serve, team) == 0) {
    started++;
  }
  pthread_attr_destroy(&attributes);
  return started;
}

/* Waits for a thread to finish, until it is time to poll. Returns whether all have finished. */
static bool await_threads(thread_team *team, size_t started) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  until.tv_nsec += BETWEEN_POLLS;
  until.tv_sec += until.tv_nsec / SECOND;
  until.tv_nsec %= SECOND;
  pthread_mutex_lock(&team->lock);
  if (team->finished < started) pthread_cond_timedwait(&team->changed, &team->lock, &until);
  const bool all = team->finished == started;
  pthread_mutex_unlock(&team->lock);
  return all;
}

static void share_tasks(task_queue *queue, od_workspace *work, size_t others) {
  thread_team team = {queue, od_workspace_allocator(work), PTHREAD_MUTEX_INITIALIZER,
                      PTHREAD_COND_INITIALIZER, 0};
  pthread_t threads[OD_MAX_THREADS];
  const size_t started = start_threads(&team, others, threads);
  take_tasks(queue, work);
  while (!is_cancelled(queue) && !await_threads(&team, started)) {
    /* Endless work makes it poll now. */
    if (od_spend(work, INFINITY) == OD_CANCELLED) atomic_store(&queue->cancelled, true);
  }
  for (size_t i = 0; i < started; i++) pthread_join(threads[i], NULL);
  pthread_cond_destroy(&team.changed);
  pthread_mutex_destroy(&team.lock);
}
#endif

od_status od_run_tasks(od_workspace *work, od_task *task, void *context, size_t count,
                       size_t threads) {
  task_queue queue = {task, context, count, 0, false};
  threads = od_min_size(od_min_size(threads, count), OD_MAX_THREADS);
  if (threads > 1) {
    share_tasks(&queue, work, threads - 1);
  } else {
    take_tasks(&queue, work);
  }
  return atomic_load(&queue.cancelled) ? OD_CANCELLED : OD_OK; /* the poll left the message */
}

typedef struct {
  od_task *task;
  void *context;
  od_outcome *outcome; /* of each, without a fit */
} tracked_tasks;

static od_status run_tracked(od_workspace *work, void *context, size_t index) {
  const tracked_tasks *self = context;
  od_outcome *outcome = self->outcome + index;
  const od_mark mark = od_top(work);
  outcome->status = self->task(work, self->context, index);
  od_release(work, mark);
  if (outcome->status != OD_OK) od_copy_message(work, outcome->message);
  return outcome->status;
}

od_status od_run_all(od_workspace *work, od_task *task, void *context, size_t count,
                     size_t threads) {
  const od_mark mark = od_top(work);
  od_outcome *outcome = od_take(work, count, sizeof *outcome);
  OD_TRY(od_allocated(work));
  OD_TRY(od_run_tasks(work, run_tracked, &(tracked_tasks){task, context, outcome}, count, threads));
  for (size_t i = 0; i < count; i++) {
    if (outcome[i].status != OD_OK)
      return od_fail(work, outcome[i].status, "%s", outcome[i].message);
  }
  od_release(work, mark);
  return OD_OK;
}
