#include "posterior/density.h"

#include "numeric/vector.h"

enum { TABLE_SIZE = 2000 };
static const double widest_magnitude = 140; /* powers of ten in a change of y that is squared */

/* ---- The data --------------------------------------------------------------------------- */

/* Of x, from each observed value of y to the next; or its size, if it never changes. */
static double typical_change(size_t n, const double *y, const double *x) {
  const double unit = od_magnitude(n, x);
  double last = NAN;
  double squares = 0;
  double count = 0;
  for (size_t t = 0; t < n; t++) {
    if (isnan(y[t])) continue;
    const double change = x[t] / unit - last / unit;
    last = x[t];
    if (isnan(change)) continue;
    squares += change * change;
    count++;
  }
  if (squares > 0) return unit * sqrt(squares / count);
  return fabs(last) > 0 ? fabs(last) : 1;
}

od_status od_data_open(od_workspace *work, const od_series *series, double lambda, od_data *data) {
  const size_t n = series->n;
  const size_t k = series->regressors;
  double *y = od_copy_of(work, series->y, n);
  double *xreg = od_doubles(work, n * (k + 1));
  double *unit = od_doubles(work, k + 2);
  OD_TRY(od_allocated(work));
  if (!isnan(lambda)) OD_TRY(od_box_cox(work, y, n, lambda, y));
  od_copy(n * k, series->xreg, xreg);
  for (size_t t = 0; t < n; t++) xreg[t + k * n] = od_time_at(series, t) - od_time_at(series, 0);
  for (size_t i = 0; i < k; i++) unit[i] = typical_change(n, y, xreg + i * n);
  unit[k] = 1;
  unit[k + 1] = typical_change(n, y, y);
  if (!(fabs(log10(unit[k + 1])) < widest_magnitude)) {
    return od_fail(work, OD_INVALID,
                   "The variance of `y` is beyond the range of doubles: rescale it.");
  }
  *data = (od_data){{y, n, xreg, k, series->timing}, .count = 1, .unit = unit};
  return OD_OK;
}

/* A linear trend is a drift: a regressor with a prior, beside a level that the differences cancel.
 */
static bool has_drift(const od_density *density) {
  return density->candidate->options.trend == 1 && !density->prior->is_flat;
}

static od_chart chart_of(const od_prior *prior, const od_options *options, size_t n) {
  od_chart chart = {od_terms_of(options),
                    .d = {prior->d_low, fmin(prior->d_high, options->under.d_max)}, (double)n,
                    .tapers = prior->is_flat && od_estimates_d(options)};
  for (size_t i = 0; i < chart.terms.parameters; i++) {
    chart.fixed[i] = options->fixed ? options->fixed[i] : NAN;
  }
  return chart;
}

od_status od_density_init(od_workspace *work, const od_prior *prior, const od_candidate *candidate,
                          const od_series *series, const od_data *data, double d_max,
                          od_density *density) {
  *density = (od_density){prior, candidate, data, candidate->options, .log_constant = 0};
  density->options.under.method = OD_METHOD_PREDICTIVE;
  density->options.search.bound = OD_BOUND_FIXED;
  density->options.under.d_max = d_max;
  density->chart = chart_of(prior, &density->options, series->n);
  if (prior->is_flat) return OD_OK;
  if (has_drift(density)) density->options.trend = 0;
  const bool has_power = !isnan(candidate->lambda);
  double logs = 0;
  size_t count;
  OD_TRY(od_counted_logs(work, series, &density->options, has_power ? &logs : NULL, &count));
  density->log_constant =
      data->log_factor - (double)count * log(data->unit[series->regressors + 1]);
  if (has_power) density->log_constant += (candidate->lambda - 1) * logs;
  return OD_OK;
}

od_status od_density_problem(od_workspace *work, const od_density *density, od_problem *problem) {
  od_options options = density->options;
  options.trend = density->candidate->options.trend;
  options.search.d_min = fmin(density->chart.d.low, options.under.d_max - 1);
  const od_data *data = density->data;
  return od_problem_open_nested(work, data->replicates ? data->replicates : &data->series,
                                data->count, &options, options.under.d_max, problem);
}

od_status od_density_open(od_workspace *work, od_density *density) {
  const od_data *data = density->data;
  od_series series = data->series;
  series.regressors += has_drift(density);
  return od_likelihood_open(work, data->replicates ? data->replicates : &series, data->count,
                            &density->options, &density->likelihood);
}

