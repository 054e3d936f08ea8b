/* The functions of an analysis's model that go by name. */
#include "api/joint.h"
#include "api/series.h"
#include "curve/table.h"
#include "diagnose/backtest.h"
#include "diagnose/peaks.h"
#include "fit/default.h"
#include "forecast/response.h"
#include "model/cycles.h"
#include "model/response.h"
#include "model/timing.h"
#include "numeric/special.h"
#include "numeric/vector.h"
#include "predict/describe.h"
#include "predict/predict.h"
#include "predict/simulate.h"

typedef struct {
  od_workspace *work;
  od_view view;
  const double *at;
  size_t count;
  od_result **result;
  od_expanded model; /* for the functions of the process */
  double *out;       /* its "values" */
} call;

/* No rows gives a vector of `columns` values. */
static od_status make_values(call *c, size_t rows, size_t columns) {
  if ((double)rows * (double)columns > OD_MAX_CELLS) {
    return od_fail(c->work, OD_TOO_LARGE, "A result may have at most %.0f values.", OD_MAX_CELLS);
  }
  const od_entry entries[] = {{"values", NULL, od_max_size(rows, 1) * columns, rows}};
  OD_TRY(OD_GIVE(c->work, entries, c->result));
  c->out = od_room(*c->result, "values");
  return OD_OK;
}

static od_status give_number(const call *c, double value) {
  const od_entry entries[] = {OD_NUMBER("values", value)};
  return OD_GIVE(c->work, entries, c->result);
}

static od_status whole_argument(const call *c, size_t place, double most, size_t *value) {
  const double given = c->at[place];
  if (!(given >= 0 && given <= most)) {
    return od_fail(c->work, given > most ? OD_TOO_LARGE : OD_INVALID,
                   "This count must be from 0 to %.0f, but it is %g.", most, given);
  }
  *value = (size_t)given;
  return OD_OK;
}

/* ---- Of the process --------------------------------------------------------------------- */

static od_status autocovariances(call *c) {
  size_t count;
  OD_TRY(whole_argument(c, 0, OD_MAX_LENGTH, &count));
  OD_TRY(make_values(c, 0, count));
  OD_TRY(od_acvf(c->work, &c->model.process, 0, count, c->out));
  od_scale(count, c->view.sigma2, c->out);
  return OD_OK;
}

static od_status covariance(call *c) {
  size_t size;
  size_t differences;
  OD_TRY(whole_argument(c, 0, OD_MAX_DENSE, &size));
  OD_TRY(whole_argument(c, 1, OD_MAX_D, &differences));
  OD_TRY(make_values(c, size, size));
  OD_TRY(od_covariance(c->work, &c->model.process, differences, size, c->out));
  od_scale(size * size, c->view.sigma2, c->out);
  return OD_OK;
}

static od_status spectrum(call *c) {
  OD_TRY(make_values(c, 0, c->count));
  OD_TRY(od_spectrum(c->work, &c->model.process, c->at, c->count, c->out));
  od_scale(c->count, c->view.sigma2, c->out);
  return OD_OK;
}

static od_status response(call *c) {
  size_t count;
  OD_TRY(whole_argument(c, 0, OD_MAX_LENGTH, &count));
  OD_TRY(make_values(c, 0, count));
  return od_response(c->work, &c->model.process, count, c->out);
}

static od_status draws(call *c) {
  size_t n;
  OD_TRY(whole_argument(c, 0, OD_MAX_LENGTH, &n));
  return give_number(c, (double)od_simulate_draws(&c->model.process, n));
}

static od_status errors(call *c) {
  od_applied applied;
  OD_TRY(od_apply(&c->view, &applied));
  OD_TRY(od_check_tails(c->work, c->at, c->count));
  OD_TRY(make_values(c, 0, c->count));
  if (!od_has_plain_errors(&applied.options)) {
    return od_error_quantiles(c->work, &applied.options, c->at, c->count, c->out);
  }
  for (size_t i = 0; i < c->count; i++) c->out[i] = od_normal_law.quantile(NULL, c->at[i]);
  return OD_OK;
}

static od_status noise_unit(call *c) {
  return give_number(c, c->view.options.noise_unit);
}

/* ---- Of the mean ------------------------------------------------------------------------ */

static od_status columns(call *c) {
  const od_series *series = c->view.series;
  const size_t terms = series->n > 0 ? od_mean_count(series, &c->view.options) : 0;
  OD_TRY(make_values(c, series->n, terms));
  od_fill(series->n * terms, 0, c->out);
  for (size_t i = 0; i < terms; i++) {
    od_add_mean_term(series, &c->view.options, i, 1, c->out + i * series->n);
  }
  return OD_OK;
}

