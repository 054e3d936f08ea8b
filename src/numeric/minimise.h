/* Local minimisation of a smooth function of a few variables within a box. */
#ifndef OD_NUMERIC_MINIMISE_H
#define OD_NUMERIC_MINIMISE_H

#include "numeric/workspace.h"

/* What is known at the start. */
typedef enum {
  OD_START_COLD,
  OD_START_GUIDED, /* the Hessian holds an estimate */
  OD_START_CLOSE   /* the start is all but the minimum */
} od_start;

/* The variables should be of order one. */
typedef struct {
  size_t n;
  const double *lower;
  const double *upper;
  /* An infeasible point has the value INFINITY; any status but OD_OK ends the minimisation. */
  od_status (*evaluate)(void *context, const double *x, double *value);
  /* The derivatives at x, which was the last point evaluated. NULL means finite differences. */
  void (*differentiate)(void *context, const double *x, double *gradient, double *hessian);
  /* May be NULL. True abandons the descent at x. `gain` is what Newton's step from there promises,
   * or INFINITY if there is no such step. */
  bool (*abandon)(void *context, const double *x, double value, double gain);
  void *context;
  od_start start;
  double tolerance; /* converged when a Newton step would gain less than this */
  bool trusting;    /* an estimated Hessian may say so */
  bool allows_bfgs; /* saves a tenth of the work, but may lead to another minimum */
  double curvature; /* roughly, or 0; a great one shortens the probes of the Hessian */
  size_t max_iterations;
} od_objective;

typedef enum { OD_CONVERGED, OD_STALLED, OD_ABANDONED } od_ending;

typedef struct {
  double *x;       /* the start, then the minimum */
  double *hessian; /* n x n; NaN if it could not be taken */
  double value;
  od_ending ending;
} od_minimum;

od_status od_minimise(od_workspace *work, const od_objective *objective, od_minimum *minimum);

/* Sets `step` to nearly the least of g's + s'Hs / 2 over |s| <= radius, for any symmetric H. True
 * if that is Newton's step: H is positive definite, and the radius does not bind. Takes n (n + 1)
 * values of scratch. */
bool od_trust_step(size_t n, const double *hessian, const double *gradient, double radius,
                   double *scratch, double *step);

#endif
