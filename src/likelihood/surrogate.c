/* With h the reciprocal of the spectrum in each band, v its weight and P its power, minus the
 * log-likelihood is
 *
 *     F = n/2 (log Q - sum v log h),      Q = sum h P.
 *
 * With the scores s = grad log h and the shares q = h P / Q, its derivatives are
 *
 *     grad F = n/2 sum (q - v) s,
 *     hess F = n/2 (sum q s s' - (sum q s)(sum q s)' + sum (q - v) hess log h),
 *
 * less a term of rank one for the free value c of bands.h. Where the likelihood integrates the mean
 * out, so is c, which adds half the log of C = sum h v, with derivatives of the same form. A
 * polynomial with the squared gain G adds log G or -log G to log h, and hess log G at the lags i
 * and k is 2 cos((i - k) w) / G - s s'.
 */
#include "likelihood/surrogate.h"

#include "likelihood/bands.h"
#include "numeric/vector.h"

static const double pole_reach = 0.5; /* how far below its pole the exact likelihood feels it */
static const double band_cost = 100;  /* operations */

/* A polynomial in B^lag, on the unit circle. */
typedef struct {
  double *cosine, *sine; /* of k lag angle, in the row k from 0 to the block's size */
  double least_gain;     /* what n values cannot tell from zero */
  bool is_one;           /* at the parameters last evaluated, as are these */
  double *real, *imaginary, *gain;
} transfer;

typedef struct {
  od_band_sums bands;
  double *log_gap; /* log |1 - z|^2 */
  double mean_log_gap;
  transfer transfer[OD_BLOCKS];
  double d;              /* last evaluated, as are these */
  double *memory;        /* |1 - z|^(2 d) */
  double *precision;     /* h */
  double squares;        /* Q */
  double c, c_curvature; /* C */
} spectrum;

struct od_surrogate {
  od_workspace *work;
  const od_options *options;
  size_t differences;
  double integrated; /* 1 if c is, and otherwise 0 */
  double pole, room; /* and the last d's distance from it */
  size_t start[OD_BLOCKS + 1];
  od_block_id block[OD_MAX_PARAMETERS];
  size_t samples;
  spectrum *sample;
  double *scratch; /* a row for each parameter, and five more */
};

bool od_has_surrogate(const od_likelihood *likelihood) {
  const od_options *options = likelihood->options;
  size_t coefficients = 0;
  for (od_block_id block = 0; block < OD_BLOCKS; block++) {
    if (od_is_polynomial(block)) coefficients += od_block_size(options, block);
  }
  return likelihood->criterion->exact && options->memory == OD_MEMORY_FRACTIONAL &&
         coefficients > 0 && od_parameter_count(options) == 1 + coefficients;
}

static od_status open_transfer(od_workspace *work, const od_band_sums *bands, size_t order,
                               double lag, transfer *t) {
  const size_t count = bands->count;
  t->cosine = od_doubles(work, (2 * order + 5) * count);
  OD_TRY(od_memory(work));
  t->sine = t->cosine + (order + 1) * count;
  t->real = t->sine + (order + 1) * count;
  t->imaginary = t->real + count;
  t->gain = t->imaginary + count;
  t->least_gain = lag * lag / (bands->n * bands->n);
  for (size_t j = 0; j < count; j++) {
    const double cosine = cos(lag * bands->angle[j]);
    const double sine = sin(lag * bands->angle[j]);
    t->cosine[j] = 1;
    t->sine[j] = 0;
    for (size_t at = j; at < order * count; at += count) {
      t->cosine[at + count] = t->cosine[at] * cosine - t->sine[at] * sine;
      t->sine[at + count] = t->sine[at] * cosine + t->cosine[at] * sine;
    }
  }
  return OD_OK;
}

static double lag_of(const od_options *options, od_block_id block) {
  return od_blocks[block].seasonal ? (double)options->period : 1;
}

static od_status open_spectrum(const od_surrogate *s, const od_design *design, spectrum *x) {
  od_workspace *work = s->work;
  double lags = 0;
  for (od_block_id block = 0; block < OD_BLOCKS; block++) {
    lags += lag_of(s->options, block) * (double)od_block_size(s->options, block);
  }
  *x = (spectrum){.d = NAN};
  OD_TRY(od_sum_in_bands(work, design, s->options->trend, s->differences, (size_t)lags, &x->bands));
  const size_t count = x->bands.count;
  x->log_gap = od_doubles(work, count);
  x->memory = od_doubles(work, count);
  x->precision = od_doubles(work, count);
  OD_TRY(od_memory(work));
  for (size_t j = 0; j < count; j++) x->log_gap[j] = 2 * log(2 * sin(x->bands.angle[j] / 2));
  x->mean_log_gap = od_dot(count, x->bands.weight, x->log_gap);
  for (od_block_id block = OD_BLOCK_D + 1; block < OD_BLOCKS; block++) {
    const size_t order = od_block_size(s->options, block);
    if (order == 0) continue;
    OD_TRY(open_transfer(work, &x->bands, order, lag_of(s->options, block), x->transfer + block));
  }
  return OD_OK;
}

