/* The errors of a stretch of a series, and one or two outliers there that decide a fit. */
#include "diagnose/check.h"
#include "fit/default.h"
#include "likelihood/likelihood.h"
#include "model/timing.h"
#include "numeric/vector.h"
#include "predict/predict.h"

/* An error is far out at so many times the size of the rest. Before the last values it must also be
 * large enough to move d, which it does by about its square over sqrt(n) standard errors. */
static const double far_out = 5;
static const double large_move = 3; /* standard errors */

enum {
  ECHOES = 3,  /* an outlier leaves a large error at its own time and the next two */
  NEARBY = 100 /* values on each side that show what it does */
};

od_status od_window_open(od_workspace *work, const od_checked *checked, const double *centred,
                         size_t first, size_t n, od_window *window) {
  od_options options = od_without_mean(*checked->options);
  options.engine = OD_ENGINE_FAST;
  if (options.weights) options.weights += od_min_size(first, options.weight_count);
  options.weight_count -= od_min_size(first, options.weight_count);
  *window = (od_window){first, n, centred + first, od_doubles(work, n)};
  double *deviation = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  const od_series part = {window->y, n, .timing = od_timing_from(checked->series->timing, first)};
  OD_TRY(od_innovations(work, &part, &options, checked->parameters, window->error, deviation));
  od_kernels()->divide(n, window->error, deviation, window->error);
  return OD_OK;
}

/* The time of the largest error, and its size against the root mean square of them all. In that,
 * the few largest count as the next largest does. */
static double largest_error(const od_window *window, size_t *time) {
  enum { KEPT = OD_MOST_OUTLIERS * ECHOES };
  double top[KEPT + 1] = {0};
  double squares = 0;
  size_t count = 0;
  for (size_t t = 0; t < window->n; t++) {
    const double square = window->error[t] * window->error[t];
    if (isnan(square)) continue;
    if (square > top[0]) *time = window->first + t;
    size_t place = KEPT;
    for (; place > 0 && top[place - 1] < square; place--) top[place] = top[place - 1];
    top[place] = square;
    squares += top[KEPT];
    count++;
  }
  const size_t few = od_min_size(KEPT - 1, count / 8 + 1);
  for (size_t i = 0; i < KEPT; i++) squares += top[od_max_size(i, few)];
  return sqrt(top[0] * (double)count / squares);
}

static od_status open_around(od_workspace *work, const od_checked *checked, const double *centred,
                             size_t time, od_window *window) {
  const size_t reach = NEARBY + 2 * checked->options->seasonal_d * checked->options->period;
  const size_t first = time - od_min_size(time, reach);
  const size_t end = od_min_size(time + reach, checked->series->n);
  return od_window_open(work, checked, centred, first, end - first, window);
}

/* Of the values whose echo the error at *time may be, the one whose loss leaves the least. The
 * first values may have no errors of their own, and echo for longer. */
static od_status find_culprit(od_workspace *work, const od_checked *checked, double *centred,
                              size_t *time) {
  const size_t echo = *time;
  double least = INFINITY;
  for (size_t t = echo + 1, tried = 0; t-- > 0 && (tried < ECHOES || t < ECHOES);) {
    const double value = centred[t];
    if (isnan(value)) continue;
    od_window window;
    centred[t] = NAN;
    OD_TRY(open_around(work, checked, centred, echo, &window));
    centred[t] = value;
    double squares = 0;
    for (size_t i = 0; i < window.n; i++) squares += fmax(window.error[i] * window.error[i], 0);
    if (squares < least) *time = t;
    least = fmin(least, squares);
    tried++;
  }
  return OD_OK;
}

/* Before a long series' last window, only an outlier that shows in the differences could matter. */
static size_t sharpest_turn(size_t n, const double *y) {
  size_t time = 0;
  double sharpest = 0;
  for (size_t t = 1; t + 1 < n; t++) {
    const double turn = fabs(y[t - 1] - 2 * y[t] + y[t + 1]);
    if (!(turn > sharpest)) continue;
    sharpest = turn;
    time = t;
  }
  return time;
}

