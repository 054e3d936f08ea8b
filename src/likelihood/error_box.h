/* The coordinates in which the free part of a point is in a box, and minus the log-likelihood in
 * them.
 *
 * One weighted sum of the variance's parameters may not be negative. So the axis of one of them,
 * the pivot, is its height above the least value that the others leave it. */
#ifndef OD_LIKELIHOOD_ERROR_BOX_H
#define OD_LIKELIHOOD_ERROR_BOX_H

#include "likelihood/error_density.h"

typedef struct {
  od_error_density *density;
  double held[OD_ERROR_SLOTS];
  size_t size;                  /* of x: the shifts, and then the free parameters */
  size_t free;                  /* parameters */
  size_t index[OD_ERROR_SLOTS]; /* of each among the model's */
  od_axis axis[OD_ERROR_SLOTS];
  size_t pivot; /* its place among them, or `free` */
  double *lower, *upper;
  double *point, *by_point, *probe, *by_probe; /* scratch */
} od_error_box;

/* `held` is as od_options.held_errors. Takes scratch. */
od_status od_error_box_open(od_workspace *work, od_error_density *density, const double *held,
                            od_error_box *box);

/* The nearest x to a point. */
void od_box_coordinates(const od_error_box *box, const double *point, double *x);

/* False if the pivot is out of its range. */
bool od_box_point(const od_error_box *box, const double *x, double *point);

/* Takes derivatives by the point to those by x. */
void od_box_chain(const od_error_box *box, const double *x, const double *by_point, double *by_x);

/* INFINITY where there is no such model. */
double od_box_cost(od_error_box *box, const double *x, double *gradient);

/* By differences of the gradient, which must be that at x, on one side or if `precise` on both. */
void od_box_hessian(od_error_box *box, const double *x, const double *gradient, bool precise,
                    double *hessian);

#endif
