/* What an analysis learns from draws: the bootstrap, a posterior's sample, and a change in d. */
#include "api/analyse.h"
#include "api/series.h"
#include "diagnose/d_change.h"
#include "numeric/vector.h"

typedef struct {
  const od_view *view;
  od_settings settings;
  const double *series; /* a column for each replicate */
  double *estimates;
} bootstrap;

/* An od_job that keeps only the coefficients. */
static od_status estimate_again(od_workspace *work, const void *context, size_t i,
                                od_result **results) {
  const bootstrap *b = context;
  od_view again = *b->view;
  od_series series = *again.series;
  double *estimates;
  series.y = b->series + i * series.n;
  OD_TRY(od_analyse(work, &series, &b->settings, results));
  again.work = work;
  again.results = *results;
  OD_TRY(od_coefficients_of(&again, &estimates));
  const size_t k = od_coefficient_count(&again);
  od_copy(k, estimates, b->estimates + i * k);
  od_result_free(*results);
  *results = NULL;
  return OD_OK;
}

/* Adds a column to `draws` for each of `count` that can be fitted, with the model that the fit has.
 * `failure` keeps the first that cannot. */
static od_status fit_replicates(const od_view *v, const od_random *random, size_t count,
                                double *draws, size_t *kept, od_outcome *failure) {
  const size_t n = v->series->n;
  const size_t k = od_coefficient_count(v);
  const od_mark mark = od_top(v->work);
  double *series = od_doubles(v->work, n * count);
  bootstrap b = {v, od_settings_of(&v->settings.options), series, od_doubles(v->work, k * count)};
  od_outcome *outcomes = od_take(v->work, count, sizeof *outcomes);
  OD_TRY(od_allocated(v->work));
  b.settings.options.optional_cycles = false;
  OD_TRY(od_draw_like(v, random, count, series));
  for (size_t i = 0; i < n * count; i++) series[i] = isnan(v->series->y[i % n]) ? NAN : series[i];
  OD_TRY(od_run_jobs(v->work, estimate_again, &b, count, v->settings.threads, outcomes));
  for (size_t i = 0; i < count; i++) {
    if (outcomes[i].status == OD_OK) od_copy(k, b.estimates + i * k, draws + k * (*kept)++);
    if (failure->status == OD_OK) *failure = outcomes[i];
  }
  od_release(v->work, mark);
  return OD_OK;
}

/* The order statistic (count + 1) p of sorted values, with a line between two of them. */
static double quantile_of(const double *x, size_t count, double probability) {
  if (count == 0) return NAN;
  const double place = fmin(fmax(((double)count + 1) * probability, 1), (double)count) - 1;
  const size_t below = (size_t)place;
  const double share = place - (double)below;
  return share < 1e-12 ? x[below] : (1 - share) * x[below] + share * x[below + 1];
}

/* The draws' departures from each estimate, turned about it. */
static od_status basic_ends(const od_view *v, const double *draws, size_t count, double level,
                            double *ends) {
  const size_t k = od_coefficient_count(v);
  double *estimates;
  double *x = od_doubles(v->work, count);
  OD_TRY(od_coefficients_of(v, &estimates));
  for (size_t i = 0; i < k; i++) {
    size_t known = 0;
    for (size_t j = 0; j < count && !od_is_held(v, i); j++) {
      if (!isnan(draws[i + j * k])) x[known++] = draws[i + j * k];
    }
    od_sort(known, x);
    ends[i] = 2 * estimates[i] - quantile_of(x, known, (1 + level) / 2);
    ends[k + i] = 2 * estimates[i] - quantile_of(x, known, (1 - level) / 2);
  }
  return OD_OK;
}

