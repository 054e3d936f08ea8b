/* Tempering, which turns (1 - B)^d into (1 - r B)^d with r = exp(-tempering). */
#include "model/term.h"
#include "numeric/vector.h"

static bool place(const od_options *options, od_term *term) {
  (void)term;
  return options->memory == OD_MEMORY_TEMPERED || (options->spans && options->p > 0);
}

static void contribute(const od_term *term, const double *values, od_expanded *expanded) {
  (void)term;
  expanded->process.memory = OD_MEMORY_TEMPERED;
  expanded->process.tempering = values[0];
}

/* Below 1 / n it changes nothing that the series can show; at 5 no memory is left. */
static od_axis axis(double n) {
  return (od_axis){OD_AXIS_GROWING, 1 / n, 0, 5};
}

/* The table has |1 - z|^2, and the log of |1 - r z|^2 = (1 - r)^2 + r |1 - z|^2 over that. */
enum { GAP, LOG_RATIO, ROWS };

static void prepare(od_part *part) {
  for (size_t j = 0; j < part->grid->count; j++) {
    od_part_row(part, GAP)[j] = exp(part->grid->log_gap[j]);
  }
}

static void apply(od_part *part, double *h) {
  const double r = exp(-part->parameters[part->term->start]);
  double *log_ratio = od_part_row(part, LOG_RATIO);
  for (size_t j = 0; j < part->grid->count; j++) {
    log_ratio[j] = log(r + (1 - r) * (1 - r) / od_part_row(part, GAP)[j]);
    h[j] *= exp(part->parameters[0] * log_ratio[j]);
  }
}

static void score(od_part *part, size_t index, double *out) {
  const size_t count = part->grid->count;
  const double r = exp(-part->parameters[part->term->start]);
  const double *gap = od_part_row(part, GAP);
  if (index == 0) od_add_scaled(count, 1, od_part_row(part, LOG_RATIO), out);
  for (size_t j = 0; j < count && od_owns(part->term, index); j++) {
    out[j] += part->parameters[0] * r * (2 * (1 - r) - gap[j]) / ((1 - r) * (1 - r) + r * gap[j]);
  }
}

static const od_term_spectrum spectrum = {
    .rows = ROWS, .prepare = prepare, .apply = apply, .score = score};

const od_term_kind od_tempered = {"tempering", place,        contribute,
                                  &spectrum,   .axis = axis, .start = {{0.01, 0.1}, {0.2, 0.4}}};
