/* The one curve under a default fit's intervals and tests.
 *
 * It is the predictive likelihood with the mean terms and sigma2 integrated out, under a flat prior
 * on d and that of posterior/chart.h on the rest, and summed over the models that the fit was
 * chosen among. It is raised to the power 1 / widening^2, for a variance that changes. The
 * parameters of errors that are not plain are profiled out, and have no part in it. */
#ifndef OD_CURVE_CURVE_H
#define OD_CURVE_CURVE_H

#include "curve/knots.h"
#include "curve/table.h"
#include "likelihood/likelihood.h"
#include "model/errors.h"
#include "model/mean_terms.h"
#include "model/terms.h"

enum { OD_RIVAL_ROWS = 3 }; /* p, q and the trend */

typedef struct {
  const od_series *series; /* replicates, of which only a single one has its mean terms tabled */
  size_t count;
  const od_options *options; /* of the fit's model */
  const double *parameters;  /* its estimates */
  const double *rivals;      /* a column for each other model that it was chosen among */
  size_t rival_count;
  size_t threads;
  /* NULL, or a weight for each mean term. Their sum then has the column of the first. */
  const double *sum;
} od_estimated;

/* The parameters, those of the errors, and the mean terms. */
static inline size_t od_curve_columns(const od_estimated *fit) {
  return od_parameter_count(fit->options) + od_error_model_of(fit->options).named +
         (fit->count == 1 ? od_mean_count(fit->series, fit->options) : 0);
}

/* Whether the curve gives that coefficient's interval. Those of the errors have their profiles, as
 * has a size that may be 0, such as the noise: a central interval could never hold that. */
bool od_curve_has(const od_options *options, size_t index);

/* Sets a column of table.h for each, given that a model has it. One that is held or cancelled gets
 * NaN, as all do if the series cannot bear the curve. */
od_status od_tabulate_curve(od_workspace *work, const od_estimated *fit, double *table);

/* ---- Its parts ---- */

/* The options of its likelihood, under the least bound that holds the estimates. */
od_options od_curve_options(const od_options *options, const double *parameters);

/* That likelihood along d, times `power`, with the other parameters held. */
od_status od_knots_along_d(od_likelihood *likelihood, const double *parameters, double power,
                           od_knots *knots);

/* A weighted point of the curve. */
typedef struct {
  double parameters[OD_MAX_PARAMETERS];
  const od_options *options; /* of its model */
  double weight;
  double loglik;                                      /* up to a constant */
  double sigma2, degrees, errors[OD_ERROR_SLOTS + 1]; /* of a pick */
} od_curve_point;

typedef struct {
  od_curve_point *point; /* by model, and then by d */
  size_t count;
} od_curve_points;

/* Takes scratch. There are none if the series cannot bear the curve. */
od_status od_points_of_curve(od_workspace *work, const od_estimated *fit, od_curve_points *points);

/* Makes the weights add up to `most`. If there are more points than that, only those keep any that
 * are evenly spaced in their cumulative weight. */
void od_thin_curve(od_curve_points points, size_t most);

/* Thins the points, and leaves those with any weight as picks, if they can be evaluated. */
od_status od_keep_picks(od_workspace *work, const od_series *series, size_t most,
                        od_curve_points *points);

/* Takes scratch for such picks from a fit's curve, times a posterior's usual prior on d. Under the
 * flat one, the d near 3 that a short series cannot rule out would set the width of its forecasts.
 */
od_status od_pick_from_curve(od_workspace *work, const od_estimated *fit, size_t most,
                             od_curve_points *picks);

/* Sets the column of the parameter at `index`, with the likelihood's power raised by `change`. */
od_status od_tabulate_parameter(od_workspace *work, const od_estimated *fit, od_curve_points points,
                                size_t index, double change, double *column);

/* Sets the columns of the mean terms, each of which has a widening. Spoils the points. */
od_status od_tabulate_mean(od_workspace *work, const od_estimated *fit, od_curve_points points,
                           const double *widening, double *table);

/* Raises from 1 the widening of each parameter and then of each mean term. If the errors are not
 * plain, the options hold theirs. */
od_status od_widenings(od_workspace *work, const od_series *series, const od_options *options,
                       const double *parameters, double *factor);

#endif
