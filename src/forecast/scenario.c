#include "forecast/scenario.h"

#include "model/box_cox.h"
#include "model/model.h"
#include "model/student.h"
#include "numeric/vector.h"

/* They add up to 1. */
static double weight_of(const od_forecaster *f, size_t index) {
  if (f->given) return f->given->pick[index].weight;
  double total = 1; /* the fit's own counts as one pick */
  for (size_t i = 0; i < f->picks.count; i++) total += f->picks.point[i].weight;
  return (index == 0 ? 1 : f->picks.point[index - 1].weight) / total;
}

static od_status condition(od_workspace *work, const od_series *series, const od_options *options,
                           const double *parameters, od_scenario *s) {
  OD_TRY(od_condition(work, series, options, parameters, OD_SPAN_ONWARD, false, &s->c));
  return od_future_open(work, s->c, &s->future);
}

static od_status condition_point(const od_forecaster *f, bool is_off, od_scenario *s) {
  const od_given *given = f->given;
  const od_series series = od_take_out(given, is_off);
  OD_TRY(condition(f->work, &series, &given->options, given->parameters, s));
  od_add_scaled(f->rows, 1, given->taken + series.n - f->rows, s->future.mean);
  return OD_OK;
}

static od_status open_point(const od_forecaster *f, size_t index, od_scenario *s) {
  od_given *given = f->given;
  OD_TRY(od_given_take(given, given->pick + index));
  s->lambda = given->lambda;
  s->sigma = given->point[OD_POINT_SIGMA];
  s->degrees = given->point[OD_POINT_DEGREES];
  if (!od_is_unsure(given)) return condition_point(f, false, s);
  const od_mark mark = od_top(f->work);
  OD_TRY(condition_point(f, true, s));
  od_copy(f->rows, s->future.mean, s->shift);
  od_release(f->work, mark);
  OD_TRY(condition_point(f, false, s));
  od_add_scaled(f->rows, -1, s->future.mean, s->shift);
  return OD_OK;
}

/* The textbook takes sigma2 as known. Otherwise it is estimated from what the mean terms leave. */
static od_status open_fit(const od_forecaster *f, od_scenario *s) {
  OD_TRY(condition(f->work, &f->series, f->options, f->parameters, s));
  od_copy(f->rows, s->future.mean, f->centre);
  const double observations = (double)s->c->design.observations;
  s->degrees = f->volatility.factor ? fmax(observations - (double)s->c->design.terms, 2) : INFINITY;
  s->sigma = sqrt(f->sigma2 * fmax(observations / s->degrees, 1));
  return OD_OK;
}

static od_status open_pick(const od_forecaster *f, const od_curve_point *pick, od_scenario *s) {
  const od_status status = condition(f->work, &f->series, pick->options, pick->parameters, s);
  if (od_is_about_the_data(status)) return open_fit(f, s);
  OD_TRY(status);
  s->sigma = sqrt(pick->sigma2);
  s->degrees = fmax(pick->degrees, 2);
  od_kernels()->axpy(f->rows, -1, f->centre, s->future.mean, s->shift);
  od_copy(f->rows, f->centre, s->future.mean);
  return OD_OK;
}

static od_status open_errors(const od_forecaster *f, od_scenario *s) {
  s->errors = od_take(f->work, 1, sizeof *s->errors);
  OD_TRY(od_allocated(f->work));
  OD_TRY(od_error_future_open(f->work, &f->series, f->options, f->parameters, s->errors));
  s->future = s->errors->future;
  return OD_OK;
}

od_status od_scenario_open(const od_forecaster *f, size_t index, od_scenario *s) {
  *s = (od_scenario){weight_of(f, index), f->lambda, 1, INFINITY,
                     .shift = od_zeros(f->work, f->rows)};
  OD_TRY(od_allocated(f->work));
  if (!f->given && !od_has_plain_errors(f->options)) return open_errors(f, s);
  if (f->given) {
    OD_TRY(open_point(f, index, s));
  } else {
    OD_TRY(index == 0 ? open_fit(f, s) : open_pick(f, f->picks.point + index - 1, s));
  }
  s->sigma *= s->c->inflation;
  return OD_OK;
}

