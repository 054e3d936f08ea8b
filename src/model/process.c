#include "model/process.h"

#include <float.h>

#include "model/autocovariance.h"

#include "model/model.h"
#include "numeric/vector.h"

/* Below this, exp(-tempering) has too few digits to be told from 1. */
static const double least_tempering = 1e-14;

/* The share of a variance that rounding may take when a filter cancels most of it. */
static const double tolerable_loss = 1e-8;

double od_tempering(const od_process *process) {
  return process->tempering < least_tempering ? 0 : process->tempering;
}

double od_total_memory(const od_process *process) {
  return od_tempering(process) > 0 ? 0 : process->arfima.d + process->seasonal_memory;
}

static od_status check_size(od_workspace *work, const char *name, double value) {
  if (value >= 0 && isfinite(value)) return OD_OK;
  return od_fail(work, OD_INVALID, "`%s` must be finite and at least 0, but it is %g.", name,
                 value);
}

od_status od_check_process(od_workspace *work, const od_process *process) {
  OD_TRY(check_size(work, "noise", process->noise));
  OD_TRY(check_size(work, "tempering", process->tempering));
  if (!(process->clearance >= 0 && process->clearance <= 1)) {
    return od_fail(work, OD_INVALID, "`clearance` must be from 0 to 1.");
  }
  if (process->memory == OD_MEMORY_FGN && !(fabs(process->arfima.d) < 0.5)) {
    return od_fail(work, OD_INVALID,
                   "Fractional Gaussian noise needs `d`, which is H - 0.5, between -0.5 and 0.5, "
                   "but it is %g.",
                   process->arfima.d);
  }
  if (process->seasonal_memory > -1 && process->seasonal_memory < 0.5) return OD_OK;
  return od_fail(work, OD_INVALID,
                 "The seasonal memory `D` must be between -1 and 0.5, but it is %g. Take a "
                 "seasonal difference for more.",
                 process->seasonal_memory);
}

double od_process_spectrum(const od_process *process, double angle) {
  const od_model *model = &process->arfima;
  const double seasonal_d = process->seasonal_memory;
  const od_driver driver = {process->memory, model->d + seasonal_d,
                            .tempering = od_tempering(process)};
  double signal = od_driver_spectrum(driver, angle) *
                  od_squared_gain(od_theta(model), cos(angle), sin(angle)) /
                  od_squared_gain(od_phi(model), cos(angle), sin(angle));
  if (seasonal_d != 0) { /* the driver has taken its factor at frequency zero */
    const double period = (double)process->period;
    const double turns = remainder(period * angle / (2 * OD_PI), 1);
    signal *= pow(angle > 0 ? fabs(sin(OD_PI * turns)) / sin(angle / 2) : period, -2 * seasonal_d);
  }
  return signal + process->noise;
}

/* Multiplies the polynomial by (1 - root B)^times, in scratch. */
static od_status add_roots(od_workspace *work, double root, size_t times, od_polynomial *part) {
  const size_t order = part->order + times;
  if (times == 0) return OD_OK;
  if (order > OD_MAX_LAG) {
    return od_fail(work, OD_TOO_LARGE,
                   "The AR and MA terms and the whole part of `d` may reach lag %d at most.",
                   OD_MAX_LAG);
  }
  double *c = od_zeros(work, order + 1);
  OD_TRY(od_allocated(work));
  c[0] = part->sign;
  od_copy(part->order, part->c, c + 1);
  for (size_t i = 0; i < times; i++) od_filter((od_polynomial){&root, 1, OD_AR}, 0, order + 1, c);
  *part = (od_polynomial){c + 1, order, part->sign};
  return OD_OK;
}

size_t od_sums_of(const od_process *process, size_t most_sums) {
  const double margin = 0.1; /* sums keep delta this far from the pole at 1/2, where they can */
  if (process->memory == OD_MEMORY_FGN || od_tempering(process) > 0) return 0;
  return od_min_size(od_least_differences(process->arfima.d + margin), most_sums);
}

