#include "predict/error_forecast.h"

#include "numeric/linalg.h"
#include "numeric/vector.h"
#include "predict/predict.h"

enum { IMPULSES = 256 }; /* that are coloured together */

/* Kalman's recursion for unknowns whose covariance P starts as I. A step with the bearing u has the
 * variance 1 + u'P u. */
static od_status find_gains(od_workspace *work, od_error_future *f) {
  const od_conditional *c = f->past.c;
  const size_t n = f->unknowns = c->op.columns.integrated;
  f->bearing = od_doubles(work, n * f->horizon);
  f->gain = od_doubles(work, n * f->horizon);
  f->widening = od_doubles(work, f->horizon);
  double *p = od_zeros(work, n * n);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < n; i++) p[i + i * n] = 1;
  for (size_t t = 0; t < f->horizon; t++) {
    double *u = f->bearing + t * n;
    double *gain = f->gain + t * n;
    for (size_t i = 0; i < n; i++) u[i] = c->op.columns.column[i][c->op.past + t];
    od_solve_upper_transposed(n, c->factor, c->op.columns.count, u);
    for (size_t i = 0; i < n; i++) gain[i] = od_dot(n, p + i * n, u);
    f->widening[t] = sqrt(1 + od_dot(n, u, gain));
    od_scale(n, 1 / f->widening[t], gain);
    for (size_t i = 0; i < n; i++) od_add_scaled(n, -gain[i], gain, p + i * n);
    OD_TRY(od_spend(work, 5 * (double)n * (double)n));
  }
  return OD_OK;
}

/* The root of the covariance of the shifts. Without one, they have that of least squares. */
static od_status root_of_shifts(od_workspace *work, od_error_conditional *x, double *root) {
  const size_t terms = x->density.terms;
  const size_t size = od_point_size(&x->density);
  double *covariance = od_doubles(work, size * size);
  OD_TRY(od_allocated(work));
  OD_TRY(od_point_covariance(work, &x->density, &x->fit, covariance, &(unsigned){0}));
  for (size_t k = 0; k < terms; k++) {
    od_copy(terms, covariance + OD_ERROR_SLOTS + (OD_ERROR_SLOTS + k) * size, root + k * terms);
  }
  if (od_cholesky(terms, root)) return OD_OK;
  od_fill(terms * terms, 0, root);
  for (size_t k = 0; k < terms; k++) root[k + k * terms] = 1 / sqrt((double)x->density.count);
  return OD_OK;
}

static od_status load_mean_terms(od_workspace *work, od_error_future *f) {
  const od_error_density *density = &f->past.density;
  const size_t terms = density->terms;
  double *root = od_doubles(work, terms * terms);
  double *loadings = od_zeros(work, terms * f->horizon);
  OD_TRY(od_allocated(work));
  if (terms > 0) OD_TRY(root_of_shifts(work, &f->past, root));
  for (size_t t = 0; t < f->horizon; t++) {
    const double *loading = f->future.loadings + t * f->future.unknowns + f->unknowns;
    for (size_t k = 0; k < terms; k++) {
      od_add_scaled(k + 1, loading[k] * od_shift_unit(density), root + k * terms,
                    loadings + t * terms);
    }
  }
  f->future.unknowns = terms;
  f->future.loadings = loadings;
  return OD_OK;
}

od_status od_error_future_open(od_workspace *work, const od_series *series,
                               const od_options *options, const double *parameters,
                               od_error_future *f) {
  OD_TRY(od_condition_errors(work, series, options, parameters, OD_SPAN_ONWARD, &f->past));
  const od_design *design = &f->past.c->design;
  f->horizon = design->rows - design->past;
  OD_TRY(find_gains(work, f));
  OD_TRY(od_future_open(work, f->past.c, &f->future));
  return load_mean_terms(work, f);
}

void od_scale_path(const od_error_future *f, double *path, double *deviation) {
  od_variance_state state = f->past.density.state;
  for (size_t t = 0; t < f->horizon; t++) {
    const double root = sqrt(state.next);
    if (deviation) deviation[t] = root;
    od_step_variance(&f->past.density.model, path[t] *= root, &state);
  }
}

