#include "posterior/point.h"

#include "model/box_cox.h"
#include "model/timing.h"
#include "numeric/vector.h"
#include "predict/errors.h"

enum { MOST_PICKS = 400, FEWEST_PICKS = 48 };

size_t od_affordable_picks(const od_series *series, od_pick_budget budget) {
  const size_t n = od_max_size(series->n, 1);
  return od_min_size(od_max_size((size_t)budget / n, FEWEST_PICKS), MOST_PICKS);
}

od_status od_given_open(od_workspace *work, const od_tables *tables, const od_series *series,
                        size_t most, od_given *given) {
  *given = (od_given){.work = work, .tables = tables, .series = series, .lambda = NAN};

  OD_TRY(od_check_series(work, series));
  given->terms = od_mean_count(series, &tables->layout.widest);
  OD_TRY(od_thin(work, given->tables, most, &given->pick, &given->picks));
  given->transformed = od_copy_of(work, series->y, series->n);
  given->adjusted = od_doubles(work, series->n);
  given->value = od_doubles(work, series->n);
  given->deviation = od_doubles(work, series->n);
  given->curve = od_zeros(work, series->n);
  given->taken = od_doubles(work, series->n);
  given->mean = od_doubles(work, given->terms);
  given->shift = od_doubles(work, given->terms);
  given->covariance = od_doubles(work, given->terms * given->terms);
  return od_allocated(work);
}

/* Walsh's functions, which are orthogonal over the places. */
static double sign_of(size_t place, size_t wave) {
  bool odd = false;
  for (size_t bits = place & (wave + 1); bits > 0; bits &= bits - 1) odd = !odd;
  return odd ? -1 : 1;
}

/* Adds each wave to the curve at its mean or, if `off`, at plus or minus its deviation. */
static void add_waves(const od_given *given, bool off, double *curve) {
  const od_tables *tables = given->tables;
  od_wave wave = {0};
  for (size_t i = 0; i < tables->wave_count && od_next_wave(&tables->layout.widest, &wave); i++) {
    const double factor =
        off ? sign_of(given->place, i) * given->waves[tables->wave_count + i] : given->waves[i];
    if (factor != 0) od_add_wave(wave, &tables->shared, factor, given->series, curve);
  }
}

static void take_waves(od_given *given, const od_pick *pick) {
  const size_t rows = 2 * given->tables->wave_count;
  const double *before = given->waves;
  given->place = (size_t)(pick - given->pick);
  if (rows == 0) return;
  given->waves = given->tables->waves + rows * (size_t)pick->point[OD_POINT_MODEL];
  if (given->waves == before) return;
  od_fill(given->series->n, 0, given->curve);
  add_waves(given, false, given->curve);
  const od_series *series = given->series;
  if (od_kernels()->largest(series->n, given->curve) > 0)
    od_blank_unseen(&given->tables->layout.widest, series->n, series->y, given->curve);
}

od_status od_given_take(od_given *given, const od_pick *pick) {
  const double *model = pick->model;
  od_options *options = &given->options;
  given->point = pick->point;
  take_waves(given, pick);
  *options = od_point_model(given->tables, pick->point, given->parameters);
  if (options->trend == 1) options->trend = 0;
  if (od_is_same_power(given->lambda, model[OD_MODEL_LAMBDA])) return OD_OK;
  const od_series *series = given->series;
  given->lambda = model[OD_MODEL_LAMBDA];
  od_copy(series->n, series->y, given->transformed);
  if (isnan(given->lambda)) return OD_OK;
  return od_box_cox(given->work, series->y, series->n, given->lambda, given->transformed);
}

static od_series without(const od_given *given, double slope, bool waves_are_off) {
  od_series series = *given->series;
  od_copy(series.n, given->curve, given->taken);
  if (waves_are_off) add_waves(given, true, given->taken);
  for (size_t t = 0; t < series.n; t++) {
    given->taken[t] += slope * od_time_at(&series, t);
    given->adjusted[t] = given->transformed[t] - given->taken[t];
  }
  series.y = given->adjusted;
  return series;
}

od_series od_take_out(const od_given *given, bool is_off) {
  return without(given, given->point[OD_POINT_DRIFT] + is_off * given->point[OD_POINT_DRIFT_SCALE],
                 is_off);
}

bool od_is_unsure(const od_given *given) {
  return given->point[OD_POINT_DRIFT_SCALE] > 0 ||
         od_kernels()->largest(given->series->n, given->curve) > 0;
}

/* The place among the ensemble's mean terms of one of the point's own. */
static size_t place_of(const od_given *given, size_t term) {
  const size_t powers = (size_t)given->options.trend + 1;
  return term < powers ? term : term - powers + (size_t)(given->tables->layout.widest.trend + 1);
}

static od_status means_with(const od_given *given, double slope, double *mean) {
  od_workspace *work = given->work;
  const od_series series = without(given, slope, false);
  const size_t own = od_mean_count(&series, &given->options);
  const od_estimates_at at = {given->parameters, .sigma2 = pow(given->point[OD_POINT_SIGMA], 2)};
  const od_mark mark = od_top(work);
  double *covariance = given->covariance;
  double *own_mean = od_doubles(work, own);
  double *own_covariance = od_doubles(work, own * own);
  OD_TRY(od_allocated(work));
  OD_TRY(od_mean_at(work, &series, &given->options, at, own_mean, own_covariance));
  od_fill(given->terms, 0, mean);
  od_fill(given->terms * given->terms, 0, covariance);
  for (size_t j = 0; j < own; j++) {
    double *column = covariance + place_of(given, j) * given->terms;
    mean[place_of(given, j)] = own_mean[j];
    for (size_t i = 0; i < own; i++) {
      if (!isnan(own_mean[i] + own_mean[j]))
        column[place_of(given, i)] = own_covariance[i + j * own];
    }
  }
  const size_t waves = given->tables->wave_count;
  for (size_t i = 0, term = given->terms - waves; i < waves; i++, term++) {
    mean[term] = given->waves[i];
    covariance[term + term * given->terms] = given->waves[waves + i] * given->waves[waves + i];
  }
  if (given->pick[given->place].model[OD_MODEL_TREND] == 1)
    mean[1] = given->point[OD_POINT_DRIFT_SCALE] > 0 ? slope : NAN;
  od_release(work, mark);
  return OD_OK;
}

od_status od_given_means(const od_given *given) {
  const double slope = given->point[OD_POINT_DRIFT];
  const double scale = given->point[OD_POINT_DRIFT_SCALE];
  OD_TRY(means_with(given, slope, given->mean));
  if (scale > 0) OD_TRY(means_with(given, slope + scale, given->shift));
  for (size_t i = 0; i < given->terms; i++) {
    given->shift[i] = scale > 0 && !isnan(given->mean[i]) ? given->shift[i] - given->mean[i] : 0;
  }
  return OD_OK;
}
