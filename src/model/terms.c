#include "model/terms.h"

#include <stdio.h>

#include "model/model.h"
#include "model/options.h"
#include "numeric/vector.h"

const od_block_row od_blocks[OD_BLOCKS] = {
    [OD_BLOCK_D] = {.name = "d"},
    [OD_BLOCK_AR] = {.name = "ar", .sign = OD_AR, .opposite = OD_BLOCK_MA},
    [OD_BLOCK_MA] = {.name = "ma", .sign = OD_MA, .opposite = OD_BLOCK_AR},
    [OD_BLOCK_SEASONAL_AR] = {.name = "sar",
                              .sign = OD_AR,
                              .seasonal = true,
                              .opposite = OD_BLOCK_SEASONAL_MA},
    [OD_BLOCK_SEASONAL_MA] = {.name = "sma",
                              .sign = OD_MA,
                              .seasonal = true,
                              .opposite = OD_BLOCK_SEASONAL_AR},
    /* It must leave the seasonal frequencies stationary and invertible. */
    [OD_BLOCK_SEASONAL_MEMORY] = {.name = "D",
                                  .lower = -0.999,
                                  .upper = 0.499,
                                  .start = {{-0.2, 0}, {0.3, -0.2}}},
    /* Below 1 / n it changes nothing that the series can show; at 5 no memory is left. */
    [OD_BLOCK_TEMPERING] = {.name = "tempering",
                            .upper = 5,
                            .knee = 1,
                            .knee_per_n = true,
                            .start = {{0.01, 0.1}, {0.2, 0.4}}},
    /* Noise flattens the spectrum, so a fit without it has too low a d. */
    [OD_BLOCK_NOISE] = {.name = "noise",
                        .upper = 1e10,
                        .knee = 0.1,
                        .start = {{1, 0.2}, {30, 0.6}}},
};

size_t od_block_size(const od_options *options, od_block_id block) {
  switch (block) {
    case OD_BLOCK_D:
      return 1;
    case OD_BLOCK_AR:
      return options->p;
    case OD_BLOCK_MA:
      return options->q;
    case OD_BLOCK_SEASONAL_AR:
      return options->seasonal_p;
    case OD_BLOCK_SEASONAL_MA:
      return options->seasonal_q;
    case OD_BLOCK_SEASONAL_MEMORY:
      return options->seasonal_fractional != 0;
    case OD_BLOCK_TEMPERING:
      return options->memory == OD_MEMORY_TEMPERED;
    case OD_BLOCK_NOISE:
      return options->noise != 0;
    case OD_BLOCKS:
      break;
  }
  return 0;
}

size_t od_block_start(const od_options *options, od_block_id block) {
  size_t start = 0;
  for (od_block_id before = 0; before < block; before++) start += od_block_size(options, before);
  return start;
}

od_block_id od_block_of(const od_options *options, size_t index) {
  od_block_id block = 0;
  while (block < OD_BLOCKS && index >= od_block_size(options, block)) {
    index -= od_block_size(options, block++);
  }
  return block;
}

size_t od_parameter_name(const od_options *options, size_t index, char name[OD_NAME_SIZE]) {
  const od_options whole = od_complete_options(options);
  const od_block_id block = od_block_of(&whole, index);
  name[0] = '\0';
  if (block < OD_BLOCKS && od_is_polynomial(block)) {
    const size_t lag = index - od_block_start(&whole, block) + 1;
    (void)snprintf(name, OD_NAME_SIZE, "%s%u", od_blocks[block].name, (unsigned)lag);
  } else if (block < OD_BLOCKS) {
    memcpy(name, od_blocks[block].name, strlen(od_blocks[block].name) + 1);
  }
  return od_parameter_count(&whole);
}

od_polynomial od_block_polynomial(const od_options *options, od_block_id block,
                                  const double *parameters) {
  od_polynomial part = {parameters + od_block_start(options, block), od_block_size(options, block),
                        od_blocks[block].sign};
  while (part.order > 0 && part.c[part.order - 1] == 0) part.order--;
  return part;
}

static double number_in(const od_options *options, od_block_id block, const double *parameters) {
  return od_block_size(options, block) > 0 ? parameters[od_block_start(options, block)] : 0;
}

/* Returns the order of the product. */
static size_t multiply_out(const od_options *options, od_block_id plain, od_block_id seasonal,
                           const double *parameters, double *out) {
  const od_polynomial a = od_block_polynomial(options, plain, parameters);
  const od_polynomial b = od_block_polynomial(options, seasonal, parameters);
  od_polynomial_product(a, b, options->period, out);
  return a.order + b.order * options->period;
}

void od_expand(const od_options *options, const double *parameters, od_expanded *expanded) {
  const size_t p =
      multiply_out(options, OD_BLOCK_AR, OD_BLOCK_SEASONAL_AR, parameters, expanded->ar);
  const size_t q =
      multiply_out(options, OD_BLOCK_MA, OD_BLOCK_SEASONAL_MA, parameters, expanded->ma);
  expanded->process =
      (od_process){.arfima = {parameters[0], expanded->ar, p, expanded->ma, q},
                   .memory = options->memory,
                   .tempering = number_in(options, OD_BLOCK_TEMPERING, parameters),
                   .seasonal_memory = number_in(options, OD_BLOCK_SEASONAL_MEMORY, parameters),
                   .period = options->period,
                   .noise = number_in(options, OD_BLOCK_NOISE, parameters)};
}

od_status od_expand_checked(od_workspace *work, const od_options *options, const double *parameters,
                            od_expanded *expanded, double *variance) {
  if (!parameters) return od_fail(work, OD_INVALID, "`parameters` must not be NULL.");
  const od_mark mark = od_top(work);
  double *copy = od_copy_of(work, parameters, od_parameter_count(options));
  OD_TRY(od_memory(work));
  *variance = 1;
  for (od_block_id block = 0; block < OD_BLOCKS; block++) {
    if (od_blocks[block].sign != OD_MA) continue;
    const od_polynomial phi = od_block_polynomial(options, od_blocks[block].opposite, copy);
    const od_polynomial theta = od_block_polynomial(options, block, copy);
    OD_TRY(od_check_model(work, &(od_model){copy[0], phi.c, phi.order, theta.c, theta.order}));
    OD_TRY(od_make_invertible(work, theta.order, copy + od_block_start(options, block), variance));
  }
  od_expand(options, copy, expanded);
  OD_TRY(od_check_memory(work, &expanded->process));
  expanded->process.noise /= *variance;
  od_release(work, mark);
  if (isfinite(*variance) && od_all_finite(expanded->process.arfima.q, expanded->ma)) return OD_OK;
  return od_fail(work, OD_INACCURATE, "`ma` is too large to compute with.");
}
