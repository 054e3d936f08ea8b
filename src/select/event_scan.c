/* With P the precision once the mean terms are projected out, a regressor x takes (x'Py)^2 / x'Px
 * from the sum of squares. One solve gives the numerators at all times as running sums, and the
 * smoother that makes it gives the denominators. */
#include "select/events.h"

#include "covariance/conditional.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

/* An event of which the mean terms leave less than this share is one of them, but for rounding. */
static const double least_share = 1e-9;

/* At the ends two types may be the same regressor, and the simpler is kept. */
static const double tie = 1e-6;

typedef struct {
  const od_series *series;
  od_conditional *given;
  od_columns solved; /* the columns' products with an event at each row */
  double squares;
  double *x;
} scan;

/* The share of the sum of squares that the event at this row explains. */
static double share_explained(const scan *s, size_t row, double form) {
  const od_conditional *c = s->given;
  const size_t terms = s->solved.count - 1;
  for (size_t i = 0; i < terms; i++) s->x[i] = s->solved.column[i][row];
  const double score = s->solved.column[terms][row] - od_dot(terms, s->x, c->coefficients);
  od_solve_upper_transposed(terms, c->factor, s->solved.count, s->x);
  const double left = form - od_dot(terms, s->x, s->x);
  return left > least_share * form ? fmin(1, score * score / left / s->squares) : 0;
}

static od_status try_type(od_workspace *work, const scan *s, od_event_type type, const double *form,
                          od_best_event *best) {
  const od_design *design = &s->given->design;
  double most = 0;
  size_t at = 0;
  for (size_t row = 0; row < design->rows; row++) {
    if (isnan(s->series->y[design->first + row])) continue;
    const double share = share_explained(s, row, form[row]);
    if (share > most) at = row;
    most = fmax(most, share);
    OD_TRY(od_spend(work, 50 + (double)s->solved.count * (double)s->solved.count));
  }
  const double gain = -(double)design->observations * log1p(-most);
  if (gain > best->gain * (1 + tie)) {
    *best =
        (od_best_event){type, s->given->options.origin + (double)(design->first + at + 1), gain};
  }
  return OD_OK;
}

/* Takes the products with one shape to those with the next. */
static void sum_from_the_end(const od_columns *columns) {
  for (size_t i = 0; i < columns->count; i++) {
    double *x = columns->column[i];
    for (size_t t = columns->rows - 1; t-- > 0;) x[t] += x[t + 1];
  }
}

od_status od_scan_events(od_workspace *work, const od_series *series, const od_options *options,
                         const double *parameters, unsigned types, od_best_event *best) {
  const od_mark mark = od_top(work);
  od_options by_state = od_with_plain_errors(*options);
  by_state.engine = OD_ENGINE_STATE;
  scan s = {.series = series};
  OD_TRY(od_condition(work, series, &by_state, parameters, OD_SPAN_OBSERVED, true, &s.given));
  const od_design *design = &s.given->design;
  s.squares = od_dot(design->rows, od_series_column(s.given), od_series_column(s.given));
  OD_TRY(od_level_columns(work, design, true, &s.solved));
  double *forms[OD_SHAPES];
  for (size_t i = 0; i < OD_SHAPES; i++) forms[i] = od_doubles(work, design->rows);
  s.x = od_doubles(work, s.solved.count);
  OD_TRY(od_allocated(work));
  OD_TRY(od_state_solve(work, &s.given->op.state, s.solved.count, s.solved.column, forms));
  *best = (od_best_event){0};
  for (unsigned type = 0; type < OD_SHAPES; type++) {
    if (types & 1U << type) OD_TRY(try_type(work, &s, (od_event_type)type, forms[type], best));
    sum_from_the_end(&s.solved);
  }
  od_release(work, mark);
  return OD_OK;
}
