#include "likelihood/bands.h"

#include "covariance/projection.h"
#include "model/model.h"
#include "numeric/fft.h"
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

/* Each run of gaps spoils a few differences, and a share s of those moves the estimates by about s,
 * which a standard error hides below 1 / sqrt(n). Such gaps keep the design's rough values, unless
 * they are much of the series. */
static bool is_blurred(const od_design *design) {
  const double much = 0.1;
  const double rows = (double)design->rows;
  return (double)od_runs_of_gaps(design) > sqrt(rows) || (double)design->gaps > much * rows;
}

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

/* Takes scratch for the edges of bands from the frequency `first` on. */
static od_status cut_bands(od_workspace *work, size_t length, size_t lags, size_t first,
                           od_band_edges *bands) {
  const double n = (double)(length - 1);
  const size_t last = (length - 1) / 2;
  const double fineness = sqrt(sqrt(fmax(n / coarse_length, 1)));
  const double widest = n / 2 / (fineness * (least_bands + bands_a_lag * (double)lags));
  const double growth = 1 / (bands_to_an_end * fineness);
  size_t *edge = od_take(work, last + 2, sizeof *edge);
  OD_TRY(od_allocated(work));
  *bands = (od_band_edges){length, 0, edge};
  for (edge[0] = first; *edge <= last; edge++, bands->count++) {
    edge[1] = *edge + 1 + (size_t)fmin((double)od_min_size(*edge, last - *edge) * growth, widest);
  }
  return OD_OK;
}

od_status od_residual_differences(od_workspace *work, const od_design *design, size_t differences,
                                  const od_bridge *bridge, size_t n, double *x) {
  od_columns columns = {.rows = n, .column = od_take(work, design->terms + 1, sizeof(double *))};
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i <= design->terms; i++) {
    if (i < design->trend_terms && design->term[i] < differences + design->seasonal_d) continue;
    double *column = od_copy_of(work, design->column[i], design->rows);
    OD_TRY(od_allocated(work));
    od_design_difference(design, (int)differences, design->rows, column);
    if (bridge) od_bridge_apply(bridge, column);
    columns.column[columns.count++] = column;
  }
  od_projection projection = {.order = columns.count, .may_be_singular = true};
  OD_TRY(od_project(work, &columns, &projection));
  od_copy(n, columns.column[columns.count - 1], x);
  return OD_OK;
}

/* Each frequency counts once, but the mean counts half, being real. */
static void sum_transform(od_band_edges edges, const double *w, bool with_mean,
                          od_band_sums *bands) {
  const double step = 2 * OD_PI / (double)edges.length;
  const double share = 1 / ((double)(edges.edge[edges.count] - 1) + (with_mean ? 0.5 : 0));
  od_fill(bands->count, OD_PI / 2, bands->angle);
  for (size_t i = 0; i < edges.count; i++) {
    const size_t k = edges.edge[i];
    const size_t width = edges.edge[i + 1] - k;
    const double weight = k > 0 ? share : with_mean ? share / 2 : 0;
    double real = 0;
    for (size_t j = k; j < k + width && !bands->blur; j++) real += w[2 * j];
    bands->angle[i] = step * (k == 0 ? mean_frequency : (double)k + (double)(width - 1) / 2);
    bands->weight[i] = weight * (double)width;
    bands->power[i] = weight * od_dot(2 * width, w + 2 * k, w + 2 * k);
    bands->real[i] = weight * real;
  }
}

/* The mean's frequency is a source of blur even where its own power has no weight. */
od_status od_sum_in_bands(od_workspace *work, const od_design *design, size_t differences,
                          size_t lags, od_band_sums *bands) {
  const bool blurred = is_blurred(design);
  size_t n = design->rows - design->seasonal_d * design->period - differences;
  if (lags == 0 && !blurred) n = od_quick_length(n + 1) - 1; /* there are no modes to rank */
  const bool with_mean =
      design->m <= differences && design->trend < (int)(differences + design->seasonal_d);
  const size_t length = blurred ? od_fft_length(n + 1) : n + 1;
  od_band_edges edges;
  /* A blur costs the square of the bands, and few pairs of values leave them little to resolve. */
  const double seen = 1 - (double)design->gaps / (double)design->rows;
  lags = (size_t)((double)lags * fmin(4 * seen * seen, 1));
  OD_TRY(cut_bands(work, length, lags, with_mean || blurred ? 0 : 1, &edges));
  *bands = (od_band_sums){.n = (double)(n - (blurred ? design->gaps : 0)),
                          .count = blurred ? edges.count : od_whole_panels(edges.count)};
  bands->angle = od_doubles(work, bands->count);
  bands->weight = od_zeros(work, bands->count);
  bands->power = od_zeros(work, bands->count);
  bands->real = od_zeros(work, bands->count);
  if (blurred) bands->blur = od_doubles(work, bands->count * bands->count);
  const od_mark mark = od_top(work);
  double *x = od_zeros(work, length);
  double *w = od_doubles(work, length + 2);
  od_bridge bridge;
  OD_TRY(od_allocated(work));
  if (blurred) {
    OD_TRY(od_bridge_open(work, design, differences, &bridge));
    OD_TRY(od_find_blur(work, &bridge, !with_mean, edges, bands->blur));
  }
  OD_TRY(od_residual_differences(work, design, differences, blurred ? &bridge : NULL, n, x + 1));
  OD_TRY(od_fourier_transform(work, length, x, w));
  sum_transform(edges, w, with_mean, bands);
  od_release(work, mark);
  return OD_OK;
}
