/* A form is a trend, a number of seasonal differences and any cycles. Each form's lattice of orders
 * is explored once, on the surrogate, and its nodes get the exact likelihood at the modes found
 * there. Then the candidate that looks best is maximised, or if it has been it is fitted, until a
 * fit is best.
 */
#include "select/score.h"

#include "numeric/threads.h"
#include "search/weight.h"

enum { MAX_FORMS = 8, PRICED_MODES = 2 };

/* The log-likelihood that maximising may add to its value at the surrogate's mode. */
static double polish_gain(const od_selection *s) {
  return od_has_plain_errors(s->given) ? 4 : 12; /* the surrogate is of normal errors */
}

/* The criteria are asymptotic, and with fewer values for each coefficient they favour spikes. */
static const size_t values_a_coefficient = 8;

double od_criterion_value(const od_evidence *evidence, od_information information, double gain) {
  const double k = evidence->estimated;
  const double deviance = -2 * (evidence->loglik + gain);
  switch (information) {
    case OD_INFORMATION_BIC:
      return deviance + k * log(evidence->observations);
    case OD_INFORMATION_AICC:
      return deviance + 2 * k + 2 * k * (k + 1) / fmax(0, evidence->observations - k - 1);
    case OD_INFORMATION_AIC:
      break;
  }
  return deviance + 2 * k;
}

static double rank_with(const od_selection *s, size_t index, double gain) {
  if (s->score[index].status != OD_OK) return INFINITY;
  const od_score *score = s->score + index;
  return od_criterion_value(&score->evidence, s->information, gain - score->unearned);
}

double od_rank(const od_selection *s, size_t index) {
  return rank_with(s, index, 0);
}

/* The best, if each that is not yet maximised should gain so much. */
static size_t leader(const od_selection *s, double hope) {
  size_t best = 0;
  double lowest = INFINITY;
  for (size_t i = 0; i < s->candidates.count; i++) {
    const double rank = rank_with(s, i, s->score[i].maximised || s->score[i].beaten ? 0 : hope);
    if (rank < lowest) best = i;
    lowest = fmin(lowest, rank);
  }
  return best;
}

size_t od_winner(const od_selection *s) {
  return leader(s, 0);
}

od_status od_fit_candidate(od_selection *s, size_t index, double d_max) {
  od_options options = s->candidates.candidate[index].options;
  options.given_seasonal_d = s->given->given_seasonal_d;
  options.given_period = s->given->given_period;
  if (!isnan(d_max)) {
    options.bound = OD_BOUND_FIXED;
    options.d_max = d_max;
  }
  od_group *fit = od_take(s->work, 1, sizeof *fit);
  OD_TRY(od_allocated(s->work));
  OD_TRY(od_group_open(s->work, s->series, s->count, &options, fit));
  OD_TRY(od_fit_by_rule(s->work, &options, fit, 1));
  s->score[index].fit = fit;
  return OD_OK;
}

typedef struct {
  od_options options; /* of its largest candidate */
  od_workspace *work; /* the selection's, or its own if it may be priced on another thread */
  od_status status;
  od_problem problem;
  od_lattice lattice;
  od_mode *best;    /* the best point known at each node; -INFINITY at first */
  od_score **score; /* each node's candidate's, or NULL if it is only a step towards others */
  bool *evaluated;  /* whether each node's modes have been given their exact likelihood */
  size_t front;     /* the node whose candidate has the best price so far */
} form;

typedef struct {
  od_selection *selection;
  size_t count;
  form form[MAX_FORMS];
} forms;

static bool differ_only_in_trend(const od_options *a, const od_options *b) {
  return a->seasonal_d == b->seasonal_d && a->cycles == b->cycles;
}

static form *form_of(forms *all, const od_options *options) {
  form *x = all->form;
  while (x < all->form + all->count &&
         (x->options.trend != options->trend || !differ_only_in_trend(&x->options, options))) {
    x++;
  }
  return x;
}

/* The node that keeps the candidate's parameters. */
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

/* Gives the status, with its message in `work`. */
static od_status reported(const form *x, od_status status, od_workspace *work) {
  if (status == OD_OK || x->work == work) return status;
  return od_fail(work, status, "%s", od_workspace_message(x->work));
}

