/* The logarithmic derivative of the spectrum is rational, so with s the period
 *
 *     (k - d - D s) gamma(k) = (k - s + d + D s) gamma(k - s) + 2 d (gamma(k - 1) + ... +
 *                              gamma(k - s + 1)).
 *
 * The lags up to s / 2, which start it, come by quadrature. Nothing is truncated. */

#include <float.h>

#include "model/autocovariance.h"
#include "numeric/vector.h"

/* The tanh-sinh rule of Takahasi and Mori (1974). Its outer weights are below rounding error. */
enum { HALF_NODES = 52 };
static const double spacing = 1.0 / 16;

enum { LONGEST_RUN_IN = 1 << 22 }; /* serves an AR root of up to 1 - 1e-5 */

/* Adds weight * cos(k angle) to out[k], by rotation. */
static void add_cosines(double weight, double angle, size_t count, double *out) {
  const double cosine = cos(angle);
  const double sine = sin(angle);
  double real = weight;
  double imaginary = 0;
  for (size_t k = 0; k < count; k++) {
    out[k] += real;
    const double next = real * cosine - imaginary * sine;
    imaginary = real * sine + imaginary * cosine;
    real = next;
  }
}

/* Piece j of [0, pi] runs between j pi / s and (j + 1) pi / s, and has a pole at one end. At the
 * share x of the way from there, the spectrum is about x^power times `limit`. That part is
 * integrated in closed form, which serves a power near -1. */
static void integrate_piece(od_seasonal_noise u, size_t piece, size_t count, double *out) {
  const double width = OD_PI / (double)u.period;
  const double pole = width * (double)(piece + piece % 2);
  const double direction = piece % 2 ? -width : width;
  const double power = -2 * (piece == 0 ? u.d + u.seasonal_d : u.seasonal_d);
  const double limit =
      pow(OD_PI, -2 * u.seasonal_d) * pow(piece == 0 ? width : 2 * sin(pole / 2), -2 * u.d);
  double singular = 1 / (1 + power); /* the integral of x^power, less the rule's value for it */
  for (int node = -HALF_NODES; node <= HALF_NODES; node++) {
    const double growth = exp(-OD_PI * sinh(spacing * node));
    const double x = 1 / (1 + growth);
    const double weight = spacing * OD_PI * cosh(spacing * node) * growth * x * x;
    const double angle = pole + direction * x;
    const double spectrum =
        pow(2 * sin(OD_PI * x / 2), -2 * u.seasonal_d) * pow(2 * sin(angle / 2), -2 * u.d);
    singular -= weight * pow(x, power);
    add_cosines(weight * spectrum / (double)u.period, angle, count, out);
  }
  if (power < 0) add_cosines(singular * limit / (double)u.period, pole, count, out);
}

static od_status noise_autocovariances(od_workspace *work, od_seasonal_noise u, size_t count,
                                       double *out) {
  const size_t s = u.period;
  const size_t known = od_min_size(s / 2 + 1, count);
  od_fill(known, 0, out);
  for (size_t piece = 0; piece < s; piece++) {
    integrate_piece(u, piece, known, out);
    OD_TRY(od_spend(work, HALF_NODES * (500 + 20 * (double)known)));
  }
  if (known == count) return OD_OK;
  const double shift = u.d + u.seasonal_d * (double)s;
  double between = 0;
  for (size_t j = 1; j < s; j++) between += out[known > j ? known - j : j - known];
  for (size_t k = known; k < count; k++) {
    const double oldest = out[k > s ? k - s : s - k];
    out[k] = (((double)k - (double)s + shift) * oldest + 2 * u.d * between) / ((double)k - shift);
    between += out[k] - out[k + 1 > s ? k + 1 - s : s - k - 1];
  }
  return od_spend(work, 20 * (double)count);
}

/* The lags after which the impulse response of 1 / phi(B) is below rounding error. */
static od_status find_run_in(od_workspace *work, od_polynomial phi, size_t *lags) {
  const od_mark mark = od_top(work);
  const size_t stretch = 64 + 2 * phi.order;
  double *response = od_zeros(work, phi.order + stretch);
  OD_TRY(od_allocated(work));
  response[phi.order - 1] = 1;
  for (*lags = 0; od_kernels()->largest(phi.order, response) > DBL_EPSILON; *lags += stretch) {
    if (*lags > LONGEST_RUN_IN) {
      return od_fail(
          work, OD_INACCURATE,
          "`ar` has roots too close to the unit circle for a seasonal fractional model.");
    }
    od_fill(stretch, 0, response + phi.order);
    od_inverse_filter(phi, phi.order, phi.order + stretch, response);
    od_copy(phi.order, response + stretch, response);
  }
  od_release(work, mark);
  return OD_OK;
}

od_status od_seasonal_autocovariances(od_workspace *work, od_seasonal_noise u, od_polynomial phi,
                                      size_t count, double *out) {
  if (phi.order == 0) return noise_autocovariances(work, u, count, out);
  size_t run_in;
  OD_TRY(find_run_in(work, phi, &run_in));
  const od_mark mark = od_top(work);
  const size_t lags = count + run_in;
  double *g = od_doubles(work, lags);
  OD_TRY(od_allocated(work));
  OD_TRY(noise_autocovariances(work, u, lags, g));
  od_reverse(lags, g);
  od_inverse_filter(phi, 0, lags, g);
  od_reverse(lags, g);
  od_copy(count, g, out);
  od_release(work, mark);
  return od_autocovariances_from_cross(work, phi, count, out);
}
