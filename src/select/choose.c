#include "select/choose.h"

#include "numeric/vector.h"
#include "select/harmonics.h"

/* The cost of a seasonal coefficient grows as the square of the period. A year of weeks is tried.
 */
static const size_t longest_period = 53;

static const int whole_numbers[OD_MAX_ORDER + 1] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,
                                                    11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
                                                    22, 23, 24, 25, 26, 27, 28, 29, 30};
static const int differenced_or_not[] = {0, 0, 0, 0, 1, 0};

od_status od_least_model(od_workspace *work, const od_options *options, unsigned choose,
                         od_options *least) {
  if ((choose & OD_CHOOSE_SEASONAL) &&
      options->seasonal_p + options->seasonal_d + options->seasonal_q > 0) {
    return od_fail(work, OD_INVALID, "Seasonal orders that are to be chosen must be given as 0.");
  }
  OD_TRY(od_check_fit_options(work, options));
  for (size_t i = 1; i <= options->p + options->q && options->fixed; i++) {
    if (isnan(options->fixed[i])) continue;
    return od_fail(work, OD_INVALID, "`fixed` cannot hold a coefficient whose order is chosen.");
  }
  *least = *options;
  least->p = least->q = 0;
  least->search.start = NULL;
  if ((choose & OD_CHOOSE_TREND) && !options->held_trend) least->trend = 0;
  return od_reshape(work, options, least);
}

static od_status choose_trends(const od_selection *s, const od_options *least, od_choices *trends) {
  od_options drifting = *least;
  drifting.trend = 1;
  bool cancels;
  OD_TRY(od_cancels_regressor(s->work, s->series, least, &drifting, &cancels));
  *trends = (od_choices){whole_numbers, cancels ? 1 : 2};
  return OD_OK;
}

/* The usual forms, or only the difference if their coefficients cannot be afforded. */
static od_status choose_forms(od_selection *s, const od_options *least, od_choices *forms) {
  const od_options *given = s->given;
  OD_TRY(od_usual_forms(s->work, s->series, least, given->period, forms));
  s->chooses_season = od_can_show_season(s->series, given->period);
  if (given->period <= longest_period && given->p + given->q + 2 <= OD_MAX_ORDER) return OD_OK;
  const bool differences = forms->count == (size_t)3 * OD_SEASONAL_ORDERS;
  *forms = (od_choices){differenced_or_not, (size_t)(1 + differences) * OD_SEASONAL_ORDERS};
  return OD_OK;
}

/* Harmonics are chosen once for each number of seasonal differences, under two AR terms and, beside
 * a difference, the seasonal MA term that can undo it. */
static od_status close_cycles(const od_selection *s, const od_options *like, od_options *closed) {
  *closed = *like;
  closed->p = od_min_size(2, s->given->p);
  if (s->chooses_season && like->seasonal_d > 0 && like->period <= longest_period)
    closed->seasonal_q = 1;
  OD_TRY(od_reshape(s->work, like, closed));
  return od_choose_harmonics(s->work, s->series, closed);
}

static bool is_tried_with(const od_selection *s, const od_options *model,
                          const od_options *closed) {
  return od_cycle_count(closed) > 0 && !(s->chooses_season && od_has_season_twice(model, closed));
}

/* Gives the candidates their harmonics. Optional cycles make further candidates. */
static od_status add_cycles(od_selection *s) {
  const size_t count = s->candidates.count;
  od_candidate *all = od_take(s->work, 2 * count, sizeof *all);
  OD_TRY(od_allocated(s->work));
  const od_candidate *listed = s->candidates.candidate;
  const bool optional = od_tries_without_cycles(s->given);
  s->candidates = (od_candidates){optional ? count : 0, all};
  od_options closed;
  for (size_t i = 0; i < count; i++) {
    const od_options *model = &listed[i].options;
    if (i == 0 || model->seasonal_d != closed.seasonal_d) OD_TRY(close_cycles(s, model, &closed));
    all[i] = listed[i];
    all[i].options.cycles = NULL;
    all[i].options.cycles_length = 0;
    if (optional && !is_tried_with(s, model, &closed)) continue;
    od_candidate *with = all + s->candidates.count++;
    *with = listed[i];
    with->options.cycles = closed.cycles;
    with->options.cycles_length = closed.cycles_length;
  }
  return OD_OK;
}

