/* What a curve's points say of one parameter.
 *
 * A flat prior gives no probability to short memory, d = 0. Yet an AR root near 1 looks like d near
 * 1, and that wide hill would outweigh the truth in most short AR(1) series. So towards 0, d's
 * interval reaches as far as it would if the AR and MA models with d = 0 were as probable
 * beforehand as all their stationary long memory. It is never narrower for that. */
#include "curve/curve.h"
#include "posterior/tables.h"

static const double short_memory = 0.5; /* its prior weight, as a length of the range of d */

typedef struct {
  od_curve_points points;
  const od_term *term; /* of the fit's own model */
  size_t place;        /* in it */
  double change;
  double
      reach; /* short memory is spread over d from 0 to this, which the series cannot tell from 0 */
} marginal;

static double log_weight(const marginal *m, const od_curve_point *point) {
  const double share = m->reach != 0 ? point->parameters[0] / m->reach : 0;
  const bool is_short = share > 0 && share < 1 && point->options->p + point->options->q > 0;
  return log(point->weight) + m->change * point->loglik +
         (is_short ? log1p(short_memory / fabs(m->reach)) : 0);
}

static od_status tabulate(od_workspace *work, const marginal *m, double *column) {
  const od_mark mark = od_top(work);
  const od_curve_point *const first = m->points.point;
  od_weighted *items = od_take(work, m->points.count, sizeof *items);
  OD_TRY(od_allocated(work));
  size_t count = 0;
  double highest = -INFINITY;
  od_terms terms = {0};
  for (const od_curve_point *p = first; p < first + m->points.count; p++) {
    if (p == first || p->options != p[-1].options) terms = od_terms_of(p->options);
    const od_term *own = od_find_term(&terms, m->term->kind);
    if (!own || m->place >= own->size) continue;
    items[count] = (od_weighted){p->parameters[own->start + m->place], log_weight(m, p)};
    highest = fmax(highest, items[count++].weight);
  }
  for (size_t i = 0; i < count; i++) items[i].weight = exp(items[i].weight - highest);
  od_sort_weighted(items, count);
  for (size_t row = 0; row < OD_TABLE_ROWS; row++) {
    column[row] = od_weighted_quantile(items, count, od_table_probability(row));
  }
  od_release(work, mark);
  return od_spend(work, 300 * (double)count);
}

od_status od_tabulate_parameter(od_workspace *work, const od_estimated *fit, od_curve_points points,
                                size_t index, double change, double *column) {
  const od_terms terms = od_terms_of(fit->options);
  const od_term *term = od_owner(&terms, index);
  marginal m = {points, term, index - term->start, change, .reach = 0};
  OD_TRY(tabulate(work, &m, column));
  if (index > 0) return OD_OK;
  const bool is_positive = column[OD_TABLE_MEDIAN] > 0;
  double other[OD_TABLE_ROWS];
  m.reach =
      (is_positive ? -1 : 1) / sqrt((double)od_observed_count(fit->series) * (double)fit->count);
  OD_TRY(tabulate(work, &m, other));
  for (size_t i = 0; i < OD_TABLE_MEDIAN; i++) {
    const size_t row = is_positive ? i : OD_TABLE_ROWS - 1 - i;
    column[row] = (is_positive ? fmin : fmax)(column[row], other[row]);
  }
  return OD_OK;
}
