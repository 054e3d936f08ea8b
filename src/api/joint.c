/* A joint analysis as the core takes it, its coefficients, and the record of its fit. */
#include "api/joint.h"

#include <stdio.h>

#include "api/analyse.h"
#include "api/view.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"
#include "select/choose.h"

/* ---- The settings ---- */

static bool is_set(const od_analysis *a, const char *name) {
  return a->is_set[od_find_setting(name, false) - od_setting_table];
}

static od_status refuse_other_settings(od_workspace *work, const od_analysis *a) {
  static const char taken[] =
      " model p rank common trend cycles optional_cycles events origin "
      "clock lambda fixed screen checks seasons by_name borrow threads ";
  for (const od_setting *setting = od_setting_table; setting->name; setting++) {
    char word[OD_NAME_SIZE + 2];
    (void)snprintf(word, sizeof word, " %s ", setting->name);
    if (a->is_set[setting - od_setting_table] && !strstr(taken, word)) {
      return od_fail(work, OD_INVALID, "A joint model does not take `%s`.", setting->name);
    }
  }
  return OD_OK;
}

static od_status check_shape(od_workspace *work, const od_structure *shape, size_t rows) {
  const bool is_scalar = shape->common == OD_COMMON_ALL;
  if (shape->k == 0) return od_fail(work, OD_INVALID, "The analysis has no series.");
  if (shape->k > (is_scalar ? OD_MAX_JOINT : OD_MAX_RELATED)) {
    return od_fail(work, OD_TOO_LARGE,
                   "A joint model takes at most %d series, or %d if `common` is \"all\", but there "
                   "are %.0f.",
                   OD_MAX_RELATED, OD_MAX_JOINT, (double)shape->k);
  }
  if (shape->rank >= (is_scalar ? 1 : shape->k)) {
    return od_fail(work, OD_INVALID,
                   "`rank` must be below the number of series, and 0 if `common` is \"all\".");
  }
  if (shape->p > OD_MAX_ORDER || od_first_root(shape) - od_first_lag(shape) > OD_MAX_LINKS) {
    return od_fail(work, OD_TOO_LARGE,
                   "`p` is too large: a joint model may have %d lags and %d AR coefficients.",
                   OD_MAX_ORDER, OD_MAX_LINKS);
  }
  if ((double)rows * (double)(shape->k * od_first_root(shape)) <= OD_MAX_JOINT_CELLS) return OD_OK;
  return od_fail(work, OD_TOO_LARGE,
                 "The rows, times the series, times the d, slopes and AR coefficients of a joint "
                 "model may be at most %.0f.",
                 OD_MAX_JOINT_CELLS);
}

static od_status take_series(od_joint_view *v, size_t horizon, const double *xreg) {
  const od_analysis *a = v->analysis;
  const od_series *first = &a->replicates->series;
  v->series = od_take(v->work, a->count, sizeof *v->series);
  OD_TRY(od_allocated(v->work));
  for (size_t i = 0; i < a->count; i++) {
    const od_series *own = &a->replicates[i].series;
    if (own->n != first->n || own->n == 0 || a->replicates[i].time ||
        (i > 0 && own->regressors > 0)) {
      return od_fail(
          v->work, OD_INVALID,
          "Joint series must have one length and even steps, and only the first may have `xreg`.");
    }
    double *kept = od_copy_of(v->work, own->y, own->n);
    OD_TRY(od_allocated(v->work));
    if (a->settings.screen) od_screen(own->y, own->n, OD_HAS_CODE | OD_HAS_TOTAL, kept);
    const od_series past = {kept, first->n, first->xreg, .regressors = first->regressors};
    OD_TRY(od_extend(v->work, &past, horizon, xreg, v->series + i));
  }
  return OD_OK;
}

static od_status take_whole(const od_joint_view *v, const char *name, size_t place, size_t most,
                            size_t *out) {
  size_t length;
  const double *values = od_result_values(v->analysis->results, name, &length);
  const bool is_sound = place < length && values[place] >= 0 && values[place] <= (double)most;
  *out = is_sound ? (size_t)values[place] : 0;
  return is_sound ? OD_OK : od_fail(v->work, OD_INVALID, "The results lack a sound `%s`.", name);
}

