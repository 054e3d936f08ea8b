#include "curve/curve.h"

#include <stdlib.h>

#include "fit/default.h"
#include "numeric/vector.h"
#include "posterior/integrate.h"

bool od_curve_has(const od_options *options, size_t index) {
  const od_terms terms = od_terms_of(options);
  if (index >= terms.parameters)
    return index - terms.parameters >= od_error_model_of(options).named;
  const od_term_kind *kind = od_owner(&terms, index)->kind;
  return !kind->axis || kind->axis(1).least != 0;
}

od_options od_curve_options(const od_options *options, const double *parameters) {
  od_options curve = *options;
  curve.under.method = OD_METHOD_PREDICTIVE;
  curve.engine = OD_ENGINE_FAST;
  curve.under.cancels = OD_CANCELS_TREND;
  curve.under.integrates = true;
  curve.search.start = NULL;
  curve.under.d_max = od_common_bound(&curve, parameters);
  return curve;
}

typedef struct {
  od_workspace *work;
  const od_estimated *fit;
  od_options options;
  double *widening; /* of each parameter, and then of each mean term */
  double power;
  od_curve_points points;
  od_knots knots;  /* if d is all that is integrated over */
  size_t fineness; /* points from one of those to the next */
} curve;

/* ---- d alone ---- */

typedef struct {
  od_likelihood *likelihood;
  double parameters[OD_MAX_PARAMETERS];
  double power;
} line;

static od_status evaluate_line(void *context, double d, double *value) {
  line *self = context;
  self->parameters[0] = d;
  OD_TRY(od_likelihood_at(self->likelihood, self->parameters, value, NULL));
  *value *= self->power;
  return OD_OK;
}

od_status od_knots_along_d(od_likelihood *likelihood, const double *parameters, double power,
                           od_knots *knots) {
  const double information = OD_PI * OD_PI / 6; /* about d, in each value */
  const double widest_step = 0.1;               /* over which a cubic follows a short series */
  const double clearance = 1e-6;
  const od_terms *terms = &likelihood->terms;
  const double reach = od_reach_of_d(terms);
  line self = {likelihood, .power = power};
  od_copy(terms->parameters, parameters, self.parameters);
  size_t values;
  od_likelihood_count(likelihood, &values, &(size_t){0});
  const od_log_function f = {
      evaluate_line,
      &self,
      fmax(likelihood->options->search.d_min, clearance - reach),
      fmin(likelihood->options->under.d_max - od_lift_of_d(terms, parameters), reach) - clearance,
      parameters[0],
      fmin(1 / sqrt(information * (double)values * power), widest_step)};
  return od_knots_open(likelihood->work, &f, knots);
}

/* An od_bound_trial, which wants more while the likelihood has mass at the bound. */
static od_status walk_under(void *context, double d_max, bool last, double *wanted) {
  const double slight = 4; /* a fall in the log-likelihood that leaves a few thousandths beyond */
  curve *c = context;
  const od_knots *knots = &c->knots;
  const od_mark mark = od_top(c->work);
  od_likelihood likelihood;
  (void)last;
  c->options.under.d_max = d_max;
  OD_TRY(od_likelihood_open(c->work, c->fit->series, c->fit->count, &c->options, &likelihood));
  OD_TRY(od_knots_along_d(&likelihood, c->fit->parameters, c->power, &c->knots));
  const bool goes_on = od_reach_of_d(&likelihood.terms) > d_max;
  if (goes_on && knots->value[knots->count - 1] > knots->highest - slight) *wanted = d_max + 1;
  od_release(c->work, mark);
  return OD_OK;
}

/* With no parameter to estimate, the one point is the fit. */
static od_status place_on_line(curve *c) {
  const bool varies = od_estimates_d(&c->options);
  if (varies)
    OD_TRY(od_raise_bound(walk_under, c, c->options.under.d_max, c->options.search.d_limit));
  c->points.count = varies ? (c->knots.count - 1) * c->fineness + 1 : 1;
  c->points.point = od_take(c->work, c->points.count, sizeof *c->points.point);
  OD_TRY(od_allocated(c->work));
  for (size_t i = 0; i < c->points.count; i++) {
    od_curve_point *point = c->points.point + i;
    *point = (od_curve_point){.options = &c->options, .weight = 1};
    od_copy(od_parameter_count(&c->options), c->fit->parameters, point->parameters);
    if (!varies) break;
    point->parameters[0] = c->knots.first + c->knots.step * (double)i / (double)c->fineness;
    point->weight = exp(od_knots_at(&c->knots, point->parameters[0]) - c->knots.highest);
  }
  return OD_OK;
}

