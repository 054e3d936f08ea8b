/* The only file that calls LAPACK. It does not poll, which is bearable because no matrix
 * here has many more than OD_MAX_LAG rows. */
#include "numeric/linalg.h"

#include "numeric/vector.h"

/* Fortran passes the length of each character argument after all the others. */
void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info, size_t);
void dgesv_(const int *n, const int *columns, double *a, const int *lda, int *pivots, double *b,
            const int *ldb, int *info);
void dsyev_(const char *jobz, const char *uplo, const int *n, double *a, const int *lda, double *w,
            double *work, const int *lwork, int *info, size_t, size_t);
void dgebal_(const char *job, const int *n, double *a, const int *lda, int *ilo, int *ihi,
             double *scale, int *info, size_t);
void dlahqr_(const int *wantt, const int *wantz, const int *n, const int *ilo, const int *ihi,
             double *h, const int *ldh, double *wr, double *wi, const int *iloz, const int *ihiz,
             double *z, const int *ldz, int *info);

/* Up to this order, the vector loops beat LAPACK on the reference BLAS that R comes with. */
enum { MOST_BY_DOTS = 512 };

static bool cholesky_by_dots(size_t n, double *a) {
  const od_kernel_set *kernels = od_kernels();
  for (size_t i = 0; i < n; i++) {
    double *own = a + i * n;
    own[i] = sqrt(own[i] - kernels->dot(i, own, own));
    if (!(own[i] > 0) || isinf(own[i])) return false;
    const double inverse = 1 / own[i];
    for (double *later = own + n; later < a + n * n; later += n) {
      later[i] = (later[i] - kernels->dot(i, own, later)) * inverse;
    }
  }
  return true;
}

bool od_cholesky(size_t n, double *a) {
  if (n <= MOST_BY_DOTS) return cholesky_by_dots(n, a);
  const int order = (int)n;
  int info = 0;
  dpotrf_("U", &order, a, &order, &info, 1);
  for (size_t i = 0; i < n && info == 0; i++) info = !isfinite(a[i + i * n]);
  return info == 0;
}

void od_solve_upper(size_t n, const double *r, size_t stride, double *x) {
  for (size_t i = n; i-- > 0;) {
    x[i] /= r[i + i * stride];
    od_add_scaled(i, -x[i], r + i * stride, x);
  }
}

void od_solve_upper_transposed(size_t n, const double *r, size_t stride, double *x) {
  for (size_t i = 0; i < n; i++, r += stride) x[i] = (x[i] - od_dot(i, r, x)) / r[i];
}

void od_multiply_upper(size_t n, const double *a, const double *b, double *out) {
  for (size_t k = n; k-- > 0;) {
    for (size_t i = 0; i <= k; i++) {
      double sum = 0;
      for (size_t j = i; j <= k; j++) sum += a[i + j * n] * b[j + k * n];
      out[i + k * n] = sum;
    }
  }
}

void od_multiply(size_t rows, size_t depth, size_t columns, const double *a, const double *b,
                 double *out) {
  for (size_t j = 0; j < columns; j++)
    od_kernels()->combine(rows, depth, a, b + j * depth, out + j * rows);
}

void od_transpose(size_t n, double *a) {
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j < i; j++) {
      const double above = a[j + i * n];
      a[j + i * n] = a[i + j * n];
      a[i + j * n] = above;
    }
  }
}

od_status od_solve(od_workspace *work, size_t n, double *a, size_t columns, double *b) {
  int *pivots = od_take(work, n, sizeof *pivots);
  OD_TRY(od_allocated(work));
  const int order = (int)n;
  int info = !od_all_finite(n * n, a);
  if (!info) dgesv_(&order, &(int){(int)columns}, a, &order, pivots, b, &order, &info);
  return info == 0 ? OD_OK : od_fail(work, OD_INACCURATE, "A matrix is numerically singular.");
}

