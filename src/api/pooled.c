/* Groups of replicate series.
 *
 * Under the user's own method or bound, the series of a group share d, and the groups share a
 * bound. By default each series has its own d about its group's, and its mean terms are integrated
 * out. The other parameters are fitted with each series at its offset, which a first fit without
 * them finds.
 */
#include "api/analyse.h"
#include "fit/default.h"
#include "fit/problem.h"
#include "model/cycles.h"
#include "numeric/vector.h"
#include "select/choose.h"
#include "select/harmonics.h"

typedef struct {
  const od_series *series;
  size_t count;
  od_options options; /* with the offsets so far */
  od_selection selection;
  od_group group;
  od_spread spread;
  od_fitted fitted;
} pool;

/* The place of the model among the candidates, or their number. */
static size_t find_candidate(const od_selection *s, const od_options *model) {
  size_t i = 0;
  while (i < s->candidates.count && !od_is_same_model(&s->candidates.candidate[i].options, model))
    i++;
  return i;
}

static double summed_rank(const pool *pools, size_t count, const od_options *model) {
  double sum = 0;
  for (const pool *p = pools; p < pools + count; p++) {
    const size_t i = find_candidate(&p->selection, model);
    sum += i < p->selection.candidates.count ? od_rank(&p->selection, i) : INFINITY;
  }
  return sum;
}

/* The groups have one model: that with the best sum of their criteria. */
static od_status choose_and_fit(od_workspace *work, const od_settings *settings, pool *pools,
                                size_t count) {
  const unsigned open = settings->choose_seasonal ? OD_CHOOSE_SEASONAL : 0U;
  for (pool *p = pools; p < pools + count; p++) {
    OD_TRY(od_choose(work, p->series, p->count, &p->options, settings->information, open,
                     settings->threads, &p->selection));
  }
  const od_candidates *models = &pools->selection.candidates;
  const od_options *best = &models->candidate->options;
  for (size_t i = 1; i < models->count; i++) {
    const od_options *model = &models->candidate[i].options;
    if (summed_rank(pools, count, model) < summed_rank(pools, count, best)) best = model;
  }
  for (pool *p = pools; p < pools + count; p++) {
    p->fitted.selection = &p->selection;
    p->fitted.winner = find_candidate(&p->selection, best);
    if (!p->selection.score || p->fitted.winner == p->selection.candidates.count) {
      return od_fail(work, OD_TOO_SHORT, "No model can be fitted to every group. State one.");
    }
    const od_score *score = p->selection.score + p->fitted.winner;
    if (!score->fit) OD_TRY(od_fit_candidate(&p->selection, p->fitted.winner, NAN));
    p->group = *score->fit;
  }
  return OD_OK;
}

static od_status find_spread(od_workspace *work, pool *p) {
  const od_group *group = &p->group;
  if (p->count == 1 || !od_estimates_d(&p->options)) return OD_OK;
  const od_estimated fit = {p->series, p->count, &group->options,
                            .parameters = group->modes.mode[0].parameters};
  OD_TRY(od_find_spread(work, &fit, &p->spread));
  p->fitted.spread = &p->spread;
  p->options.offsets = p->spread.offsets;
  return OD_OK;
}

static od_status fit_pools(od_workspace *work, const od_settings *settings, pool *pools,
                           size_t count) {
  if (settings->task == OD_TASK_CHOOSE) OD_TRY(choose_and_fit(work, settings, pools, count));
  for (pool *p = pools; p < pools + count; p++) {
    if (settings->task != OD_TASK_CHOOSE) {
      OD_TRY(od_group_open(work, p->series, p->count, &p->options, &p->group));
      OD_TRY(od_fit_by_rule(work, &p->options, &p->group, 1));
    }
    OD_TRY(find_spread(work, p));
  }
  return OD_OK;
}

/* Moves the group's d to where the spread puts it, and each series' sigma2 with its own. */
static od_status take_spread(od_workspace *work, pool *p) {
  od_group *group = &p->group;
  double *parameters = group->modes.mode[0].parameters;
  od_likelihood likelihood;
  group->coefficients[0] = parameters[0] = p->spread.d;
  group->covariance[0] += od_spread_variance(&p->spread);
  group->options.offsets = p->spread.offsets;
  OD_TRY(od_likelihood_open(work, p->series, p->count, &group->options, &likelihood));
  return od_evidence_at(&likelihood, parameters, group->sigma2, &group->own);
}

