#include "model/axis.h"

#include <math.h>

double od_axis_value(const od_axis *axis, double x) {
  double value = x;
  switch (axis->shape) {
    case OD_AXIS_PLAIN:
      break;
    case OD_AXIS_POLE:
      value = axis->scale - OD_POLE_WIDTH * log1p(exp(-x / OD_POLE_WIDTH));
      break;
    case OD_AXIS_TANH:
      value = axis->scale * tanh(x);
      break;
    case OD_AXIS_GROWING:
      value = axis->scale * expm1(x);
      break;
  }
  return fmax(axis->least, fmin(value, axis->most));
}

double od_axis_coordinate(const od_axis *axis, double value) {
  value = fmax(axis->least, fmin(value, axis->most));
  switch (axis->shape) {
    case OD_AXIS_PLAIN:
      break;
    case OD_AXIS_POLE:
      return -OD_POLE_WIDTH * log(expm1((axis->scale - value) / OD_POLE_WIDTH));
    case OD_AXIS_TANH:
      return atanh(value / axis->scale);
    case OD_AXIS_GROWING:
      return log1p(value / axis->scale);
  }
  return value;
}

od_stretch od_axis_stretch(const od_axis *axis, double value) {
  const double ratio = value / axis->scale;
  switch (axis->shape) {
    case OD_AXIS_PLAIN:
      break;
    case OD_AXIS_POLE: {
      const double lost = exp((value - axis->scale) / OD_POLE_WIDTH);
      return (od_stretch){1 - lost, -lost / OD_POLE_WIDTH};
    }
    case OD_AXIS_TANH:
      return (od_stretch){axis->scale * (1 - ratio) * (1 + ratio), -2 * ratio};
    case OD_AXIS_GROWING:
      return (od_stretch){axis->scale + value, 1};
  }
  return (od_stretch){1, 0};
}