void od_density_prior_moments(const od_density *density, double *mean, double *deviation) {
  const od_chart *chart = &density->chart;
  const size_t k = od_chart_dimension(chart);
  od_fill(k, 0, mean);
  od_fill(k, OD_PI / sqrt(12.0), deviation); /* atanh of a uniform variable is half a logistic */
  if (!isnan(chart->fixed[0])) return;
  double table[2 * TABLE_SIZE];
  od_prior_tabulate(density->prior, chart->d.high, TABLE_SIZE, table);
  double squares = 0;
  for (size_t i = 0; i < TABLE_SIZE; i++) {
    const double x = od_chart_d_coordinate(chart, table[2 * i]);
    const double probability = table[2 * i + 1] * (table[2] - table[0]);
    mean[0] += probability * x;
    squares += probability * x * x;
  }
  const double cell = 4.0 / TABLE_SIZE; /* of the table, in the coordinate, where it is least */
  deviation[0] = sqrt(squares - mean[0] * mean[0] + cell * cell);
}

/* ---- The density ------------------------------------------------------------------------ */

/* The likelihood, integrated over the priors of the drift, the regressors and sigma2. */
static od_status marginalise(od_density *density, const double *parameters, double quantile,
                             double *loglik, od_scales *scales) {
  od_likelihood *likelihood = &density->likelihood;
  od_workspace *work = likelihood->work;
  od_expanded expanded;
  od_expand(&likelihood->terms, parameters, &expanded);
  expanded.process.is_coarse = true;
  const od_design *design;
  od_projection projection;
  OD_TRY(od_project_predictive(likelihood, likelihood->sample, &expanded.process, &design,
                               &projection));
  const size_t k = density->data->series.regressors;
  const size_t powers = (size_t)density->options.trend + 1;
  const size_t order = design->terms + 1;
  likelihood->rounding = od_projection_value(&projection, design, parameters[0], false).rounding;
  od_restore_columns(design, &projection);
  od_regression regression = {
      .observations = (double)design->observations, projection.factor, order, projection.logdet};
  for (size_t j = 0; j < order; j++) {
    const size_t column = j < design->terms ? design->term[j] - powers : k + 1;
    for (size_t i = 0; i <= j; i++) projection.factor[i + j * order] /= density->data->unit[column];
    if (column < k) regression.regressors++;
    if (column == k) regression.drift_scale = density->prior->drift_scale;
  }
  regression.cancelled = k - regression.regressors;
  OD_TRY(od_marginalise(work, &regression, quantile, loglik, scales));
  const double unit = density->data->unit[k + 1];
  scales->sigma *= unit;
  scales->drift *= unit;
  scales->drift_scale *= unit;
  *loglik += density->log_constant;
  return OD_OK;
}

/* Further out than this, tanh() is within 1e-9 of a unit root, where the prior has no mass to speak
 * of. The bound cuts the prior off too. */
static bool has_prior(const od_density *density, const double *x, double *parameters) {
  const double farthest = 10;
  const od_chart *chart = &density->chart;
  for (size_t i = od_chart_place(chart, 1), k = od_chart_dimension(chart); i < k; i++) {
    if (fabs(x[i]) > farthest) return false;
  }
  return od_chart_parameters(chart, x, parameters) &&
         parameters[0] + od_lift_of_d(&chart->terms, parameters) <= density->options.under.d_max;
}

static double with_prior(const od_density *density, const double *x, double d, double loglik) {
  return density->prior->power * loglik + od_prior_log_density(density->prior, d) +
         od_chart_log_prior(&density->chart, x);
}

od_status od_density_roughly(const od_density *density, const od_target *surrogate, const double *x,
                             double *log_density) {
  double parameters[OD_MAX_PARAMETERS];
  double loglik;
  *log_density = -INFINITY;
  if (!has_prior(density, x, parameters)) return OD_OK;
  OD_TRY(surrogate->evaluate(surrogate->context, parameters, &loglik));
  if (isfinite(loglik)) *log_density = with_prior(density, x, parameters[0], loglik);
  return OD_OK;
}

od_status od_density_evaluate(od_density *density, double quantile, od_point *point) {
  const od_prior *prior = density->prior;
  od_likelihood *likelihood = &density->likelihood;
  double parameters[OD_MAX_PARAMETERS];
  double loglik;
  point->log_density = -INFINITY;
  if (!has_prior(density, point->x, parameters)) return OD_OK;
  const od_mark mark = od_top(likelihood->work);
  const od_status status =
      prior->is_flat ? od_likelihood_coarsely(likelihood, parameters, &loglik)
                     : marginalise(density, parameters, quantile, &loglik, &point->scales);
  od_release(likelihood->work, mark);
  if (status != OD_OK) return status == OD_INACCURATE ? OD_OK : status;
  point->log_density = with_prior(density, point->x, parameters[0], loglik);
  point->rounding = likelihood->rounding;
  return OD_OK;
}
