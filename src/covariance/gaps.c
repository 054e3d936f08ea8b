/* Integrating out the missing values needs K, the rows and columns at the gaps of Q, the precision
 * matrix of the whole series. Q comes from a Toeplitz matrix, so its first column determines it
 * (Gohberg and Semencul 1972): with a = Q e_0 / sqrt(Q_00), and b_t = a_(n-t) after b_0 = 0,
 *
 *     Q(s, s + h) = sum over t <= s of (a_t a_(t+h) - b_t b_(t+h)).
 *
 * That costs two convolutions in all, where a column for each gap costs one each. */
#include "covariance/engines.h"

#include <float.h>

#include "numeric/linalg.h"
#include "numeric/vector.h"

/* Gaps that are equally far apart share their sums, as those of two runs mostly do. */
double od_gap_block_cost(const od_design *design) {
  const double runs = (double)od_runs_of_gaps(design);
  const double k = (double)design->gaps;
  const double n = (double)design->rows;
  const double lags = fmin(fmin(k / 2, runs) * k, 2 * n);
  return 0.02 * lags * n + k * k * (15 + 0.02 * k);
}

/* An entry of K is an earlier one on its diagonal of Q, if there is one, plus a stretch of terms.
 */
typedef struct stretch {
  size_t lag, begin, end; /* of t */
  double *entry;
  const struct stretch *earlier;
} stretch;

/* Q is symmetric about both diagonals, so each entry is summed from its nearer corner. Lists those
 * of one corner, and returns how many. `latest` is scratch for each lag. */
static size_t list_stretches(const od_design *design, bool mirrored, double *block,
                             const stretch **latest, stretch *list) {
  const size_t k = design->gaps;
  const size_t *gap = design->gap;
  const size_t last = design->rows - 1;
  stretch *next = list;
  for (size_t i = 0; i < k; i++) {
    for (size_t other = i; other < k; other++) {
      const size_t row = mirrored ? k - 1 - other : i;
      const size_t column = mirrored ? k - 1 - i : other;
      if ((gap[row] + gap[column] > last) != mirrored) break;
      const size_t lag = gap[column] - gap[row];
      const size_t s = mirrored ? last - gap[column] : gap[row];
      double *entry = block + row + column * k;
      *next++ = (stretch){lag, 0, s + 1, entry, NULL};
      latest[lag] = NULL;
    }
  }
  for (stretch *x = list; x < next; x++) {
    const stretch *earlier = latest[x->lag];
    if (earlier && OD_DOTS * (x->end - earlier->end) < x->end) { /* or it is best left in a batch */
      x->earlier = earlier;
      x->begin = earlier->end;
    }
    latest[x->lag] = x;
  }
  return (size_t)(next - list);
}

/* Adds the terms from `from` to just before `to` to x, and with it to the next few stretches if
 * they are as long. Returns how many it has served. */
static size_t add_terms(const stretch *x, size_t left, size_t from, size_t to, double sign,
                        const double *a) {
  const double *shifted[OD_DOTS];
  double sums[OD_DOTS];
  size_t count = 0;
  for (; count < od_min_size(left, OD_DOTS); count++) {
    if (x[count].begin != x->begin || x[count].end != x->end) break;
    shifted[count] = a + from + x[count].lag;
  }
  if (3 * count > OD_DOTS) {
    for (size_t i = count; i < OD_DOTS; i++) shifted[i] = shifted[0];
    od_kernels()->dots(to - from, a + from, shifted, sums);
  } else {
    for (size_t i = 0; i < count; i++) sums[i] = od_dot(to - from, a + from, shifted[i]);
  }
  for (size_t i = 0; i < count; i++) *x[i].entry += sign * sums[i];
  return count;
}

/* Every stretch reads back from two gaps, so if all go a piece at a time they share the cache. */
static od_status add_stretches(od_workspace *work, size_t count, const stretch *list, double sign,
                               const double *a) {
  const size_t piece = 1024;
  for (size_t done = 0, unfinished = count; unfinished > 0; done += piece) {
    OD_TRY(od_spend(work, (double)unfinished * (double)piece));
    unfinished = 0;
    for (size_t i = 0, served = 1; i < count; i += served, served = 1) {
      const stretch *x = list + i;
      if (x->begin + done >= x->end) continue;
      const size_t to = x->end - done;
      const size_t from = to - od_min_size(piece, to - x->begin);
      served = add_terms(x, count - i, from, to, sign, a);
      unfinished += from > x->begin ? served : 0;
    }
  }
  return OD_OK;
}

/* `block` comes filled with zeros. */
static od_status fill_block(od_workspace *work, const od_design *design, const double *a,
                            double *block) {
  const size_t n = design->rows;
  double *b = od_doubles(work, n);
  const stretch **latest = od_take(work, n, sizeof(stretch *));
  stretch *list = od_take(work, design->gaps * (design->gaps + 1) / 2, sizeof *list);
  OD_TRY(od_allocated(work));
  b[0] = 0;
  for (size_t t = 1; t < n; t++) b[t] = a[n - t];
  for (int mirrored = 0; mirrored < 2; mirrored++) {
    const size_t count = list_stretches(design, mirrored, block, latest, list);
    OD_TRY(add_stretches(work, count, list, 1, a));
    OD_TRY(add_stretches(work, count, list, -1, b));
    for (const stretch *x = list; x < list + count; x++) {
      if (x->earlier) *x->entry += *x->earlier->entry;
    }
  }
  return OD_OK;
}

