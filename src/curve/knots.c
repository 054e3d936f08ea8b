#include "curve/knots.h"

#include "curve/table.h"
#include "numeric/vector.h"
#include "posterior/tables.h"

/* Below this the density holds less than the table's furthest tail. */
static const double depth = 13;

enum { CUBIC = 4, PARTS = 16 /* of a step */ };

static bool wants_more(const od_knots *knots) {
  return knots->count < CUBIC || knots->value[knots->count - 1] > knots->highest - depth;
}

/* Appends the values at `place` steps from f->low and onwards, for as long as they have mass. */
static od_status walk(const od_log_function *f, long place, long direction, od_knots *knots) {
  const long last = lround((f->high - f->low) / knots->step);
  for (; place >= 0 && place <= last && knots->count < OD_MOST_KNOTS; place += direction) {
    const double x = fmin(f->low + knots->step * (double)place, f->high);
    const od_status status = f->evaluate(f->context, x, knots->value + knots->count);
    if (status != OD_OK) return status == OD_INACCURATE ? OD_OK : status;
    knots->highest = fmax(knots->highest, knots->value[knots->count++]);
    if (!wants_more(knots)) break;
  }
  return OD_OK;
}

/* A cubic is exact on a normal peak, so steps of a deviation serve. They grow if the knots run out.
 */
od_status od_knots_open(od_workspace *work, const od_log_function *f, od_knots *knots) {
  const double range = f->high - f->low;
  double step = fmin(f->deviation, range / (2 * CUBIC));
  do {
    knots->step = range / ceil(range / step);
    knots->count = 0;
    knots->highest = -INFINITY;
    const long start = lround(fmin(fmax(f->centre - f->low, 0), range) / knots->step);
    OD_TRY(walk(f, start, -1, knots));
    knots->first = f->low + knots->step * (double)(start + 1 - (long)knots->count);
    od_reverse(knots->count, knots->value);
    OD_TRY(walk(f, start + 1, 1, knots));
    step *= 2;
  } while (knots->count == OD_MOST_KNOTS);
  if (knots->count >= CUBIC) return OD_OK;
  return od_fail(work, OD_INACCURATE, "The likelihood is lost to rounding around the estimate.");
}

/* `end` is the outermost value, and `inwards` the way to the others. */
static double beyond(const double *end, ptrdiff_t inwards, double steps) {
  const double bend = fmin(end[0] - 2 * end[inwards] + end[2 * inwards], 0);
  return end[0] + steps * (fmin(end[0] - end[inwards], 0) + (steps + 1) * bend / 2);
}

double od_knots_at(const od_knots *knots, double x) {
  const double place = (x - knots->first) / knots->step;
  const double last = (double)(knots->count - 1);
  if (place < 0) return beyond(knots->value, 1, -place);
  if (place > last) return beyond(knots->value + knots->count - 1, -1, place - last);
  const size_t first = od_min_size((size_t)fmax(place - 1, 0), knots->count - CUBIC);
  const double *v = knots->value + first;
  const double u = place - (double)first;
  const double second = v[2] - 2 * v[1] + v[0];
  const double third = v[3] - 2 * v[2] + v[1] - second;
  return v[0] + u * (v[1] - v[0] + (u - 1) * (second + (u - 2) * third / 3) / 2);
}

static size_t count_parts(const od_knots *knots) {
  return PARTS * (knots->count - 1);
}

static double along(const od_knots *knots, double parts) {
  return knots->first + knots->step * parts / PARTS;
}

double od_knots_peak(const od_knots *knots) {
  double peak = knots->first;
  for (size_t i = 1; i <= count_parts(knots); i++) {
    const double x = along(knots, (double)i);
    if (od_knots_at(knots, x) > od_knots_at(knots, peak)) peak = x;
  }
  return peak;
}

/* The trapezoid rule is all but exact on a normal peak, whole or halved. */
double od_knots_log_integral(const od_knots *knots) {
  double sum = 0;
  for (size_t i = 0; i < knots->count; i++) {
    sum += exp(knots->value[i] - knots->highest) / (i == 0 || i + 1 == knots->count ? 2 : 1);
  }
  return knots->highest + log(sum * knots->step);
}

void od_knots_tabulate(const od_knots *knots, double *column) {
  od_weighted part[PARTS * OD_MOST_KNOTS];
  for (size_t i = 0; i < count_parts(knots); i++) {
    const double x = along(knots, (double)i + 0.5);
    part[i] = (od_weighted){x, exp(od_knots_at(knots, x) - knots->highest)};
  }
  for (size_t row = 0; row < OD_TABLE_ROWS; row++) {
    column[row] = od_weighted_quantile(part, count_parts(knots), od_table_probability(row));
  }
}
