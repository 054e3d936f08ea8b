/* The likelihood profiles the errors' parameters v out. With V the covariance of the model's own,
 * and J the slopes of the best v by those, the inverse of the whole information has the blocks
 *
 *     V,      J V,      W + J V J',
 *
 * where W is the covariance of v given the rest. Likewise a value's influence on v is that given
 * the rest, plus J times its influence on the rest; the sandwich is the cross-product of
 * influences. */

#include "numeric/vector.h"
#include "predict/errors.h"

static const double step_size = 0.01; /* in standard errors */

typedef struct {
  od_likelihood *likelihood;
  const double *parameters;
  size_t k, named, order;
  double *joint;
  double slope[OD_MAX_PARAMETERS][OD_ERROR_SLOTS]; /* J */
  size_t n;                                        /* times; 0 unless it is the sandwich */
  double *influence;                               /* n x order */
} estimates;

static bool has_variance(const estimates *s, size_t i) {
  return s->joint[i + i * s->order] > 0;
}

static od_status fit_at(const estimates *s, const double *parameters, od_error_density *density) {
  od_expanded expanded;
  OD_TRY(od_expand_checked(s->likelihood->work, &s->likelihood->terms, parameters, &expanded,
                           &(double){0}));
  return od_likelihood_errors(s->likelihood, s->likelihood->sample, &expanded.process, density,
                              &(od_value){0});
}

/* Adds a side of the differences along parameter i, and its length. A step that would leave the
 * model is not taken. */
static od_status add_side(estimates *s, size_t i, double step, double *score, double *length) {
  od_workspace *work = s->likelihood->work;
  const od_mark mark = od_top(work);
  const od_error_fit *fit = &s->likelihood->sample->errors;
  double moved[OD_MAX_PARAMETERS];
  od_error_density density;
  od_copy(s->k, s->parameters, moved);
  moved[i] = s->parameters[i] + step;
  const od_status status = fit_at(s, moved, &density);
  if (status == OD_OK) *length += fabs(step);
  OD_TRY(status == OD_INVALID || status == OD_INACCURATE ? fit_at(s, s->parameters, &density)
                                                         : status);
  od_add_scaled(s->named, copysign(1, step), fit->shown, s->slope[i]);
  if (s->n > 0) od_add_error_shares(&density, fit->point, copysign(1, step), score);
  for (size_t k = 0; s->n > 0 && k < density.given_count; k++)
    score[density.first + density.given[k]] = 0;
  od_release(work, mark);
  return OD_OK;
}

static od_status differentiate(estimates *s, size_t i, double *score) {
  const double step = step_size * sqrt(s->joint[i + i * s->order]);
  double length = 0;
  od_fill(s->n, 0, score);
  OD_TRY(add_side(s, i, step, score, &length));
  OD_TRY(add_side(s, i, -step, score, &length));
  for (size_t v = 0; v < s->named; v++) {
    s->slope[i][v] = isnan(s->slope[i][v]) ? 0 : s->slope[i][v] / length; /* an infinite shape */
  }
  for (size_t other = 0; other < s->k; other++) {
    if (!has_variance(s, other)) continue;
    od_add_scaled(s->n, s->joint[other + i * s->order] / length, score,
                  s->influence + other * s->n);
  }
  return OD_OK;
}

/* Sets W, or the influences given the rest. */
static od_status fill_given(estimates *s, unsigned *unknown) {
  od_workspace *work = s->likelihood->work;
  const od_error_fit *fit = &s->likelihood->sample->errors;
  od_error_density density;
  OD_TRY(fit_at(s, s->parameters, &density));
  const od_error_model *model = &density.model;
  const size_t size = od_point_size(&density);
  double *covariance = od_doubles(work, size * size);
  double *by_point = od_zeros(work, size * s->named);
  OD_TRY(od_allocated(work));
  OD_TRY(od_point_covariance(work, &density, fit, covariance, unknown));
  for (size_t v = 0; v < s->named; v++) {
    const size_t slot = model->slot[v];
    double *own = by_point + v * size;
    if (covariance[slot + slot * size] > 0) {
      own[slot] = od_shown_slope(model->parameter[v], fit->point[slot], density.unit);
    }
    for (size_t u = 0; u <= v; u++) {
      s->joint[s->k + u + (s->k + v) * s->order] = by_point[model->slot[u] + u * size] *
                                                   covariance[model->slot[u] + slot * size] *
                                                   own[slot];
    }
    if (s->n == 0) continue;
    OD_TRY(od_add_influence(work, &density, fit->point, covariance, own,
                            s->influence + (s->k + v) * s->n));
  }
  return OD_OK;
}

/* These two fill the upper triangle. */
static void add_through_parameters(estimates *s) {
  for (size_t v = 0; v < s->named; v++) {
    double *column = s->joint + (s->k + v) * s->order;
    od_fill(s->k, 0, column);
    for (size_t i = 0; i < s->k * s->k; i++) {
      if (!has_variance(s, i % s->k) || !has_variance(s, i / s->k)) continue;
      const double part = s->joint[i % s->k + i / s->k * s->order] * s->slope[i / s->k][v];
      column[i % s->k] += part;
      for (size_t u = 0; u <= v; u++) column[s->k + u] += s->slope[i % s->k][u] * part;
    }
  }
}

static void cross_influences(estimates *s) {
  for (size_t i = 0; i < s->order; i++) {
    double *own = s->influence + i * s->n;
    for (size_t other = 0; i >= s->k && other < s->k; other++) {
      od_add_scaled(s->n, s->slope[other][i - s->k], s->influence + other * s->n, own);
    }
    for (size_t other = 0; other <= i; other++) {
      s->joint[other + i * s->order] = od_dot(s->n, own, s->influence + other * s->n);
    }
  }
}

static void complete(estimates *s, const bool *is_unknown) {
  for (size_t i = 0; i < s->order; i++) {
    for (size_t other = 0; other <= i; other++) {
      const double upper = s->joint[other + i * s->order];
      s->joint[other + i * s->order] = s->joint[i + other * s->order] =
          is_unknown[i] || is_unknown[other] ? NAN : upper;
    }
  }
}

od_status od_joint_covariance(od_likelihood *likelihood, const double *parameters, bool robust,
                              double *joint) {
  od_workspace *work = likelihood->work;
  const od_mark mark = od_top(work);
  const od_design *design = &likelihood->sample->design;
  estimates s = {likelihood, parameters, likelihood->terms.parameters,
                 od_error_model_of(likelihood->options).named, .joint = joint};
  s.order = s.k + s.named;
  s.n = robust ? design->first + design->rows : 0;
  s.influence = od_zeros(work, s.n * s.order);
  double *score = od_doubles(work, s.n);
  OD_TRY(od_allocated(work));
  bool is_unknown[OD_MAX_PARAMETERS + OD_ERROR_SLOTS] = {false};
  for (size_t i = 0; i < s.k; i++) {
    is_unknown[i] = isnan(joint[i + i * s.order]);
    if (has_variance(&s, i)) OD_TRY(differentiate(&s, i, score));
  }
  unsigned unknown;
  OD_TRY(fill_given(&s, &unknown));
  for (size_t v = 0; v < s.named; v++) is_unknown[s.k + v] = (unknown >> v) & 1U;
  (robust ? cross_influences : add_through_parameters)(&s);
  complete(&s, is_unknown);
  od_release(work, mark);
  return OD_OK;
}
