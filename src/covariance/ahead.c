/* Every column is forecast as if it were the series. The error of the series' forecast is then its
 * column's, less those of the others times their coefficients as known at that origin.
 *
 * In levels, the other columns are what the differences cancel. In differences w = delta(B) x, they
 * are the gaps. Any mean terms follow. With psi the first h coefficients of 1 / delta, and 1 - psi
 * delta = B^h r(B),
 *
 *     x_t = psi(B) w_t + r(B) x_(t-h),
 *
 * of which only the first part needs a forecast. */
#include "covariance/ahead.h"

#include "covariance/engines.h"
#include "covariance/levinson.h"
#include "covariance/projection.h"
#include "numeric/vector.h"

typedef struct {
  const od_design *design;
  bool differenced;
  size_t lost;        /* the rows that this costs */
  od_columns target;  /* psi(B) w, for each column; the series is the last */
  od_columns columns; /* w, which an engine whitens */
  od_lead lead;
} forecaster;

/* Noise needs the levels, and seasonal memory the differences. Otherwise the fewer columns win. */
static bool takes_differences(const od_design *design, const od_process *process) {
  if (process->seasonal_memory != 0) return true;
  return process->noise == 0 && design->gaps <= od_cancelled_by(design);
}

/* Applies delta(B)^sign. */
static void difference_from_zero(const forecaster *f, int sign, size_t n, double *x) {
  if (!f->differenced) return;
  od_difference_from_zero(1, sign * (int)f->design->m, n, x);
  od_difference_from_zero(f->design->period, sign * (int)f->design->seasonal_d, n, x);
}

/* The targets come as the levels. */
static od_status open_forecaster(od_workspace *work, size_t steps, forecaster *f) {
  const od_design *design = f->design;
  const size_t rows = design->rows;
  od_columns forecasts = f->columns =
      (od_columns){.rows = rows - f->lost, .count = f->target.count};
  OD_TRY(od_columns_take(work, rows, &f->columns));
  OD_TRY(od_columns_take(work, rows, &forecasts));
  double *psi = od_zeros(work, steps);
  double *product = od_zeros(work, steps + f->lost); /* psi delta */
  OD_TRY(od_allocated(work));
  psi[0] = 1;
  difference_from_zero(f, -1, steps, psi);
  f->lead = (od_lead){steps, psi, forecasts.column};
  od_copy(steps, psi, product);
  difference_from_zero(f, 1, steps + f->lost, product);
  od_fill(steps, 0, product); /* which leaves -B^h r(B) */
  for (size_t i = 0; i < f->target.count; i++) {
    od_copy(rows, f->target.column[i], f->columns.column[i]);
    if (f->differenced) od_design_difference(design, (int)design->m, rows, f->columns.column[i]);
    od_filter((od_polynomial){product + 1, steps + f->lost - 1, OD_MA}, 0, rows,
              f->target.column[i]);
    OD_TRY(od_spend(work, (double)rows * (double)(f->lost + 1)));
  }
  return OD_OK;
}

static od_status run_engine(od_workspace *work, const od_process *given, const forecaster *f) {
  const od_design *design = f->design;
  const od_columns *columns = &f->columns;
  if (given->seasonal_memory != 0) {
    double *acvf = od_doubles(work, columns->rows + 1);
    OD_TRY(od_allocated(work));
    OD_TRY(od_process_autocovariances(work, given, design->m, design->seasonal_d, columns->rows + 1,
                                      acvf, NULL));
    return od_schur_forecast(work, acvf, columns, &f->lead);
  }
  const size_t taken = f->differenced ? design->m : 0;
  od_process process = *given;
  process.arfima.d -= (double)taken;
  od_state_model model = f->differenced ? (od_state_model){.rows = columns->rows}
                                        : od_state_model_of(design, &process);
  od_whitening result = {0};
  OD_TRY(od_factorise(work, &process, design->m - taken, &model.factors));
  OD_TRY(od_state_whiten(work, &model, columns->count, columns->column, &f->lead, &result));
  if (result.rounding + od_low_frequency_error(design, &process) <= OD_TOLERABLE_ERROR)
    return OD_OK;
  return od_fail(work, OD_INACCURATE, "The state engine has lost its accuracy at d = %.4g.",
                 given->arfima.d);
}

static od_status combine(od_workspace *work, const forecaster *f, double *error) {
  const od_design *design = f->design;
  const size_t count = f->columns.count;
  const od_recursive_fit regression = {count, count - 1, od_zeros(work, count * count)};
  double *row = od_doubles(work, count);
  OD_TRY(od_allocated(work));
  bool has_spare = false;
  for (size_t seen = 1, gaps = 0, t = f->lost + f->lead.steps; t < design->rows; seen++, t++) {
    const bool skipped = !f->differenced && design->gap[gaps] == seen - 1;
    gaps += skipped;
    for (size_t i = 0; i < count; i++) row[i] = f->columns.column[i][seen - 1];
    if (!skipped) has_spare |= od_rotate_in(&regression, count - 1, row) > 0;
    for (size_t i = 0; i < count; i++) row[i] = f->target.column[i][t] - f->lead.forecast[i][seen];
    if (has_spare) error[t] = design->unit * od_residual_of(&regression, row);
    OD_TRY(od_spend(work, 20 + 3 * (double)count * (double)count));
  }
  return OD_OK;
}

od_status od_errors_ahead(od_workspace *work, const od_design *design, const od_process *process,
                          size_t steps, double *error) {
  const od_mark mark = od_top(work);
  forecaster f = {design, .differenced = takes_differences(design, process)};
  f.lost = f.differenced ? od_cancelled_by(design) : 0;
  if (f.lost + steps >= design->rows) return OD_OK;
  od_design levels = *design;
  levels.m = levels.seasonal_d = 0;
  OD_TRY(f.differenced ? od_columns_build(work, &levels, &(od_recipe){.own_trend = true}, &f.target)
                       : od_level_columns(work, design, true, &f.target));
  OD_TRY(open_forecaster(work, steps, &f));
  OD_TRY(run_engine(work, process, &f));
  OD_TRY(combine(work, &f, error));
  od_release(work, mark);
  return OD_OK;
}
