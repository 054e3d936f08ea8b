/* What a curve says of the mean terms. Given a point, each is Student's t about its least-squares
 * value, with a scale that depends steeply on d. Those laws are mixed over the points that have the
 * fit's own trend. A point whose differences cancel a term has no part in that term's mixture. */
#include "curve/curve.h"
#include "model/student.h"
#include "posterior/point.h"
#include "predict/errors.h"

/* Sets a column of `part` for each term, with a row for each pick. One that fails keeps no scale.
 */
static od_status find_parts(od_workspace *work, const od_estimated *fit, od_curve_points picks,
                            od_student *part) {
  const size_t terms = od_mean_count(fit->series, fit->options);
  double *mean = od_zeros(work, terms);
  double *covariance = od_zeros(work, terms * terms);
  OD_TRY(od_allocated(work));
  for (const od_curve_point *p = picks.point; p < picks.point + picks.count; p++, part++) {
    const od_estimates_at at = {p->parameters, p->sigma2, p->errors, false};
    const od_status status = od_mean_at(work, fit->series, p->options, at, mean, covariance);
    if (!od_is_about_the_data(status)) OD_TRY(status);
    if (fit->sum) od_sum_terms(terms, fit->sum, mean, covariance);
    for (size_t i = 0; i < terms; i++) {
      const double scale = status == OD_OK ? sqrt(covariance[i + i * terms]) : 0;
      part[i * picks.count] = (od_student){p->weight, mean[i], scale, p->degrees, NAN};
    }
  }
  return OD_OK;
}

static od_status tabulate(od_workspace *work, od_student *part, size_t count, double widening,
                          double *column) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    part[i].scale *= widening;
    if (part[i].scale > 0) part[kept++] = part[i];
  }
  for (size_t row = 0; row < OD_TABLE_ROWS && kept > 0; row++) {
    column[row] = od_student_mixture_quantile(part, kept, od_table_probability(row));
  }
  return od_spend(work, 1000.0 * OD_TABLE_ROWS * (double)kept);
}

od_status od_tabulate_mean(od_workspace *work, const od_estimated *fit, od_curve_points points,
                           const double *widening, double *table) {
  const size_t terms = od_mean_count(fit->series, fit->options);
  if (terms == 0) return OD_OK;
  for (od_curve_point *p = points.point; p < points.point + points.count; p++) {
    if (p->options->trend != fit->options->trend) p->weight = 0;
  }
  OD_TRY(od_keep_picks(work, fit->series, od_affordable_picks(fit->series, OD_FOR_ESTIMATES),
                       &points));
  od_student *part = od_take(work, terms * points.count, sizeof *part);
  OD_TRY(find_parts(work, fit, points, part));
  double *column = table + (od_curve_columns(fit) - terms) * OD_TABLE_ROWS;
  if (fit->sum) { /* which is widened as much as any of its terms */
    double most = 1;
    for (size_t i = 0; i < terms; i++) most = fmax(most, fit->sum[i] != 0 ? widening[i] : 1);
    return tabulate(work, part, points.count, most, column);
  }
  for (size_t i = 0; i < terms; i++, column += OD_TABLE_ROWS, part += points.count) {
    OD_TRY(tabulate(work, part, points.count, widening[i], column));
  }
  return OD_OK;
}
