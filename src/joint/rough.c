#include "joint/rough.h"

#include "joint/form.h"
#include "numeric/linalg.h"
#include "numeric/minimise.h"
#include "numeric/special.h"
#include "numeric/vector.h"

enum { MOST_SEARCHED = OD_MAX_RELATED * (OD_MAX_RELATED + 4) / 4 }; /* the d and the slopes */

/* A row counts if it and the last are complete, since a bridge looks ahead. If few are, all count.
 */
static void find_counted(od_rough *r, size_t first, bool is_strict) {
  const od_panel *panel = r->panel;
  r->count = 0;
  for (size_t t = first; t < r->rows; t++) {
    const bool *has = panel->seen.has + (t - 1) * panel->k;
    if (!is_strict || !memchr(has, false, 2 * panel->k)) r->counted[r->count++] = t;
  }
}

od_status od_rough_open(const od_panel *panel, size_t lags, od_holding held, od_rough *rough) {
  const size_t n = panel->seen.rows;
  const size_t k = panel->k;
  *rough = (od_rough){panel, held, n, od_doubles(panel->work, n * k), .powers = panel->powers};
  rough->w = od_doubles(panel->work, n * k);
  rough->counted = od_take(panel->work, n, sizeof(size_t));
  OD_TRY(od_convolution_open(panel->work, n, &rough->convolution));
  for (size_t i = 0; i < k; i++) {
    double *x = rough->series + i * n;
    for (size_t t = 0; t < n; t++) x[t] = panel->y[t * k + i];
    od_panel_bridge(panel, i, x);
    od_copy(n, x, rough->w);
    rough->powers = od_max_size(rough->powers, od_calmest_differences(n, rough->w, &(double){0}));
  }
  find_counted(rough, 2 + lags, true);
  if (rough->count < 10 * k * (lags + 1)) find_counted(rough, 2 + lags, false);
  return OD_OK;
}

/* ---- Its value ---- */

/* Sets the kernel to (1 - B)^d, and takes scratch for the mean terms after it. */
static od_status filter_terms(od_rough *r, double d, size_t count, double **terms,
                              double **factor) {
  const od_panel *panel = r->panel;
  const size_t n = r->rows;
  double *x = *terms = od_doubles(panel->work, n * (count + 1));
  OD_TRY(od_allocated(panel->work));
  od_binomial_series(n, d, x);
  od_convolution_set_kernel(&r->convolution, n, x);
  for (size_t j = 0; j < count; j++, x += n) {
    od_copy(n, panel->basis + (j < panel->terms ? j : j + panel->powers) * panel->rows, x);
    od_convolve(&r->convolution, n, x);
  }
  return count > 0 ? od_factor_columns(panel->work, n, count, *terms, factor) : OD_OK;
}

static od_status filter_components(od_rough *r, const od_structure *shape,
                                   const double *parameters) {
  const size_t n = r->rows;
  const size_t k = shape->k;
  const size_t count = r->panel->terms + r->powers - r->panel->powers;
  double *relation = od_doubles(r->panel->work, k * k);
  double *terms = NULL;
  double *factor = NULL;
  OD_TRY(od_allocated(r->panel->work));
  od_relation_of(shape, parameters, relation);
  for (size_t i = 0; i < k; i++) {
    double *w = r->w + i * n;
    if (i == 0 || i < od_first_slope(shape)) {
      OD_TRY(filter_terms(r, parameters[i], count, &terms, &factor));
    }
    od_fill(n, 0, w);
    for (size_t j = 0; j < k; j++) {
      if (relation[i + j * k] != 0) od_add_scaled(n, relation[i + j * k], r->series + j * n, w);
    }
    od_convolve(&r->convolution, n, w);
    for (size_t j = 0; j < count; j++) {
      const double *x = terms + j * n;
      od_add_scaled(n, -od_dot(n, x, w) / pow(factor[j + j * count], 2), x, w);
    }
  }
  return od_spend(r->panel->work, 100 * (double)(n * (k + count)));
}

