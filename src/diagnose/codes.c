/* Values that are no data: a number that stands for a missing value, as -99.99 or -9999 does in
 * many agencies' files, and a last row of totals. */
#include <stdio.h>

#include "covariance/design.h"
#include "diagnose/check.h"
#include "numeric/vector.h"

/* How far a code lies from all the other values, as a share of their range. */
static const double far_if_nines = 0.25;
static const double far_if_repeated = 2;

/* 0 unless it is 99 or more in size, and has no other digit. */
static size_t count_nines(double value) {
  char text[32];
  (void)snprintf(text, sizeof text, "%.7g", fabs(value));
  const size_t length = strspn(text, "9.");
  return fabs(value) > 90 && text[length] == '\0' ? length - (strchr(text, '.') != NULL) : 0;
}

/* The lowest value, with its count and the next lowest. */
typedef struct {
  double value, next;
  size_t count;
} extreme;

static void consider(extreme *lowest, double value) {
  if (!(value < lowest->next)) return;
  if (value < lowest->value) *lowest = (extreme){value, lowest->value, 0};
  if (value == lowest->value) {
    lowest->count++;
  } else {
    lowest->next = value;
  }
}

/* The lowest or the highest value if it may be a code, or NaN. A run of nines plainly is one if it
 * is the only negative value, or has four digits before the point, or three and lies very far out.
 */
double od_find_code(const od_series *series, bool plainly) {
  extreme ends[2] = {{INFINITY, INFINITY, 0}, {INFINITY, INFINITY, 0}};
  for (size_t t = 0; t < series->n; t++) {
    consider(ends, series->y[t]);
    consider(ends + 1, -series->y[t]);
  }
  for (size_t side = 0; side < 2; side++) {
    const extreme *end = ends + side;
    const double code = side == 0 ? end->value : -end->value;
    const double distance = (end->next - end->value) / (-ends[1 - side].value - end->next);
    if (!(distance > far_if_nines) || isinf(distance)) continue;
    const size_t nines = count_nines(code);
    const bool is_far = distance > far_if_repeated;
    const bool is_plain =
        (code < 0 && end->next >= 0) || fabs(code) >= 9999 || (is_far && nines > 2);
    const bool is_code = plainly ? nines > 0 && is_plain : nines > 0 || (is_far && end->count > 1);
    if (is_code && 2 * end->count <= od_observed_count(series)) return code;
  }
  return NAN;
}

/* A series that doubles at each step also ends in the sum of the rest, and so may a few small
 * counts by chance. */
static bool ends_in_total(const double *y, size_t n) {
  const double rounding = 1e-4;
  const size_t fewest = 10;
  if (n < fewest || !(fabs(y[n - 1]) > 2 * od_kernels()->largest(n - 1, y))) return false;
  double sum = 0;
  size_t count = 0;
  for (size_t t = 0; t < n; t++) {
    if (isnan(y[t]) || y[t] == 0) continue;
    sum += y[t];
    count++;
  }
  return count >= fewest && fabs(sum - 2 * y[n - 1]) < rounding * fabs(y[n - 1]);
}

unsigned od_screen(const double *y, size_t n, unsigned sought, double *kept) {
  if (!y) return 0;
  od_series series = {.y = y, .n = n};
  unsigned found = 0;
  double code = sought & OD_HAS_CODE ? od_find_code(&series, true) : NAN;
  while (!isnan(code)) {
    found = OD_HAS_CODE;
    if (!kept) break;
    for (size_t t = 0; t < n; t++) kept[t] = series.y[t] == code ? NAN : series.y[t];
    series.y = kept;
    code = od_find_code(&series, true);
  }
  if (!(sought & OD_HAS_TOTAL) || !ends_in_total(series.y, series.n)) return found;
  if (kept) {
    od_copy(n, series.y, kept);
    kept[n - 1] = NAN;
  }
  return found | OD_HAS_TOTAL;
}
