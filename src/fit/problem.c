#include "fit/problem.h"

#include "likelihood/surrogate.h"
#include "model/model.h"
#include "numeric/vector.h"

/* From the first length on, the surrogate shows the modes that the likelihood has. From the second
 * it shows those that are broad enough to hold probability. Gaps make the likelihood dear, and may
 * count for half of either. */
static const size_t surrogate_length = 400;
static const size_t rough_length = 50;

/* From this length on it pays for d alone too, by starting the one climb near its top. */
static const size_t lone_length = 3000;

static const double least_range = 0.01; /* of d */

/* Below this length the predictive likelihood's kinks can part modes. */
static const size_t kinks_matter = 100;

od_status od_check_fit_options(od_workspace *work, const od_options *options) {
  const size_t k = od_parameter_count(options);
  const size_t order = od_terms_of(options).coefficients;
  if (order > OD_MAX_ORDER) {
    return od_fail(work, OD_TOO_LARGE,
                   "`p`, `q` and `seasonal` may add up to %d coefficients, but they give %d.",
                   OD_MAX_ORDER, (int)order);
  }
  if (options->search.start && !od_all_finite(k, options->search.start)) {
    return od_fail(work, OD_INVALID, "`start` must be finite.");
  }
  if (options->fixed && isinf(od_kernels()->largest(k, options->fixed))) {
    return od_fail(work, OD_INVALID, "`fixed` must be finite.");
  }
  return od_estimates_d(options) ? OD_OK : od_check_d(work, "d", options->fixed[0]);
}

/* Narrows the range of d to where the model exists, given what is fixed. */
static od_status limit_d(od_workspace *work, const od_options *options, od_range *d) {
  const double clearance = 1e-6;
  const od_terms terms = od_terms_of(options);
  double held[OD_MAX_PARAMETERS];
  for (size_t i = 0; i < terms.parameters; i++) {
    held[i] = od_estimates(options, i) ? 0 : options->fixed[i];
  }
  const double lift = od_lift_of_d(&terms, held);
  const double reach = od_reach_of_d(&terms) - clearance;
  *d = (od_range){fmax(options->search.d_min, -reach),
                  fmin(options->under.d_max - (lift > 0 ? lift + clearance : 0), reach)};
  od_expanded expanded;
  od_expand(&terms, held, &expanded);
  return od_check_process(work, &expanded.process);
}

static od_status check_bound(od_workspace *work, const od_options *options) {
  const double d_max = options->under.d_max;
  const double d = options->fixed ? options->fixed[0] : NAN;
  if (d > d_max || (od_is_exact(options) && d >= (double)od_differences(d_max) + 0.5)) {
    return od_fail(work, OD_INVALID, "The fixed `d` must be below `d_max`, %g, but it is %g.",
                   d_max, d);
  }
  if (!isnan(d) || options->search.d_min < d_max - least_range) return OD_OK;
  return od_fail(work, OD_INVALID, "`d_min`, %g, must be below the bound on d, %g.",
                 options->search.d_min, d_max);
}

od_status od_check_spare(od_workspace *work, size_t spare, size_t parameters) {
  if (spare >= parameters + 2) return OD_OK;
  return od_fail(work, OD_TOO_SHORT,
                 "`y` is too short: this model needs %d values beyond those that its differences "
                 "and mean terms take up, and there are %d.",
                 (int)parameters + 2, (int)spare);
}

static od_status evaluate(void *likelihood, const double *parameters, double *loglik) {
  return od_likelihood_at(likelihood, parameters, loglik, NULL);
}

static od_status evaluate_coarsely(void *likelihood, const double *parameters, double *loglik) {
  return od_likelihood_coarsely(likelihood, parameters, loglik);
}

static od_status evaluate_restricted(void *likelihood, const double *parameters, double *loglik) {
  od_likelihood *self = likelihood;
  const od_criterion *own = self->criterion;
  self->criterion = od_criterion_of(OD_METHOD_REML);
  const od_status status = od_likelihood_at(self, parameters, loglik, NULL);
  self->criterion = own;
  return status;
}

/* An exact likelihood has a pole at its top, and the predictive one a kink wherever it takes
 * another difference. */
