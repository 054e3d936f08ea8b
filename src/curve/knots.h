/* A smooth log density of one variable, known at evenly spaced knots wherever it has any mass. */
#ifndef OD_CURVE_KNOTS_H
#define OD_CURVE_KNOTS_H

#include "numeric/workspace.h"

enum { OD_MOST_KNOTS = 96 };

typedef struct {
  double first, step;
  size_t count; /* at least 4 */
  double value[OD_MOST_KNOTS];
  double highest;
} od_knots;

typedef struct {
  /* OD_INACCURATE ends the range there. */
  od_status (*evaluate)(void *context, double x, double *value);
  void *context;
  double low, high;
  double centre, deviation; /* roughly */
} od_log_function;

od_status od_knots_open(od_workspace *work, const od_log_function *f, od_knots *knots);

/* Cubics join the knots, and beyond them it goes on as a parabola that does not turn upwards. */
double od_knots_at(const od_knots *knots, double x);

/* Where it is highest, to a small part of a step. */
double od_knots_peak(const od_knots *knots);

double od_knots_log_integral(const od_knots *knots);

/* Sets a column of table.h. */
void od_knots_tabulate(const od_knots *knots, double *column);

#endif
