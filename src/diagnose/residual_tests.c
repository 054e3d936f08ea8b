#include "diagnose/residual_tests.h"

#include "numeric/special.h"
#include "numeric/vector.h"

enum { LAGS = 10, VALUES_A_LAG = 5 };

size_t od_count_present(size_t n, const double *z) {
  size_t count = 0;
  for (size_t t = 0; t < n; t++) count += isnan(z[t]) ? 0 : 1;
  return count;
}

double od_moment(size_t n, const double *z, double centre, int power) {
  double sum = 0;
  for (size_t t = 0; t < n; t++) {
    double term = isnan(z[t]) ? 0 : 1;
    for (int i = 0; i < power && term != 0; i++) term *= z[t] - centre;
    sum += term;
  }
  return sum / (double)od_count_present(n, z);
}

double od_usual_lag(size_t n, const double *z, size_t spent, size_t period) {
  const size_t most = od_count_present(n, z) / VALUES_A_LAG;
  return (double)od_max_size(spent + 3, od_min_size(od_max_size(LAGS, 2 * period), most));
}

od_status od_ljung_box(od_workspace *work, size_t n, const double *z, size_t spent,
                       const double *lags, size_t count, double *tests, size_t *found) {
  const double present = (double)od_count_present(n, z);
  const double mean = od_moment(n, z, 0, 1);
  double *x = od_doubles(work, n);
  double *seen = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  for (size_t t = 0; t < n; t++) {
    seen[t] = !isnan(z[t]);
    x[t] = isnan(z[t]) ? 0 : z[t] - mean;
  }
  const double variance = od_dot(n, x, x) / present;
  double sum = 0;
  size_t lag = 0;
  *found = 0;
  for (size_t i = 0; i < count; i++) {
    if (!(lags[i] > (double)od_max_size(spent, lag) && lags[i] < present)) continue;
    while (lag < (size_t)lags[i]) {
      lag++;
      const double pairs = od_dot(n - lag, seen, seen + lag);
      const double correlation = od_dot(n - lag, x, x + lag) / (pairs + (double)lag) / variance;
      sum += fmin(correlation * correlation, 1) / (present - (double)lag);
      OD_TRY(od_spend(work, 4 * (double)n));
    }
    const double statistic = present * (present + 2) * sum;
    const double degrees = (double)(lag - spent);
    const double test[] = {statistic, degrees, od_chi_squared_tail(statistic, degrees)};
    od_copy(OD_TEST_ROWS, test, tests + OD_TEST_ROWS * (*found)++);
  }
  return OD_OK;
}

od_status od_mcleod_li(od_workspace *work, size_t n, const double *z, size_t spent,
                       double test[OD_TEST_ROWS], size_t *found) {
  const double rounding = 1e-16;
  const double lag = (double)od_min_size(LAGS, od_count_present(n, z) / VALUES_A_LAG);
  double *squares = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  for (size_t t = 0; t < n; t++) squares[t] = z[t] * z[t];
  const bool vary = od_moment(n, squares, od_moment(n, squares, 0, 1), 2) > rounding;
  return od_ljung_box(work, n, squares, spent, &lag, vary, test, found);
}

void od_jarque_bera(size_t n, const double *z, double out[3]) {
  const double count = (double)od_count_present(n, z);
  const double mean = od_moment(n, z, 0, 1);
  const double variance = od_moment(n, z, mean, 2);
  out[0] = od_moment(n, z, mean, 3) / pow(variance, 1.5) * sqrt(count / 6);
  out[1] = (od_moment(n, z, mean, 4) / (variance * variance) - 3) * sqrt(count / 24);
  out[2] = od_chi_squared_tail(out[0] * out[0] + out[1] * out[1], 2);
}
