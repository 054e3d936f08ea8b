/* A choice takes two steps. Each candidate is scored by its exact likelihood at the modes of its
 * surrogate, which is a lower bound. Those within a margin of the best are then fitted, and scored
 * again at their fits. */
#include "select/score.h"

#include "numeric/threads.h"
#include "search/lattice.h"

/* The log-likelihood that a fit may add. The surrogate is of normal errors. */
static double margin(const od_selection *s) {
  return od_has_plain_errors(s->given) ? 3 : 9;
}

double od_criterion_value(const od_evidence *evidence, od_information information) {
  const double k = evidence->estimated;
  const double deviance = -2 * evidence->loglik;
  if (information == OD_INFORMATION_BIC) return deviance + k * log(evidence->observations);
  if (information == OD_INFORMATION_AIC) return deviance + 2 * k;
  return deviance + 2 * k + 2 * k * (k + 1) / fmax(0, evidence->observations - k - 1);
}

double od_rank(const od_selection *s, size_t index) {
  const od_score *score = s->score + index;
  if (score->status != OD_OK) return INFINITY;
  return od_criterion_value(&score->evidence, s->information) + 2 * score->unearned;
}

/* The best, if each that has no fit should gain so much. */
static size_t leader(const od_selection *s, double gain) {
  size_t best = 0;
  double lowest = INFINITY;
  for (size_t i = 0; i < s->candidates.count; i++) {
    const double rank = od_rank(s, i) - (s->score[i].fit ? 0 : 2 * gain);
    if (rank < lowest) best = i;
    lowest = fmin(lowest, rank);
  }
  return best;
}

size_t od_winner(const od_selection *s) {
  return leader(s, 0);
}

static const od_options *model_of(const od_selection *s, size_t index) {
  return &s->candidates.candidate[index].options;
}

/* A family of candidates differ only in their trend, and in their AR and MA orders. */
static bool are_kin(const od_options *a, const od_options *b) {
  return a->seasonal_d == b->seasonal_d && a->cycles == b->cycles;
}

static bool is_within(const od_options *a, const od_options *b) {
  return are_kin(a, b) && a->trend == b->trend && a->p <= b->p && a->q <= b->q &&
         a->seasonal_p <= b->seasonal_p && a->seasonal_q <= b->seasonal_q;
}

/* A candidate's likelihood is a lower bound for those that nest it, which come after it. */
static void pass_on(od_selection *s, size_t index) {
  const od_score *own = s->score + index;
  for (size_t i = index + 1; i < s->candidates.count && own->status == OD_OK; i++) {
    od_score *larger = s->score + i;
    if (!is_within(model_of(s, index), model_of(s, i)) || larger->fit) continue;
    if (larger->evidence.loglik >= own->evidence.loglik) continue;
    larger->evidence.loglik = own->evidence.loglik;
    larger->d = own->d;
  }
}

/* ---- The first step --------------------------------------------------------------------- */

/* The candidates of a family that have one trend, as nodes of the largest one's lattice. */
typedef struct {
  od_problem problem;
  od_lattice lattice;
} form;

static size_t node_of(const form *x, const od_options *options) {
  const od_terms terms = od_terms_of(options);
  size_t node = 0;
  OD_EACH_TERM(term, &terms) {
    const od_term *whole = od_find_term(x->problem.target.terms, term->kind);
    node += od_free_in(x->problem.region.fixed, whole->start, term->size) *
            x->lattice.stride[whole - x->problem.target.terms->term];
  }
  return node;
}

static bool can_bear(const od_selection *s, const form *x, size_t node) {
  size_t chosen = 0;
  OD_EACH_TERM(term, x->problem.target.terms) {
    const bool is_chosen = od_is_polynomial(term) && (term->lag == 1 || s->chooses_season);
    if (is_chosen) chosen += od_kept_in(&x->lattice, node, term);
  }
  const size_t free =
      od_free_in(od_node_region(&x->lattice, node).fixed, 0, x->problem.target.size);
  return chosen * OD_VALUES_A_COEFFICIENT <= x->problem.spare &&
         od_check_spare(x->problem.target.work, x->problem.spare, free) == OD_OK;
}

/* Of a model with some of the seasonal terms and not the rest, no candidate needs more than the
 * starts that it gives without AR and MA terms. */
static bool is_needed(const od_selection *s, const form *x, size_t node) {
  const od_terms *terms = x->problem.target.terms;
  const od_options *largest = &x->problem.options;
  size_t ordinary = 0;
  size_t seasonal = 0;
  OD_EACH_TERM(term, terms) {
    const size_t kept = od_is_polynomial(term) ? od_kept_in(&x->lattice, node, term) : 0;
    ordinary += term->lag == 1 ? kept : 0;
    seasonal += term->lag == 1 ? 0 : kept;
  }
  const bool is_candidate = seasonal == largest->seasonal_p + largest->seasonal_q ||
                            (seasonal == 0 && largest->seasonal_d == 0);
  return is_candidate || ordinary == 0 || !s->chooses_season;
}

/* `like` is NULL, or the form without this one's drift. */
static od_status explore(od_workspace *work, const od_selection *s, const od_options *largest,
                         const form *like, form *x) {
  const od_options options = od_scored_options(*largest);
  OD_TRY(od_problem_open_nested(work, s->series, s->count, &options, s->d_max, &x->problem));
  OD_TRY(od_lattice_open(&x->problem.target, &x->problem.region, &x->lattice));
  for (size_t node = 0; node < x->lattice.nodes; node++) {
    if (!can_bear(s, x, node) || !is_needed(s, x, node)) continue;
    OD_TRY(like ? od_explore_like(&x->lattice, node, &like->lattice)
                : od_explore(&x->lattice, node));
  }
  return OD_OK;
}

