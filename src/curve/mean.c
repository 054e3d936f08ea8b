/* What a curve says of the mean terms. Given a point, each is Student's t about its least-squares
 * value, with a scale that depends steeply on d. Those laws are mixed over the points that have the
 * fit's own trend. A point whose differences cancel a term has no part in that term's mixture. */
#include "curve/curve.h"
#include "model/student.h"
#include "posterior/point.h"
#include "predict/errors.h"

typedef struct {
  od_workspace *work;
  const od_estimated *fit;
  size_t terms;
  size_t most;      /* rows */
  size_t count;     /* that are used */
  od_student *part; /* a row for each point that is picked */
  double *mean, *covariance;
} mixtures;

static od_status add_pick(void *context, const od_likelihood *likelihood,
                          const od_curve_point *pick) {
  mixtures *x = context;
  const od_estimates_at at = {pick->parameters, pick->sigma2, likelihood->sample->errors.shown,
                              false};
  OD_TRY(od_mean_at(x->work, x->fit->series, likelihood->options, at, x->mean, x->covariance));
  if (x->fit->sum) od_sum_terms(x->terms, x->fit->sum, x->mean, x->covariance);
  od_student *part = x->part + x->count++;
  for (size_t i = 0; i < x->terms; i++, part += x->most) {
    *part = (od_student){pick->weight, x->mean[i], sqrt(x->covariance[i + i * x->terms]),
                         pick->degrees, NAN};
  }
  return OD_OK;
}

static od_status tabulate(const mixtures *x, size_t term, double widening, double *column) {
  od_student *part = x->part + term * x->most;
  size_t kept = 0;
  for (size_t i = 0; i < x->count; i++) {
    part[i].scale *= widening;
    if (part[i].scale > 0) part[kept++] = part[i];
  }
  for (size_t row = 0; row < OD_TABLE_ROWS && kept > 0; row++) {
    column[row] = od_student_mixture_quantile(part, kept, od_table_probability(row));
  }
  return od_spend(x->work, 1000.0 * OD_TABLE_ROWS * (double)kept);
}

od_status od_tabulate_mean(od_workspace *work, const od_estimated *fit, od_curve_points points,
                           const double *widening, double *table) {
  mixtures x = {work, fit, od_mean_count(fit->series, fit->options),
                .most = od_affordable_picks(fit->series)};
  if (x.terms == 0) return OD_OK;
  x.part = od_take(work, x.terms * x.most, sizeof *x.part);
  x.mean = od_doubles(work, x.terms);
  x.covariance = od_doubles(work, x.terms * x.terms);
  OD_TRY(od_allocated(work));
  OD_TRY(
      od_visit_picks(work, fit->series, points, &(od_picking){x.most, fit->options, add_pick, &x}));
  double *column = table + (od_curve_columns(fit) - x.terms) * OD_TABLE_ROWS;
  if (fit->sum) { /* which is widened as much as any of its terms */
    double most = 1;
    for (size_t i = 0; i < x.terms; i++) most = fmax(most, fit->sum[i] != 0 ? widening[i] : 1);
    return tabulate(&x, 0, most, column);
  }
  for (size_t i = 0; i < x.terms; i++, column += OD_TABLE_ROWS) {
    OD_TRY(tabulate(&x, i, widening[i], column));
  }
  return OD_OK;
}