static od_status open_form(const od_selection *s, form *x, double d_max) {
  x->options = od_scored_options(x->options);
  OD_TRY(od_problem_open_nested(x->work, s->series, s->count, &x->options, d_max, &x->problem));
  OD_TRY(od_lattice_open(&x->problem.target, &x->problem.region, &x->lattice));
  x->best = od_take(x->work, x->lattice.nodes, sizeof *x->best);
  x->score = od_take(x->work, x->lattice.nodes, sizeof(od_score *));
  x->evaluated = od_take(x->work, x->lattice.nodes, sizeof *x->evaluated);
  x->front = 0;
  OD_TRY(od_allocated(x->work));
  for (size_t node = 0; node < x->lattice.nodes; node++) {
    x->best[node] = (od_mode){x->problem.target.guess, .loglik = -INFINITY};
    x->score[node] = NULL;
    x->evaluated[node] = false;
  }
  return OD_OK;
}

/* Takes the best point of the nodes that this one nests, and passes the result to its candidate. */
static void inherit(form *x, size_t node) {
  od_mode *best = x->best + node;
  OD_EACH_TERM(term, x->problem.target.terms) {
    if (od_kept_in(&x->lattice, node, term) == 0) continue;
    const od_mode *nested = x->best + od_node_below(&x->lattice, node, term);
    if (nested->loglik > best->loglik) *best = *nested;
  }
  if (!x->score[node] || x->score[node]->fit) return;
  x->score[node]->evidence.loglik = best->loglik;
  x->score[node]->d = best->parameters[0];
}

static od_status check_size(const od_selection *s, const form *x, size_t node) {
  const od_region region = od_node_region(&x->lattice, node);
  const size_t free = od_free_in(region.fixed, 0, x->problem.target.size);
  const size_t variances = od_has_plain_errors(s->given) ? s->count : od_estimated_errors(s->given);
  size_t observations;
  size_t mean_terms;
  od_likelihood_count(&x->problem.likelihood, &observations, &mean_terms);
  size_t chosen = 0;
  OD_EACH_TERM(term, x->problem.target.terms) {
    const bool is_chosen = od_is_polynomial(term) && (term->lag == 1 || s->chooses_season);
    if (is_chosen) chosen += od_kept_in(&x->lattice, node, term);
  }
  if (x->score[node]) {
    x->score[node]->evidence = (od_evidence){
        NAN, (double)observations, (double)(free + mean_terms + variances), x->problem.d.high};
  }
  if (chosen * values_a_coefficient > x->problem.spare) return OD_TOO_SHORT;
  return od_check_spare(x->work, x->problem.spare, free);
}

static od_status evaluate_node(form *x, size_t node) {
  if (x->evaluated[node]) return OD_OK;
  x->evaluated[node] = true;
  const od_modes *modes = x->lattice.modes + node;
  for (size_t i = 0; i < od_min_size(modes->count, PRICED_MODES); i++) {
    od_mode mode = modes->mode[i];
    if (mode.loglik < od_modes_best(modes) - OD_RELEVANT_DEPTH) break;
    const od_status status =
        od_likelihood_at(&x->problem.likelihood, mode.parameters, &mode.loglik, NULL);
    if (!od_is_about_the_data(status)) OD_TRY(status);
    if (status == OD_OK && mode.loglik > x->best[node].loglik) x->best[node] = mode;
  }
  return OD_OK;
}

/* Gaps make a long series' likelihood dear. Its nodes then keep the lower bound of those that they
 * nest, unless the surrogate gives them a chance. */
static bool is_sparing(const od_selection *s, const form *x) {
  const size_t long_series = 1000;
  const od_design *design = &x->problem.likelihood.sample->design;
  return design->gaps > 0 && design->observations >= long_series && x->problem.target.surrogate &&
         od_has_plain_errors(s->given) && isfinite(x->best[0].loglik);
}

static double criterion_at(const od_selection *s, const form *x, size_t node, double loglik) {
  if (!x->score[node]) return INFINITY;
  od_evidence evidence = x->score[node]->evidence;
  evidence.loglik = loglik;
  return od_criterion_value(&evidence, s->information, 0);
}

/* A node's criterion, if it gains on the front what it does on the surrogate, and `hope` more. */
static double foreseen(const od_selection *s, const form *x, size_t node, double hope) {
  const od_modes *rough = x->lattice.modes;
  const double gain = od_modes_best(rough + node) - od_modes_best(rough + x->front);
  return criterion_at(s, x, node, x->best[x->front].loglik + gain + hope);
}