static od_status allow_for_correlation(od_workspace *work, pool *p) {
  const od_group *group = &p->group;
  const size_t k = od_parameter_count(&group->options);
  const od_estimated fit = {p->series, p->count, &group->options,
                            .parameters = group->modes.mode[0].parameters};
  OD_TRY(od_widening_by_correlation(work, &fit, &p->fitted.widening));
  od_scale(k * k, p->fitted.widening * p->fitted.widening, p->group.covariance);
  return OD_OK;
}

static od_status analyse_by_default(od_workspace *work, const od_settings *settings, pool *pools,
                                    size_t count, od_result **records) {
  OD_TRY(fit_pools(work, settings, pools, count));
  bool differ = false;
  for (const pool *p = pools; p < pools + count; p++)
    differ |= p->fitted.spread && p->spread.spread > 0;
  if (differ && od_estimated_count(&settings->options) > 1)
    OD_TRY(fit_pools(work, settings, pools, count));
  for (pool *p = pools; p < pools + count; p++) {
    if (p->count > 1) OD_TRY(allow_for_correlation(work, p));
    OD_TRY(od_find_intervals(work, settings, &p->fitted));
    if (p->fitted.spread) OD_TRY(take_spread(work, p));
    OD_TRY(od_record_fit(work, settings, &p->fitted, records++));
  }
  return OD_OK;
}

static od_status analyse_as_one(od_workspace *work, const od_settings *settings, const pool *pools,
                                size_t count, od_result **records) {
  od_group *groups = od_take(work, count, sizeof *groups);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) {
    OD_TRY(od_group_open(work, pools[i].series, pools[i].count, &settings->options, groups + i));
  }
  OD_TRY(od_fit_by_rule(work, &settings->options, groups, count));
  for (size_t i = 0; i < count; i++) {
    OD_TRY(od_record_fit(work, settings, &(od_fitted){groups + i, .lambda = NAN}, records + i));
  }
  return OD_OK;
}

od_status od_close_cycles(od_workspace *work, const od_series *series, size_t count,
                          od_options *options) {
  if (!od_has_open_cycle(options)) return OD_OK;
  double *most = od_copy_of(work, options->cycles, options->cycles_length);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) {
    const od_mark mark = od_top(work);
    od_options own = *options;
    own.p = own.q = 0;
    own.fixed = own.search.start = NULL;
    OD_TRY(od_choose_harmonics(work, series + i, &own));
    for (size_t k = 0, j = 0; k < options->cycles_length && j < own.cycles_length; k += 2) {
      if (own.cycles[j] != most[k]) continue;
      most[k + 1] = fmax(most[k + 1], own.cycles[j + 1]);
      j += 2;
    }
    od_release(work, mark);
  }
  size_t length = 0;
  for (size_t k = 0; k < options->cycles_length; k += 2) {
    if (isnan(most[k + 1])) continue;
    od_copy(2, most + k, most + length);
    length += 2;
  }
  options->cycles = most;
  options->cycles_length = length;
  options->optional_cycles = false;
  return OD_OK;
}

od_status od_analyse_pooled(od_workspace *work, const od_series *series, const size_t *sizes,
                            size_t count, const od_settings *given, od_result **records) {
  od_settings settings = *given;
  OD_TRY(od_check_fit_options(work, &settings.options));
  OD_TRY(od_refuse_search(work, &settings, "A pooled fit"));
  if (settings.task == OD_TASK_AVERAGE || settings.choose_lambda || !isnan(settings.lambda)) {
    return od_fail(work, OD_INVALID, "Pooled series take no posterior and no `lambda`.");
  }
  if (settings.options.offsets) return od_fail(work, OD_INVALID, "A fit finds its own `offsets`.");
  size_t total = 0;
  for (size_t i = 0; i < count; i++) total += sizes[i];
  OD_TRY(od_close_cycles(work, series, total, &settings.options));
  pool *pools = od_take(work, count, sizeof *pools);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; series += sizes[i++]) {
    pools[i] =
        (pool){series, sizes[i], settings.options, .fitted = {&pools[i].group, .lambda = NAN}};
    pools[i].options.under.integrates = true;
  }
  return (od_is_default(&settings.options)
              ? analyse_by_default(work, &settings, pools, count, records)
              : analyse_as_one(work, &settings, pools, count, records));
}
