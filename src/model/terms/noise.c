/* White noise, added to the series. Its parameter is its variance over sigma2. */
#include "model/term.h"
#include "numeric/vector.h"

static bool place(const od_options *options, od_term *term) {
  (void)term;
  return options->noise || (options->spans && options->q > 0);
}

static void contribute(const od_term *term, const double *values, od_expanded *expanded) {
  (void)term;
  expanded->process.noise = values[0];
}

static od_axis axis(double n) {
  (void)n;
  return (od_axis){OD_AXIS_GROWING, 0.1, 0, 1e10};
}

/* The table has the signal's share of the spectrum, and the score of the noise. */
enum { SHARE, SCORE, ROWS };

static void apply(od_part *part, double *h) {
  const double noise = part->parameters[part->term->start];
  for (size_t j = 0; j < part->grid->count; j++) {
    h[j] *= od_part_row(part, SHARE)[j] = 1 / (1 + noise * part->grid->white[j] * h[j]);
    od_part_row(part, SCORE)[j] = -part->grid->white[j] * h[j];
  }
}

static void score(od_part *part, size_t index, double *out) {
  const size_t count = part->grid->count;
  od_kernels()->multiply(count, out, od_part_row(part, SHARE), out);
  if (od_owns(part->term, index)) od_add_scaled(count, 1, od_part_row(part, SCORE), out);
}

static const od_term_spectrum spectrum = {
    .rows = ROWS, .apply = apply, .score = score, .adds = true};

/* Noise flattens the spectrum, as an MA term does, so a fit without it has too low a d. Its prior
 * has the median 0.7, and a tenth of its mass above 100. */
const od_term_kind od_noise = {"noise",
                               place,
                               contribute,
                               &spectrum,
                               .axis = axis,
                               .prior_rate = 1.0 / 3,
                               .start = {{1, 0.2}, {30, 0.6}},
                               .is_variance = true,
                               .mimics = &od_ma};
