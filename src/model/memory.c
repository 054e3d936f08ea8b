#include "model/memory.h"

#include <float.h>

#include "model/autocovariance.h"

#include "numeric/special.h"
#include "numeric/vector.h"

/* The trapezoid rule in u, where the rate of decay is s = exp(u - exp(-u)) * turn / lags. */
static const double widest_spacing = 0.38; /* its error is of order exp(-pi^2 / spacing) */
static const double coarse_spacing = 0.8;
static const double turn = 2;          /* the nodes crowd together below this over the lags */
static const double lowest_u = -3.1;   /* s lags is then too small to tell from zero */
static const double fastest_rate = 20; /* the next node would matter at lag 1 alone */
static const double lifetimes = 30;    /* after which an exponential is spent */

/* ---- The families ---- */

static bool is_fgn(od_driver driver) {
  return driver.kind == OD_MEMORY_FGN;
}

/* Sinai's (1976) sum of |angle + 2 pi j|^(-2 H - 1) over all whole j. */
static double fgn_spectrum(double hurst, double angle) {
  if (angle == 0) return pow(0, 1 - 2 * hurst);
  const double power = 2 * hurst + 1;
  const double cycles = angle / (2 * OD_PI);
  const double gap = 2 * sin(angle / 2);
  return sin(OD_PI * fmin(hurst, 1 - hurst)) * tgamma(power) * gap * gap * pow(2 * OD_PI, -power) *
         (od_hurwitz_zeta(power, cycles) + od_hurwitz_zeta(power, 1 - cycles));
}

double od_driver_spectrum(od_driver driver, double angle) {
  if (is_fgn(driver)) return fgn_spectrum(driver.delta + 0.5, angle);
  const double gap = 2 * sin(angle / 2) * exp(-driver.tempering / 2);
  return pow(hypot(expm1(-driver.tempering), gap), -2 * driver.delta);
}

/* 1 / (2 Gamma(-2 H)) for fractional Gaussian noise, by the reflection formula. */
static double density_factor(od_driver driver) {
  const double sine = sin(OD_PI * driver.delta) / OD_PI;
  if (!is_fgn(driver)) return sine;
  return sine * sin(OD_PI * (0.5 - fabs(driver.delta))) * tgamma(2 + 2 * driver.delta);
}

/* log(1 - exp(-s)), where s may have underflowed. */
static double log_gap_of(double s, double log_s) {
  return s < DBL_EPSILON ? log_s : log(-expm1(-s));
}

/* The weight of the rate s in gamma(1), for each unit of log s and up to density_factor(). */
static double density(od_driver driver, double s, double log_s) {
  const double delta = driver.delta;
  const double l = driver.tempering;
  const double log_gap = log_gap_of(s, log_s);
  if (is_fgn(driver)) return exp(2 * (log_gap - log_s) + (1 - 2 * delta) * log_s);
  const double log_other = l > 0 ? log(-expm1(-s - 2 * l)) : log_gap;
  return exp(log_s - delta * (log_gap + log_other) - s * (1 + delta) - l);
}

/* ---- Their mixtures ---- */

/* The lags that the nodes must tell apart: 1 / phi(exp(-s)) varies on the scale of the AR memory,
 * and tempering both sets a scale of its own and ends the memory. */
static double lags_to_serve(od_driver driver, od_polynomial phi, size_t lags) {
  if (driver.tempering > 0) return lifetimes * fmax(1 / driver.tempering, 1);
  double tail = 0;
  double steepness = 1;
  for (size_t i = phi.order; i-- > 0;) steepness += fabs(tail += phi.c[i]);
  return fmax((double)lags, lifetimes * steepness / fmax(1 - tail, DBL_EPSILON));
}

