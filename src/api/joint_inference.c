/* The intervals and tests of a joint analysis. */
#include "api/compare.h"
#include "api/joint.h"
#include "api/series.h"
#include "joint/rank.h"
#include "numeric/special.h"
#include "numeric/vector.h"

/* ---- Intervals ---- */

/* Widens each row of `ends` to hold the interval under a fit, which may have more lags than the
 * view's. It then leaves the AR coefficients alone. */
static od_status widen(const od_joint_view *v, const od_joint_fit *fit, const size_t *index,
                       size_t count, bool profiles, double z, double *ends) {
  const size_t first_mean = od_first_root(&v->fit.shape);
  const size_t more = od_first_root(&fit->shape) - first_mean;
  const size_t n = od_joint_coefficient_count(v) + more;
  double *values;
  double *covariance;
  OD_TRY(od_joint_coefficients(fit, &values, &covariance));
  for (size_t i = 0; i < count; i++) {
    const bool is_mean = index[i] >= first_mean;
    const bool is_lag = !is_mean && index[i] >= od_first_lag(&fit->shape);
    if (od_holds(fit->held, index[i]) || (is_lag && more > 0)) continue;
    size_t place = 0;
    while (!is_mean && fit->index[place] != index[i]) place++;
    const size_t at = index[i] + (is_mean ? more : 0);
    const double half = z * sqrt(covariance[at + at * n]) * (is_mean ? 1 : fit->widening[place]);
    double own[2] = {values[at] - half, values[at] + half};
    if (profiles && !is_mean && !is_lag) {
      OD_TRY(od_joint_interval(fit, place, z, own));
      od_scale(2, od_joint_unit(fit, at), own);
    }
    if (more > 0 && isnan(ends[i])) continue;
    ends[i] = fmin(ends[i], own[0]);
    ends[count + i] = fmax(ends[count + i], own[1]);
  }
  return OD_OK;
}

od_status od_joint_intervals(od_workspace *work, const od_analysis *analysis,
                             const char *const *names, size_t count, const char *method,
                             double level, od_result **result) {
  od_joint_view v;
  od_joint_value top;
  od_joint_fit larger = {0};
  const bool is_auto = strcmp(method, "auto") == 0;
  const bool profiles = is_auto || strcmp(method, "profile") == 0;
  if (!profiles && strcmp(method, "wald") != 0) {
    return od_fail(work, OD_INVALID, "This analysis has no `method` \"%s\".", method);
  }
  OD_TRY(od_joint_open(work, analysis, 0, NULL, &v));
  if (!names) count = od_joint_coefficient_count(&v);
  size_t *index = od_take(work, count, sizeof *index);
  const od_entry entries[] = {OD_MATRIX("ends", NULL, count, 2), OD_VECTOR("z", NULL, count),
                              OD_VECTOR("p", NULL, count)};
  OD_TRY(od_joint_likelihood(&v.panel, &v.fit.shape, v.fit.parameters, &top));
  for (size_t i = 0; i < count; i++) {
    index[i] = i;
    if (names) OD_TRY(od_find_joint_coefficient(&v, names[i], index + i));
  }
  v.fit.loglik = top.loglik;
  OD_TRY(od_joint_inform(&v.fit));
  if (is_auto && v.chooses) OD_TRY(od_fit_one_lag_more(&v.fit, &larger));

  double *values;
  const double z = od_normal_quantile((1 - level) / 2);
  OD_TRY(OD_GIVE(work, entries, result));
  double *ends = od_room(*result, "ends");
  od_fill(2 * count, NAN, ends);
  OD_TRY(widen(&v, &v.fit, index, count, profiles, z, ends));
  if (larger.parameters) OD_TRY(widen(&v, &larger, index, count, profiles, z, ends));
  OD_TRY(od_joint_coefficients(&v.fit, &values, &(double *){NULL}));
  for (size_t i = 0; i < count; i++) {
    const double estimate = values[index[i]];
    const double statistic = z * estimate / fabs(estimate - ends[estimate > 0 ? i : count + i]);
    od_room(*result, "z")[i] = statistic;
    od_room(*result, "p")[i] = erfc(fabs(statistic) / sqrt(2));
  }
  return OD_OK;
}

/* ---- Comparisons ---- */

static bool is_same(size_t n, const double *a, const double *b) {
  for (size_t t = 0; t < n; t++) {
    if (!od_is_same_power(a[t], b[t])) return false;
  }
  return true;
}

static od_mismatch mismatch_of(const od_panel *a, const od_series *of_a, const od_joint_view *b) {
  if (a->k != b->panel.k || a->rows != b->panel.rows) return OD_DIFFER_IN_SERIES;
  for (size_t i = 0; i < a->k; i++) {
    if (!is_same(a->rows, of_a[i].y, b->series[i].y)) return OD_DIFFER_IN_SERIES;
  }
  return a->m == b->panel.m ? OD_COMPARABLE : OD_DIFFER_IN_BOUND;
}

/* Whether each mean term of one is in the span of the other's. */
static bool spans_terms(const od_panel *small, const od_panel *large) {
  for (size_t j = 0; j < small->terms; j++) {
    double left = 1;
    for (size_t i = 0; i < large->terms; i++) {
      left -= pow(
          od_dot(small->rows, small->basis + j * small->rows, large->basis + i * small->rows), 2);
    }
    if (left > 1e-9) return false;
  }
  return true;
}

