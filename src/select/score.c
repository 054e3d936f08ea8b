/* A form is a trend and a number of seasonal differences. Each form's lattice of orders is explored
 * once, on the surrogate, and every node gets the exact likelihood at the modes found there. Only
 * the candidates that could still win are then maximised. */
#include "select/score.h"

#include "api/result.h"
#include "fit/bound.h"
#include "search/weight.h"

enum { MAX_FORMS = 4, PRICED_MODES = 2 };

/* The log-likelihood that maximising may add to its value at the surrogate's mode. */
static const double polish_gain = 4;

/* The criteria are asymptotic, and with fewer values for each coefficient they favour spikes. */
static const size_t values_a_coefficient = 8;

/* n values cannot tell a root from the unit circle when it is this many times 1 / n away. */
static const double unresolved_root = 0.25;

/* A season must recur before it can be told from chance, and leave values beyond the prefix. */
static const size_t least_periods = 2;
static const size_t least_beyond = 6;

/* The cost of a seasonal coefficient grows as the square of the period. A year of weeks is tried.
 */
static const size_t longest_period = 53;

typedef struct {
  od_options options;
  double fixed[OD_MAX_PARAMETERS];
  od_problem problem;
  od_lattice lattice;
  od_mode *best;            /* the best point known at each node; -INFINITY at first */
  od_candidate **candidate; /* each node's, or NULL if it is only a step towards others */
} form;

typedef struct {
  od_workspace *work;
  const od_series *series;
  const od_options *given;
  bool chooses_season;
  size_t count;
  form form[MAX_FORMS];
} field;

static size_t observed_in(const od_series *series) {
  size_t count = 0;
  for (size_t t = 0; t < series->n; t++) count += isnan(series->y[t]) == 0;
  return count;
}

static void list_forms(field *f, unsigned choose) {
  od_candidate largest = {.options = *f->given};
  od_options *options = &largest.options;
  f->chooses_season = (choose & OD_CHOOSE_SEASONAL) && options->period >= 2 &&
                      observed_in(f->series) >= least_periods * options->period + least_beyond;
  if (choose & OD_CHOOSE_SEASONAL) {
    const bool has_room =
        options->period <= longest_period && options->p + options->q + 2 <= OD_MAX_ORDER;
    options->seasonal_p = options->seasonal_q = f->chooses_season && has_room;
    options->seasonal_d = 0;
  }
  if (choose & OD_CHOOSE_TREND) options->trend = 0;
  options->method = OD_METHOD_PREDICTIVE;
  for (size_t season = 0; season <= f->chooses_season; season++) {
    for (int drift = 0; drift <= ((choose & OD_CHOOSE_TREND) != 0); drift++) {
      form *x = f->form + f->count++;
      x->options = od_candidate_options(&largest, f->given, x->fixed);
      x->options.seasonal_d += season;
      x->options.trend += drift;
    }
  }
}

/* Every form conditions on the longest prefix that any needs. */
static od_status share_prefix(field *f, double d_max) {
  size_t prefix = 0;
  for (form *x = f->form; x < f->form + f->count; x++) {
    size_t length;
    OD_TRY(od_prefix_length(f->work, f->series, &x->options, od_differences(d_max), &length));
    prefix = od_max_size(prefix, length);
  }
  for (form *x = f->form; x < f->form + f->count; x++) x->options.prefix = prefix;
  return OD_OK;
}

static bool is_chosen(const field *f, od_block_id block) {
  return od_is_polynomial(block) && (!od_blocks[block].seasonal || f->chooses_season);
}

static bool is_candidate(const field *f, const od_lattice *lattice, size_t node) {
  for (od_block_id block = 0; block < OD_BLOCKS; block++) {
    if (!is_chosen(f, block) && od_kept_in(lattice, node, block) < lattice->free[block])
      return false;
  }
  return true;
}

