#include "covariance/fractional.h"

#include "model/autocovariance.h"
#include "numeric/vector.h"

od_status od_whitener_open(od_workspace *work, size_t capacity, od_whitener *whitener) {
  *whitener = (od_whitener){.delta = NAN};
  whitener->b = od_doubles(work, capacity + 2);
  whitener->c = od_doubles(work, capacity + 2);
  whitener->scale = od_doubles(work, capacity);
  return od_power_filter_open(work, capacity, &whitener->filter);
}

void od_whitener_set(od_whitener *whitener, double delta, size_t rows) {
  if (delta == whitener->delta && rows == whitener->rows) return;
  whitener->delta = delta;
  whitener->rows = rows;
  whitener->b[0] = whitener->c[0] = 1;
  od_kernels()->continue_ratios(rows, delta, 0, whitener->b);
  od_kernels()->continue_ratios(rows, 2 * delta, 0, whitener->c);
  /* v_t tends to 1 so fast that the product of them all is of the order of rows^(delta^2). */
  const double product = od_kernels()->inverse_root(rows, od_fractional_variance(delta),
                                                    whitener->c, whitener->b, whitener->scale);
  whitener->logdet = -2 * log(product);
}

void od_whiten(od_whitener *whitener, double *x) {
  if (whitener->delta == 0) return;
  od_power_filter_between(&whitener->filter, whitener->delta, whitener->rows, whitener->b,
                          whitener->scale, x);
}

void od_whiten_transposed(od_whitener *whitener, double *x) {
  od_kernels()->multiply(whitener->rows, x, whitener->scale, x);
  od_reverse(whitener->rows, x);
  od_power_filter_apply(&whitener->filter, whitener->delta, whitener->rows, x);
  od_reverse(whitener->rows, x);
  od_kernels()->multiply(whitener->rows, x, whitener->b, x);
}

void od_colour(const od_whitener *whitener, od_power_filter *filter, size_t from, double *x) {
  const size_t n = whitener->rows - from;
  for (size_t t = 0; t < n; t++) x[t] /= whitener->scale[from + t];
  od_power_filter_apply(filter, -whitener->delta, n, x);
  for (size_t t = 0; t < n; t++) x[t] /= whitener->b[from + t];
}

/* (1 - B)^delta takes b_t choose(t, i) to (b_i / c_i) c_t choose(t, i). */
void od_whiten_polynomials(const od_whitener *whitener, size_t count, double *const *out,
                           size_t offset) {
  const double delta = whitener->delta;
  if (count == 0) return;
  od_kernels()->multiply(whitener->rows, whitener->c, whitener->scale, out[0] + offset);
  for (size_t i = 1; i < count; i++) {
    const double slope = ((double)i - delta) / ((double)i - 2 * delta) / (double)i;
    od_kernels()->ramp(whitener->rows, (double)(i - 1), slope, out[i - 1] + offset,
                       out[i] + offset);
  }
}
