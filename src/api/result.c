#include "api/result.h"

#include "numeric/vector.h"

/* The values follow the entries, and the names follow the values. */
typedef struct {
  od_result result;
  od_allocator allocator;
  double *values;
  od_entry entries[];
} block;

od_status od_result_new(od_workspace *work, const od_entry *entries, size_t count, bool borrows,
                        od_result **result) {
  const size_t header = (sizeof(block) + count * sizeof *entries) / sizeof(double) + 1;
  size_t length = 0;
  size_t letters = 0;
  for (size_t i = 0; i < count; i++) {
    length += borrows ? 0 : entries[i].length;
    letters += strlen(entries[i].name) + 1;
  }
  block *made = od_allocate(work, (header + length) * sizeof(double) + letters);
  if (!made) return od_fail(work, OD_NO_MEMORY, "There is not enough memory.");
  double *values = (double *)made + header;
  char *name = (char *)(values + length);
  *made = (block){{made->entries, count}, *od_workspace_allocator(work), values};
  for (size_t i = 0; i < count; i++) {
    const size_t size = strlen(entries[i].name) + 1;
    made->entries[i] = entries[i];
    made->entries[i].name = memcpy(name, entries[i].name, size);
    name += size;
    if (borrows) continue;
    if (entries[i].values) od_copy(entries[i].length, entries[i].values, values);
    made->entries[i].values = values;
    values += entries[i].length;
  }
  *result = &made->result;
  return OD_OK;
}

od_status od_result_put(od_workspace *work, od_entry entry, od_result **result) {
  od_result *old = *result;
  const size_t before = old ? old->count : 0;
  od_entry *entries = od_take(work, before + 1, sizeof *entries);
  OD_TRY(od_allocated(work));
  size_t count = 0;
  for (size_t i = 0; i < before; i++) {
    if (strcmp(old->entries[i].name, entry.name) != 0) entries[count++] = old->entries[i];
  }
  if (entry.length > 0) entries[count++] = entry;
  OD_TRY(od_result_new(work, entries, count, false, result));
  od_result_free(old);
  return OD_OK;
}

void od_result_free(od_result *result) {
  const block *made = (block *)result;
  if (made) made->allocator.release(made->allocator.context, result);
}

const double *od_result_values(const od_result *result, const char *name, size_t *length) {
  if (length) *length = 0;
  for (size_t i = 0; result && name && i < result->count; i++) {
    const od_entry *entry = result->entries + i;
    if (strcmp(entry->name, name) != 0) continue;
    if (length) *length = entry->length;
    return entry->values;
  }
  return NULL;
}

double *od_room(od_result *result, const char *name) {
  const double *values = od_result_values(result, name, NULL);
  double *first = ((block *)result)->values;
  return values ? first + (values - first) : NULL;
}

double od_result_value(const od_result *result, const char *name) {
  size_t length;
  const double *values = od_result_values(result, name, &length);
  return length > 0 ? values[0] : NAN;
}
