#include "model/options.h"

#include "model/model.h"
#include "model/timing.h"

const od_options od_default_options = {
    .noise_unit = 1,
    .under.d_max = 0.5,
    .search = {.eps = 5e-16, .d_min = -2.5, .d_limit = 5.5, .delta = 0.01, .max_iterations = 200}};

static od_status check_orders(od_workspace *work, const od_options *options) {
  const double period = (double)options->period;
  const bool seasonal = od_is_seasonal(options);
  if (seasonal && period < 2) {
    return od_fail(work, OD_INVALID, "The period of `seasonal` must be at least 2.");
  }
  const double lag = fmax((double)options->p + period * (double)options->seasonal_p,
                          (double)options->q + period * (double)options->seasonal_q);
  if (lag > OD_MAX_LAG) {
    return od_fail(work, OD_TOO_LARGE,
                   "The AR and MA terms may reach lag %d at most, but they reach %.0f.", OD_MAX_LAG,
                   lag);
  }
  if (options->seasonal_d > 3 || (seasonal && period > OD_MAX_LENGTH)) {
    return od_fail(work, OD_TOO_LARGE,
                   "`seasonal` may have at most 3 differences, at a period of at most %d.",
                   OD_MAX_LENGTH);
  }
  if (options->trend < -1) return od_fail(work, OD_INVALID, "`trend` must be at least -1.");
  if (options->trend <= OD_MAX_TREND) return OD_OK;
  return od_fail(work, OD_TOO_LARGE, "The degree of `trend` may be at most %d, but it is %d.",
                 OD_MAX_TREND, options->trend);
}

static od_status check_given(od_workspace *work, const od_options *options) {
  const size_t period = options->under.given_period;
  const bool divides = options->seasonal_d == 0 || period % options->period == 0;
  if (options->under.given_seasonal_d == 0) return OD_OK;
  if (options->under.given_seasonal_d <= 3 && period >= 2 && divides) return OD_OK;
  return od_fail(work, OD_INVALID,
                 "`given_seasonal_d` may be at most 3, at a multiple of the model's period.");
}

static od_status check_search(od_workspace *work, const od_options *options) {
  OD_TRY(od_check_d(work, "d_max", options->under.d_max));
  OD_TRY(od_check_d(work, "d_min", options->search.d_min));
  OD_TRY(od_check_d(work, "d_limit", options->search.d_limit));
  if (options->search.d_limit < 0.5)
    return od_fail(work, OD_INVALID, "`d_limit` must be at least 0.5.");
  if (!(options->search.eps >= 1e-300 && options->search.eps <= 0.5)) {
    return od_fail(work, OD_INVALID, "`eps` must be between 1e-300 and 0.5, but it is %g.",
                   options->search.eps);
  }
  if (!(options->search.delta >= 1e-6 && options->search.delta <= 0.25)) {
    return od_fail(work, OD_INVALID, "`delta` must be between 1e-6 and 0.25, but it is %g.",
                   options->search.delta);
  }
  return OD_OK;
}

/* Why these options do not go together, or NULL. */
static const char *conflict_in(const od_options *options) {
  const bool other_memory = options->memory != OD_MEMORY_FRACTIONAL;
  const bool state = options->engine == OD_ENGINE_STATE;
  const od_method method = options->under.method;
  const bool exact =
      method == OD_METHOD_EXACT || method == OD_METHOD_REML || method == OD_METHOD_PREDICTIVE;
  if (!options->noise && (options->weights || options->noise_variance > 0)) {
    return "`weights` describe the added noise, so they need `noise`.";
  }
  if (!exact && (options->noise || other_memory || options->seasonal_fractional || state)) {
    return "Noise, other kinds of `memory`, a seasonal fractional `D` and the state engine need "
           "the `method` \"exact\", \"reml\" or \"predictive\".";
  }
  if (options->seasonal_fractional && (other_memory || options->weights || state)) {
    return "A seasonal fractional `D` is not offered with other kinds of `memory`, with `weights` "
           "or with the state engine.";
  }
  if (options->spans && (od_is_seasonal(options) || options->memory == OD_MEMORY_FGN || !exact ||
                         !od_has_plain_errors(options) || options->p > 1 || options->q > 1)) {
    return "In continuous time there are no AR, MA or seasonal terms, no \"fgn\", no other "
           "`errors` or `variance`, and no approximate `method`. Tempering, `noise` and `cycles` "
           "serve there.";
  }
  if (options->spans && options->under.d_max > OD_TOP_CONTINUOUS_D) {
    return "In continuous time `d_max` may be at most 2.5.";
  }
  if (options->weights && options->engine == OD_ENGINE_LEVINSON) {
    return "The Levinson engine cannot take `weights`. Use the fast engine.";
  }
  return NULL;
}

static od_status check_combination(od_workspace *work, const od_options *options) {
  if (!(options->noise_variance >= 0) || isinf(options->noise_variance)) {
    return od_fail(work, OD_INVALID, "A fixed `noise` must be finite and at least 0, but it is %g.",
                   options->noise_variance);
  }
  if (!(options->noise_unit > 0) || isinf(options->noise_unit)) {
    return od_fail(work, OD_INVALID, "`noise_unit` must be positive and finite.");
  }
  const char *conflict = conflict_in(options);
  return conflict ? od_fail(work, OD_INVALID, "%s", conflict) : OD_OK;
}

od_status od_check_options(od_workspace *work, const od_options *options) {
  OD_TRY(check_orders(work, options));
  OD_TRY(check_given(work, options));
  OD_TRY(od_check_cycles(work, options));
  OD_TRY(od_check_events(work, options));
  OD_TRY(check_combination(work, options));
  OD_TRY(od_check_errors(work, options));
  return check_search(work, options);
}

size_t od_trend_differences(const od_options *options) {
  const size_t powers = (size_t)od_free_trend(options) + 1;
  return powers - od_min_size(powers, options->seasonal_d);
}

size_t od_predictive_differences(const od_options *options) {
  od_options cancelled = *options;
  if (options->under.cancels == OD_CANCELS_NOTHING || !od_has_plain_errors(options)) return 0;
  if (options->under.cancels == OD_CANCELS_LEVEL && options->trend > 0) cancelled.trend = 0;
  return od_trend_differences(&cancelled);
}

size_t od_estimated_count(const od_options *options) {
  size_t count = 0;
  for (size_t i = od_parameter_count(options); i-- > 0;) count += od_estimates(options, i);
  return count;
}
