/* A number that stands for a missing value, as -99.99 or -9999 does in many agencies' files. */
#include <stdio.h>
#include <string.h>

#include "covariance/design.h"
#include "diagnose/check.h"

/* How far it lies from all the other values, as a share of their range. */
static const double far_if_nines = 0.25;
static const double far_if_repeated = 2;

static bool is_all_nines(double value) {
  char text[32];
  (void)snprintf(text, sizeof text, "%.7g", fabs(value));
  return fabs(value) > 90 && text[strspn(text, "9.")] == '\0';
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

void od_find_code(const od_series *series, od_findings *findings) {
  extreme ends[2] = {{INFINITY, INFINITY, 0}, {INFINITY, INFINITY, 0}};
  for (size_t t = 0; t < series->n; t++) {
    consider(ends, series->y[t]);
    consider(ends + 1, -series->y[t]);
  }
  for (size_t side = 0; side < 2; side++) {
    const extreme *end = ends + side;
    const double distance = (end->next - end->value) / (-ends[1 - side].value - end->next);
    const bool is_far = (distance > far_if_repeated && end->count > 1) ||
                        (distance > far_if_nines && is_all_nines(end->value));
    if (!is_far || isinf(distance) || 2 * end->count > od_observed_count(series)) continue;
    findings->code = side == 0 ? end->value : -end->value;
    findings->doubts |= OD_DOUBT_MISSING_CODE;
  }
}