static od_status waves(call *c) {
  const size_t count = od_wave_count(&c->view.options);
  od_wave wave = {0};
  OD_TRY(make_values(c, 3, count));
  for (size_t i = 0; i < count && od_next_wave(&c->view.options, &wave); i++) {
    od_copy(3, (double[]){wave.period, (double)wave.harmonic, wave.is_cosine}, c->out + 3 * i);
  }
  return OD_OK;
}

static od_status cycles(call *c) {
  const od_view *v = &c->view;
  const size_t terms = od_mean_count(v->series, &v->options);
  const size_t first = od_first_wave(v->series, &v->options);
  const size_t count = terms - first;
  const double *mean;
  const double *whole;
  if (!(c->at[0] > 0 && c->at[0] < 1) || od_has_open_cycle(&v->options)) {
    return od_fail(c->work, OD_INVALID, "Cycles need their harmonics, and a level in (0, 1).");
  }
  OD_TRY(od_need(v, "mean", terms, &mean));
  OD_TRY(od_need(v, "mean_covariance", terms * terms, &whole));
  double *block = od_doubles(c->work, count * count);
  OD_TRY(od_allocated(c->work));
  for (size_t i = 0; i < count; i++) {
    od_copy(count, whole + (first + i) * terms + first, block + i * count);
  }
  OD_TRY(make_values(c, OD_SHAPE_ROWS, od_cycle_count(&v->options)));
  const double n = od_result_value(v->results, "nobs");
  const double freedom = n + 1 - od_result_value(v->results, "df");
  return od_cycle_shapes(c->work, &v->options, count > 0 ? mean + first : NULL, block, c->at[0], n,
                         freedom, c->out);
}

/* ---- Of the estimates ------------------------------------------------------------------- */

static od_status inference(call *c) {
  const size_t count = od_coefficient_count(&c->view);
  OD_TRY(make_values(c, 0, count));
  for (size_t i = 0; i < count; i++) c->out[i] = od_inference_of(&c->view, i);
  return OD_OK;
}

static od_status curve(call *c) {
  const double *table;
  size_t count;
  OD_TRY(od_curve_of(&c->view, &table, &count));
  OD_TRY(make_values(c, OD_TABLE_ROWS, count));
  od_copy(OD_TABLE_ROWS * count, table, c->out);
  return OD_OK;
}

static od_status read_curve(call *c, double (*read)(const double *column, double at)) {
  const double *table;
  size_t count;
  if (!od_all_finite(c->count, c->at)) return od_fail(c->work, OD_INVALID, "`at` must be finite.");
  OD_TRY(od_curve_of(&c->view, &table, &count));
  OD_TRY(make_values(c, c->count, c->count > 0 ? count : 0));
  for (size_t i = 0; i < c->count * count; i++) {
    c->out[i] = read(table + i / c->count * OD_TABLE_ROWS, c->at[i % c->count]);
  }
  return OD_OK;
}

/* A posterior with no series gives those of its parameters alone, which is much quicker. */
static od_status quantiles(call *c) {
  const od_view *v = &c->view;
  OD_TRY(od_check_tails(c->work, c->at, c->count));
  if (!v->is_posterior) return read_curve(c, od_table_quantile);
  const od_series *series = v->count == 1 ? v->series : NULL;
  const size_t terms = series ? od_mean_count(series, &v->options) : 0;
  OD_TRY(make_values(c, c->count, c->count > 0 ? od_parameter_count(&v->options) + terms : 0));
  return od_tables_quantiles(c->work, &v->tables, series, c->at, c->count, c->out);
}

static od_status statistics(call *c) {
  return read_curve(c, od_table_statistic);
}

static od_status memory_below(call *c) {
  if (!c->view.is_posterior) return od_fail(c->work, OD_INVALID, "This needs a posterior.");
  return give_number(c, od_tables_memory_below(&c->view.tables, c->at[0], OD_MAX_LENGTH));
}

