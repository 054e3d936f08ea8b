/* Events are added one at a time, and those that later ones make needless are then dropped.
 *
 * A scan only proposes an event. It is judged by the likelihood ratio with every parameter
 * estimated again, against Bonferroni's bound over the times and types. The likelihood is the exact
 * one of at least the first differences, so an unknown level does not pull d down. Errors that are
 * not plain must be about their own level, and take no difference that d does not call for. */
#include "select/events.h"

#include <stdlib.h>

#include "fit/problem.h"
#include "model/model.h"
#include "numeric/vector.h"
#include "search/search.h"

enum { MOST_EVENTS = 100, VALUES_AN_EVENT = 10 };

static const double false_alarms = 0.05; /* the chance of finding any event where there is none */
static const double headroom = 0.2;      /* that the differences leave above d */
static const double lift_by_shift = 0.3; /* a shift hides by raising d, so a scan looks lower too */
static const double clear = 2;  /* times the threshold: an event that needs no second look */
static const double tie = 1e-4; /* of two types that are one regressor, the simpler is kept */

typedef struct {
  od_workspace *work;
  const od_series *series;
  od_options options; /* without the events that are found */
  unsigned types;
  double tail; /* the chance that each test is allowed on each side */
  size_t most;
} search;

/* Some events, and the fit that has them. */
typedef struct {
  double pairs[2 * (MOST_EVENTS + 1)];
  size_t count;
  size_t m; /* differences */
  double parameters[OD_MAX_PARAMETERS];
  double loglik;    /* -INFINITY if there is no such fit */
  double freedom;   /* the share of the values that its estimates leave */
  double threshold; /* of the ratio, for a further event */
} model;

od_status od_add_events(od_workspace *work, const od_series *series, const double *pairs,
                        size_t count, od_options *options) {
  const od_options before = *options;
  const size_t powers = (size_t)before.trend + 1;
  const size_t terms = od_mean_count(series, &before);
  const size_t first_wave = od_first_wave(series, &before);
  const size_t known = od_max_size(terms - powers, before.held_xreg_count);
  double *events = od_doubles(work, before.events_length + 2 * count + 1);
  double *held = od_doubles(work, known + count + 1);
  OD_TRY(od_allocated(work));
  od_copy(before.events_length, before.events, events);
  od_copy(2 * count, pairs, events + before.events_length);
  options->events = events;
  options->events_length += 2 * count;
  if (!before.held_xreg) return OD_OK;
  od_fill(known + count, NAN, held);
  for (size_t term = powers; term < powers + known; term++) {
    held[term - powers + (term < first_wave ? 0 : count)] = od_held_coefficient(&before, term);
  }
  options->held_xreg = held;
  options->held_xreg_count = known + count;
  return OD_OK;
}

static od_status options_of(const search *s, const model *fit, od_options *options) {
  *options = s->options;
  options->under.d_max = (double)fit->m + 0.5;
  return od_add_events(s->work, s->series, fit->pairs, fit->count, options);
}

/* The ratio of one error that is so far out that it has this chance. For the normal law it is the
 * quantile of chi-squared. Under fat tails an outlier's ratio has a longer tail than that, and so
 * has a shift's near an end or when d is near 1. */
static double threshold_of(const od_law *law, const double *values, double tail) {
  double most = 0;
  for (int side = 0; side < 2; side++) {
    const double z = law->quantile(values, side ? 1 - tail : tail);
    double slopes[OD_LAW_VALUES];
    const double centre = law->log_density(values, 1, &(double){0}, &(double){0}, slopes);
    most = fmax(most, 2 * (centre - law->log_density(values, 1, &z, &(double){0}, slopes)));
  }
  return most;
}

static od_status find_maximum(const search *s, const double *start, model *fit) {
  od_options options;
  od_problem problem;
  od_modes modes;
  size_t values;
  OD_TRY(options_of(s, fit, &options));
  options.search.start = start;
  OD_TRY(od_problem_open(s->work, s->series, 1, &options, options.under.d_max, &problem));
  OD_TRY(od_modes_open(s->work, problem.target.size, &modes));
  OD_TRY(od_search(&problem.target, &problem.region, 0, &modes));
  od_likelihood_count(&problem.likelihood, &values, &(size_t){0});
  od_copy(od_parameter_count(&options), modes.mode[0].parameters, fit->parameters);
  if (options.errors != OD_ERRORS_NORMAL) { /* for the shape at that mode */
    OD_TRY(od_likelihood_at(&problem.likelihood, fit->parameters, &fit->loglik, NULL));
  }
  fit->threshold = threshold_of(od_error_model_of(&options).law,
                                problem.likelihood.sample->errors.point, s->tail);
  fit->loglik = modes.mode[0].loglik;
  fit->freedom = ((double)problem.spare - (double)od_estimated_count(&options)) / (double)values;
  return OD_OK;
}

