/* From whitened columns to a likelihood. */
#ifndef OD_COVARIANCE_PROJECTION_H
#define OD_COVARIANCE_PROJECTION_H

#include "covariance/columns.h"

/* What is left of the mean terms and the series once the rest is integrated out. */
typedef struct {
  size_t order;   /* the mean terms, and one for the series */
  double *factor; /* R of their QR decomposition; order x order, in scratch if it comes NULL */
  double logdet;  /* of the covariance of the data */
  bool may_be_singular; /* those columns may outnumber the rows */
  double size;          /* of the whitened series before the projection */
} od_projection;

typedef struct {
  double loglik;
  double sigma2;
  double count;    /* of the values that sigma2 is a mean over */
  double rounding; /* an estimate of the error in loglik, or 0 if there is none */
} od_value;

/* Makes the columns orthogonal in place. Sets projection->factor to R for the `order` columns that
 * follow the integrated ones, and adds the share of those to projection->logdet. Any columns after
 * that only have the integrated ones removed. */
od_status od_project(od_workspace *work, const od_columns *columns, od_projection *projection);

/* The log-likelihood, with the mean terms profiled out or, if `restricted`, integrated out. */
od_value od_projection_value(const od_projection *projection, const od_design *design, double d,
                             bool restricted);

/* Takes the factor from the design's orthonormal columns to the mean terms and the series as they
 * were given. The differences must cancel the trend. */
void od_restore_columns(const od_design *design, od_projection *projection);

/* The likely error in a log-likelihood of `count` values, whose whitened series has the length
 * `size` before its projection and `norm` after. */
double od_rounding_of(double size, double norm, double d, double count);

/* The Gaussian log-likelihood of `count` values, maximised over sigma2, in the design's unit. */
od_value od_gaussian_value(double squares, double count, double logdet, double unit);

/* Recursive least squares by Givens rotations. The unknowns have flat priors, so the first row that
 * bears on each one is spent on it; every other row leaves its standardised innovation. */
typedef struct {
  size_t count;    /* columns, */
  size_t unknowns; /* of which the rest are regressed on these first ones */
  double *factor;  /* R', count x count, which starts at zero */
} od_recursive_fit;

/* Rotates a row in, of which the unknowns from `started` on are zero and are not read. Returns the
 * product of the cosines, which is 0 if the row is spent. */
double od_rotate_in(const od_recursive_fit *regression, size_t started, double *row);

/* What the rows so far leave of the last column in this row, which it spoils; NaN if they do not
 * determine that. */
double od_residual_of(const od_recursive_fit *regression, double *row);

#endif