/* `like` is NULL, or the form without this one's drift. */
static od_status price(const od_selection *s, form *x, const form *like, size_t node) {
  OD_TRY(check_size(s, x, node));
  OD_TRY(like ? od_explore_like(&x->lattice, node, &like->lattice) : od_explore(&x->lattice, node));
  const double front = criterion_at(s, x, x->front, x->best[x->front].loglik);
  if (!is_sparing(s, x) || foreseen(s, x, node, 0) <= front) OD_TRY(evaluate_node(x, node));
  inherit(x, node);
  if (criterion_at(s, x, node, x->best[node].loglik) < front) x->front = node;
  return isfinite(x->best[node].loglik) ? OD_OK : OD_INACCURATE;
}

/* Once every form has its front, evaluates the spared nodes that might beat the best of them. */
static od_status price_spared(const od_selection *s, form *x, double best) {
  if (x->status != OD_OK || !is_sparing(s, x)) return OD_OK;
  for (size_t node = 0; node < x->lattice.nodes; node++) {
    if (x->score[node] && x->score[node]->status != OD_OK) continue;
    if (foreseen(s, x, node, OD_RANK_ERROR + polish_gain(s)) < best) OD_TRY(evaluate_node(x, node));
    inherit(x, node);
  }
  return OD_OK;
}

static bool adds_drift(const forms *all, const form *x) {
  return x > all->form && x[-1].status == OD_OK &&
         differ_only_in_trend(&x[-1].options, &x->options);
}

static od_status price_form(const forms *all, form *x) {
  for (size_t node = 0; node < x->lattice.nodes; node++) {
    const od_status status = price(all->selection, x, adds_drift(all, x) ? x - 1 : NULL, node);
    if (!od_is_about_the_data(status)) OD_TRY(status);
    if (x->score[node]) x->score[node]->status = status;
  }
  return OD_OK;
}

/* An od_task: prices a form that adds no drift, and then the one that starts from its modes. */
static od_status price_pair(od_workspace *work, void *context, size_t index) {
  forms *all = context;
  form *x = all->form + index;
  if (adds_drift(all, x)) return OD_OK;
  do {
    if (x->status != OD_OK) continue;
    const bool lent = x->work != all->selection->work;
    if (lent) od_poll_through(x->work, work);
    const od_status status = price_form(all, x);
    if (lent) od_poll_through(x->work, all->selection->work);
    OD_TRY(reported(x, status, work));
  } while (++x < all->form + all->count && adds_drift(all, x));
  return OD_OK;
}

static od_status price_forms(forms *all) {
  const od_selection *s = all->selection;
  if (s->threads > 1) return od_run_all(s->work, price_pair, all, all->count, s->threads);
  for (size_t i = 0; i < all->count; i++) OD_TRY(price_pair(s->work, all, i));
  return OD_OK;
}

/* The first form is the simplest, and the series must bear it. */
static od_status price_all(forms *all, double d_max) {
  od_selection *s = all->selection;
  const od_candidate *candidate = s->candidates.candidate;
  for (size_t i = 0; i < s->candidates.count; i++) {
    form *x = form_of(all, &candidate[i].options);
    all->count += x == all->form + all->count;
    x->options = candidate[i].options;
  }
  for (form *x = all->form; x < all->form + all->count; x++) {
    x->work = s->threads > 1 ? od_workspace_new(od_workspace_allocator(s->work)) : s->work;
    if (!x->work) return od_fail(s->work, OD_NO_MEMORY, "There is not enough memory.");
    if (x->work != s->work) od_poll_through(x->work, s->work);
    x->status = reported(x, open_form(s, x, d_max), s->work);
    if (!od_is_about_the_data(x->status)) OD_TRY(x->status);
  }
  if (all->count == 0 || all->form->status != OD_OK) return OD_TOO_SHORT;
  for (size_t i = 0; i < s->candidates.count; i++) {
    form *x = form_of(all, &candidate[i].options);
    s->score[i] = (od_score){.status = x->status};
    if (x->status == OD_OK) x->score[node_of(x, &candidate[i].options)] = s->score + i;
  }
  OD_TRY(price_forms(all));
  const double best = od_rank(s, od_winner(s));
  for (form *x = all->form; x < all->form + all->count; x++) {
    OD_TRY(reported(x, price_spared(s, x, best), s->work));
  }
  return OD_OK;
}

