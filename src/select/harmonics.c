/* Waves and the parameters of the covariance are nearly orthogonal. So a rough fit with more
 * harmonics than are needed, and one exact evaluation there, tell what each wave gains. */
#include "select/harmonics.h"

#include "fit/bound.h"
#include "numeric/vector.h"
#include "search/lattice.h"

static const double first_trial = 6; /* harmonics; the trial doubles while over half are wanted */
static const double least_spans = 2; /* of an optional cycle */

/* The waves may take up this share of the values. */
static const double largest_share = 0.5;

typedef struct {
  od_workspace *work;
  const od_series *series;
  const od_options *given;
  double penalty;                 /* for a wave, on the scale of AIC */
  double next[2 * OD_MAX_CYCLES]; /* the cycles to try */
  double most[OD_MAX_CYCLES];     /* harmonics; 0 for a cycle that is not open */
} trials;

/* Steps from the first observed value to the last. */
static double span_of(const od_series *series) {
  size_t first = 0;
  size_t end = series->n;
  while (end > 0 && isnan(series->y[end - 1])) end--;
  while (first < end && isnan(series->y[first])) first++;
  return (double)(end - first);
}

/* A cycle whose coefficients are held is not learnt from this series. */
static od_status check_spans(od_workspace *work, const od_series *series,
                             const od_options *options) {
  const double span = span_of(series);
  size_t term = od_first_wave(series, options);
  bool holds = false;
  for (od_wave wave = {0}; od_next_wave(options, &wave);) {
    holds |= !isnan(od_held_coefficient(options, term++));
  }
  for (size_t cycle = 0; cycle < od_cycle_count(options) && !holds; cycle++) {
    const double *pair = options->cycles + 2 * cycle;
    if (pair[0] <= span || (options->optional_cycles && isnan(pair[1]))) continue;
    return od_fail(work, OD_TOO_SHORT,
                   "The period %g in `cycles` is longer than `y`, which spans %.0f steps.", pair[0],
                   span);
  }
  return OD_OK;
}

static void plan_first_trial(trials *t) {
  const size_t count = od_cycle_count(t->given);
  const double span = span_of(t->series);
  const double waves = fmin(largest_share * (double)od_observed_count(t->series),
                            2.0 * OD_MAX_HARMONICS / (double)count);
  od_copy(2 * count, t->given->cycles, t->next);
  for (size_t cycle = 0; cycle < count; cycle++) {
    double *pair = t->next + 2 * cycle;
    if (!isnan(pair[1])) continue;
    const bool is_tried = !t->given->optional_cycles || span >= least_spans * pair[0];
    t->most[cycle] = is_tried ? fmax(1, floor(fmin(pair[0], waves) / 2)) : 0;
    pair[1] = fmin(first_trial, t->most[cycle]);
  }
}

static od_status fit_roughly(od_problem *problem, double *parameters) {
  od_lattice lattice;
  OD_TRY(od_lattice_open(&problem->target, &problem->region, &lattice));
  for (size_t node = 0; node < lattice.nodes; node++) OD_TRY(od_explore(&lattice, node));
  const od_modes *modes = lattice.modes + lattice.nodes - 1;
  if (modes->count == 0) return OD_INACCURATE;
  od_copy(problem->likelihood.terms.parameters, modes->mode[0].parameters, parameters);
  return OD_OK;
}

static void read_evidence(const od_design *design, const od_projection *projection, size_t first,
                          od_wave_evidence *evidence) {
  const size_t terms = design->terms;
  const double *series = projection->factor + terms * projection->order;
  const double sigma = fabs(series[terms]) / sqrt((double)(design->observations - terms));
  for (size_t j = 0; j < terms; j++) {
    if (design->term[j] < first) continue;
    double *column = evidence->factor + (design->term[j] - first) * evidence->waves;
    evidence->z[design->term[j] - first] = series[j] / sigma;
    for (size_t i = 0; i <= j; i++) {
      if (design->term[i] < first) continue;
      column[design->term[i] - first] = projection->factor[i + j * projection->order] / sigma;
    }
  }
}

