/* The test of a change in d at an unknown time.
 *
 * The best split with two values of d is set against the best split with one. The largest of the
 * ratios split by split would instead mistake a level shift for a change in d. No table fits this
 * statistic, so its law comes from a wild bootstrap: each error keeps its size, and gets a random
 * sign. That keeps any clusters in the variance, which widen the law. */
#include "diagnose/d_change.h"
#include "covariance/conditional.h"
#include "covariance/engines.h"
#include "diagnose/splits.h"
#include "likelihood/mean.h"
#include "model/model.h"
#include "numeric/vector.h"

enum {
  DATA_POINTS = 97, /* of the even grid of d that the series gets */
  DRAW_POINTS = 17, /* of the grid that a draw gets, which is fine only near the true d */
  ENOUGH_EXCEEDING = 50,
  MOST_AT_ONCE = 64 /* draws, which share the work on the covariance */
};

static const double reach = 1.2;          /* of a side's d from that of the whole */
static const double headroom = 0.3;       /* that the differences leave above the d of the whole */
static const double margin = 0.02;        /* from a d at which there is no model */
static const size_t most_cells = 1 << 18; /* rows times the draws that are scanned at once */

typedef struct {
  od_options options; /* which come to hold the mean terms */
  od_expanded expanded;
  od_design design;
  od_splits splits;
  double lowest, highest; /* d */
  size_t null_rows;       /* before the best split with one d */
  double *size;           /* of each row's standardised error there */
} problem;

static od_status check_request(od_workspace *work, const od_options *options, double trim) {
  if (!(trim > 0 && trim < 0.5)) {
    return od_fail(work, OD_INVALID, "`trim` must be between 0 and 0.5, but it is %g.", trim);
  }
  if (!od_estimates_d(options)) {
    return od_fail(work, OD_INVALID, "The model holds d fixed, so there is nothing to test.");
  }
  if (!options->seasonal_fractional) return OD_OK;
  return od_fail(work, OD_INVALID, "A change in d is not tested under a seasonal fractional `D`.");
}

/* The design of the series less its mean terms, under differences that would cancel its trend. */
static od_status open_design(od_workspace *work, const od_series *series, size_t m, problem *p) {
  const size_t count = od_mean_count(series, &p->options);
  double *mean = od_doubles(work, count + 1);
  double *covariance = od_doubles(work, count * count + 1);
  OD_TRY(od_allocated(work));
  OD_TRY(od_estimate_mean(work, series, &p->options, &p->expanded.process, 1, mean, covariance));
  for (size_t i = 0; i < count; i++) mean[i] = isnan(mean[i]) ? 0 : mean[i];
  p->options = od_holding_mean(p->options, mean);
  return od_design_open(work, series, &p->options, m, OD_SPAN_OBSERVED, &p->design);
}

/* The rows up to and including the observed value of this rank, from 1. */
static size_t rows_through(const od_design *design, size_t rank) {
  size_t rows = rank;
  for (size_t i = 0; i < design->gaps && design->gap[i] < rows; i++) rows++;
  return rows;
}

static od_status open_problem(od_workspace *work, const od_series *series, const double *parameters,
                              double trim, problem *p) {
  const od_terms terms = od_terms_of(&p->options);
  OD_TRY(od_expand_checked(work, &terms, parameters, &p->expanded, &(double){0}));
  const double d = parameters[0];
  const size_t m = od_max_size(od_max_size(1, od_least_differences(d + headroom)),
                               od_trend_differences(&p->options));
  const double size = od_reach_of_d(&terms) - margin;
  p->lowest = fmax(d - reach, -size);
  p->highest = fmin(fmin(d + reach, size), (double)m + 0.5 - margin);
  OD_TRY(open_design(work, series, m, p));
  const size_t observed = p->design.rows - p->design.gaps;
  const size_t side = od_min_size((size_t)ceil(trim * (double)observed), observed / 2);
  const size_t first = rows_through(&p->design, side + 1) - 1;
  const size_t last = rows_through(&p->design, observed - side + 1) - 1;
  p->splits = (od_splits){&p->design, p->expanded.process, first, .count = last - first + 1};
  return OD_OK;
}

