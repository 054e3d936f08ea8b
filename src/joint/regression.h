/* The series as a regression on what is unknown of them, with errors that follow a joint model.
 *
 * When all have the same dynamics, the covariance is a Kronecker product. The filter of one series
 * then whitens each of them, and a missing value in a row that has others is one more unknown. */
#ifndef OD_JOINT_REGRESSION_H
#define OD_JOINT_REGRESSION_H

#include "joint/filter.h"

/* An unknown multiple of a column, in one component. */
typedef struct {
  size_t component;
  const double *values; /* for each row; or NULL for a missing value, */
  size_t row;           /* which is in this row */
  size_t term;          /* its place among the panel's terms, which is past them if it has none */
  size_t column;        /* of the pass */
} od_effect;

typedef enum { OD_WHITEN, OD_FORESEE, OD_SMOOTH } od_purpose;

typedef struct {
  const od_panel *panel;
  const od_system *system;
  const od_cells *cells;
  bool is_shared; /* the pass is of one series, and its last k columns are the data */
  const od_joint_form *form;
  od_pass pass;

  /* Those that are integrated out come first: what the running sums or a level leave free, and then
   * any missing values. The mean terms follow. */
  od_effect *effect;
  size_t integrated, count;

  double *gram;         /* of the pass's columns, if it is shared */
  double *factor;       /* R of the whitened effects and the data */
  double logdet;        /* of the covariance, with the integrated effects' share */
  double *coefficients; /* of the effects */
} od_regression;

/* Whether such a model is taken as a Kronecker product. That costs the square of the holes a row,
 * where the joint filter costs about the fourth power of k. */
static inline bool od_is_shared(const od_panel *panel, const od_structure *shape) {
  const size_t k = panel->k;
  return shape->common == OD_COMMON_ALL && (panel->holes <= 25 * k * k || k > OD_MAX_RELATED);
}

/* Takes scratch for the regression of all that is seen. But for OD_WHITEN, its pass has every row
 * of the panel, and their errors. */
od_status od_regress(const od_panel *panel, const od_structure *shape, const double *parameters,
                     od_purpose purpose, od_regression *whole);

/* Takes scratch for the same model's regression of other cells, with no coefficients. */
od_status od_regress_part(const od_regression *whole, const od_cells *cells, od_regression *part);

/* Sets the coefficients of the integrated effects, given those of the mean terms. */
void od_solve_integrated(od_regression *regression, const double *mean);

/* Takes scratch for what the coefficients leave of each series, as k combinations of the columns of
 * a shared pass. */
od_status od_residual_weights(const od_regression *regression, double **weights);

#endif
