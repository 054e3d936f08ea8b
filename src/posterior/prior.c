#include "posterior/prior.h"

#include "fit/bound.h"
#include "model/model.h"
#include "model/timing.h"

#include "numeric/vector.h"

/* The default prior on d. It is centred between the edge of stationarity and a random walk, and
 * has white noise within two deviations. */
static const double d_mean = 0.75;
static const double d_deviation = 0.5;
/* Over a cycle of the seasons, a typical drift is half the deviation of a random walk's move. */
static const double drift_scale = 0.5;
/* The prior probability of d that a posterior may leave above its bound. */
static const double trace = 1e-3;
static const double least_tolerance = 1e-6;
/* Even points do better than this says, and leave a typical end within 1% of the width. */
static const double flat_tolerance = 0.03;
enum { TABLE_SIZE = 400 };
/* With fewer degrees of freedom a forecast would have no variance. */
enum { FEWEST_DEGREES = 3 };

static const int zero_and_one[] = {0, 1};

const od_posterior_options od_default_posterior = {
    .effective_size = 250, .tolerance = 0.008, .max_evaluations = 200000};

/* ---- The prior on d --------------------------------------------------------------------- */

static od_status read_d_prior(od_workspace *work, od_posterior_options *options) {
  if (!options->d_density) {
    options->d_lower = od_default_options.search.d_min;
    options->d_upper = od_default_options.search.d_limit;
    return OD_OK;
  }
  OD_TRY(od_check_d(work, "d_prior", options->d_lower));
  OD_TRY(od_check_d(work, "d_prior", options->d_upper));
  if (options->d_points < 2 || options->d_lower >= options->d_upper) {
    return od_fail(work, OD_INVALID, "`d_prior` must have a lower end below its upper end.");
  }
  double highest = 0;
  for (size_t i = 0; i < options->d_points; i++) {
    if (options->d_density[i] < 0 || !isfinite(options->d_density[i])) {
      return od_fail(work, OD_INVALID, "The density `d_prior` must be finite and not negative.");
    }
    highest = fmax(highest, options->d_density[i]);
  }
  if (highest > 0) return OD_OK;
  return od_fail(work, OD_INVALID, "The density `d_prior` must be positive somewhere.");
}

double od_prior_log_density(const od_prior *prior, double d) {
  const od_posterior_options *options = &prior->options;
  if (prior->is_flat) return 0;
  if (!options->d_density) {
    const double z = (d - d_mean) / d_deviation;
    return -z * z / 2;
  }
  const double fraction = (d - options->d_lower) / (options->d_upper - options->d_lower);
  const double position = fmin(fmax(fraction, 0), 1) * (double)(options->d_points - 1);
  const size_t left = od_min_size((size_t)position, options->d_points - 2);
  const double along = position - (double)left;
  return log((1 - along) * options->d_density[left] + along * options->d_density[left + 1]);
}

void od_prior_tabulate(const od_prior *prior, double top, size_t count, double *table) {
  const double step = (top - prior->d_low) / (double)count;
  double integral = 0;
  for (size_t i = 0; i < count; i++) {
    table[2 * i] = prior->d_low + step * ((double)i + 0.5);
    table[2 * i + 1] = exp(od_prior_log_density(prior, table[2 * i]));
    integral += step * table[2 * i + 1];
  }
  for (size_t i = 0; i < count; i++) table[2 * i + 1] /= integral;
}

size_t od_prior_differences(const od_prior *prior) {
  double table[2 * TABLE_SIZE];
  od_prior_tabulate(prior, prior->d_high, TABLE_SIZE, table);
  const double step = table[2] - table[0];
  size_t last = TABLE_SIZE - 1;
  double above = step * table[2 * last + 1];
  while (last > 0 && above < trace) {
    last--;
    above += step * table[2 * last + 1];
  }
  const size_t for_trend = (size_t)prior->highest_trend + 1;
  return od_max_size(od_differences(table[2 * last]), od_max_size(OD_USUAL_DIFFERENCES, for_trend));
}

/* ---- The candidates --------------------------------------------------------------------- */

static od_status read_choices(od_workspace *work, const char *name, int least, od_choices fallback,
                              od_choices *choices) {
  if (!choices->values) *choices = fallback;
  if (choices->count == 0) return od_fail(work, OD_INVALID, "`%s` must not be empty.", name);
  for (size_t i = 0; i < choices->count; i++) {
    if (choices->values[i] < least) {
      return od_fail(work, OD_INVALID, "`%s` must be at least %d, but it holds %d.", name, least,
                     choices->values[i]);
    }
  }
  return OD_OK;
}

