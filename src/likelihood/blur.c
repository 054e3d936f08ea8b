#include "likelihood/blur.h"

#include "model/polynomial.h"
#include "numeric/fft.h"
#include "numeric/vector.h"

/* It keeps the normal equations solvable however long a gap is. */
static const double ridge = 1e-10;

/* The inner product of the differences of impulses at two gaps. */
static double overlap(const od_bridge *b, size_t earlier, size_t later) {
  const size_t from = od_max_size(later, b->order);
  const size_t to = od_min_size(earlier + b->order + 1, b->design->rows);
  return od_dot(to - from, b->polynomial + (from - earlier), b->polynomial + (from - later));
}

static od_status factorise(od_workspace *work, od_bridge *b) {
  const size_t *gap = b->design->gap;
  size_t cells = 0;
  for (size_t i = 0, first = 0; i < b->design->gaps; i++) {
    while (gap[first] + b->order < gap[i]) first++;
    b->first[i] = first;
    cells += i + 1 - first;
  }
  double *row = od_doubles(work, cells);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < b->design->gaps; i++) {
    const size_t first = b->first[i];
    b->row[i] = row;
    for (size_t k = first; k <= i; k++) {
      const double *other = b->row[k] + (first - b->first[k]);
      const double rest = overlap(b, gap[k], gap[i]) - od_dot(k - first, row, other);
      row[k - first] = k < i ? rest / other[k - first] : sqrt(fmax(rest, 0) + ridge);
    }
    row += i + 1 - first;
    OD_TRY(od_spend(work, (double)(i + 1 - first) * (double)(i + 50 - first)));
  }
  return OD_OK;
}

od_status od_bridge_open(od_workspace *work, const od_design *design, size_t differences,
                         od_bridge *b) {
  const size_t order = differences + design->seasonal_d * design->period;
  *b = (od_bridge){.design = design, .order = order};
  b->polynomial = od_zeros(work, order + 1);
  b->first = od_take(work, design->gaps, sizeof *b->first);
  b->row = od_take(work, design->gaps, sizeof *b->row);
  b->value = od_doubles(work, design->gaps);
  b->padded = od_doubles(work, design->rows + order);
  OD_TRY(od_allocated(work));
  b->polynomial[0] = 1;
  od_difference_from_zero(1, (int)differences, order + 1, b->polynomial);
  od_difference_from_zero(design->period, (int)design->seasonal_d, order + 1, b->polynomial);
  return factorise(work, b);
}

void od_bridge_apply(const od_bridge *b, double *x) {
  const od_design *design = b->design;
  const size_t n = design->rows - b->order;
  od_fill(b->order, 0, b->padded);
  od_copy(n, x, b->padded + b->order);
  od_fill(b->order, 0, b->padded + design->rows);
  for (size_t i = 0; i < design->gaps; i++) {
    const size_t width = i - b->first[i];
    const double sum = od_dot(b->order + 1, b->polynomial, b->padded + design->gap[i]);
    b->value[i] = (sum - od_short_dot(width, b->row[i], b->value + b->first[i])) / b->row[i][width];
  }
  for (size_t i = design->gaps; i-- > 0;) {
    const size_t width = i - b->first[i];
    const double value = b->value[i] / b->row[i][width];
    for (size_t k = 0; k < width; k++) b->value[b->first[i] + k] -= value * b->row[i][k];
    od_add_scaled(b->order + 1, -value, b->polynomial, b->padded + design->gap[i]);
  }
  od_copy(n, b->padded + b->order, x);
}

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

/* Each column is measured: a chirp that sweeps one band, and so has a level spectrum there, is
 * treated as the series is. */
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
