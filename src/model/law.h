/* A law of the standardised errors, with mean 0 and variance 1. Each is whole in one file of laws/.
 */
#ifndef OD_MODEL_LAW_H
#define OD_MODEL_LAW_H

#include <stdbool.h>

#include "model/axis.h"

/* A parameter of a law or of a model of the variance. */
typedef struct {
  const char *name;
  od_axis axis;     /* of the value that is computed with */
  bool is_variance; /* it has the units of y squared */
  bool is_shape;    /* the user is given 2 + 1 / value */
  double weight;    /* in a sum over the parameters that may not be negative */
} od_error_parameter;

enum { OD_LAW_VALUES = 2 };

typedef struct {
  size_t count;
  const od_error_parameter *parameter[OD_LAW_VALUES];
  double start[OD_LAW_VALUES];
  /* The sum of the log densities of z. Sets its derivatives by each z, in `slope`, and by each
   * value. For a symmetric law, `slope` may be z. */
  double (*log_density)(const double *values, size_t n, const double *z, double *slope,
                        double *gradient);
  double (*probability)(const double *values, double z); /* of z or less */
  double (*quantile)(const double *values, double probability);
  /* E[z^2; z < 0]. It is NULL for a symmetric law. */
  double (*lower_share)(const double *values);
} od_law;

extern const od_law od_normal_law, od_student_law, od_skewed_law;

/* What the skewed t takes from Student's: its parameter, and E[(z - c)^2; z < c]. */
extern const od_error_parameter od_shape;
double od_student_shortfall(const double *values, double c);

#endif
