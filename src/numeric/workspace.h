/* Scratch memory, error messages and cancellation.
 *
 * Scratch is a stack: take blocks, then release everything above a mark. A public function brackets
 * its work with od_enter() and od_leave(), so nothing inside it frees on a failure. */
#ifndef OD_NUMERIC_WORKSPACE_H
#define OD_NUMERIC_WORKSPACE_H

#include <stdbool.h>
#include <stddef.h>

#include "overdiff.h"

#define OD_PI 3.14159265358979323846
#define OD_SIGMA_TAIL 0.15865525393145705 /* of a normal law, past one standard deviation */

/* Returns from the calling function unless the status is OD_OK. */
#define OD_TRY(call)                  \
  do {                                \
    const od_status status_ = (call); \
    if (status_ != OD_OK) {           \
      return status_;                 \
    }                                 \
  } while (0)

typedef struct od_block od_block;
typedef const od_block *od_mark;

od_mark od_enter(od_workspace *work);
od_status od_leave(od_workspace *work, od_mark mark, od_status status);

od_mark od_top(const od_workspace *work);
void od_release(od_workspace *work, od_mark mark);

/* Uninitialised scratch, aligned to 64 bytes. A failure gives NULL and is remembered, so one
 * OD_TRY(od_allocated(work)) checks any number of requests. */
void *od_take(od_workspace *work, size_t count, size_t size);
double *od_doubles(od_workspace *work, size_t count);
double *od_zeros(od_workspace *work, size_t count);
double *od_copy_of(od_workspace *work, const double *values, size_t count);
od_status od_allocated(od_workspace *work);

/* Memory that is not scratch. A failure is remembered likewise. */
void *od_allocate(od_workspace *work, size_t bytes);
const od_allocator *od_workspace_allocator(const od_workspace *work);

/* Tables that are costly to build, and so outlive a call. */
typedef enum { OD_PLANS, OD_TWISTS, OD_CHIRPS, OD_EXPONENTIALS, OD_QUADRATURES } od_cache;

/* The table with this key, or NULL when out of memory. If *is_new, the caller must fill it in. */
void *od_cached(od_workspace *work, od_cache cache, size_t key, size_t bytes, bool *is_new);

#ifdef __GNUC__
__attribute__((format(printf, 2, 3)))
#endif
void od_set_message(od_workspace *work, const char *format, ...);

/* Records the message and gives the status. As a macro, it lets an analyser see that status. */
#define od_fail(work, status, ...) (od_set_message(work, __VA_ARGS__), (od_status)(status))

void od_copy_message(const od_workspace *work, char out[OD_MESSAGE_SIZE]);

/* Whether a failure says that this model cannot be had for this series, so that another may be. */
static inline bool od_is_about_the_data(od_status status) {
  return status == OD_TOO_SHORT || status == OD_DEGENERATE || status == OD_INACCURATE;
}

/* Counts `operations` of arithmetic, and polls for cancellation when enough have passed. */
od_status od_spend(od_workspace *work, double operations);

static inline size_t od_min_size(size_t a, size_t b) {
  return a < b ? a : b;
}

static inline size_t od_max_size(size_t a, size_t b) {
  return a > b ? a : b;
}

#endif
