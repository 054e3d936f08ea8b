/* The covariance matrix of the observed values, factored as it stands. That is cheapest when they
 * are few.
 *
 * A series that needs differences has a generalised covariance K(h), whose differences on both
 * sides are the autocovariances of its own (Matheron 1973). It serves wherever what they cancel is
 * integrated out, so the matrix may be changed at will in the span of those columns. */
#include "covariance/engines.h"
#include "model/model.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

enum { MOST_OBSERVED = 1000 }; /* since a factorisation cannot be interrupted */

static double dense_cost(const od_operator *op) {
  const od_design *design = op->design;
  if (op->in_order || op->recipe.filter || design->gaps == 0 || design->noise_scale)
    return INFINITY;
  const double n = (double)(design->rows - design->gaps);
  const double cancelled = (double)od_cancelled_by(design);
  const double columns = cancelled + (double)design->terms + 1;
  if (n > MOST_OBSERVED) return INFINITY;
  return 10 * (double)design->rows +
         n * (n * (8 + 0.02 * n + 0.3 * cancelled) + 10 * columns + od_projection_cost(columns));
}

/* Takes the even sequence k, in place, to one whose difference at this lag on both sides is k. */
static void sum_both_ways(size_t lag, size_t n, double *k) {
  for (size_t h = n; h-- > 0;) k[h] = h < lag ? 0 : h == lag ? -k[0] / 2 : -k[h - lag];
  od_difference_from_zero(lag, -2, n, k);
}

static od_status find_covariances(od_workspace *work, od_operator *op, double *k) {
  const od_design *design = op->design;
  const size_t sums = od_min_size(design->m, od_least_differences(od_total_memory(&op->process)));
  op->process.period = design->period;
  OD_TRY(od_process_autocovariances(work, &op->process, sums, design->seasonal_d, design->rows, k,
                                    &op->acvf_error));
  const double relative = op->acvf_error / k[0];
  for (size_t i = 0; i < sums + design->seasonal_d; i++)
    sum_both_ways(i < sums ? 1 : design->period, design->rows, k);
  op->acvf_error = relative * od_kernels()->largest(design->rows, k);
  return OD_OK;
}

/* With P the projection off the integrated columns, makes the matrix P K P + I - P. */
static od_status make_definite(od_workspace *work, const od_columns *columns, double *matrix) {
  const size_t n = columns->rows;
  const size_t count = columns->integrated;
  od_columns all = {n, count + n, .column = od_take(work, count + n, sizeof(double *))};
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) all.column[i] = od_copy_of(work, columns->column[i], n);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < n; i++) all.column[count + i] = matrix + i * n;
  for (size_t i = 0; i < n; i++) matrix[i + i * n] -= 1;
  all.integrated = count;
  for (int side = 0; side < 2; side++) {
    OD_TRY(od_project(work, &all, &(od_projection){0}));
    od_transpose(n, matrix);
  }
  for (size_t i = 0; i < n; i++) matrix[i + i * n] += 1;
  return OD_OK;
}

static od_status dense_whiten(od_workspace *work, od_operator *op) {
  const od_design *design = op->design;
  od_columns *columns = &op->columns;
  const size_t n = design->rows - design->gaps;
  double *k = od_doubles(work, design->rows);
  double *matrix = od_doubles(work, n * n);
  size_t *row = od_take(work, design->rows, sizeof *row);
  OD_TRY(od_level_columns(work, design, op->recipe.own_trend, columns));
  OD_TRY(find_covariances(work, op, k));
  od_drop_gaps(design, columns);
  for (size_t t = 0, passed = 0; t < design->rows; t++) {
    row[t - passed] = t;
    passed += t == design->gap[passed];
  }
  for (size_t j = 0; j < n; j++) {
    for (size_t i = 0; i <= j; i++) matrix[i + j * n] = matrix[j + i * n] = k[row[j] - row[i]];
  }
  if (columns->integrated > 0) OD_TRY(make_definite(work, columns, matrix));
  op->whitening.rounding = INFINITY;
  if (!od_cholesky(n, matrix)) return OD_OK;
  double precisions = 0;
  for (size_t i = 0; i < n; i++) {
    op->whitening.logdet += 2 * log(matrix[i + i * n]);
    precisions += 1 / (matrix[i + i * n] * matrix[i + i * n]);
  }
  op->whitening.rounding = 10 * op->acvf_error * precisions;
  for (size_t i = 0; i < columns->count; i++)
    od_solve_upper_transposed(n, matrix, n, columns->column[i]);
  return od_spend(work, (double)n * (double)n * (double)(n + columns->count));
}

const od_engine_row od_dense_engine = {"dense", dense_cost, dense_whiten, NULL, NULL};
