#if defined(__linux__) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE /* NOLINT: the C library's own name, for madvise() */
#endif
#include "numeric/workspace.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#include "numeric/vector.h"

enum { ALIGNMENT = 64, SIZE_CLASSES = 256, MAX_CACHED = 32 };
static const size_t kept_bytes = (size_t)256 << 20;
static const double operations_between_polls = 2e7;

struct od_block {
  od_block *next;
  size_t size_class;
};

typedef struct table {
  struct table *next;
  od_cache cache;
  size_t key;
  max_align_t contents[];
} table;

struct od_workspace {
  od_allocator allocator;
  od_block *taken;
  od_block *spare[SIZE_CLASSES];
  table *cache;
  size_t cached_count;
  size_t held_bytes;
  bool exhausted;
  int (*poll)(void *context);
  void *poll_context;
  double operations;
  char message[OD_MESSAGE_SIZE];
};

/* Large pages spare a long series most of its page faults and address translations. Linux may wait
 * to be asked for them, and may refuse. */
static void *system_allocate(void *context, size_t bytes) {
  (void)context;
  char *memory = malloc(bytes);
#ifdef MADV_HUGEPAGE
  const size_t page = (size_t)2 << 20;
  const size_t skipped = -(uintptr_t)memory % page;
  if (memory && bytes >= skipped + page) {
    (void)madvise(memory + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
  }
#endif
  return memory;
}

static void system_release(void *context, void *memory) {
  (void)context;
  free(memory);
}

od_workspace *od_workspace_new(const od_allocator *allocator) {
  const od_allocator chosen =
      allocator ? *allocator : (od_allocator){system_allocate, system_release, NULL};
  if (!chosen.allocate || !chosen.release) return NULL;
  od_workspace *work = chosen.allocate(chosen.context, sizeof *work);
  if (work) *work = (od_workspace){.allocator = chosen};
  return work;
}

/* Frees all that the workspace keeps. No scratch may be in use. */
static void empty(od_workspace *work) {
  for (size_t i = 0; i < SIZE_CLASSES; i++) {
    while (work->spare[i]) {
      od_block *block = work->spare[i];
      work->spare[i] = block->next;
      work->allocator.release(work->allocator.context, block);
    }
  }
  while (work->cache) {
    table *item = work->cache;
    work->cache = item->next;
    work->allocator.release(work->allocator.context, item);
  }
  work->held_bytes = work->cached_count = 0;
}

void od_workspace_free(od_workspace *work) {
  if (!work) return;
  od_release(work, NULL);
  empty(work);
  work->allocator.release(work->allocator.context, work);
}

const char *od_workspace_message(const od_workspace *work) {
  return work->message;
}

void od_copy_message(const od_workspace *work, char out[OD_MESSAGE_SIZE]) {
  memcpy(out, work->message, sizeof work->message);
}

void od_workspace_set_poll(od_workspace *work, int (*poll)(void *context), void *context) {
  work->poll = poll;
  work->poll_context = context;
}

const od_allocator *od_workspace_allocator(const od_workspace *work) {
  return &work->allocator;
}

od_mark od_enter(od_workspace *work) {
  work->exhausted = false;
  return work->taken;
}

od_status od_leave(od_workspace *work, od_mark mark, od_status status) {
  od_release(work, mark);
  const bool bloated = work->held_bytes > kept_bytes || work->cached_count > MAX_CACHED;
  if (!mark && (bloated || status == OD_NO_MEMORY)) empty(work);
  if (status == OD_OK) work->message[0] = '\0';
  return status;
}

od_mark od_top(const od_workspace *work) {
  return work->taken;
}

void od_release(od_workspace *work, od_mark mark) {
  while (work->taken != mark) {
    od_block *block = work->taken;
    work->taken = block->next;
    block->next = work->spare[block->size_class];
    work->spare[block->size_class] = block;
  }
}

/* Rounds *bytes up to one of four sizes an octave, so that released blocks fit later requests. */
static size_t size_class_of(size_t *bytes) {
  size_t octave = 0;
  size_t step = 16;
  while (*bytes > 8 * step) {
    step *= 2;
    octave++;
  }
  const size_t steps = od_max_size((*bytes + step - 1) >> (octave + 4), 5);
  *bytes = steps * step;
  return 4 * octave + steps - 5;
}

void *od_take(od_workspace *work, size_t count, size_t size) {
  if ((double)count * (double)size > (double)(SIZE_MAX / 4)) work->exhausted = true;
  if (work->exhausted) return NULL;
  size_t bytes = count * size;
  const size_t size_class = size_class_of(&bytes);
  od_block *block = work->spare[size_class];
  if (block) {
    work->spare[size_class] = block->next;
  } else {
    block = od_allocate(work, sizeof *block + ALIGNMENT + bytes);
    if (!block) return NULL;
    work->held_bytes += bytes;
  }
  *block = (od_block){work->taken, size_class};
  work->taken = block;
  char *start = (char *)(block + 1);
  return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT) % ALIGNMENT;
}

double *od_doubles(od_workspace *work, size_t count) {
  return od_take(work, count, sizeof(double));
}

double *od_zeros(od_workspace *work, size_t count) {
  double *values = od_doubles(work, count);
  if (values) od_fill(count, 0, values);
  return values;
}

double *od_copy_of(od_workspace *work, const double *values, size_t count) {
  double *copy = od_doubles(work, count);
  if (copy) od_copy(count, values, copy);
  return copy;
}

od_status od_allocated(od_workspace *work) {
  return work->exhausted ? od_fail(work, OD_NO_MEMORY, "There is not enough memory.") : OD_OK;
}

void *od_allocate(od_workspace *work, size_t bytes) {
  void *memory = work->allocator.allocate(work->allocator.context, bytes);
  if (!memory) work->exhausted = true;
  return memory;
}

/* What is found moves to the front, since each evaluation of a likelihood asks for the same few. */
void *od_cached(od_workspace *work, od_cache cache, size_t key, size_t bytes, bool *is_new) {
  table **link = &work->cache;
  while (*link && ((*link)->cache != cache || (*link)->key != key)) link = &(*link)->next;
  table *item = *link ? *link : od_allocate(work, sizeof *item + bytes);
  *is_new = item && !*link;
  if (!item) return NULL;
  if (*is_new) {
    work->cached_count++;
    work->held_bytes += bytes;
  } else {
    *link = item->next;
  }
  *item = (table){work->cache, cache, key};
  work->cache = item;
  return item->contents;
}

void od_set_message(od_workspace *work, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(work->message, sizeof work->message, format, arguments);
  va_end(arguments);
}

od_status od_spend(od_workspace *work, double operations) {
  work->operations += operations;
  if (work->operations < operations_between_polls) return OD_OK;
  work->operations = 0;
  const bool cancel = work->poll && work->poll(work->poll_context);
  return cancel ? od_fail(work, OD_CANCELLED, "The work was cancelled.") : OD_OK;
}
