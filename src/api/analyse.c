#include "api/analyse.h"

#include "fit/default.h"
#include "select/choose.h"
#include "select/events.h"
#include "select/harmonics.h"

/* Sets the power, under this model if it is to be chosen, and *series to the result, in scratch. */
static od_status transform(od_workspace *work, const od_options *options, od_fitted *fitted,
                           const od_series **series) {
  *series = fitted->original;
  if (fitted->chose_lambda) {
    od_options closed = *options;
    OD_TRY(od_choose_harmonics(work, *series, &closed));
    OD_TRY(od_choose_lambda(work, *series, &closed, &fitted->lambda));
  }
  if (isnan(fitted->lambda)) return OD_OK;
  OD_TRY(od_check_series(work, *series));
  od_series *transformed = od_take(work, 1, sizeof *transformed);
  double *y = od_doubles(work, fitted->original->n);
  OD_TRY(od_allocated(work));
  *transformed = *fitted->original;
  transformed->y = y;
  *series = transformed;
  return od_box_cox(work, fitted->original->y, transformed->n, fitted->lambda, y);
}

static od_status fit(od_workspace *work, const od_options *options, od_fitted *fitted) {
  const od_series *series;
  od_group *group = od_take(work, 1, sizeof *group);
  OD_TRY(od_allocated(work));
  OD_TRY(od_check_fit_options(work, options));
  OD_TRY(transform(work, options, fitted, &series));
  od_options closed = *options;
  OD_TRY(od_choose_harmonics(work, series, &closed));
  fitted->group = group;
  return od_fit_series(work, series, &closed, group);
}

/* A power is chosen under the least model for the comparison, and then again under the winner. */
static od_status choose(od_workspace *work, const od_settings *settings, od_fitted *fitted) {
  const unsigned open = (settings->choose_trend ? OD_CHOOSE_TREND : 0U) |
                        (settings->choose_seasonal ? OD_CHOOSE_SEASONAL : 0U);
  od_selection *s = fitted->selection;
  od_options least;
  const od_series *series;
  OD_TRY(od_least_model(work, &settings->options, open, &least));
  OD_TRY(transform(work, &least, fitted, &series));
  OD_TRY(od_choose(work, series, 1, &settings->options, settings->information, open,
                   settings->threads, s));
  fitted->winner = od_winner(s);
  od_score *best = s->score + fitted->winner;
  fitted->group = best->fit;
  od_options scored = s->candidates.candidate[fitted->winner].options;
  if (s->in_common) scored = od_scored_options(scored);
  scored.under.d_max = best->evidence.d_max;
  od_evidence change = {0};
  if (best->status == OD_OK) OD_TRY(od_untransform_evidence(work, fitted, &scored, &change));
  for (size_t i = 0; i < s->candidates.count; i++) {
    s->score[i].evidence.loglik += change.loglik;
    s->score[i].evidence.estimated += change.estimated;
  }
  if (!fitted->chose_lambda) return OD_OK;
  od_options winner = best->fit->options;
  winner.under.method = settings->options.under.method;
  OD_TRY(fit(work, &winner, fitted));
  if (best->status != OD_OK) return OD_OK;
  OD_TRY(od_score_at_fit(s, fitted->winner, fitted->group));
  return best->d < scored.under.d_max
             ? od_untransform_evidence(work, fitted, &scored, &best->evidence)
             : OD_OK;
}

static od_status fit_or_choose(od_workspace *work, const od_settings *settings, od_fitted *fitted) {
  return fitted->selection ? choose(work, settings, fitted) : fit(work, &settings->options, fitted);
}

/* Searches under the fit's model, but without the events that an earlier search gave it. */
static od_status search_under(od_workspace *work, const od_settings *settings,
                              const od_group *group, od_found_events *found) {
  od_options options = group->options;
  options.events = settings->options.events;
  options.events_length = settings->options.events_length;
  options.held_xreg = settings->options.held_xreg;
  options.held_xreg_count = settings->options.held_xreg_count;
  return od_search_events(work, group->series, &options, group->modes.mode[0].parameters[0],
                          od_sought_events(settings), found);
}

