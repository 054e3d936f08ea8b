/* Series drawn from an analysis: futures, others like its own, or those of a model alone. */
#include "predict/simulate.h"
#include "api/joint.h"
#include "covariance/engines.h"

#include "api/series.h"
#include "model/polynomial.h"
#include "numeric/vector.h"
#include "predict/describe.h"
#include "predict/predict.h"

typedef struct {
  const od_random *random;
  const od_law *law; /* NULL for normal draws */
  double slots[OD_ERROR_SLOTS];
  double scale;
} urn;

static double draw_error(void *context) {
  const urn *from = context;
  const od_random *r = from->random;
  if (r->error) return from->scale * r->error(r->context);
  if (from->law) return from->law->quantile(from->slots, r->uniform(r->context));
  return from->scale * r->normal(r->context);
}

/* Of the errors themselves if they are plain, and otherwise of standardised ones. */
static urn urn_of(const od_options *options, double sigma2, const od_random *random) {
  if (od_has_plain_errors(options)) return (urn){random, .scale = sqrt(sigma2)};
  const od_error_model model = od_error_model_of(options);
  urn made = {random, model.law, .scale = 1};
  od_fill_slots(&model, options->held_errors, 1, made.slots);
  return made;
}

/* Holds the parameters of its errors, as the draws below need. A whole series starts its variance
 * where the fit's did. */
static od_status hold_errors(od_view *v) {
  if (od_has_plain_errors(&v->options)) return OD_OK;
  OD_TRY(od_need(v, "errors", od_error_model_of(&v->options).named + 1, &v->options.held_errors));
  return od_check_errors(v->work, &v->options);
}

/* Series of n values with mean 0. They are drawn a few at a time, which bounds the scratch. */
static od_status draw_series(const od_view *v, const od_random *random, size_t n, size_t count,
                             double *out) {
  const size_t at_once = 1 << 16;
  const bool is_plain = od_has_plain_errors(&v->options);
  od_expanded model;
  OD_TRY(od_describe(v->work, &v->options, v->parameters, &model));
  OD_TRY(od_check_length(v->work, n));
  const size_t each = od_simulate_draws(&model.process, n);
  if (!is_plain) OD_TRY(od_error_quantiles(v->work, &v->options, NULL, 0, NULL)); /* a check */
  od_options from_first = v->options; /* of the errors, some of which come before the series */
  from_first.variance_origin -= (double)(each - n);
  urn from = urn_of(&v->options, v->sigma2, random);
  if (v->options.errors == OD_ERRORS_NORMAL) from.law = NULL;
  const size_t most = od_min_size(count, od_max_size(16, at_once / (each + 1)));
  double *errors = od_doubles(v->work, each * most);
  OD_TRY(od_allocated(v->work));
  for (size_t done = 0; done < count; done += most) {
    const size_t part = od_min_size(most, count - done);
    for (size_t i = 0; i < each * part; i++) {
      errors[i] = draw_error(&from);
      if (i % at_once == 0)
        OD_TRY(od_spend(v->work, 100 * (double)od_min_size(at_once, each * part)));
    }
    if (!is_plain) OD_TRY(od_scale_errors(v->work, &from_first, each, part, errors));
    OD_TRY(od_simulate(v->work, &v->options, &model.process, errors, n, part, out + done * n));
  }
  return OD_OK;
}

/* ---- Others like the series ------------------------------------------------------------- */

/* The first `count` values of the signal less its mean, from which a series that is not stationary
 * sets out. One that is never observed is NaN. */
static od_status find_start(const od_view *v, const double *mean, size_t count, double **start) {
  od_series known = *v->series;
  if (known.regressors == 0) known.n = od_max_size(known.n - od_trailing_gap(&known), count);
  const od_series *series = &known;
  double *deviation = od_doubles(v->work, series->n);
  *start = od_copy_of(v->work, series->y, series->n);
  OD_TRY(od_allocated(v->work));
  const bool has_signal = count > 0 && v->options.noise && !v->options.seasonal_fractional;
  if (has_signal || !od_all_finite(count, series->y)) {
    OD_TRY(od_predict(v->work, series, &v->options, v->parameters, has_signal, *start, deviation));
  }
  od_add_scaled(count, -1, mean, *start);
  return OD_OK;
}

