#include "api/view.h"

#include "fit/default.h"
#include "model/timing.h"
#include "numeric/threads.h"
#include "numeric/vector.h"
#include "select/choose.h"

od_status od_need(const od_view *view, const char *name, size_t length, const double **values) {
  size_t found;
  *values = od_result_values(view->results, name, &found);
  if (found == length) return OD_OK;
  return od_fail(view->work, OD_INVALID, "The results need %.0f values of `%s`, but have %.0f.",
                 (double)length, name, (double)found);
}

od_status od_finish(od_workspace *work, od_mark mark, od_status status, od_result **result) {
  if (status != OD_OK && result) {
    od_result_free(*result);
    *result = NULL;
  }
  return od_leave(work, mark, status);
}

typedef struct {
  od_job *job;
  const void *context;
  od_outcome *outcomes;
} jobs;

static od_status run_job(od_workspace *work, void *context, size_t index) {
  const jobs *all = context;
  od_outcome *own = all->outcomes + index;
  const od_mark mark = od_enter(work);
  const od_status status = all->job(work, all->context, index, &own->result);
  own->status = od_finish(work, mark, status, &own->result);
  od_copy_message(work, own->message);
  return status;
}

od_status od_run_jobs(od_workspace *work, od_job *job, const void *context, size_t count,
                      size_t threads, od_outcome *outcomes) {
  jobs all = {job, context, outcomes};
  for (size_t i = 0; i < count; i++) outcomes[i].result = NULL;
  const od_status status = od_run_tasks(work, run_job, &all, count, threads);
  for (size_t i = 0; i < count && status != OD_OK; i++) {
    od_result_free(outcomes[i].result);
    outcomes[i].result = NULL;
  }
  return status;
}

/* ---- The settings ----------------------------------------------------------------------- */

static bool is_any_set(const od_analysis *a, const char *const *names) {
  for (; *names; names++) {
    const od_setting *number = od_find_setting(*names, false);
    if (a->is_set[(number ? number : od_find_setting(*names, true)) - od_setting_table])
      return true;
  }
  return false;
}

/* What is left unsaid is chosen. */
static od_status open_choices(const od_analysis *a, od_view *v) {
  static const char *const model[] = {"p",     "q",      "model", "method", "bound", "eps",
                                      "noise", "memory", "fixed", "start",  NULL};
  static const char *const season[] = {"seasonal_p",          "seasonal_d", "seasonal_q",
                                       "seasonal_fractional", "cycles",     NULL};
  od_options *options = &v->settings.options;
  if (is_any_set(a, model) || (a->held && a->held->count > 0)) return OD_OK;
  v->settings.task = OD_TASK_CHOOSE;
  options->p = options->q = options->spans ? 1 : OD_USUAL_ORDER;
  if (is_any_set(a, season) || options->period < 2) return OD_OK;
  v->settings.choose_seasonal = options->optional_cycles = true;
  options->cycles = od_copy_of(v->work, (double[]){(double)options->period, NAN}, 2);
  options->cycles_length = 2;
  return od_allocated(v->work);
}

/* Takes scratch for a list that goes by place, with NaN for the rest of `room` places. A choice may
 * try a model with more of them. */
static od_status widen(od_workspace *work, const char *name, size_t wanted, size_t room,
                       const double **list, size_t length) {
  if (!*list) return OD_OK;
  if (length != wanted) {
    return od_fail(work, OD_INVALID, "`%s` must have %.0f values for this model, but it has %.0f.",
                   name, (double)wanted, (double)length);
  }
  double *wider = od_doubles(work, wanted + room);
  OD_TRY(od_allocated(work));
  od_copy(wanted, *list, wider);
  od_fill(room, NAN, wider + wanted);
  *list = wider;
  return OD_OK;
}

static od_status check_lists(od_view *v) {
  od_settings *s = &v->settings;
  od_options *o = &s->options;
  const size_t k = od_parameter_count(o);
  const size_t errors = od_error_model_of(o).named + 1;
  OD_TRY(widen(v->work, "fixed", k, OD_MAX_PARAMETERS, &o->fixed, s->length.fixed));
  OD_TRY(widen(v->work, "start", k, OD_MAX_PARAMETERS, &o->search.start, s->length.start));
  OD_TRY(widen(v->work, "held_trend", (size_t)o->trend + 1, OD_MAX_TREND + 1, &o->held_trend,
               s->length.held_trend));
  OD_TRY(widen(v->work, "held_errors", errors, 0, &o->held_errors, s->length.held_errors));
  OD_TRY(widen(v->work, "offsets", v->count, 0, &o->offsets, s->length.offsets));
  v->options = *o;
  return od_check_options(v->work, o);
}

