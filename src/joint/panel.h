/* Several series on one clock, with the mean terms that they all have, in units of order 1. */
#ifndef OD_JOINT_PANEL_H
#define OD_JOINT_PANEL_H

#include "model/types.h"
#include "numeric/workspace.h"

enum { OD_MOST_GIVEN = 5 }; /* values of each series, which allow d up to 5.5 */

/* Some of the cells. That of series i in row t is at t k + i. */
typedef struct {
  size_t rows; /* up to the last that has any */
  size_t count;
  bool *has;
} od_cells;

typedef struct {
  od_workspace *work;
  size_t k, rows;
  double lambda;

  /* The trend's powers come first among the terms. They are `basis` times the triangle `factor`.
   * After those orthonormal columns, `basis` has the first OD_MOST_GIVEN powers of time. */
  size_t powers, terms;
  double *basis, *factor;

  /* Series i, transformed, is the basis times column i of `offset`, plus unit[i] times its y. */
  double *offset, *unit;
  double *y; /* by cell, and 0 where it is missing */

  size_t m;             /* the likelihood is given so many first values of each series */
  od_cells seen, given; /* `given` are those */
  size_t holes;         /* missing values in rows that have others */
  size_t least;         /* the number seen of the series that has the fewest */
} od_panel;

/* Takes scratch. The series share the regressors of the first. m is 2. */
od_status od_panel_open(od_workspace *work, const od_series *series, size_t k,
                        const od_options *options, double lambda, od_panel *panel);

void od_panel_give(od_panel *panel, size_t m);

/* The column of a power of time, which is in the span of the trend's if the trend has it. */
static inline const double *od_power_of(const od_panel *panel, size_t degree) {
  return panel->basis + panel->rows * (degree < panel->powers ? degree : panel->terms + degree);
}

/* From a value of y in this cell to one of the transformed series. */
double od_panel_restore(const od_panel *panel, size_t cell, double y);

/* Joins the values on either side of each gap by a line, and holds the first and the last. */
void od_panel_bridge(const od_panel *panel, size_t series, double *x);

/* The number of differences of x that has the least variance, and its standard deviation. x is
 * overwritten. */
size_t od_calmest_differences(size_t n, double *x, double *deviation);

/* Makes adjacent columns orthogonal, and takes scratch for the R of their QR decomposition. */
od_status od_factor_columns(od_workspace *work, size_t rows, size_t count, double *x,
                            double **factor);

#endif
