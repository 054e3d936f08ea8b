/* Integrating out the missing values needs K, the rows and columns at the gaps of Q, the precision
 * matrix of the whole series. Q comes from a Toeplitz matrix, so its first column determines it
 * (Gohberg and Semencul 1972): with a = Q e_0 / sqrt(Q_00), and b_t = a_(n-t) after b_0 = 0,
 *
 *     Q(s, s + h) = sum over t <= s of (a_t a_(t+h) - b_t b_(t+h)).
 *
 * That costs two convolutions in all, where a column for each gap costs one each. */
#include "likelihood/gaps.h"

#include "numeric/linalg.h"
#include "numeric/vector.h"

static const double largest_condition = 1e6;

typedef struct {
  size_t n;
  const double *a, *b;
  size_t *reached; /* for each lag, how far its running sum has come */
  double *sum;
} diagonals;

/* Q(s, s + lag). s may not decrease between calls for one lag. */
static double precision_at(diagonals *q, size_t s, size_t lag) {
  const size_t from = q->reached[lag];
  const size_t length = s + 1 - from;
  q->reached[lag] = s + 1;
  return q->sum[lag] += od_dot(length, q->a + from, q->a + from + lag) -
                        od_dot(length, q->b + from, q->b + from + lag);
}

/* Q is symmetric about both diagonals, so each entry is summed from its nearer corner. */
static od_status fill_block(od_workspace *work, const od_design *design, diagonals *q,
                            double *block) {
  const size_t k = design->gaps;
  const size_t *gap = design->gap;
  const size_t last = q->n - 1;
  for (int mirrored = 0; mirrored < 2; mirrored++) {
    memset(q->reached, 0, q->n * sizeof *q->reached);
    od_fill(q->n, 0, q->sum);
    for (size_t i = 0; i < k; i++) {
      for (size_t other = i; other < k; other++) {
        const size_t row = mirrored ? k - 1 - other : i;
        const size_t column = mirrored ? k - 1 - i : other;
        if ((gap[row] + gap[column] > last) != mirrored) break;
        block[row + column * k] =
            precision_at(q, mirrored ? last - gap[column] : gap[row], gap[column] - gap[row]);
      }
      OD_TRY(od_spend(work, (double)k * (double)q->n / 8));
    }
  }
  return OD_OK;
}

/* The norm of the inverse of R'R, from below, by inverse iteration. */
static double inverse_norm(size_t k, const double *factor, double *x) {
  for (size_t i = 0; i < k; i++) x[i] = 0.5 + sin((double)i * (double)i);
  double norm = sqrt(od_dot(k, x, x));
  for (int iteration = 0; iteration < 3; iteration++) {
    od_scale(k, 1 / norm, x);
    od_solve_upper_transposed(k, factor, k, x);
    od_solve_upper(k, factor, k, x);
    norm = sqrt(od_dot(k, x, x));
  }
  return norm;
}

/* Sets `block` to the Cholesky factor of K, from the first column of Q, which it overwrites. */
static od_status factorise_block(od_workspace *work, const od_design *design, double *a,
                                 double *block, bool *accurate) {
  const size_t n = design->rows;
  double *b = od_doubles(work, n);
  diagonals q = {n, a, b, od_take(work, n, sizeof(size_t)), od_doubles(work, n)};
  OD_TRY(od_memory(work));
  od_scale(n, 1 / sqrt(a[0]), a);
  b[0] = 0;
  for (size_t t = 1; t < n; t++) b[t] = a[n - t];
  OD_TRY(fill_block(work, design, &q, block));
  *accurate = od_cholesky(design->gaps, block) &&
              od_dot(n, a, a) * inverse_norm(design->gaps, block, b) < largest_condition;
  return OD_OK;
}

/* The columns V are orthonormal under Q. With the gaps integrated out their Gram matrix is
 * I - F' K^-1 F = S'S, where F is Q V at the gaps, and R becomes S R. */
static od_status downdate(od_workspace *work, const od_design *design, const double *block,
                          double *const *products, od_projection *projection, bool *accurate) {
  const size_t k = design->gaps;
  const size_t order = projection->order;
  double *r = projection->factor;
  double *f = od_doubles(work, k * order);
  double *s = od_doubles(work, order * order);
  OD_TRY(od_memory(work));
  for (size_t i = 0; i < order; i++) {
    for (size_t g = 0; g < k; g++) f[g + i * k] = products[i][design->gap[g]] / r[i + i * order];
  }
  od_propagate(k, block, k, order, f, s);
  od_scale(order * order, -1, s);
  for (size_t i = 0; i < order; i++) s[i + i * order] += 1;
  *accurate = od_cholesky(order, s);
  for (size_t i = 0; i < order && *accurate; i++) {
    *accurate = s[i + i * order] > 0.01;
    for (size_t column = i; column < order; column++) {
      double sum = 0;
      for (size_t l = i; l <= column; l++) sum += s[i + l * order] * r[l + column * order];
      r[i + column * order] = sum;
    }
  }
  for (size_t g = 0; g < k; g++) projection->logdet += 2 * log(block[g + g * k]);
  return OD_OK;
}

od_status od_project_gaps(od_workspace *work, const od_design *design, const od_recipe *recipe,
                          const od_autoregression *model, od_columns *columns,
                          od_projection *projection, bool *accurate) {
  double *impulse = od_columns_take(work, design, recipe);
  double *block = od_doubles(work, design->gaps * design->gaps);
  OD_TRY(od_memory(work));
  od_fill(design->rows, 0, impulse);
  impulse[0] = 1;
  od_columns_transform(design, recipe, impulse);
  od_autoregression_whiten(model, impulse);
  columns->column[columns->count++] = impulse;
  OD_TRY(od_project(work, columns, projection));
  for (size_t i = columns->integrated; i < columns->count; i++) {
    od_autoregression_whiten_transposed(model, columns->column[i]);
    od_columns_transform_transposed(design, recipe, columns->column[i]);
  }
  OD_TRY(factorise_block(work, design, impulse, block, accurate));
  if (!*accurate) return OD_OK;
  return downdate(work, design, block, columns->column + columns->integrated, projection, accurate);
}