static od_candidate candidate_at(const field *f, const form *x, size_t node) {
  const od_design *design = &x->problem.likelihood.sample->design;
  const od_region region = od_node_region(&x->lattice, node);
  od_candidate c = {.options = x->options,
                    .d_max = region.d_high,
                    .observations = (double)design->observations,
                    .estimated = (double)(od_free_count(&x->options, &region) + design->terms + 1)};
  c.options.p = od_kept_in(&x->lattice, node, OD_BLOCK_AR);
  c.options.q = od_kept_in(&x->lattice, node, OD_BLOCK_MA);
  if (f->chooses_season) {
    c.options.seasonal_p = od_kept_in(&x->lattice, node, OD_BLOCK_SEASONAL_AR);
    c.options.seasonal_q = od_kept_in(&x->lattice, node, OD_BLOCK_SEASONAL_MA);
  }
  return c;
}

/* Takes the best point of the nodes that this one nests, and passes the result to its candidate. */
static void inherit(form *x, size_t node) {
  od_mode *best = x->best + node;
  for (od_block_id block = 0; block < OD_BLOCKS; block++) {
    if (od_kept_in(&x->lattice, node, block) == 0) continue;
    const od_mode *nested = best - x->lattice.stride[block];
    if (nested->loglik > best->loglik) *best = *nested;
  }
  if (!x->candidate[node]) return;
  x->candidate[node]->loglik = best->loglik;
  x->candidate[node]->d = best->parameters[0];
}

static od_status price(const field *f, form *x, size_t node) {
  const od_region region = od_node_region(&x->lattice, node);
  OD_TRY(od_check_spare(&x->problem, &region));
  size_t coefficients = 0;
  for (od_block_id block = 0; block < OD_BLOCKS; block++) {
    if (is_chosen(f, block)) coefficients += od_kept_in(&x->lattice, node, block);
  }
  if (coefficients * values_a_coefficient > x->problem.spare) return OD_TOO_SHORT;
  const bool adds_drift = x->options.trend > f->form->options.trend && x[-1].lattice.nodes > 0;
  OD_TRY(adds_drift ? od_explore_like(&x->lattice, node, &x[-1].lattice)
                    : od_explore(&x->lattice, node));
  const od_modes *modes = x->lattice.modes + node;
  for (size_t i = 0; i < od_min_size(modes->count, PRICED_MODES); i++) {
    od_mode mode = modes->mode[i];
    if (mode.loglik < od_modes_best(modes) - OD_RELEVANT_DEPTH) break;
    const od_status status =
        od_likelihood_at(&x->problem.likelihood, mode.parameters, &mode.loglik, NULL);
    if (!od_is_about_the_data(status)) OD_TRY(status);
    if (status == OD_OK && mode.loglik > x->best[node].loglik) x->best[node] = mode;
  }
  inherit(x, node);
  return isfinite(x->best[node].loglik) ? OD_OK : OD_INACCURATE;
}

static od_status open_form(const field *f, form *x, double d_max) {
  OD_TRY(od_problem_open_nested(f->work, f->series, &x->options, d_max, &x->problem));
  OD_TRY(od_lattice_open(&x->problem, &x->problem.region, &x->lattice));
  x->best = od_take(f->work, x->lattice.nodes, sizeof *x->best);
  x->candidate = od_take(f->work, x->lattice.nodes, sizeof(od_candidate *));
  return od_memory(f->work);
}

static od_status enter_form(const field *f, form *x, od_contest *contest) {
  for (size_t node = 0; node < x->lattice.nodes; node++) {
    x->best[node].loglik = -INFINITY;
    od_candidate *c = x->candidate[node] =
        is_candidate(f, &x->lattice, node) ? contest->candidate + contest->count++ : NULL;
    if (c) *c = candidate_at(f, x, node);
    const od_status status = price(f, x, node);
    if (!od_is_about_the_data(status)) OD_TRY(status);
    if (c) c->status = status;
  }
  return OD_OK;
}

