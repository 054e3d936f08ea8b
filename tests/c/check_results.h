/* Calls of the library that, when they succeed, are held to what must be true for any input. */
#ifndef OD_TESTS_CHECK_RESULTS_H
#define OD_TESTS_CHECK_RESULTS_H

#include <complex.h>
#include <stdbool.h>

#include "check.h"
#include "model/mean_terms.h"

static const double unwritten = -1.2345e299; /* fills each output beforehand */

static bool is_number(double x) {
  return isfinite(x) && x != unwritten;
}

static bool is_close(double x, double y, double share) {
  return x == y || fabs(x - y) <= share * fabs(y);
}

static od_status finite_unless_failed(od_status status, size_t n, const double *x) {
  for (size_t i = 0; i < n && status == OD_OK; i++) CHECK(is_number(x[i]));
  return status;
}

static od_status nonnegative_unless_failed(od_status status, size_t n, const double *x) {
  for (size_t i = 0; i < n && status == OD_OK; i++) CHECK(!(x[i] < 0));
  return status;
}

/* It is the Toeplitz matrix of the differences' autocovariances. Needs size <= 20. */
static od_status checked_covariance(od_workspace *work, const od_model *model, size_t differences,
                                    size_t size, double *out) {
  const od_status status = od_covariance(work, model, differences, size, out);
  if (finite_unless_failed(status, size * size, out) != OD_OK) return status;
  od_model differenced = *model;
  differenced.d -= (double)differences;
  double acvf[20];
  if (od_acvf(work, &differenced, size, acvf) != OD_OK) return OD_OK;
  for (size_t i = 0; i < size; i++) {
    for (size_t k = 0; k < size; k++) {
      CHECK_NEAR(out[i + k * size], acvf[i > k ? i - k : k - i], 1e-12 * acvf[0]);
    }
  }
  return OD_OK;
}

static double gain(size_t order, const double *c, double sign, double frequency) {
  double complex sum = 1;
  for (size_t i = 0; i < order; i++) {
    sum += sign * c[i] * cexp(I * (2 * acos(-1) * frequency * (double)(i + 1)));
  }
  return cabs(sum);
}

/* It is never negative, and away from zeros and poles it is its formula. */
static od_status checked_spectrum(od_workspace *work, const od_model *model,
                                  const double *frequency, size_t count, double *out) {
  const od_status status = od_spectrum(work, model, frequency, count, out);
  for (size_t i = 0; i < count && status == OD_OK; i++) {
    const double theta = gain(model->q, model->ma, 1, frequency[i]);
    CHECK(out[i] >= 0 || (isnan(out[i]) && theta < 1e-8)); /* a zero on a pole */
    const double phi = gain(model->p, model->ar, -1, frequency[i]);
    const double difference = gain(1, (double[]){1}, -1, frequency[i]);
    if (fmin(fmin(theta, phi), difference) < 0.01 || theta > 100 || fabs(frequency[i]) > 100)
      continue;
    CHECK(is_close(out[i], pow(theta / phi, 2) * pow(difference, -2 * model->d), 1e-8));
  }
  return status;
}

/* With d alone there is nothing to maximise over, so it is the likelihood. */
static od_status checked_profile(od_workspace *work, const od_series *series,
                                 const od_options *options, size_t index, const double *values,
                                 size_t points, double *out) {
  const od_status status = od_profile(work, series, 1, options, index, values, points, out);
  if (status != OD_OK) return status;
  for (size_t i = 0; i < points; i++) CHECK(isnan(out[i]) || is_number(out[i]));
  od_options bounded = *options;
  bounded.bound = OD_BOUND_FIXED;
  double loglik;
  if (points == 1 && !isnan(out[0]) &&
      od_loglik(work, series, &bounded, values, 1, &loglik, NULL) == OD_OK) {
    CHECK_NEAR(out[0], loglik, 1e-8 * (1 + fabs(loglik)));
  }
  return OD_OK;
}

/* Its pieces ascend, and for d they keep within its range. */
static od_status checked_set(od_workspace *work, const od_series *series, const od_options *options,
                             size_t index, double drop) {
  od_set set = {0};
  const od_status status = od_likelihood_set(work, series, 1, options, index, drop, &set);
  if (status != OD_OK) return status;
  CHECK(set.count >= 1 && set.count <= OD_MAX_PIECES);
  for (size_t i = 0; i < set.count; i++) {
    CHECK(set.lower[i] <= set.upper[i] && (i == 0 || set.upper[i - 1] <= set.lower[i]));
    CHECK(index > 0 || (options->d_min <= set.lower[i] && set.upper[i] <= options->d_max));
  }
  return OD_OK;
}

/* Once they have begun there is one for each observed value, with a positive deviation. */
static od_status checked_innovations(od_workspace *work, const od_series *series,
                                     const od_options *options, const double *parameters,
                                     double *error, double *deviation) {
  const od_status status = od_innovations(work, series, options, parameters, error, deviation);
  if (status != OD_OK) return status;
  size_t count = 0;
  for (size_t t = 0; t < series->n; t++) {
    if (isnan(error[t])) {
      CHECK(isnan(series->y[t]) || count == 0 || options->seasonal_d > 0);
    } else {
      CHECK(!isnan(series->y[t]) && is_number(error[t]));
      CHECK(is_number(deviation[t]) && deviation[t] > 0);
      count++;
    }
  }
  CHECK(count > 0);
  return OD_OK;
}

static double no_shock(void *context) {
  (void)context;
  return 0;
}

/* A future without shocks is the forecast. `future` and `mean` have n values. */
static od_status checked_future(od_workspace *work, const od_series *series,
                                const od_options *options, const double *parameters, double *future,
                                double *mean) {
  const od_source calm = {no_shock, NULL};
  const od_status status = od_simulate_future(work, series, options, parameters, calm, 1, future);
  size_t past = series->n;
  while (past > 0 && isnan(series->y[past - 1])) past--;
  if (finite_unless_failed(status, series->n - past, future) != OD_OK) return status;
  double *deviation = draws(series->n, 0);
  if (od_predict(work, series, options, parameters, mean, deviation) == OD_OK) {
    for (size_t t = past; t < series->n; t++) {
      CHECK_NEAR(future[t - past], mean[t], 1e-6 * (fabs(mean[t]) + deviation[t]));
    }
  }
  free(deviation);
  return OD_OK;
}

/* Symmetric with no negative variance, or NaN where there is no estimate. */
static void check_variances(size_t order, const double *v) {
  for (size_t i = 0; i < order; i++) {
    CHECK(isnan(v[i + i * order]) || v[i + i * order] >= 0);
    for (size_t k = 0; k < i; k++) {
      const double bound = sqrt(v[i + i * order]) * sqrt(v[k + k * order]);
      CHECK(!(fabs(v[i + k * order] - v[k + i * order]) > 1e-8 * bound));
      CHECK(!(fabs(v[i + k * order]) > (1 + 1e-8) * bound));
    }
  }
}

static od_status checked_sandwich(od_workspace *work, const od_series *series,
                                  const od_options *options, const double *parameters, size_t k,
                                  double *covariance, double *mean_covariance) {
  for (size_t i = 0; i < k * k; i++) covariance[i] = i % (k + 1) == 0 ? 0.01 : 0;
  const od_status status =
      od_robust_covariance(work, series, options, parameters, covariance, mean_covariance);
  if (status != OD_OK) return status;
  check_variances(k, covariance);
  check_variances(od_mean_count(series, options), mean_covariance);
  return OD_OK;
}

#endif
