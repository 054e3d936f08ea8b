/* Local minimisation of a smooth function of a few variables within a box. */
#ifndef OD_NUMERIC_MINIMISE_H
#define OD_NUMERIC_MINIMISE_H

#include "numeric/workspace.h"

/* The variables should be of order one. */
typedef struct {
  size_t n;
  const double *lower;
  const double *upper;
  /* An infeasible point has the value INFINITY; any status but OD_OK ends the minimisation. */
  od_status (*evaluate)(void *context, const double *x, double *value);
  /* May be NULL. True abandons the descent at x. */
  bool (*abandon)(void *context, const double *x, double value);
  void *context;
  double tolerance; /* converged when a Newton step would gain less than this */
  size_t max_iterations;
} od_objective;

typedef enum { OD_CONVERGED, OD_STALLED, OD_ABANDONED } od_ending;

typedef struct {
  double *x;       /* the start, then the minimum */
  double *hessian; /* n x n; accurate on convergence, NaN if it could not be taken */
  double value;
  od_ending ending;
} od_minimum;

od_status od_minimise(od_workspace *work, const od_objective *objective, od_minimum *minimum);

#endif
