/* The only file that calls BLAS and LAPACK. */
#include "numeric/linalg.h"

#include "numeric/vector.h"

/* Fortran passes the length of each character argument after all the others. */
void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info, size_t);
void dtrsv_(const char *uplo, const char *trans, const char *diag, const int *n, const double *a,
            const int *lda, double *x, const int *incx, size_t, size_t, size_t);
void dtrsm_(const char *side, const char *uplo, const char *trans, const char *diag, const int *m,
            const int *n, const double *alpha, const double *a, const int *lda, double *b,
            const int *ldb, size_t, size_t, size_t, size_t);
void dgemm_(const char *transa, const char *transb, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
            const double *beta, double *c, const int *ldc, size_t, size_t);
void dsyrk_(const char *uplo, const char *trans, const int *n, const int *k, const double *alpha,
            const double *a, const int *lda, const double *beta, double *c, const int *ldc, size_t,
            size_t);
void dgesv_(const int *n, const int *nrhs, double *a, const int *lda, int *pivots, double *b,
            const int *ldb, int *info);
void dsyev_(const char *jobz, const char *uplo, const int *n, double *a, const int *lda, double *w,
            double *work, const int *lwork, int *info, size_t, size_t);

static const int one = 1;

bool od_cholesky(size_t n, double *a) {
  const int order = (int)n;
  int info = 0;
  if (n > 0) dpotrf_("U", &order, a, &order, &info, 1);
  for (size_t i = 0; i < n && info == 0; i++) info = !isfinite(a[i + i * n]);
  return info == 0;
}

/* With the reference BLAS, a tile of this size in row 10,000 takes a fraction of a second. */
enum { TILE = 128 };

/* Turns the tile of a that starts at (row, column) into that of R, from the tiles above it. */
static bool factorise_tile(size_t n, double *a, size_t row, size_t column) {
  static const double plus = 1;
  static const double minus = -1;
  const int stride = (int)n;
  const int depth = (int)row;
  const int height = (int)od_min_size(TILE, n - row);
  const int width = (int)od_min_size(TILE, n - column);
  double *tile = a + row + column * n;
  int info = 0;
  if (row == column) {
    dsyrk_("U", "T", &width, &depth, &minus, a + column * n, &stride, &plus, tile, &stride, 1, 1);
    dpotrf_("U", &width, tile, &stride, &info, 1);
    for (size_t i = 0; i < (size_t)width && info == 0; i++) info = !isfinite(tile[i + i * n]);
  } else {
    dgemm_("T", "N", &height, &width, &depth, &minus, a + row * n, &stride, a + column * n, &stride,
           &plus, tile, &stride, 1, 1);
    dtrsm_("L", "U", "T", "N", &height, &width, &plus, a + row + row * n, &stride, tile, &stride, 1,
           1, 1, 1);
  }
  return info == 0;
}

od_status od_large_cholesky(od_workspace *work, size_t n, double *a, bool *definite) {
  *definite = true;
  for (size_t column = 0; column < n && *definite; column += TILE) {
    const double width = (double)od_min_size(TILE, n - column);
    for (size_t row = 0; row <= column; row += TILE) {
      *definite = factorise_tile(n, a, row, column);
      OD_TRY(od_spend(work, width * width * (2 * (double)row + width)));
    }
  }
  return OD_OK;
}

static void solve_triangular(const char *transpose, size_t n, const double *r, size_t stride,
                             double *x) {
  const int order = (int)n;
  const int rows = (int)stride;
  if (n > 0) dtrsv_("U", transpose, "N", &order, r, &rows, x, &one, 1, 1, 1);
}

void od_solve_upper(size_t n, const double *r, size_t stride, double *x) {
  solve_triangular("N", n, r, stride, x);
}

void od_solve_upper_transposed(size_t n, const double *r, size_t stride, double *x) {
  solve_triangular("T", n, r, stride, x);
}

static od_status outcome(od_workspace *work, od_mark mark, int info) {
  od_release(work, mark);
  return info == 0 ? OD_OK : od_fail(work, OD_INACCURATE, "A matrix is numerically singular.");
}

od_status od_solve(od_workspace *work, size_t n, double *a, double *b) {
  const od_mark mark = od_top(work);
  int *pivots = od_take(work, n, sizeof *pivots);
  OD_TRY(od_memory(work));
  const int order = (int)n;
  int info = 0;
  if (n > 0) dgesv_(&order, &one, a, &order, pivots, b, &order, &info);
  return outcome(work, mark, info);
}

od_status od_eigen_symmetric(od_workspace *work, size_t n, double *a, double *values) {
  const od_mark mark = od_top(work);
  double *scratch = od_doubles(work, 4 * n);
  OD_TRY(od_memory(work));
  const int order = (int)n;
  const int size = 4 * order;
  int info = !od_all_finite(n * n, a); /* LAPACK may stop the program on a NaN */
  if (n > 0 && !info) dsyev_("V", "U", &order, a, &order, values, scratch, &size, &info, 1, 1);
  return outcome(work, mark, info);
}

void od_propagate(size_t n, const double *r, size_t stride, size_t rows, double *f, double *out) {
  for (size_t i = 0; i < rows; i++) {
    od_solve_upper_transposed(n, r, stride, f + i * n);
    for (size_t k = 0; k <= i; k++) {
      out[i + k * rows] = out[k + i * rows] = od_dot(n, f + i * n, f + k * n);
    }
  }
}
