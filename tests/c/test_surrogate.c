/* The surrogate's derivatives against finite differences, and its bands against a plain transform.
 * A fault in either would only slow the search, so no fit would show it. */
#include "check.h"
#include "likelihood/bands.h"
#include "likelihood/surrogate.h"

enum { LENGTH = 240, PARAMETERS = 7 };

/* Minus the surrogate, with two parameters moved. */
static double moved(od_surrogate *surrogate, const double *parameters, size_t i, double by_i,
                    size_t k, double by_k) {
  double at[PARAMETERS];
  for (size_t j = 0; j < PARAMETERS; j++) at[j] = parameters[j];
  at[i] += by_i;
  at[k] += by_k;
  double loglik;
  CHECK(od_surrogate_evaluate(surrogate, at, &loglik) == OD_OK);
  return -loglik;
}

/* The two steps differ, so that they never cancel: a polynomial that is exactly 1 is skipped, and
 * its least gain with it, which shifts the value there by a constant. */
static void check_derivatives(od_surrogate *s, const double *x, size_t count, const size_t *index) {
  const double h = 1e-4;
  const double within = 1e-6 * LENGTH; /* the differences err by a multiple of h^2 LENGTH */
  double gradient[PARAMETERS];
  double hessian[PARAMETERS * PARAMETERS];
  moved(s, x, 0, 0, 0, 0);
  od_surrogate_differentiate(s, count, index, gradient, hessian);
  for (size_t a = 0; a < count; a++) {
    const size_t i = index[a];
    CHECK_NEAR(gradient[a], (moved(s, x, i, h, i, 0) - moved(s, x, i, -h, i, 0)) / (2 * h), within);
    for (size_t b = 0; b < count; b++) {
      const size_t k = index[b];
      const double above = moved(s, x, i, h, k, 2 * h) - moved(s, x, i, h, k, -2 * h);
      const double below = moved(s, x, i, -h, k, 2 * h) - moved(s, x, i, -h, k, -2 * h);
      const double second = (above - below) / (8 * h * h);
      CHECK_NEAR(hessian[a + b * count], second, within + 1e-5 * fabs(second));
    }
  }
}

static void check_surrogate(od_workspace *work, const od_series *series, size_t count,
                            od_options options, double d_max) {
  static const size_t all[] = {0, 1, 2, 3, 4, 5, 6};
  static const size_t some[] = {2, 3, 6};
  static const double points[][PARAMETERS] = {{0.2, 0.4, -0.2, 0.3, 0.1, 0.25, -0.35},
                                              {-0.3, -0.5, 0, 0, 0, 0, 0.3},
                                              {0.4, 0, 0, 0, 0, 0, 0}};
  const od_mark mark = od_enter(work);
  od_likelihood likelihood;
  od_surrogate *surrogate;
  options.under.d_max = d_max;
  CHECK(od_likelihood_open(work, series, count, &options, &likelihood) == OD_OK);

  CHECK(od_surrogate_open(&likelihood, 0.3, &surrogate) == OD_OK);
  for (size_t i = 0; i < sizeof points / sizeof *points; i++) {
    check_derivatives(surrogate, points[i], PARAMETERS, all);
    check_derivatives(surrogate, points[i], sizeof some / sizeof *some, some);
  }
  od_leave(work, mark, OD_OK);
}

/* The other terms give no second derivatives, so only the gradient is exact. */
static void check_gradient(od_workspace *work, const od_series *series, const od_options *options) {
  static const size_t all[] = {0, 1, 2, 3};
  static const double x[PARAMETERS] = {0.2, 0.4, 0.15, 0.3};
  const double h = 1e-5;
  const od_mark mark = od_enter(work);
  od_likelihood likelihood;
  od_surrogate *s;
  double gradient[PARAMETERS];
  double hessian[PARAMETERS * PARAMETERS];
  od_options bounded = *options;
  bounded.under.d_max = 1.5;
  CHECK(od_likelihood_open(work, series, 1, &bounded, &likelihood) == OD_OK);
  CHECK(od_surrogate_open(&likelihood, 0.3, &s) == OD_OK);
  moved(s, x, 0, 0, 0, 0);
  od_surrogate_differentiate(s, likelihood.terms.parameters, all, gradient, hessian);
  for (size_t i = 0; i < likelihood.terms.parameters; i++) {
    const double slope = (moved(s, x, i, h, i, 0) - moved(s, x, i, -h, i, 0)) / (2 * h);
    CHECK_NEAR(gradient[i], slope, 1e-6 * LENGTH);
  }
  od_leave(work, mark, OD_OK);
}

/* The Fourier coefficient at the k-th frequency of 0 and then the series' differences. */
static void transform_at(const od_series *series, size_t k, double *real, double *imaginary) {
  *real = *imaginary = 0;
  for (size_t t = 1; t < series->n; t++) {
    const double angle = 2 * OD_PI * (double)(k * t) / (double)series->n;
    *real += (series->y[t] - series->y[t - 1]) * cos(angle);
    *imaginary -= (series->y[t] - series->y[t - 1]) * sin(angle);
  }
}

