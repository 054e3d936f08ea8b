#include "model/mean_terms.h"

#include <math.h>
#include <stdio.h>

#include "model/timing.h"
#include "numeric/vector.h"

static const char *const event_names[] = {
    [OD_EVENT_OUTLIER] = "outlier", [OD_EVENT_SHIFT] = "shift", [OD_EVENT_SLOPE] = "slope"};

static bool is_whole_within(double x, double least, double most) {
  return x >= least && x <= most && x == floor(x);
}

od_status od_check_events(od_workspace *work, const od_options *options) {
  const size_t length = options->events_length;
  if (length % 2 != 0 || (length > 0 && !options->events) || length / 2 > OD_MAX_REGRESSORS) {
    return od_fail(work, OD_INVALID, "`events` must be at most %d pairs of a type and a time.",
                   OD_MAX_REGRESSORS);
  }
  for (size_t i = 0; i < length; i += 2) {
    if (is_whole_within(options->events[i], 0, OD_EVENT_SLOPE) &&
        is_whole_within(options->events[i + 1], -OD_MAX_LENGTH, OD_MAX_LENGTH))
      continue;
    return od_fail(work, OD_INVALID, "Event %d must have a known type and a whole time.",
                   (int)(i / 2 + 1));
  }
  if (is_whole_within(options->origin, -OD_MAX_LENGTH, OD_MAX_LENGTH)) return OD_OK;
  return od_fail(work, OD_INVALID, "`origin` must be a whole number, but it is %g.",
                 options->origin);
}

static size_t count_powers(const od_options *options) {
  return (size_t)options->trend + 1;
}

static size_t first_event(const od_series *series, const od_options *options) {
  return count_powers(options) + series->regressors;
}

size_t od_first_wave(const od_series *series, const od_options *options) {
  return first_event(series, options) + options->events_length / 2;
}

size_t od_mean_count(const od_series *series, const od_options *options) {
  return od_first_wave(series, options) + od_wave_count(options);
}

static const double *event_of(const od_series *series, const od_options *options, size_t term) {
  return options->events + 2 * (term - first_event(series, options));
}

static od_wave wave_of(const od_series *series, const od_options *options, size_t term) {
  od_wave wave = {0};
  for (size_t i = od_first_wave(series, options); i <= term; i++) od_next_wave(options, &wave);
  return wave;
}

void od_name_mean_term(const od_series *series, const od_options *options, size_t term,
                       char name[OD_NAME_SIZE]) {
  if (term < count_powers(options)) {
    (void)snprintf(name, OD_NAME_SIZE, term == 0 ? "intercept" : "trend%d", (int)term);
  } else if (term < first_event(series, options)) {
    (void)snprintf(name, OD_NAME_SIZE, "xreg%d", (int)term - options->trend);
  } else if (term < od_first_wave(series, options)) {
    const double *event = event_of(series, options, term);
    (void)snprintf(name, OD_NAME_SIZE, "%s_%d", event_names[(int)event[0]], (int)event[1]);
  } else {
    const od_wave wave = wave_of(series, options, term);
    (void)snprintf(name, OD_NAME_SIZE, "%s%d_%g", wave.is_cosine ? "cos" : "sin",
                   (int)wave.harmonic, wave.period);
  }
}

static void add_power(const od_series *series, size_t degree, double factor, double *y) {
  for (size_t t = 0; t < series->n; t++) {
    double power = factor;
    for (size_t k = 0; k < degree; k++) power *= od_time_at(series, t);
    y[t] += power;
  }
}

/* A guest has the events that began before its time. */
static void add_event(const od_series *series, const double *event, double origin, double factor,
                      double *y) {
  const od_event_type type = (od_event_type)event[0];
  const double start = event[1] - origin - 1; /* an index of y, or before them all */
  const size_t hosts = series->timing.time ? series->timing.hosts : series->n;
  if (start >= (double)hosts) return;
  const size_t first = (size_t)fmax(start, 0);
  const double onset = od_time_at(series, first) - ((double)first - start) * od_step_of(series);
  const size_t end = type != OD_EVENT_OUTLIER ? series->n : first + (start >= 0);
  for (size_t t = first; t < end; t++) {
    const double elapsed = od_time_at(series, t) - onset;
    if (elapsed >= 0)
      y[t] += type == OD_EVENT_SLOPE ? factor * (elapsed + od_step_of(series)) : factor;
  }
}

void od_add_mean_term(const od_series *series, const od_options *options, size_t term,
                      double factor, double *y) {
  const size_t n = series->n;
  if (term < count_powers(options)) {
    add_power(series, term, factor, y);
  } else if (term < first_event(series, options)) {
    od_add_scaled(n, factor, series->xreg + (term - count_powers(options)) * n, y);
  } else if (term < od_first_wave(series, options)) {
    add_event(series, event_of(series, options, term), options->origin, factor, y);
  } else {
    od_add_wave(wave_of(series, options, term), options, factor, series, y);
  }
}

od_status od_events_as_regressors(od_workspace *work, const od_series *series,
                                  const od_options *options, od_series *wider) {
  *wider = *series;
  if (options->events_length == 0) return OD_OK;
  wider->regressors += options->events_length / 2;
  double *xreg = od_zeros(work, series->n * wider->regressors);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < wider->regressors; i++) {
    od_add_mean_term(series, options, count_powers(options) + i, 1, xreg + i * series->n);
  }
  wider->xreg = xreg;
  return OD_OK;
}

double od_held_coefficient(const od_options *options, size_t term) {
  const size_t powers = count_powers(options);
  if (term < powers) return options->held_trend ? options->held_trend[term] : NAN;
  const bool is_covered = options->held_xreg_count == 0 || term - powers < options->held_xreg_count;
  return options->held_xreg && is_covered ? options->held_xreg[term - powers] : NAN;
}

void od_add_held_mean(const od_series *series, const od_options *options, double sign, double *y) {
  for (size_t term = 0, count = od_mean_count(series, options); term < count; term++) {
    const double held = od_held_coefficient(options, term);
    if (!isnan(held)) od_add_mean_term(series, options, term, sign * held, y);
  }
}

od_options od_holding_mean(od_options options, const double *coefficients) {
  options.held_trend = coefficients;
  options.held_xreg = coefficients ? coefficients + count_powers(&options) : NULL;
  options.held_xreg_count = 0;
  return options;
}

void od_sum_terms(size_t terms, const double *weight, double *mean, double *covariance) {
  double sum = 0;
  double variance = 0;
  for (size_t i = 0; i < terms; i++) {
    if (weight[i] == 0) continue;
    sum += weight[i] * mean[i];
    for (size_t j = 0; j < terms; j++) {
      if (weight[j] != 0) variance += weight[i] * weight[j] * covariance[i + j * terms];
    }
  }
  mean[0] = sum;
  covariance[0] = variance;
}

od_options od_without_mean(od_options options) {
  options.trend = -1;
  options.cycles_length = options.events_length = 0;
  return od_holding_mean(options, NULL);
}
