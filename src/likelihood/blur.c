/* Each column is measured: a chirp that sweeps one band, and so has a level spectrum there, is
 * treated as the series is. */
#include "likelihood/blur.h"

#include "model/model.h"
#include "numeric/fft.h"
#include "numeric/vector.h"

/* exp(i phase), whose frequency goes evenly from one angle to another. */
static void fill_chirp(size_t n, double from, double to, double *real, double *imaginary) {
  const double rise = (to - from) / (double)n;
  const double bend[2] = {cos(rise), sin(rise)};
  double turn[2] = {cos(from), sin(from)};
  double z[2] = {1, 0};
  for (size_t t = 0; t < n; t++) {
    real[t] = z[0];
    imaginary[t] = z[1];
    z[0] = real[t] * turn[0] - imaginary[t] * turn[1];
    z[1] = real[t] * turn[1] + imaginary[t] * turn[0];
    const double cosine = turn[0];
    turn[0] = cosine * bend[0] - turn[1] * bend[1];
    turn[1] = cosine * bend[1] + turn[1] * bend[0];
  }
}

/* Puts x, so treated, in every second place of z. `constant` is NULL, or a bridged one. */
static void treat(const od_bridge *bridge, const double *constant, size_t n, double *x, double *z) {
  od_bridge_apply(bridge, x);
  if (constant) {
    od_add_scaled(n, -od_dot(n, constant, x) / od_dot(n, constant, constant), constant, x);
  }
  for (size_t t = 0; t < n; t++) z[2 * t] = x[t];
}

/* A real series has each frequency with its negative. */
static double mean_power(od_band_edges bands, size_t band, const double *z) {
  const size_t first = bands.edge[band];
  const size_t width = bands.edge[band + 1] - first;
  const double *positive = z + 2 * first;
  const double *negative = first == 0 ? z : z + 2 * (bands.length + 1 - first - width);
  return (od_dot(2 * width, positive, positive) + od_dot(2 * width, negative, negative)) /
         (double)width;
}

od_status od_find_blur(od_workspace *work, const od_bridge *bridge, bool centred,
                       od_band_edges bands, double *blur) {
  const od_mark mark = od_top(work);
  const size_t n = bridge->design->rows - bridge->order;
  const double step = 2 * OD_PI / (double)bands.length;
  double *chirp = od_doubles(work, 2 * n);
  double *constant = od_doubles(work, n);
  double *z = od_doubles(work, 2 * bands.length);
  double *spare = od_doubles(work, 2 * bands.length);
  OD_TRY(od_allocated(work));
  const od_fft *fft = od_fft_plan(work, bands.length);
  OD_TRY(od_allocated(work));
  od_fill(n, 1, constant);
  od_bridge_apply(bridge, constant);
  for (size_t source = 0; source < bands.count; source++) {
    const double from = step * fmax((double)bands.edge[source] - 0.5, 0);
    const double to = step * ((double)bands.edge[source + 1] - 0.5);
    fill_chirp(n, from, to, chirp, chirp + n);
    for (size_t i = 0; i < 2; i++)
      treat(bridge, centred ? constant : NULL, n, chirp + i * n, z + i);
    od_fill(2 * (bands.length - n), 0, z + 2 * n);
    od_fft_forward(fft, z);
    od_fft_sort(fft, &z, &spare);
    for (size_t band = 0; band < bands.count; band++) {
      blur[band * bands.count + source] = (to - from) / (double)n * mean_power(bands, band, z);
    }
    OD_TRY(od_spend(work, 200 * (double)n));
  }
  od_release(work, mark);
  return OD_OK;
}