/* ---- Several parameters, or several models ---- */

static int compare_models(const void *a, const void *b) {
  const od_options *x = &((const od_candidate *)a)->options;
  const od_options *y = &((const od_candidate *)b)->options;
  if (x->trend != y->trend) return x->trend - y->trend;
  return x->q != y->q ? (int)x->q - (int)y->q : (int)x->p - (int)y->p;
}

/* The fit's own is first, and the order in which the rivals come does not matter. */
static od_status list_models(const curve *c, od_candidates *models) {
  const od_estimated *fit = c->fit;
  models->count = 1 + fit->rival_count;
  models->candidate = od_take(c->work, models->count, sizeof *models->candidate);
  OD_TRY(od_allocated(c->work));
  models->candidate[0] = (od_candidate){c->options, NAN, 0};
  for (size_t i = 1; i < models->count; i++) {
    const double *rival = fit->rivals + (i - 1) * OD_RIVAL_ROWS;
    od_options options = c->options;
    for (size_t row = 0; row < OD_RIVAL_ROWS; row++) {
      if (rival[row] >= (row < 2 ? 0 : -1) && rival[row] <= OD_MAX_ORDER) continue;
      return od_fail(c->work, OD_INVALID, "The fit's table of candidates is damaged.");
    }
    options.p = (size_t)rival[0];
    options.q = (size_t)rival[1];
    options.trend = (int)rival[2];
    if (options.spans && options.p == 0) options.memory = OD_MEMORY_FRACTIONAL;
    if (options.spans && options.q == 0) options.noise = false;
    OD_TRY(od_check_options(c->work, &options));
    OD_TRY(od_reshape(c->work, &c->options, &options));
    OD_TRY(od_check_fit_options(c->work, &options));
    models->candidate[i] = (od_candidate){options, NAN, 0};
  }
  qsort(models->candidate + 1, fit->rival_count, sizeof *models->candidate, compare_models);
  return OD_OK;
}

static void add_points(const od_member *member, curve *c) {
  const od_chart *chart = &member->density.chart;
  od_curve_point *const first = c->points.point + c->points.count;
  od_curve_point *point = first;
  for (size_t i = 0; i < member->sampler.count; i++) {
    const od_point *sampled = member->sampler.point + i;
    if (!(member->weight * sampled->weight > 0)) continue;
    point->options = &member->density.options;
    point->weight = member->weight * sampled->weight;
    point->loglik = (sampled->log_density - od_chart_log_prior(chart, sampled->x)) / c->power;
    od_chart_parameters(chart, sampled->x, point++->parameters);
  }
  qsort(first, (size_t)(point - first), sizeof *first, od_ascending);
  c->points.count += (size_t)(point - first);
}

static od_status sample(curve *c) {
  const od_estimated *fit = c->fit;
  od_candidates models;
  od_data *data = od_take(c->work, 1, sizeof *data);
  od_integral *integral = od_take(c->work, 1, sizeof *integral);
  OD_TRY(list_models(c, &models));
  *data = (od_data){.replicates = fit->series, .count = fit->count};
  *integral =
      (od_integral){od_flat_prior(models, c->power), *fit->series, data, .threads = fit->threads};
  OD_TRY(od_integrate_flat(c->work, c->options.under.d_max, integral));
  size_t count = 0;
  for (size_t m = 0; m < models.count; m++) count += integral->member[m].sampler.count;
  c->points = (od_curve_points){od_take(c->work, count, sizeof *c->points.point), 0};
  OD_TRY(od_allocated(c->work));
  for (size_t m = 0; m < models.count; m++) add_points(integral->member + m, c);
  return OD_OK;
}

