#include "likelihood/bands.h"

#include "covariance/projection.h"
#include "model/model.h"
#include "numeric/periodogram.h"
#include "numeric/vector.h"

/* The spectrum must be nearly level across a band. It can have a pole at 0 or at pi, so a band is
 * at most a share of its distance from them, and it turns once for each lag of the model. */
static const double bands_to_an_end = 3;
static const double least_bands = 16;
static const double bands_a_lag = 6;

/* The bias of summing falls as the square of the width, and must keep below a standard error, so
 * from this length on the bands narrow as its fourth root. */
static const double coarse_length = 2000;

/* The mean of n values has about the variance of a frequency this share of the first. */
static const double mean_frequency = 0.25;

/* The squares of a series' partial sums, over n times its own, are 1/6 for white noise and seldom
 * below this. A dip at frequency zero takes them far lower. */
static const double dipped_sums = 0.02;

od_status od_band_differences(od_workspace *work, const od_design *design, double d, size_t most,
                              size_t *differences) {
  const od_mark mark = od_top(work);
  double *x = od_copy_of(work, design->column[design->terms], design->rows);
  OD_TRY(od_allocated(work));
  const size_t n = od_design_difference(design, 0, design->rows, x);
  const double squares = od_dot(n, x, x);
  od_difference_from_zero(1, -1, n, x);
  const bool dips = od_dot(n, x, x) < dipped_sums * (double)n * squares;
  *differences = dips ? 0 : od_max_size(1, od_min_size(od_least_differences(d), most));
  od_release(work, mark);
  return OD_OK;
}

typedef struct {
  size_t last; /* Fourier frequency */
  double widest, growth;
} banding;

static size_t width_from(const banding *b, size_t first) {
  const double from_an_end = (double)od_min_size(first, b->last - first);
  return 1 + (size_t)fmin(from_an_end * b->growth, b->widest);
}

/* Sets x to 0 and then the differences, less their least-squares fit on those of the mean terms. */
static od_status fill_differences(od_workspace *work, const od_design *design, size_t differences,
                                  size_t n, double *x) {
  od_columns columns = {.rows = n, .column = od_take(work, design->terms + 1, sizeof(double *))};
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i <= design->terms; i++) {
    if (i < design->trend_terms && design->term[i] < differences + design->seasonal_d) continue;
    double *column = od_copy_of(work, design->column[i], design->rows);
    OD_TRY(od_allocated(work));
    od_design_difference(design, (int)differences, design->rows, column);
    columns.column[columns.count++] = column;
  }
  od_projection projection = {.order = columns.count, .may_be_singular = true};
  projection.factor = od_doubles(work, columns.count * columns.count);
  OD_TRY(od_allocated(work));
  OD_TRY(od_project(work, &columns, &projection));
  x[0] = 0;
  od_copy(n, columns.column[columns.count - 1], x + 1);
  return OD_OK;
}

/* Each frequency counts once, but the mean counts half, being real. */
static void sum_transform(const banding *b, const double *w, bool with_mean, od_band_sums *bands) {
  const double step = 2 * OD_PI / (bands->n + 1);
  const double share = 1 / ((double)b->last + (with_mean ? 0.5 : 0));
  for (size_t i = 0, k = with_mean ? 0 : 1; i < bands->count; i++) {
    const size_t width = width_from(b, k);
    const double weight = k == 0 ? share / 2 : share;
    double real = 0;
    for (size_t j = k; j < k + width; j++) real += w[2 * j];
    bands->angle[i] = step * (k == 0 ? mean_frequency : (double)k + (double)(width - 1) / 2);
    bands->weight[i] = weight * (double)width;
    bands->power[i] = weight * od_dot(2 * width, w + 2 * k, w + 2 * k);
    bands->real[i] = weight * real;
    k += width;
  }
}

od_status od_sum_in_bands(od_workspace *work, const od_design *design, size_t differences,
                          size_t lags, od_band_sums *bands) {
  const size_t n = design->rows - design->seasonal_d * design->period - differences;
  const double fineness = sqrt(sqrt(fmax((double)n / coarse_length, 1)));
  const double resolution = fineness * (least_bands + bands_a_lag * (double)lags);
  const banding b = {n / 2, (double)n / 2 / resolution, 1 / (bands_to_an_end * fineness)};
  const bool with_mean =
      design->m <= differences && design->trend < (int)(differences + design->seasonal_d);
  *bands = (od_band_sums){.n = (double)n};
  for (size_t k = with_mean ? 0 : 1; k <= b.last; k += width_from(&b, k)) bands->count++;
  bands->angle = od_doubles(work, bands->count);
  bands->weight = od_doubles(work, bands->count);
  bands->power = od_doubles(work, bands->count);
  bands->real = od_doubles(work, bands->count);
  const od_mark mark = od_top(work);
  double *x = od_doubles(work, n + 1);
  double *w = od_doubles(work, n + 3);
  OD_TRY(od_allocated(work));
  OD_TRY(fill_differences(work, design, differences, n, x));
  OD_TRY(od_fourier_transform(work, n + 1, x, w));
  sum_transform(&b, w, with_mean, bands);
  od_release(work, mark);
  return OD_OK;
}
