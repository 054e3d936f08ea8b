#include "joint/likelihood.h"

#include "likelihood/predictive.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

/* Takes scratch for what is left once the integrated effects are out. */
static od_status project(const od_regression *r, od_projection *projection) {
  const size_t order = r->count + 1 - r->integrated;
  *projection =
      (od_projection){order, od_zeros(r->panel->work, order * order), .logdet = r->logdet};
  OD_TRY(od_allocated(r->panel->work));
  for (size_t j = 0; j < order; j++) {
    od_copy(j + 1, r->factor + r->integrated + (r->integrated + j) * (r->count + 1),
            projection->factor + j * order);
  }
  return OD_OK;
}

static bool estimates_trend(const od_regression *r) {
  for (size_t u = r->integrated; u < r->count; u++) {
    if (r->effect[u].term < r->panel->powers) return true;
  }
  return false;
}

od_status od_joint_likelihood(const od_panel *panel, const od_structure *shape,
                              const double *parameters, od_joint_value *value) {
  od_workspace *work = panel->work;
  od_projection whole;
  od_projection given;
  OD_TRY(od_regress(panel, shape, parameters, OD_WHITEN, &value->whole));
  OD_TRY(od_regress_part(&value->whole, &panel->given, &value->given));
  OD_TRY(project(&value->whole, &whole));
  OD_TRY(project(&value->given, &given));
  OD_TRY((estimates_trend(&value->whole) ? od_remove_prefix_at_estimates : od_remove_prefix)(
      work, &given, &whole));

  const size_t terms = whole.order - 1;
  const double count = (double)(panel->seen.count - panel->given.count);
  value->mean = whole.factor + terms * whole.order;
  value->loglik = -(count * log(2 * OD_PI) + whole.logdet + pow(value->mean[terms], 2)) / 2;
  for (size_t j = 0; j < terms; j++) { /* a term that only the given values show stays at 0 */
    if (whole.factor[j + j * whole.order] == 0) whole.factor[j + j * whole.order] = 1;
  }
  od_solve_upper(terms, whole.factor, whole.order, value->mean);
  if (isfinite(value->loglik)) return OD_OK;
  return od_fail(work, OD_INACCURATE, "The likelihood is lost to rounding at these parameters.");
}

/* The series are made uncorrelated in their order, as the joint filter would make them. */
static od_status shared_innovations(const od_regression *r, double *errors, double *logs) {
  const size_t k = r->panel->k;
  const size_t rows = r->pass.rows;
  const double *root = r->system->root;
  double *weights;
  double *own = od_doubles(r->panel->work, rows * k);
  OD_TRY(od_residual_weights(r, &weights));
  od_multiply(rows, r->pass.count, k, r->pass.columns, weights, own);
  for (size_t i = 0; i < k; i++) {
    for (size_t j = 0; j < i; j++) {
      od_add_scaled(rows, -root[j + i * k], own + j * rows, own + i * rows);
    }
    od_scale(rows, 1 / root[i + i * k], own + i * rows);
  }
  for (size_t row = 0; row < rows; row++) {
    for (size_t i = 0; i < k; i++) *errors++ = own[row + i * rows];
    od_fill(k, log(r->pass.deviation[row]), logs + row * k);
  }
  return OD_OK;
}

od_status od_joint_innovations(const od_regression *whole, double *out) {
  const od_panel *panel = whole->panel;
  const size_t cells = whole->pass.rows * panel->k;
  if (whole->is_shared) {
    OD_TRY(shared_innovations(whole, out, out + cells));
  } else {
    od_copy(cells, whole->pass.columns + whole->count * cells, out);
    for (size_t cell = 0; cell < cells; cell++)
      out[cells + cell] = log(whole->pass.deviation[cell]);
  }
  for (size_t cell = 0; cell < cells; cell++) {
    if (panel->given.has[cell]) out[cell] = 0;
    if (panel->given.has[cell] || !panel->seen.has[cell]) out[cells + cell] = 0;
  }
  return OD_OK;
}

