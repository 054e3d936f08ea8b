/* Independent tasks on several threads. */
#ifndef OD_NUMERIC_THREADS_H
#define OD_NUMERIC_THREADS_H

#include "numeric/workspace.h"

typedef od_status od_task(od_workspace *work, void *context, size_t index);

/* Runs the task for each index below `count`, on the calling thread and up to threads - 1 others,
 * each with a workspace of its own. A task keeps its own failures: the only status that matters
 * here is OD_CANCELLED, which stops them all. Only the calling thread polls `work`. */
od_status od_run_tasks(od_workspace *work, od_task *task, void *context, size_t count,
                       size_t threads);

/* The same for tasks that must all succeed. It gives the status and the message of the failure with
 * the lowest index, as a plain loop would, and releases each task's scratch. */
od_status od_run_all(od_workspace *work, od_task *task, void *context, size_t count,
                     size_t threads);

#endif
