/* Named arrays of numbers in one block: what every analysis gives back. */
#ifndef OD_API_RECORD_H
#define OD_API_RECORD_H

#include "numeric/workspace.h"

typedef struct {
  const char *name; /* a literal */
  const double *values;
  size_t length;
} od_entry;

#define OD_NUMBER(name, value) \
  { name, &(double){(double)(value)}, 1 }

/* overdiff.h calls it an od_fit. */
typedef struct od_fit {
  od_allocator allocator;
  size_t count;
  od_entry entry[];
} od_record;

/* Copies the entries into a record, which the caller owns, and which may outlive the workspace. */
od_status od_record_new(od_workspace *work, const od_entry *entries, size_t count,
                        od_record **record);

/* These accept NULL. An entry that is not there gives NULL, and the length 0. */
void od_record_free(od_record *record);
const double *od_record_at(const od_record *record, size_t place, size_t *length);
const double *od_record_find(const od_record *record, const char *name, size_t *length);

/* The first value, or NaN. */
double od_record_value(const od_record *record, const char *name);

#endif
