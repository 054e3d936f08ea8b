/* An analysis as bytes: a mark, its items, and a checksum.
 *
 * An item is a kind, a name in OD_NAME_SIZE bytes, a length, a number of rows and the values. Each
 * number takes 8 bytes, the least significant first. Restoring goes through the checks that any
 * caller's data would meet. */
#include <stdint.h>
#include <string.h>

#include "api/handle.h"

enum { WORD = 8, ITEM_BYTES = 3 * WORD + OD_NAME_SIZE };
enum { SERIES, REGRESSORS, NUMBERS, CHOICE, HELD, RESULT, TIMES };

static const char mark_of_format[WORD] = {'o', 'v', 'e', 'r', 'd', 'i', 'f', '1'};

/* Fowler, Noll and Vo's hash. */
static uint64_t checksum(const unsigned char *bytes, size_t size) {
  uint64_t sum = 14695981039346656037U;
  for (size_t i = 0; i < size; i++) sum = (sum ^ bytes[i]) * 1099511628211U;
  return sum;
}

/* ---- Saving ----------------------------------------------------------------------------- */

typedef struct {
  unsigned char *bytes; /* NULL to count them */
  size_t size;
} writer;

static void write_word(writer *w, uint64_t word) {
  for (size_t i = 0; w->bytes && i < WORD; i++) {
    w->bytes[w->size + i] = (unsigned char)(word >> (8 * i));
  }
  w->size += WORD;
}

static void write_item(writer *w, unsigned kind, od_entry entry) {
  write_word(w, kind);
  if (w->bytes) {
    memset(w->bytes + w->size, 0, OD_NAME_SIZE);
    memcpy(w->bytes + w->size, entry.name, strlen(entry.name));
  }
  w->size += OD_NAME_SIZE;
  write_word(w, entry.length);
  write_word(w, entry.rows);
  for (size_t i = 0; i < entry.length; i++) {
    uint64_t word;
    memcpy(&word, entry.values + i, WORD);
    write_word(w, word);
  }
}

static od_status write_all(od_workspace *work, const od_analysis *a, writer *w) {
  if (w->bytes) memcpy(w->bytes, mark_of_format, WORD);
  w->size = WORD;
  for (size_t i = 0; i < a->count; i++) {
    const od_series *s = &a->replicates[i].series;
    write_item(w, SERIES, (od_entry)OD_VECTOR("y", s->y, s->n));
    write_item(w, REGRESSORS, (od_entry)OD_MATRIX("xreg", s->xreg, s->n, s->regressors));
    const od_replicate *r = a->replicates + i;
    if (r->time) write_item(w, TIMES, (od_entry)OD_VECTOR("time", r->time, s->n));
    if (r->width) write_item(w, TIMES, (od_entry)OD_VECTOR("width", r->width, s->n));
  }
  for (const od_setting *setting = od_setting_table; setting->name; setting++) {
    od_entry entry;
    if (!a->is_set[setting - od_setting_table] || strcmp(setting->name, "borrow") == 0) continue;
    OD_TRY(od_load_setting(work, setting, &a->settings, &entry));
    if (entry.length > 0) write_item(w, setting->words ? CHOICE : NUMBERS, entry);
  }
  for (size_t i = 0; a->held && i < a->held->count; i++) write_item(w, HELD, a->held->entries[i]);
  for (size_t i = 0; a->results && i < a->results->count; i++) {
    write_item(w, RESULT, a->results->entries[i]);
  }
  write_word(w, w->bytes ? checksum(w->bytes, w->size) : 0);
  return OD_OK;
}

static od_status save(od_workspace *work, const od_analysis *analysis, void *bytes, size_t room,
                      size_t *size) {
  OD_NEED_ARGUMENTS(work, analysis && size && (bytes || room == 0));
  writer w = {0};
  OD_TRY(write_all(work, analysis, &w));
  *size = w.size;
  return w.size <= room ? write_all(work, analysis, &(writer){bytes, 0}) : OD_OK;
}

