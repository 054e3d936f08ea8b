/* A series under a given model, taken in the order of time. Residuals, forecasts, interpolations
 * and scores all read their answers from this. */
#ifndef OD_COVARIANCE_CONDITIONAL_H
#define OD_COVARIANCE_CONDITIONAL_H

#include "covariance/operator.h"
#include "model/options.h"

typedef struct {
  od_options options;
  const double *parameters;
  od_expanded expanded;
  double inflation; /* of standard deviations, by making the MA part invertible */
  od_design design;
  /* Its columns are, in order: initial values, any gaps, mean terms, the series. Over the past
   * rows, the mean terms are then their orthogonalised innovations, and the series its standardised
   * residuals. */
  od_operator op;
  double *deviation;    /* of each past row's innovation; NaN for a row that has none */
  double *factor;       /* R of the columns over the past rows */
  double *coefficients; /* of the series on the other columns */
} od_conditional;

/* Takes scratch for the result, under plain errors. The series is differenced as little as the
 * model allows, or if `bounded` as `d_max` says. */
od_status od_condition(od_workspace *work, const od_series *series, const od_options *options,
                       const double *parameters, od_span span, bool bounded,
                       od_conditional **result);

/* The same for a design that is open and a process that is valid. It sets `design` and all after
 * it. */
od_status od_condition_design(od_workspace *work, const od_design *design,
                              const od_process *process, od_engine engine, od_conditional *c);

static inline double *od_series_column(const od_conditional *c) {
  return c->op.columns.column[c->op.columns.count - 1];
}

#endif
