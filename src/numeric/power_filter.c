/* Coefficient k >= 1 of (1 - z)^a is
 *
 *     -sin(pi a) / pi * integral over s > 0 of exp(-k s) (exp(s) - 1)^a.
 *
 * With s proportional to exp(u - exp(-u)), the trapezoid rule in u reaches rounding error with
 * O(log n) nodes for all OD_RUN < k < n. Each node is then one number that decays from run to run,
 * and stands for all the past before the previous run. The nodes do not depend on a. The work is
 * small matrix products that stay in the cache, however long the sequence. */
#include "numeric/power_filter.h"

#include "numeric/special.h"
#include "numeric/vector.h"

enum {
  RUNS = 32, /* filtered at a time */
  CHUNK = RUNS * OD_RUN,
  MERGED = 8, /* nodes past the last, so slow that it stands for them */
  MAX_NODES = 96
};

static const double fine_spacing = 0.27;
static const double coarse_spacing = 0.6;
static const double lowest_u = -3.2;
static const double fastest_rate = 1.7;
static const double reach = 5.5; /* the nodes serve lags up to this over the rate at u = 0 */

struct od_nodes {
  size_t count;
  double log_gap[MAX_NODES + MERGED]; /* log(exp(s) - 1) */
  double width[MAX_NODES + MERGED];   /* ds */
  double loss[MAX_NODES];             /* 1 - exp(-s OD_RUN) */
  double gather[OD_RUN * MAX_NODES];  /* from each place in a run to its end */
  double scatter[MAX_NODES * OD_RUN]; /* from there to each place in the run after the next */
};

static void fill_nodes(size_t count, double spacing, struct od_nodes *nodes) {
  nodes->count = count;
  for (size_t i = 0; i < count + MERGED; i++) {
    const double u = lowest_u + ((double)(count - 1) - (double)i) * spacing;
    const double s = fastest_rate * exp(-(double)i * spacing - exp(-u));
    nodes->log_gap[i] = log(expm1(s));
    nodes->width[i] = spacing * s * (1 + exp(-u));
    if (i >= count) continue;
    nodes->loss[i] = -expm1(-s * OD_RUN);
    for (size_t t = 0; t < OD_RUN; t++) {
      nodes->gather[t * count + i] = exp(-s * (double)(OD_RUN - 1 - t));
      nodes->scatter[i * OD_RUN + t] = exp(-s * (double)(OD_RUN + 1 + t));
    }
  }
}

static const struct od_nodes *find_nodes(od_workspace *work, size_t capacity, bool is_coarse) {
  const double spacing = is_coarse ? coarse_spacing : fine_spacing;
  const double highest_u = log(fastest_rate * fmax((double)capacity, 100) / reach);
  const size_t count = od_whole_panels((size_t)ceil(1 + (highest_u - lowest_u) / spacing));
  bool is_new;
  struct od_nodes *nodes =
      od_cached(work, OD_EXPONENTIALS, count + is_coarse, sizeof *nodes, &is_new);
  if (is_new) fill_nodes(count, spacing, nodes);
  return nodes;
}

static od_status open_exponentials(od_workspace *work, size_t capacity, od_exponentials *filter) {
  filter->nodes = filter->fine = find_nodes(work, capacity, false);
  filter->coarse = find_nodes(work, capacity, true);
  OD_TRY(od_allocated(work));
  filter->gather = od_doubles(work, OD_RUN * filter->fine->count);
  filter->states = od_doubles(work, (RUNS + 1) * filter->fine->count);
  return od_allocated(work);
}

static void set_exponentials(od_exponentials *filter, double a) {
  const struct od_nodes *nodes = filter->nodes;
  const size_t count = nodes->count;
  const double factor = -sin(OD_PI * a) / OD_PI;
  double weight[MAX_NODES + MERGED];
  od_kernels()->exponential(count + MERGED, a, nodes->log_gap, weight);
  od_kernels()->multiply(count + MERGED, weight, nodes->width, weight);
  od_scale(count + MERGED, factor, weight);
  for (size_t i = count + MERGED; i-- > count;) weight[i - 1] += weight[i];
  for (size_t t = 0; t < OD_RUN; t++) {
    od_kernels()->multiply(count, weight, nodes->gather + t * count, filter->gather + t * count);
  }
  od_fill(OD_RUN, 0, filter->near);
  od_binomial_series(2 * (size_t)OD_RUN, a, filter->near + OD_RUN);
}