static void add_noise(const od_view *v, const od_random *random, double ratio, size_t count,
                      double *out) {
  const od_options *o = &v->options;
  for (size_t i = 0; i < v->series->n * count; i++) {
    const size_t t = i % v->series->n;
    const double weight = t < o->weight_count && !isnan(o->weights[t]) ? o->weights[t] : 1;
    out[i] += sqrt(ratio * v->sigma2 / weight) * random->normal(random->context);
  }
}

/* In continuous time one that is not stationary sets out from the first value. */
static od_status draw_at_times(const od_view *v, const od_random *random, const double *mean,
                               size_t count, double *out) {
  const size_t n = v->series->n;
  const od_options options = od_without_mean(v->options);
  const od_terms terms = od_terms_of(&options);
  od_expanded expanded;
  od_design design;
  double **paths = od_take(v->work, count, sizeof *paths);
  OD_TRY(od_expand_checked(v->work, &terms, v->parameters, &expanded, &(double){0}));
  OD_TRY(od_design_open(v->work, v->series, &options, 0, OD_SPAN_ALL, &design));
  od_state_model model = od_state_model_of(&design, &expanded.process);
  urn from = urn_of(&options, v->sigma2, random);
  from.law = NULL;
  model.gaps = 0;
  for (size_t i = 0; i < n * count; i++) out[i] = draw_error(&from);
  for (size_t i = 0; i < count; i++) paths[i] = out + i * n;
  OD_TRY(od_state_colour(v->work, &model, 0, count, paths));

  size_t first = 0;
  while (isnan(v->series->y[first])) first++;
  const bool wanders = od_own_differences(&terms, v->parameters) > 0;
  for (double *y = out; y < out + n * count; y += n) {
    od_add_scaled(n, 1, mean, y);
    if (wanders) od_kernels()->affine(n, 1, v->series->y[first] - y[first], y, y);
  }
  return OD_OK;
}

/* The signal's stationary differences are drawn, and summed from the series' own first values. */
static od_status draw_like(const od_view *v, const od_random *random, double *mean, size_t count,
                           double *out) {
  const size_t n = v->series->n;
  if (v->options.spans) return draw_at_times(v, random, mean, count, out);
  const size_t period = v->options.period;
  const int seasonal = (int)v->options.seasonal_d;
  const od_terms terms = od_terms_of(&v->options);
  const od_term *noise = od_find_term(&terms, &od_noise);
  od_expanded expanded;
  OD_TRY(od_expand_checked(v->work, &terms, v->parameters, &expanded, &(double){0}));
  const size_t m = od_own_differences(&terms, v->parameters);
  const size_t first = m + v->options.seasonal_d * period;
  if (first >= n) return od_fail(v->work, OD_TOO_SHORT, "`y` is too short for its differences.");
  double *start;
  OD_TRY(find_start(v, mean, first, &start));
  for (size_t t = 0; t < first; t++) {
    if (!isnan(start[t])) continue;
    for (size_t k = t % od_max_size(period, 1); k < n; k += od_max_size(period, 1)) mean[k] = NAN;
    start[t] = 0;
  }
  od_difference_from_zero(period, seasonal, first, start);
  od_difference_from_zero(1, (int)m, first, start);

  double *parameters = od_copy_of(v->work, v->parameters, terms.parameters);
  OD_TRY(od_allocated(v->work));
  parameters[0] -= (double)m;
  if (noise) parameters[noise->start] = 0;
  od_view signal = *v;
  signal.options.seasonal_d = 0;
  signal.options.variance_origin += (double)first;
  signal.parameters = parameters;
  OD_TRY(draw_series(&signal, random, n - first, count, out));
  for (size_t i = count; i-- > 0;) {
    double *y = out + i * n;
    od_copy(n - first, out + i * (n - first), y + first);
    od_copy(first, start, y);
    od_difference_from_zero(1, -(int)m, n, y);
    od_difference_from_zero(period, -seasonal, n, y);
    od_add_scaled(n, 1, mean, y);
  }
  if (noise) add_noise(v, random, v->parameters[noise->start], count, out);
  return OD_OK;
}

/* Terms with no estimate count as zero. */
static od_status sum_terms(const od_view *v, const double *coefficients, double **mean) {
  *mean = od_zeros(v->work, v->series->n);
  OD_TRY(od_allocated(v->work));
  const od_options holding = od_holding_mean(v->options, coefficients);
  od_add_held_mean(v->series, &holding, 1, *mean);
  return OD_OK;
}

