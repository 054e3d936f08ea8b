/* A series in continuous time at other times, which may lie within its spans.
 *
 * What is observed and what is wanted are merged by the ends of their spans, and smoothed. The
 * smoother loses the square of the variance given the earlier values. So this is done both ways in
 * time, and each estimate is from the way that knew more beforehand. */
#include "covariance/engines.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"
#include "predict/forecast.h"

typedef struct {
  double end;
  size_t row;
  bool is_guest;
} entry;

typedef struct {
  od_workspace *work;
  const od_series *series;
  od_design design;
  od_process process;
  od_columns columns; /* in the order of the series */
  double *width;      /* of each row's span */
  size_t count;
  entry *entry;
  double *error, *variance, *prior_variance; /* of each row */
} kriging;

/* A guest goes after a value that ends with it. */
static int by_end(const void *a, const void *b) {
  const entry *x = a;
  const entry *y = b;
  if (x->end != y->end) return od_ascending(a, b);
  return x->is_guest != y->is_guest ? x->is_guest - y->is_guest
                                    : (x->row > y->row) - (x->row < y->row);
}

/* The missing values are the guests, unless the timing has its own. */
static void list_entries(kriging *k) {
  const od_timing *timing = &k->series->timing;
  const size_t hosts = timing->hosts;
  const size_t n = k->series->n;
  od_kernels()->affine(hosts, 1 - k->process.clearance, 0, timing->width, k->width);
  od_find_room(n - hosts, timing->time + hosts, k->width + hosts);
  for (size_t t = hosts; t < n; t++) {
    const double usual = fmin(k->width[t], k->width[od_nearest_host(timing, t)]);
    k->width[t] = isnan(timing->width[t]) ? usual : timing->width[t];
  }
  for (size_t t = 0; t < n; t++) {
    const bool is_missing = isnan(k->series->y[t]);
    if (!is_missing || t >= hosts || n == hosts) k->entry[k->count++] = (entry){0, t, is_missing};
  }
}

/* Takes scratch for the entries' model, and their columns, in one direction. */
static od_status merge(const kriging *k, double direction, od_state_model *model,
                       od_columns *columns) {
  const size_t n = k->count;
  const od_timing *own = &k->series->timing;
  double *time = od_doubles(k->work, n);
  double *width = od_doubles(k->work, n);
  double *scale = od_doubles(k->work, n);
  bool *is_guest = od_take(k->work, n, sizeof *is_guest);
  size_t *gap = od_take(k->work, n, sizeof *gap);
  *columns = (od_columns){n, .count = k->columns.count};
  OD_TRY(od_columns_take(k->work, n, columns));
  for (entry *e = k->entry; e < k->entry + n; e++) {
    e->end = direction * own->time[e->row] + k->width[e->row] / 2;
  }
  qsort(k->entry, n, sizeof *k->entry, by_end);

  *model = od_state_model_of(&k->design, &k->process);
  *model = (od_state_model){.rows = n,
                            .gap = gap,
                            .noise = model->noise,
                            .noise_scale = scale,
                            .process = k->process,
                            .timing = *own};
  for (size_t i = 0; i < n; i++) {
    const size_t row = k->entry[i].row;
    time[i] = direction * own->time[row];
    width[i] = k->width[row];
    scale[i] = k->design.noise_scale ? k->design.noise_scale[row] : 1;
    is_guest[i] = k->entry[i].is_guest;
    if (is_guest[i]) gap[model->gaps++] = i;
    for (size_t j = 0; j < columns->count; j++) columns->column[j][i] = k->columns.column[j][row];
  }
  model->process.clearance = 0;
  model->timing.time = time;
  model->timing.width = width;
  model->timing.is_guest = is_guest;
  return OD_OK;
}

/* Universal kriging, as in smooth.c. */
static od_status krige(const kriging *k, double direction) {
  od_workspace *work = k->work;
  const od_mark mark = od_top(work);
  const size_t unknowns = k->columns.count - 1;
  od_state_model model;
  od_columns left;
  od_projection fit = {.order = unknowns + 1};
  double *variance = od_doubles(work, 2 * k->count);
  double *x = od_doubles(work, unknowns);
  OD_TRY(merge(k, direction, &model, &left));
  OD_TRY(od_state_whiten(work, &model, left.count, left.column, NULL, &(od_whitening){0}));
  OD_TRY(od_project(work, &left, &fit));
  double *coefficients = fit.factor + unknowns * fit.order;
  od_solve_upper(unknowns, fit.factor, fit.order, coefficients);

  OD_TRY(merge(k, direction, &model, &left));
  OD_TRY(od_state_smooth(work, &model, left.count, left.column, variance, variance + k->count));
  for (size_t i = 0; i < k->count; i++) {
    const size_t row = k->entry[i].row;
    if (variance[k->count + i] >= k->prior_variance[row]) continue;
    for (size_t j = 0; j < unknowns; j++) x[j] = left.column[j][i];
    k->error[row] = left.column[unknowns][i] - od_dot(unknowns, x, coefficients);
    od_solve_upper_transposed(unknowns, fit.factor, fit.order, x);
    k->variance[row] = fmax(variance[i] + od_dot(unknowns, x, x), 0);
    k->prior_variance[row] = variance[k->count + i];
  }
  od_release(work, mark);
  return OD_OK;
}

od_status od_smooth_between(od_workspace *work, const od_series *series, const od_options *options,
                            const double *parameters, bool signal, double *mean,
                            double *deviation) {
  const size_t n = series->n;
  const od_terms terms = od_terms_of(options);
  od_expanded expanded;
  kriging k = {work, series, .width = od_doubles(work, n), .error = mean, .variance = deviation};
  k.entry = od_take(work, n, sizeof *k.entry);
  k.prior_variance = od_doubles(work, n);
  OD_TRY(od_expand_checked(work, &terms, parameters, &expanded, &(double){0}));
  OD_TRY(od_design_open(work, series, options, od_own_differences(&terms, parameters), OD_SPAN_ALL,
                        &k.design));
  const od_design *design = &k.design;
  k.process = expanded.process;
  OD_TRY(od_level_columns(work, design, true, &k.columns));
  list_entries(&k);
  od_fill(n, NAN, mean);
  od_fill(n, NAN, deviation);
  od_fill(n, INFINITY, k.prior_variance);
  OD_TRY(krige(&k, 1));
  OD_TRY(krige(&k, -1));

  for (size_t t = 0, missing = 0; t < n; t++) {
    const bool is_missing = isnan(series->y[t]);
    const double noise = k.process.noise * (design->noise_scale ? design->noise_scale[t] : 1);
    const double placeholder = design->unit * design->column[design->terms][t];
    const double value = is_missing ? design->offset[missing++] + placeholder : series->y[t];
    const bool is_known = !is_missing && !(signal && noise > 0);
    mean[t] = is_known ? value : value - design->unit * mean[t];
    deviation[t] = is_known ? 0 : sqrt(deviation[t] + (signal ? 0 : noise));
  }
  return OD_OK;
}
