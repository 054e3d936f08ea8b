#include "posterior/density.h"

#include "numeric/vector.h"
#include "posterior/proposal.h"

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
  OD_TRY(od_memory(work));
  if (!isnan(lambda)) OD_TRY(od_box_cox(work, y, n, lambda, y));
  od_copy(n * k, series->xreg, xreg);
  for (size_t t = 0; t < n; t++) xreg[t + k * n] = (double)t;
  for (size_t i = 0; i < k; i++) unit[i] = typical_change(n, y, xreg + i * n);
  unit[k] = 1;
  unit[k + 1] = typical_change(n, y, y);
  if (!(fabs(log10(unit[k + 1])) < widest_magnitude)) {
    return od_fail(work, OD_INVALID,
                   "The variance of `y` is beyond the range of doubles: rescale it.");
  }
  *data = (od_data){{y, n, xreg, k}, unit};
  return OD_OK;
}

/* A linear trend is a drift: a regressor with a prior, beside a level that the differences cancel.
 */
static bool has_drift(const od_target *target) {
  return target->candidate->options.trend == 1;
}

void od_target_init(const od_prior *prior, const od_candidate *candidate, const od_series *series,
                    const od_data *data, od_conditioning conditioning, od_target *target) {
  *target = (od_target){.prior = prior, .candidate = candidate, .data = data, .peak = -INFINITY};
  target->options = candidate->options;
  target->options.method = OD_METHOD_PREDICTIVE;
  target->options.bound = OD_BOUND_FIXED;
  target->options.d_max = (double)conditioning.differences + 0.5;
  target->options.prefix = conditioning.prefix;
  if (has_drift(target)) target->options.trend = 0;
  target->d_low = prior->options.d_lower;
  target->d_high = fmin(prior->options.d_upper, target->options.d_max);
  target->log_constant =
      -(double)conditioning.observations * log(data->unit[series->regressors + 1]);
  if (isnan(candidate->lambda)) return;
  target->log_constant +=
      od_box_cox_jacobian(series->y, series->n, conditioning.observations, candidate->lambda);
}

od_status od_target_open(od_workspace *work, od_target *target) {
  od_series series = target->data->series;
  series.regressors += has_drift(target);
  return od_likelihood_open(work, &series, 1, &target->options, target->options.d_max,
                            &target->likelihood);
}

/* ---- Coordinates ------------------------------------------------------------------------ */

double od_target_d(const od_target *target, double coordinate) {
  return target->d_low + (target->d_high - target->d_low) / (1 + exp(-coordinate));
}

void od_target_parameters(const od_target *target, const double *x, double *parameters) {
  const od_options *options = &target->options;
  parameters[0] = od_target_d(target, x[0]);
  for (size_t i = 1, k = od_parameter_count(options); i < k; i++) parameters[i] = tanh(x[i]);
  for (od_block_id block = OD_BLOCK_AR; block <= OD_BLOCK_SEASONAL_MA; block++) {
    od_from_partial(od_block_size(options, block), od_blocks[block].sign,
                    parameters + od_block_start(options, block));
  }
}

static double d_coordinate(const od_target *target, double d) {
  return log((d - target->d_low) / (target->d_high - d));
}

/* The likelihood hardly changes within 1 / n of an edge, so the mass lies further in. */
void od_target_coordinates(const od_target *target, const double *parameters, double *x) {
  const od_options *options = &target->options;
  const double margin = 1 / (double)target->data->series.n;
  const double d_margin = margin * (target->d_high - target->d_low);
  od_copy(od_parameter_count(options), parameters, x);
  x[0] =
      d_coordinate(target, fmin(fmax(x[0], target->d_low + d_margin), target->d_high - d_margin));
  for (od_block_id block = OD_BLOCK_AR; block <= OD_BLOCK_SEASONAL_MA; block++) {
    const size_t order = od_block_size(options, block);
    double *c = x + od_block_start(options, block);
    for (size_t i = 0; i < order; i++) c[i] *= pow(1 - margin, (double)(i + 1));
    if (!od_to_partial(order, od_blocks[block].sign, c)) od_fill(order, 0, c);
    for (size_t i = 0; i < order; i++) c[i] = atanh(c[i]);
  }
}

