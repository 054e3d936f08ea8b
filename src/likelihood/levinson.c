/* The route of Griffin, Samorodnitsky and Matteson: autocovariances, then Durbin-Levinson. */
#include <float.h>

#include "likelihood/engines.h"
#include "model/autocovariance.h"
#include "numeric/vector.h"

static const double tolerable_error = 1e-4; /* in the log-likelihood */

static od_status refuse(od_workspace *work, const od_design *design, const od_model *model) {
  return od_fail(work, OD_INACCURATE,
                 "The Levinson engine has lost its accuracy at d = %.4g under %d differences. Use "
                 "the fast engine, or a lower `d_max`.",
                 model->d + (double)design->m, (int)design->m);
}

/* Errors of relative size DBL_EPSILON in the autocovariances move the log-likelihood by about that
 * much of gamma_0 times the size of the inverse covariance, which the last filter measures. */
static double rounding_error(size_t n, const double *filter, double gamma_0, double variance) {
  double sum = 0;
  for (size_t t = 0; t < n; t++) sum += fabs(filter[t]);
  return DBL_EPSILON * gamma_0 / variance * sum * sqrt(od_dot(n, filter, filter) * (double)n);
}

/* Sets each column of `white` to the standardised innovations of that column, and gives the last
 * prediction-error filter and variance. The variance is not positive if the recursion broke down.
 */
static od_status recurse(od_workspace *work, const od_columns *columns, const double *acvf,
                         double *white, double *forward, double *variance, double *logdet) {
  const od_kernel_set *kernels = od_kernels();
  const size_t n = columns->rows;
  const size_t last = columns->count - 1;
  const size_t constant = columns->polynomials > 0 ? columns->first_polynomial : last;
  double *backward = od_zeros(work, n); /* ends with the filter reversed */
  OD_TRY(od_memory(work));
  double dots[2] = {0, 0};
  double filter_sum = 1;
  forward[0] = backward[n - 1] = 1;
  *variance = acvf[0];
  *logdet = 0;
  for (size_t t = 0; t < n; t++) {
    double *reversed = backward + n - 1 - t;
    const double partial = dots[0] / *variance;
    *variance *= (1 - partial) * (1 + partial);
    if (!(*variance > 0)) break;
    kernels->reflect(t + 1, partial, forward, reversed, acvf + 1, columns->column[last], dots);
    filter_sum *= 1 - partial;
    *logdet += log(*variance);
    const double scale = 1 / sqrt(*variance);
    for (size_t i = 0; i < last; i++) {
      white[t + i * n] =
          scale * (i == constant ? filter_sum : kernels->dot(t + 1, reversed, columns->column[i]));
    }
    white[t + last * n] = scale * dots[1];
    OD_TRY(od_spend(work, (double)t * (double)(last + 3)));
  }
  return OD_OK;
}

od_status od_levinson_engine(od_workspace *work, const od_design *design, const od_model *model,
                             od_recipe recipe, od_projection *projection) {
  const od_mark mark = od_top(work);
  recipe.with_gaps = true;
  od_columns columns;
  OD_TRY(od_columns_build(work, design, &recipe, &columns));
  const size_t n = columns.rows;
  double *acvf = od_doubles(work, n + 1);
  double *filter = od_zeros(work, n);
  double *white = od_doubles(work, n * columns.count);
  OD_TRY(od_memory(work));
  OD_TRY(od_autocovariances(work, model, n + 1, acvf));
  double variance;
  OD_TRY(recurse(work, &columns, acvf, white, filter, &variance, &projection->logdet));
  if (!(variance > 0) || rounding_error(n, filter, acvf[0], variance) > tolerable_error) {
    return refuse(work, design, model);
  }
  for (size_t i = 0; i < columns.count; i++) columns.column[i] = white + i * n;
  OD_TRY(od_project(work, &columns, projection));
  od_release(work, mark);
  return OD_OK;
}
