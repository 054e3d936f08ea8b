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
  if (options->start && !od_all_finite(k, options->start)) {
    return od_fail(work, OD_INVALID, "`start` must be finite.");
  }
  if (options->fixed && isinf(od_kernels()->largest(k, options->fixed))) {
    return od_fail(work, OD_INVALID, "`fixed` must be finite.");
  }
  return od_estimates_d(options) ? OD_OK : od_check_d(work, "d", options->fixed[0]);
}

/* Narrows the range of d to where the model exists, given what is fixed. */
static od_status limit_d(od_workspace *work, const od_terms *terms, od_region *region) {
  const double clearance = 1e-6;
  double held[OD_MAX_PARAMETERS];
  for (size_t i = 0; i < terms->parameters; i++) {
    held[i] = od_is_free(region, i) ? 0 : region->fixed[i];
  }
  const double lift = od_lift_of_d(terms, held);
  if (lift > 0) region->d_high -= lift + clearance;
  region->d_low = fmax(region->d_low, clearance - od_reach_of_d(terms));
  region->d_high = fmin(region->d_high, od_reach_of_d(terms) - clearance);
  od_expanded expanded;
  od_expand(terms, held, &expanded);
  return od_check_process(work, &expanded.process);
}

static od_status set_region(od_workspace *work, const od_options *options, od_region *region) {
  const od_terms terms = od_terms_of(options);
  const double d_max = options->d_max;
  *region = (od_region){.d_low = options->d_min, .d_high = d_max};
  for (size_t i = 0; i < terms.parameters; i++) {
    region->fixed[i] = options->fixed ? options->fixed[i] : NAN;
  }
  OD_TRY(limit_d(work, &terms, region));
  const double d = region->fixed[0];
  if (d > d_max || (od_is_exact(options) && d >= (double)od_differences(d_max) + 0.5)) {
    return od_fail(work, OD_INVALID, "The fixed `d` must be below `d_max`, %g, but it is %g.",
                   d_max, d);
  }
  if (!isnan(d) || options->d_min < d_max - least_range) return OD_OK;
  return od_fail(work, OD_INVALID, "`d_min`, %g, must be below the bound on d, %g.", options->d_min,
                 d_max);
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

static od_status evaluate_restricted(void *likelihood, const double *parameters, double *loglik) {
  od_likelihood *self = likelihood;
  const od_criterion *own = self->criterion;
  self->criterion = od_criterion_of(OD_METHOD_REML);
  const od_status status = od_likelihood_at(self, parameters, loglik, NULL);
  self->criterion = own;
  return status;
}

static od_target target_of(od_likelihood *likelihood, size_t mean_terms) {
  const od_options *options = likelihood->options;
  od_target target = {.work = likelihood->work,
                      .terms = &likelihood->terms,
                      .length = (double)likelihood->longest,
                      .context = likelihood,
                      .evaluate = evaluate,
                      .top = (double)od_differences(options->d_max) + 0.5,
                      .has_pole = likelihood->criterion->exact,
                      .jumps = likelihood->criterion->jumps,
                      .start = options->start,
                      .max_iterations = options->max_iterations,
                      .is_strict = options->engine == OD_ENGINE_LEVINSON};
  if (options->method == OD_METHOD_EXACT && mean_terms > 0 && od_has_plain_errors(options))
    target.restricted = evaluate_restricted;
  if (likelihood->criterion->undifferenced) target.whole_starts = 2; /* its guess is at most 1/2 */
  if (options->method == OD_METHOD_PREDICTIVE) {
    target.first_kink = (double)od_predictive_differences(options) + 0.5;
    target.kinks = likelihood->m - od_predictive_differences(options);
    if (likelihood->longest < kinks_matter) target.whole_starts = likelihood->m;
  }
  return target;
}

/* The predictive likelihood's own design has too few differences to tell a high d. */
static od_status guess_d(od_problem *problem) {
  const od_likelihood *likelihood = &problem->likelihood;
  const od_sample *longest = likelihood->sample;
  while (longest->design.rows < likelihood->longest) longest++;
  const od_design *design = &longest->design;
  if (problem->options.method == OD_METHOD_PREDICTIVE) {
    design = &od_predictive_split(&longest->predictive, problem->region.d_high)->whole;
  }
  return od_design_guess_d(likelihood->work, design, &problem->target.guess);
}

/* One wrong value spoils that guess. Under fat tails it leaves a narrow peak at d = 0 or 1, where
 * it enters few errors. */
static od_status guess_past_outliers(od_problem *problem) {
  const od_region *region = &problem->region;
  const double guesses[] = {0, 1, problem->target.guess};
  double parameters[OD_MAX_PARAMETERS] = {0};
  double best = -INFINITY;
  for (size_t i = 0; i < sizeof guesses / sizeof *guesses; i++) {
    double loglik;
    parameters[0] = guesses[i];
    if (!(guesses[i] > region->d_low && guesses[i] < region->d_high)) continue;
    const od_status status = od_likelihood_at(&problem->likelihood, parameters, &loglik, NULL);
    if (od_is_about_the_data(status)) continue;
    OD_TRY(status);
    if (loglik > best) problem->target.guess = guesses[i];
    best = fmax(best, loglik);
  }
  return OD_OK;
}

/* The surrogate profiles sigma2 out, so it cannot follow a variance that is held. */
static od_status add_surrogate(od_problem *problem, size_t least_length) {
  const od_likelihood *likelihood = &problem->likelihood;
  bool suits = likelihood->criterion->exact && likelihood->held_variance == 0;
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
  OD_TRY(od_surrogate_open(likelihood, problem->target.guess, &surrogate));
  problem->surrogate = (od_target){.context = surrogate,
                                   .evaluate = od_surrogate_evaluate,
                                   .differentiate = od_surrogate_differentiate};
  problem->target.surrogate = &problem->surrogate;
  return OD_OK;
}

static od_status open_problem(od_workspace *work, const od_series *series, size_t count,
                              const od_options *options, double d_max, size_t least_length,
                              od_problem *problem) {
  problem->options = *options;
  problem->options.d_max = d_max;
  OD_TRY(set_region(work, &problem->options, &problem->region));
  OD_TRY(od_likelihood_open(work, series, count, &problem->options, d_max, &problem->likelihood));
  size_t observations;
  size_t mean_terms;
  od_likelihood_count(&problem->likelihood, &observations, &mean_terms);
  problem->spare = observations - mean_terms;
  OD_TRY(od_check_error_spare(work, options, problem->spare));
  problem->target = target_of(&problem->likelihood, mean_terms);
  OD_TRY(guess_d(problem));
  if (options->errors != OD_ERRORS_NORMAL && options->method == OD_METHOD_PREDICTIVE &&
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
  problem->target.is_quick = problem->target.surrogate != NULL;
  return OD_OK;
}