static od_status take_results(od_joint_view *v) {
  const od_result *results = v->analysis->results;
  od_structure *shape = &v->fit.shape;
  OD_TRY(take_whole(v, "p", 0, OD_MAX_ORDER, &shape->p));
  for (size_t i = 0; i < shape->rank; i++) {
    OD_TRY(take_whole(v, "swap", i, shape->k - 1, shape->swap + i));
    if (shape->swap[i] >= shape->rank || shape->swap[i] == i) continue;
    return od_fail(v->work, OD_INVALID, "The results lack a sound `swap`.");
  }
  v->options.cycles = od_result_values(results, "cycles", &v->options.cycles_length);
  v->lambda = od_result_value(results, "lambda");
  return check_shape(v->work, shape, 0);
}

od_status od_joint_settle(od_workspace *work, const od_analysis *analysis, size_t horizon,
                          const double *xreg, od_joint_view *v) {
  const od_settings *s = &analysis->settings;
  *v = (od_joint_view){work,       analysis,  NULL,
                       s->options, s->lambda, .chooses = !is_set(analysis, "p")};
  od_structure *shape = &v->fit.shape;
  *shape = (od_structure){analysis->count, s->options.p, s->rank, s->common, .is_scaled = true};
  OD_TRY(refuse_other_settings(work, analysis));
  OD_TRY(check_shape(work, shape, shape->k > 0 ? analysis->replicates->series.n : 0));
  for (size_t i = 0; i < shape->rank; i++) shape->swap[i] = i;
  if (analysis->results) OD_TRY(take_results(v));
  v->fit.panel = &v->panel;
  v->options.p = 0;
  v->options.fixed = NULL;
  OD_TRY(od_check_options(work, &v->options));
  return take_series(v, horizon, xreg);
}

/* ---- The coefficients ---- */

size_t od_joint_coefficient_count(const od_joint_view *v) {
  return od_first_root(&v->fit.shape) + v->fit.shape.k * od_mean_count(v->series, &v->options);
}

static void name_coefficient(const od_joint_view *v, size_t index, char name[OD_NAME_SIZE]) {
  const od_structure *shape = &v->fit.shape;
  const size_t terms = od_mean_count(v->series, &v->options);
  char stem[OD_NAME_SIZE] = "d";
  od_link link = {0};
  if (index < od_first_root(shape)) {
    link = od_link_of(shape, index);
    if (link.lag + link.from > 0) {
      (void)snprintf(stem, sizeof stem, link.lag > 0 ? "ar%d" : "beta", (int)link.lag);
    }
  } else if (terms > 0) {
    link.to = (index - od_first_root(shape)) / terms + 1;
    od_name_mean_term(v->series, &v->options, (index - od_first_root(shape)) % terms, stem);
  }
  (void)snprintf(name, OD_NAME_SIZE,
                 link.from ? "%.23s.%d.%d"
                 : link.to ? "%.23s.%d"
                           : "%.23s",
                 stem, (unsigned char)link.to, (unsigned char)link.from);
}

od_status od_find_joint_coefficient(const od_joint_view *v, const char *name, size_t *index) {
  OD_NEED_ARGUMENTS(v->work, name);
  for (*index = 0; *index < od_joint_coefficient_count(v); ++*index) {
    char own[OD_NAME_SIZE];
    name_coefficient(v, *index, own);
    if (strcmp(own, name) == 0) return OD_OK;
  }
  return od_fail(v->work, OD_INVALID, "The model has no coefficient `%s`.", name);
}

