/* The engines behind the covariance operator.
 *
 * Hosking's closed form serves plain ARFIMA, and Levinson's recursion any autocovariances. Both
 * work on differences, and give each gap a column. For a likelihood, the closed form may instead
 * solve for all the gaps in one block. The state engine works on the series itself, and skips its
 * gaps, as does the dense one, which gives only likelihoods. */
#ifndef OD_COVARIANCE_ENGINES_H
#define OD_COVARIANCE_ENGINES_H

#include "covariance/operator.h"

typedef struct od_engine_row {
  const char *name;
  /* Roughly the nanoseconds that `whiten` takes; infinite where it cannot serve. */
  double (*cost)(const od_operator *op);
  /* Builds and whitens the columns, in scratch. */
  od_status (*whiten)(od_workspace *work, od_operator *op);
  od_status (*colour)(od_workspace *work, od_operator *op, size_t count, double *const *paths);
  od_status (*future_variances)(od_workspace *work, od_operator *op, double *out);
} od_engine_row;

extern const od_engine_row od_closed_form_engine, od_gap_block_engine, od_levinson_engine,
    od_state_engine, od_dense_engine;

#define OD_TOLERABLE_ERROR 1e-4 /* in a log-likelihood; above it there is no result */

/* The state engine's model of a design's levels, all but its factors. */
od_state_model od_state_model_of(const od_design *design, const od_process *process);

/* Leaves the columns only their observed rows. */
void od_drop_gaps(const od_design *design, od_columns *columns);

/* The error of the state engine that it cannot see as it goes. */
double od_low_frequency_error(const od_design *design, const od_process *process);

/* The cost of making so many columns orthogonal, for each row. */
static inline double od_projection_cost(double columns) {
  return 0.06 * columns * columns;
}

/* Roughly the nanoseconds that od_integrate_gaps() takes beyond its convolutions. */
double od_gap_block_cost(const od_design *design);

/* Integrates the missing values out of the closed form. The operator comes with whitened columns
 * that were built without their gaps. It is left with a few rows, whose inner products are those of
 * the mean terms and the series once all else is integrated out. This solves normal equations, so
 * the rounding grows with the length of a gap. */
od_status od_integrate_gaps(od_workspace *work, const od_autoregression *model, od_operator *op);

#endif
