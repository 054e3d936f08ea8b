/* The covariance operator: all that likelihoods, mean terms, residuals and forecasts ask of a
 * process. It whitens the columns of a design, in any order or in that of time, and colours the
 * future. Behind it stand the engines of engines.h, of which it takes the cheapest that is
 * accurate. */
#ifndef OD_COVARIANCE_OPERATOR_H
#define OD_COVARIANCE_OPERATOR_H

#include "covariance/causal.h"
#include "covariance/projection.h"
#include "covariance/state/engine.h"

typedef struct od_operator {
  /* The caller sets these, and leaves the rest at zero. */
  const od_design *design;
  od_process process;
  od_engine wanted;
  bool in_order;         /* of time */
  od_recipe recipe;      /* which trend columns, and which filter; the engine sets the rest */
  od_whitener *whitener; /* for the closed form in any order; NULL rules that out */
  const struct od_operator *longer; /* NULL, or an open one of the same process on more rows */

  /* The whitened columns. Row first_row is the design's row first_time, and so on to the end. */
  od_columns columns;
  size_t first_row, first_time;
  size_t past; /* rows */
  od_whitening whitening;
  double size; /* 0, or the whitened series' length before an engine projected it */

  /* The engine, and what it keeps. */
  const struct od_engine_row *engine;
  double first_deviation; /* of the first row given the rest of the past */
  od_causal causal;
  od_power_filter future_filter;
  const double *acvf;
  double acvf_error;
  od_state_model state;
} od_operator;

/* Room in a whitener for any column of `rows` values under these options. */
size_t od_whitener_capacity(const od_options *options, size_t rows);

/* Whitens in any order and projects, in scratch. */
od_status od_operator_project(od_workspace *work, od_operator *op, od_projection *projection);

/* Whitens in scratch, after which the operator may not move. In the order of time, which the
 * functions below need, it sets whitening.deviation over the past rows. */
od_status od_operator_open(od_workspace *work, od_operator *op);

/* Takes each path, of standardised innovations in the future rows, to its effect on the series. */
od_status od_operator_colour(od_workspace *work, od_operator *op, size_t count,
                             double *const *paths);

/* The variance of those effects in each future row, in time proportional to the rows. */
od_status od_operator_future_variances(od_workspace *work, od_operator *op, double *out);

/* Takes scratch for the state engine's columns, as they are before it whitens them. */
od_status od_level_columns(od_workspace *work, const od_design *design, bool own_trend,
                           od_columns *columns);

/* Whether each gap has a column, or else is a row that the state engine skips. */
bool od_has_gap_columns(const od_operator *op);

#endif
