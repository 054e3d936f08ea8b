/* The two engines that whiten a stationary series of differences: Hosking's and Levinson's. */
#include "covariance/engines.h"
#include "covariance/levinson.h"
#include "covariance/waves.h"
#include "model/model.h"
#include "numeric/vector.h"

static size_t horizon_of(const od_operator *op) {
  return op->design->rows - op->design->past;
}

static double columns_of(const od_operator *op) {
  return (double)(op->design->gaps + op->design->terms + 1);
}

/* A forecast's variances need one more column: an impulse in the first row. */
static od_status build_columns(od_workspace *work, od_operator *op) {
  const od_design *design = op->design;
  od_columns *columns = &op->columns;
  OD_TRY(od_columns_build(work, design, &op->recipe, columns));
  op->first_row = op->recipe.theta.order + op->recipe.sums;
  op->first_time = design->m + design->seasonal_d * design->period;
  op->past = columns->rows - horizon_of(op);
  if (!op->in_order) return OD_OK;
  op->whitening.deviation = od_doubles(work, columns->rows);
  if (horizon_of(op) == 0) return od_allocated(work);
  double *impulse = columns->column[columns->count] = od_zeros(work, columns->rows);
  OD_TRY(od_allocated(work));
  impulse[0] = 1;
  return OD_OK;
}

static size_t columns_to_whiten(const od_operator *op) {
  return op->columns.count + (horizon_of(op) > 0);
}

/* From the future rows of a column back to those of the series. */
static void undo_recipe(const od_operator *op, double *x) {
  const od_design *design = op->design;
  const size_t n = horizon_of(op);
  od_filter(op->recipe.theta, 0, n, x);
  od_difference_from_zero(1, (int)op->recipe.sums - (int)design->m, n, x);
  od_difference_from_zero(design->period, -(int)design->seasonal_d, n, x);
}

/* Given the past of a stationary series, the covariance of its future is a Schur complement of a
 * Toeplitz matrix, and so changes along each diagonal by a matrix of rank two (Kailath and Sayed
 * 1995). With u the effect of the next innovation, and v that of the first value's backward
 * innovation, each variance exceeds the last by (u_0 u + v_0 v)^2 / (u_0^2 + v_0^2) - v^2. */
static od_status future_variances(od_workspace *work, od_operator *op, double *out) {
  const od_mark mark = od_top(work);
  const size_t horizon = horizon_of(op);
  double *u = od_zeros(work, horizon);
  double *v = od_copy_of(work, op->columns.column[op->columns.count] + op->past, horizon);
  OD_TRY(od_allocated(work));
  u[0] = 1;
  od_scale(horizon, op->first_deviation, v);
  OD_TRY(op->engine->colour(work, op, 2, (double *[]){u, v}));
  const double length = hypot(u[0], v[0]);
  double variance = 0;
  for (size_t t = 0; t < horizon; t++) {
    const double gained = (u[0] * u[t] + v[0] * v[t]) / length;
    out[t] = variance += (gained - v[t]) * (gained + v[t]);
  }
  od_release(work, mark);
  return OD_OK;
}

/* ---- Hosking's closed form ---- */

static bool has_closed_form(const od_operator *op) {
  return (op->whitener || op->in_order) && od_is_plain_arfima(&op->process);
}

static double cost_with(const od_operator *op, double other_columns) {
  if (!has_closed_form(op) || op->design->gaps > OD_MAX_MISSING) return INFINITY;
  const double p = (double)op->process.arfima.p;
  const double columns = other_columns + (double)op->process.arfima.q;
  const double ar = op->in_order ? p * (8 + 2 * p) : 0.08 * p * (columns + 3);
  const double rotations = op->in_order ? (12 + 0.1 * columns) * columns : 0;
  const double head = op->in_order ? 0.03 * p * p * p : 2 * p * p;
  return (double)op->design->rows * (8 * columns + od_projection_cost(columns) + ar + rotations) +
         head;
}