void od_target_prior_moments(const od_target *target, double *mean, double *deviation) {
  const size_t k = od_parameter_count(&target->options);
  od_fill(k, 0, mean);
  od_fill(k, OD_PI / sqrt(12.0), deviation); /* atanh of a uniform variable is half a logistic */
  double table[2 * TABLE_SIZE];
  od_prior_tabulate(target->prior, target->d_high, TABLE_SIZE, table);
  double squares = 0;
  for (size_t i = 0; i < TABLE_SIZE; i++) {
    const double x = d_coordinate(target, table[2 * i]);
    const double probability = table[2 * i + 1] * (table[2] - table[0]);
    mean[0] += probability * x;
    squares += probability * x * x;
  }
  const double cell = 4.0 / TABLE_SIZE; /* of the table, in the coordinate, where it is least */
  deviation[0] = sqrt(squares - mean[0] * mean[0] + cell * cell);
}

/* The log of the logistic density. */
static double log_logistic(double x) {
  return -fabs(x) - 2 * log1p(exp(-fabs(x)));
}

static double log_prior(const od_target *target, const double *x, double d) {
  double sum = od_prior_log_density(target->prior, d) + log_logistic(x[0]);
  for (size_t i = 1, k = od_parameter_count(&target->options); i < k; i++) {
    sum += log(2.0) + log_logistic(2 * x[i]);
  }
  return sum;
}

/* ---- The density ------------------------------------------------------------------------ */

/* Takes the factor from the design's orthonormal columns to the data's own, in their units. */
static void restore_columns(const od_target *target, const od_design *design,
                            const od_projection *projection, double *factor) {
  const size_t order = target->data->series.regressors + 2;
  const size_t kept = design->terms + 1;
  const size_t powers = (size_t)target->options.trend + 1;
  for (size_t j = 0; j < kept; j++) {
    const size_t column = j < design->terms ? design->term[j] - powers : order - 1;
    for (size_t i = 0; i <= j; i++) {
      const size_t row = i < design->terms ? design->term[i] - powers : order - 1;
      for (size_t l = i; l <= j; l++) {
        factor[row + column * order] += projection->factor[i + l * kept] *
                                        (design->factor[l + j * kept] / target->data->unit[column]);
      }
    }
  }
}

static od_status evaluate(od_target *target, const double *x, double quantile, double *log_density,
                          od_scales *scales) {
  od_likelihood *likelihood = &target->likelihood;
  od_workspace *work = likelihood->work;
  double parameters[OD_MAX_DIMENSION];
  od_expanded expanded;
  od_target_parameters(target, x, parameters);
  od_expand(&target->options, parameters, &expanded);
  const od_design *design;
  od_projection projection;
  OD_TRY(od_project_predictive(likelihood, likelihood->sample, &expanded.process, &design,
                               &projection));
  const size_t k = target->data->series.regressors;
  double *factor = od_zeros(work, (k + 2) * (k + 2));
  OD_TRY(od_memory(work));
  restore_columns(target, design, &projection, factor);
  const od_regression regression = {
      .regressors = k,
      .drift_scale = has_drift(target) ? target->prior->drift_scale : 0,
      .observations = (double)design->observations,
      .factor = factor,
      .logdet = projection.logdet};
  OD_TRY(od_marginalise(work, &regression, quantile, log_density, scales));
  const double unit = target->data->unit[k + 1];
  scales->sigma *= unit;
  scales->drift *= unit;
  scales->drift_scale *= unit;
  *log_density += target->log_constant + log_prior(target, x, parameters[0]);
  if (*log_density > target->peak) {
    target->peak = *log_density;
    target->rounding = od_projection_value(&projection, design, parameters[0], false).rounding;
  }
  return OD_OK;
}

od_status od_target_evaluate(od_target *target, const double *x, double quantile,
                             double *log_density, od_scales *scales) {
  /* Further out, tanh() is within 1e-9 of a unit root, where the prior has no mass to speak of. */
  const double farthest = 10;
  *log_density = -INFINITY;
  for (size_t i = 1, k = od_parameter_count(&target->options); i < k; i++) {
    if (fabs(x[i]) > farthest) return OD_OK;
  }
  od_workspace *work = target->likelihood.work;
  const od_mark mark = od_top(work);
  const od_status status = evaluate(target, x, quantile, log_density, scales);
  od_release(work, mark);
  target->evaluations++;
  if (status != OD_INACCURATE) return status;
  *log_density = -INFINITY;
  return OD_OK;
}
