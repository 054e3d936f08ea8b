#include "likelihood/projection.h"

#include "numeric/vector.h"

/* Modified Gram-Schmidt, whose R is as accurate as Householder's (Bjorck 1967). */
od_status od_project(od_workspace *work, const od_columns *columns, od_projection *projection) {
  const size_t skipped = columns->integrated;
  const size_t order = projection->order;
  od_fill(order * order, 0, projection->factor);
  for (size_t i = 0; i < skipped + order; i++) {
    const double *x = columns->column[i];
    const double squares = od_dot(columns->rows, x, x);
    if (!(squares > 0) || isinf(squares)) {
      return od_fail(work, OD_INACCURATE,
                     "The likelihood is lost to rounding at these parameters.");
    }
    const size_t end = i < skipped ? columns->count : skipped + order;
    double *row = i < skipped ? NULL : projection->factor + (i - skipped);
    if (row) row[(i - skipped) * order] = sqrt(squares);
    if (!row) projection->logdet += log(squares);
    for (size_t k = i + 1; k < end; k++) {
      const double product = od_dot(columns->rows, x, columns->column[k]);
      od_add_scaled(columns->rows, -product / squares, x, columns->column[k]);
      if (row) row[(k - skipped) * order] = product / sqrt(squares);
    }
    OD_TRY(od_spend(work, 4 * (double)columns->rows * (double)(end - i)));
  }
  return OD_OK;
}

od_value od_gaussian_value(double squares, double count, double logdet, double unit) {
  const double sigma = sqrt(squares / count) * unit;
  const double loglik = -(count * (log(2 * OD_PI) + 1 + 2 * log(sigma)) + logdet) / 2;
  return (od_value){loglik, sigma * sigma};
}

od_value od_projection_value(const od_projection *projection, const od_design *design,
                             bool restricted) {
  const size_t diagonal = projection->order + 1;
  const size_t integrated = restricted ? design->terms : 0;
  double logdet = projection->logdet;
  for (size_t i = 0; i < integrated; i++) {
    logdet += 2 * log(projection->factor[i * diagonal]);
    if (i >= design->trend_terms) logdet += 2 * log(design->factor[i * diagonal]);
  }
  const double norm = projection->factor[design->terms * diagonal];
  return od_gaussian_value(norm * norm, (double)(design->observations - integrated), logdet,
                           design->unit);
}