static od_status list_candidates(od_selection *s, const od_options *least, unsigned choose) {
  const od_options *given = s->given;
  const size_t stated[] = {given->spans && given->memory, given->spans && given->noise};
  od_posterior_options choices = {.p = {whole_numbers + stated[0], stated[0] ? 1 : given->p + 1},
                                  .q = {whole_numbers + stated[1], stated[1] ? 1 : given->q + 1},
                                  .period = given->period};
  if ((choose & OD_CHOOSE_TREND) && !given->held_trend)
    OD_TRY(choose_trends(s, least, &choices.trend));
  if (choose & OD_CHOOSE_SEASONAL) OD_TRY(choose_forms(s, least, &choices.seasonal));
  OD_TRY(od_list_candidates(s->work, least, &choices, &s->candidates));
  if (od_cycle_count(given) > 0) OD_TRY(add_cycles(s));
  s->score = od_take(s->work, s->candidates.count, sizeof *s->score);
  OD_TRY(od_allocated(s->work));
  for (size_t i = 0; i < s->candidates.count; i++) s->score[i] = (od_score){.status = OD_TOO_SHORT};
  return OD_OK;
}

/* If nothing can be compared, that leaves the least model. */
static od_status choose_in_common(od_selection *s) {
  double first = 0;
  for (size_t i = 0; i < s->candidates.count; i++) {
    const od_options options = od_scored_options(s->candidates.candidate[i].options);
    first = fmax(first, od_first_bound(&options));
  }
  const od_status status = od_raise_bound(od_score_in_common, s, first, s->given->search.d_limit);
  if (status != OD_TOO_SHORT) OD_TRY(status);
  return s->score[od_winner(s)].fit ? OD_OK : od_fit_candidate(s, 0, NAN);
}

static od_status score_by_own_fit(od_selection *s, size_t index, double d_max) {
  od_score *score = s->score + index;
  const od_mark mark = od_top(s->work);
  const od_status status = od_fit_candidate(s, index, d_max);
  if (status == OD_CANCELLED || status == OD_NO_MEMORY) return status;
  const od_group *fit = score->fit;
  *score = status != OD_OK ? (od_score){.status = status}
                           : (od_score){OD_OK, fit->own, fit->modes.mode[0].parameters[0],
                                        fit->doubts, .maximised = true};
  od_release(s->work, mark);
  return OD_OK;
}

/* Other likelihoods compare only under one bound. It rises if the winner, fitted by itself, would
 * choose a higher one. */
static od_status score_under_bound(void *selection, double d_max, bool last, double *wanted) {
  od_selection *s = selection;
  (void)last;
  for (size_t i = 0; i < s->candidates.count; i++) OD_TRY(score_by_own_fit(s, i, d_max));
  const size_t winner = od_winner(s);
  OD_TRY(od_fit_candidate(s, winner, NAN));
  *wanted = s->score[winner].fit->options.under.d_max;
  return *wanted < d_max ? od_fit_candidate(s, winner, d_max) : OD_OK;
}

od_status od_choose(od_workspace *work, const od_series *series, size_t count,
                    const od_options *options, od_information information, unsigned choose,
                    size_t threads, od_selection *s) {
  const bool in_common =
      options->search.bound == OD_BOUND_AUTO &&
      (options->under.method == OD_METHOD_EXACT || options->under.method == OD_METHOD_PREDICTIVE);
  od_options least;
  *s = (od_selection){work, series, count, options, information, threads, .in_common = in_common};
  OD_TRY(od_least_model(work, options, choose, &least));
  OD_TRY(od_check_series(work, series));
  OD_TRY(list_candidates(s, &least, in_common ? choose : 0));
  if (in_common) return choose_in_common(s);
  OD_TRY(od_fit_candidate(s, 0, NAN));
  return od_raise_bound(score_under_bound, s, s->score->fit->options.under.d_max, INFINITY);
}