/* Sets one place of a list, in a copy. */
static od_status hold_in(od_workspace *work, size_t wanted, size_t place, double value,
                         const double **list, size_t *length) {
  double *copy = od_doubles(work, wanted);
  OD_TRY(od_allocated(work));
  od_fill(wanted, NAN, copy);
  od_copy(*list ? od_min_size(*length, wanted) : 0, *list, copy);
  copy[place] = value;
  *list = copy;
  *length = wanted;
  return OD_OK;
}

static od_status hold(od_view *v, size_t index, double value) {
  od_settings *s = &v->settings;
  od_options *o = &s->options;
  const od_terms terms = od_terms_of(o);
  const size_t first = od_first_mean_term(v);
  const size_t powers = (size_t)o->trend + 1;
  if (index >= first + powers) { /* with one to spare, since a length of 0 would cover them all */
    return hold_in(v->work, od_coefficient_count(v) - first - powers + 1, index - first - powers,
                   value, &o->held_xreg, &o->held_xreg_count);
  }
  if (index >= first) {
    return hold_in(v->work, powers, index - first, value, &o->held_trend, &s->length.held_trend);
  }
  if (index >= terms.parameters) {
    return hold_in(v->work, first - terms.parameters + 1, index - terms.parameters, value,
                   &o->held_errors, &s->length.held_errors);
  }
  if (od_owner(&terms, index)->kind->is_variance && value > 0) {
    o->noise_variance = value * o->noise_unit;
    return OD_OK;
  }
  return hold_in(v->work, terms.parameters, index, value, &o->fixed, &s->length.fixed);
}

static od_status settle(const od_analysis *a, od_view *v) {
  OD_TRY(check_lists(v));
  if (!a->held) return OD_OK;
  for (const od_entry *held = a->held->entries; held < a->held->entries + a->held->count; held++) {
    size_t index;
    OD_TRY(od_find_coefficient(v, held->name, &index));
    OD_TRY(hold(v, index, held->values[0]));
  }
  return check_lists(v);
}

/* ---- The series ------------------------------------------------------------------------- */

/* Times make the model one in continuous time, and narrow the range of d to where that exists. */
static od_status take_times(const od_replicate *own, od_view *v, od_series *series) {
  const double clearance = 1e-3;
  od_options *o = &v->settings.options;
  const od_spans spans = !own->time   ? OD_SPANS_NONE
                         : own->width ? OD_SPANS_GIVEN
                                      : OD_SPANS_ESTIMATED;
  if ((spans != o->spans && (o->spans || series > v->series)) || (own->width && !own->time)) {
    return od_fail(
        v->work, OD_INVALID,
        "All the series must have even steps, or all times and `width`, or all times alone.");
  }
  o->spans = spans;
  if (!own->time) return OD_OK;

  OD_TRY(od_timing_open(v->work, series->n, own->time, own->width, &series->timing));
  bool has_point = false;
  for (size_t t = 0; t < series->n; t++)
    has_point |= series->timing.width[t] <= series->timing.tolerance;
  o->search.d_min = fmax(o->search.d_min, (has_point ? 0.5 : -0.5) + clearance);
  o->search.d_limit = fmin(o->search.d_limit, OD_TOP_CONTINUOUS_D);
  if (!series->timing.has_repeats || o->noise) return OD_OK;
  size_t t = 1;
  while (series->timing.time[t] > series->timing.time[t - 1]) t++;
  return od_fail(v->work, OD_INVALID,
                 "The time of row %.0f stands again in row %.0f. If they are replicates, give the "
                 "model `noise`.",
                 (double)t, (double)t + 1);
}

/* *series can be changed. */
static od_status begin(od_workspace *work, const od_analysis *a, size_t first, size_t count,
                       od_view *v, od_series **series) {
  if (a->settings.task == OD_TASK_JOINT || a->settings.rank > 0 || a->settings.common) {
    return od_fail(work, OD_INVALID,
                   "This is not offered for a joint model, which alone takes `rank` and `common`.");
  }
  *series = od_take(work, count + 1, sizeof **series);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) (*series)[i] = a->replicates[first + i].series;
  (*series)[count] = (od_series){0};
  *v = (od_view){work,
                 .settings = a->settings,
                 .count = count,
                 .original = *series,
                 .series = *series,
                 .lambda = a->settings.lambda,
                 .sigma2 = 1};
  const bool is_auto = a->settings.variance == OD_VARIANCE_AUTO;
  v->settings.options.variance =
      is_auto ? OD_VARIANCE_CONSTANT : (od_variance_kind)a->settings.variance;
  for (size_t i = 0; i < count; i++) OD_TRY(take_times(a->replicates + first + i, v, *series + i));
  return OD_OK;
}

