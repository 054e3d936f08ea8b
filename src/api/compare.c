/* Several fits on one likelihood. */
#include "api/compare.h"
#include "api/joint.h"

#include "fit/default.h"
#include "model/box_cox.h"
#include "numeric/vector.h"

/* A fit, or the groups of a pooled fit. */
typedef struct {
  od_view *group;
  size_t count;
  od_options options; /* of its likelihood in the comparison */
  bool moves;         /* whether that is another than its own */
} model;

static bool is_default(const model *m) {
  return od_is_default(&m->group->settings.options);
}

/* ---- The likelihood that they share ----------------------------------------------------- */

/* The most that the default fits among them ask of it. */
typedef struct {
  double memory;
  size_t trend_differences, seasonal_d, period;
  bool alike; /* all have plain errors, and all or none a level */
} demands;

static size_t least_multiple(size_t a, size_t b) {
  size_t multiple = a;
  while (multiple % b != 0 && multiple <= OD_MAX_LENGTH) multiple += a;
  return multiple;
}

static demands demands_of(const model *models, size_t count) {
  demands all = {-INFINITY, .period = 1, .alike = true};
  const bool has_level = od_free_trend(&models->options) >= 0;
  for (const model *m = models; m < models + count; m++) {
    for (const od_view *v = m->group; is_default(m) && v < m->group + m->count; v++) {
      const od_options *o = &v->options;
      const od_terms terms = od_terms_of(o);
      all.memory =
          fmax(all.memory, v->parameters[0] + fmax(0, od_lift_of_d(&terms, v->parameters)));
      all.trend_differences = od_max_size(all.trend_differences, od_trend_differences(o));
      all.seasonal_d = od_max_size(all.seasonal_d, o->seasonal_d);
      if (o->seasonal_d > 0) all.period = least_multiple(all.period, o->period);
      all.alike &= od_has_plain_errors(o) && (od_free_trend(o) >= 0) == has_level;
    }
  }
  return all;
}

/* Default fits move to the predictive likelihood, or to that of a fit that is not one. */
static void share(model *models, size_t count) {
  const demands all = demands_of(models, count);
  const od_options *other = NULL;
  for (size_t i = count; i-- > 0;) other = is_default(models + i) ? other : &models[i].options;
  if (other) {
    const bool takes_trend = other->under.method == OD_METHOD_PREDICTIVE &&
                             (double)all.trend_differences < other->under.d_max;
    if (!(all.memory < other->under.d_max) ||
        !(other->under.method == OD_METHOD_EXACT || takes_trend))
      return;
  }
  const size_t differences = od_max_size(OD_USUAL_DIFFERENCES, od_least_differences(all.memory));
  for (model *m = models; m < models + count; m++) {
    if (!is_default(m)) continue;
    m->moves = true;
    m->options.under.method = other ? other->under.method : OD_METHOD_PREDICTIVE;
    m->options.under.d_max = other ? other->under.d_max : (double)differences + 0.5;
    if (other) continue;
    m->options.under.cancels = all.alike ? OD_CANCELS_LEVEL : OD_CANCELS_NOTHING;
    m->options.under.given_seasonal_d = all.seasonal_d;
    m->options.under.given_period = all.period;
  }
}

/* ---- What keeps them apart -------------------------------------------------------------- */

static bool are_same(size_t n, const double *x, const double *y) {
  for (size_t t = 0; t < n; t++) {
    if (x[t] != y[t] && !(isnan(x[t]) && isnan(y[t]))) return false;
  }
  return true;
}

/* Finds the series among those of a model, in whichever group. */
static bool find_series(const model *m, const od_series *series, const od_view **v, size_t *i) {
  for (*v = m->group; *v < m->group + m->count; ++*v) {
    for (*i = 0; *i < (*v)->count; ++*i) {
      const od_series *own = (*v)->original + *i;
      if (own->n == series->n && are_same(own->n, own->y, series->y)) return true;
    }
  }
  return false;
}

static size_t count_series(const model *m) {
  size_t count = 0;
  for (size_t i = 0; i < m->count; i++) count += m->group[i].count;
  return count;
}