/* Of equal splits, as within a gap, these are the last. */
typedef struct {
  size_t two, one; /* with so many values of d */
  double statistic;
} best_splits;

static double apart(const od_split *split) {
  return split->before.loglik + split->after.loglik;
}

static best_splits find_best(size_t count, const od_split *split) {
  best_splits best = {0};
  for (size_t i = 1; i < count; i++) {
    if (apart(split + i) >= apart(split + best.two)) best.two = i;
    if (split[i].together.loglik >= split[best.one].together.loglik) best.one = i;
  }
  best.statistic = fmax(0, 2 * (apart(split + best.two) - split[best.one].together.loglik));
  return best;
}

static od_status scan_data(od_workspace *work, problem *p, size_t n, od_d_change *test) {
  double grid[DATA_POINTS];
  for (size_t i = 0; i < DATA_POINTS; i++) {
    grid[i] = p->lowest + (p->highest - p->lowest) * (double)i / (DATA_POINTS - 1);
  }
  od_split *split = od_take(work, p->splits.count, sizeof *split);
  OD_TRY(od_allocated(work));
  OD_TRY(od_scan_splits(work, &p->splits, grid, DATA_POINTS, 1, p->design.column, split));
  const best_splits best = find_best(p->splits.count, split);
  const od_split *at = split + best.two;
  if (!isfinite(apart(at))) {
    return od_fail(work, OD_TOO_SHORT, "`y` is too short to estimate d on each side of a change.");
  }
  *test = (od_d_change){test->count,
                        test->draws,
                        test->ratios,
                        best.statistic,
                        NAN,
                        .time = p->design.first + p->splits.first + best.two + 1,
                        .d = {at->before.d, at->after.d},
                        .se = {at->before.se, at->after.se},
                        .common_d = split[best.one].together.d};
  p->null_rows = p->splits.first + best.one;
  od_fill(n, NAN, test->ratios);
  for (size_t i = 0; i < p->splits.count; i++) {
    const double ratio = 2 * (apart(split + i) - split[best.one].together.loglik);
    if (isfinite(ratio)) test->ratios[p->design.first + p->splits.first + i] = ratio;
  }
  return OD_OK;
}

/* Sets the sizes in these rows, which are taken as a series of their own. */
static od_status measure_side(od_workspace *work, const od_series *series, size_t from, size_t to,
                              const od_process *process, problem *p) {
  const od_mark mark = od_top(work);
  od_series side = *series;
  double *y = od_doubles(work, series->n);
  od_conditional *c = od_take(work, 1, sizeof *c);
  OD_TRY(od_allocated(work));
  od_fill(series->n, NAN, y);
  od_copy(to - from, series->y + p->design.first + from, y + p->design.first + from);
  side.y = y;
  od_design design;
  OD_TRY(od_design_open(work, &side, &p->options, p->design.m, OD_SPAN_OBSERVED, &design));
  OD_TRY(od_condition_design(work, &design, process, OD_ENGINE_STATE, c));
  double *size = p->size + (design.first - p->design.first);
  for (size_t row = 0; row < design.rows; row++) {
    if (!isnan(c->deviation[row]))
      size[row] = od_series_column(c)[row] * design.unit / p->design.unit;
  }
  od_release(work, mark);
  return OD_OK;
}

/* A row that has no error takes the size of the next that has. */
static od_status measure_errors(od_workspace *work, const od_series *series, double d, problem *p) {
  const size_t rows = p->design.rows;
  od_process process = p->splits.process;
  process.arfima.d = d;
  p->size = od_doubles(work, rows);
  OD_TRY(od_allocated(work));
  od_fill(rows, NAN, p->size);
  OD_TRY(measure_side(work, series, 0, p->null_rows, &process, p));
  OD_TRY(measure_side(work, series, p->null_rows, rows, &process, p));
  double next = 0;
  for (size_t row = rows; row-- > 0;)
    next = p->size[row] = isnan(p->size[row]) ? next : p->size[row];
  return OD_OK;
}

