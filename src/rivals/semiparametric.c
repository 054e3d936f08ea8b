/* Near frequency 0 the log spectrum is a line in log frequency, with slope -2d. Each estimator here
 * fits that line to some periodogram, by least squares or by Whittle's likelihood. */
#include "rivals/rivals.h"

#include "model/polynomial.h"
#include "model/response.h"
#include "numeric/convolution.h"
#include "numeric/minimise.h"
#include "numeric/periodogram.h"
#include "numeric/vector.h"

/* The ordinates in use. */
typedef struct {
  od_workspace *work;
  const od_options *options;
  const double *x; /* the series, less its mean terms */
  size_t n, frequencies;
  size_t lags; /* of SPR's window */
  size_t count;
  double *power;
  double *abscissa; /* twice the log frequency, less its mean */
  double centre;    /* that mean */
  double spread;    /* the sum of squares */
  double *spectrum; /* scratch for a whole periodogram */
  double *scratch[2];
  od_power_filter filter;
} ordinates;

/* `sine` puts 2 sin(w / 2) in place of the frequency w. */
static void choose_ordinates(ordinates *o, size_t first, double shift, bool sine) {
  o->centre = 0;
  o->count = o->frequencies + 1 - first;
  o->power = o->spectrum + first;
  for (size_t j = 0; j < o->count; j++) {
    const double half = OD_PI * ((double)(first + j) + shift) / (double)o->n;
    o->abscissa[j] = 2 * log(2 * (sine ? sin(half) : half));
    o->centre += o->abscissa[j] / (double)o->count;
  }
  od_kernels()->affine(o->count, 1, -o->centre, o->abscissa, o->abscissa);
  o->spread = od_dot(o->count, o->abscissa, o->abscissa);
}

static od_status plain_periodogram(const ordinates *o) {
  return od_periodogram(o->work, o->n, o->x, NULL, o->spectrum);
}

/* The cosine bell is the real part of Hurvich and Chen's taper, 1 - exp(-2 pi i (t + 1/2) / n). */
static od_status tapered_periodogram(const ordinates *o, bool is_complex) {
  for (size_t t = 0; t < o->n; t++) {
    const double angle = 2 * OD_PI * ((double)t + 0.5) / (double)o->n;
    o->scratch[0][t] = o->x[t] * (1 - cos(angle));
    o->scratch[1][t] = o->x[t] * sin(angle);
  }
  return od_periodogram(o->work, o->n, o->scratch[0], is_complex ? o->scratch[1] : NULL,
                        o->spectrum);
}

static double parzen(double u) {
  return u <= 0.5 ? 1 - 6 * u * u * (1 - u) : u < 1 ? 2 * (1 - u) * (1 - u) * (1 - u) : 0;
}

static od_status smoothed_periodogram(const ordinates *o) {
  double *products = o->scratch[0];
  od_copy(o->n, o->x, products);
  OD_TRY(od_lagged_products(o->work, o->n, o->lags, products));
  for (size_t h = 0; h < o->n; h++) products[h] *= parzen((double)h / (double)o->lags);
  return od_even_spectrum(o->work, o->n, products, o->spectrum);
}

static od_status check_power(const ordinates *o, bool everywhere) {
  size_t empty = 0;
  for (size_t j = 0; j < o->count; j++) empty += !(o->power[j] * (double)o->n > 1e-26);
  if (empty < (everywhere ? 1 : o->count - 1)) return OD_OK;
  return od_fail(o->work, OD_DEGENERATE,
                 "`y` has no variation at some low frequencies, as if it were periodic.");
}

static od_status regress(const ordinates *o, double variance, od_estimate *estimate) {
  OD_TRY(check_power(o, true));
  double product = 0;
  for (size_t j = 0; j < o->count; j++) product += o->abscissa[j] * log(o->power[j]);
  estimate->parameters[0] = -product / o->spread;
  estimate->se[0] = sqrt(variance / o->spread);
  return OD_OK;
}

/* The logs of two ordinates whose transforms have correlation r have covariance Li2(r^2). Under the
 * cosine bell r is 2/3 for neighbours and 1/6 for the next. */
static double tapered_log_variance(const ordinates *o) {
  static const double dilogarithm[] = {OD_PI * OD_PI / 6, 0.5070350, 0.0279731};
  double sum = 0;
  for (size_t lag = 0; lag < 3 && lag < o->count; lag++) {
    const double products = od_dot(o->count - lag, o->abscissa, o->abscissa + lag);
    sum += (lag > 0 ? 2 : 1) * dilogarithm[lag] * products;
  }
  return sum / o->spread;
}

static od_status local_whittle(void *context, const double *d, double *value) {
  const ordinates *o = context;
  double sum = 0;
  for (size_t j = 0; j < o->count; j++) sum += o->power[j] * exp(*d * o->abscissa[j]);
  *value = (double)o->count * log(sum);
  return od_spend(o->work, 30 * (double)o->count);
}

