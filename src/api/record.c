#include "api/record.h"

#include "numeric/vector.h"

od_status od_record_new(od_workspace *work, const od_entry *entries, size_t count,
                        od_record **record) {
  size_t length = 0;
  for (size_t i = 0; i < count; i++) length += entries[i].length;
  od_record *made = *record = od_allocate(
      work, sizeof *made + count * sizeof *entries + length * sizeof(double) + sizeof(double));
  if (!made) return od_allocated(work);
  made->allocator = *od_workspace_allocator(work);
  made->count = count;
  const size_t header = sizeof *made + count * sizeof *entries;
  double *values = (double *)made + (header + sizeof(double) - 1) / sizeof(double);
  for (size_t i = 0; i < count; values += entries[i++].length) {
    od_copy(entries[i].length, entries[i].values, values);
    made->entry[i] = (od_entry){entries[i].name, values, entries[i].length};
  }
  return OD_OK;
}

void od_record_free(od_record *record) {
  if (record) record->allocator.release(record->allocator.context, record);
}

const double *od_record_at(const od_record *record, size_t place, size_t *length) {
  const bool known = record && place < record->count;
  if (length) *length = known ? record->entry[place].length : 0;
  return known ? record->entry[place].values : NULL;
}

const double *od_record_find(const od_record *record, const char *name, size_t *length) {
  size_t place = 0;
  while (record && place < record->count && !(name && strcmp(record->entry[place].name, name) == 0))
    place++;
  return od_record_at(record, place, length);
}

double od_record_value(const od_record *record, const char *name) {
  size_t length;
  const double *values = od_record_find(record, name, &length);
  return length > 0 ? values[0] : NAN;
}
