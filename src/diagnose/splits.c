#include "diagnose/splits.h"

#include "covariance/engines.h"
#include "covariance/projection.h"
#include "numeric/vector.h"

static const size_t least_values = 8; /* on a side, besides those that its level takes up */

/* A side is constant if its variance is this small a share of the whole series'. */
static const double rounding_share = 1e-20;

/* One direction of time. */
typedef struct {
  const od_splits *splits;
  bool backwards;
  od_state_model model;
  size_t count;   /* of the series */
  double *loglik; /* for each series, a value for each split */
} sweep;

static od_status open_sweep(od_workspace *work, const od_splits *splits, size_t count,
                            bool backwards, sweep *s) {
  const od_design *design = splits->design;
  *s = (sweep){splits, backwards, od_state_model_of(design, &splits->process), count,
               od_doubles(work, count * splits->count)};
  if (!backwards) return od_allocated(work);
  size_t *gap = od_take(work, design->gaps + 1, sizeof *gap);
  double *scale = design->noise_scale ? od_copy_of(work, design->noise_scale, design->rows) : NULL;
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < design->gaps; i++) {
    gap[i] = design->rows - 1 - design->gap[design->gaps - 1 - i];
  }
  if (scale) od_reverse(design->rows, scale);
  s->model.gap = gap;
  s->model.noise_scale = scale;
  return OD_OK;
}

/* The split that leaves so many rows on the sweep's side; `count` or more if there is none. */
static size_t split_after(const sweep *s, size_t rows) {
  return (s->backwards ? s->model.rows - rows : rows) - s->splits->first;
}

/* The sums over the rows so far. */
typedef struct {
  size_t unknowns; /* of the level, that no row has yet been spent on */
  size_t values;
  double log_deviations;
  double *squares; /* for each series */
} stretch;

static void record(const sweep *s, const stretch *sums, size_t split) {
  const double values = (double)sums->values;
  const bool enough = sums->unknowns == 0 && sums->values >= least_values;
  for (size_t i = 0; i < s->count; i++) {
    s->loglik[split + i * s->splits->count] =
        enough ? -sums->log_deviations - values / 2 * log(sums->squares[i] / values) : -INFINITY;
  }
}

static od_status check_spread(od_workspace *work, const sweep *s, double least, double whole) {
  if (least > rounding_share * whole) return OD_OK;
  return od_fail(work, OD_DEGENERATE,
                 "`y` does not vary at its %s, so d has no value there. Cut that stretch off, or "
                 "raise `trim`.",
                 s->backwards ? "end" : "start");
}

/* The columns are whitened: those of the level, and then the series. */
static od_status accumulate(od_workspace *work, const sweep *s, const od_columns *columns,
                            const double *deviation) {
  const size_t levels = columns->integrated;
  const od_recursive_fit regression = {columns->count, levels,
                                       od_zeros(work, levels * columns->count)};
  stretch sums = {.unknowns = levels, .squares = od_zeros(work, s->count)};
  double *row = od_doubles(work, columns->count);
  OD_TRY(od_allocated(work));
  double least = INFINITY;
  for (size_t t = 0; t < columns->rows; t++) {
    for (size_t i = 0; i < columns->count; i++) row[i] = columns->column[i][t];
    const double cosines = isnan(deviation[t]) ? NAN : od_rotate_in(&regression, levels, row);
    sums.unknowns -= cosines == 0;
    if (cosines > 0) {
      sums.values++;
      sums.log_deviations += log(deviation[t] / cosines);
      for (size_t i = 0; i < s->count; i++) sums.squares[i] += row[levels + i] * row[levels + i];
    }
    const size_t split = split_after(s, t + 1);
    if (split >= s->splits->count) continue;
    record(s, &sums, split);
    if (sums.values >= least_values) least = fmin(least, sums.squares[0]);
  }
  return check_spread(work, s, least, sums.squares[0]);
}

static od_status run_sweep(od_workspace *work, sweep *s, double d, double *const *series) {
  const od_mark mark = od_top(work);
  const od_design *design = s->splits->design;
  const size_t levels = od_cancelled_by(design);
  od_process process = s->splits->process;
  process.arfima.d = d;
  od_columns level;
  od_columns columns = {.rows = design->rows, .count = levels + s->count, .integrated = levels};
  od_whitening whitening = {.deviation = od_doubles(work, design->rows)};
  OD_TRY(od_level_columns(work, design, true, &level));
  OD_TRY(od_columns_take(work, design->rows, &columns));
  for (size_t i = 0; i < columns.count; i++) {
    od_copy(design->rows, i < levels ? level.column[i] : series[i - levels], columns.column[i]);
    if (s->backwards && i >= levels) od_reverse(design->rows, columns.column[i]);
  }
  OD_TRY(od_factorise(work, &process, design->m, &s->model.factors));
  OD_TRY(od_state_whiten(work, &s->model, columns.count, columns.column, NULL, &whitening));
  OD_TRY(accumulate(work, s, &columns, whitening.deviation));
  od_release(work, mark);
  return OD_OK;
}

/* The highest value so far along the grid, with those on each side of it. */
typedef struct {
  double last;
  double around[3];
  size_t at;
} climber;

static void climb(climber *c, size_t point, double value) {
  if (point == 0 || value > c->around[1]) {
    c->around[0] = point > 0 ? c->last : NAN;
    c->around[1] = value;
    c->around[2] = NAN;
    c->at = point;
  } else if (point == c->at + 1) {
    c->around[2] = value;
  }
  c->last = value;
}

/* The top of the parabola through the three. */
static od_peak peak_of(const climber *c, const double *grid) {
  const double *x = grid + c->at;
  const double *y = c->around + 1;
  if (!isfinite(y[-1] + y[1])) return (od_peak){y[0], x[0], NAN};
  const double left = (y[0] - y[-1]) / (x[0] - x[-1]);
  const double right = (y[1] - y[0]) / (x[1] - x[0]);
  const double curvature = 2 * (left - right) / (x[1] - x[-1]);
  const double slope = left - curvature * (x[0] - x[-1]) / 2;
  const double step = slope / curvature;
  return (od_peak){y[0] + slope * step / 2, x[0] + step, 1 / sqrt(curvature)};
}

od_status od_scan_splits(od_workspace *work, const od_splits *splits, const double *grid,
                         size_t points, size_t count, double *const *series, od_split *out) {
  const od_mark mark = od_top(work);
  const size_t cells = count * splits->count;
  sweep before;
  sweep after;
  climber(*climbers)[3] = od_take(work, cells, sizeof *climbers);
  OD_TRY(open_sweep(work, splits, count, false, &before));
  OD_TRY(open_sweep(work, splits, count, true, &after));
  for (size_t point = 0; point < points; point++) {
    OD_TRY(run_sweep(work, &before, grid[point], series));
    OD_TRY(run_sweep(work, &after, grid[point], series));
    for (size_t i = 0; i < cells; i++) {
      climb(climbers[i], point, before.loglik[i]);
      climb(climbers[i] + 1, point, after.loglik[i]);
      climb(climbers[i] + 2, point, before.loglik[i] + after.loglik[i]);
    }
  }
  for (size_t i = 0; i < cells; i++) {
    out[i] = (od_split){peak_of(climbers[i], grid), peak_of(climbers[i] + 1, grid),
                        peak_of(climbers[i] + 2, grid)};
  }
  od_release(work, mark);
  return OD_OK;
}
