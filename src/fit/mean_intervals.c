/* Intervals and tests for the mean terms that carry the doubt in d.
 *
 * Given d and the other parameters, a mean coefficient is Student's t about its least-squares
 * value, and its scale depends steeply on d. Those laws are mixed over a grid of d, each weighted
 * by the restricted likelihood at the best of the other parameters. A d whose differences cancel a
 * term has no part in that term's mixture. With errors that are not plain, the predictive
 * likelihood stands in for the restricted one. */
#include "fit/profiles.h"
#include "likelihood/mean.h"
#include "model/model.h"
#include "model/student.h"
#include "numeric/vector.h"
#include "predict/errors.h"

enum { MOST_POINTS = 400 };

/* The trapezoid rule is all but exact on a normal peak with steps of its standard deviation. A step
 * need not be so fine that it changes a scale, which goes as n^d, by less than the second of these.
 */
static const double widest_step = 0.05;
static const double least_change = 0.1;

typedef struct {
  const od_series *series;
  const od_options *options; /* of the fit */
  od_profiled restricted;
  double centre, step;
  size_t terms, points;
  long place[MOST_POINTS]; /* of each point, in steps from the centre */
  od_student *part;        /* a column of MOST_POINTS for each term */
  double *mean, *covariance;
} mixture;

static od_status add_point(mixture *x, long place, const od_mode *mode) {
  od_problem *problem = &x->restricted.problem;
  double loglik;
  double sigma2;
  OD_TRY(od_likelihood_at(&problem->likelihood, mode->parameters, &loglik, &sigma2));
  const od_estimates_at at = {mode->parameters, sigma2, problem->likelihood.sample->errors.shown,
                              false};
  OD_TRY(od_mean_at(problem->target.work, x->series, x->options, at, x->mean, x->covariance));
  const double weight = exp(loglik - od_modes_best(&x->restricted.profiler.modes));
  for (size_t i = 0; i < x->terms; i++) {
    const double scale = sqrt(x->covariance[i + i * x->terms]);
    x->part[x->points + i * MOST_POINTS] =
        (od_student){weight, x->mean[i], scale, (double)problem->spare, NAN};
  }
  x->place[x->points++] = place;
  return OD_OK;
}

static bool is_visited(const mixture *x, long place) {
  for (size_t i = 0; i < x->points; i++) {
    if (x->place[i] == place) return true;
  }
  return false;
}

/* Follows a mode along the grid from this place, for as long as it has any weight. */
static od_status walk(mixture *x, const od_mode *mode, long place, long direction) {
  od_profiler *profiler = &x->restricted.profiler;
  od_modes last = {1, NULL, {*mode}};
  for (; x->points < MOST_POINTS && !is_visited(x, place); place += direction) {
    const double d = x->centre + x->step * (double)place;
    od_modes here;
    if (d < profiler->region->d_low || d >= profiler->region->d_high) break;
    OD_TRY(od_profiler_modes(profiler, d, &last, false, &here));
    if (od_modes_best(&here) < od_modes_best(&profiler->modes) - OD_RELEVANT_DEPTH) break;
    const od_status status = add_point(x, place, here.mode);
    if (status != OD_OK) return od_is_about_the_data(status) ? OD_OK : status;
    last = here;
  }
  return OD_OK;
}

/* The bound leaves a whole unit above the estimate, and cancels the trend. */
static od_status open_restricted(od_workspace *work, const double *parameters, mixture *x) {
  od_options options = *x->options;
  const od_terms terms = od_terms_of(&options);
  const size_t own = od_least_differences(parameters[0] + od_lift_of_d(&terms, parameters));
  options.method = od_has_plain_errors(&options) ? OD_METHOD_REML : OD_METHOD_PREDICTIVE;
  options.engine = OD_ENGINE_FAST;
  options.start = NULL;
  options.d_max =
      fmin((double)od_max_size(own + 1, od_trend_differences(&options)) + 0.5, OD_MAX_D);
  OD_TRY(od_profiled_open(work, x->series, 1, &options, 0, &x->restricted));
  od_profiler *profiler = &x->restricted.profiler;
  profiler->modes.covariance = od_doubles(work, terms.parameters * terms.parameters);
  OD_TRY(od_allocated(work));
  OD_TRY(od_profiler_maximise(profiler, 0));
  const double finest = least_change / log(profiler->target->length);
  const double se = sqrt(profiler->modes.covariance[0]);
  x->centre = profiler->modes.mode[0].parameters[0];
  x->step = fmin(widest_step, isnan(se) ? finest : fmax(se, finest));
  return OD_OK;
}

static void summarise(od_student *part, size_t count, double level, double *lower, double *upper,
                      double *p_value) {
  size_t kept = 0;
  double weight = 0;
  double below = 0;
  double above = 0;
  for (size_t i = 0; i < count; i++) {
    if (!(part[i].scale > 0)) continue; /* it is cancelled, or held */
    const double t = part[i].location / part[i].scale;
    weight += part[i].weight;
    below += part[i].weight * od_student_probability(-t, part[i].degrees);
    above += part[i].weight * od_student_probability(t, part[i].degrees);
    part[kept++] = part[i];
  }
  *lower = kept > 0 ? od_student_mixture_quantile(part, kept, (1 - level) / 2) : NAN;
  *upper = kept > 0 ? od_student_mixture_quantile(part, kept, (1 + level) / 2) : NAN;
  *p_value = kept > 0 ? 2 * fmin(below, above) / weight : NAN;
}

static od_status mean_intervals(od_workspace *work, const od_series *series,
                                const od_options *given, const double *parameters, double level,
                                double *out) {
  if (!(level > 0 && level < 1)) return od_fail(work, OD_INVALID, "`level` must be in (0, 1).");
  od_options options;
  OD_TRY(od_read_options(work, given, &options));
  OD_TRY(od_check_series(work, series));
  const od_terms terms = od_terms_of(&options);
  od_expanded expanded;
  OD_TRY(od_expand_checked(work, &terms, parameters, &expanded, &(double){0}));
  mixture x = {series, &options, .terms = od_mean_count(series, &options)};
  x.part = od_take(work, x.terms * MOST_POINTS, sizeof *x.part);
  x.mean = od_doubles(work, x.terms);
  x.covariance = od_doubles(work, x.terms * x.terms);
  OD_TRY(od_allocated(work));
  OD_TRY(open_restricted(work, parameters, &x));
  const od_modes *modes = &x.restricted.profiler.modes;
  for (const od_mode *mode = modes->mode; mode < modes->mode + modes->count; mode++) {
    const long place = lround((mode->parameters[0] - x.centre) / x.step);
    OD_TRY(walk(&x, mode, place, 1));
    OD_TRY(walk(&x, mode, place - 1, -1));
  }
  for (size_t i = 0; i < x.terms; i++) {
    summarise(x.part + i * MOST_POINTS, x.points, level, out + i, out + x.terms + i,
              out + 2 * x.terms + i);
  }
  return OD_OK;
}

od_status od_mean_intervals(od_workspace *work, const od_series *series, const od_options *options,
                            const double *parameters, double level, double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, mean_intervals(work, series, options, parameters, level, out));
}
