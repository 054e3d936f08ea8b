/* The Kalman filter of the joint model, which takes in one cell at a time. */
#ifndef OD_JOINT_FILTER_H
#define OD_JOINT_FILTER_H

#include "joint/form.h"
#include "joint/panel.h"

/* One pass over some columns, each of which has a value for each cell. */
typedef struct {
  size_t rows;
  const bool *has; /* which cells are observed, or NULL for all */
  size_t count;
  double *columns; /* they become standardised innovations, which are 0 where none is observed */
  size_t from;     /* they begin at this row, and are 0 before it */
  bool colours;    /* they are innovations, and become values */

  /* These may be NULL. They need `from` to be 0. */
  double *deviation; /* of each cell's innovation, or 1 if it has none */
  double *errors;    /* of each column's cells, given the earlier rows, */
  double *variance;  /* and the variance of those */
  bool smooths;      /* a cell that is not observed has them given all the rows instead */
} od_pass;

/* Takes time in proportion to the rows. If all is observed and `errors` is NULL, a row costs only
 * the size of the state, and not its square. */
od_status od_joint_filter(od_workspace *work, const od_joint_form *form, const od_pass *pass);

#endif