static od_status compare_means(const od_view *a, size_t i, const od_view *b, size_t k,
                               od_mismatch *found) {
  const od_mark mark = od_top(a->work);
  double *columns[2];
  size_t count[2];
  OD_TRY(od_free_columns(a, i, columns, count));
  OD_TRY(od_free_columns(b, k, columns + 1, count + 1));
  if (count[0] != count[1] || !are_same(count[0] * a->series[i].n, columns[0], columns[1])) {
    *found = OD_DIFFER_IN_MEAN;
  }
  od_release(a->work, mark);
  return OD_OK;
}

static size_t given_seasons(const od_options *o) {
  return o->under.given_period > 0 ? o->under.given_period : o->seasonal_d * o->period;
}

static od_mismatch compare_options(const model *a, const model *b) {
  const od_options *x = &a->options;
  const od_options *y = &b->options;
  if (x->under.method != y->under.method) return OD_DIFFER_IN_METHOD;
  if (x->under.method != OD_METHOD_CSS &&
      od_differences(x->under.d_max) != od_differences(y->under.d_max))
    return OD_DIFFER_IN_BOUND;
  if (given_seasons(x) != given_seasons(y)) return OD_DIFFER_IN_SEASONS;
  const bool same_power = od_is_same_power(a->group->lambda, b->group->lambda);
  return x->under.method != OD_METHOD_REML || same_power ? OD_COMPARABLE : OD_DIFFER_IN_POWER;
}

static od_status find_mismatch(const model *a, const model *b, od_mismatch *found) {
  *found = count_series(a) == count_series(b) ? compare_options(a, b) : OD_DIFFER_IN_SERIES;
  for (const od_view *v = a->group; v < a->group + a->count; v++) {
    for (size_t i = 0; i < v->count && *found != OD_DIFFER_IN_SERIES; i++) {
      const od_view *other;
      size_t k;
      if (!find_series(b, v->original + i, &other, &k)) {
        *found = OD_DIFFER_IN_SERIES;
      } else if (*found == OD_COMPARABLE && a->options.under.method == OD_METHOD_REML) {
        OD_TRY(compare_means(v, i, other, k, found));
      }
    }
  }
  return OD_OK;
}

/* ---- The evidence ----------------------------------------------------------------------- */

/* At the group's own estimates. */
static od_status moved_evidence(const od_view *v, const od_options *shared, od_evidence *evidence) {
  od_options options = v->options;
  od_likelihood likelihood;
  od_expanded expanded;
  size_t length;
  options.under = shared->under;
  const double *spread = od_result_values(v->results, "spread", &length);
  if (length == 2) OD_TRY(od_need(v, "offsets", v->count, &options.offsets));
  OD_TRY(od_check_options(v->work, &options));
  OD_TRY(od_check_fit_options(v->work, &options));
  OD_TRY(od_likelihood_open(v->work, v->series, v->count, &options, &likelihood));
  OD_TRY(od_expand_checked(v->work, &likelihood.terms, v->parameters, &expanded, &(double){0}));
  OD_TRY(od_evidence_at(&likelihood, v->parameters, NULL, evidence));
  double jacobian = 0;
  if (!isnan(v->lambda)) OD_TRY(od_jacobian(v->work, v->original, &options, v->lambda, &jacobian));
  evidence->loglik += jacobian + (length == 2 ? spread[1] : 0);
  evidence->estimated += v->settings.choose_lambda + (length == 2);
  return OD_OK;
}

static od_evidence own_evidence(const od_view *v) {
  size_t length;
  const double *common = od_result_values(v->results, "common", &length);
  if (length == 4 && !isnan(common[0])) {
    return (od_evidence){.loglik = common[0], .observations = common[1], .estimated = common[2]};
  }
  return (od_evidence){.loglik = od_result_value(v->results, "loglik"),
                       .observations = od_result_value(v->results, "nobs"),
                       .estimated = od_result_value(v->results, "df")};
}

static od_status weigh(const model *m, bool moves, size_t place, od_result *result) {
  double *const sums[] = {od_room(result, "loglik") + place, od_room(result, "df") + place,
                          od_room(result, "nobs") + place};
  *sums[0] = *sums[1] = *sums[2] = 0;
  for (const od_view *v = m->group; v < m->group + m->count; v++) {
    const od_mark mark = od_top(v->work);
    od_evidence evidence = own_evidence(v);
    if (moves) OD_TRY(moved_evidence(v, &m->options, &evidence));
    *sums[0] += evidence.loglik;
    *sums[1] += evidence.estimated;
    *sums[2] += evidence.observations;
    od_release(v->work, mark);
  }
  return OD_OK;
}

