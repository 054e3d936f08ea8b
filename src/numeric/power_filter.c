#include "numeric/power_filter.h"

#include "numeric/special.h"

od_status od_power_filter_open(od_workspace *work, size_t capacity, od_power_filter *filter) {
  *filter = (od_power_filter){.capacity = capacity};
  return od_convolution_open(work, capacity, &filter->convolution);
}

void od_power_filter_set(od_power_filter *filter, double exponent) {
  if (exponent == filter->exponent) return;
  filter->exponent = exponent;
  od_binomial_series(filter->capacity, exponent, filter->convolution.data);
  od_convolution_set_kernel(&filter->convolution, filter->capacity, filter->convolution.data);
}

void od_power_filter_apply(od_power_filter *filter, size_t n, double *x) {
  if (filter->exponent != 0) od_convolve(&filter->convolution, n, x);
}
