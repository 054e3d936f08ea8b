#include "joint/fit.h"

#include "model/box_cox.h"
#include "numeric/vector.h"

static const double final_tolerance = 1e-6;

/* The estimates of sigma and of the dynamics are all but independent, so a shared model needs few
 * turns at each. */
static od_status maximise(od_joint_fit *fit) {
  const bool is_shared = od_is_shared(fit->panel, &fit->shape);
  double before;
  fit->loglik = -INFINITY;
  OD_TRY(od_joint_inform(fit));
  do {
    before = fit->loglik;
    if (is_shared) OD_TRY(od_settle_sigma(fit->panel, &fit->shape, fit->parameters));
    OD_TRY(od_joint_climb(fit, fit->count, final_tolerance));
  } while (is_shared && fit->loglik > before + sqrt(final_tolerance));
  return OD_OK;
}

/* A relation is best climbed with the coefficient 1 on the series that it replaces, since it may
 * have next to nothing of the first. */
od_status od_joint_maximise(od_joint_fit *fit) {
  const bool rescales = fit->shape.rank > 0 && !od_holds_any(fit->held);
  if (rescales) od_rescale_model(&fit->shape, fit->parameters);
  OD_TRY(maximise(fit));
  if (rescales) od_rescale_model(&fit->shape, fit->parameters);
  return OD_OK;
}

/* ---- The order and the bound ---- */

size_t od_joint_needs(const od_panel *panel, const od_structure *shape) {
  const size_t lags = shape->common == OD_COMMON_ALL ? shape->p : shape->p * shape->k;
  return panel->terms + panel->k + OD_MOST_GIVEN + 2 * lags;
}

/* The values that the highest d must be given. */
static size_t wanted_given(const od_joint_fit *fit, double margin) {
  size_t m = 0;
  for (size_t i = 0; i < od_first_slope(&fit->shape); i++) {
    m = od_max_size(m, od_joint_sums(fit->parameters[i] + (od_holds(fit->held, i) ? 0 : margin)));
  }
  return od_min_size(m, OD_MOST_GIVEN);
}

static od_status fit_order(od_panel *panel, od_rough *rough, od_joint_fit *fit) {
  fit->parameters = od_doubles(panel->work, od_joint_parameters(&fit->shape));
  OD_TRY(od_allocated(panel->work));
  OD_TRY(od_rough_search(rough, &fit->shape, fit->parameters));
  for (size_t m = wanted_given(fit, -0.1);; m = wanted_given(fit, 1e-4)) {
    if (m > panel->m) od_panel_give(panel, m);
    for (size_t i = 0; i < od_first_slope(&fit->shape); i++) {
      fit->parameters[i] = fmin(fit->parameters[i], od_highest_d(panel));
    }
    OD_TRY(od_joint_maximise(fit));
    if (wanted_given(fit, 1e-4) <= panel->m) return OD_OK;
  }
}

/* It goes up as far as the rough likelihood would, and then for as long as the exact one gains. */
static od_status choose_order(od_panel *panel, od_rough *rough, od_joint_fit *fit) {
  od_joint_fit next = *fit;
  od_structure hint = fit->shape;
  const size_t most = fit->shape.p;
  double best = -INFINITY;
  OD_TRY(od_rough_order(rough, &hint));
  for (next.shape.p = 0; next.shape.p <= most; next.shape.p++) {
    const size_t m = panel->m;
    OD_TRY(fit_order(panel, rough, &next));
    if (next.shape.p > 0 && panel->m > m) OD_TRY(od_joint_maximise(fit));
    if (next.shape.p > 0) best = fit->loglik - od_joint_penalty(panel, &fit->shape);
    const bool gains =
        next.shape.p == 0 || next.loglik - od_joint_penalty(panel, &next.shape) > best;
    if (gains) *fit = next;
    if (next.shape.p >= hint.p && (!gains || panel->holes == 0)) break;
  }
  return OD_OK;
}

od_status od_fit_joint(od_panel *panel, od_structure shape, bool chooses, od_holding held,
                       od_joint_fit *fit) {
  od_rough rough;
  *fit = (od_joint_fit){panel, shape, .held = held};
  OD_TRY(od_rough_open(panel, shape.p, held, &rough));
  OD_TRY((chooses ? choose_order : fit_order)(panel, &rough, fit));
  return od_joint_inform(fit);
}

/* ---- The power ---- */

typedef struct {
  od_workspace *work;
  const od_series *series;
  const od_options *options;
  od_structure shape;
} powers;

static od_status evaluate_power(void *context, const double *lambda, double *value) {
  powers *c = context;
  const od_mark mark = od_top(c->work);
  od_panel panel;
  od_rough rough;
  double *parameters = od_doubles(c->work, od_joint_parameters(&c->shape));
  OD_TRY(od_panel_open(c->work, c->series, c->shape.k, c->options, *lambda, &panel));
  OD_TRY(od_rough_open(&panel, c->shape.p, (od_holding){0}, &rough));
  OD_TRY(od_rough_search(&rough, &c->shape, parameters));
  *value = -rough.loglik;
  for (size_t i = 0; i < panel.k; i++) {
    double logs = 0;
    double count = 0;
    for (size_t t = 0; t < rough.count; t++) {
      const double y = c->series[i].y[rough.counted[t]];
      logs += isnan(y) ? 0 : log(y);
      count += !isnan(y);
    }
    *value += (double)rough.count * (log(panel.unit[i]) + (1 - *lambda) * logs / fmax(count, 1));
  }
  od_release(c->work, mark);
  return OD_OK;
}

/* Each value is the end of a search, and too rough for slopes. */
od_status od_joint_power(od_workspace *work, const od_series *series, const od_options *options,
                         od_structure shape, double *lambda) {
  enum { STEPS = 20 };
  powers context = {work, series, options, shape};
  double best = INFINITY;
  for (size_t i = 0; i <= STEPS; i++) {
    const double power = 2.0 * (double)i / STEPS;
    double value;
    OD_TRY(evaluate_power(&context, &power, &value));
    if (value < best) *lambda = power;
    best = fmin(best, value);
  }
  return OD_OK;
}
