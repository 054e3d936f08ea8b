/* A fit or a posterior, applied to another series. */
#include "api/analyse.h"
#include "api/series.h"
#include "model/cycles.h"
#include "numeric/vector.h"

/* The coefficients of the same polynomial in t + lag, by Horner's rule. */
static void shift_trend(size_t powers, double lag, double *c) {
  for (size_t done = 0; done + 1 < powers; done++) {
    for (size_t i = powers - 1; i > done; i--) c[i - 1] += lag * c[i];
  }
}

/* A sine comes just before its cosine, unless it would vanish. */
static void shift_waves(const od_options *options, double lag, double *c) {
  double *sine = NULL;
  for (od_wave wave = {0}; od_next_wave(options, &wave); c++) {
    if (!wave.is_cosine) {
      sine = c;
      continue;
    }
    const double turn = 2 * OD_PI * remainder((double)wave.harmonic * lag / wave.period, 1);
    const double cosine = *c;
    *c = cosine * cos(turn) + (sine ? *sine : 0) * sin(turn);
    if (sine) *sine = *sine * cos(turn) - cosine * sin(turn);
    sine = NULL;
  }
}

/* A term without an estimate is held at zero, where the fit's own forecasts have it. */
static od_status hold_mean(const od_view *v, double lag, od_settings *s) {
  const size_t terms = od_mean_count(v->series, &v->options);
  const size_t powers = (size_t)v->options.trend + 1;
  const double *mean;
  OD_TRY(od_need(v, "mean", terms, &mean));
  double *held = od_doubles(v->work, terms);
  OD_TRY(od_allocated(v->work));
  for (size_t i = 0; i < terms; i++) held[i] = isnan(mean[i]) ? 0 : mean[i];
  shift_trend(powers, lag, held);
  shift_waves(&v->options, lag, held + od_first_wave(v->series, &v->options));
  s->options.held_trend = held;
  s->length.held_trend = powers;
  s->options.held_xreg = held + powers;
  s->options.held_xreg_count = terms - powers;
  return OD_OK;
}

static od_status hold_model(const od_view *v, double lag, od_settings *s) {
  od_options *o = &s->options;
  const od_terms terms = od_terms_of(o);
  double *events = od_copy_of(v->work, o->events, o->events_length);
  double *clock = od_copy_of(v->work, o->clock, o->clock_length);
  OD_TRY(od_allocated(v->work));
  for (size_t i = 1; i < o->events_length; i += 2) events[i] -= lag;
  for (size_t i = 0; i < o->clock_length; i += 2) clock[i] -= lag;
  o->clock = clock;
  o->variance_origin += lag;
  o->events = events;
  o->optional_cycles = false;
  o->fixed = v->parameters;
  s->length.fixed = terms.parameters;
  const od_term *noise = od_find_term(&terms, &od_noise);
  if (noise) o->noise_variance = v->parameters[noise->start] * v->sigma2;
  if (od_has_plain_errors(o)) return OD_OK;
  s->length.held_errors = od_error_model_of(o).named + 1;
  return od_need(v, "errors", s->length.held_errors, &o->held_errors);
}

/* The other's weights, in the unit of the fit's. */
static od_status take_weights(od_workspace *work, const od_options *other, od_options *o) {
  if (!o->weights != !other->weights) {
    return od_fail(work, OD_INVALID,
                   "`weights` must be given if the fit has weights, and only then.");
  }
  double *weights = od_copy_of(work, other->weights, other->weight_count);
  OD_TRY(od_allocated(work));
  od_scale(other->weight_count, o->noise_unit / other->noise_unit, weights);
  o->weights = weights;
  o->weight_count = other->weight_count;
  return OD_OK;
}

static void scale_entry(od_result *results, const char *name, double factor) {
  size_t length;
  od_result_values(results, name, &length);
  od_scale(length, factor, od_room(results, name));
}

/* Plain errors have had sigma2 profiled out. This puts the given one in its place. */
static void hold_variance(const od_view *v, od_result *results) {
  const double ratio = od_result_value(results, "sigma2") / v->sigma2;
  const double df = --*od_room(results, "df");
  const double count =
      od_result_value(results, "nobs") - (v->options.under.method == OD_METHOD_REML) * df;
  const double change = count * (log(ratio) + 1 - ratio) / 2;
  *od_room(results, "loglik") += change;
  od_room(results, "coefficient_modes")[od_parameter_count(&v->options)] += change;
  *od_room(results, "sigma2") = v->sigma2;
  scale_entry(results, "common", NAN);
  scale_entry(results, "coefficient_covariance", 1 / ratio);
  scale_entry(results, "mean_covariance", 1 / ratio);
}

/* Its tables, and nothing that was found in its own series. */
static od_status take_tables(const od_view *v, od_result **results) {
  static const char *const names[] = {"models", "points",         "waves",      "cycles",
                                      "d_max",  "effective_size", "stationary", "mean_reverting"};
  od_entry entries[sizeof names / sizeof *names];
  size_t count = 0;
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    for (size_t k = 0; k < v->results->count; k++) {
      if (strcmp(v->results->entries[k].name, names[i]) != 0) continue;
      entries[count++] = v->results->entries[k];
      break;
    }
  }
  return od_result_new(v->work, entries, count, false, results);
}

/* If the first series was screened, so is the other. */
static od_status apply_to(const od_view *v, const od_analysis *other, od_result **results) {
  od_view held;
  OD_TRY(od_view_for_fit(v->work, other, 0, 1, &v->settings, &held));
  if (v->is_posterior) {
    OD_TRY(take_tables(v, results));
  } else {
    OD_TRY(od_analyse(v->work, held.series, &held.settings, results));
    if (od_has_plain_errors(&v->options)) hold_variance(v, *results);
  }
  return od_note_what_was_kept(&held, results);
}

static od_status refit(od_workspace *work, const od_analysis *analysis, od_analysis *other,
                       double lag, bool holds_mean) {
  od_view v;
  if (analysis == other) return od_fail(work, OD_INVALID, "`other` must be another analysis.");
  OD_TRY(od_analysis_discard(work, other));
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_STEPS | OD_NEEDS_ONE | OD_NEEDS_RESULTS, &v));
  if (other->count != 1 || other->replicates->series.regressors != v.series->regressors ||
      !(fabs(lag) <= OD_MAX_CELLS)) {
    return od_fail(work, OD_INVALID,
                   "`other` must have one series with the fit's regressors, at a finite `lag`.");
  }
  od_settings s = v.settings;
  memset(s.search, 0, sizeof s.search);
  s.refitted = true;
  if (!od_follows_errors(&v)) s.variance = (int)v.options.variance;
  if (v.is_posterior) {
    s.options.origin += lag;
  } else {
    s.task = OD_TASK_FIT;
    s.options = v.options;
    s.lambda = v.lambda;
    s.choose_lambda = s.checks = false;
    if (holds_mean) OD_TRY(hold_mean(&v, lag, &s));
    OD_TRY(hold_model(&v, lag, &s));
  }
  OD_TRY(take_weights(work, &other->settings.options, &s.options));
  OD_TRY(od_analysis_put_all(work, other, &s));
  od_result *results = NULL;
  const od_status status = apply_to(&v, other, &results);
  if (status == OD_OK) return od_analysis_adopt(work, other, results);
  od_result_free(results);
  return status;
}

od_status od_analysis_refit(od_workspace *work, const od_analysis *analysis, od_analysis *other,
                            double lag, int holds_mean) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, refit(work, analysis, other, lag, holds_mean));
}