static od_status gather_evidence(od_workspace *work, const od_series *series,
                                 od_wave_evidence *evidence) {
  od_options options = od_with_plain_errors(evidence->options);
  options.method = OD_METHOD_PREDICTIVE;
  options.bound = OD_BOUND_AUTO;
  options.engine = OD_ENGINE_FAST;
  options.start = NULL;
  options.given_seasonal_d = 0;
  od_problem problem;
  double parameters[OD_MAX_PARAMETERS];
  OD_TRY(od_problem_open_nested(work, series, 1, &options, od_first_bound(&options), &problem));
  OD_TRY(fit_roughly(&problem, parameters));
  od_expanded expanded;
  od_expand(&problem.likelihood.terms, parameters, &expanded);
  const od_design *design;
  od_projection projection;
  OD_TRY(od_project_predictive(&problem.likelihood, problem.likelihood.sample, &expanded.process,
                               &design, &projection));
  od_restore_columns(design, &projection);
  read_evidence(design, &projection, od_first_wave(series, &options), evidence);
  return od_all_finite(evidence->waves, evidence->z) ? OD_OK : OD_INACCURATE;
}

/* Changes *kept only on success. */
static od_status run_trial(const trials *t, od_wave_evidence *kept) {
  od_workspace *work = t->work;
  od_wave_evidence evidence = {.options = *t->given};
  evidence.options.cycles = od_copy_of(work, t->next, t->given->cycles_length);
  OD_TRY(od_allocated(work));
  evidence.waves = od_wave_count(&evidence.options);
  if (evidence.waves == 0) return OD_TOO_SHORT;
  evidence.z = od_zeros(work, evidence.waves);
  evidence.factor = od_zeros(work, evidence.waves * evidence.waves);
  OD_TRY(od_allocated(work));
  const od_mark mark = od_top(work);
  const od_status status = gather_evidence(work, t->series, &evidence);
  od_release(work, mark);
  if (status == OD_OK) *kept = evidence;
  return status;
}

/* The harmonics of an open cycle that gain most, net of the penalty. */
static double best_harmonics(const trials *t, const od_wave_evidence *evidence, size_t cycle) {
  double chosen = t->given->optional_cycles ? 0 : 1;
  double best = t->given->optional_cycles ? 0 : -INFINITY;
  double gain = 0;
  od_wave wave = {0};
  for (size_t i = 0; i < evidence->waves && od_next_wave(&evidence->options, &wave); i++) {
    if (wave.cycle != cycle) continue;
    gain += evidence->z[i] * evidence->z[i] - t->penalty;
    if (!wave.is_cosine || gain <= best) continue;
    best = gain;
    chosen = (double)wave.harmonic;
  }
  return chosen;
}

/* False if no cycle wants more harmonics. */
static bool plan_next_trial(trials *t, const od_wave_evidence *evidence) {
  bool wants_more = false;
  for (size_t cycle = 0; cycle < od_cycle_count(t->given); cycle++) {
    double *harmonics = t->next + 2 * cycle + 1;
    if (*harmonics >= t->most[cycle] || 2 * best_harmonics(t, evidence, cycle) <= *harmonics)
      continue;
    *harmonics = fmin(2 * *harmonics, t->most[cycle]);
    wants_more = true;
  }
  return wants_more;
}

/* A trial that the series cannot bear leaves the evidence of the one before. */
static od_status run_trials(trials *t, od_wave_evidence *evidence) {
  *evidence = (od_wave_evidence){.options = *t->given};
  plan_first_trial(t);
  od_status status = run_trial(t, evidence);
  while (status == OD_OK && plan_next_trial(t, evidence)) status = run_trial(t, evidence);
  return od_is_about_the_data(status) ? OD_OK : status;
}

od_status od_weigh_waves(od_workspace *work, const od_series *series, const od_options *options,
                         od_wave_evidence *evidence) {
  OD_TRY(check_spans(work, series, options));
  return run_trials(&(trials){work, series, options, .penalty = 2}, evidence);
}

od_status od_choose_harmonics(od_workspace *work, const od_series *series, od_options *options) {
  const od_options given = *options;
  if (od_cycle_count(&given) == 0) return OD_OK;
  OD_TRY(od_check_series(work, series));
  OD_TRY(check_spans(work, series, &given));
  if (!od_has_open_cycle(&given)) return OD_OK;
  double *cycles = od_doubles(work, given.cycles_length);
  OD_TRY(od_allocated(work));
  const od_mark mark = od_top(work);
  trials t = {work, series, &given, .penalty = log((double)od_observed_count(series))};
  od_wave_evidence evidence;
  OD_TRY(run_trials(&t, &evidence));
  options->cycles = cycles;
  options->cycles_length = 0;
  for (size_t cycle = 0; cycle < od_cycle_count(&given); cycle++) {
    const double *pair = given.cycles + 2 * cycle;
    const double harmonics = isnan(pair[1]) ? best_harmonics(&t, &evidence, cycle) : pair[1];
    if (harmonics == 0) continue;
    cycles[options->cycles_length++] = pair[0];
    cycles[options->cycles_length++] = harmonics;
  }
  od_release(work, mark);
  return OD_OK;
}
