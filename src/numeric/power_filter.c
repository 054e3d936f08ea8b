#include "numeric/power_filter.h"

#include "numeric/special.h"
#include "numeric/vector.h"

/* The exponentials take more arithmetic than an FFT but less memory, so wider vectors favour them:
 * measured, they win from about 12000 points with two lanes, and from 400 with four. */
static size_t longest_by_fft(void) {
  return od_kernels()->lanes > 2 ? 400 : 12000;
}

od_status od_power_filter_open(od_workspace *work, size_t capacity, od_power_filter *filter) {
  *filter = (od_power_filter){.capacity = capacity, .by_fft = capacity <= longest_by_fft()};
  return filter->by_fft ? od_convolution_open(work, capacity, &filter->convolution)
                        : od_exponentials_open(work, capacity, &filter->exponentials);
}

static void set_exponent(od_power_filter *filter, double exponent) {
  if (exponent == filter->exponent) return;
  filter->exponent = exponent;
  if (filter->by_fft) {
    od_binomial_series(filter->capacity, exponent, filter->convolution.data);
    od_convolution_set_kernel(&filter->convolution, filter->capacity, filter->convolution.data);
  } else {
    od_exponentials_set(&filter->exponentials, exponent);
  }
}

void od_power_filter_between(od_power_filter *filter, double exponent, size_t n,
                             const double *before, const double *after, double *x) {
  set_exponent(filter, exponent);
  if (filter->exponent != 0 && !filter->by_fft) {
    od_exponentials_apply(&filter->exponentials, n, before, after, x);
    return;
  }
  od_copy_times(n, x, before, x);
  if (filter->exponent != 0) od_convolve(&filter->convolution, n, x);
  od_copy_times(n, x, after, x);
}

void od_power_filter_apply(od_power_filter *filter, double exponent, size_t n, double *x) {
  od_power_filter_between(filter, exponent, n, NULL, NULL, x);
}