static od_status read_options(od_workspace *work, const od_series *series, const od_options *shared,
                              const od_posterior_options *given, od_posterior_options *options) {
  *options = *given;
  const od_choices both = {zero_and_one, 2};
  const od_choices second = {zero_and_one + 1, 1}; /* for a term that is stated */
  OD_TRY(read_choices(work, "p", 0, shared->spans && shared->memory ? second : both, &options->p));
  OD_TRY(read_choices(work, "q", 0, shared->spans && shared->noise ? second : both, &options->q));
  OD_TRY(read_choices(work, "trend", -1, both, &options->trend));
  od_choices forms = {0};
  if (!options->seasonal.values)
    OD_TRY(od_usual_forms(work, series, shared, options->period, &forms));
  OD_TRY(read_choices(work, "seasonal", 0, forms, &options->seasonal));
  if (options->seasonal.count % OD_SEASONAL_ORDERS != 0) {
    return od_fail(work, OD_INVALID, "`seasonal` must have three orders for each form.");
  }
  if (!options->lambda || options->lambdas == 0) {
    options->lambda = NULL;
    options->lambdas = 1;
  }
  if (!(options->effective_size >= 1 && options->effective_size <= OD_MAX_LENGTH &&
        options->tolerance >= least_tolerance)) {
    return od_fail(work, OD_INVALID,
                   "`effective_size` must be from 1 to %d, and `tolerance` at least %g.",
                   OD_MAX_LENGTH, least_tolerance);
  }
  return read_d_prior(work, options);
}

/* For each candidate with cycles, and for the higher orders. */
static od_status make_room(od_workspace *work, od_prior *prior) {
  od_candidates *models = &prior->models;
  prior->capacity = 2 * models->count +
                    OD_HIGHEST_DEFAULT_P * prior->options.q.count * prior->options.trend.count;
  od_candidate *all = od_take(work, prior->capacity, sizeof *all);
  OD_TRY(od_allocated(work));
  memcpy(all, models->candidate, models->count * sizeof *all);
  models->candidate = all;
  return OD_OK;
}

/* Narrows the range of d to where the models exist. */
static void limit_d(od_prior *prior) {
  const od_terms terms = od_terms_of(&prior->models.candidate->options);
  prior->d_low = fmax(prior->options.d_lower, -od_reach_of_d(&terms));
  prior->d_high = fmin(prior->options.d_upper, od_reach_of_d(&terms));
  const od_options *model = &prior->models.candidate->options;
  if (model->spans) prior->d_low = fmax(prior->d_low, model->search.d_min);
  if (model->spans) prior->d_high = fmin(prior->d_high, model->search.d_limit);
  double unknown[OD_MAX_PARAMETERS];
  od_fill(OD_MAX_PARAMETERS, NAN, unknown);
  prior->most_lift = od_lift_of_d(&terms, unknown);
}

od_prior od_flat_prior(od_candidates models, double power) {
  od_prior prior = {od_default_posterior, models, models.count, .is_flat = true, .power = power};
  prior.options.tolerance = flat_tolerance;
  prior.options.d_lower = models.candidate->options.search.d_min;
  prior.options.d_upper = models.candidate->options.search.d_limit;
  limit_d(&prior);
  return prior;
}

od_status od_prior_open(od_workspace *work, const od_series *series, const od_options *shared,
                        const od_posterior_options *given, od_prior *prior) {
  *prior = (od_prior){.raises_order = !given->p.values && !shared->spans, .power = 1};
  const od_posterior_options *options = &prior->options;
  if (shared->fixed || shared->held_trend || shared->held_xreg || shared->noise_variance > 0) {
    return od_fail(work, OD_INVALID, "A posterior cannot hold a coefficient fixed.");
  }
  OD_TRY(read_options(work, series, shared, given, &prior->options));
  if (od_count_candidates(options) > OD_MAX_MODELS) {
    return od_fail(work, OD_TOO_LARGE, "A posterior may have at most %d models, but it has %.0f.",
                   OD_MAX_MODELS, od_count_candidates(options));
  }
  OD_TRY(od_list_candidates(work, shared, options, &prior->models));
  OD_TRY(make_room(work, prior));
  for (size_t i = 0; i < prior->models.count; i++) {
    const od_options *model = &prior->models.candidate[i].options;
    if (od_terms_of(model).coefficients > OD_MAX_ORDER) {
      return od_fail(work, OD_TOO_LARGE, "A model may have at most %d AR and MA coefficients.",
                     OD_MAX_ORDER);
    }
    if (model->trend > prior->highest_trend) prior->highest_trend = model->trend;
  }
  limit_d(prior);
  prior->drift_scale = drift_scale / sqrt(fmax((double)options->period, 1)) / od_step_of(series);
  if (prior->d_low < prior->d_high) return OD_OK;
  return od_fail(work, OD_INVALID, "`d_prior` leaves out every d that this `memory` can have.");
}

od_status od_prior_observations(od_workspace *work, const od_series *series, const od_prior *prior,
                                double d_max, size_t *observations) {
  od_given_values given;
  OD_TRY(od_find_given(work, series, &prior->models.candidate->options, od_differences(d_max),
                       &given));
  const size_t observed = od_observed_count(series);
  const size_t needed =
      od_max_size(given.count, od_differences(d_max)) + series->regressors + FEWEST_DEGREES;
  *observations = observed - given.count;
  if (observed >= needed) return OD_OK;
  return od_fail(work, OD_TOO_SHORT,
                 "`y` is too short: this posterior needs %.0f observed values, and it has %.0f.",
                 (double)needed, (double)observed);
}