static od_status screen(od_view *view, od_series *series) {
  const unsigned both = OD_HAS_CODE | OD_HAS_TOTAL;
  for (od_series *one = series; one < series + view->count; one++) {
    if (!od_screen(one->y, one->n, both, NULL)) continue;
    double *kept = od_doubles(view->work, one->n);
    OD_TRY(od_allocated(view->work));
    od_screen(one->y, one->n, both, kept);
    one->y = kept;
    view->is_screened = true;
  }
  return OD_OK;
}

od_status od_view_for_fit(od_workspace *work, const od_analysis *analysis, size_t first,
                          size_t count, const od_settings *like, od_view *view) {
  od_series *series;
  OD_TRY(begin(work, analysis, first, count, view, &series));
  OD_TRY(od_view_check(view, OD_NEEDS_SERIES));
  OD_TRY(open_choices(analysis, view));
  OD_TRY(settle(analysis, view));
  return like->screen && od_is_default(&like->options) ? screen(view, series) : OD_OK;
}

od_status od_note_what_was_kept(const od_view *v, od_result **results) {
  if (!v->is_screened) return OD_OK;
  size_t length = 0;
  for (size_t i = 0; i < v->count; i++) length += v->series[i].n;
  double *kept = od_doubles(v->work, length);
  OD_TRY(od_allocated(v->work));
  for (size_t i = 0, t = 0; i < v->count; t += v->series[i++].n) {
    od_copy(v->series[i].n, v->series[i].y, kept + t);
  }
  return od_result_put(v->work, (od_entry)OD_VECTOR("kept", kept, length), results);
}

static od_status take_series(od_view *v, od_series *series) {
  size_t length = 0;
  const double *kept = od_result_values(v->results, "kept", NULL);
  for (size_t i = 0; i < v->count; i++) length += series[i].n;
  if (kept) OD_TRY(od_need(v, "kept", length, &kept));
  for (size_t i = 0; kept && i < v->count; kept += series[i++].n) series[i].y = kept;
  if (od_result_values(v->results, "lambda", NULL)) {
    v->lambda = od_result_value(v->results, "lambda");
  }
  if (v->is_posterior) v->lambda = NAN; /* each of its models has its own */
  if (isnan(v->lambda)) return OD_OK;
  od_series *transformed = od_take(v->work, v->count + 1, sizeof *transformed);
  double *y = od_doubles(v->work, length);
  OD_TRY(od_allocated(v->work));
  v->series = transformed;
  for (size_t i = 0; i <= v->count; y += series[i++].n) {
    transformed[i] = series[i];
    transformed[i].y = y;
    OD_TRY(od_box_cox(v->work, series[i].y, series[i].n, v->lambda, y));
  }
  return OD_OK;
}

/* ---- The results ------------------------------------------------------------------------ */

static od_status take_number(od_view *v, const char *name, bool is_word, double value,
                             od_settings *settings) {
  const od_setting *setting = od_find_setting(name, is_word);
  OD_TRY(od_check_setting(v->work, setting, &value, 1));
  od_store_number(setting, value, settings);
  return OD_OK;
}

/* The winner is the first candidate. Its parameters have other places than the largest model's. */
static od_status take_winner(od_view *v) {
  static const char *const orders[] = {"p", "q", "seasonal_p", "seasonal_d", "seasonal_q", "trend"};
  od_settings *s = &v->settings;
  size_t length;
  const double *winner = od_result_values(v->results, "candidates", &length);
  if (length < OD_CANDIDATE_ROWS) return OD_OK;
  OD_TRY(check_lists(v));
  const od_options largest = s->options;
  for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) {
    OD_TRY(take_number(v, orders[i], false, winner[i], s));
  }
  OD_TRY(od_check_options(v->work, &s->options));
  s->options.search.start = NULL;
  s->length.held_trend = (size_t)s->options.trend + 1;
  s->length.fixed = od_parameter_count(&s->options);
  return od_reshape(v->work, &largest, &s->options);
}

static void take_list(const od_view *v, const char *name, const double **list, size_t *length) {
  if (od_result_values(v->results, name, NULL)) *list = od_result_values(v->results, name, length);
}