/* With a start there is one climb, and no search for modes. Events that leave no variation are not
 * passed over: the caller must hear of them. */
static od_status maximise(const search *s, const double *start, model *fit) {
  const od_mark mark = od_top(s->work);
  fit->loglik = -INFINITY;
  const od_status status = find_maximum(s, start, fit);
  od_release(s->work, mark);
  return status == OD_TOO_SHORT || status == OD_INACCURATE ? OD_OK : status;
}

static size_t differences_for(const search *s, double d) {
  const od_terms terms = od_terms_of(&s->options);
  const size_t least = od_has_plain_errors(&s->options) ? 1 : 0;
  if (od_reach_of_d(&terms) <= 0.5) return least;
  return od_max_size(least, od_least_differences(fmin(d + headroom, OD_MAX_D - 1)));
}

/* Fits again if d calls for other differences. */
static od_status settle_bound(const search *s, model *fit) {
  size_t wanted = differences_for(s, fit->parameters[0]);
  for (bool first = true; wanted > fit->m || (first && wanted < fit->m); first = false) {
    fit->m = wanted;
    OD_TRY(maximise(s, NULL, fit));
    wanted = differences_for(s, fit->parameters[0]);
  }
  return OD_OK;
}

/* The likelihood ratio, with Bartlett's correction for a regression. */
static double ratio(const model *with, const model *without) {
  return isfinite(with->loglik) ? 2 * (with->loglik - without->loglik) * with->freedom : -INFINITY;
}

static od_status scan_at(const search *s, const model *base, const double *parameters,
                         od_best_event *event) {
  const od_mark mark = od_top(s->work);
  od_options options;
  OD_TRY(options_of(s, base, &options));
  const od_status status =
      od_scan_events(s->work, s->series, &options, parameters, s->types, event);
  od_release(s->work, mark);
  if (status != OD_OK) event->gain = 0;
  return od_is_about_the_data(status) && parameters != base->parameters ? OD_OK : status;
}

/* Replaces *best if the base with this event is better. */
static od_status try_event(const search *s, const model *base, od_best_event event,
                           const double *start, model *best) {
  model trial = *base;
  double *pair = trial.pairs + 2 * trial.count++;
  const double *rival = best->pairs + 2 * base->count;
  pair[0] = event.type;
  pair[1] = event.time;
  const bool is_tried = best->count == trial.count && pair[0] == rival[0] && pair[1] == rival[1];
  if (event.gain == 0 || is_tried) return OD_OK;
  OD_TRY(maximise(s, start, &trial));
  if (trial.loglik > best->loglik) *best = trial;
  return OD_OK;
}

/* The base with its best further event: of those that the scan proposes at the base's parameters,
 * at a lower d, and at the parameters that go with the better of these two. */
static od_status extend(const search *s, const model *base, model *best) {
  od_best_event event;
  *best = (model){.loglik = -INFINITY};
  OD_TRY(scan_at(s, base, base->parameters, &event));
  const bool is_clear = event.gain > clear * base->threshold;
  OD_TRY(try_event(s, base, event, NULL, best));
  if (!isfinite(best->loglik) || (is_clear && event.type == OD_EVENT_OUTLIER)) return OD_OK;
  if (od_estimates_d(&s->options) && !is_clear) {
    const od_terms terms = od_terms_of(&s->options);
    model lower = *base;
    lower.parameters[0] = fmax(base->parameters[0] - lift_by_shift, -0.9 * od_reach_of_d(&terms));
    OD_TRY(scan_at(s, base, lower.parameters, &event));
    OD_TRY(try_event(s, base, event, NULL, best));
  }
  OD_TRY(scan_at(s, base, best->parameters, &event));
  return try_event(s, base, event, NULL, best);
}

