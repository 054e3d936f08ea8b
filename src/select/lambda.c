/* The Box-Cox power of greatest likelihood. Each power tried is a whole fit, and all share one
 * bound, so that their likelihoods are of the same observations. */
#include "fit/default.h"
#include "model/box_cox.h"
#include "select/choose.h"

/* From the log to the square. Under a negative power, a forecast could be infinite. */
static const double lowest_power = 0;
static const double highest_power = 2;
/* The bracket is narrowed to this. A parabola then places the maximum to about its square. */
static const double final_width = 0.05;

typedef struct {
  od_workspace *work;
  const od_series *series;
  od_options options;
  double log_centre;   /* log of the geometric mean */
  double *transformed; /* scratch for the series */
  od_options own;      /* those that the fit at the last best power ended under */
  double lambda;       /* that power */
} power_search;

typedef struct {
  double lambda, loglik;
} trial;

/* The series is taken in units of its geometric mean g, which keeps its digits, and is that of
 * od_box_cox() divided by g^lambda. The shift between the two matters only to a model without an
 * intercept. */
static void transform(const power_search *s, double lambda) {
  const double shift = s->options.trend < 0 ? od_box_cox_of_log(-s->log_centre, lambda) : 0;
  for (size_t t = 0; t < s->series->n; t++) {
    s->transformed[t] = od_box_cox_of_log(log(s->series->y[t]) - s->log_centre, lambda) - shift;
  }
}

/* The log-likelihood is that of y / g, so the choice is free of the units of y even under REML. */
static od_status try_power(const power_search *s, od_options *options, double lambda, trial *out) {
  const od_mark mark = od_top(s->work);
  od_series series = *s->series;
  series.y = s->transformed;
  transform(s, lambda);
  od_group fit;
  double logs;
  size_t count;
  OD_TRY(od_fit_series(s->work, &series, options, &fit));
  *options = fit.options;
  OD_TRY(od_counted_logs(s->work, s->series, options, &logs, &count));
  *out = (trial){lambda, fit.own.loglik + (lambda - 1) * (logs - (double)count * s->log_centre)};
  od_release(s->work, mark);
  return OD_OK;
}

/* The top of the parabola through three trials in order, kept between the outer two. */
static double vertex(trial left, trial middle, trial right) {
  const double rise = (middle.loglik - left.loglik) / (middle.lambda - left.lambda);
  const double fall = (right.loglik - middle.loglik) / (right.lambda - middle.lambda);
  if (!(rise > fall)) return left.loglik > right.loglik ? left.lambda : right.lambda;
  const double half_width = (right.lambda - left.lambda) / 2;
  const double top = (left.lambda + middle.lambda) / 2 + half_width * rise / (rise - fall);
  return fmax(left.lambda, fmin(top, right.lambda));
}

/* Golden-section search of the likelihood that s->own names. An end of the range is
 * fitted only if the bracket closes on it. */
static od_status maximise(const power_search *s, double *lambda) {
  const double golden = (3 - sqrt(5)) / 2;
  od_options options = s->own;
  options.search.bound = OD_BOUND_FIXED;

  trial left = {.lambda = lowest_power, .loglik = NAN};
  trial right = {.lambda = highest_power, .loglik = NAN};
  trial best;
  OD_TRY(try_power(s, &options, left.lambda + golden * (right.lambda - left.lambda), &best));
  while (right.lambda - left.lambda > final_width) {
    trial next;
    OD_TRY(try_power(s, &options, left.lambda + right.lambda - best.lambda, &next));
    const trial worse = next.loglik > best.loglik ? best : next;
    if (next.loglik > best.loglik) best = next;
    if (worse.lambda < best.lambda) {
      left = worse;
    } else {
      right = worse;
    }
  }
  if (isnan(left.loglik)) OD_TRY(try_power(s, &options, left.lambda, &left));
  if (isnan(right.loglik)) OD_TRY(try_power(s, &options, right.lambda, &right));
  *lambda = vertex(left, best, right);
  return OD_OK;
}

static od_status fit_own(power_search *s) {
  s->own = s->options;
  return try_power(s, &s->own, s->lambda, &(trial){0});
}

static od_status maximise_under_bound(void *search, double d_max, bool last, double *wanted) {
  power_search *s = search;
  (void)last;
  s->own.under.d_max = d_max;
  OD_TRY(maximise(s, &s->lambda));
  OD_TRY(fit_own(s));
  *wanted = s->own.under.d_max;
  return OD_OK;
}

/* sigma2 and omega follow the parameters of the law. */
static bool holds_variance(const od_options *options) {
  if (od_has_plain_errors(options)) return options->noise_variance > 0;
  return !od_estimates_error(options, od_error_model_of(options).law->count);
}

/* The bound starts as that of the logs, and rises while the best power would choose a higher. */
od_status od_choose_lambda(od_workspace *work, const od_series *series, const od_options *options,
                           double *lambda) {
  power_search s = {work, series, .options = *options};
  OD_TRY(od_check_series(work, series));
  OD_TRY(od_check_fit_options(work, &s.options));
  if (holds_variance(&s.options) || s.options.held_trend || s.options.held_xreg) {
    return od_fail(work, OD_INVALID,
                   "`lambda` cannot be chosen while a variance or a mean term is held.");
  }
  OD_TRY(od_check_box_cox(work, series->y, series->n, 0));
  size_t count;
  OD_TRY(od_counted_logs(work, series, &(od_options){0}, &s.log_centre, &count));
  s.log_centre /= (double)count;
  s.transformed = od_doubles(work, series->n);
  OD_TRY(od_allocated(work));
  OD_TRY(fit_own(&s));
  OD_TRY(od_raise_bound(maximise_under_bound, &s, s.own.under.d_max, INFINITY));
  *lambda = s.lambda;
  return OD_OK;
}
