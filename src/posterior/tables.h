/* Reading the tables of a posterior. */
#ifndef OD_POSTERIOR_TABLES_H
#define OD_POSTERIOR_TABLES_H

#include "numeric/workspace.h"

/* The blocks of AR and MA coefficients, whose orders are the first rows of a model's column. */
enum { OD_ORDERS = OD_MODEL_SEASONAL_Q + 1 };

/* The rows of a point's column. */
typedef struct {
  size_t widest[OD_ORDERS];
  size_t parameters;
  size_t rows;
  size_t powers; /* of time, in the highest trend */
} od_layout;

od_layout od_layout_of(const double *models, size_t count);

/* Move a model's own parameters to and from a point's column, whose other parameters are 0. */
void od_spread_parameters(const od_layout *layout, const double *model, const double *parameters,
                          double *point);
void od_gather_parameters(const od_layout *layout, const double *model, const double *point,
                          double *parameters);

/* An ensemble that has been checked. */
typedef struct {
  od_layout layout;
  const double *models, *points;
  size_t model_count, point_count;
} od_tables;

od_status od_tables_open(od_workspace *work, const od_ensemble *ensemble, od_tables *tables);

typedef struct {
  const double *point, *model;
  double weight;
} od_pick;

/* Takes scratch for at most `most` points that stand for all. They are evenly spaced in cumulative
 * weight, and so spread over the models and over d. */
od_status od_thin(od_workspace *work, const od_tables *tables, size_t most, od_pick **picks,
                  size_t *count);

od_status od_check_probabilities(od_workspace *work, const double *probabilities, size_t count);

typedef struct {
  double value, weight;
} od_weighted;

void od_sort_weighted(od_weighted *items, size_t count);

/* Of sorted items, each of which stands at the middle of its weight. NaN if there is none. */
double od_weighted_quantile(const od_weighted *items, size_t count, double probability);

#endif