/* Events may change what is chosen, and then they are searched for once more. */
static od_status fit_with_events(od_workspace *work, const od_settings *settings,
                                 od_fitted *fitted) {
  enum { SEARCHES = 2 };
  od_settings *with = od_take(work, SEARCHES, sizeof *with); /* a selection points into them */
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < SEARCHES; i++) {
    const od_fitted before = *fitted;
    od_found_events found;
    OD_TRY(search_under(work, settings, before.group, &found));
    fitted->more_events = found.cut_short;
    if (i == 0 && found.count == 0) break;
    with[i] = *settings;
    OD_TRY(od_add_events(work, fitted->original, found.pairs, found.count, &with[i].options));
    OD_TRY(fit_or_choose(work, with + i, fitted));
    const bool same_power = !fitted->chose_lambda || fitted->lambda == before.lambda;
    if (same_power && od_is_same_model(&before.group->options, &fitted->group->options)) break;
  }
  return OD_OK;
}

od_status od_refuse_search(od_workspace *work, const od_settings *settings, const char *what) {
  if (!od_sought_events(settings)) return OD_OK;
  return od_fail(work, OD_INVALID, "%s cannot search for `events`. Give it those that a fit finds.",
                 what);
}

/* One power is a choice of one, and "auto" is the choice of logs or none. */
static od_status average(od_workspace *work, const od_series *series, od_settings settings,
                         od_result **record) {
  const double powers[] = {settings.lambda, 0};
  OD_TRY(od_refuse_search(work, &settings, "A posterior"));
  OD_TRY(od_need_plain_errors(work, &settings.options, "A posterior"));
  if (!settings.posterior.lambda && (settings.choose_lambda || !isnan(settings.lambda))) {
    settings.posterior.lambda = powers;
    settings.posterior.lambdas = settings.choose_lambda ? 2 : 1;
  }
  settings.posterior.period = settings.options.period;
  return od_record_posterior(work, series, &settings, record);
}

od_status od_find_intervals(od_workspace *work, const od_settings *settings, od_fitted *fitted) {
  const od_group *group = fitted->group;
  if (fitted->selection) {
    OD_TRY(
        od_list_rivals(fitted->selection, fitted->winner, &fitted->rivals, &fitted->rival_count));
  }
  if (!settings->intervals || !od_is_default(&settings->options)) return OD_OK;
  const od_estimated fit = {group->series,
                            group->count,
                            &group->options,
                            group->modes.mode[0].parameters,
                            fitted->rivals,
                            fitted->rival_count,
                            .threads = settings->threads};
  fitted->curve_length = OD_TABLE_ROWS * od_curve_columns(&fit);
  fitted->curve = od_doubles(work, fitted->curve_length);
  OD_TRY(od_allocated(work));
  OD_TRY(od_tabulate_curve(work, &fit, fitted->curve));
  for (size_t i = 0; i < fitted->curve_length && fitted->widening > 1; i += OD_TABLE_ROWS) {
    const double shift = (1 - fitted->widening) * fitted->curve[i + OD_TABLE_MEDIAN];
    od_kernels()->affine(OD_TABLE_ROWS, fitted->widening, shift, fitted->curve + i,
                         fitted->curve + i);
  }
  if (fitted->spread) od_add_spread(fitted->spread, fitted->curve);
  return OD_OK;
}

od_status od_analyse(od_workspace *work, const od_series *series, const od_settings *settings,
                     od_result **record) {
  if (settings->task == OD_TASK_AVERAGE) return average(work, series, *settings, record);
  od_selection selection;
  od_fitted fitted = {
      .original = series, .lambda = settings->lambda, .chose_lambda = settings->choose_lambda};
  if (settings->task == OD_TASK_CHOOSE) fitted.selection = &selection;
  OD_TRY(fit_or_choose(work, settings, &fitted));
  if (od_sought_events(settings)) OD_TRY(fit_with_events(work, settings, &fitted));
  OD_TRY(od_find_intervals(work, settings, &fitted));
  return od_record_fit(work, settings, &fitted, record);
}
