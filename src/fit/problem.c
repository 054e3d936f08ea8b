#include "fit/problem.h"

#include "model/model.h"
#include "numeric/vector.h"

/* From this length on, the surrogate shows the modes that the likelihood has. */
static const size_t surrogate_length = 400;

/* With a larger share missing, the periodogram shows more of the bridges than of the series. */
static const double surrogate_gaps = 0.2;

static const double least_range = 0.01; /* of d */

size_t od_free_count(const od_options *options, const od_region *region) {
  size_t count = 0;
  for (size_t i = 0; i < od_parameter_count(options); i++) count += od_is_free(region, i);
  return count;
}

size_t od_estimated_count(const od_options *options) {
  size_t count = 0;
  for (size_t i = 0; i < od_parameter_count(options); i++) count += od_estimates(options, i);
  return count;
}

bool od_estimates_coefficients(const od_options *options) {
  for (size_t i = 1; i < od_parameter_count(options); i++) {
    if (od_estimates(options, i) && od_is_polynomial(od_block_of(options, i))) return true;
  }
  return false;
}

od_status od_check_fit_options(od_workspace *work, const od_options *options) {
  const size_t k = od_parameter_count(options);
  const size_t order = od_block_start(options, OD_BLOCK_SEASONAL_MEMORY) - 1;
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
static od_status limit_d(od_workspace *work, const od_options *options, od_region *region) {
  const double clearance = 1e-6;
  double held[OD_MAX_PARAMETERS];
  od_expanded expanded;
  for (size_t i = 0; i < od_parameter_count(options); i++) {
    held[i] = od_is_free(region, i) ? 0 : region->fixed[i];
  }
  od_expand(options, held, &expanded);
  const double seasonal_memory = expanded.process.seasonal_memory;
  if (seasonal_memory > 0) region->d_high -= seasonal_memory + clearance;
  if (options->memory == OD_MEMORY_FGN) {
    region->d_low = fmax(region->d_low, clearance - 0.5);
    region->d_high = fmin(region->d_high, 0.5 - clearance);
  }
  return od_check_memory(work, &expanded.process);
}

static od_status set_region(od_workspace *work, const od_options *options, double d_max,
                            od_region *region) {
  *region = (od_region){.d_low = options->d_min, .d_high = d_max};
  for (size_t i = 0; i < od_parameter_count(options); i++) {
    region->fixed[i] = options->fixed ? options->fixed[i] : NAN;
  }
  if (options->seasonal_fractional || options->memory != OD_MEMORY_FRACTIONAL) {
    OD_TRY(limit_d(work, options, region));
  }
  const double d = region->fixed[0];
  if (d > d_max || (od_is_exact(options) && d >= (double)od_differences(d_max) + 0.5)) {
    return od_fail(work, OD_INVALID, "The fixed `d` must be below `d_max`, %g, but it is %g.",
                   d_max, d);
  }
  if (!isnan(d) || options->d_min < d_max - least_range) return OD_OK;
  return od_fail(work, OD_INVALID, "`d_min`, %g, must be below the bound on d, %g.", options->d_min,
                 d_max);
}

od_status od_check_spare(const od_problem *problem, const od_region *region) {
  const size_t needed = 2 + od_free_count(problem->likelihood.options, region);
  if (problem->spare >= needed) return OD_OK;
  return od_fail(problem->likelihood.work, OD_TOO_SHORT,
                 "`y` is too short: this model needs %d values beyond those that its differences "
                 "and mean terms take up, and there are %d.",
                 (int)needed, (int)problem->spare);
}

/* The predictive likelihood's own design has too few differences to tell a high d. */
static od_status guess_d(od_problem *problem, const od_sample *sample) {
  const od_likelihood *likelihood = &problem->likelihood;
  const od_design *design = &sample->design;
  if (likelihood->options->method == OD_METHOD_PREDICTIVE) {
    design = &od_predictive_split(&sample->predictive, problem->region.d_high)->whole;
  }
  return od_design_guess_d(likelihood->work, design, &problem->guess);
}

static od_status open_problem(od_workspace *work, const od_series *series, size_t count,
                              const od_options *options, double d_max, size_t least_length,
                              od_problem *problem) {
  od_likelihood *likelihood = &problem->likelihood;
  OD_TRY(set_region(work, options, d_max, &problem->region));
  OD_TRY(od_likelihood_open(work, series, count, options, d_max, likelihood));
  bool suits_surrogate = od_has_surrogate(likelihood);
  const od_sample *longest = likelihood->sample;
  problem->spare = 0;
  problem->surrogate = NULL;
  for (const od_sample *sample = longest; sample < likelihood->sample + count; sample++) {
    const od_design *design = &sample->design;
    problem->spare += design->observations - design->terms;
    suits_surrogate &= design->observations >= least_length &&
                       (double)design->gaps <= surrogate_gaps * (double)design->rows;
    if (design->rows > longest->design.rows) longest = sample;
  }
  OD_TRY(guess_d(problem, longest));
  return suits_surrogate ? od_surrogate_open(likelihood, problem->guess, &problem->surrogate)
                         : OD_OK;
}

od_status od_problem_open(od_workspace *work, const od_series *series, size_t count,
                          const od_options *options, double d_max, od_problem *problem) {
  OD_TRY(open_problem(work, series, count, options, d_max, surrogate_length, problem));
  return od_check_spare(problem, &problem->region);
}

od_status od_problem_open_nested(od_workspace *work, const od_series *series,
                                 const od_options *options, double d_max, od_problem *problem) {
  const size_t few_frequencies = 8;
  return open_problem(work, series, 1, options, d_max, 2 * few_frequencies, problem);
}