static double closed_form_cost(const od_operator *op) {
  return cost_with(op, columns_of(op));
}

static od_status whiten_in_order(od_workspace *work, od_operator *op, double delta) {
  const od_columns *columns = &op->columns;
  const od_polynomial phi = od_phi(&op->process.arfima);
  if (op->past <= phi.order) {
    return od_fail(work, OD_TOO_SHORT, "`y` is too short for these AR terms.");
  }
  OD_TRY(od_causal_open(work, delta, phi, columns->rows, &op->causal));
  for (size_t i = 0; i < columns_to_whiten(op); i++) {
    od_causal_whiten(&op->causal, columns->column[i]);
    OD_TRY(od_spend(work, 100 * (double)columns->rows));
  }
  for (size_t t = 0; t < op->past; t++) {
    op->whitening.deviation[t] = od_causal_deviation(&op->causal, t);
  }
  op->first_deviation = op->whitening.deviation[op->past - 1];
  if (horizon_of(op) == 0) return OD_OK;
  return od_power_filter_open(work, horizon_of(op), &op->future_filter);
}

static od_status closed_form_whiten(od_workspace *work, od_operator *op) {
  const od_model *model = &op->process.arfima;
  const double d = model->d - (double)op->design->m;
  op->recipe.sums = od_sums_for(d);
  op->recipe.theta = od_theta(model);
  op->recipe.closed_form = !op->in_order;
  OD_TRY(build_columns(work, op));
  const double delta = d + (double)op->recipe.sums;
  if (op->in_order) return whiten_in_order(work, op, delta);
  od_autoregression whitening;
  od_power_filter_coarsen(&op->whitener->filter, op->process.is_coarse && !op->recipe.without_gaps);
  OD_TRY(od_autoregression_open(work, op->whitener, delta, od_phi(model), op->columns.rows,
                                model->p <= OD_SHORT_AR, &whitening));
  op->whitening.logdet = whitening.logdet;
  OD_TRY(od_autoregression_whiten_columns(work, &whitening, &op->columns));
  return op->recipe.without_gaps ? od_integrate_gaps(work, &whitening, op) : OD_OK;
}

static od_status closed_form_colour(od_workspace *work, od_operator *op, size_t count,
                                    double *const *paths) {
  for (size_t i = 0; i < count; i++) {
    od_causal_colour(&op->causal, &op->future_filter, op->past, paths[i]);
    undo_recipe(op, paths[i]);
    OD_TRY(od_spend(work, 200 * (double)horizon_of(op)));
  }
  return OD_OK;
}

const od_engine_row od_closed_form_engine = {"fast", closed_form_cost, closed_form_whiten,
                                             closed_form_colour, future_variances};

/* It whitens an impulse as well, and takes that, the mean terms and the series back again. */
static double gap_block_cost(const od_operator *op) {
  const od_design *design = op->design;
  if (design->gaps == 0 || op->in_order || op->recipe.filter) return INFINITY;
  return cost_with(op, 2.5 * (double)(design->terms + 2)) + od_gap_block_cost(design);
}

static od_status gap_block_whiten(od_workspace *work, od_operator *op) {
  op->recipe.without_gaps = true;
  return closed_form_whiten(work, op);
}

const od_engine_row od_gap_block_engine = {"fast", gap_block_cost, gap_block_whiten, NULL, NULL};

/* ---- Levinson's recursion ---- */

/* The waves are made orthogonal to the design's own trend, so they need that beside them. */
static bool predicts_waves(const od_operator *op) {
  return !op->in_order && !op->recipe.filter && op->design->rows > op->design->terms &&
         (op->design->trend_terms == 0 || op->recipe.own_trend);
}