static od_dimension along_d(const od_likelihood *likelihood) {
  const double pole_margin = 1e-8;
  const od_options *options = likelihood->options;
  const double top = (double)od_differences(options->under.d_max) + 0.5;
  od_dimension d = {{OD_AXIS_PLAIN, 1, -OD_MAX_D, top}, .jumps = likelihood->criterion->jumps};
  if (likelihood->criterion->exact) {
    const double most = top - pole_margin;
    d.axis = (od_axis){OD_AXIS_POLE, most + 0.1 / (double)likelihood->longest, -OD_MAX_D, most};
  }
  if (options->under.method == OD_METHOD_PREDICTIVE) {
    d.first_kink = (double)od_predictive_differences(options) + 0.5;
    d.kinks = likelihood->m - od_predictive_differences(options);
  }
  return d;
}

static od_status open_target(od_likelihood *likelihood, size_t mean_terms, od_target *target) {
  const od_options *options = likelihood->options;
  OD_TRY(od_target_open(likelihood->work, &likelihood->terms, (double)likelihood->longest,
                        along_d(likelihood), target));
  target->context = likelihood;
  target->evaluate = evaluate;
  target->start = options->search.start;
  target->max_iterations = options->search.max_iterations;
  target->is_strict = options->engine == OD_ENGINE_LEVINSON;
  if (options->under.method == OD_METHOD_EXACT && mean_terms > 0 && od_has_plain_errors(options))
    target->restricted = evaluate_restricted;
  if (likelihood->criterion->undifferenced) target->whole_starts = 2; /* its guess is at most 1/2 */
  if (options->under.method == OD_METHOD_PREDICTIVE && likelihood->longest < kinks_matter)
    target->whole_starts = likelihood->m;
  return OD_OK;
}

/* The predictive likelihood's own design has too few differences to tell a high d. */
static od_status guess_d(od_problem *problem) {
  const od_likelihood *likelihood = &problem->likelihood;
  const od_sample *longest = likelihood->sample;
  while (longest->design.rows < likelihood->longest) longest++;
  const od_design *design = &longest->design;
  if (problem->options.under.method == OD_METHOD_PREDICTIVE) {
    design = &od_predictive_split(&longest->predictive, problem->d.high)->whole;
  }
  return od_design_guess_d(likelihood->work, design, problem->target.guess);
}

/* One wrong value spoils that guess. Under fat tails it leaves a narrow peak at d = 0 or 1, where
 * it enters few errors. */
static od_status guess_past_outliers(od_problem *problem) {
  const double guesses[] = {*problem->target.guess, 0, 1};
  double parameters[OD_MAX_PARAMETERS] = {0};
  double best = -INFINITY;
  for (size_t i = 0; i < sizeof guesses / sizeof *guesses; i++) {
    double loglik;
    parameters[0] = guesses[i];
    if (!(guesses[i] > problem->d.low && guesses[i] < problem->d.high)) continue;
    const od_status status = od_likelihood_at(&problem->likelihood, parameters, &loglik, NULL);
    if (od_is_about_the_data(status)) continue;
    OD_TRY(status);
    if (loglik > best) *problem->target.guess = guesses[i];
    best = fmax(best, loglik);
  }
  return OD_OK;
}

/* The surrogate profiles sigma2 out, so it cannot follow a variance that is held. */
static od_status add_surrogate(od_problem *problem, size_t least_length) {
  const od_likelihood *likelihood = &problem->likelihood;
  bool suits =
      likelihood->criterion->exact && likelihood->held_variance == 0 && !likelihood->options->spans;
  if (likelihood->terms.parameters == 1) {
    suits &= od_is_free(&problem->region, 0);
    least_length = lone_length;
  }
  for (size_t i = 0; i < likelihood->samples; i++) {
    const od_design *design = &likelihood->sample[i].design;
    suits &= design->observations + od_min_size(design->gaps, least_length / 2) >= least_length;
  }
  if (!suits) return OD_OK;
  od_surrogate *surrogate;
  OD_TRY(od_surrogate_open(likelihood, *problem->target.guess, &surrogate));
  problem->surrogate = (od_target){.context = surrogate,
                                   .evaluate = od_surrogate_evaluate,
                                   .differentiate = od_surrogate_differentiate};
  problem->target.surrogate = &problem->surrogate;
  return OD_OK;
}