od_status od_draw_like(const od_view *view, const od_random *random, size_t count, double *out) {
  od_view held = *view;
  const double *coefficients;
  double *mean;
  OD_TRY(hold_errors(&held));
  OD_TRY(od_need(view, "mean", od_mean_count(view->series, &view->options), &coefficients));
  OD_TRY(sum_terms(view, coefficients, &mean));
  return draw_like(&held, random, mean, count, out);
}

/* `draw` has the model's place, sigma2 and the coefficients. */
static od_status draw_like_at(const od_view *v, const double *draw, const od_random *random,
                              double *out) {
  const od_layout *layout = &v->tables.layout;
  const double *model = v->tables.models + (size_t)draw[0] * OD_MODEL_ROWS;
  const double lambda = model[OD_MODEL_LAMBDA];
  double parameters[OD_MAX_PARAMETERS];
  od_series series = *v->series;
  od_view own = {v->work, .options = od_model_options(&v->options, model), .series = &series,
                 .parameters = parameters, .sigma2 = draw[1]};
  own.options.cycles_length = v->options.cycles_length;
  const od_terms terms = od_terms_of(&own.options);
  const od_term *noise = od_find_term(&terms, &od_noise);
  od_carry_over(&layout->terms, draw + 2, &terms, 0, parameters);
  if (noise) parameters[noise->start] *= own.options.noise_unit / own.sigma2;
  double *mean;
  double *y = od_copy_of(v->work, series.y, series.n);
  OD_TRY(sum_terms(v, draw + 2 + layout->terms.parameters, &mean));
  if (!isnan(lambda)) OD_TRY(od_box_cox(v->work, y, series.n, lambda, y));
  series.y = y;
  OD_TRY(draw_like(&own, random, mean, 1, out));
  od_to_units_of_y(lambda, series.n, out);
  return OD_OK;
}

static od_status draw_like_posterior(const od_view *v, const od_random *random, size_t count,
                                     double *out) {
  const size_t rows = 2 + od_coefficient_count(v);
  const od_source normal = {random->normal, random->context};
  double *draws = od_doubles(v->work, rows * count);
  OD_TRY(od_allocated(v->work));
  OD_TRY(od_tables_draw(v->work, &v->tables, v->series, normal, count, draws));
  for (size_t i = 0; i < count; i++) {
    const od_mark mark = od_top(v->work);
    OD_TRY(draw_like_at(v, draws + i * rows, random, out + i * v->series->n));
    od_release(v->work, mark);
  }
  return OD_OK;
}

/* ---- Futures ---------------------------------------------------------------------------- */

/* The caller's own errors are not rescaled. */
static od_status draw_futures(const od_view *v, size_t steps, const double *xreg,
                              const od_random *random, size_t count, double *out) {
  od_forecaster f;
  OD_TRY(od_forecaster_open(v, steps, xreg, random->error != NULL, &f));
  urn from = urn_of(f.options, 1, random);
  return od_draw_ahead(&f, (od_source){random->normal, random->context},
                       (od_source){draw_error, &from}, count, out);
}

static od_status simulate(od_workspace *work, const od_analysis *analysis, size_t steps,
                          const double *xreg, size_t count, const od_random *random, double *out) {
  od_view v;
  OD_NEED_ARGUMENTS(work, out);
  OD_TRY(od_check_random(work, random));
  if (od_is_joint(analysis))
    return od_joint_simulate(work, analysis, steps, xreg, count, random, out);
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_RESULTS, &v));
  const size_t rows = steps > 0 ? steps : v.series->n;
  if ((double)rows * (double)count > OD_MAX_CELLS || count > OD_MAX_LENGTH) {
    return od_fail(work, OD_TOO_LARGE, "A simulation may have at most %.0f values.", OD_MAX_CELLS);
  }
  OD_TRY(od_view_check(&v, v.count == 0 ? OD_NEEDS_FIT : OD_NEEDS_ONE));
  if (v.count == 0) {
    OD_TRY(hold_errors(&v));
    OD_TRY(draw_series(&v, random, steps, count, out));
  } else if (steps > 0) {
    return draw_futures(&v, steps, xreg, random, count, out);
  } else {
    OD_TRY((v.is_posterior ? draw_like_posterior : od_draw_like)(&v, random, count, out));
  }
  od_to_units_of_y(v.lambda, rows * count, out);
  return OD_OK;
}

od_status od_analysis_simulate(od_workspace *work, const od_analysis *analysis, size_t steps,
                               const double *xreg, size_t count, const od_random *random,
                               double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, simulate(work, analysis, steps, xreg, count, random, out));
}