static bool may_matter(const od_checked *checked, double size, bool is_recent) {
  return size > far_out &&
         (is_recent || size * size > large_move * sqrt((double)checked->series->n));
}

/* Whether there is one more, and if so its time. */
static od_status find_outlier(od_workspace *work, const od_checked *checked, double *centred,
                              const od_window *last, bool *found, size_t *time) {
  const double size = largest_error(last, time);
  *found = may_matter(checked, size, *time + ECHOES >= last->first + last->n);
  if (!*found && last->first > 0) {
    od_window early;
    OD_TRY(
        open_around(work, checked, centred, sharpest_turn(last->first + ECHOES, centred), &early));
    *found = may_matter(checked, largest_error(&early, time), false);
  }
  return *found ? find_culprit(work, checked, centred, time) : OD_OK;
}

/* The next value's forecast and its standard error, with any regressors as they last were. */
static od_status forecast_next(od_workspace *work, const od_series *series, od_options options,
                               const double *parameters, double forecast[2]) {
  const size_t n = series->n + 1;
  double *y = od_doubles(work, n * (1 + series->regressors));
  double *mean = od_doubles(work, n);
  double *deviation = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i <= series->regressors; i++) {
    od_copy(n - 1, i > 0 ? series->xreg + (i - 1) * (n - 1) : series->y, y + i * n);
    y[i * n + n - 1] = i > 0 ? y[i * n + n - 2] : NAN;
  }
  const od_terms terms = od_terms_of(&options);
  options.under.method = OD_METHOD_EXACT;
  options.engine = OD_ENGINE_FAST;
  options.under.d_max = (double)od_own_differences(&terms, parameters) + 0.5;
  double sigma2;
  OD_TRY(od_loglik(work, series, &options, parameters, 1, &(double){0}, &sigma2));
  OD_TRY(od_predict(work, &(od_series){y, n, y + n, .regressors = series->regressors}, &options,
                    parameters, false, mean, deviation));
  forecast[0] = mean[n - 1];
  forecast[1] = deviation[n - 1] * sqrt(sigma2);
  return OD_OK;
}

/* Whether, without the outliers, d or an end of the next value's 95% interval moves far. */
static od_status try_without(od_workspace *work, const od_checked *checked, od_outliers *outliers,
                             bool *moves) {
  od_series series = *checked->series;
  double *y = od_copy_of(work, series.y, series.n);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < outliers->count; i++) y[(size_t)outliers->time[i] - 1] = NAN;
  series.y = y;
  od_options options = *checked->options;
  if (od_criterion_of(options.under.method)->spectral) options.under.method = OD_METHOD_EXACT;
  od_group fit;
  double with[2] = {0};
  double without[2] = {0};
  OD_TRY(od_fit_series(work, &series, &options, &fit));
  if (!options.spans) {
    OD_TRY(forecast_next(work, checked->series, options, checked->parameters, with));
    OD_TRY(forecast_next(work, &series, options, fit.modes.mode[0].parameters, without));
  }
  outliers->d = fit.modes.mode[0].parameters[0];
  *moves = fabs(outliers->d - checked->parameters[0]) > large_move * sqrt(fit.covariance[0]) ||
           fabs(with[0] - without[0]) + 2 * fabs(with[1] - without[1]) > large_move * without[1];
  return OD_OK;
}

od_status od_find_outliers(od_workspace *work, const od_checked *checked, double *centred,
                           od_window window, od_findings *findings) {
  od_outliers *outliers = &findings->outliers;
  while (outliers->count < OD_MOST_OUTLIERS) {
    size_t time = 0;
    bool found;
    if (outliers->count > 0)
      OD_TRY(od_window_open(work, checked, centred, window.first, window.n, &window));
    OD_TRY(find_outlier(work, checked, centred, &window, &found, &time));
    if (!found) break;
    centred[time] = NAN;
    outliers->time[outliers->count++] = (double)time + 1;
  }
  bool moves = false;
  if (outliers->count > 0) OD_TRY(try_without(work, checked, outliers, &moves));
  if (moves) findings->doubts |= OD_DOUBT_OUTLIER;
  return OD_OK;
}
