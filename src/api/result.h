/* Named arrays of numbers in one block: what every analysis gives back. */
#ifndef OD_API_RESULT_H
#define OD_API_RESULT_H

#include "numeric/workspace.h"

/* clang-format off */
#define OD_NUMBER(name, value) {name, &(double){(double)(value)}, 1, 0}
#define OD_VECTOR(name, values, length) {name, values, length, 0}
#define OD_MATRIX(name, values, rows, columns) {name, values, (size_t)(rows) * (columns), rows}
/* clang-format on */

/* Copies the entries, or if it `borrows` only their names, into a result that the caller owns. An
 * entry whose values are NULL gets room for them: see od_room(). */
od_status od_result_new(od_workspace *work, const od_entry *entries, size_t count, bool borrows,
                        od_result **result);

/* The same for an array of entries, which are copied. */
#define OD_GIVE(work, entries, result) \
  od_result_new(work, entries, sizeof(entries) / sizeof *(entries), false, result)

/* Replaces *result, which may be NULL, by one with this entry in place of any of its name. An entry
 * with no values only removes that. */
od_status od_result_put(od_workspace *work, od_entry entry, od_result **result);

/* The values of an entry, for whoever made the result to write. NULL if there is none. */
double *od_room(od_result *result, const char *name);

/* The first value, or NaN. */
double od_result_value(const od_result *result, const char *name);

#endif
