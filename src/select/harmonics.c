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
  od_options trial;
  double tried[2 * OD_MAX_CYCLES]; /* the trial's cycles */
  double most[OD_MAX_CYCLES];      /* harmonics; 0 for a cycle that is not open */
  double chosen[OD_MAX_CYCLES];
} chooser;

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

static void open_chooser(chooser *c) {
  const size_t count = od_cycle_count(c->given);
  const double span = span_of(c->series);
  const double waves = fmin(largest_share * (double)od_observed_count(c->series),
                            2.0 * OD_MAX_HARMONICS / (double)count);
  od_copy(2 * count, c->given->cycles, c->tried);
  for (size_t cycle = 0; cycle < count; cycle++) {
    double *pair = c->tried + 2 * cycle;
    if (isnan(pair[1])) {
      const bool is_tried = !c->given->optional_cycles || span >= least_spans * pair[0];
      c->most[cycle] = is_tried ? fmax(1, floor(fmin(pair[0], waves) / 2)) : 0;
      pair[1] = fmin(first_trial, c->most[cycle]);
      c->chosen[cycle] = c->given->optional_cycles ? 0 : 1;
    } else {
      c->chosen[cycle] = pair[1];
    }
  }
  c->trial = *c->given;
  c->trial.cycles = c->tried;
  c->trial.method = OD_METHOD_PREDICTIVE;
  c->trial.bound = OD_BOUND_AUTO;
  c->trial.engine = OD_ENGINE_FAST;
  c->trial.start = NULL;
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

/* The design took a least-squares fit from the series. This puts it back in the factor's last
 * column, and returns that. */
static const double *restore_fit(const od_design *design, od_projection *projection) {
  const size_t order = projection->order;
  double *z = projection->factor + design->terms * order;
  for (size_t i = 0; i < design->terms; i++) {
    const double coefficient = design->factor[i + design->terms * order] / design->unit;
    od_add_scaled(i + 1, coefficient, projection->factor + i * order, z);
  }
  return z;
}

/* Sets gain[i] to what wave i takes off BIC, given the terms before it. */
static od_status weigh_waves(const chooser *c, double *gain) {
  od_problem problem;
  double parameters[OD_MAX_PARAMETERS];
  OD_TRY(
      od_problem_open_nested(c->work, c->series, &c->trial, od_first_bound(&c->trial), &problem));
  OD_TRY(fit_roughly(&problem, parameters));
  od_expanded expanded;
  od_expand(&problem.likelihood.terms, parameters, &expanded);
  const od_design *design;
  od_projection projection;
  OD_TRY(od_project_predictive(&problem.likelihood, problem.likelihood.sample, &expanded.process,
                               &design, &projection));
  const double *z = restore_fit(design, &projection);
  const double variance =
      z[design->terms] * z[design->terms] / (double)(design->observations - design->terms);
  const size_t first = od_first_wave(c->series, &c->trial);
  od_fill(od_wave_count(&c->trial), 0, gain);
  for (size_t i = 0; i < design->terms; i++) {
    if (design->term[i] < first) continue;
    gain[design->term[i] - first] = z[i] * z[i] / variance - log((double)design->observations);
  }
  return OD_OK;
}

/* The harmonics whose gains have the highest sum. */
static double best_harmonics(const chooser *c, size_t cycle, const double *gain) {
  double chosen = c->given->optional_cycles ? 0 : 1;
  double best = c->given->optional_cycles ? 0 : -INFINITY;
  double sum = 0;
  for (od_wave wave = {0}; od_next_wave(&c->trial, &wave); gain++) {
    if (wave.cycle != cycle) continue;
    sum += *gain;
    if (!wave.is_cosine || sum <= best) continue;
    best = sum;
    chosen = (double)wave.harmonic;
  }
  return chosen;
}

static od_status try_harmonics(chooser *c, bool *wants_more) {
  double *gain = od_doubles(c->work, od_wave_count(&c->trial));
  OD_TRY(od_allocated(c->work));
  OD_TRY(weigh_waves(c, gain));
  const size_t count = od_cycle_count(c->given);
  for (size_t cycle = 0; cycle < count; cycle++) {
    if (c->most[cycle] > 0) c->chosen[cycle] = best_harmonics(c, cycle, gain);
  }
  for (size_t cycle = 0; cycle < count; cycle++) {
    double *tried = c->tried + 2 * cycle + 1;
    if (2 * c->chosen[cycle] <= *tried || *tried >= c->most[cycle]) continue;
    *tried = fmin(2 * *tried, c->most[cycle]);
    *wants_more = true;
  }
  return OD_OK;
}

/* A trial that the series cannot bear leaves the choice before it. */
static od_status choose(chooser *c) {
  open_chooser(c);
  for (bool wants_more = od_wave_count(&c->trial) > 0; wants_more;) {
    const od_mark mark = od_top(c->work);
    wants_more = false;
    const od_status status = try_harmonics(c, &wants_more);
    od_release(c->work, mark);
    if (!od_is_about_the_data(status)) OD_TRY(status);
  }
  return OD_OK;
}

od_status od_choose_harmonics(od_workspace *work, const od_series *series, od_options *options) {
  const size_t count = od_cycle_count(options);
  if (count == 0) return OD_OK;
  OD_TRY(od_check_series(work, series));
  OD_TRY(check_spans(work, series, options));
  if (!od_has_open_cycle(options)) return OD_OK;
  chooser c = {work, series, .given = options};
  double *cycles = od_doubles(work, 2 * count);
  OD_TRY(od_allocated(work));
  OD_TRY(choose(&c));
  options->cycles = cycles;
  options->cycles_length = 0;
  for (size_t cycle = 0; cycle < count; cycle++) {
    if (c.chosen[cycle] == 0) continue;
    cycles[options->cycles_length++] = c.tried[2 * cycle];
    cycles[options->cycles_length++] = c.chosen[cycle];
  }
  return OD_OK;
}