/* Nodes 1 to count - 2 ascend in s. Node 0 gathers those that would come before. */
static void place_nodes(od_driver driver, double lags, double spacing, od_mixture *mixture) {
  const double factor = density_factor(driver) * spacing;
  const double log_scale = log(turn / lags);
  double *const weight = mixture->weight;
  for (ptrdiff_t i = (ptrdiff_t)mixture->count - 2;; i--) {
    const double u = lowest_u + spacing * (double)(i - 1);
    const double crowding = exp(-u);
    const double log_s = log_scale + u - crowding;
    const double s = exp(log_s);
    const double term = factor * (1 + crowding) * density(driver, s, log_s);
    const size_t node = i > 0 ? (size_t)i : 0;
    weight[node] += term;
    mixture->decay[node] = exp(-driver.tempering - (i > 0 ? s : 0));
    if (i <= 0 && !(fabs(term) > DBL_EPSILON * fabs(weight[0]))) break;
  }
  mixture->level = driver.tempering > 0 ? 0 : weight[0];
}

/* What the spectrum lacks at this angle, with neither gamma(0) nor the last node counted. */
static double spectrum_left(od_driver driver, const od_mixture *mixture, double angle) {
  const double haversine = sin(angle / 2) * sin(angle / 2);
  double left = od_driver_spectrum(driver, angle);
  for (size_t i = driver.tempering > 0 ? 0 : 1; i + 1 < mixture->count; i++) {
    const double loss = 1 - mixture->decay[i];
    left -= 2 * mixture->weight[i] * (loss - 2 * haversine) /
            (loss * loss + 4 * mixture->decay[i] * haversine);
  }
  return left;
}

/* The last node has decay 0 and gathers all that is faster. It and gamma(0) make the spectrum exact
 * at two angles. They are where it is low, so that its relative error is small everywhere. */
static void match_spectrum(od_driver driver, double lags, od_mixture *mixture) {
  const double angle = driver.delta < 0 ? lifetimes / lags : OD_PI / 2;
  const double low = spectrum_left(driver, mixture, angle);
  const double fastest = (low - spectrum_left(driver, mixture, OD_PI)) / (2 + 2 * cos(angle));
  mixture->weight[mixture->count - 1] = fastest;
  mixture->variance = low - 2 * fastest * cos(angle);
}

od_status od_mixture_open(od_workspace *work, od_driver driver, od_polynomial phi, size_t lags,
                          od_mixture *mixture) {
  *mixture = (od_mixture){.variance = 1};
  if (driver.delta == 0) return OD_OK;
  const double served = lags_to_serve(driver, phi, lags);
  const double range = log(fastest_rate * served / turn) - lowest_u;
  const double spacing = driver.is_coarse ? coarse_spacing : widest_spacing;
  mixture->count = od_whole_panels((size_t)ceil(range / spacing + 3));
  mixture->decay = od_zeros(work, mixture->count);
  mixture->weight = od_zeros(work, mixture->count);
  OD_TRY(od_allocated(work));
  place_nodes(driver, served, range / (double)(mixture->count - 3), mixture);
  match_spectrum(driver, served, mixture);
  return OD_OK;
}

void od_mixture_loadings(const od_mixture *mixture, od_polynomial phi, double *out) {
  od_fill(mixture->count, 0, out);
  for (size_t lag = phi.order; lag-- > 0;) {
    for (size_t i = 0; i < mixture->count; i++) out[i] = (out[i] + phi.c[lag]) * mixture->decay[i];
  }
  for (size_t i = 0; i < mixture->count; i++) out[i] = mixture->weight[i] / (1 - out[i]);
}

od_status od_mixture_autocovariances(od_workspace *work, const od_mixture *mixture,
                                     od_polynomial phi, size_t count, double *out) {
  const od_mark mark = od_top(work);
  double *terms = od_doubles(work, mixture->count);
  OD_TRY(od_allocated(work));
  od_mixture_loadings(mixture, phi, terms);
  for (size_t h = 1; h < count; h++) {
    out[h] = od_kernels()->fade(mixture->count, 0, mixture->decay, mixture->decay, terms);
    if (h % OD_FLUSH_PERIOD != 0) continue;
    od_flush(mixture->count, terms);
    OD_TRY(od_spend(work, 4 * OD_FLUSH_PERIOD * (double)mixture->count));
  }
  od_release(work, mark);
  out[0] = mixture->variance + mixture->level + od_dot(phi.order, phi.c, out + 1);
  return od_autocovariances_from_cross(work, phi, count, out);
}