od_status od_joint_names(od_workspace *work, const od_analysis *analysis, const char *part,
                         bool valued, od_result **names) {
  od_joint_view v;
  size_t length;
  OD_TRY(od_joint_settle(work, analysis, 0, NULL, &v));
  const size_t first = strcmp(part, "mean") == 0 ? od_first_root(&v.fit.shape) : 0;
  const bool has_mean = first > 0 || strcmp(part, "all") == 0;
  if (!has_mean && strcmp(part, "parameters") != 0) {
    return od_fail(work, OD_INVALID, "The coefficients have no part `%s`.", part);
  }
  const size_t end = has_mean ? od_joint_coefficient_count(&v) : od_first_root(&v.fit.shape);
  const double *values = od_result_values(analysis->results, "coefficients", &length);
  od_entry *entries = od_take(work, end, sizeof *entries);
  char *words = od_take(work, end, OD_NAME_SIZE);
  OD_TRY(od_allocated(work));
  for (size_t i = first; i < end; i++, words += OD_NAME_SIZE) {
    const bool has = valued && i < length;
    name_coefficient(&v, i, words);
    entries[i] = (od_entry)OD_VECTOR(words, has ? values + i : NULL, has);
  }
  return od_result_new(work, entries + first, end - first, false, names);
}

double od_joint_unit(const od_joint_fit *fit, size_t index) {
  const od_link link = od_link_of(&fit->shape, index);
  return link.from ? fit->panel->unit[link.to - 1] / fit->panel->unit[link.from - 1] : 1;
}

/* From the panel's units to those of the series if the power is 1, and back if it is -1. */
static void convert(const od_joint_fit *fit, double power, double *x) {
  const double *unit = fit->panel->unit;
  for (size_t i = 0; i < od_first_root(&fit->shape); i++) *x++ *= pow(od_joint_unit(fit, i), power);
  for (size_t i = 0; i < fit->shape.k; i++) {
    *x++ += power * log(unit[i]);
    for (size_t j = i + 1; j < fit->shape.k; j++) *x++ *= pow(unit[j], power);
  }
}

/* Each has a slope by each parameter that moves. The mean terms have their own doubt besides. */
od_status od_joint_coefficients(const od_joint_fit *fit, double **values, double **covariance) {
  od_workspace *work = fit->panel->work;
  const size_t first = od_first_root(&fit->shape);
  const size_t terms = fit->panel->terms * fit->panel->k;
  const size_t n = first + terms;
  od_regression whole;
  double *slopes = od_zeros(work, n * fit->count);
  double *half = od_doubles(work, n * fit->count);
  double *own = od_doubles(work, terms * terms);
  *values = od_doubles(work, n);
  *covariance = od_zeros(work, n * n);
  OD_TRY(od_regress(fit->panel, &fit->shape, fit->parameters, OD_WHITEN, &whole));
  OD_TRY(od_joint_mean(&whole, *values + first, own));
  for (size_t i = 0; i < first; i++) (*values)[i] = fit->parameters[i] * od_joint_unit(fit, i);
  for (size_t j = 0; j < fit->count; j++) {
    if (fit->index[j] < first) slopes[fit->index[j] + j * n] = od_joint_unit(fit, fit->index[j]);
    od_copy(terms, fit->mean_slopes + j * terms, slopes + first + j * n);
  }

  od_multiply(n, fit->count, fit->count, slopes, fit->covariance, half);
  for (size_t i = 0; i < n; i++) {
    double *column = *covariance + i * n;
    if (i >= first) od_copy(terms, own + (i - first) * terms, column + first);
    for (size_t j = 0; j < fit->count; j++)
      od_add_scaled(n, slopes[i + j * n], half + j * n, column);
  }
  return OD_OK;
}

/* ---- A fit ---- */

