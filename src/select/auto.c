/* The automatic choice of a model. */
#include "api/result.h"
#include "fit/default.h"
#include "select/score.h"

/* A fit, with the options that it ended under. */
typedef struct {
  od_options options;
  double fixed[OD_MAX_PARAMETERS];
  od_group group;
} attempt;

/* Under the caller's method, and under the caller's rule unless `d_max` is a number. */
static od_status fit_candidate(od_workspace *work, const od_series *series, const od_options *given,
                               const od_candidate *candidate, double d_max, attempt *fit) {
  fit->options = od_candidate_options(candidate, given, fit->fixed);
  fit->options.method = given->method;
  fit->options.prefix = given->prefix;
  if (!isnan(d_max)) {
    fit->options.bound = OD_BOUND_FIXED;
    fit->options.d_max = d_max;
  }
  OD_TRY(od_group_open(work, series, 1, &fit->options, &fit->group));
  return od_fit_and_judge(work, &fit->options, &fit->group, 1);
}

static od_status score_under_bound(od_workspace *work, const od_series *series,
                                   const od_options *given, double d_max, od_candidate *c) {
  const od_mark mark = od_top(work);
  attempt fit;
  c->status = fit_candidate(work, series, given, c, d_max, &fit);
  if (c->status == OD_CANCELLED || c->status == OD_NO_MEMORY) return c->status;
  if (c->status == OD_OK) {
    const od_mode *mode = fit.group.modes.mode;
    c->d = mode->parameters[0];
    c->d_max = d_max;
    c->loglik = mode->loglik;
    c->observations = (double)fit.group.observations;
    c->estimated = (double)(od_estimated_count(&fit.options) + fit.group.mean_terms + 1);
    c->doubts = od_doubts_about(&fit.options, &fit.group);
    c->maximised = true;
  }
  od_release(work, mark);
  return OD_OK;
}

static od_status list_orders(od_workspace *work, const od_options *options, size_t count,
                             od_contest *contest) {
  contest->count = count;
  contest->candidate = od_take(work, count, sizeof *contest->candidate);
  OD_TRY(od_memory(work));
  for (size_t i = 0; i < count; i++) {
    od_candidate *c = contest->candidate + i;
    *c = (od_candidate){.options = *options, .status = OD_TOO_SHORT};
    c->options.p = i % (options->p + 1);
    c->options.q = i / (options->p + 1);
  }
  return OD_OK;
}

/* Likelihoods compare only under one bound. It starts as that of the least model, and rises if the
 * winner, fitted by itself, would choose a higher one. */
static od_status choose_orders(od_workspace *work, const od_series *series,
                               const od_options *options, od_contest *contest, attempt *fit) {
  OD_TRY(list_orders(work, options, (options->p + 1) * (options->q + 1), contest));
  OD_TRY(fit_candidate(work, series, options, contest->candidate, NAN, fit));
  for (;;) {
    const double d_max = od_group_bound(&fit->group);
    for (size_t i = 0; i < contest->count; i++) {
      OD_TRY(score_under_bound(work, series, options, d_max, contest->candidate + i));
    }
    OD_TRY(fit_candidate(work, series, options, od_winner(contest), NAN, fit));
    if (od_group_bound(&fit->group) == d_max) return OD_OK;
    if (od_group_bound(&fit->group) < d_max) {
      return fit_candidate(work, series, options, od_winner(contest), d_max, fit);
    }
  }
}

/* What is not chosen is a constant, and no seasonal term. */
static od_options without_choices(od_options options, unsigned choose) {
  if (choose & OD_CHOOSE_TREND) options.trend = 0;
  if (choose & OD_CHOOSE_SEASONAL) options.seasonal_p = options.seasonal_d = options.seasonal_q = 0;
  return options;
}

static od_status choose_whole(od_workspace *work, const od_series *series,
                              const od_options *options, unsigned choose, od_contest *contest,
                              attempt *fit) {
  const od_status status = od_score_on_yardstick(work, series, options, choose, contest);
  if (od_is_about_the_data(status)) { /* nothing can be compared, which leaves the least model */
    OD_TRY(list_orders(work, options, 1, contest));
    contest->candidate->status = status;
  } else {
    OD_TRY(status);
  }
  return fit_candidate(work, series, options, od_winner(contest), NAN, fit);
}

static od_status check_choice(od_workspace *work, const od_series *series,
                              const od_options *options, od_information information,
                              unsigned choose) {
  if ((unsigned)information > OD_INFORMATION_AICC ||
      choose > (OD_CHOOSE_TREND | OD_CHOOSE_SEASONAL)) {
    return od_fail(work, OD_INVALID, "`information` or `choose` has an unknown value.");
  }
  if ((choose & OD_CHOOSE_SEASONAL) &&
      options->seasonal_p + options->seasonal_d + options->seasonal_q > 0) {
    return od_fail(work, OD_INVALID, "Seasonal orders that are to be chosen must be given as 0.");
  }
  OD_TRY(od_check_fit_options(work, options));
  for (size_t i = 1; i <= options->p + options->q && options->fixed; i++) {
    if (isnan(options->fixed[i])) continue;
    return od_fail(work, OD_INVALID, "`fixed` cannot hold a coefficient whose order is chosen.");
  }
  const od_mark mark = od_top(work);
  od_design design; /* only to check the series */
  const od_options plain = without_choices(*options, choose);
  OD_TRY(od_design_open(work, series, &plain, 0, OD_SPAN_OBSERVED, &design));
  od_release(work, mark);
  return OD_OK;
}

static od_status choose_model(od_workspace *work, const od_series *series, const od_options *given,
                              od_information information, unsigned choose, od_fit **result) {
  od_options options;
  OD_TRY(od_read_options(work, given, &options));
  options.start = NULL;
  OD_TRY(check_choice(work, series, &options, information, choose));
  options = without_choices(options, choose);
  od_contest contest = {.information = information};
  attempt fit;
  const bool by_default =
      options.bound == OD_BOUND_AUTO &&
      (options.method == OD_METHOD_EXACT || options.method == OD_METHOD_PREDICTIVE);
  OD_TRY(by_default ? choose_whole(work, series, &options, choose, &contest, &fit)
                    : choose_orders(work, series, &options, &contest, &fit));
  double *table;
  size_t length;
  OD_TRY(od_tabulate(work, &contest, &table, &length));
  return od_keep_fit(work, &fit.options, &fit.group, table, length, result);
}

od_status od_auto_arfima(od_workspace *work, const od_series *series, const od_options *options,
                         od_information information, unsigned choose, od_fit **fit) {
  const od_mark mark = od_enter(work);
  *fit = NULL;
  return od_leave(work, mark, choose_model(work, series, options, information, choose, fit));
}
