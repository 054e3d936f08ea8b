#include "numeric/periodogram.h"

#include "numeric/fft.h"
#include "numeric/special.h"
#include "numeric/vector.h"

/* Half the arithmetic for each value of a long FFT, which is counted before it and after it. */
static const double operations_per_value = 50;

typedef struct {
  size_t length;
  const od_fft *fft;
  double *data, *spare;
} transform;

static od_status open_transform(od_workspace *work, size_t length, transform *self) {
  self->length = length;
  self->data = od_doubles(work, 2 * length);
  self->spare = od_doubles(work, 2 * length);
  OD_TRY(od_allocated(work));
  self->fft = od_fft_plan(work, length);
  return od_allocated(work);
}

static od_status forward(od_workspace *work, transform *self) {
  OD_TRY(od_spend(work, operations_per_value * (double)self->length));
  od_fft_forward(self->fft, self->data);
  return od_spend(work, operations_per_value * (double)self->length);
}

/* z is the transform of the m complex values x_(2t) + i x_(2t+1). Those of the even and the odd x
 * are E = (z_k + conj z_(m-k)) / 2 and O = (z_k - conj z_(m-k)) / 2i. With w_k = exp(i pi k / m),
 * the transform of x is E + O conj w_k at k, and the conjugate of E - O conj w_k at m - k. */
static void untangle(size_t m, const double *z, const double *w, double *out) {
  for (size_t k = 0; k <= m / 2; k++, w += 2) {
    const double *a = z + 2 * k;
    const double *b = k > 0 ? z + 2 * (m - k) : z;
    const double even[2] = {a[0] + b[0], a[1] - b[1]};
    const double odd[2] = {a[1] + b[1], b[0] - a[0]};
    const double turned[2] = {odd[0] * w[0] + odd[1] * w[1], odd[1] * w[0] - odd[0] * w[1]};
    out[2 * k] = (even[0] + turned[0]) / 2;
    out[2 * k + 1] = (even[1] + turned[1]) / 2;
    out[2 * (m - k)] = (even[0] - turned[0]) / 2;
    out[2 * (m - k) + 1] = (turned[1] - even[1]) / 2;
  }
}

static od_status paired_transform(od_workspace *work, size_t n, const double *x, double *out) {
  const od_mark mark = od_top(work);
  transform half;
  OD_TRY(open_transform(work, n / 2, &half));
  od_copy(n, x, half.data);
  OD_TRY(forward(work, &half));
  od_fft_sort(half.fft, &half.data, &half.spare);
  od_unit_roots(half.length / 2 + 1, 0.5, (double)half.length, half.spare);
  untangle(half.length, half.data, half.spare, out);
  od_release(work, mark);
  return OD_OK;
}

size_t od_quick_length(size_t n) {
  size_t half = od_fft_length(n / 4);
  while (2 * od_fft_length(half + 1) <= n) half = od_fft_length(half + 1);
  return od_min_size(2 * half, n);
}

/* Bluestein (1970): with the chirp c_t = exp(i pi t^2 / n), the transform at k is conj(c_k) times
 * the sum of x_t conj(c_t) c_(k-t), which is a convolution of any convenient length.
 * `roots` is scratch for n complex values. */
static void write_chirp(size_t n, double *roots, double *chirp) {
  od_unit_roots(n, 0.5, (double)n, roots);
  size_t square = 0; /* t^2 modulo 2n */
  for (size_t t = 0; t < n; t++) {
    const double sign = square < n ? 1 : -1;
    const double *root = roots + 2 * (square < n ? square : square - n);
    chirp[2 * t] = sign * root[0];
    chirp[2 * t + 1] = sign * root[1];
    square += 2 * t + 1;
    if (square >= 2 * n) square -= 2 * n;
  }
}

/* c_t for t < n, and then the spectrum of c_t for -n < t <= n / 2. */
static const double *find_chirp(od_workspace *work, size_t n, transform *cyclic) {
  bool is_new;
  double *chirp = od_cached(work, OD_CHIRPS, n, 2 * (n + cyclic->length) * sizeof *chirp, &is_new);
  if (!is_new) return chirp;
  write_chirp(n, cyclic->data, chirp);
  od_fill(2 * cyclic->length, 0, cyclic->data);
  od_copy(2 * (n / 2 + 1), chirp, cyclic->data);
  for (size_t t = 1; t < n; t++) {
    od_copy(2, chirp + 2 * t, cyclic->data + 2 * (cyclic->length - t));
  }
  od_fft_forward(cyclic->fft, cyclic->data);
  od_kernels()->affine(2 * cyclic->length, 1 / (double)cyclic->length, 0, cyclic->data,
                       chirp + 2 * n);
  return chirp;
}

static od_status chirp_transform(od_workspace *work, size_t n, const double *x,
                                 const double *imaginary, double *out) {
  const od_mark mark = od_top(work);
  transform cyclic;
  OD_TRY(open_transform(work, od_fft_length(n + n / 2 + 1), &cyclic));
  OD_TRY(od_spend(work, operations_per_value * (double)cyclic.length)); /* for a new plan */
  const double *chirp = find_chirp(work, n, &cyclic);
  if (!chirp) return od_allocated(work);
  for (size_t t = 0; t < n; t++) {
    const double *c = chirp + 2 * t;
    const double other = imaginary ? imaginary[t] : 0;
    cyclic.data[2 * t] = x[t] * c[0] + other * c[1];
    cyclic.data[2 * t + 1] = other * c[0] - x[t] * c[1];
  }
  od_fill(2 * (cyclic.length - n), 0, cyclic.data + 2 * n);
  OD_TRY(forward(work, &cyclic));
  od_kernels()->complex_multiply(cyclic.length, cyclic.data, chirp + 2 * n, cyclic.data);
  od_fft_backward(cyclic.fft, cyclic.data);
  for (size_t k = 0; k <= n / 2; k++) {
    const double *c = chirp + 2 * k;
    const double *z = cyclic.data + 2 * k;
    out[2 * k] = z[0] * c[0] + z[1] * c[1];
    out[2 * k + 1] = z[1] * c[0] - z[0] * c[1];
  }
  od_release(work, mark);
  return OD_OK;
}

od_status od_fourier_transform(od_workspace *work, size_t n, const double *x, double *out) {
  if (2 * od_fft_length(n / 2) == n) return paired_transform(work, n, x, out);
  return chirp_transform(work, n, x, NULL, out);
}

od_status od_periodogram(od_workspace *work, size_t n, const double *x, const double *imaginary,
                         double *out) {
  const od_mark mark = od_top(work);
  double *z = od_doubles(work, n + 2);
  OD_TRY(od_allocated(work));
  OD_TRY(imaginary ? chirp_transform(work, n, x, imaginary, z)
                   : od_fourier_transform(work, n, x, z));
  for (size_t k = 0; k <= n / 2; k++, z += 2) out[k] = (z[0] * z[0] + z[1] * z[1]) / (double)n;
  od_release(work, mark);
  return OD_OK;
}

/* Wrapped around the circle the sequence is even, so its transform is its own modulus. */
od_status od_even_spectrum(od_workspace *work, size_t n, double *c, double *out) {
  for (size_t h = 1; h <= n / 2; h++) c[h] = c[n - h] = c[h] + c[n - h];
  OD_TRY(od_periodogram(work, n, c, NULL, out));
  for (size_t k = 0; k <= n / 2; k++) out[k] = sqrt((double)n * out[k]);
  return OD_OK;
}