static double sum_of_logs(const double *factor, size_t order, size_t from, size_t to) {
  double sum = 0;
  for (size_t i = from; i < to; i++) sum += log(factor[i + i * order]);
  return sum;
}

/* Regresses w on its lags. Under one scalar autoregression the components are made orthonormal by
 * `mixing`, and stacked as one. */
static od_status regress_on_lags(od_rough *r, const od_structure *shape, double **mixing,
                                 double **factor) {
  od_workspace *work = r->panel->work;
  const size_t k = shape->k;
  const size_t side = shape->common == OD_COMMON_ALL ? 1 : k;
  const size_t order = side * (shape->p + 1);
  const size_t rows = r->count * k / side;
  double *lagged = od_doubles(work, rows * order);
  OD_TRY(od_allocated(work));
  *mixing = NULL;
  if (side < k) OD_TRY(od_factor_columns(work, r->rows, k, r->w, mixing));
  for (size_t j = 0; j < k * (shape->p + 1); j++) {
    const size_t lag = (j / k + 1) % (shape->p + 1);
    const double *w = r->w + j % k * r->rows;
    const double scale = *mixing ? 1 / (*mixing)[j % k * (k + 1)] : 1;
    for (size_t i = 0; i < r->count; i++) lagged[i + j * r->count] = scale * w[r->counted[i] - lag];
  }

  OD_TRY(od_factor_columns(work, rows, order, lagged, factor));
  const double own = sum_of_logs(*factor, order, order - side, order);
  r->loglik =
      -(double)rows * own - (*mixing ? (double)r->count * sum_of_logs(*mixing, k, 0, k) : 0);
  r->mass = r->loglik +
            (double)side * ((double)shape->p * own - sum_of_logs(*factor, order, 0, order - side));
  return OD_OK;
}

/* Shrinks the lags that are not held until the autoregression is stable. */
static od_status stabilise(const od_rough *r, const od_structure *shape, double *parameters) {
  enum { MOST_TRIES = 200 };
  od_workspace *work = r->panel->work;
  const od_mark mark = od_top(work);
  od_status status = OD_INACCURATE;
  for (size_t tries = 0; tries < MOST_TRIES && status == OD_INACCURATE; tries++) {
    for (size_t i = od_first_lag(shape); i < od_first_root(shape); i++) {
      if (tries > 0) parameters[i] *= pow(0.97, (double)od_link_of(shape, i).lag);
      if (od_holds(r->held, i)) parameters[i] = r->held.value[i];
    }
    const bool is_scalar = shape->common == OD_COMMON_ALL;
    od_system system[2];
    OD_TRY(od_system_of(work, shape, parameters, system));
    if (is_scalar) OD_TRY(od_scalar_system(work, system, system + 1));
    status = od_lag_covariance(work, system + is_scalar, &(double *){NULL}, &(double *){NULL});
    od_release(work, mark);
  }
  return status;
}

/* Sets A and sigma from the d and the slopes. */
static od_status complete(od_rough *r, const od_structure *shape, double *parameters) {
  const size_t k = shape->k;
  const size_t side = shape->common == OD_COMMON_ALL ? 1 : k;
  const size_t lags = side * shape->p;
  double *mixing;
  double *factor;
  OD_TRY(filter_components(r, shape, parameters));
  OD_TRY(regress_on_lags(r, shape, &mixing, &factor));
  for (size_t i = 0; i < side; i++) {
    double *column = factor + (lags + i) * (lags + side);
    od_solve_upper(lags, factor, lags + side, column);
    for (size_t j = 0; j < lags; j++) parameters[od_first_lag(shape) + i + j * side] = column[j];
    od_scale(side, sqrt((double)side / (double)(r->count * k)), column + lags);
  }
  const double *root = factor + lags * (lags + side + 1);
  if (mixing) od_scale(k * k, *root, mixing);
  od_pack_root(k, mixing ? mixing : root, mixing ? k : lags + k, parameters + od_first_root(shape));
  return stabilise(r, shape, parameters);
}

