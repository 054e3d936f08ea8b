/* Replicate series whose own d are normal about their group's, with a spread that may be 0.
 *
 * Each series' likelihood along d, with the other parameters at the group's estimates, is all that
 * this needs. The group's curve integrates the spread out. */
#ifndef OD_CURVE_SPREAD_H
#define OD_CURVE_SPREAD_H

#include "curve/curve.h"

typedef struct {
  double d, spread; /* the median of the group's curve, and the most likely spread there */
  double gain;      /* the log-likelihood there, less that with each series at its offset */
  double *offsets;  /* of each series' most probable d from the group's */
  /* The curves of the group's d, as columns of table.h: with the spread, and with each series held
   * at the offset that the options give it. */
  double curve[OD_TABLE_ROWS], held[OD_TABLE_ROWS];
} od_spread;

/* Takes scratch for the offsets. */
od_status od_find_spread(od_workspace *work, const od_estimated *fit, od_spread *result);

/* How many times wider the group's intervals must be because its series' errors are correlated.
 * Those of one length are taken to be at the same times. The scores of two series have the square
 * of that correlation. */
od_status od_widening_by_correlation(od_workspace *work, const od_estimated *fit, double *factor);

/* What the spread adds to the variance of the group's d. */
double od_spread_variance(const od_spread *spread);

/* Adds the spread to d's column of od_tabulate_curve(), which has the doubt in the other parameters
 * and in the model. The squared distances of the quantiles from their medians add up. */
void od_add_spread(const od_spread *spread, double *column);

#endif
