/* One-step errors are white whatever d is, so no power leaks from their low frequencies. */
#include "diagnose/peaks.h"

#include "model/cycles.h"
#include "model/timing.h"
#include "numeric/periodogram.h"
#include "numeric/vector.h"

typedef struct {
  size_t size;
  double *sum, *count; /* of the errors in each cell; and then their transforms */
} grid;

typedef struct {
  double count, mean, squares; /* about the mean */
} moments;

static moments moments_of(size_t n, const double *z) {
  moments m = {0};
  for (size_t t = 0; t < n; t++) {
    if (isnan(z[t])) continue;
    const double change = z[t] - m.mean;
    m.mean += change / ++m.count;
    m.squares += change * (z[t] - m.mean);
  }
  return m;
}

/* Also chooses the frequencies. The grid is a circle, so it needs no origin. Uneven times are
 * rounded to a sixteenth of the shortest period, which is two steps unless gaps fill the record. */
static od_status place_errors(od_workspace *work, const od_series *series, const double *z,
                              double mean, grid *g, od_peaks *peaks) {
  const od_timing *timing = &series->timing;
  const double steps = timing->time ? timing->time[series->n - 1] / timing->step + 1
                                    : od_span_of(series->n, series->y);
  peaks->count = (size_t)(timing->time ? fmin(steps / 2, 4 * (double)series->n) : steps / 2);
  peaks->spacing = 1 / steps;
  g->size = timing->time ? 16 * peaks->count : (size_t)steps;
  g->sum = od_zeros(work, g->size);
  g->count = od_zeros(work, g->size);
  OD_TRY(od_allocated(work));
  for (size_t t = 0; t < series->n; t++) {
    if (isnan(z[t])) continue;
    const double place = timing->time ? timing->time[t] / timing->step / steps : 0;
    const size_t cell = (timing->time ? (size_t)round(place * (double)g->size) : t) % g->size;
    g->sum[cell] += z[t] - mean;
    g->count[cell]++;
  }
  return OD_OK;
}

static od_status transform(od_workspace *work, size_t size, double **x) {
  const double *cells = *x;
  *x = od_doubles(work, size + 2);
  OD_TRY(od_allocated(work));
  return od_fourier_transform(work, size, cells, *x);
}

/* Half the sum of squares that a sine and a cosine explain (Lomb 1976). With Z the transform of the
 * n errors, and W that of the counts at twice the frequency, it is
 * (n |Z|^2 - Re(Z^2 conj W)) / (n^2 - |W|^2). Where |W| = n the two waves are one. */
static double lomb_power(const grid *g, size_t k, double n) {
  const bool is_folded = 2 * k > g->size / 2;
  const double *z = g->sum + 2 * k;
  const double *w = g->count + 2 * (is_folded ? g->size - 2 * k : 2 * k);
  const double power = z[0] * z[0] + z[1] * z[1];
  const double determinant = n * n - w[0] * w[0] - w[1] * w[1];
  if (determinant < 1e-9 * n * n) return power / (2 * n);
  const double cross = 2 * z[0] * z[1] * (is_folded ? -w[1] : w[1]);
  return (n * power - (z[0] * z[0] - z[1] * z[1]) * w[0] - cross) / determinant;
}

/* The share of the squares that one frequency explains passes x with probability
 * (1 - x)^(freedom / 2 - 1), as in Fisher's (1929) test. The frequencies count as independent. */
od_status od_find_peaks(od_workspace *work, const od_series *series, const double *z,
                        const double *own, size_t waves, double level, od_peaks *peaks) {
  const moments errors = moments_of(series->n, z);
  const moments left = moments_of(series->n, own);
  const double freedom = left.count - 1 - (double)waves;
  if (freedom < 1 || !(left.squares > 0)) {
    return od_fail(work, OD_TOO_SHORT, "`y` has too few one-step errors for a periodogram.");
  }
  grid g;
  OD_TRY(place_errors(work, series, z, errors.mean, &g, peaks));
  OD_TRY(transform(work, g.size, &g.sum));
  OD_TRY(transform(work, g.size, &g.count));
  peaks->ratio = od_doubles(work, peaks->count);
  OD_TRY(od_allocated(work));
  for (size_t k = 0; k < peaks->count; k++) {
    peaks->ratio[k] = lomb_power(&g, k + 1, errors.count) * freedom / left.squares;
  }
  const double tail = -expm1(log(level) / (double)peaks->count);
  peaks->critical = freedom > 2 ? -freedom / 2 * expm1(log(tail) / (freedom / 2 - 1)) : INFINITY;
  return OD_OK;
}
