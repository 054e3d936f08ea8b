/* Seasonal long memory, (1 - B^period)^D. */
#include "model/term.h"
#include "numeric/vector.h"

static bool place(const od_options *options, od_term *term) {
  term->lag = options->period;
  return options->seasonal_fractional;
}

static void contribute(const od_term *term, const double *values, od_expanded *expanded) {
  expanded->process.seasonal_memory = values[0];
  expanded->process.period = term->lag;
}

/* D must leave the seasonal frequencies stationary and invertible. */
static od_axis axis(double n) {
  (void)n;
  return (od_axis){OD_AXIS_PLAIN, 1, -0.999, 0.499};
}

/* The table has log |1 - z^period|^2, kept off its poles. */
static void prepare(od_part *part) {
  const double period = (double)part->term->lag;
  for (size_t j = 0; j < part->grid->count; j++) {
    const double gap = 2 * sin(period * part->grid->angle[j] / 2);
    part->table[j] = 2 * log(hypot(gap, period / part->grid->n));
  }
}

static void apply(od_part *part, double *h) {
  const double memory = part->parameters[part->term->start];
  for (size_t j = 0; j < part->grid->count; j++) h[j] *= exp(memory * part->table[j]);
}

static void score(od_part *part, size_t index, double *out) {
  if (od_owns(part->term, index)) od_add_scaled(part->grid->count, 1, part->table, out);
}

static const od_term_spectrum spectrum = {
    .rows = 1, .prepare = prepare, .apply = apply, .score = score};

const od_term_kind od_seasonal_memory = {"D",
                                         place,
                                         contribute,
                                         &spectrum,
                                         .axis = axis,
                                         .start = {{-0.2, 0}, {0.3, -0.2}},
                                         .lifts_d = true};