od_status od_surrogate_open(const od_likelihood *likelihood, double d, od_surrogate **surrogate) {
  od_workspace *work = likelihood->work;
  od_surrogate *s = *surrogate = od_take(work, 1, sizeof *s);
  spectrum *sample = od_take(work, likelihood->samples, sizeof *sample);
  OD_TRY(od_memory(work));
  *s = (od_surrogate){
      .work = work,
      .options = likelihood->options,
      .integrated = likelihood->m > 0 || likelihood->options->method != OD_METHOD_EXACT,
      .pole = (double)likelihood->m + 0.5 + 0.1 / (double)likelihood->longest,
      .samples = likelihood->samples,
      .sample = sample};
  OD_TRY(od_band_differences(work, &likelihood->sample->design, d, likelihood->m, &s->differences));
  const size_t k = od_parameter_count(s->options);
  for (od_block_id block = 0; block <= OD_BLOCKS; block++) {
    s->start[block] = od_block_start(s->options, block);
  }
  for (size_t i = 0; i < k; i++) s->block[i] = od_block_of(s->options, i);
  size_t most = 0;
  for (size_t i = 0; i < s->samples; i++) {
    OD_TRY(open_spectrum(s, &likelihood->sample[i].design, sample + i));
    most = od_max_size(most, sample[i].bands.count);
  }
  s->scratch = od_doubles(work, (k + 5) * most);
  return od_memory(work);
}

static void set_transfer(size_t count, od_polynomial polynomial, transfer *t) {
  const od_kernel_set *kernels = od_kernels();
  const double *real = t->cosine;
  const double *imaginary = t->sine;
  for (size_t lag = 1; lag <= od_max_size(polynomial.order, 1); lag++) {
    const double c = polynomial.sign * polynomial.c[lag - 1];
    kernels->axpy(count, c, t->cosine + lag * count, real, t->real);
    kernels->axpy(count, c, t->sine + lag * count, imaginary, t->imaginary);
    real = t->real;
    imaginary = t->imaginary;
  }
  kernels->squared_modulus(count, real, imaginary, t->least_gain, t->gain);
}

/* The sum of weight log x. A run of equal weights shares one logarithm. */
static double weighted_logs(size_t count, const double *weight, const double *x) {
  const double large = 1e100;
  double sum = 0;
  double product = 1;
  for (size_t j = 0; j < count; j++) {
    product *= x[j];
    if (j + 1 == count || weight[j + 1] != weight[j] || product > large || product < 1 / large) {
      sum += weight[j] * log(product);
      product = 1;
    }
  }
  return sum;
}

static double evaluate_spectrum(const od_surrogate *s, const double *parameters, spectrum *x) {
  const od_kernel_set *kernels = od_kernels();
  const od_band_sums *bands = &x->bands;
  const size_t count = bands->count;
  const double d = parameters[0] - (double)s->differences;
  for (size_t j = 0; j < count && d != x->d; j++) x->memory[j] = exp(d * x->log_gap[j]);
  x->d = d;
  double *h = x->precision;
  od_fill(count, 1, h);
  for (od_block_id block = OD_BLOCK_D + 1; block < OD_BLOCKS; block++) {
    od_polynomial part = {parameters + s->start[block], s->start[block + 1] - s->start[block],
                          od_blocks[block].sign};
    while (part.order > 0 && part.c[part.order - 1] == 0) part.order--;
    transfer *t = x->transfer + block;
    t->is_one = part.order == 0;
    if (t->is_one) continue;
    set_transfer(count, part, t);
    (part.sign == OD_AR ? kernels->multiply : kernels->divide)(count, h, t->gain, h);
  }
  const double logs = weighted_logs(count, bands->weight, h) + d * x->mean_log_gap;
  kernels->multiply(count, h, x->memory, h);
  const double cross = od_dot(count, h, bands->real);
  x->c_curvature = od_dot(count, h, bands->weight);
  x->c = -cross / x->c_curvature;
  x->squares = od_dot(count, h, bands->power) + x->c * cross;
  return (bands->n * (log(x->squares) - logs) + s->integrated * log(x->c_curvature)) / 2;
}

/* The exact likelihood's pole is that of the variance of fractional noise. */
od_status od_surrogate_evaluate(od_surrogate *s, const double *parameters, double *loglik) {
  s->room = s->pole - parameters[0];
  *loglik = -(double)s->samples / 2 * log1p(pole_reach / s->room);
  size_t bands = 0;
  for (size_t i = 0; i < s->samples; i++) {
    *loglik -= evaluate_spectrum(s, parameters, s->sample + i);
    bands += s->sample[i].bands.count;
  }
  return od_spend(s->work, band_cost * (double)bands);
}