/* A candidate is scored at the mode that its fit would report, so not at a spike. */
static od_status maximise(form *x, size_t node) {
  od_candidate *c = x->candidate[node];
  const od_region region = od_node_region(&x->lattice, node);
  od_modes modes;
  od_modes_init(&modes, NULL);
  c->maximised = true;
  OD_TRY(od_polish(&x->lattice, node, polish_gain, -INFINITY, &modes));
  if (x->best[node].loglik > od_modes_best(&modes)) {
    OD_TRY(od_climb(&x->problem, &region, OD_CLIMB_GUIDED, x->best[node].parameters, -INFINITY,
                    &modes));
  }
  for (size_t i = modes.count; i-- > 0;) {
    const double clearance = od_root_clearance(&x->options, modes.mode + i);
    if (clearance * c->observations < unresolved_root) od_modes_remove(&modes, i);
  }
  OD_TRY(od_weigh(&x->problem, &modes));
  x->best[node].loglik = -INFINITY;
  if (modes.count > 0) {
    x->best[node] = modes.mode[od_heaviest(&modes)];
    c->doubts = od_doubts_about_mode(x->best + node);
  }
  for (size_t larger = node; larger < x->lattice.nodes; larger++) inherit(x, larger);
  if (!isfinite(c->loglik)) c->status = OD_INACCURATE;
  return OD_OK;
}

/* Maximises the candidates in the order of their scores, until none that is left could win. */
static od_status settle(field *f, const od_contest *contest) {
  for (;;) {
    double settled = INFINITY;
    double hope = INFINITY;
    form *next = NULL;
    size_t next_node = 0;
    for (form *x = f->form; x < f->form + f->count; x++) {
      for (size_t node = 0; node < x->lattice.nodes; node++) {
        const od_candidate *c = x->candidate[node];
        if (!c) continue;
        const double score = od_score(c, contest->information, c->maximised ? 0 : polish_gain);
        if (c->maximised) settled = fmin(settled, score);
        if (c->maximised || score >= hope) continue;
        hope = score;
        next = x;
        next_node = node;
      }
    }
    if (!next || hope >= settled) return OD_OK;
    OD_TRY(maximise(next, next_node));
  }
}

/* A form that the series cannot bear has no nodes. The first is the simplest, and must have. */
static od_status score_under(field *f, double d_max, od_contest *contest) {
  size_t nodes = 0;
  OD_TRY(share_prefix(f, d_max));
  for (form *x = f->form; x < f->form + f->count; x++) {
    x->lattice.nodes = 0;
    const od_status status = open_form(f, x, d_max);
    if (x == f->form || !od_is_about_the_data(status)) OD_TRY(status);
    nodes += x->lattice.nodes;
  }
  contest->count = 0;
  contest->candidate = od_take(f->work, nodes, sizeof *contest->candidate);
  OD_TRY(od_memory(f->work));
  for (form *x = f->form; x < f->form + f->count; x++) OD_TRY(enter_form(f, x, contest));
  return settle(f, contest);
}

od_status od_score_on_yardstick(od_workspace *work, const od_series *series,
                                const od_options *options, unsigned choose, od_contest *contest) {
  field f = {.work = work, .series = series, .given = options};
  list_forms(&f, choose);
  double d_max = 0;
  for (size_t i = 0; i < f.count; i++) d_max = fmax(d_max, od_first_bound(&f.form[i].options));
  OD_TRY(score_under(&f, d_max, contest));
  while (od_estimates_d(options) && od_winner(contest)->status == OD_OK &&
         od_winner(contest)->d > d_max - 2 * options->delta && d_max + 1 <= options->d_limit) {
    od_contest higher = *contest;
    const od_status status = score_under(&f, ++d_max, &higher);
    if (od_is_about_the_data(status)) break;
    OD_TRY(status);
    *contest = higher;
  }
  return OD_OK;
}