static od_status score_at_modes(const od_selection *s, form *x, const od_options *model,
                                od_score *score) {
  const size_t most = 2;
  const size_t node = node_of(x, model);
  const od_modes *modes = x->lattice.modes + node;
  if (!can_bear(s, x, node)) return OD_TOO_SHORT;
  const od_evidence inherited = score->evidence;
  score->evidence = od_evidence_without_value(&x->problem.likelihood, model);
  score->evidence.loglik = inherited.loglik;
  for (size_t i = 0; i < od_min_size(modes->count, most); i++) {
    const od_mode *mode = modes->mode + i;
    double loglik;
    if (mode->loglik < od_modes_best(modes) - OD_RELEVANT_DEPTH) break;
    const od_status status =
        od_likelihood_coarsely(&x->problem.likelihood, mode->parameters, &loglik);
    if (!od_is_about_the_data(status)) OD_TRY(status);
    if (status != OD_OK || loglik <= score->evidence.loglik) continue;
    score->evidence.loglik = loglik;
    score->d = mode->parameters[0];
  }
  return isfinite(score->evidence.loglik) ? OD_OK : OD_INACCURATE;
}

/* Scores the form whose least candidate is the `first`. */
static od_status score_form(od_workspace *work, od_selection *s, size_t first, const form *like,
                            form *x) {
  size_t last = first;
  for (size_t i = first; i < s->candidates.count; i++) {
    if (is_within(model_of(s, first), model_of(s, i))) last = i;
  }
  const od_status explored = explore(work, s, model_of(s, last), like, x);
  for (size_t i = first; i <= last; i++) {
    if (!is_within(model_of(s, first), model_of(s, i))) continue;
    od_score *score = s->score + i;
    score->status = explored == OD_OK ? score_at_modes(s, x, model_of(s, i), score) : explored;
    if (!od_is_about_the_data(score->status)) OD_TRY(score->status);
    pass_on(s, i);
  }
  return OD_OK;
}

/* An od_task, which scores a family if this is its first candidate. */
static od_status score_family(od_workspace *work, void *selection, size_t first) {
  od_selection *s = selection;
  const od_options *least = model_of(s, first);
  for (size_t i = 0; i < first; i++) {
    if (are_kin(model_of(s, i), least)) return OD_OK;
  }
  form level;
  form drifting;
  OD_TRY(score_form(work, s, first, NULL, &level));
  for (size_t i = first; i < s->candidates.count; i++) {
    if (!are_kin(model_of(s, i), least) || model_of(s, i)->trend == least->trend) continue;
    return score_form(work, s, i, s->score[first].status == OD_OK ? &level : NULL, &drifting);
  }
  return OD_OK;
}

/* ---- The second step -------------------------------------------------------------------- */

od_status od_fit_candidate(od_selection *s, size_t index, double d_max) {
  od_options options = s->candidates.candidate[index].options;
  options.under.given_seasonal_d = s->given->under.given_seasonal_d;
  options.under.given_period = s->given->under.given_period;
  if (!isnan(d_max)) {
    options.search.bound = OD_BOUND_FIXED;
    options.under.d_max = d_max;
  }
  od_group *fit = od_take(s->work, 1, sizeof *fit);
  OD_TRY(od_allocated(s->work));
  OD_TRY(od_group_open(s->work, s->series, s->count, &options, fit));
  OD_TRY(od_fit_by_rule(s->work, &options, fit, 1));
  s->score[index].fit = fit;
  return OD_OK;
}

od_status od_score_at_fit(od_selection *s, size_t index, const od_group *fit) {
  const double *parameters = fit->modes.mode[0].parameters;
  od_score *score = s->score + index;
  od_options options = *model_of(s, index);
  if (s->in_common) options = od_scored_options(options);
  options.under.d_max = score->evidence.d_max;
  score->fit = fit;
  score->maximised = true;
  score->d = parameters[0];
  score->doubts = fit->doubts;
  if (score->d >= options.under.d_max) return OD_OK;
  const od_mark mark = od_top(s->work);
  od_likelihood likelihood;
  OD_TRY(od_likelihood_open(s->work, fit->series, s->count, &options, &likelihood));
  OD_TRY(od_evidence_at(&likelihood, parameters, NULL, &score->evidence));
  if (s->in_common) OD_TRY(od_gain_from_hole(&likelihood, parameters, &score->unearned));
  od_release(s->work, mark);
  return OD_OK;
}

od_status od_score_in_common(void *selection, double d_max, bool last, double *wanted) {
  od_selection *s = selection;
  s->d_max = d_max;
  for (size_t i = 0; i < s->candidates.count; i++) {
    s->score[i] = (od_score){OD_TOO_SHORT, .evidence.loglik = -INFINITY};
  }
  OD_TRY(od_run_all(s->work, score_family, s, s->candidates.count, s->threads));
  if (s->score[od_winner(s)].status != OD_OK) return OD_TOO_SHORT;
  size_t best = leader(s, margin(s));
  for (; !s->score[best].fit && s->score[best].status == OD_OK; best = leader(s, margin(s))) {
    od_score *score = s->score + best;
    score->status = od_fit_candidate(s, best, NAN);
    if (score->status == OD_OK) score->status = od_score_at_fit(s, best, score->fit);
    if (!od_is_about_the_data(score->status)) OD_TRY(score->status);
    pass_on(s, best);
  }
  const bool presses = od_is_beside_bound(s->given, s->score[best].d, d_max);
  if (presses && !last && od_estimates_d(s->given)) *wanted = d_max + 1;
  return OD_OK;
}