/* The value that a model gives to the larger one's parameter, or NaN if it estimates that. */
static double imposed(const od_joint_fit *small, const od_structure *large, size_t index) {
  const od_link link = od_link_of(large, index);
  for (size_t i = 0; i < od_first_root(&small->shape); i++) {
    const od_link own = od_link_of(&small->shape, i);
    const bool is_common = own.to == 0 && (link.lag > 0 ? link.to == link.from : link.from == 0);
    const bool is_like = own.to == link.to && own.from == link.from;
    if (own.lag != link.lag || (!is_like && !is_common)) continue;
    return od_holds(small->held, i) ? small->parameters[i] * od_joint_unit(small, i) : NAN;
  }
  return 0;
}

static bool is_nested(const od_joint_view *small, const od_joint_view *large) {
  const od_structure *a = &small->fit.shape;
  const od_structure *b = &large->fit.shape;
  if (a->rank != b->rank || a->p > b->p || a->common < b->common) return false;
  if (od_keeps_order(small->fit.held, a) &&
      memcmp(a->swap, b->swap, a->rank * sizeof *a->swap) != 0) {
    return false;
  }
  for (size_t i = 0; i < large->fit.held.count; i++) {
    const double value = large->fit.held.value[i] * od_joint_unit(&large->fit, i);
    if (!isnan(value) && !(fabs(imposed(&small->fit, b, i) - value) <= 1e-9 * fabs(value)))
      return false;
  }
  const bool frees_power = large->analysis->settings.choose_lambda && !isnan(small->lambda);
  return (frees_power || od_is_same_power(small->lambda, large->lambda)) &&
         spans_terms(&small->panel, &large->panel);
}

od_status od_joint_compare(od_workspace *work, const od_analysis *const *analyses, size_t count,
                           od_result **result) {
  od_joint_view *views = od_take(work, count, sizeof *views);
  double *ranked = od_doubles(work, 2 * count); /* pairs of df and a place */
  const od_entry entries[] = {
      OD_NUMBER("difference", OD_COMPARABLE), OD_NUMBER("nested", true),
      OD_VECTOR("loglik", NULL, count),       OD_VECTOR("df", NULL, count),
      OD_VECTOR("order", NULL, count),        OD_VECTOR("p", NULL, count - 1),
      OD_VECTOR("statistic", NULL, count - 1)};
  OD_TRY(od_allocated(work));
  OD_TRY(OD_GIVE(work, entries, result));
  double *loglik = od_room(*result, "loglik");
  for (size_t i = 0; i < count; i++) {
    if (!od_is_joint(analyses[i])) return od_fail(work, OD_INVALID, "All must be joint, or none.");
    OD_TRY(od_joint_open(work, analyses[i], 0, NULL, views + i));
    const od_mismatch found = mismatch_of(&views->panel, views->series, views + i);
    if (found != OD_COMPARABLE) *od_room(*result, "difference") = found;
    loglik[i] = od_result_value(analyses[i]->results, "loglik");
    ranked[2 * i] = od_room(*result, "df")[i] = od_result_value(analyses[i]->results, "df");
    ranked[2 * i + 1] = (double)i;
  }

  qsort(ranked, count, 2 * sizeof *ranked, od_ascending);
  bool nested = od_result_value(*result, "difference") == OD_COMPARABLE;
  for (size_t i = 0; i < count; i++, ranked += 2) {
    od_room(*result, "order")[i] = ranked[1] + 1;
    if (i == 0) continue;
    const size_t small = (size_t)ranked[-1];
    const size_t large = (size_t)ranked[1];
    const double statistic = fmax(2 * (loglik[large] - loglik[small]), 0);
    nested = nested && ranked[0] > ranked[-2] && is_nested(views + small, views + large);
    od_room(*result, "statistic")[i - 1] = nested ? statistic : NAN;
    od_room(*result, "p")[i - 1] =
        nested ? od_chi_squared_tail(statistic, ranked[0] - ranked[-2]) : NAN;
  }
  *od_room(*result, "nested") = nested;
  return OD_OK;
}

/* ---- The rank ---- */

static od_status test_rank(od_workspace *work, const od_analysis *analysis, size_t count,
                           double level, const od_random *random, od_result **result) {
  od_joint_view v;
  od_rough rough;
  OD_NEED_ARGUMENTS(work, analysis && result);
  OD_TRY(od_check_random(work, random));
  const bool is_sound = od_is_joint(analysis) && !analysis->results && analysis->count > 1 &&
                        analysis->settings.common != OD_COMMON_ALL;
  if (!is_sound || count == 0 || count > OD_MAX_LENGTH || !(level > 0 && level < 1)) {
    return od_fail(work, OD_INVALID,
                   "The test needs two or more joint series with no fit and dynamics of their own, "
                   "some draws, and a level in (0, 1).");
  }
  OD_TRY(od_joint_prepare(work, analysis, &v));
  od_structure shape = v.fit.shape;
  const size_t tests = shape.rank = shape.k - 1;
  OD_TRY(od_rough_open(&v.panel, shape.p, (od_holding){0}, &rough));
  if (v.chooses) OD_TRY(od_rough_order(&rough, &shape));

  const od_entry entries[] = {OD_VECTOR("statistic", NULL, tests), OD_VECTOR("p", NULL, tests),
                              OD_NUMBER("rank", tests), OD_NUMBER("lags", shape.p)};
  OD_TRY(OD_GIVE(work, entries, result));
  for (shape.rank = tests; shape.rank-- > 0;) {
    double *p = od_room(*result, "p") + shape.rank;
    OD_TRY(od_test_rank(&rough, shape, count, (od_source){random->normal, random->context},
                        od_room(*result, "statistic") + shape.rank, p));
    if (*p > level) *od_room(*result, "rank") = (double)shape.rank;
  }
  return OD_OK;
}

od_status od_analysis_test_rank(od_workspace *work, const od_analysis *analysis, size_t count,
                                double level, const od_random *random, od_result **result) {
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark, test_rank(work, analysis, count, level, random, result), result);
}
