/* Fractional Gaussian noise with H = d + 1/2, in place of the noise that (1 - B)^d whitens. It has
 * no parameter of its own. */
#include "model/memory.h"
#include "model/term.h"
#include "numeric/vector.h"

static bool place(const od_options *options, od_term *term) {
  term->size = 0;
  return options->memory == OD_MEMORY_FGN;
}

static void contribute(const od_term *term, const double *values, od_expanded *expanded) {
  (void)term;
  (void)values;
  expanded->process.memory = OD_MEMORY_FGN;
}

/* The log of fractional noise's spectrum over its own. */
static double log_ratio(const od_grid *grid, size_t j, double d) {
  const od_driver driver = {OD_MEMORY_FGN, .delta = d};
  return -d * grid->log_gap[j] - log(od_driver_spectrum(driver, grid->angle[j]));
}

static void apply(od_part *part, double *h) {
  for (size_t j = 0; j < part->grid->count; j++) {
    part->table[j] = log_ratio(part->grid, j, part->parameters[0]);
    h[j] *= exp(part->table[j]);
  }
}

/* By a step away from the nearer end of d's range. */
static void score(od_part *part, size_t index, double *out) {
  const double d = part->parameters[0];
  const double step = -copysign(1e-7, d);
  for (size_t j = 0; j < part->grid->count && index == 0; j++) {
    out[j] += (log_ratio(part->grid, j, d + step) - part->table[j]) / step;
  }
}

static const od_term_spectrum spectrum = {.rows = 1, .apply = apply, .score = score};

const od_term_kind od_fgn = {"fgn", place, contribute, &spectrum, .d_reach = 0.5};