/* From the surrogate's modes, and from the best point known if they do not pass it. */
static od_status polish_node(const od_selection *s, form *x, size_t node, double floor,
                             od_modes *modes) {
  const od_region region = od_node_region(&x->lattice, node);
  OD_TRY(od_modes_open(x->work, x->problem.target.size, modes));
  OD_TRY(od_polish(&x->lattice, node, polish_gain(s), floor, modes));
  if (x->best[node].loglik <= od_modes_best(modes)) return OD_OK;
  return od_climb(&x->problem.target, &region, OD_CLIMB_GUIDED, x->best[node].parameters, floor,
                  modes);
}

/* A candidate is scored at the mode that its fit would report, so not at a spike. */
static od_status maximise(const od_selection *s, form *x, size_t node, od_score *score) {
  od_target *target = &x->problem.target;
  const od_region region = od_node_region(&x->lattice, node);
  od_modes modes;
  score->maximised = true;
  OD_TRY(polish_node(s, x, node, -INFINITY, &modes));
  if (modes.count == 0) return OD_INACCURATE;
  bool is_maximum;
  OD_TRY(od_lead_with_heaviest(target, &region, &modes, &is_maximum));
  x->best[node] = modes.mode[0];
  score->doubts = od_doubts_about_mode(modes.mode);
  for (size_t larger = node; larger < x->lattice.nodes; larger++) inherit(x, larger);
  return OD_OK;
}

/* Noise trades against AR and MA terms along ridges, where a climb takes hundreds of evaluations to
 * gain next to nothing, and with gaps each is dear. So such a candidate must first come near the
 * best that has been maximised. */
static od_status maximise_unless_beaten(od_selection *s, form *x, size_t index) {
  const double margin = 1; /* in the log-likelihood */
  const size_t node = node_of(x, &s->candidates.candidate[index].options);
  const size_t winner = od_winner(s);
  const double behind = (od_rank(s, index) - od_rank(s, winner)) / 2 - margin;
  s->score[index].beaten = false; /* it leads again if its better has lost in being fitted */
  if ((s->given->noise || is_sparing(s, x)) && s->score[winner].maximised && behind > 0) {
    const double floor = x->best[node].loglik + behind;
    od_modes modes;
    OD_TRY(polish_node(s, x, node, floor, &modes));
    s->score[index].beaten = od_modes_best(&modes) < floor;
  }
  return s->score[index].beaten ? OD_OK : maximise(s, x, node, s->score + index);
}

/* A fit whose d is past the form's bound keeps the score that it had. */
static od_status fit_and_score(od_selection *s, form *x, size_t index) {
  OD_TRY(od_fit_candidate(s, index, NAN));
  od_score *score = s->score + index;
  const od_terms terms = od_terms_of(&score->fit->options);
  double parameters[OD_MAX_PARAMETERS];
  od_carry_over(&terms, score->fit->modes.mode[0].parameters, x->problem.target.terms, 0,
                parameters);
  score->d = parameters[0];
  score->doubts = score->fit->doubts;
  if (score->d >= x->problem.d.high) return OD_OK;
  od_likelihood *likelihood = &x->problem.likelihood;
  OD_TRY(reported(x, od_gain_from_hole(likelihood, parameters, &score->unearned), s->work));
  return reported(x, od_likelihood_at(likelihood, parameters, &score->evidence.loglik, NULL),
                  s->work);
}

static od_status find_winner(forms *all, double d_max, bool last, double *wanted) {
  od_selection *s = all->selection;
  OD_TRY(price_all(all, d_max));
  for (;;) {
    const size_t best = leader(s, polish_gain(s));
    od_score *score = s->score + best;
    if (score->status != OD_OK) return OD_OK;
    if (score->maximised && !last && od_estimates_d(s->given) &&
        od_is_beside_bound(s->given, score->d, d_max)) {
      *wanted = d_max + 1;
      return OD_OK;
    }
    if (score->fit) return OD_OK;
    form *x = form_of(all, &s->candidates.candidate[best].options);
    score->status = score->maximised ? fit_and_score(s, x, best)
                                     : reported(x, maximise_unless_beaten(s, x, best), s->work);
    if (!od_is_about_the_data(score->status)) OD_TRY(score->status);
  }
}

od_status od_score_in_common(void *selection, double d_max, bool last, double *wanted) {
  forms all = {.selection = selection};
  const od_status status = find_winner(&all, d_max, last, wanted);
  for (const form *x = all.form; x < all.form + all.count; x++) {
    if (x->work != all.selection->work) od_workspace_free(x->work);
  }
  return status;
}
