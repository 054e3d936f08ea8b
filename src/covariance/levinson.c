#include "covariance/levinson.h"

#include "numeric/vector.h"

typedef struct {
  const od_kernel_set *kernels;
  double *lagged;             /* the autocovariances from lag 1 */
  double *forward, *reversed; /* the prediction-error filter of the present row */
  size_t length;              /* of those */
  double partial, variance;
  double dots[2]; /* of `reversed` with `lagged`, and with a column */
} recursion;

/* The kernel works on whole panels. */
static od_status start(od_workspace *work, const double *acvf, size_t rows, recursion *r) {
  const size_t padded = od_whole_panels(rows);
  *r = (recursion){od_kernels(), od_zeros(work, padded), od_zeros(work, padded),
                   od_zeros(work, padded), .variance = acvf[0]};
  OD_TRY(od_allocated(work));
  od_copy(rows, acvf + 1, r->lagged);
  return OD_OK;
}

/* Goes on to the next row, and applies its filter to a padded column in the same pass. False on a
 * breakdown. */
static bool lengthen(recursion *r, const double *column) {
  r->partial = r->dots[0] / r->variance;
  r->variance *= (1 - r->partial) * (1 + r->partial);
  if (!(r->variance > 0)) return false;
  if (r->length++ > 0) {
    r->kernels->reflect(od_whole_panels(r->length), r->partial, r->forward, r->reversed, r->lagged,
                        column, r->dots);
  } else {
    r->forward[0] = r->reversed[0] = 1;
    r->dots[0] = r->lagged[0];
    r->dots[1] = column[0];
  }
  return true;
}

/* That is about the size of the inverse covariance, which the last filter measures. */
static double sensitivity_of(const recursion *r) {
  double sum = 0;
  for (size_t t = 0; t < r->length; t++) sum += fabs(r->forward[t]);
  return sum / r->variance * sqrt(od_dot(r->length, r->forward, r->forward) * (double)r->length);
}

/* The columns that need the filter itself, with their values kept aside. The last is one. */
typedef struct {
  size_t count;
  double *values; /* a padded row for each */
  size_t stride;
  double **errors;
} filtered;

static od_status list_filtered(od_workspace *work, const od_columns *columns,
                               const double *constant, filtered *f) {
  const size_t stride = od_whole_panels(columns->rows);
  *f = (filtered){0, od_zeros(work, stride * (columns->count - columns->waves)), stride,
                  od_take(work, columns->count, sizeof *f->errors)};
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < columns->count; i++) {
    if (od_is_wave_in(columns, i) || columns->column[i] == constant) continue;
    od_copy(columns->rows, columns->column[i], f->values + f->count * stride);
    f->errors[f->count++] = columns->column[i];
  }
  return OD_OK;
}

od_status od_levinson_errors(od_workspace *work, const double *acvf, const od_columns *columns,
                             od_predictors *found) {
  const size_t n = columns->rows;
  *found = (od_predictors){od_doubles(work, n), od_zeros(work, n), INFINITY};
  const od_mark mark = od_top(work);
  double *constant = columns->polynomials > 0 ? columns->column[columns->first_polynomial] : NULL;
  double *dots = od_doubles(work, columns->count);
  filtered f;
  recursion r;
  OD_TRY(list_filtered(work, columns, constant, &f));
  OD_TRY(start(work, acvf, n, &r));
  const size_t last = f.count - 1;
  for (size_t t = 0; t < n && lengthen(&r, f.values + last * f.stride); t++) {
    found->variance[t] = r.variance;
    if (t > 0) found->partial[t - 1] = r.partial;
    if (t > 0 && constant) constant[t] = constant[t - 1] * (1 - r.partial);
    od_dots(od_whole_panels(t + 1), r.reversed, (od_rows){f.values, (ptrdiff_t)f.stride}, last,
            dots);
    dots[last] = r.dots[1];
    for (size_t i = 0; i <= last; i++) f.errors[i][t] = dots[i];
    if (t % OD_PANEL == 0) OD_TRY(od_spend(work, OD_PANEL * (double)t * (double)(last + 3)));
  }
  if (r.length == n) found->sensitivity = sensitivity_of(&r);
  od_release(work, mark);
  return OD_OK;
}

od_status od_levinson_colour(od_workspace *work, const double *acvf, size_t rows, size_t from,
                             size_t count, double *const *columns) {
  const od_mark mark = od_top(work);
  recursion r;
  OD_TRY(start(work, acvf, rows, &r));
  for (size_t t = 0; t < rows; t++) {
    if (!lengthen(&r, r.lagged)) {
      return od_fail(work, OD_INACCURATE, "The covariance matrix is numerically singular.");
    }
    for (size_t i = 0; i < count && t >= from; i++) {
      double *x = columns[i];
      x[t - from] = sqrt(r.variance) * x[t - from] - od_dot(t - from, r.reversed + from, x);
    }
    OD_TRY(od_spend(work, (double)t * (double)(t < from ? 3 : count + 3)));
  }
  od_release(work, mark);
  return OD_OK;
}

od_status od_schur_forecast(od_workspace *work, const double *acvf, const od_columns *columns,
                            const od_lead *lead) {
  const od_mark mark = od_top(work);
  const size_t n = columns->rows;
  double *effect = od_copy_of(work, acvf, n + 1); /* times the deviation, from the present row on */
  double *backward = od_copy_of(work, acvf, n + 1);
  double *weight = od_copy_of(work, lead->weight, lead->steps);
  double *expected = od_zeros(work, n * columns->count);
  OD_TRY(od_allocated(work));
  od_reverse(lead->steps, weight);
  for (size_t t = 0; t < n; t++) {
    if (!(effect[0] > 0)) {
      return od_fail(work, OD_INACCURATE, "The covariance matrix is numerically singular.");
    }
    for (size_t i = 0; i < columns->count; i++) {
      double *mean = expected + i * n + t;
      const double error = columns->column[i][t] - mean[0];
      if (t + lead->steps <= n) lead->forecast[i][t] = od_dot(lead->steps, weight, mean);
      columns->column[i][t] = error / sqrt(effect[0]);
      od_add_scaled(n - t, error / effect[0], effect, mean);
    }
    const double partial = backward[t + 1] / effect[0];
    od_kernels()->mix(n - t, 1, -partial, -partial, effect, backward + t + 1);
    OD_TRY(od_spend(work, (double)(n - t) * (double)(2 * columns->count + 3)));
  }
  od_release(work, mark);
  return OD_OK;
}
