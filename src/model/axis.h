/* A coordinate for one parameter, in which its range is an interval and a likelihood is well
 * scaled. */
#ifndef OD_MODEL_AXIS_H
#define OD_MODEL_AXIS_H

#include <stddef.h>

#define OD_POLE_WIDTH 0.05 /* d is stretched within a few of these of a pole */

typedef enum {
  OD_AXIS_PLAIN,  /* the value is x */
  OD_AXIS_POLE,   /* d, within a shrinking distance of `scale` */
  OD_AXIS_TANH,   /* a partial autocorrelation, scale * tanh(x) */
  OD_AXIS_GROWING /* scale * (exp(x) - 1), for a size whose term is absent at 0 */
} od_axis_shape;

typedef struct {
  od_axis_shape shape;
  double scale;
  double least, most; /* of the value */
} od_axis;

/* Each is kept within the axis's range. */
double od_axis_value(const od_axis *axis, double x);
double od_axis_coordinate(const od_axis *axis, double value);

/* The derivative of the value by x, and the second derivative over the first. */
typedef struct {
  double slope, bend;
} od_stretch;

od_stretch od_axis_stretch(const od_axis *axis, double value);

#endif