/* The change into y[t] over `lag` steps, or at a lag of 0 the value itself. */
static double change_at(const od_series *series, size_t lag, size_t t) {
  return series->y[t] - (lag > 0 ? series->y[t - lag] : 0);
}

/* Where most errors can be 0, a t law has its highest likelihood with almost no spread. Such a
 * majority is found by Boyer and Moore's vote. */
static od_status check_ties(od_workspace *work, const od_series *series, size_t lag) {
  double leader = NAN;
  size_t lead = 0;
  for (size_t t = lag; t < series->n; t++) {
    const double x = change_at(series, lag, t);
    if (lead == 0) leader = x;
    if (!isnan(x)) lead = x == leader ? lead + 1 : lead - 1;
  }
  double count = 0;
  double ties = 0;
  for (size_t t = lag; t < series->n; t++) {
    count += !isnan(change_at(series, lag, t));
    ties += change_at(series, lag, t) == leader;
  }
  if (2 * ties <= count) return OD_OK;
  return od_fail(work, OD_DEGENERATE,
                 "%.0f%% of the %s of `y` are %s, so t `errors` would have almost no spread. Use "
                 "normal errors, or sum the series over longer steps.",
                 100 * ties / count, lag > 0 ? "changes" : "values",
                 leader == 0 ? "exactly zero" : "equal");
}

static od_status open_problem(od_workspace *work, const od_series *series, size_t count,
                              const od_options *options, double d_max, size_t least_length,
                              od_problem *problem) {
  problem->options = *options;
  problem->options.under.d_max = d_max;
  OD_TRY(limit_d(work, &problem->options, &problem->d));
  OD_TRY(check_bound(work, &problem->options));
  OD_TRY(od_likelihood_open(work, series, count, &problem->options, &problem->likelihood));
  size_t observations;
  size_t mean_terms;
  od_likelihood_count(&problem->likelihood, &observations, &mean_terms);
  problem->spare = observations - mean_terms;
  OD_TRY(od_check_error_spare(work, options, problem->spare));
  const bool fits_tails = options->errors != OD_ERRORS_NORMAL && od_estimates_error(options, 0);
  for (size_t lag = 0; fits_tails && lag <= 1; lag++) OD_TRY(check_ties(work, series, lag));
  OD_TRY(open_target(&problem->likelihood, mean_terms, &problem->target));
  OD_TRY(od_region_open(&problem->target, options->fixed, problem->d, &problem->region));
  OD_TRY(guess_d(problem));
  if (options->errors != OD_ERRORS_NORMAL && options->under.method == OD_METHOD_PREDICTIVE &&
      od_estimates_d(options)) {
    OD_TRY(guess_past_outliers(problem));
  }
  return add_surrogate(problem, least_length);
}

od_status od_problem_open(od_workspace *work, const od_series *series, size_t count,
                          const od_options *options, double d_max, od_problem *problem) {
  OD_TRY(open_problem(work, series, count, options, d_max, surrogate_length, problem));
  const size_t variances =
      od_has_plain_errors(options) ? 1 : od_max_size(od_estimated_errors(options), 1);
  return od_check_spare(work, problem->spare, od_estimated_count(options) + variances - 1);
}

od_status od_problem_open_nested(od_workspace *work, const od_series *series, size_t count,
                                 const od_options *options, double d_max, od_problem *problem) {
  const size_t few_frequencies = 8;
  OD_TRY(open_problem(work, series, count, options, d_max, 2 * few_frequencies, problem));
  return od_problem_quicken(problem);
}

/* A term that adds to the spectrum can leave d only the lowest few frequencies, where the surrogate
 * of a short series is too rough to find the modes. */
od_status od_problem_quicken(od_problem *problem) {
  bool hides_d = false;
  OD_EACH_TERM(term, &problem->likelihood.terms) hides_d |= term->kind->spectrum->adds;
  if (!problem->target.surrogate && !hides_d) OD_TRY(add_surrogate(problem, rough_length));
  problem->target.coarse = evaluate_coarsely;
  problem->target.is_quick = problem->target.surrogate != NULL;
  return OD_OK;
}
