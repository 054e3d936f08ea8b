/* The coordinates in which a model's free parameters are sampled, and their prior.
 *
 * They fill the whole space: the log-odds of d within its limits, and for each other parameter half
 * the log-odds of its prior probability, which is atanh of a partial autocorrelation. A polynomial
 * with a fixed coefficient keeps its plain coefficients, which are flat wherever it is stable. */
#ifndef OD_POSTERIOR_CHART_H
#define OD_POSTERIOR_CHART_H

#include "search/target.h"

typedef struct {
  od_terms terms;
  double fixed[OD_MAX_PARAMETERS]; /* NaN where free */
  od_range d;
  double n; /* values in the series */
  /* Whether the uniform density of each partial autocorrelation r of the ordinary MA polynomial is
   * multiplied by sqrt(1 - r^2), since r = -1 only repeats a smaller model with d - 1. */
  bool tapers;
} od_chart;

static inline size_t od_chart_dimension(const od_chart *chart) {
  return od_free_in(chart->fixed, 0, chart->terms.parameters);
}

/* The coordinate of a free parameter. */
static inline size_t od_chart_place(const od_chart *chart, size_t index) {
  return od_free_in(chart->fixed, 0, index);
}

/* False for a term with no parameter, whose `start` is the next term's. */
static inline bool od_is_wholly_free(const od_chart *chart, const od_term *term) {
  return term->size > 0 && od_free_in(chart->fixed, term->start, term->size) == term->size;
}

/* From the first coordinate to d, and back. If d is fixed, this only stretches that coordinate. */
double od_chart_d(const od_chart *chart, double coordinate);
double od_chart_d_coordinate(const od_chart *chart, double d);

/* False if there is no such model. */
bool od_chart_parameters(const od_chart *chart, const double *x, double *parameters);

/* Parameters on an edge move inside it. */
void od_chart_coordinates(const od_chart *chart, const double *parameters, double *x);

/* The log of the prior's density at x if d is flat, up to a constant that only d's limits set. */
double od_chart_log_prior(const od_chart *chart, const double *x);

#endif