/* ---- The search ---- */

typedef struct {
  od_rough *rough;
  od_structure shape;
  double parameters[MOST_SEARCHED];
  double mass;
} point;

static od_status evaluate(void *context, const double *x, double *value) {
  point *at = context;
  od_rough *r = at->rough;
  const od_mark mark = od_top(r->panel->work);
  for (size_t i = 0; i < od_first_lag(&at->shape); i++) {
    at->parameters[i] = od_holds(r->held, i) ? r->held.value[i] : *x++;
  }
  od_status status = filter_components(r, &at->shape, at->parameters);
  if (status == OD_OK)
    status = regress_on_lags(r, &at->shape, &(double *){NULL}, &(double *){NULL});
  od_release(r->panel->work, mark);
  *value = status == OD_OK && isfinite(r->mass) ? -r->mass : INFINITY;
  return status == OD_INACCURATE ? OD_OK : status;
}

static od_status climb(point *at) {
  double x[MOST_SEARCHED];
  double ends[2][MOST_SEARCHED];
  double hessian[MOST_SEARCHED * MOST_SEARCHED];
  od_objective objective = {.lower = ends[0], .upper = ends[1], .evaluate = evaluate};
  objective.context = at;
  objective.tolerance = 0.005;
  objective.trusting = objective.allows_bfgs = true;
  objective.max_iterations = 100;
  for (size_t i = 0; i < od_first_lag(&at->shape); i++) {
    if (od_holds(at->rough->held, i)) continue;
    const bool is_d = i < od_first_slope(&at->shape);
    ends[0][objective.n] = is_d ? OD_LOWEST_JOINT_D : -INFINITY;
    ends[1][objective.n] = is_d ? OD_MOST_GIVEN + 0.5 : INFINITY;
    x[objective.n++] = at->parameters[i];
  }
  od_minimum minimum = {x, .hessian = hessian};
  OD_TRY(od_minimise(at->rough->panel->work, &objective, &minimum));
  OD_TRY(evaluate(at, x, &at->mass));
  at->mass = -at->mass;
  return OD_OK;
}

static void keep_better(const point *other, point *best) {
  const bool reduces = od_reduces_memory(&other->shape, other->parameters);
  const bool by_mass = isinf(best->mass) || isinf(other->mass) ||
                       reduces == od_reduces_memory(&best->shape, best->parameters);
  if (by_mass ? other->mass > best->mass : reduces) *best = *other;
}

/* The slopes of least squares, and the whole numbers of differences that suit what they leave. */
static od_status find_start(point *at) {
  const od_rough *r = at->rough;
  const od_structure *shape = &at->shape;
  const size_t n = r->rows;
  const size_t k = shape->k;
  const size_t others = k - shape->rank;
  double *factor;
  double *x = od_doubles(r->panel->work, n * k);
  double *relation = od_doubles(r->panel->work, k * k);
  OD_TRY(od_allocated(r->panel->work));
  od_relation_of(shape, at->parameters, relation);
  od_transpose(k, relation);
  for (size_t i = 0; i < k; i++) { /* with the relations last */
    double *own = x + (i + others) % k * n;
    od_multiply(n, k, 1, r->series, relation + i * k, own);
    double mean = 0;
    for (size_t t = 0; t < n && r->powers > 0; t++) mean += own[t] / (double)n;
    od_kernels()->affine(n, 1, -mean, own, own);
    od_copy(n, own, r->w);
    const double d = (double)od_calmest_differences(n, r->w, &(double){0});
    at->parameters[od_min_size(i, od_first_slope(shape) - 1)] = i < shape->rank ? d / 2 : d;
  }
  if (shape->rank == 0) return OD_OK;

  OD_TRY(od_factor_columns(r->panel->work, n, k, x, &factor));
  for (size_t i = 0; i < shape->rank; i++) {
    double *slopes = at->parameters + od_first_slope(shape) + i * others;
    od_copy(others, factor + (others + i) * k, slopes);
    od_solve_upper(others, factor, k, slopes);
  }
  return OD_OK;
}