od_status od_factorise(od_workspace *work, const od_process *process, size_t most_sums,
                       od_factors *factors) {
  const double d = process->arfima.d;
  const double tempering = od_tempering(process);
  *factors = (od_factors){.driver = {process->memory, d, tempering, process->is_coarse},
                          .phi = od_phi(&process->arfima),
                          .theta = od_theta(&process->arfima)};
  if (process->memory == OD_MEMORY_FGN) return OD_OK;
  const size_t below = od_sums_for(d);
  factors->sums = od_sums_of(process, most_sums);
  const size_t above = tempering > 0 ? od_differences(d) : factors->sums;
  factors->driver.delta += (double)below - (double)above;
  OD_TRY(add_roots(work, exp(-tempering), above - factors->sums, &factors->phi));
  return add_roots(work, exp(-tempering), below, &factors->theta);
}

/* The signal's differences are theta(B) (1 - B)^j u / phi(B). A mixture's u drives the series
 * itself, so there j is all the differences. */
static od_status signal_autocovariances(od_workspace *work, const od_process *process,
                                        size_t differences, size_t count, double *out,
                                        double *error) {
  const bool plain = od_has_plain_memory(process);
  const bool seasonal = process->seasonal_memory != 0;
  const double d = process->arfima.d - (double)differences;
  const size_t j = plain ? od_sums_for(d) : seasonal ? 0 : differences;
  od_factors factors = {.phi = od_phi(&process->arfima), .theta = od_theta(&process->arfima)};
  if (!plain && !seasonal) OD_TRY(od_factorise(work, process, 0, &factors));
  const size_t lags = od_max_size(count + j + factors.theta.order, factors.phi.order) + 1;
  double *acvf = od_doubles(work, lags + factors.phi.order + factors.theta.order + 1);
  OD_TRY(od_allocated(work));
  if (plain) {
    OD_TRY(od_cross_covariance(work, d + (double)j, factors.phi, lags, acvf));
    OD_TRY(od_autocovariances_from_cross(work, factors.phi, lags, acvf));
  } else if (seasonal) {
    const od_seasonal_noise u = {d, process->seasonal_memory, process->period};
    OD_TRY(od_seasonal_autocovariances(work, u, factors.phi, lags, acvf));
  } else {
    od_mixture mixture;
    factors.driver.is_coarse = false; /* differences would magnify its error */
    OD_TRY(od_mixture_open(work, factors.driver, factors.phi, lags, &mixture));
    OD_TRY(od_mixture_autocovariances(work, &mixture, factors.phi, lags, acvf));
  }
  const double rounding = plain ? 0 : DBL_EPSILON * acvf[0];
  *error = ldexp(DBL_EPSILON * acvf[0] * od_noise_gain(factors.theta), (int)j);
  od_filter_autocovariances(factors.theta, j, count, acvf);
  od_copy(count, acvf, out);
  if (rounding < tolerable_loss * out[0] && od_all_finite(count, out)) return OD_OK;
  return od_fail(work, OD_INACCURATE,
                 "The autocovariances are lost to rounding: the parameters are too extreme.");
}

/* The noise's differences are a moving average, whose autocovariances are the coefficients of the
 * squared differences, from the middle on. */
static od_status add_noise(od_workspace *work, const od_process *process, size_t differences,
                           size_t seasonal_differences, size_t count, double *out) {
  const size_t order = differences + seasonal_differences * process->period;
  double *square = od_zeros(work, 2 * order + 1);
  OD_TRY(od_allocated(work));
  square[0] = (differences + seasonal_differences) % 2 ? -1 : 1;
  od_difference_from_zero(1, 2 * (int)differences, 2 * order + 1, square);
  od_difference_from_zero(process->period, 2 * (int)seasonal_differences, 2 * order + 1, square);
  od_add_scaled(od_min_size(order + 1, count), process->noise, square + order, out);
  return OD_OK;
}

od_status od_process_autocovariances(od_workspace *work, const od_process *process,
                                     size_t differences, size_t seasonal_differences, size_t count,
                                     double *out, double *error) {
  const od_mark mark = od_top(work);
  if (count == 0) return OD_OK;
  double lost;
  OD_TRY(signal_autocovariances(work, process, differences, count, out, &lost));
  if (process->noise > 0) {
    OD_TRY(add_noise(work, process, differences, seasonal_differences, count, out));
  }
  if (error) *error = fmax(lost, DBL_EPSILON * out[0]);
  od_release(work, mark);
  return OD_OK;
}