static bool is_silent(size_t n, const double *x) {
  return x[0] == 0 && x[n - 1] == 0 && od_kernels()->largest(n, x) == 0;
}

/* `in` starts with the run before the chunk, and row 0 of the states is the past before that.
 * Where it is silent, as an impulse response soon is, only the states' own decay is left. */
static void filter_chunk(const od_exponentials *filter, size_t runs, const double *in,
                         double *out) {
  const od_kernel_set *kernels = od_kernels();
  const struct od_nodes *nodes = filter->nodes;
  const size_t count = nodes->count;
  const od_rows past = {in, OD_RUN};
  const bool silent = is_silent((runs + 1) * OD_RUN, in);
  if (silent) {
    od_fill(runs * count, 0, filter->states + count);
  } else {
    kernels->product(runs, count, OD_RUN, past, (od_rows){filter->gather, (ptrdiff_t)count}, false,
                     filter->states + count, count);
  }
  kernels->accumulate(runs, count, nodes->loss, filter->states);
  const od_rows toeplitz = {filter->near + 2 * (size_t)OD_RUN, -1};
  kernels->product(runs, OD_RUN, count, (od_rows){filter->states, (ptrdiff_t)count},
                   (od_rows){nodes->scatter, OD_RUN}, false, out, OD_RUN);
  if (!silent)
    kernels->product(runs, OD_RUN, 2 * (size_t)OD_RUN, past, toeplitz, true, out, OD_RUN);
  od_copy(count, filter->states + runs * count, filter->states);
  od_flush(count, filter->states);
}

static void apply_exponentials(const od_exponentials *filter, size_t n, const double *before,
                               const double *after, double *x) {
  const size_t unit = (size_t)OD_PANEL * OD_RUN;
  _Alignas(64) double in[OD_RUN + CHUNK];
  _Alignas(64) double out[CHUNK];
  od_fill(OD_RUN, 0, in);
  od_fill(filter->nodes->count, 0, filter->states);
  for (size_t start = 0; start < n; start += CHUNK) {
    const size_t length = od_min_size(CHUNK, n - start);
    const size_t padded = (length + unit - 1) / unit * unit;
    od_copy_times(length, x + start, before ? before + start : NULL, in + OD_RUN);
    od_fill(padded - length, 0, in + OD_RUN + length);
    filter_chunk(filter, padded / OD_RUN, in, out);
    od_copy_times(length, out, after ? after + start : NULL, x + start);
    od_copy(OD_RUN, in + padded, in);
  }
}

/* The exponentials take more arithmetic than an FFT but less memory, so wider vectors favour them:
 * measured, they win from about 12000 points with two lanes, and from 400 with four. */
static size_t longest_by_fft(void) {
  return od_kernels()->lanes > 2 ? 400 : 12000;
}

od_status od_power_filter_open(od_workspace *work, size_t capacity, od_power_filter *filter) {
  *filter = (od_power_filter){.capacity = capacity, .by_fft = capacity <= longest_by_fft()};
  return filter->by_fft ? od_convolution_open(work, capacity, &filter->convolution)
                        : open_exponentials(work, capacity, &filter->exponentials);
}

void od_power_filter_coarsen(od_power_filter *filter, bool is_coarse) {
  od_exponentials *far = &filter->exponentials;
  const struct od_nodes *nodes = is_coarse ? far->coarse : far->fine;
  if (nodes != far->nodes) filter->exponent = NAN;
  far->nodes = nodes;
}

static void set_exponent(od_power_filter *filter, double exponent) {
  if (exponent == filter->exponent) return;
  filter->exponent = exponent;
  if (filter->by_fft) {
    od_binomial_series(filter->capacity, exponent, filter->convolution.data);
    od_convolution_set_kernel(&filter->convolution, filter->capacity, filter->convolution.data);
  } else {
    set_exponentials(&filter->exponentials, exponent);
  }
}

void od_power_filter_between(od_power_filter *filter, double exponent, size_t n,
                             const double *before, const double *after, double *x) {
  set_exponent(filter, exponent);
  if (filter->exponent != 0 && !filter->by_fft) {
    apply_exponentials(&filter->exponentials, n, before, after, x);
    return;
  }
  od_copy_times(n, x, before, x);
  if (filter->exponent != 0) od_convolve(&filter->convolution, n, x);
  od_copy_times(n, x, after, x);
}

void od_power_filter_apply(od_power_filter *filter, double exponent, size_t n, double *x) {
  od_power_filter_between(filter, exponent, n, NULL, NULL, x);
}