od_status od_eigen_symmetric(od_workspace *work, size_t n, double *a, double *values) {
  const od_mark mark = od_top(work);
  double *scratch = od_doubles(work, 4 * n);
  OD_TRY(od_allocated(work));
  const int order = (int)n;
  const int size = 4 * order;
  int info = !od_all_finite(n * n, a); /* LAPACK may stop the program on a NaN */
  if (n > 0 && !info) dsyev_("V", "U", &order, a, &order, values, scratch, &size, &info, 1, 1);
  od_release(work, mark);
  return info == 0 ? OD_OK : od_fail(work, OD_INACCURATE, "A matrix is numerically singular.");
}

/* They are the eigenvalues of the companion matrix, which is of Hessenberg's form. */
od_status od_roots(od_workspace *work, size_t n, const double *c, double *real, double *imaginary) {
  const od_mark mark = od_top(work);
  double *companion = od_zeros(work, n * n);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < n; i++) companion[i * n] = -c[i];
  for (size_t i = 1; i < n; i++) companion[i + (i - 1) * n] = 1;
  const int order = (int)n;
  const int no = 0;
  int first;
  int last;
  int info;
  dgebal_("S", &order, companion, &order, &first, &last, real, &info, 1);
  dlahqr_(&no, &no, &order, &first, &last, companion, &order, real, imaginary, &first, &last, NULL,
          &order, &info);
  od_release(work, mark);
  OD_TRY(od_spend(work, 10 * pow(order, 3)));
  if (info == 0 && od_all_finite(n, real) && od_all_finite(n, imaginary)) return OD_OK;
  return od_fail(work, OD_INACCURATE, "The coefficients are too large to find their roots.");
}

void od_propagate(size_t n, const double *r, size_t stride, size_t rows, double *f, double *out) {
  for (size_t i = 0; i < rows; i++) {
    od_solve_upper_transposed(n, r, stride, f + i * n);
    for (size_t k = 0; k <= i; k++) {
      out[i + k * rows] = out[k + i * rows] = od_dot(n, f + i * n, f + k * n);
    }
  }
}

/* The generalised Schur algorithm (Kailath and Sayed 1995). With Z the shift,
 *
 *     M - Z M Z' = u u' + rise rise' - v v' - fall fall',
 *
 * where u is the first row over the root of its first entry, and v is u without that entry.
 * Rotations that keep this form clear the leading entries of all but u, which is then a row of the
 * factor. Shifted by one, it describes what is left of M. */

/* Clears y[0], and keeps x x' + y y'. */
static void rotate(size_t n, double *x, double *y) {
  const double length = sqrt(x[0] * x[0] + y[0] * y[0]);
  if (y[0] != 0 && length > 0)
    od_kernels()->mix(n, x[0] / length, y[0] / length, -y[0] / length, x, y);
}

/* Clears y[0], and keeps x x' - y y'. It is more stable to make y from the new x than from the old.
 */
static bool rotate_hyperbolically(size_t n, double *x, double *y) {
  const double ratio = y[0] / x[0];
  if (!(fabs(ratio) < 1)) return false;
  const double cosine = sqrt((1 - ratio) * (1 + ratio));
  od_add_scaled(n, -ratio, y, x);
  od_scale(n, 1 / cosine, x);
  od_scale(n, cosine, y);
  od_add_scaled(n, -ratio, x, y);
  return true;
}

bool od_cholesky_near_toeplitz(size_t n, double *row, double *rise, double *fall, double *spare,
                               double *factor) {
  double *u = row;
  double *v = spare;
  if (!(row[0] > 0) || isinf(row[0])) return false;
  od_scale(n, 1 / sqrt(row[0]), u);
  od_copy(n, u, v);
  v[0] = 0;
  for (size_t k = 0; k < n; k++) {
    rotate(n - k, u, rise + k);
    rotate(n - k, v + k, fall + k);
    if (!rotate_hyperbolically(n - k, u, v + k)) return false;
    for (size_t i = k; i < n; i++) factor[k + i * n] = u[i - k];
  }
  return true;
}
