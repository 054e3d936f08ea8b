#include "covariance/levinson.h"

#include <float.h>

#include "numeric/vector.h"

typedef struct {
  const double *acvf;
  double *forward;  /* the prediction-error filter */
  double *reversed; /* and the same backwards, which grows towards lower addresses */
  size_t length;
  double partial, variance;
  double dots[2]; /* of `reversed` with the autocovariances from lag 1, and with a column */
} recursion;

static od_status start(od_workspace *work, const double *acvf, size_t rows, recursion *r) {
  *r = (recursion){.acvf = acvf, .forward = od_zeros(work, rows), .variance = acvf[0]};
  double *backward = od_zeros(work, rows);
  OD_TRY(od_allocated(work));
  r->forward[0] = backward[rows - 1] = 1;
  r->reversed = backward + rows;
  return OD_OK;
}

/* Lengthens the filter, and applies it to a column in the same pass. False on a breakdown. */
static bool lengthen(recursion *r, const double *column) {
  r->partial = r->dots[0] / r->variance;
  r->variance *= (1 - r->partial) * (1 + r->partial);
  if (!(r->variance > 0)) return false;
  r->reversed--;
  r->length++;
  od_kernels()->reflect(r->length, r->partial, r->forward, r->reversed, r->acvf + 1, column,
                        r->dots);
  return true;
}

/* Errors of relative size DBL_EPSILON in the autocovariances move the log-likelihood by about that
 * much of gamma_0 times the size of the inverse covariance, which the last filter measures. */
static double rounding_error(const recursion *r) {
  double sum = 0;
  for (size_t t = 0; t < r->length; t++) sum += fabs(r->forward[t]);
  return DBL_EPSILON * r->acvf[0] / r->variance * sum *
         sqrt(od_dot(r->length, r->forward, r->forward) * (double)r->length);
}

od_status od_levinson_whiten(od_workspace *work, const double *acvf, const od_columns *columns,
                             od_whitening *result) {
  const od_mark mark = od_top(work);
  const size_t n = columns->rows;
  const size_t last = columns->count - 1;
  const size_t constant = columns->polynomials > 0 ? columns->first_polynomial : last;
  double *white = od_doubles(work, n * columns->count);
  recursion r;
  OD_TRY(start(work, acvf, n, &r));
  double filter_sum = 1;
  result->logdet = 0;
  for (size_t t = 0; t < n && lengthen(&r, columns->column[last]); t++) {
    filter_sum *= 1 - r.partial;
    result->logdet += log(r.variance);
    if (result->deviation) result->deviation[t] = sqrt(r.variance);
    const double scale = 1 / sqrt(r.variance);
    for (size_t i = 0; i < last; i++) {
      white[t + i * n] =
          scale * (i == constant ? filter_sum : od_dot(t + 1, r.reversed, columns->column[i]));
    }
    white[t + last * n] = scale * r.dots[1];
    OD_TRY(od_spend(work, (double)t * (double)(last + 3)));
  }
  result->rounding = r.length == n ? rounding_error(&r) : INFINITY;
  for (size_t i = 0; i <= last; i++) od_copy(r.length, white + i * n, columns->column[i]);
  od_release(work, mark);
  return OD_OK;
}

od_status od_levinson_colour(od_workspace *work, const double *acvf, size_t rows, size_t from,
                             size_t count, double *const *columns) {
  const od_mark mark = od_top(work);
  recursion r;
  OD_TRY(start(work, acvf, rows, &r));
  for (size_t t = 0; t < rows; t++) {
    if (!lengthen(&r, acvf)) {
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
