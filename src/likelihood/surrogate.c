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
 * out, so is c, which adds half the log of C = sum h v, with derivatives of the same form. The
 * terms give h and s. The last sum has the mean 0, and is left out where they do not give it.
 *
 * Under a blur M, h is 1 / M f for the terms' spectrum f, and s is h M (f times their score). */
#include "likelihood/surrogate.h"

#include "likelihood/bands.h"
#include "numeric/vector.h"

static const double pole_reach = 0.5; /* how far below its pole the exact likelihood feels it */
static const double band_cost = 100;  /* operations */

/* What each score is summed against. */
enum {
  OF_C,   /* each band's share of C, times c's weight in F over n/2 */
  SHARE,  /* q, plus that */
  MISFIT, /* the same, less v */
  PULL,   /* on c */
  SUMS
};

typedef struct {
  od_band_sums bands;
  od_grid grid;
  od_part part[OD_MAX_TERMS];
  double *precision;         /* h, as last evaluated */
  double *unblurred, *spare; /* f, and room for a row */
  double squares;            /* Q */
  double c, c_curvature;     /* C */
  double integrated;         /* 1 if c is, and otherwise 0 */
} spectrum;

struct od_surrogate {
  od_workspace *work;
  const od_terms *terms;
  bool has_curvatures;
  double pole;
  double parameters[OD_MAX_PARAMETERS]; /* last evaluated */
  size_t samples;
  spectrum *sample;
  double *scratch; /* two rows for each parameter, and SUMS + 1 more */
};

static double mean_noise_scale(const od_design *design) {
  double sum = 0;
  for (size_t t = 0; t < design->rows && design->noise_scale; t++) sum += design->noise_scale[t];
  return design->noise_scale ? sum / (double)design->rows : 1;
}

static od_status open_grid(od_workspace *work, const od_design *design, size_t differences,
                           const od_band_sums *bands, od_grid *grid) {
  double *log_gap = od_doubles(work, bands->count);
  double *white = od_doubles(work, bands->count);
  OD_TRY(od_allocated(work));
  *grid = (od_grid){bands->count, bands->angle, log_gap, white, (double)differences, bands->n};
  od_fill(bands->count, mean_noise_scale(design), white);
  for (size_t j = 0; j < bands->count; j++) {
    const double gap = 2 * sin(bands->angle[j] / 2);
    log_gap[j] = 2 * log(gap);
    for (size_t i = 0; i < differences; i++) white[j] *= gap * gap;
    for (size_t i = 0; i < design->seasonal_d; i++) {
      white[j] *= 2 - 2 * cos((double)design->period * bands->angle[j]);
    }
  }
  return OD_OK;
}

static od_status open_spectrum(const od_surrogate *s, const od_design *design, size_t differences,
                               spectrum *x) {
  size_t lags = 0;
  OD_EACH_TERM(term, s->terms) lags += term->lag * term->size;
  OD_TRY(od_sum_in_bands(s->work, design, differences, lags - 1, &x->bands));
  OD_TRY(open_grid(s->work, design, differences, &x->bands, &x->grid));
  x->precision = od_doubles(s->work, x->bands.count);
  x->unblurred = od_doubles(s->work, x->bands.count);
  x->spare = od_doubles(s->work, x->bands.count);
  od_part *part = x->part;
  OD_EACH_TERM(term, s->terms) {
    const od_term_spectrum *kind = term->kind->spectrum;
    const size_t rows = kind->rows + kind->rows_a_parameter * term->size;
    *part =
        (od_part){term, &x->grid, s->parameters, od_doubles(s->work, rows * x->grid.count), NAN};
    OD_TRY(od_allocated(s->work));
    if (kind->prepare) kind->prepare(part);
    part++;
  }
  return OD_OK;
}