bool od_is_same_model(const od_options *a, const od_options *b) {
  return a->p == b->p && a->q == b->q && a->trend == b->trend && a->seasonal_p == b->seasonal_p &&
         a->seasonal_d == b->seasonal_d && a->seasonal_q == b->seasonal_q &&
         od_wave_count(a) == od_wave_count(b);
}

/* d is the memory beside the winner's seasonal terms and cycles, so a rival has those. Of such
 * models it is one that BIC makes a twentieth as probable. But BIC overlooks the ridge along which
 * a first AR or MA term trades against d. So a model with at most those, or the winner's orders,
 * need only fit about as well. */
static bool is_rival(const od_selection *s, size_t winner, size_t index) {
  const double twentieth = 2 * log(20.0);
  const od_options *best = &s->candidates.candidate[winner].options;
  const od_options *own = &s->candidates.candidate[index].options;
  od_options like = *own;
  like.p = best->p;
  like.q = best->q;
  like.trend = best->trend;
  if (s->score[index].status != OD_OK || !od_is_same_model(&like, best)) return false;
  const od_evidence *top = &s->score[winner].evidence;
  const od_evidence *other = &s->score[index].evidence;
  const bool trades = own->p <= od_max_size(best->p, 1) && own->q <= od_max_size(best->q, 1);
  return (trades && other->loglik > top->loglik - OD_RELEVANT_DEPTH) ||
         od_criterion_value(other, OD_INFORMATION_BIC) <
             od_criterion_value(top, OD_INFORMATION_BIC) + twentieth;
}

od_status od_list_rivals(const od_selection *s, size_t winner, const double **rivals,
                         size_t *count) {
  double *next = od_doubles(s->work, 3 * s->candidates.count);
  OD_TRY(od_allocated(s->work));
  *rivals = next;
  *count = 0;
  for (size_t i = 0; i < s->candidates.count; i++) {
    const od_options *model = &s->candidates.candidate[i].options;
    if (i == winner || !is_rival(s, winner, i)) continue;
    od_copy(3, (double[]){(double)model->p, (double)model->q, model->trend}, next + 3 * (*count)++);
  }
  return OD_OK;
}

static void fill_column(const od_options *options, const od_score *score, double *column) {
  const bool scored = score->status == OD_OK;
  const od_evidence evidence = scored ? score->evidence : (od_evidence){NAN, NAN, NAN, NAN};
  const double values[OD_CANDIDATE_ROWS] = {(double)options->p,
                                            (double)options->q,
                                            (double)options->seasonal_p,
                                            (double)options->seasonal_d,
                                            (double)options->seasonal_q,
                                            options->trend,
                                            scored ? score->d : NAN,
                                            evidence.d_max,
                                            evidence.loglik,
                                            od_criterion_value(&evidence, OD_INFORMATION_AIC),
                                            od_criterion_value(&evidence, OD_INFORMATION_AICC),
                                            od_criterion_value(&evidence, OD_INFORMATION_BIC),
                                            evidence.observations,
                                            score->doubts,
                                            score->status,
                                            score->maximised};
  od_copy(OD_CANDIDATE_ROWS, values, column);
}

/* An insertion sort, which keeps equals in their order. */
od_status od_tabulate(const od_selection *s, size_t winner, double *table, double *more) {
  const size_t count = s->candidates.count;
  double *rank = od_doubles(s->work, count);
  size_t *order = od_take(s->work, count, sizeof *order);
  OD_TRY(od_allocated(s->work));
  for (size_t i = 0; i < count; i++) {
    rank[i] = i == winner ? -INFINITY : od_rank(s, i);
    size_t place = i;
    for (; place > 0 && rank[order[place - 1]] > rank[i]; place--) order[place] = order[place - 1];
    order[place] = i;
  }
  for (size_t i = 0; i < count; i++) {
    const od_options *options = &s->candidates.candidate[order[i]].options;
    fill_column(options, s->score + order[i], table + i * OD_CANDIDATE_ROWS);
    more[2 * i] = (double)od_wave_count(options);
    more[2 * i + 1] = i == 0 || is_rival(s, winner, order[i]);
  }
  return OD_OK;
}