/* The scan is Gaussian. Under other errors its best may be an outlier that they explain, so each
 * type gets a turn. */
static od_status extend_by_any(const search *s, const model *base, model *best) {
  if (od_has_plain_errors(&s->options)) return extend(s, base, best);
  *best = (model){.loglik = -INFINITY};
  for (unsigned type = 0; type <= OD_EVENT_SLOPE; type++) {
    search one = *s;
    model next;
    one.types &= 1U << type;
    if (one.types == 0) continue;
    OD_TRY(extend(&one, base, &next));
    if (next.loglik > best->loglik + tie) *best = next;
  }
  return OD_OK;
}

/* Two events may hide each other, as when a level rises and falls back. So one that falls short is
 * kept if the next makes up for it. */
static od_status add_events(const search *s, model *fit, bool *cut_short) {
  model last = *fit;
  double shortfall = 0;
  while (isfinite(last.loglik)) {
    model next;
    OD_TRY(extend_by_any(s, &last, &next));
    const double excess = ratio(&next, &last) - last.threshold - shortfall;
    *cut_short = excess > 0 && next.count > s->most;
    if (next.count > s->most || (excess <= 0 && (shortfall > 0 || excess < -last.threshold / 2)))
      break;
    shortfall = fmax(-excess, 0);
    last = next;
    OD_TRY(settle_bound(s, &last));
    if (excess > 0) *fit = last;
  }
  return OD_OK;
}

static od_status drop_events(const search *s, model *fit) {
  for (size_t i = 0, kept = 0; fit->count > 1 && kept < fit->count; i %= fit->count) {
    model less = *fit;
    less.count--;
    od_copy(2 * (less.count - i), fit->pairs + 2 * (i + 1), less.pairs + 2 * i);
    OD_TRY(maximise(s, fit->parameters, &less));
    if (isfinite(fit->loglik) && ratio(fit, &less) < less.threshold) {
      *fit = less;
      kept = 0;
    } else {
      kept++;
      i++;
    }
  }
  return OD_OK;
}

static int by_time(const void *left, const void *right) {
  const double *a = left;
  const double *b = right;
  return a[1] != b[1] ? (a[1] > b[1]) - (a[1] < b[1]) : (a[0] > b[0]) - (a[0] < b[0]);
}

static search new_search(od_workspace *work, const od_series *series, od_options options,
                         unsigned types) {
  const size_t observed = od_observed_count(series);
  size_t tests = 0;
  for (unsigned type = 0; type <= OD_EVENT_SLOPE; type++) tests += (types >> type & 1U) * observed;
  options.under.method = OD_METHOD_EXACT;
  options.search.bound = OD_BOUND_FIXED;
  options.engine = OD_ENGINE_FAST;
  const size_t most = od_min_size(MOST_EVENTS, observed / VALUES_AN_EVENT + 1);
  return (search){work, series, options, types, false_alarms / 2 / (double)tests, most};
}

static od_status find_events(const search *s, model *fit, bool *cut_short) {
  OD_TRY(find_maximum(s, NULL, fit));
  OD_TRY(settle_bound(s, fit));
  OD_TRY(add_events(s, fit, cut_short));
  return drop_events(s, fit);
}

od_status od_search_events(od_workspace *work, const od_series *series, const od_options *options,
                           double d, unsigned types, od_found_events *found) {
  if (options->seasonal_fractional) {
    return od_fail(work, OD_INVALID,
                   "`events` cannot be searched for under a seasonal fractional `D`. Search under "
                   "another model, and give its events to this one.");
  }
  const search s = new_search(work, series, *options, types);
  model fit = {.m = differences_for(&s, d)};
  *found = (od_found_events){0};
  const od_status status = find_events(&s, &fit, &found->cut_short);
  if (status == OD_DEGENERATE || status == OD_INACCURATE) {
    return od_fail(
        work, status,
        "The search for `events` reached a model that %s. Fit without the search, or give the "
        "events that you know of.",
        status == OD_DEGENERATE ? "explains every value" : "is too nearly singular to go on from");
  }
  OD_TRY(status);
  qsort(fit.pairs, fit.count, 2 * sizeof *fit.pairs, by_time);
  found->pairs = od_copy_of(work, fit.pairs, 2 * fit.count + 1);
  found->count = fit.count;
  return od_allocated(work);
}