/* Shimotsu (2010): the level is the average up to d = 1/2, and the first value from d = 3/4. */
static od_status exact_local_whittle(void *context, const double *d, double *value) {
  ordinates *o = context;
  const double weight = (1 - cos(4 * OD_PI * fmin(fmax(*d, 0.5), 0.75))) / 2;
  const double level = o->options->trend < 0 ? 0 : weight * o->x[0];
  od_kernels()->affine(o->n, 1, -level, o->x, o->scratch[0]);
  od_fractional_difference(&o->filter, *d, o->n, o->scratch[0]);
  OD_TRY(od_periodogram(o->work, o->n, o->scratch[0], NULL, o->spectrum));
  double sum = 0;
  for (size_t j = 0; j < o->count; j++) sum += o->power[j];
  *value = (double)o->count * (log(sum) - *d * o->centre);
  return od_spend(o->work, 300 * (double)o->n);
}

/* Descends from the estimate's d plus `shift`, and takes the shift off again. */
static od_status descend(ordinates *o, od_status (*function)(void *, const double *, double *),
                         double shift, double variance, od_estimate *estimate) {
  const od_options *options = o->options;
  const double lower = options->search.d_min + shift;
  const double upper = options->search.d_limit + shift;
  const od_objective objective = {.n = 1,
                                  .lower = &lower,
                                  .upper = &upper,
                                  .evaluate = function,
                                  .context = o,
                                  .tolerance = 1e-8,
                                  .max_iterations = options->search.max_iterations};
  double d = fmax(lower, fmin(estimate->parameters[0] + shift, upper));
  double hessian;
  od_minimum minimum = {.x = &d, .hessian = &hessian};
  OD_TRY(od_minimise(o->work, &objective, &minimum));
  estimate->parameters[0] = d - shift;
  estimate->se[0] = sqrt(variance / o->spread);
  estimate->doubts = minimum.ending == OD_CONVERGED ? 0 : OD_DOUBT_NOT_CONVERGED;
  return OD_OK;
}

/* The taper blends each ordinate of the differences with the next, which costs half as much
 * variance again. */
static od_status hurvich_chen(const ordinates *whole, od_estimate *estimate) {
  ordinates o = *whole;
  double *x = od_copy_of(o.work, o.x, o.n);
  OD_TRY(od_allocated(o.work));
  o.n = od_difference(1, 1, o.n, x);
  o.x = x;
  choose_ordinates(&o, 1, 0.5, false);
  OD_TRY(tapered_periodogram(&o, true));
  OD_TRY(check_power(&o, false));
  return descend(&o, local_whittle, -1, 1.5, estimate);
}

static od_status estimate_by(ordinates *o, od_estimator estimator, od_estimate *estimate) {
  const bool likelihood = estimator >= OD_ESTIMATOR_LOCAL_WHITTLE;
  if (estimator == OD_ESTIMATOR_HURVICH_CHEN) return hurvich_chen(o, estimate);
  if (estimator == OD_ESTIMATOR_EXACT_LOCAL_WHITTLE) OD_TRY(hurvich_chen(o, estimate));
  choose_ordinates(o, estimator == OD_ESTIMATOR_GPH_TAPER ? 2 : 1, 0, !likelihood);
  switch (estimator) {
    case OD_ESTIMATOR_GPH:
      OD_TRY(plain_periodogram(o));
      return regress(o, OD_PI * OD_PI / 6, estimate);
    case OD_ESTIMATOR_SPR: /* 151/280 is the integral of the window's square */
      OD_TRY(smoothed_periodogram(o));
      return regress(o, 151.0 / 280 * (double)o->lags / (double)o->n, estimate);
    case OD_ESTIMATOR_GPH_TAPER:
      OD_TRY(tapered_periodogram(o, false));
      return regress(o, tapered_log_variance(o), estimate);
    case OD_ESTIMATOR_LOCAL_WHITTLE:
      OD_TRY(plain_periodogram(o));
      OD_TRY(check_power(o, false));
      return descend(o, local_whittle, 0, 1, estimate);
    default:
      OD_TRY(od_power_filter_open(o->work, o->n, &o->filter));
      return descend(o, exact_local_whittle, 0, 1, estimate);
  }
}

od_status od_estimate_narrow_band(od_workspace *work, const od_design *design,
                                  const od_options *options, od_estimator estimator,
                                  size_t frequencies, size_t lags, od_estimate *estimate) {
  const size_t n = design->rows;
  if (frequencies < 3 || frequencies > (n - 1) / 2) {
    return od_fail(work, frequencies < 3 || n < 7 ? OD_TOO_SHORT : OD_INVALID,
                   "The bandwidth must give at least 3 frequencies, and fewer than half the %.0f "
                   "values of `y`, but it gives %.0f.",
                   (double)n, (double)frequencies);
  }
  ordinates o = {work,
                 options,
                 design->column[design->terms],
                 n,
                 frequencies,
                 lags,
                 .abscissa = od_doubles(work, frequencies),
                 .spectrum = od_doubles(work, n / 2 + 1),
                 .scratch = {od_doubles(work, n), od_doubles(work, n)}};
  OD_TRY(od_allocated(work));
  return estimate_by(&o, estimator, estimate);
}
