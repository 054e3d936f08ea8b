/* Forecasts.
 *
 * The design has put placeholders in the future rows. Changing them by c changes the whitened
 * series there by L c, for a lower triangular L, so with W the other whitened columns and b their
 * coefficients, the future is the placeholders plus L^-1 (W b - w + noise). */
#include "predict/forecast.h"

#include "model/model.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

od_status od_check_determined(od_workspace *work, const od_design *design, size_t first,
                              double *x) {
  const size_t count = design->rows - first;
  od_fill_undetermined(design, first, count, 0, x);
  OD_TRY(od_check_result(work, count, x));
  od_fill_undetermined(design, first, count, NAN, x);
  return OD_OK;
}

od_status od_future_open(od_workspace *work, od_conditional *c, od_future *f) {
  const od_design *design = &c->design;
  const size_t h = design->rows - design->past;
  const size_t unknowns = c->op.columns.count - 1;
  *f = (od_future){h, unknowns, od_doubles(work, h), od_doubles(work, unknowns * h)};
  double **paths = od_take(work, unknowns + 1, sizeof *paths);
  OD_TRY(od_allocated(work));
  if (h == 0) return OD_OK;

  od_kernels()->affine(h, -1, 0, od_series_column(c) + c->op.past, f->mean);
  for (size_t i = 0; i < unknowns; i++) {
    paths[i] = c->op.columns.column[i] + c->op.past;
    od_add_scaled(h, c->coefficients[i], paths[i], f->mean);
  }
  paths[unknowns] = f->mean;
  OD_TRY(od_operator_colour(work, &c->op, unknowns + 1, paths));
  for (size_t t = 0; t < h; t++) {
    const double placeholder = design->column[design->terms][design->past + t];
    double *loading = f->loadings + t * unknowns;
    f->mean[t] = design->offset[design->gaps + t] + design->unit * (placeholder + f->mean[t]);
    for (size_t i = 0; i < unknowns; i++) loading[i] = paths[i][t];
    od_solve_upper_transposed(unknowns, c->factor, unknowns + 1, loading);
    OD_TRY(od_spend(work, (double)unknowns * (double)unknowns));
  }
  return od_check_determined(work, design, design->past, f->mean);
}