/* Opens the panel, and takes what is held to its units. */
static od_status open_panel(od_joint_view *v) {
  const od_analysis *a = v->analysis;
  const od_settings *s = &a->settings;
  const size_t count = (v->chooses ? od_first_lag : od_first_root)(&v->fit.shape);
  double *held = od_doubles(v->work, count);
  OD_TRY(od_panel_open(v->work, v->series, a->count, &v->options, v->lambda, &v->panel));
  if (s->length.fixed != 0 && s->length.fixed != count) {
    return od_fail(v->work, OD_INVALID, "`fixed` must have %.0f values.", (double)count);
  }
  od_fill(count, NAN, held);
  od_copy(s->length.fixed, s->options.fixed, held);
  for (size_t i = 0; a->held && i < a->held->count; i++) {
    size_t index;
    OD_TRY(od_find_joint_coefficient(v, a->held->entries[i].name, &index));
    if (index >= count) return od_fail(v->work, OD_INVALID, "A joint model holds no mean term.");
    held[index] = a->held->entries[i].values[0];
  }

  for (size_t i = 0; i < count; i++) {
    const bool is_d = i < od_first_slope(&v->fit.shape);
    if (isinf(held[i]) ||
        (is_d && (held[i] < OD_LOWEST_JOINT_D || held[i] > OD_MOST_GIVEN + 0.49))) {
      return od_fail(v->work, OD_INVALID,
                     "What is `fixed` must be finite, with d from -1 to 5.49.");
    }
    held[i] /= od_joint_unit(&v->fit, i);
  }
  v->fit.held = (od_holding){held, count};
  return OD_OK;
}

od_status od_joint_open(od_workspace *work, const od_analysis *analysis, size_t horizon,
                        const double *xreg, od_joint_view *v) {
  const double *parameters;
  size_t m;
  if (!analysis->results) return od_fail(work, OD_INVALID, "The analysis has not been fitted.");
  OD_TRY(od_joint_settle(work, analysis, horizon, xreg, v));
  OD_TRY(take_whole(v, "d_max", 0, OD_MOST_GIVEN + 1, &m));
  const size_t count = od_joint_parameters(&v->fit.shape);
  OD_TRY(od_need(&(od_view){work, .results = analysis->results}, "parameters", count, &parameters));
  for (size_t i = 0; i < od_first_slope(&v->fit.shape); i++) {
    if (m <= OD_MOST_GIVEN && fabs(parameters[i]) <= OD_MAX_D && od_joint_sums(parameters[i]) <= m)
      continue;
    return od_fail(work, OD_INVALID, "The results must have each d below their `d_max`.");
  }
  v->fit.parameters = od_copy_of(work, parameters, count);
  OD_TRY(open_panel(v));
  od_panel_give(&v->panel, m);
  convert(&v->fit, -1, v->fit.parameters);
  return OD_OK;
}

/* What takes the panel's likelihood to that of the series. */
static double jacobian(const od_joint_view *v) {
  const od_panel *p = &v->panel;
  double sum = 0;
  for (size_t i = 0; i < p->k; i++) {
    const double *y = v->series[i].y;
    const double log_unit = log(p->unit[i]);
    const double for_zero = isnan(p->lambda) ? 0 : od_log_for_zero(y, p->rows);
    for (size_t t = 0, cell = i; t < p->rows; t++, cell += p->k) {
      if (!p->seen.has[cell] || p->given.has[cell]) continue;
      sum -= log_unit;
      if (!isnan(p->lambda)) sum += (p->lambda - 1) * (y[t] > 0 ? log(y[t]) : for_zero);
    }
  }
  return sum;
}

static unsigned doubts_of(const od_joint_fit *fit) {
  unsigned doubts = fit->converged ? 0 : OD_DOUBT_NOT_CONVERGED;
  if (fit->count > 0 && isnan(*fit->covariance)) doubts |= OD_DOUBT_NO_COVARIANCE;
  for (size_t i = 0; i < od_first_slope(&fit->shape); i++) {
    if (od_holds(fit->held, i)) continue;
    if (fit->parameters[i] < OD_LOWEST_JOINT_D + 1e-4) doubts |= OD_DOUBT_AT_MINIMUM;
    if (fit->parameters[i] > od_highest_d(fit->panel) - 1e-4) doubts |= OD_DOUBT_AT_LIMIT;
  }
  return doubts;
}