/* ---- Draws ------------------------------------------------------------------------------ */

typedef struct {
  const od_forecaster *f;
  od_source normal, error;
  const size_t *columns;
  size_t count;
  double *out;
} dealt;

static size_t draw_law(const od_volatility *volatility, od_source normal) {
  size_t k = 0;
  double left = volatility->count > 1 ? od_draw_uniform(normal) : 0;
  while (k + 1 < volatility->count && (left -= volatility->weight[k]) > 0) k++;
  return k;
}

/* Sets the errors of the unknowns, that of the shift, and the path's own. */
static void draw_errors(const dealt *d, const od_scenario *s, double *errors, double *path) {
  const od_forecaster *f = d->f;
  const size_t law = draw_law(&f->volatility, d->normal);
  const double inflation =
      od_draw_inflation(d->normal, fmin(s->degrees, f->volatility.degrees[law]));
  const double sigma = inflation * s->sigma;
  for (size_t k = 0; k < s->future.unknowns; k++) errors[k] = sigma * od_draw(d->error);
  errors[s->future.unknowns] = od_scenario_count(f) > 1 ? inflation * od_draw(d->normal) : 0;
  for (size_t t = 0; t < f->rows; t++) {
    path[t] = sigma * od_draw(d->error);
    if (f->volatility.factor) path[t] *= sqrt(f->volatility.factor[t + law * f->rows]);
  }
  if (s->errors) od_scale_path(s->errors, path, NULL);
}

static od_status draw_scenario(const dealt *d, const od_scenario *s) {
  const od_forecaster *f = d->f;
  const size_t unknowns = s->future.unknowns;
  const size_t before = f->rows - f->horizon;
  double *errors = od_doubles(f->work, (unknowns + 1) * d->count);
  double *longer = od_doubles(f->work, before > 0 ? f->rows * d->count : 0);
  double **paths = od_take(f->work, d->count, sizeof *paths);
  OD_TRY(od_allocated(f->work));
  for (size_t i = 0; i < d->count; i++) {
    paths[i] = before > 0 ? longer + i * f->rows : d->out + d->columns[i] * f->rows;
    draw_errors(d, s, errors + i * (unknowns + 1), paths[i]);
    OD_TRY(od_spend(f->work, (s->errors ? 2000 : 100) * (double)(unknowns + f->rows)));
  }
  /* The paths of a single scenario are consecutive. */
  OD_TRY(s->errors ? od_colour_paths(f->work, s->errors, d->count, paths[0])
                   : od_operator_colour(f->work, &s->c->op, d->count, paths));
  for (size_t i = 0; i < d->count; i++, errors += unknowns + 1) {
    double *out = d->out + d->columns[i] * f->horizon;
    OD_TRY(od_check_result(f->work, f->rows, paths[i]));
    for (size_t t = before; t < f->rows; t++) {
      const double doubt = od_short_dot(unknowns, s->future.loadings + t * unknowns, errors) +
                           errors[unknowns] * s->shift[t];
      *out++ = od_untransform(s->future.mean[t] + doubt + paths[i][t], s->lambda);
    }
    OD_TRY(od_spend(f->work, (double)(20 + unknowns) * (double)f->rows));
  }
  return OD_OK;
}

od_status od_draw_ahead(const od_forecaster *f, od_source normal, od_source error, size_t count,
                        double *out) {
  const size_t scenarios = od_scenario_count(f);
  od_lottery lottery;
  OD_TRY(od_lottery_open(f->work, scenarios > 1 ? &normal : NULL, count, &lottery));
  dealt d = {f, normal, f->given ? normal : error, .columns = lottery.winners};
  d.out = out;
  for (size_t i = 0; i < scenarios; i++) {
    const od_mark mark = od_top(f->work);
    od_scenario s;
    d.count = od_next_winners(&lottery, i + 1 < scenarios ? weight_of(f, i) : INFINITY);
    if (d.count > 0 || i == 0) OD_TRY(od_scenario_open(f, i, &s));
    if (d.count > 0) OD_TRY(draw_scenario(&d, &s));
    od_release(f->work, mark);
  }
  return OD_OK;
}