/* The sandwich is built on scores that have sigma2 profiled out, so the noise has no part in it. */
static od_status robust(call *c) {
  const od_view *v = &c->view;
  const od_terms terms = od_terms_of(&v->options);
  const od_term *noise = od_find_term(&terms, &od_noise);
  const bool is_plain = od_has_plain_errors(&v->options);
  const size_t k = od_first_mean_term(v);
  const size_t means = od_coefficient_count(v) - k;
  const double *observed;
  od_options options = v->options;
  if (is_plain) options.under.method = v->settings.options.under.method;
  if (options.noise_variance > 0) {
    return od_fail(c->work, OD_INVALID,
                   "Robust standard errors are not offered when `noise` is fixed.");
  }
  OD_TRY(od_need(v, is_plain ? "covariance" : "joint_covariance", k * k, &observed));
  const od_entry entries[] = {OD_MATRIX("values", observed, k, k),
                              OD_MATRIX("mean_covariance", NULL, means, means)};
  OD_TRY(OD_GIVE(c->work, entries, c->result));
  double *out = od_room(*c->result, "values");
  OD_TRY(od_robust_covariance(c->work, v->series, &options, v->parameters, out,
                              od_room(*c->result, "mean_covariance")));
  for (size_t i = 0; noise && i < k; i++)
    out[i + noise->start * k] = out[noise->start + i * k] = NAN;
  return OD_OK;
}

static od_status residual_tests(call *c) {
  return od_test_residuals(&c->view, c->at, c->count, c->result);
}

static od_status check_level(const call *c, double level) {
  return level > 0 && level < 1 ? OD_OK
                                : od_fail(c->work, OD_INVALID, "A level must be between 0 and 1.");
}

static od_status impulse_response(call *c) {
  size_t lags;
  od_estimated fit;
  OD_TRY(whole_argument(c, 0, OD_MAX_HORIZON + 1, &lags));
  OD_TRY(check_level(c, c->at[1]));
  OD_TRY(make_values(c, lags + 1, 3));
  if (c->view.is_posterior)
    return od_posterior_response(c->work, &c->view.tables, lags, c->at[1], c->out);
  OD_TRY(od_estimated_of(&c->view, &fit));
  return od_fit_response(c->work, &fit, lags, c->at[1], c->out);
}

static od_status sum_by_curve(const call *c, const double *probabilities) {
  od_estimated fit;
  OD_TRY(od_estimated_of(&c->view, &fit));
  fit.sum = c->at + 1;
  double *table = od_doubles(c->work, OD_TABLE_ROWS * od_curve_columns(&fit));
  OD_TRY(od_allocated(c->work));
  OD_TRY(od_tabulate_curve(c->work, &fit, table));
  const double *column = table + OD_TABLE_ROWS * od_first_mean_term(&c->view);
  for (size_t i = 1; i < 3 && !isnan(*column + c->out[0]); i++)
    c->out[i] = od_table_quantile(column, probabilities[i]);
  return OD_OK;
}

static od_status sum(call *c) {
  const od_view *v = &c->view;
  const size_t terms = od_mean_count(v->series, &v->options);
  if (terms == 0 || c->count != terms + 1 || !od_all_finite(c->count, c->at)) {
    return od_fail(c->work, OD_INVALID, "`sum` takes a level, and a weight for each mean term.");
  }
  OD_TRY(check_level(c, c->at[0]));
  const double probabilities[] = {0.5, (1 - c->at[0]) / 2, (1 + c->at[0]) / 2};
  OD_TRY(make_values(c, 0, 3));
  if (v->is_posterior)
    return od_tables_mean_quantiles(c->work, &v->tables, v->series, c->at + 1, probabilities, 3,
                                    c->out);
  const double *estimates;
  const double *spread;
  OD_TRY(od_need(v, "mean", terms, &estimates));
  OD_TRY(od_need(v, "mean_covariance", terms * terms, &spread));
  double *mean = od_copy_of(c->work, estimates, terms);
  double *variance = od_copy_of(c->work, spread, terms * terms);
  OD_TRY(od_allocated(c->work));
  od_sum_terms(terms, c->at + 1, mean, variance);
  for (size_t i = 0; i < 3; i++)
    c->out[i] = *mean + sqrt(*variance) * od_normal_law.quantile(NULL, probabilities[i]);
  return od_is_default(&v->settings.options) ? sum_by_curve(c, probabilities) : OD_OK;
}