od_status od_analysis_save(od_workspace *work, const od_analysis *analysis, void *bytes,
                           size_t room, size_t *size) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, save(work, analysis, bytes, room, size));
}

/* ---- Restoring -------------------------------------------------------------------------- */

static uint64_t read_word(const unsigned char *bytes) {
  uint64_t word = 0;
  for (size_t i = 0; i < WORD; i++) word |= (uint64_t)bytes[i] << (8 * i);
  return word;
}

static od_status damaged(od_workspace *work) {
  return od_fail(work, OD_INVALID, "The saved analysis is damaged, or is of a later version.");
}

/* Takes scratch for the values, and moves *next past them. */
static od_status read_item(od_workspace *work, const unsigned char **next, const unsigned char *end,
                           od_entry *entry) {
  if (end - *next < ITEM_BYTES) return damaged(work);
  const unsigned char *name = *next + WORD;
  const uint64_t length = read_word(name + OD_NAME_SIZE);
  const uint64_t rows = read_word(name + OD_NAME_SIZE + WORD);
  *next += ITEM_BYTES;
  if (name[OD_NAME_SIZE - 1] != 0 || length > (uint64_t)(end - *next) / WORD) return damaged(work);
  double *values = od_doubles(work, (size_t)length);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < length; i++, *next += WORD) {
    memcpy(values + i, &(uint64_t){read_word(*next)}, WORD);
  }
  *entry = (od_entry){(const char *)name, values, (size_t)length, (size_t)rows};
  return OD_OK;
}

static od_status take_item(od_workspace *work, uint64_t kind, od_entry item, od_analysis *a) {
  const od_setting *setting = od_find_setting(item.name, kind == CHOICE);
  const size_t n = a->count > 0 ? a->replicates[a->count - 1].series.n : 0;
  if (kind == SERIES) return od_analysis_add(work, a, item.values, item.length, NULL, 0);
  if (kind == REGRESSORS) {
    return od_analysis_attach(work, a, "xreg", item.values, n > 0 ? item.length / n : 0);
  }
  if (kind == TIMES && item.length == n)
    return od_analysis_attach(work, a, item.name, item.values, 1);
  if (kind == HELD && item.length == 1) return od_analysis_fix(work, a, item.name, item.values[0]);
  const bool is_setting = (kind == NUMBERS || kind == CHOICE) && strcmp(item.name, "borrow") != 0;
  if (!is_setting || !setting) return damaged(work);
  return od_analysis_put(work, a, setting, item.values, item.length);
}

static od_status restore(od_workspace *work, const unsigned char *bytes, size_t size,
                         od_analysis **a) {
  OD_NEED_ARGUMENTS(work, bytes && a);
  if (size < (size_t)2 * WORD || memcmp(bytes, mark_of_format, WORD) != 0) return damaged(work);
  const unsigned char *end = bytes + size - WORD;
  if (read_word(end) != checksum(bytes, size - WORD)) return damaged(work);
  od_entry *results = od_take(work, size / ITEM_BYTES + 1, sizeof *results);
  size_t count = 0;
  OD_TRY(od_allocated(work));
  OD_TRY(od_analysis_new(work, NULL, 0, a));
  for (const unsigned char *next = bytes + WORD; next < end;) {
    const uint64_t kind = read_word(next);
    OD_TRY(read_item(work, &next, end, results + count));
    if (kind == RESULT) {
      count++;
    } else {
      OD_TRY(take_item(work, kind, results[count], *a));
    }
  }
  return count > 0 ? od_analysis_assume(work, *a, &(od_result){results, count}) : OD_OK;
}

od_status od_analysis_restore(od_workspace *work, const void *bytes, size_t size,
                              od_analysis **analysis) {
  const od_mark mark = od_enter(work);
  if (analysis) *analysis = NULL;
  const od_status status = restore(work, bytes, size, analysis);
  if (status != OD_OK && analysis) {
    od_analysis_free(*analysis);
    *analysis = NULL;
  }
  return od_leave(work, mark, status);
}