static double levinson_cost(const od_operator *op) {
  const od_design *design = op->design;
  const bool weighted = design->noise_scale && op->process.noise > 0;
  const bool smooths = op->in_order && op->process.noise > 0 && op->process.seasonal_memory == 0 &&
                       op->wanted != OD_ENGINE_LEVINSON;
  if (smooths || weighted || design->rows > OD_MAX_LEVINSON || design->gaps > OD_MAX_MISSING) {
    return INFINITY;
  }
  const double rows = (double)design->rows;
  const double waves = predicts_waves(op) ? (double)design->waves : 0;
  const double others = columns_of(op) - waves - 1;
  const double passes = horizon_of(op) > 0 ? 3 : 1; /* the future is coloured twice */
  return rows * (passes * (20 + 0.12 * rows) + others * (4 + 0.04 * rows) + waves +
                 od_projection_cost(columns_of(op)) + od_projection_cost(waves) / 2);
}

/* Asked for by name, it is the route of Griffin, Samorodnitsky and Matteson, and undoes no
 * difference. Noise keeps it from undoing more than were taken. */
static size_t sums_for_levinson(const od_operator *op) {
  const size_t m = op->design->m;
  if (op->wanted == OD_ENGINE_LEVINSON) return 0;
  const size_t sums = od_sums_for(od_total_memory(&op->process) - (double)m);
  return od_min_size(sums, m);
}

static od_status find_autocovariances(od_workspace *work, od_operator *op) {
  const od_design *design = op->design;
  const size_t count = op->columns.rows + 1;
  const od_operator *longer = op->longer;
  if (longer && longer->engine == op->engine && longer->recipe.sums == op->recipe.sums) {
    op->acvf = longer->acvf;
    op->acvf_error = longer->acvf_error;
    return OD_OK;
  }
  double *acvf = od_doubles(work, count);
  OD_TRY(od_allocated(work));
  op->acvf = acvf;
  return od_process_autocovariances(work, &op->process, design->m - op->recipe.sums,
                                    design->seasonal_d, count, acvf, &op->acvf_error);
}

static void standardise(const od_columns *columns, double *variance, od_whitening *whitening) {
  const size_t n = columns->rows;
  od_log_sum logs = od_no_logs();
  for (size_t t = 0; t < n; t++) od_add_log(&logs, variance[t]);
  for (size_t t = 0; t < n && whitening->deviation; t++)
    whitening->deviation[t] = sqrt(variance[t]);
  whitening->logdet = od_total_log(logs);
  od_kernels()->inverse_root(n, 1, variance, variance, variance);
  for (double **x = columns->column; x < columns->column + columns->count; x++)
    od_kernels()->multiply(n, *x, variance, *x);
}

static od_status levinson_whiten(od_workspace *work, od_operator *op) {
  const od_design *design = op->design;
  op->process.period = design->period;
  op->recipe.sums = sums_for_levinson(op);
  op->recipe.without_waves = predicts_waves(op);
  OD_TRY(build_columns(work, op));
  OD_TRY(find_autocovariances(work, op));
  od_columns columns = op->columns;
  columns.count = columns_to_whiten(op);
  od_predictors found;
  OD_TRY(od_levinson_errors(work, op->acvf, &columns, &found));
  op->whitening.rounding = found.sensitivity * op->acvf_error;
  if (!isfinite(found.sensitivity)) return OD_OK;
  if (columns.waves > 0) {
    OD_TRY(od_predict_waves(work, design, design->m - op->recipe.sums, found.partial, &columns));
  }
  standardise(&columns, found.variance, &op->whitening);
  if (op->in_order) op->first_deviation = op->whitening.deviation[op->past - 1];
  return OD_OK;
}

static od_status levinson_colour(od_workspace *work, od_operator *op, size_t count,
                                 double *const *paths) {
  OD_TRY(od_levinson_colour(work, op->acvf, op->columns.rows, op->past, count, paths));
  for (size_t i = 0; i < count; i++) undo_recipe(op, paths[i]);
  return OD_OK;
}

const od_engine_row od_levinson_engine = {"Levinson", levinson_cost, levinson_whiten,
                                          levinson_colour, future_variances};