/* With seasonal memory the exponents are those of d + D, and the interval is stretched to suit. */
static od_status hurst(call *c) {
  const od_view *v = &c->view;
  const od_terms terms = od_terms_of(&v->options);
  const od_term *seasonal = od_find_term(&terms, &od_seasonal_memory);
  double centre = c->at[0];
  double stretch = 1;
  if (seasonal && v->is_posterior) {
    return od_fail(c->work, OD_INVALID, "With seasonal memory, H needs a fit and not a posterior.");
  }
  if (seasonal) {
    const size_t k = terms.parameters;
    const size_t j = seasonal->start;
    const double *spread;
    OD_TRY(od_need(v, "coefficient_covariance", k * k, &spread));
    centre += v->parameters[j];
    if (!od_is_held(v, j)) stretch = sqrt(1 + (2 * spread[j] + spread[j + j * k]) / spread[0]);
  }
  OD_TRY(make_values(c, 3, 3));
  for (size_t i = 0; i < 3; i++) {
    const double d = centre + stretch * (c->at[i] - c->at[0]);
    od_copy(3, (double[]){d + 0.5 - floor(centre + 0.5), d + 0.5, 2 * d}, c->out + 3 * i);
  }
  return OD_OK;
}

/* ---- Of the series ---------------------------------------------------------------------- */

static od_status periodogram(call *c) {
  const size_t waves = od_wave_count(&c->view.options);
  od_view without_cycles = c->view;
  without_cycles.options.cycles_length = 0;
  double *own;
  od_peaks peaks;
  OD_TRY(check_level(c, c->at[0]));
  OD_TRY(od_standardised_errors(&c->view, &own));
  double *z = own;
  if (waves > 0) OD_TRY(od_standardised_errors(&without_cycles, &z));
  OD_TRY(od_find_peaks(c->work, c->view.series, z, own, waves, c->at[0], &peaks));
  const size_t count = peaks.count;
  OD_TRY(make_values(c, count, 4));
  double *fitted = c->out + 2 * count;
  for (size_t k = 0; k < count; k++) c->out[k] = (double)(k + 1) * peaks.spacing;
  OD_TRY(od_fitted_spectrum(&c->view, c->out, count, fitted));
  od_copy_times(count, fitted, peaks.ratio, c->out + count);
  od_kernels()->affine(count, peaks.critical, 0, fitted, c->out + 3 * count);
  return OD_OK;
}

static od_status frac_diff(call *c) {
  const od_series *series = c->view.series;
  const double window = c->at[1];
  OD_TRY(od_check_d(c->work, "d", c->at[0]));
  if (!(window > 0) || (window > 1 && window != floor(window))) {
    return od_fail(c->work, OD_INVALID, "`window` must be a count, or a tolerance below 1.");
  }
  double *weights = od_doubles(c->work, series->n + 1);
  OD_TRY(od_allocated(c->work));
  od_binomial_series(series->n + 1, c->at[0], weights);
  size_t width = 1;
  while (width <= series->n &&
         (window < 1 ? fabs(weights[width]) >= window : (double)width < window))
    width++;
  if (width > series->n) {
    return od_fail(c->work, OD_TOO_SHORT, "`window` takes more weights than `y` has values.");
  }
  od_reverse(width, weights);
  OD_TRY(make_values(c, 0, series->n));
  for (size_t t = 0; t < series->n; t++) {
    c->out[t] = t + 1 < width ? NAN : od_dot(width, weights, series->y + t + 1 - width);
    OD_TRY(od_spend(c->work, (double)width));
  }
  return OD_OK;
}

/* ---- Of forecasts ----------------------------------------------------------------------- */

/* A column that seldom changes is a dummy, and one with a d past 2.5 is a smooth function of time.
 */
static od_status regressor_memory(call *c) {
  const double least = 0.2;
  const od_series *series = c->view.series;
  OD_TRY(make_values(c, 0, series->regressors));
  for (size_t j = 0; j < series->regressors; j++) {
    const od_mark mark = od_top(c->work);
    double *x = od_copy_of(c->work, series->xreg + j * series->n, series->n);
    OD_TRY(od_allocated(c->work));
    size_t changes = 0;
    for (size_t t = series->n; t-- > 0;) {
      changes += t > 0 && x[t] != x[t - 1];
      if (isnan(series->y[t])) x[t] = NAN;
    }
    od_group fit;
    const od_series alone = {x, .n = series->n};
    const od_status status = 3 * changes > series->n
                                 ? od_fit_series(c->work, &alone, &od_default_options, &fit)
                                 : OD_DEGENERATE;
    if (status != OD_OK && !od_is_about_the_data(status)) return status;
    const double d = status == OD_OK ? fit.coefficients[0] : NAN;
    c->out[j] = d > least + 1.5 / sqrt((double)series->n) && d < 2.5 ? d : NAN;
    od_release(c->work, mark);
  }
  return OD_OK;
}

static od_status step(call *c) {
  return give_number(c, od_step_of(c->view.series));
}