od_status od_joint_mean(const od_regression *whole, double *mean, double *covariance) {
  const od_panel *panel = whole->panel;
  const size_t k = panel->k;
  const size_t terms = panel->terms;
  double *own = od_doubles(panel->work, terms);
  double *slopes = od_zeros(panel->work, covariance ? whole->count * terms * k : 0);
  OD_TRY(od_allocated(panel->work));
  od_fill(terms * k, 0, mean);
  for (size_t u = 0; u < whole->count; u++) {
    const od_effect *e = whole->effect + u;
    if (e->term == terms) continue;
    mean[e->term + e->component * terms] = panel->unit[e->component] * whole->coefficients[u];
    od_fill(terms, 0, own);
    own[e->term] = panel->unit[e->component];
    od_solve_upper(terms, panel->factor, terms, own);
    for (size_t j = 0; j < terms && covariance; j++) {
      slopes[u + (j + e->component * terms) * whole->count] = own[j];
    }
  }

  for (size_t i = 0; i < k; i++, mean += terms) {
    for (size_t j = 0; j < k; j++) {
      const double share = whole->system->relation[i + j * k] * panel->unit[i] / panel->unit[j];
      od_add_scaled(terms, share, panel->offset + j * terms, mean);
    }
    od_solve_upper(terms, panel->factor, terms, mean);
    od_fill(od_min_size(od_joint_sums(whole->system->d[i]), panel->powers), NAN, mean);
  }
  if (covariance) {
    od_propagate(whole->count, whole->factor, whole->count + 1, terms * k, slopes, covariance);
  }
  return OD_OK;
}

/* Adds `sign` times the expected products of the shocks, and the number of rows that have any. */
static od_status add_expected(od_regression *r, const double *mean, double sign, double *sum,
                              double *rows) {
  od_workspace *work = r->panel->work;
  const size_t k = r->panel->k;
  const size_t width = r->pass.count;
  const size_t n = r->integrated;
  double *weights;
  double *products = od_doubles(work, width * k);
  double *identity = od_zeros(work, n * n);
  double *doubt = od_doubles(work, n * n);
  od_solve_integrated(r, mean);
  OD_TRY(od_residual_weights(r, &weights));
  od_multiply(width, width, k, r->gram, weights, products);
  for (size_t i = 0; i < k * k; i++) {
    sum[i] += sign * od_dot(width, weights + i / k * width, products + i % k * width);
  }

  for (size_t u = 0; u < n; u++) identity[u + u * n] = 1;
  od_propagate(n, r->factor, r->count + 1, n, identity, doubt);
  for (const od_effect *a = r->effect; a < r->effect + n; a++) {
    for (const od_effect *b = r->effect; b < r->effect + n; b++) {
      sum[a->component + b->component * k] +=
          sign * *doubt++ * r->gram[a->column + b->column * width];
    }
  }
  for (size_t row = 0; row < r->pass.rows; row++) *rows += sign * r->pass.has[row];
  return od_spend(work, (double)(n * n * n));
}

od_status od_settle_sigma(const od_panel *panel, const od_structure *shape, double *parameters) {
  enum { MOST_STEPS = 200 };
  const double least_gain = 1e-6;
  const size_t k = panel->k;
  const od_mark mark = od_top(panel->work);
  double loglik = -INFINITY;
  for (size_t step = 0; step < MOST_STEPS; step++) {
    od_joint_value value;
    double rows = 0;
    od_release(panel->work, mark);
    double *sigma = od_zeros(panel->work, k * k);
    OD_TRY(od_joint_likelihood(panel, shape, parameters, &value));
    if (value.loglik < loglik + least_gain) break;
    loglik = value.loglik;
    OD_TRY(add_expected(&value.whole, value.mean, 1, sigma, &rows));
    OD_TRY(add_expected(&value.given, value.mean, -1, sigma, &rows));
    od_scale(k * k, 1 / rows, sigma);
    if (!od_cholesky(k, sigma)) break;
    od_pack_root(k, sigma, k, parameters + od_first_root(shape));
    if (panel->holes == 0) break;
  }
  od_release(panel->work, mark);
  return OD_OK;
}