/* The events that a search found come before the waves, of which some may be held. */
static od_status take_events(od_view *v) {
  od_options *o = &v->settings.options;
  const size_t declared = o->events_length / 2;
  const size_t before = v->series->regressors + declared;
  take_list(v, "events", &o->events, &o->events_length);
  if (o->events_length / 2 <= declared || o->held_xreg_count <= before) return OD_OK;
  const size_t found = o->events_length / 2 - declared;
  double *held = od_doubles(v->work, o->held_xreg_count + found);
  OD_TRY(od_allocated(v->work));
  od_copy(before, o->held_xreg, held);
  od_fill(found, NAN, held + before);
  od_copy(o->held_xreg_count - before, o->held_xreg + before, held + before + found);
  o->held_xreg = held;
  o->held_xreg_count += found;
  return OD_OK;
}

static od_status take_posterior(od_view *v) {
  od_ensemble tables;
  tables.models = od_result_values(v->results, "models", &tables.models_length);
  tables.points = od_result_values(v->results, "points", &tables.points_length);
  tables.waves = od_result_values(v->results, "waves", &tables.waves_length);
  OD_TRY(od_tables_open(v->work, &tables, &v->options, &v->tables));
  v->options = v->tables.layout.widest;
  return OD_OK;
}

static od_status take_fit(od_view *v) {
  od_settings own = v->settings;
  if (od_result_values(v->results, "d_max", NULL)) {
    OD_TRY(take_number(v, "method", true, od_result_value(v->results, "method"), &own));
    OD_TRY(take_number(v, "d_max", false, od_result_value(v->results, "d_max"), &own));
    own.options.search.bound = OD_BOUND_FIXED;
    own.options.search.start = NULL;
    v->options = own.options;
    OD_TRY(od_check_options(v->work, &v->options));
  }
  if (od_result_values(v->results, "sigma2", NULL)) {
    v->sigma2 = od_result_value(v->results, "sigma2");
  }
  if (!(v->sigma2 > 0)) return od_fail(v->work, OD_INVALID, "`sigma2` must be positive.");
  if (!od_result_values(v->results, "parameters", NULL)) return OD_OK;
  return od_need(v, "parameters", od_parameter_count(&v->options), &v->parameters);
}

od_status od_view_check(const od_view *v, unsigned needs) {
  const char *lack = NULL;
  if ((needs & OD_NEEDS_FIT) == OD_NEEDS_FIT && v->is_posterior) lack = "must not be a posterior";
  if ((needs & OD_NEEDS_ONE) == OD_NEEDS_ONE && v->count > 1) lack = "must have only one series";
  if ((needs & OD_NEEDS_RESULTS) && !v->is_posterior && !v->parameters)
    lack = "has not been fitted";
  if ((needs & OD_NEEDS_SERIES) && v->count == 0) lack = "has no series";
  if ((needs & OD_NEEDS_STEPS) && v->options.spans)
    lack = "is in continuous time, but this needs even steps";
  if (lack) return od_fail(v->work, OD_INVALID, "The analysis %s.", lack);
  return OD_OK;
}

od_status od_view_open(od_workspace *work, const od_analysis *analysis, unsigned needs,
                       od_view *view) {
  OD_NEED_ARGUMENTS(work, analysis);
  od_series *series;
  OD_TRY(begin(work, analysis, 0, analysis->count, view, &series));
  od_options *options = &view->settings.options;
  view->results = analysis->results;
  view->is_posterior = od_result_values(view->results, "models", NULL) != NULL;
  take_list(view, "cycles", &options->cycles, &options->cycles_length);
  OD_TRY(take_events(view));
  OD_TRY(take_winner(view));
  OD_TRY(settle(analysis, view));
  OD_TRY(view->is_posterior ? take_posterior(view) : take_fit(view));
  OD_TRY(od_view_check(view, needs));
  return take_series(view, series);
}

/* ---- Going on from a fit ---------------------------------------------------------------- */

od_status od_apply(const od_view *view, od_applied *applied) {
  const double *errors;
  applied->options = view->options;
  applied->unit = sqrt(view->sigma2);
  if (od_has_plain_errors(&view->options)) return OD_OK;
  OD_TRY(od_need(view, "errors", od_error_model_of(&view->options).named + 1, &errors));
  applied->options = od_holding_errors(view->options, errors, applied->held);
  applied->unit = 1;
  return od_check_errors(view->work, &applied->options);
}