od_status od_colour_paths(od_workspace *work, od_error_future *f, size_t count, double *paths) {
  const od_mark mark = od_top(work);
  const size_t n = f->unknowns;
  double **path = od_take(work, count, sizeof *path);
  double *learnt = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) {
    path[i] = paths + i * f->horizon;
    od_fill(n, 0, learnt);
    for (size_t t = 0; t < f->horizon; t++) {
      const double e = path[i][t] * f->past.density.unit;
      path[i][t] = od_short_dot(n, f->bearing + t * n, learnt) + f->widening[t] * e;
      for (size_t k = 0; k < n; k++) learnt[k] += f->gain[k + t * n] * e;
    }
    OD_TRY(od_spend(work, (double)(20 + 4 * n) * (double)f->horizon));
  }
  OD_TRY(od_operator_colour(work, &f->past.c->op, count, path));
  od_release(work, mark);
  return OD_OK;
}

/* Adds what the `count` errors from step `from` on give each variance. The state moves on by the
 * expected squares. */
static od_status add_impulses(od_workspace *work, od_error_future *f, size_t from, size_t count,
                              od_variance_state *state, double *paths) {
  const od_error_model *model = &f->past.density.model;
  const double lower_share = od_lower_share(model, f->past.fit.point);
  od_fill(count * f->horizon, 0, paths);
  for (size_t i = 0; i < count; i++) paths[from + i + i * f->horizon] = 1;
  OD_TRY(od_colour_paths(work, f, count, paths));
  for (size_t s = from; s < from + count; s++, paths += f->horizon) {
    const double h = state->next;
    f->impact[s] = paths[s];
    for (size_t t = s; t < f->horizon; t++) f->from_errors[t] += h * paths[t] * paths[t];
    model->variance->step(state, h, lower_share * h);
  }
  return OD_OK;
}

od_status od_future_variances(od_workspace *work, od_error_future *f) {
  const size_t terms = f->past.density.terms;
  f->impact = od_doubles(work, f->horizon);
  f->from_errors = od_zeros(work, f->horizon);
  f->from_all = od_doubles(work, f->horizon);
  double *paths = od_doubles(work, od_min_size(IMPULSES, f->horizon) * f->horizon);
  OD_TRY(od_allocated(work));
  od_variance_state state = f->past.density.state;
  for (size_t from = 0; from < f->horizon; from += IMPULSES) {
    OD_TRY(add_impulses(work, f, from, od_min_size(IMPULSES, f->horizon - from), &state, paths));
  }
  for (size_t t = 0; t < f->horizon; t++) {
    const double *loading = f->future.loadings + t * terms;
    f->from_all[t] = f->from_errors[t] + od_dot(terms, loading, loading);
  }
  if (od_all_finite(f->horizon, f->from_all)) return OD_OK;
  return od_fail(work, OD_INACCURATE, "The variance does not revert, and overflows so far ahead.");
}

static od_status predict_errors(od_workspace *work, const od_series *series,
                                const od_options *options, const double *parameters, double *mean,
                                double *deviation) {
  od_error_future f;
  OD_TRY(od_error_future_open(work, series, options, parameters, &f));
  OD_TRY(od_future_variances(work, &f));
  const size_t past = series->n - f.horizon;
  od_copy(past, series->y, mean);
  od_fill(past, 0, deviation);
  if (!od_all_finite(past, mean)) {
    const double sigma2 = f.past.fit.shown[f.past.density.model.named];
    const double sigma = options->variance == OD_VARIANCE_CONSTANT ? sqrt(sigma2) : NAN;
    /* The errors are uncorrelated, so the normal model gives a gap's best linear estimate. */
    const od_options plain = od_with_plain_errors(*options);
    OD_TRY(od_smooth(work, series, &plain, parameters, false, mean, deviation));
    for (size_t t = 0; t < past; t++) {
      if (isnan(series->y[t])) deviation[t] *= sigma;
    }
  }
  for (size_t t = 0; t < f.horizon; t++) {
    mean[past + t] = f.future.mean[t];
    deviation[past + t] = isnan(f.future.mean[t]) ? NAN : sqrt(f.from_all[t]);
  }
  return OD_OK;
}

od_status od_predict(od_workspace *work, const od_series *series, const od_options *options,
                     const double *parameters, bool signal, double *mean, double *deviation) {
  const od_mark mark = od_top(work);
  const od_status status = od_has_plain_errors(options)
                               ? (options->spans ? od_smooth_between : od_smooth)(
                                     work, series, options, parameters, signal, mean, deviation)
                               : predict_errors(work, series, options, parameters, mean, deviation);
  od_release(work, mark);
  return status;
}