/* K, by its Cholesky factor. */
typedef struct {
  size_t order;
  double *factor;
  double error; /* of its entries */
} gap_block;

static od_status lose_accuracy(od_workspace *work) {
  return od_fail(work, OD_INACCURATE,
                 "The missing values are lost to rounding: a gap is too long.");
}

/* `a` comes with the first column of Q, and is overwritten. `corner` is Q_00 by another route, and
 * so shows what the transposed filters have lost, which is much where they sum. */
static od_status factorise_block(od_workspace *work, const od_design *design, double *a,
                                 double corner, gap_block *block) {
  const size_t n = design->rows;
  *block = (gap_block){design->gaps, od_zeros(work, design->gaps * design->gaps), 0};
  OD_TRY(od_allocated(work));
  const double lost = fabs(a[0] / corner - 1);
  od_scale(n, 1 / sqrt(corner), a);
  block->error = (4 * DBL_EPSILON + lost) * od_dot(n, a, a);
  OD_TRY(fill_block(work, design, a, block->factor));
  return od_cholesky(block->order, block->factor) ? OD_OK : lose_accuracy(work);
}

/* The norm of K^-1, from below, by inverse iteration. */
static double inverse_norm(const gap_block *block, double *x) {
  const size_t k = block->order;
  double norm = sqrt((double)k);
  od_fill(k, 1, x);
  for (size_t i = 0; i < k; i += 2) x[i] = 1 / (double)(i % 7 + 1); /* it needs every frequency */
  for (int iteration = 0; iteration < 2; iteration++) {
    od_scale(k, 1 / norm, x);
    od_solve_upper_transposed(k, block->factor, k, x);
    od_solve_upper(k, block->factor, k, x);
    norm = sqrt(od_dot(k, x, x));
  }
  return norm;
}

/* The columns V are orthonormal under Q. With the gaps integrated out their Gram matrix is
 * I - F' K^-1 F = S'S, where F is Q V at the gaps, and R becomes S R. */
static od_status downdate(od_workspace *work, const gap_block *block, double *const *products,
                          od_projection *projection, od_operator *op) {
  const size_t k = block->order;
  const size_t order = projection->order;
  double *r = projection->factor;
  double *f = od_doubles(work, k * order);
  double *s = od_doubles(work, order * order);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < k * order; i++) {
    f[i] = products[i / k][op->design->gap[i % k]] / r[i / k * (order + 1)];
  }
  od_propagate(k, block->factor, k, order, f, s);
  od_scale(order * order, -1, s);
  for (size_t i = 0; i < order; i++) s[i + i * order] += 1;
  if (!od_cholesky(order, s)) return lose_accuracy(work);
  od_multiply_upper(order, s, r, r);
  for (size_t i = 0; i < order; i++) {
    /* The error of this pivot's square, of which the series' counts once for each row. */
    double *filled = f + i * k;
    od_solve_upper(k, block->factor, k, filled);
    const double error = DBL_EPSILON + block->error * od_dot(k, filled, filled);
    const double count = i + 1 < order ? 1 : (double)op->design->observations;
    op->whitening.rounding += count * error / (s[i + i * order] * s[i + i * order]);
  }
  op->whitening.rounding += block->error * inverse_norm(block, f);
  for (size_t g = 0; g < k; g++) projection->logdet += 2 * log(block->factor[g + g * k]);
  return OD_OK;
}

od_status od_integrate_gaps(od_workspace *work, const od_autoregression *model, od_operator *op) {
  const od_design *design = op->design;
  od_columns *columns = &op->columns;
  const size_t order = design->terms + 1;
  od_projection projection = {.order = order, .logdet = op->whitening.logdet};
  double *impulse = od_zeros(work, design->rows + op->recipe.sums + op->recipe.theta.order);
  OD_TRY(od_allocated(work));
  impulse[0] = 1;
  od_columns_transform(design, &op->recipe, impulse);
  od_autoregression_whiten(model, impulse);
  columns->column[columns->count++] = impulse;
  OD_TRY(od_project(work, columns, &projection));
  const double corner = od_dot(columns->rows, impulse, impulse);
  double **products = columns->column + columns->integrated;
  for (size_t i = 0; i <= order; i++) {
    od_autoregression_whiten_transposed(model, products[i]);
    od_columns_transform_transposed(design, &op->recipe, products[i]);
    OD_TRY(od_spend(work, (100 + (double)model->phi.order) * (double)design->rows));
  }
  gap_block block;
  OD_TRY(factorise_block(work, design, impulse, corner, &block));
  OD_TRY(downdate(work, &block, products, &projection, op));
  for (size_t i = 0; i < order; i++) products[i] = projection.factor + i * order;
  *columns = (od_columns){.rows = order, .count = order, .column = products};
  op->whitening.logdet = projection.logdet;
  op->size = projection.size;
  return OD_OK;
}