/* Sets the swaps that give relations to the series whose bits are set. False unless there are as
 * many of those as relations. */
static bool choose_swaps(unsigned chosen, od_structure *shape) {
  size_t later = shape->rank;
  for (size_t i = 0; i < shape->rank; i++) {
    shape->swap[i] = i;
    if (chosen >> i & 1U) continue;
    while (later < shape->k && !(chosen >> later & 1U)) later++;
    if (later == shape->k) return false;
    shape->swap[i] = later++;
  }
  return chosen >> later == 0;
}

bool od_keeps_order(od_holding held, const od_structure *shape) {
  for (size_t i = 0; i < held.count; i++) {
    const bool is_slope = i >= od_first_slope(shape) && i < od_first_lag(shape);
    if (od_holds(held, i) && (shape->rank > 1 || !is_slope)) return true;
  }
  return shape->rank == 0;
}

od_status od_rough_search(od_rough *rough, od_structure *shape, double *parameters) {
  od_workspace *work = rough->panel->work;
  const od_mark mark = od_top(work);
  point best = {rough, *shape, .mass = -INFINITY};
  const bool holds = od_holds_any(rough->held);
  const size_t candidates = od_keeps_order(rough->held, shape) ? shape->rank : shape->k;
  for (unsigned chosen = 1U << od_min_size(candidates, OD_MAX_RELATED); chosen-- > 0;) {
    point next = {rough, {shape->k, 0, shape->rank, .common = shape->common}, .mass = -INFINITY};
    if (!choose_swaps(chosen, &next.shape)) continue;
    OD_TRY(find_start(&next));
    od_release(work, mark);
    if (holds) od_rescale_slopes(&next.shape, next.parameters);
    OD_TRY(climb(&next));
    next.shape.p = shape->p;
    if (shape->p > 0) OD_TRY(climb(&next));
    keep_better(&next, &best);
  }
  if (isinf(best.mass)) {
    return od_fail(work, OD_DEGENERATE, "Some combination of the series is predicted exactly.");
  }

  for (size_t i = 0; i < od_first_slope(shape) && shape->p > 0; i++) {
    point next = best; /* a root near 1 stands in for one of the differences */
    next.parameters[i]--;
    if (od_holds(rough->held, i) || next.parameters[i] < OD_LOWEST_JOINT_D / 2) continue;
    OD_TRY(climb(&next));
    keep_better(&next, &best);
  }
  *shape = best.shape;
  if (!holds) od_rescale_slopes(shape, best.parameters);
  od_copy(od_first_lag(shape), best.parameters, parameters);
  OD_TRY(complete(rough, shape, parameters));
  od_release(work, mark);
  return OD_OK;
}

od_status od_rough_follow(od_rough *rough, const od_structure *shape, double *parameters) {
  point at = {rough, *shape, .mass = -INFINITY};
  od_copy(od_first_lag(shape), parameters, at.parameters);
  OD_TRY(climb(&at));
  od_copy(od_first_lag(shape), at.parameters, parameters);
  return complete(rough, shape, parameters);
}

od_status od_rough_order(od_rough *rough, od_structure *shape) {
  od_structure own = *shape;
  double *parameters = od_doubles(rough->panel->work, od_joint_parameters(shape));
  OD_TRY(od_allocated(rough->panel->work));
  const size_t most = shape->p;
  double best = -INFINITY;
  for (own.p = 0; own.p <= most; own.p++) {
    OD_TRY(od_rough_search(rough, &own, parameters));
    const double score = rough->loglik - od_joint_penalty(rough->panel, &own);
    if (score > best) shape->p = own.p;
    best = fmax(best, score);
  }
  return OD_OK;
}