od_status od_surrogate_open(const od_likelihood *likelihood, double d, od_surrogate **surrogate) {
  od_workspace *work = likelihood->work;
  od_surrogate *s = *surrogate = od_take(work, 1, sizeof *s);
  spectrum *sample = od_take(work, likelihood->samples, sizeof *sample);
  OD_TRY(od_allocated(work));
  *s = (od_surrogate){.work = work,
                      .terms = &likelihood->terms,
                      .has_curvatures = true,
                      .pole = (double)likelihood->m + 0.5 + 0.1 / (double)likelihood->longest,
                      .samples = likelihood->samples,
                      .sample = sample};
  OD_EACH_TERM(term, s->terms) s->has_curvatures &= !term->kind->spectrum->adds;
  const bool integrates = likelihood->m > 0 || likelihood->options->under.method != OD_METHOD_EXACT;
  size_t differences;
  size_t most = 0;
  OD_TRY(od_band_differences(work, &likelihood->sample->design, d, likelihood->m, &differences));
  for (size_t i = 0; i < s->samples; i++) {
    OD_TRY(open_spectrum(s, &likelihood->sample[i].design, differences, sample + i));
    sample[i].integrated = integrates && !sample[i].bands.blur;
    most = od_max_size(most, sample[i].bands.count);
  }
  s->scratch = od_doubles(work, (2 * s->terms->parameters + SUMS + 1) * most);
  return od_allocated(work);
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

static void blur(const od_band_sums *bands, const double *x, double *out) {
  od_dots(bands->count, x, (od_rows){bands->blur, (ptrdiff_t)bands->count}, bands->count, out);
}

static void blur_precision(spectrum *x) {
  const size_t count = x->bands.count;
  for (size_t j = 0; j < count; j++) x->unblurred[j] = 1 / x->precision[j];
  blur(&x->bands, x->unblurred, x->precision);
  for (size_t j = 0; j < count; j++) x->precision[j] = 1 / x->precision[j];
}

static double evaluate_spectrum(const od_surrogate *s, spectrum *x) {
  const od_band_sums *bands = &x->bands;
  const size_t count = bands->count;
  double *h = x->precision;
  od_fill(count, 1, h);
  for (od_part *part = x->part; part < x->part + s->terms->count; part++) {
    part->term->kind->spectrum->apply(part, h);
  }
  if (bands->blur) blur_precision(x);
  const double logs = weighted_logs(count, bands->weight, h);
  const double cross = od_dot(count, h, bands->real);
  x->c_curvature = od_dot(count, h, bands->weight);
  x->c = -cross / x->c_curvature;
  x->squares = od_dot(count, h, bands->power) + x->c * cross;
  return (bands->n * (log(x->squares) - logs) + x->integrated * log(x->c_curvature)) / 2;
}

/* The exact likelihood's pole is that of the variance of fractional noise. */
od_status od_surrogate_evaluate(void *surrogate, const double *parameters, double *loglik) {
  od_surrogate *s = surrogate;
  od_copy(s->terms->parameters, parameters, s->parameters);
  *loglik = -(double)s->samples / 2 * log1p(pole_reach / (s->pole - parameters[0]));
  size_t bands = 0;
  for (size_t i = 0; i < s->samples; i++) {
    *loglik -= evaluate_spectrum(s, s->sample + i);
    bands += s->sample[i].bands.count;
  }
  return od_spend(s->work, band_cost * (double)bands);
}

/* The derivative of log h by the parameter. */
static void fill_score(const od_surrogate *s, spectrum *x, size_t index, double *score) {
  od_fill(x->bands.count, 0, score);
  for (od_part *part = x->part; part < x->part + s->terms->count; part++) {
    part->term->kind->spectrum->score(part, index, score);
  }
  if (!x->bands.blur) return;
  od_kernels()->multiply(x->bands.count, score, x->unblurred, x->spare);
  blur(&x->bands, x->spare, score);
  od_kernels()->multiply(x->bands.count, score, x->precision, score);
}

static void weigh_bands(const spectrum *x, double *const w[SUMS]) {
  const od_kernel_set *kernels = od_kernels();
  const od_band_sums *bands = &x->bands;
  const size_t count = bands->count;
  kernels->multiply(count, bands->weight, x->precision, w[OF_C]);
  od_scale(count, x->integrated / (bands->n * x->c_curvature), w[OF_C]);
  kernels->axpy(count, x->c, bands->weight, bands->real, w[PULL]);
  kernels->axpy(count, x->c, w[PULL], bands->power, w[SHARE]);
  od_add_scaled(count, x->c, bands->real, w[SHARE]);
  kernels->multiply(count, w[SHARE], x->precision, w[SHARE]);
  kernels->axpy(count, 1 / x->squares, w[SHARE], w[OF_C], w[SHARE]);
  kernels->multiply(count, w[PULL], x->precision, w[PULL]);
  kernels->axpy(count, -1, bands->weight, w[SHARE], w[MISFIT]);
}

/* The free parameters are taken in turn, and each one's score is summed against all of these. */
typedef struct {
  double *row[SUMS + OD_MAX_PARAMETERS]; /* then each score so far, times the share */
  double *bent[OD_MAX_PARAMETERS];       /* or with what its own term's curvature adds to that */
  double *score;
  const od_term *term;              /* of the parameter in hand, */
  size_t first;                     /* from this free one on, */
  double direct[OD_MAX_PARAMETERS]; /* and the rest of its curvature */
  double sums[OD_MAX_PARAMETERS][SUMS + OD_MAX_PARAMETERS];
} scoring;

static void sum_score(const od_surrogate *s, spectrum *x, size_t k, const size_t *index,
                      scoring *so_far) {
  const od_kernel_set *kernels = od_kernels();
  const size_t count = x->bands.count;
  const od_term *term = od_owner(s->terms, index[k]);
  const bool bends = s->has_curvatures && !x->bands.blur && term->kind->spectrum->curvature;
  fill_score(s, x, index[k], so_far->score);
  if (term != so_far->term) {
    so_far->term = term;
    so_far->first = k;
    od_fill(term->size, 0, so_far->direct);
    od_part *part = x->part + (term - s->terms->term);
    if (bends) term->kind->spectrum->curvature(part, so_far->row[MISFIT], so_far->direct);
  }
  kernels->multiply(count, so_far->row[SHARE], so_far->score, so_far->row[SUMS + k]);
  const double *against[SUMS + OD_MAX_PARAMETERS];
  for (size_t i = 0; i <= SUMS + k; i++) against[i] = so_far->row[i];
  if (bends) {
    double *bent = so_far->bent[k];
    kernels->multiply(count, so_far->row[MISFIT], so_far->score, bent);
    kernels->axpy(count, term->kind->sign, bent, so_far->row[SUMS + k], bent);
    for (size_t i = so_far->first; i <= k; i++) against[SUMS + i] = so_far->bent[i];
  }
  double *sums = so_far->sums[k];
  od_dots_with(count, so_far->score, SUMS + k + 1, against, sums);
  for (size_t i = so_far->first; i <= k; i++) sums[SUMS + i] += so_far->direct[index[k] - index[i]];
}

static void add_derivatives(const od_surrogate *s, spectrum *x, size_t free, const size_t *index,
                            double *gradient, double *hessian) {
  const size_t count = x->bands.count;
  const double n = x->bands.n;
  const double of_pull = 2 / (x->c_curvature * x->squares);
  scoring so_far;
  so_far.term = NULL;
  so_far.score = s->scratch;
  for (size_t i = 0; i < SUMS + free; i++) so_far.row[i] = s->scratch + (1 + i) * count;
  for (size_t i = 0; i < free; i++) so_far.bent[i] = s->scratch + (1 + SUMS + free + i) * count;
  weigh_bands(x, so_far.row);
  for (size_t k = 0; k < free; k++) {
    sum_score(s, x, k, index, &so_far);
    const double *own = so_far.sums[k];
    gradient[k] += n / 2 * own[MISFIT];
    for (size_t i = 0; i <= k; i++) {
      const double *other = so_far.sums[i];
      const double means = (own[SHARE] - own[OF_C]) * (other[SHARE] - other[OF_C]) +
                           n * own[OF_C] * other[OF_C] + of_pull * own[PULL] * other[PULL];
      hessian[k + i * free] = hessian[i + k * free] += n / 2 * (own[SUMS + i] - means);
    }
  }
}

void od_surrogate_differentiate(void *surrogate, size_t count, const size_t *index,
                                double *gradient, double *hessian) {
  od_surrogate *s = surrogate;
  od_fill(count, 0, gradient);
  od_fill(count * count, 0, hessian);
  for (size_t i = 0; i < s->samples; i++) {
    add_derivatives(s, s->sample + i, count, index, gradient, hessian);
  }
  if (count == 0 || index[0] > 0) return;
  const double near = 1 / (s->pole - s->parameters[0]);
  const double far = 1 / (s->pole - s->parameters[0] + pole_reach);
  gradient[0] += (double)s->samples / 2 * (near - far);
  hessian[0] += (double)s->samples / 2 * (near * near - far * far);
}