static od_status follows_errors(call *c) {
  return give_number(c, od_follows_errors(&c->view));
}

/* The horizon is the first of so many arguments before the origins' own. */
static od_status open_backtest(call *c, size_t before, size_t *horizon) {
  if (c->count < before || !(c->at[0] >= 1))
    return od_fail(c->work, OD_INVALID, "A back-test needs a horizon of at least 1.");
  OD_TRY(whole_argument(c, 0, OD_MAX_HORIZON, horizon));
  return make_values(c, 0, 3);
}

static od_status test_hits(call *c) {
  size_t horizon = 1;
  OD_TRY(open_backtest(c, 2, &horizon));
  OD_TRY(check_level(c, c->at[1]));
  od_test_hits(c->count - 2, c->at + 2, horizon, c->at[1], c->out);
  return OD_OK;
}

static od_status test_losses(call *c) {
  size_t horizon = 1;
  OD_TRY(open_backtest(c, 1, &horizon));
  od_test_losses(c->count - 1, c->at + 1, horizon, c->out);
  return OD_OK;
}

enum { ANY = -1, PROCESS = 16 | OD_NEEDS_FIT | OD_NEEDS_STEPS };

static const struct {
  const char *name;
  od_status (*evaluate)(call *c);
  int arguments;
  unsigned needs;
} functions[] = {{"autocovariances", autocovariances, 1, PROCESS},
                 {"covariance", covariance, 2, PROCESS},
                 {"spectrum", spectrum, ANY, PROCESS},
                 {"response", response, 1, PROCESS},
                 {"draws", draws, 1, PROCESS},
                 {"errors", errors, ANY, 0},
                 {"noise_unit", noise_unit, 0, 0},
                 {"columns", columns, 0, OD_NEEDS_ONE},
                 {"waves", waves, 0, 0},
                 {"cycles", cycles, 1, 0},
                 {"inference", inference, 0, OD_NEEDS_FIT},
                 {"curve", curve, 0, 0},
                 {"quantiles", quantiles, ANY, 0},
                 {"statistics", statistics, ANY, 0},
                 {"memory_below", memory_below, 1, 0},
                 {"robust", robust, 0, OD_NEEDS_ONE | OD_NEEDS_FIT},
                 {"impulse_response", impulse_response, 2, OD_NEEDS_RESULTS | OD_NEEDS_STEPS},
                 {"sum", sum, ANY, OD_NEEDS_ONE | OD_NEEDS_RESULTS},
                 {"hurst", hurst, 3, OD_NEEDS_RESULTS},
                 {"periodogram", periodogram, 1, OD_NEEDS_ONE | OD_NEEDS_FIT},
                 {"frac_diff", frac_diff, 2, OD_NEEDS_ONE},
                 {"regressor_memory", regressor_memory, 0, OD_NEEDS_ONE},
                 {"step", step, 0, OD_NEEDS_ONE},
                 {"follows_errors", follows_errors, 0, OD_NEEDS_RESULTS},
                 {"test_hits", test_hits, ANY, 0},
                 {"test_losses", test_losses, ANY, 0},
                 {"residual_tests", residual_tests, ANY, OD_NEEDS_ONE | OD_NEEDS_RESULTS}};

static od_status evaluate(const od_analysis *analysis, const char *name, call *c) {
  OD_NEED_ARGUMENTS(c->work, name && c->result && (c->at || c->count == 0));
  if (od_is_joint(analysis)) {
    return od_joint_evaluate(c->work, analysis, name, c->at, c->count, c->result);
  }
  for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
    const int wanted = functions[i].arguments;
    if (strcmp(name, functions[i].name) != 0) continue;
    if (wanted == ANY ? c->count > OD_MAX_LENGTH : c->count != (size_t)wanted) {
      return od_fail(c->work, OD_INVALID, "`%s` cannot take %.0f arguments.", name,
                     (double)c->count);
    }
    OD_TRY(od_view_open(c->work, analysis, functions[i].needs, &c->view));
    if (functions[i].needs == PROCESS)
      OD_TRY(od_describe(c->work, &c->view.options, c->view.parameters, &c->model));
    return functions[i].evaluate(c);
  }
  return od_fail(c->work, OD_INVALID, "A model has no function `%s`.", name);
}

od_status od_analysis_evaluate(od_workspace *work, const od_analysis *analysis,
                               const char *function, const double *at, size_t count,
                               od_result **result) {
  call c = {work, .at = at, .count = count, .result = result};
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark, evaluate(analysis, function, &c), result);
}
