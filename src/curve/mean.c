/* What a curve says of the mean terms. Given a point, each is Student's t about its least-squares
 * value, with a scale that depends steeply on d. Those laws are mixed over the points that have the
 * fit's own trend. A point whose differences cancel a term has no part in that term's mixture. */
#include "curve/curve.h"
#include "model/mean_terms.h"
#include "model/student.h"
#include "numeric/vector.h"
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

static od_status add_point(mixtures *x, od_likelihood *likelihood, const double *parameters,
                           double weight) {
  double sigma2;
  size_t observations;
  size_t terms;
  OD_TRY(od_likelihood_at(likelihood, parameters, &(double){0}, &sigma2));
  const od_estimates_at at = {parameters, sigma2, likelihood->sample->errors.shown, false};
  OD_TRY(od_mean_at(x->work, x->fit->series, likelihood->options, at, x->mean, x->covariance));
  od_likelihood_count(likelihood, &observations, &terms);
  const double degrees = (double)(observations - terms);
  od_student *part = x->part + x->count++;
  for (size_t i = 0; i < x->terms; i++, part += x->most) {
    *part = (od_student){weight, x->mean[i], sqrt(x->covariance[i + i * x->terms]), degrees, NAN};
  }
  return OD_OK;
}

static double weight_of(const mixtures *x, const od_curve_point *point) {
  return point->options->trend == x->fit->options->trend ? point->weight : 0;
}

/* If there are too many points, the picks are evenly spaced in their cumulative weight. */
static od_status add_points(mixtures *x, od_curve_points points) {
  const double slight = 1e-5; /* a share of the weight */
  const od_mark mark = od_top(x->work);
  const od_curve_point *const end = points.point + points.count;
  od_likelihood likelihood = {0};
  double total = 0;
  double sum = 0;
  for (const od_curve_point *p = points.point; p < end; p++) total += weight_of(x, p);
  for (const od_curve_point *p = points.point; p < end && total > 0; p++) {
    const double before = round(sum / total * (double)x->most);
    sum += weight_of(x, p);
    const double weight = points.count > x->most ? round(sum / total * (double)x->most) - before
                                                 : weight_of(x, p) / total;
    if (weight < slight) continue;
    if (likelihood.options != p->options) {
      od_release(x->work, mark);
      OD_TRY(od_likelihood_open(x->work, x->fit->series, 1, p->options, &likelihood));
    }
    const od_status status = add_point(x, &likelihood, p->parameters, weight);
    if (!od_is_about_the_data(status)) OD_TRY(status);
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
  OD_TRY(add_points(&x, points));
  double *column = table + (od_curve_columns(fit) - x.terms) * OD_TABLE_ROWS;
  for (size_t i = 0; i < x.terms; i++, column += OD_TABLE_ROWS) {
    OD_TRY(tabulate(&x, i, widening[i], column));
  }
  return OD_OK;
}
