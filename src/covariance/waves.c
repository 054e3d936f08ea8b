#include "covariance/waves.h"

#include "numeric/vector.h"

/* A difference at a lag multiplies z^t by z^lag - 1 = 2 i sin(lag angle / 2) z^(lag / 2). */
static void difference(size_t lag, size_t times, od_sinusoid *wave, double *height) {
  const double half = (double)lag * wave->angle / 2;
  *height *= pow(2 * sin(half), (double)times);
  wave->phase += (double)times * (half + OD_PI / 2);
}

/* The design's columns are the waves less what the earlier mean terms explain of them. */
static void orthogonalise(const od_design *design, const od_columns *columns) {
  double *const *term = columns->column + columns->integrated;
  for (size_t j = design->terms - columns->waves; j < design->terms; j++) {
    const double *along = design->factor + j * (design->terms + 1);
    od_kernels()->subtract(columns->rows, j, along, (const double *const *)term, term[j]);
    od_scale(columns->rows, 1 / along[j], term[j]);
  }
}

od_status od_predict_waves(od_workspace *work, const od_design *design, size_t differences,
                           const double *partial, const od_columns *columns) {
  const od_kernel_set *kernels = od_kernels();
  const size_t padded = od_whole_panels(columns->waves);
  double *const *out = columns->column + od_first_wave_in(columns);
  double *z = od_zeros(work, 2 * padded);
  double *forward = od_zeros(work, 2 * padded);
  OD_TRY(od_allocated(work));
  for (size_t j = 0; j < columns->waves; j++) {
    od_sinusoid wave = design->wave[j];
    double height = 1;
    difference(1, differences, &wave, &height);
    difference(design->period, design->seasonal_d, &wave, &height);
    z[2 * j] = cos(wave.angle);
    z[2 * j + 1] = sin(wave.angle);
    forward[2 * j] = height * cos(wave.phase);
    forward[2 * j + 1] = height * sin(wave.phase);
  }
  double *backward = od_copy_of(work, forward, 2 * padded);
  OD_TRY(od_allocated(work));
  for (size_t t = 0; t < columns->rows; t++) {
    for (size_t j = 0; j < columns->waves; j++) out[j][t] = forward[2 * j];
    kernels->complex_multiply(padded, forward, z, forward);
    kernels->mix(2 * padded, 1, -partial[t], -partial[t], forward, backward);
  }
  orthogonalise(design, columns);
  return od_spend(work, (double)columns->rows * (double)padded * (double)(10 + design->terms));
}