/* The bands after the mean's take each frequency once, and stand at the centre of their own. */
static void check_bands(od_workspace *work, const od_series *series, const od_options *options) {
  const od_mark mark = od_enter(work);
  od_design design;
  od_band_sums bands;
  CHECK(od_design_open(work, series, options, 1, OD_SPAN_OBSERVED, &design) == OD_OK);
  CHECK(od_sum_in_bands(work, &design, 1, 0, &bands) == OD_OK);
  const double share = 2 * bands.weight[0];
  size_t k = 1;
  for (size_t i = 1; i < bands.count && bands.weight[i] > 0; i++) {
    const size_t width = (size_t)lround(bands.weight[i] / share);
    double angles = 0;
    double reals = 0;
    double powers = 0;
    for (const size_t end = k + width; k < end; k++) {
      double real;
      double imaginary;
      transform_at(series, k, &real, &imaginary);
      angles += 2 * OD_PI * (double)k / (double)series->n;
      reals += real / design.unit;
      powers += (real * real + imaginary * imaginary) / (design.unit * design.unit);
    }
    CHECK_NEAR(bands.angle[i], angles / (double)width, 1e-12);
    CHECK_NEAR(bands.real[i], share * reals, 1e-10);
    CHECK_NEAR(bands.power[i], share * powers, 1e-10);
  }
  CHECK(k - 1 == (series->n - 1) / 2 && bands.count < k / 2);
  od_leave(work, mark, OD_OK);
}

/* Bridging is a projection, so the expected power of white differences at a frequency is the
 * squared length of its bridged wave. Under one difference, a run of g gaps averages g + 1 of them.
 */
static double bridged_power(const double *y, double angle) {
  double sum = 0;
  for (size_t from = 0, to = 1; to < LENGTH; to++) {
    if (isnan(y[to])) continue;
    const double run = (double)(to - from);
    sum += pow(sin(run * angle / 2) / sin(angle / 2), 2) / run;
    from = to;
  }
  return sum;
}

static void check_blur(od_workspace *work, const od_series *series, const od_options *options) {
  const double within = 0.1; /* a chirp fills its band only roughly */
  const od_mark mark = od_enter(work);
  od_design design;
  od_band_sums bands;
  CHECK(od_design_open(work, series, options, 1, OD_SPAN_OBSERVED, &design) == OD_OK);
  CHECK(od_sum_in_bands(work, &design, 1, LENGTH, &bands) == OD_OK && bands.blur);
  double factor = NAN;
  for (size_t i = 1; i < bands.count && bands.blur; i++) {
    double power = 0;
    for (size_t k = 0; k < bands.count; k++) power += bands.blur[i * bands.count + k];
    if (i == 1) factor = power / bridged_power(series->y, bands.angle[i]);
    CHECK_NEAR(power / bridged_power(series->y, bands.angle[i]) / factor, 1, within);
  }
  od_leave(work, mark, OD_OK);
}

static void check_gaps(od_workspace *work, const double *complete) {
  double y[LENGTH];
  for (size_t t = 0; t < LENGTH; t++) y[t] = t % 7 == 3 || t % 11 == 4 ? NAN : complete[t];
  const od_series series = {.y = y, .n = LENGTH};
  od_options options = od_default_options;
  check_blur(work, &series, &options);
  options.p = 1;
  options.noise = 1;
  options.period = 4;
  for (; options.seasonal_d <= 1; options.seasonal_d++) check_gradient(work, &series, &options);
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  double *y = simulated(work, (od_model){0.3, (double[]){0.4}, 1, NULL, 0}, LENGTH, 1);
  const od_series whole = {.y = y, .n = LENGTH};
  const od_series parts[] = {{.y = y, .n = 101}, {.y = y + 101, .n = LENGTH - 101}};
  od_options options = od_default_options;
  check_bands(work, &whole, &options);
  check_gaps(work, y);
  for (od_memory_kind memory = OD_MEMORY_FRACTIONAL; memory <= OD_MEMORY_FGN; memory++) {
    od_options other = options;
    other.p = 1;
    other.noise = 1;
    other.memory = memory;
    other.seasonal_fractional = memory == OD_MEMORY_FRACTIONAL;
    other.period = 4;
    check_gradient(work, &whole, &other);
  }
  options.p = options.q = 2;
  options.seasonal_p = options.seasonal_q = 1;
  options.period = 4;
  for (options.trend = -1; options.trend <= 1; options.trend++) {
    check_surrogate(work, &whole, 1, options, 0.5);
    check_surrogate(work, parts, 2, options, 1.5);
  }
  free(y);
  od_workspace_free(work);
  return 0;
}
