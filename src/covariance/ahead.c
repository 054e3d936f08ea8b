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
  size_t m, seasonal_d; /* the differences that are taken, */
  size_t lost;          /* and the rows that they cost */
  od_columns level;     /* the series is the last */
  od_columns white;     /* their innovations */
  od_lead lead;
} forecaster;

/* Noise needs the levels, and seasonal memory the differences. Otherwise the fewer columns win. */
static bool takes_differences(const od_design *design, const od_process *process) {
  if (process->seasonal_memory != 0) return true;
  return process->noise == 0 && design->gaps <= od_cancelled_by(design);
}

static void difference_from_zero(const forecaster *f, int sign, size_t n, double *x) {
  od_difference_from_zero(1, sign * (int)f->m, n, x);
  od_difference_from_zero(f->design->period, sign * (int)f->seasonal_d, n, x);
}

static od_status gap_columns(od_workspace *work, const od_design *design, od_columns *columns) {
  *columns = (od_columns){.rows = design->rows, .count = design->gaps + design->terms + 1};
  OD_TRY(od_columns_take(work, design->rows, columns));
  for (size_t i = 0; i < design->gaps; i++) {
    od_fill(design->rows, 0, columns->column[i]);
    columns->column[i][design->gap[i]] = 1;
  }
  for (size_t i = 0; i <= design->terms; i++) {
    od_copy(design->rows, design->column[i], columns->column[design->gaps + i]);
  }
  return OD_OK;
}

static od_status open_forecaster(od_workspace *work, bool differenced, size_t steps,
                                 forecaster *f) {
  const od_design *design = f->design;
  const size_t rows = design->rows;
  OD_TRY(differenced ? gap_columns(work, design, &f->level)
                     : od_level_columns(work, design, true, &f->level));
  od_columns forecasts = f->white = (od_columns){.rows = rows - f->lost, .count = f->level.count};
  OD_TRY(od_columns_take(work, rows, &f->white));
  OD_TRY(od_columns_take(work, rows, &forecasts));
  for (size_t i = 0; i < f->level.count; i++) {
    od_copy(rows, f->level.column[i], f->white.column[i]);
    if (differenced) od_design_difference(design, (int)f->m, rows, f->white.column[i]);
  }
  double *psi = od_zeros(work, steps);
  OD_TRY(od_allocated(work));
  psi[0] = 1;
  difference_from_zero(f, -1, steps, psi);
  f->lead = (od_lead){steps, psi, forecasts.column};
  return OD_OK;
}

static od_status run_engine(od_workspace *work, const od_process *given, bool differenced,
                            forecaster *f) {
  const od_design *design = f->design;
  od_process process = *given;
  od_whitening result = {0};
  if (process.seasonal_memory != 0) {
    double *acvf = od_doubles(work, f->white.rows + 1);
    OD_TRY(od_allocated(work));
    OD_TRY(
        od_process_autocovariances(work, &process, f->m, f->seasonal_d, f->white.rows + 1, acvf));
    return od_schur_forecast(work, acvf, &f->white, &f->lead);
  }
  od_state_model model =
      differenced ? (od_state_model){.rows = f->white.rows} : od_state_model_of(design, &process);
  process.arfima.d -= (double)f->m;
  OD_TRY(od_factorise(work, &process, design->m - f->m, &model.factors));
  OD_TRY(od_state_whiten(work, &model, f->white.count, f->white.column, &f->lead, &result));
  if (result.rounding + od_low_frequency_error(design, &process) <= OD_TOLERABLE_ERROR)
    return OD_OK;
  return od_fail(work, OD_INACCURATE, "The state engine has lost its accuracy at d = %.4g.",
                 given->arfima.d);
}

/* Replaces the forecasts from so many origins by their errors. */
static od_status subtract_from_levels(od_workspace *work, const forecaster *f, size_t origins) {
  const size_t steps = f->lead.steps;
  double *product = od_zeros(work, steps + f->lost); /* psi delta, which ends in -r */
  OD_TRY(od_allocated(work));
  od_copy(steps, f->lead.weight, product);
  difference_from_zero(f, 1, steps + f->lost, product);
  for (size_t i = 0; i < f->level.count; i++) {
    const double *target = f->level.column[i] + f->lost + steps - 1;
    double *error = f->lead.forecast[i];
    od_kernels()->axpy(origins, -1, error, target, error);
    for (size_t lag = steps; lag < steps + f->lost; lag++) {
      if (product[lag] != 0) od_add_scaled(origins, product[lag], target - lag, error);
    }
    OD_TRY(od_spend(work, (double)origins * (double)(f->lost + 1)));
  }
  return OD_OK;
}

static void read_row(size_t count, double *const *columns, size_t t, double *row) {
  for (size_t i = 0; i < count; i++) row[i] = columns[i][t];
}

static od_status combine(od_workspace *work, const forecaster *f, bool differenced, size_t origins,
                         double *error) {
  const od_design *design = f->design;
  const size_t count = f->level.count;
  const od_recursive_fit regression = {count, count - 1, od_zeros(work, count * count)};
  double *row = od_doubles(work, count);
  OD_TRY(od_allocated(work));
  bool has_spare = false;
  for (size_t seen = 1, gaps = 0; seen < origins; seen++) {
    const bool skipped = !differenced && design->gap[gaps] == seen - 1;
    gaps += skipped;
    read_row(count, f->white.column, seen - 1, row);
    if (!skipped) has_spare |= od_rotate_in(&regression, count - 1, row) > 0;
    read_row(count, f->lead.forecast, seen, row);
    if (has_spare) {
      error[f->lost + seen + f->lead.steps - 1] = design->unit * od_residual_of(&regression, row);
    }
    OD_TRY(od_spend(work, 20 + 3 * (double)count * (double)count));
  }
  return OD_OK;
}

od_status od_errors_ahead(od_workspace *work, const od_design *design, const od_process *process,
                          size_t steps, double *error) {
  const od_mark mark = od_top(work);
  const bool differenced = takes_differences(design, process);
  forecaster f = {.design = design};
  if (differenced) {
    f.m = design->m;
    f.seasonal_d = design->seasonal_d;
    f.lost = od_cancelled_by(design);
  }
  if (f.lost + steps >= design->rows) return OD_OK;
  const size_t origins = design->rows - f.lost - steps + 1;
  OD_TRY(open_forecaster(work, differenced, steps, &f));
  OD_TRY(run_engine(work, process, differenced, &f));
  OD_TRY(subtract_from_levels(work, &f, origins));
  OD_TRY(combine(work, &f, differenced, origins, error));
  od_release(work, mark);
  return OD_OK;
}