static od_status resample_fit(const od_view *v, size_t count, double level, const od_random *random,
                              od_result **result) {
  const size_t cells = 1000000; /* of the replicates that are held at once */
  const size_t most = od_max_size(8, od_min_size(200, cells / (v->series->n + 1)));
  const size_t k = od_coefficient_count(v);
  size_t length;
  const double *earlier = od_result_values(v->results, "draws", &length);
  const size_t before = length / k;
  double *draws = od_doubles(v->work, k * (before + count));
  double *ends = od_doubles(v->work, 2 * k);
  OD_TRY(od_allocated(v->work));
  od_copy(k * before, earlier, draws);
  size_t kept = before;
  od_outcome failure = {0};
  for (size_t done = 0; done < count; done += most) {
    OD_TRY(fit_replicates(v, random, od_min_size(most, count - done), draws, &kept, &failure));
  }
  if (kept == 0 && failure.status != OD_OK) {
    return od_fail(v->work, failure.status, "No bootstrap replicate could be fitted: %s",
                   failure.message);
  }
  OD_TRY(basic_ends(v, draws, kept, level, ends));
  const od_entry entries[] = {OD_MATRIX("draws", draws + k * before, k, kept - before),
                              OD_MATRIX("ends", ends, k, 2), OD_NUMBER("status", failure.status)};
  return OD_GIVE(v->work, entries, result);
}

static od_status resample(od_workspace *work, const od_analysis *analysis, size_t count,
                          double level, const od_random *random, od_result **result) {
  od_view v;
  OD_NEED_ARGUMENTS(work, result);
  OD_TRY(od_check_random(work, random));
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_ONE | OD_NEEDS_RESULTS, &v));
  const size_t rows = 2 + od_coefficient_count(&v);
  if ((double)rows * (double)count > OD_MAX_CELLS) {
    return od_fail(work, OD_TOO_LARGE, "The draws may have at most %.0f values.", OD_MAX_CELLS);
  }
  if (!(level > 0 && level < 1)) return od_fail(work, OD_INVALID, "`level` must be in (0, 1).");
  if (!v.is_posterior) return resample_fit(&v, count, level, random, result);
  const od_entry entries[] = {OD_MATRIX("draws", NULL, rows, count)};
  OD_TRY(OD_GIVE(work, entries, result));
  return od_tables_draw(work, &v.tables, v.series, (od_source){random->normal, random->context},
                        count, od_room(*result, "draws"));
}

od_status od_analysis_resample(od_workspace *work, const od_analysis *analysis, size_t count,
                               double level, const od_random *random, od_result **result) {
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark, resample(work, analysis, count, level, random, result), result);
}

/* ---- A change in d ---------------------------------------------------------------------- */

static double draw_sign(void *random) {
  const od_random *r = random;
  return r->uniform(r->context) - 0.5;
}

static od_status test_change(od_workspace *work, const od_analysis *analysis, double trim,
                             size_t count, const od_random *random, od_result **result) {
  od_view v;
  OD_NEED_ARGUMENTS(work, result);
  OD_TRY(od_check_random(work, random));
  OD_TRY(od_view_open(work, analysis, OD_NEEDS_ONE | OD_NEEDS_FIT | OD_NEEDS_STEPS, &v));
  if (count > OD_MAX_LENGTH) return od_fail(work, OD_TOO_LARGE, "`count` is too large.");
  od_random signs = *random;
  od_d_change test = {count, od_doubles(work, count), .ratios = od_doubles(work, v.series->n)};
  OD_TRY(od_allocated(work));
  OD_TRY(od_test_d_change(work, v.series, &v.settings.options, v.parameters, trim,
                          (od_source){draw_sign, &signs}, &test));
  const od_entry entries[] = {OD_NUMBER("statistic", test.statistic),
                              OD_NUMBER("p", test.p_value),
                              OD_NUMBER("time", test.time),
                              OD_VECTOR("d", test.d, 2),
                              OD_VECTOR("se", test.se, 2),
                              OD_NUMBER("common_d", test.common_d),
                              OD_VECTOR("ratios", test.ratios, v.series->n),
                              OD_VECTOR("draws", test.draws, test.count)};
  return OD_GIVE(work, entries, result);
}

od_status od_analysis_test_change(od_workspace *work, const od_analysis *analysis, double trim,
                                  size_t count, const od_random *random, od_result **result) {
  const od_mark mark = od_begin(work, result);
  return od_finish(work, mark, test_change(work, analysis, trim, count, random, result), result);
}