static od_status record_fit(const od_joint_view *v, od_result **record) {
  const od_joint_fit *fit = &v->fit;
  const od_structure *shape = &fit->shape;
  const od_panel *panel = &v->panel;
  const size_t k = shape->k;
  const size_t n = od_joint_coefficient_count(v);
  double *values;
  double *covariance;
  double swap[OD_MAX_RELATED];
  od_system system;
  double *parameters = od_copy_of(v->work, fit->parameters, od_joint_parameters(shape));
  OD_TRY(od_joint_coefficients(fit, &values, &covariance));
  convert(fit, 1, parameters);
  OD_TRY(od_system_of(v->work, shape, parameters, &system));
  for (size_t i = 0; i < k; i++) {
    if (isnormal(system.sigma[i + i * k])) continue;
    return od_fail(v->work, OD_INVALID,
                   "The variance of series %d is beyond the range of doubles: rescale it.",
                   (int)i + 1);
  }
  for (size_t i = 0; i < shape->rank; i++) swap[i] = (double)shape->swap[i];
  const size_t df = fit->count + (od_is_shared(panel, shape) ? k * (k + 1) / 2 : 0) +
                    k * (panel->terms - (panel->powers > 0)) +
                    (v->analysis->settings.choose_lambda ? 1 : 0);

  const od_entry entries[] = {
      OD_VECTOR("parameters", parameters, od_joint_parameters(shape)),
      OD_VECTOR("coefficients", values, n),
      OD_MATRIX("covariance", covariance, n, n),
      OD_NUMBER("p", shape->p),
      OD_VECTOR("swap", swap, shape->rank),
      OD_VECTOR("d", system.d, k),
      OD_MATRIX("ar", system.ar, k, k * shape->p),
      OD_MATRIX("sigma", system.sigma, k, k),
      OD_MATRIX("relation", system.relation, k, k),
      OD_NUMBER("reduces", od_reduces_memory(shape, parameters)),
      OD_NUMBER("loglik", fit->loglik + jacobian(v)),
      OD_NUMBER("df", df),
      OD_NUMBER("nobs", round((double)(panel->seen.count - panel->given.count) / (double)k)),
      OD_NUMBER("d_max", (double)panel->m + 0.5),
      OD_NUMBER("doubts", doubts_of(fit)),
      OD_NUMBER("lambda", v->lambda),
      OD_VECTOR("cycles", v->options.cycles, v->options.cycles_length)};
  return OD_GIVE(v->work, entries, record);
}

od_status od_joint_prepare(od_workspace *work, const od_analysis *analysis, od_joint_view *v) {
  od_structure *shape = &v->fit.shape;
  OD_TRY(od_joint_settle(work, analysis, 0, NULL, v));
  OD_TRY(od_close_cycles(work, v->series, shape->k, &v->options));
  if (analysis->settings.choose_lambda) {
    const od_structure simple = {shape->k, od_min_size(v->chooses + shape->p, 1),
                                 .common = shape->common};
    OD_TRY(od_joint_power(work, v->series, &v->options, simple, &v->lambda));
  }
  OD_TRY(open_panel(v));
  for (od_structure next = *shape; v->chooses && next.p++ < OD_USUAL_ORDER; shape->p++) {
    const bool fits = check_shape(work, &next, v->panel.rows) == OD_OK;
    if (!fits || 2 * od_joint_needs(&v->panel, &next) > v->panel.least) break;
  }
  if (od_joint_needs(&v->panel, shape) <= v->panel.least) return OD_OK;
  return od_fail(work, OD_TOO_SHORT,
                 "This model needs %.0f values of each series, but one has %.0f.",
                 (double)od_joint_needs(&v->panel, shape), (double)v->panel.least);
}

od_status od_analyse_joint(od_workspace *work, const od_analysis *analysis, od_result **record) {
  od_joint_view v;
  OD_TRY(od_joint_prepare(work, analysis, &v));
  OD_TRY(od_fit_joint(&v.panel, v.fit.shape, v.chooses, v.fit.held, &v.fit));
  return record_fit(&v, record);
}