/* ---- The whole ---- */

/* Replicates need none: how much they differ shows it. */
static od_status find_widenings(curve *c) {
  const od_estimated *fit = c->fit;
  const od_mark mark = od_top(c->work);
  od_options options = c->options;
  double held[OD_ERROR_SLOTS + 1];
  od_fill(od_curve_columns(fit), 1, c->widening);
  if (fit->count > 1) return OD_OK;
  if (!od_has_plain_errors(&options)) {
    od_likelihood likelihood;
    OD_TRY(od_likelihood_open(c->work, fit->series, 1, &c->options, &likelihood));
    OD_TRY(od_likelihood_at(&likelihood, fit->parameters, &(double){0}, NULL));
    options = od_holding_errors(options, likelihood.sample->errors.shown, held);
    od_release(c->work, mark);
  }
  return od_widenings(c->work, fit->series, &options, fit->parameters, c->widening);
}

static bool is_line(const curve *c) {
  return c->fit->rival_count == 0 &&
         od_estimated_count(&c->options) == (size_t)od_estimates_d(&c->options);
}

/* Takes scratch for the curve, which its points refer to. */
static od_status open_curve(od_workspace *work, const od_estimated *fit, size_t fineness,
                            curve **opened) {
  curve *c = *opened = od_take(work, 1, sizeof *c);
  double *widening = od_doubles(work, od_curve_columns(fit));
  OD_TRY(od_allocated(work));
  *c = (curve){work, fit, od_curve_options(fit->options, fit->parameters), .widening = widening,
               .fineness = fineness};
  const od_terms terms = od_terms_of(&c->options);
  OD_TRY(find_widenings(c));
  size_t first = 0;
  while (first + 1 < terms.parameters && !od_estimates(&c->options, first)) first++;
  c->power = 1 / pow(c->widening[first], 2);
  return is_line(c) ? place_on_line(c) : sample(c);
}

od_status od_points_of_curve(od_workspace *work, const od_estimated *fit, od_curve_points *points) {
  const size_t for_quantiles = 8;
  curve *c;
  const od_status status = open_curve(work, fit, for_quantiles, &c);
  *points = status == OD_OK ? c->points : (od_curve_points){0};
  if (!od_is_about_the_data(status)) return status;
  points->point = od_take(work, 1, sizeof *points->point); /* C forbids even NULL + 0 */
  return od_allocated(work);
}

od_status od_pick_from_curve(od_workspace *work, const od_estimated *fit, size_t most,
                             od_curve_points *picks) {
  OD_TRY(od_points_of_curve(work, fit, picks));
  for (od_curve_point *p = picks->point; p < picks->point + picks->count; p++) {
    p->weight *= exp(od_prior_log_density(&(od_prior){.is_flat = false}, p->parameters[0]));
  }
  return od_keep_picks(work, fit->series, most, picks);
}

static od_status tabulate(od_workspace *work, const od_estimated *fit, double *table) {
  const od_terms terms = od_terms_of(fit->options);
  curve *c;
  OD_TRY(open_curve(work, fit, 1, &c));
  for (size_t i = 0; i < terms.parameters; i++) {
    if (!od_estimates(&c->options, i) || !od_curve_has(&c->options, i)) continue;
    if (is_line(c)) od_knots_tabulate(&c->knots, table);
    const double change = 1 / pow(c->widening[i], 2) - c->power;
    if (!is_line(c))
      OD_TRY(
          od_tabulate_parameter(c->work, c->fit, c->points, i, change, table + i * OD_TABLE_ROWS));
  }
  if (c->fit->count > 1) return OD_OK;
  return od_tabulate_mean(c->work, c->fit, c->points, c->widening + terms.parameters, table);
}

od_status od_tabulate_curve(od_workspace *work, const od_estimated *fit, double *table) {
  const od_mark mark = od_top(work);
  od_fill(od_curve_columns(fit) * OD_TABLE_ROWS, NAN, table);
  const od_status status = tabulate(work, fit, table);
  od_release(work, mark);
  return od_is_about_the_data(status) ? OD_OK : status;
}
