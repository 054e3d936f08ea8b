/* A fit with more harmonics than are needed, and one exact evaluation there, tell what each wave
 * gains. Waves that are merely maximised over would leave the errors little power at their
 * frequencies, so d would fall and every wave look large. That fit therefore integrates them out.
 */
#include "select/harmonics.h"

#include "fit/bound.h"
#include "model/timing.h"
#include "numeric/vector.h"
#include "search/lattice.h"

static const double first_trial = 6; /* harmonics; the trial doubles while over half are wanted */
static const double least_spans = 2; /* of an optional cycle */

/* The waves may take up the first share of the values. Under the second they lower d by 0.03 at
 * most, and the rough fit serves as it is. */
static const double largest_share = 0.5;
static const double slight_share = 0.01;

typedef struct {
  od_workspace *work;
  const od_series *series;
  const od_options *given;
  double penalty;                 /* for a wave, on the scale of AIC */
  double next[2 * OD_MAX_CYCLES]; /* the cycles to try */
  double most[OD_MAX_CYCLES];     /* harmonics; 0 for a cycle that is not open */
} trials;

static double span_of(const od_series *series) {
  const double *time = series->timing.time;
  return time ? time[series->n - 1] : od_span_of(series->n, series->y);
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
                   "The period %g in `cycles` is longer than `y`, which spans %g%s.", pair[0], span,
                   options->spans ? "" : " steps");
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
    t->most[cycle] =
        is_tried ? fmax(1, floor(fmin(pair[0] / od_step_of(t->series), waves) / 2)) : 0;
    pair[1] = fmin(first_trial, t->most[cycle]);
  }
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

/* The harmonics of a cycle that gain most, and that gain. On the scale of AIC a wave costs a
 * penalty, and Occam's factor for a coefficient whose prior has the deviation `spread`. */
static double best_harmonics(const od_wave_evidence *evidence, size_t cycle, double penalty,
                             double spread, bool is_optional, double *best) {
  double chosen = is_optional ? 0 : 1;
  double gain = 0;
  *best = is_optional ? 0 : -INFINITY;
  od_wave wave = {0};
  for (size_t i = 0; i < evidence->waves && od_next_wave(&evidence->options, &wave); i++) {
    if (wave.cycle != cycle) continue;
    const double ratio = spread * evidence->factor[i + i * evidence->waves];
    gain += evidence->z[i] * evidence->z[i] - penalty - log1p(ratio * ratio);
    if (!wave.is_cosine || gain <= *best) continue;
    *best = gain;
    chosen = (double)wave.harmonic;
  }
  return chosen;
}

typedef struct {
  od_problem problem;
  size_t first; /* wave, among the mean terms */
  double spread;
  od_wave_evidence *evidence;
} pilot;

/* An od_log_density, which leaves the evidence at these parameters: the likelihood with the waves
 * that are worth having integrated out, and the others at 0. */
static od_status integrate_waves(void *context, const double *parameters, double *value) {
  pilot *p = context;
  od_likelihood *likelihood = &p->problem.likelihood;
  od_wave_evidence *evidence = p->evidence;
  const od_mark mark = od_top(likelihood->work);
  od_expanded expanded;
  od_expand(&likelihood->terms, parameters, &expanded);
  const od_design *design;
  od_projection projection;
  const od_status status = od_project_predictive(likelihood, likelihood->sample, &expanded.process,
                                                 &design, &projection);
  if (status == OD_OK) {
    *value = od_projection_value(&projection, design, parameters[0], false).loglik;
    od_restore_columns(design, &projection);
    read_evidence(design, &projection, p->first, evidence);
  }
  od_release(likelihood->work, mark);
  OD_TRY(status);
  *value -= od_dot(evidence->waves, evidence->z, evidence->z) / 2;
  for (size_t cycle = 0; cycle < od_cycle_count(&evidence->options); cycle++) {
    double gain;
    best_harmonics(evidence, cycle, 0, p->spread, true, &gain);
    *value += gain / 2;
  }
  return isfinite(*value) ? OD_OK : OD_INACCURATE;
}

/* Many waves have a mode of their own, where they stand in for the memory. So the climb also starts
 * from more memory. It is in d alone, since each step whitens every wave. */
static od_status climb_integrated(pilot *p, od_mode *mode) {
  od_target integrated = p->problem.target;
  integrated.context = p;
  integrated.evaluate = integrate_waves;
  integrated.coarse = NULL;
  od_modes modes;
  od_region region;
  OD_TRY(od_modes_open(integrated.work, integrated.size, &modes));
  OD_TRY(od_region_copy(&integrated, &p->problem.region, &region));
  od_copy(integrated.size - 1, mode->parameters + 1, region.fixed + 1);
  for (int start = 0; start < 2; start++) {
    OD_TRY(od_climb(&integrated, &region, OD_CLIMB_GUIDED, mode->parameters, od_modes_best(&modes),
                    &modes));
    mode->parameters[0] += 1;
  }
  if (modes.count == 0) return OD_INACCURATE;
  *mode = modes.mode[0];
  return OD_OK;
}

/* The height of a wave that would hold all that the other mean terms leave of the series. */
static double spread_of(const od_design *design, size_t first) {
  const double *series = design->factor + design->terms * (design->terms + 1);
  double length = design->unit;
  for (size_t j = 0; j < design->terms; j++) {
    if (design->term[j] >= first) length = hypot(length, series[j]);
  }
  return length * sqrt(2 / (double)design->observations);
}

static od_status gather_evidence(od_workspace *work, const od_series *series,
                                 od_wave_evidence *evidence) {
  od_options options = od_with_plain_errors(evidence->options);
  options.under.method = OD_METHOD_PREDICTIVE;
  options.search.bound = OD_BOUND_AUTO;
  options.engine = OD_ENGINE_FAST;
  options.search.start = NULL;
  options.under.given_seasonal_d = 0;
  pilot p = {.first = od_first_wave(series, &options), .evidence = evidence};
  OD_TRY(od_problem_open_nested(work, series, 1, &options, od_first_bound(&options), &p.problem));
  p.spread = spread_of(&p.problem.likelihood.sample->design, p.first);
  od_lattice lattice;
  OD_TRY(od_explore_all(&p.problem.target, &p.problem.region, &lattice));
  od_modes *rough = lattice.modes + lattice.nodes - 1;
  if (rough->count == 0) return OD_INACCURATE;
  if ((double)p.evidence->waves > slight_share * (double)p.problem.spare)
    OD_TRY(climb_integrated(&p, rough->mode));
  return integrate_waves(&p, rough->mode->parameters, &rough->mode->loglik);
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

static double harmonics_for(const trials *t, const od_wave_evidence *evidence, size_t cycle) {
  double gain;
  return best_harmonics(evidence, cycle, t->penalty, 0, t->given->optional_cycles, &gain);
}

/* False if no cycle wants more harmonics. */
static bool plan_next_trial(trials *t, const od_wave_evidence *evidence) {
  bool wants_more = false;
  for (size_t cycle = 0; cycle < od_cycle_count(t->given); cycle++) {
    double *harmonics = t->next + 2 * cycle + 1;
    if (*harmonics >= t->most[cycle] || 2 * harmonics_for(t, evidence, cycle) <= *harmonics)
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
    const double harmonics = isnan(pair[1]) ? harmonics_for(&t, &evidence, cycle) : pair[1];
    if (harmonics == 0) continue;
    cycles[options->cycles_length++] = pair[0];
    cycles[options->cycles_length++] = harmonics;
  }
  od_release(work, mark);
  return OD_OK;
}