/* Sorts them by df, and tests each against the one before. */
static od_status test_in_turn(const model *models, size_t count, od_result *result) {
  const double *df = od_result_values(result, "df", NULL);
  const double *loglik = od_result_values(result, "loglik", NULL);
  double *order = od_room(result, "order");
  for (size_t i = 0; i < count; i++) {
    size_t place = i;
    for (; place > 0 && df[(size_t)order[place - 1] - 1] > df[i]; place--) {
      order[place] = order[place - 1];
    }
    order[place] = (double)i + 1;
  }
  bool is_nested = true;
  for (size_t i = 1; i < count && is_nested; i++) {
    const size_t small = (size_t)order[i - 1] - 1;
    const size_t large = (size_t)order[i] - 1;
    const double statistic = fmax(0, 2 * (loglik[large] - loglik[small]));
    OD_TRY(od_is_nested(models[small].group, models[large].group, &is_nested));
    od_room(result, "statistic")[i - 1] = statistic;
    od_room(result, "p")[i - 1] =
        od_ratio_tail(models[small].group, models[large].group, statistic, df[large] - df[small],
                      own_evidence(models[large].group).observations);
  }
  *od_room(result, "nested") = is_nested;
  return OD_OK;
}

static od_status open_models(od_workspace *work, const od_analysis *const *analyses,
                             const size_t *sizes, size_t count, model *models) {
  for (size_t i = 0; i < count; i++) {
    model *m = models + i;
    *m = (model){.count = sizes ? sizes[i] : 1};
    if (m->count == 0) return od_fail(work, OD_INVALID, "Every model must have a fit.");
    m->group = od_take(work, m->count, sizeof *m->group);
    OD_TRY(od_allocated(work));
    for (size_t k = 0; k < m->count; k++) {
      OD_TRY(od_view_open(work, *analyses++, OD_NEEDS_SERIES | OD_NEEDS_FIT, m->group + k));
    }
    m->options = m->group->options;
  }
  return OD_OK;
}

static od_status compare(od_workspace *work, const od_analysis *const *analyses,
                         const size_t *sizes, size_t count, od_result **result) {
  OD_NEED_ARGUMENTS(work, analyses && count > 0 && result);
  if (od_is_joint(*analyses) && !sizes) return od_joint_compare(work, analyses, count, result);
  model *models = od_take(work, count, sizeof *models);
  OD_TRY(od_allocated(work));
  OD_TRY(open_models(work, analyses, sizes, count, models));
  share(models, count);
  od_mismatch first = OD_COMPARABLE;
  bool moves = false;
  for (size_t i = 0; i < count; i++) {
    od_mismatch found = OD_COMPARABLE;
    if (i > 0) OD_TRY(find_mismatch(models, models + i, &found));
    if (found != OD_COMPARABLE && (first == OD_COMPARABLE || found < first)) first = found;
    moves |= models[i].moves;
  }
  const bool tests = first == OD_COMPARABLE && count_series(models) == 1;
  const size_t pairs = tests ? count - 1 : 0;
  const od_entry entries[] = {
      OD_NUMBER("difference", first),   OD_NUMBER("shared", moves),
      OD_VECTOR("loglik", NULL, count), OD_VECTOR("df", NULL, count),
      OD_VECTOR("nobs", NULL, count),   OD_VECTOR("order", NULL, tests ? count : 0),
      OD_NUMBER("nested", false),       OD_VECTOR("statistic", NULL, pairs),
      OD_VECTOR("p", NULL, pairs)};
  OD_TRY(OD_GIVE(work, entries, result));
  od_fill(pairs, NAN, od_room(*result, "statistic"));
  od_fill(pairs, NAN, od_room(*result, "p"));
  for (size_t i = 0; i < count; i++) {
    OD_TRY(weigh(models + i, models[i].moves && first == OD_COMPARABLE, i, *result));
  }
  return tests ? test_in_turn(models, count, *result) : OD_OK;
}

od_status od_analysis_compare(od_workspace *work, const od_analysis *const *analyses,
                              const size_t *sizes, size_t models, od_result **result) {
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark, compare(work, analyses, sizes, models, result), result);
}
