#include "likelihood/options.h"

#include "model/model.h"
#include "numeric/vector.h"

static const od_options defaults = {.size = sizeof(od_options),
                                    .d_max = 0.5,
                                    .eps = 5e-16,
                                    .d_min = -2.5,
                                    .d_limit = 5.5,
                                    .delta = 0.01,
                                    .max_iterations = 200};

void od_options_init_sized(od_options *options, size_t size) {
  memcpy(options, &defaults, od_min_size(size, sizeof defaults));
  options->size = size;
}

size_t od_block_start(const od_options *options, size_t block) {
  const size_t orders[OD_BLOCKS] = {options->p, options->q, options->seasonal_p,
                                    options->seasonal_q};
  size_t start = 1;
  for (size_t i = 0; i < block; i++) start += orders[i];
  return start;
}

od_polynomial od_block_polynomial(const od_options *options, size_t block,
                                  const double *parameters) {
  const size_t start = od_block_start(options, block);
  od_polynomial part = {parameters + start, od_block_start(options, block + 1) - start,
                        block % 2 ? OD_MA : OD_AR};
  while (part.order > 0 && part.c[part.order - 1] == 0) part.order--;
  return part;
}

static od_status check_orders(od_workspace *work, const od_options *options) {
  const double period = (double)options->period;
  const bool seasonal = options->seasonal_p || options->seasonal_d || options->seasonal_q;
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

static od_status check_search(od_workspace *work, const od_options *options) {
  OD_TRY(od_check_d(work, "d_max", options->d_max));
  OD_TRY(od_check_d(work, "d_min", options->d_min));
  OD_TRY(od_check_d(work, "d_limit", options->d_limit));
  if (options->d_limit < 0.5) return od_fail(work, OD_INVALID, "`d_limit` must be at least 0.5.");
  if (!(options->eps >= 1e-300 && options->eps <= 0.5)) {
    return od_fail(work, OD_INVALID, "`eps` must be between 1e-300 and 0.5, but it is %g.",
                   options->eps);
  }
  if (!(options->delta >= 1e-6 && options->delta <= 0.25)) {
    return od_fail(work, OD_INVALID, "`delta` must be between 1e-6 and 0.25, but it is %g.",
                   options->delta);
  }
  return OD_OK;
}

od_status od_read_options(od_workspace *work, const od_options *given, od_options *options) {
  const size_t first_version = offsetof(od_options, max_iterations) + sizeof(size_t);
  *options = defaults;
  if (!given) return OD_OK;
  if (given->size < first_version || given->size > sizeof *options) {
    return od_fail(work, OD_INVALID,
                   "`options` must come from od_options_init() of this or an earlier version.");
  }
  memcpy(options, given, given->size);
  options->size = sizeof *options;
  if ((unsigned)options->method > OD_METHOD_DEBIASED_WHITTLE ||
      (unsigned)options->engine > OD_ENGINE_LEVINSON || (unsigned)options->bound > OD_BOUND_BFR) {
    return od_fail(work, OD_INVALID, "`method`, `engine` or `bound` has an unknown value.");
  }
  OD_TRY(check_orders(work, options));
  return check_search(work, options);
}

static size_t expand_part(const od_options *options, size_t block, const double *parameters,
                          double *out) {
  const od_polynomial plain = od_block_polynomial(options, block, parameters);
  const od_polynomial seasonal = od_block_polynomial(options, block + 2, parameters);
  od_polynomial_product(plain, seasonal, options->period, out);
  return plain.order + seasonal.order * options->period;
}

void od_expand(const od_options *options, const double *parameters, od_expanded *expanded) {
  expanded->model = (od_model){.d = parameters[0], .ar = expanded->ar, .ma = expanded->ma};
  expanded->model.p = expand_part(options, OD_BLOCK_AR, parameters, expanded->ar);
  expanded->model.q = expand_part(options, OD_BLOCK_MA, parameters, expanded->ma);
}

od_status od_expand_checked(od_workspace *work, const od_options *options, const double *parameters,
                            od_expanded *expanded, double *variance) {
  if (!parameters) return od_fail(work, OD_INVALID, "`parameters` must not be NULL.");
  const od_mark mark = od_top(work);
  double *copy = od_copy_of(work, parameters, od_parameter_count(options));
  OD_TRY(od_memory(work));
  *variance = 1;
  for (size_t block = OD_BLOCK_AR; block < OD_BLOCKS; block += 2) {
    const od_polynomial phi = od_block_polynomial(options, block, copy);
    const od_polynomial theta = od_block_polynomial(options, block + 1, copy);
    OD_TRY(od_check_model(work, &(od_model){copy[0], phi.c, phi.order, theta.c, theta.order}));
    OD_TRY(
        od_make_invertible(work, theta.order, copy + od_block_start(options, block + 1), variance));
  }
  od_expand(options, copy, expanded);
  od_release(work, mark);
  if (isfinite(*variance) && od_all_finite(expanded->model.q, expanded->ma)) return OD_OK;
  return od_fail(work, OD_INACCURATE, "`ma` is too large to compute with.");
}