/* The steps start from about the standard error of d, and grow as a hyperbolic sine. */
static void grid_around(const problem *p, double d, double grid[DRAW_POINTS]) {
  const double se = sqrt(6 / (double)p->design.observations) / OD_PI;
  const double from = asinh((p->lowest - d) / se);
  const double to = asinh((p->highest - d) / se);
  for (size_t i = 0; i < DRAW_POINTS; i++) {
    grid[i] = d + se * sinh(from + (to - from) * (double)i / (DRAW_POINTS - 1));
  }
}

static od_status draw_series(od_workspace *work, const problem *p, double d, od_source source,
                             od_columns *draws) {
  od_process process = p->splits.process;
  process.arfima.d = d;
  od_state_model model = od_state_model_of(&p->design, &process);
  model.gaps = 0;
  OD_TRY(od_columns_take(work, model.rows, draws));
  for (size_t i = 0; i < draws->count; i++) {
    for (size_t t = 0; t < model.rows; t++)
      draws->column[i][t] = copysign(p->size[t], source.draw(source.context));
  }
  OD_TRY(od_factorise(work, &process, p->design.m, &model.factors));
  return od_state_colour(work, &model, 0, draws->count, draws->column);
}

/* The statistics of `count` series that have this d throughout. */
static od_status scan_draws(od_workspace *work, const problem *p, double d, od_source source,
                            size_t count, double *statistics) {
  const od_mark mark = od_top(work);
  double grid[DRAW_POINTS];
  grid_around(p, d, grid);
  od_columns draws = {.count = count};
  od_split *split = od_take(work, count * p->splits.count, sizeof *split);
  OD_TRY(draw_series(work, p, d, source, &draws));
  od_splits splits = p->splits;
  splits.process.is_coarse = true;
  OD_TRY(od_scan_splits(work, &splits, grid, DRAW_POINTS, count, draws.column, split));
  for (size_t i = 0; i < count; i++) {
    statistics[i] = find_best(p->splits.count, split + i * p->splits.count).statistic;
  }
  od_release(work, mark);
  return OD_OK;
}

/* Once enough draws have reached the statistic, p is known to be above 5%, and is known well enough
 * (Besag and Clifford 1991). */
static od_status find_p_value(od_workspace *work, const problem *p, od_source signs,
                              od_d_change *test) {
  const size_t at_once = od_min_size(MOST_AT_ONCE, most_cells / p->design.rows + 1);
  const size_t enough = od_max_size(ENOUGH_EXCEEDING, test->count / 20 + 1);
  size_t beyond = 0;
  for (size_t done = 0; done < test->count; done++) {
    if (done % at_once == 0) {
      const size_t count = od_min_size(at_once, test->count - done);
      OD_TRY(scan_draws(work, p, test->common_d, signs, count, test->draws + done));
    }
    beyond += test->draws[done] >= test->statistic;
    if (beyond < enough) continue;
    test->count = done + 1;
    test->p_value = (double)beyond / (double)test->count;
    return OD_OK;
  }
  test->p_value = (double)(beyond + 1) / (double)(test->count + 1);
  return OD_OK;
}

od_status od_test_d_change(od_workspace *work, const od_series *series, const od_options *options,
                           const double *parameters, double trim, od_source signs,
                           od_d_change *test) {
  problem p = {.options = *options};
  OD_TRY(od_need_plain_errors(work, &p.options, "The test of a change in d"));
  OD_TRY(od_check_series(work, series));
  OD_TRY(check_request(work, &p.options, trim));
  OD_TRY(open_problem(work, series, parameters, trim, &p));
  OD_TRY(scan_data(work, &p, series->n, test));
  if (test->count == 0) return OD_OK;
  OD_TRY(measure_errors(work, series, test->common_d, &p));
  return find_p_value(work, &p, signs, test);
}