/* The derivative of log h by the parameter. */
static void fill_score(const od_surrogate *s, spectrum *x, size_t index, double *spare,
                       double *score) {
  const od_kernel_set *kernels = od_kernels();
  const size_t count = x->bands.count;
  if (index == 0) {
    od_copy(count, x->log_gap, score);
    return;
  }
  transfer *t = x->transfer + s->block[index];
  const size_t row = (index - s->start[s->block[index]] + 1) * count;
  if (t->is_one) set_transfer(count, (od_polynomial){&(double){0}, 0, OD_MA}, t);
  t->is_one = false;
  kernels->multiply(count, t->real, t->cosine + row, score);
  kernels->multiply(count, t->imaginary, t->sine + row, spare);
  od_add_scaled(count, 1, spare, score);
  kernels->divide(count, score, t->gain, score);
  od_scale(count, -2, score);
}

/* The sum of `misfit` times the second derivative of log h by two coefficients of one block. */
static double curvature_term(const od_surrogate *s, const spectrum *x, size_t first, size_t second,
                             const double *misfit, const double *const scores[2], double *spare) {
  const od_kernel_set *kernels = od_kernels();
  const size_t count = x->bands.count;
  const transfer *t = x->transfer + s->block[first];
  kernels->divide(count, misfit, t->gain, spare);
  const double direct = 2 * od_dot(count, spare, t->cosine + (second - first) * count);
  kernels->multiply(count, misfit, scores[0], spare);
  return -od_blocks[s->block[first]].sign * (direct - od_dot(count, spare, scores[1]));
}

/* What the scores are summed against. */
typedef struct {
  double *of_c;   /* each band's share of C, times c's weight in F over n/2 */
  double *share;  /* q, plus that */
  double *misfit; /* the same, less v */
  double *pull;   /* on c */
} band_weights;

static band_weights weigh_bands(const od_surrogate *s, const spectrum *x) {
  const od_kernel_set *kernels = od_kernels();
  const od_band_sums *bands = &x->bands;
  const size_t count = bands->count;
  const band_weights w = {s->scratch, s->scratch + count, s->scratch + 2 * count,
                          s->scratch + 3 * count};
  kernels->multiply(count, bands->weight, x->precision, w.of_c);
  od_scale(count, s->integrated / (bands->n * x->c_curvature), w.of_c);
  kernels->axpy(count, x->c, bands->weight, bands->real, w.pull);
  kernels->axpy(count, x->c, w.pull, bands->power, w.share);
  od_add_scaled(count, x->c, bands->real, w.share);
  kernels->multiply(count, w.share, x->precision, w.share);
  kernels->axpy(count, 1 / x->squares, w.share, w.of_c, w.share);
  kernels->multiply(count, w.pull, x->precision, w.pull);
  kernels->axpy(count, -1, bands->weight, w.share, w.misfit);
  return w;
}

static void add_derivatives(const od_surrogate *s, spectrum *x, size_t free, const size_t *index,
                            double *gradient, double *hessian) {
  const size_t count = x->bands.count;
  const double n = x->bands.n;
  const band_weights w = weigh_bands(s, x);
  double *spare = s->scratch + 4 * count;
  double *scores = spare + count;
  double mean[OD_MAX_PARAMETERS];
  double mean_of_c[OD_MAX_PARAMETERS];
  double pulled[OD_MAX_PARAMETERS];
  for (size_t k = 0; k < free; k++) {
    double *score = scores + k * count;
    fill_score(s, x, index[k], spare, score);
    mean_of_c[k] = od_dot(count, w.of_c, score);
    mean[k] = od_dot(count, w.share, score) - mean_of_c[k];
    pulled[k] = od_dot(count, w.pull, score);
    gradient[k] += n / 2 * od_dot(count, w.misfit, score);
    double column[OD_MAX_PARAMETERS];
    od_kernels()->multiply(count, w.share, score, spare);
    for (size_t i = 0; i <= k; i++) {
      column[i] = od_dot(count, spare, scores + i * count) - mean[i] * mean[k] -
                  n * mean_of_c[i] * mean_of_c[k] -
                  2 * pulled[i] * pulled[k] / (x->c_curvature * x->squares);
    }
    for (size_t i = 0; i <= k; i++) {
      if (index[i] > 0 && s->block[index[i]] == s->block[index[k]]) {
        const double *const pair[2] = {scores + i * count, score};
        column[i] += curvature_term(s, x, index[i], index[k], w.misfit, pair, spare);
      }
      hessian[i + k * free] += n / 2 * column[i];
      hessian[k + i * free] = hessian[i + k * free];
    }
  }
}

void od_surrogate_differentiate(od_surrogate *s, size_t count, const size_t *index,
                                double *gradient, double *hessian) {
  od_fill(count, 0, gradient);
  od_fill(count * count, 0, hessian);
  for (size_t i = 0; i < s->samples; i++) {
    add_derivatives(s, s->sample + i, count, index, gradient, hessian);
  }
  if (count == 0 || index[0] > 0) return;
  const double near = 1 / s->room;
  const double far = 1 / (s->room + pole_reach);
  gradient[0] += (double)s->samples / 2 * (near - far);
  hessian[0] += (double)s->samples / 2 * (near * near - far * far);
}
