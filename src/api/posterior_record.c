/* Runs the integration, and keeps the posterior as tables. */
#include <stdlib.h>

#include "api/analyse.h"
#include "likelihood/mean.h"
#include "posterior/integrate.h"

enum { PRIOR_POINTS = 500 };

/* Lighter points are not kept. Even a million of them would not add up to 0.001. */
static const double least_weight = 1e-9;

static od_status describe_model(od_workspace *work, const od_member *member, double *model) {
  const od_options *options = &member->density.candidate->options;
  const od_sampler *sampler = &member->sampler;
  const od_mark mark = od_top(work);
  od_weighted *d = od_take(work, sampler->count, sizeof *d);
  OD_TRY(od_allocated(work));
  od_member_list_d(member, 1, d);
  od_sort_weighted(d, sampler->count);
  model[OD_MODEL_P] = (double)options->p;
  model[OD_MODEL_Q] = (double)options->q;
  model[OD_MODEL_SEASONAL_P] = (double)options->seasonal_p;
  model[OD_MODEL_SEASONAL_Q] = (double)options->seasonal_q;
  model[OD_MODEL_SEASONAL_D] = (double)options->seasonal_d;
  model[OD_MODEL_PERIOD] = (double)options->period;
  model[OD_MODEL_TREND] = options->trend;
  model[OD_MODEL_LAMBDA] = member->density.candidate->lambda;
  model[OD_MODEL_WEIGHT] = member->weight;
  model[OD_MODEL_D] = od_weighted_quantile(d, sampler->count, 0.5);
  model[OD_MODEL_EFFECTIVE_SIZE] = sampler->effective;
  od_release(work, mark);
  return OD_OK;
}

static void describe_point(const od_member *member, const od_point *point, const od_layout *layout,
                           double *column) {
  double parameters[OD_MAX_PARAMETERS];
  od_chart_parameters(&member->density.chart, point->x, parameters);
  od_carry_over(&member->density.chart.terms, parameters, &layout->terms, 0,
                column + OD_POINT_PARAMETERS);
  column[OD_POINT_WEIGHT] = member->weight * point->weight;
  column[OD_POINT_SIGMA] = point->scales.sigma;
  column[OD_POINT_DEGREES] = point->scales.degrees;
  column[OD_POINT_DRIFT] = point->scales.drift;
  column[OD_POINT_DRIFT_SCALE] = point->scales.drift_scale;
}

static int compare_points(const void *a, const void *b) {
  const double *first = a;
  const double *second = b;
  const size_t row =
      first[OD_POINT_MODEL] != second[OD_POINT_MODEL] ? OD_POINT_MODEL : OD_POINT_PARAMETERS;
  return (first[row] > second[row]) - (first[row] < second[row]);
}

/* Returns how many are kept. */
static size_t store_points(const od_integral *integral, const od_layout *layout, double *points) {
  size_t count = 0;
  for (size_t m = 0; m < integral->prior.models.count; m++) {
    const od_member *member = integral->member + m;

    for (size_t i = 0; i < member->sampler.count; i++) {
      if (!(member->weight * member->sampler.point[i].weight > least_weight)) continue;
      double *column = points + count++ * layout->rows;
      column[OD_POINT_MODEL] = (double)m;
      describe_point(member, member->sampler.point + i, layout, column);
    }
  }
  qsort(points, count, layout->rows * sizeof *points, compare_points);
  return count;
}

/* The checks are of the most probable point of the heaviest model. */
static od_status check_best(od_workspace *work, const od_series *series,
                            const od_settings *settings, const od_integral *integral,
                            od_findings *findings) {
  const od_member *best = od_heaviest_member(integral);
  const od_options *options = &best->density.candidate->options;
  const od_series *transformed = &best->density.data->series;
  double parameters[OD_MAX_PARAMETERS];
  od_expanded expanded;
  od_chart_parameters(&best->density.chart, best->sampler.best->x, parameters);
  od_expand(&best->density.chart.terms, parameters, &expanded);
  const size_t terms = od_mean_count(transformed, options);
  double *mean = od_doubles(work, terms * (terms + 1));
  OD_TRY(od_allocated(work));
  const od_status status =
      od_estimate_mean(work, transformed, options, &expanded.process, 1, mean, mean + terms);
  if (status != OD_OK) return od_is_about_the_data(status) ? OD_OK : status;
  const od_checked checked = {transformed, options,           parameters,
                              mean,        settings->seasons, settings->season_count};
  return od_check(work, &checked, series, findings);
}

/* Sets the cycles of `layout` to those that any member has, and takes scratch for them and for the
 * table of waves. */
static od_status tabulate_waves(od_workspace *work, const od_integral *integral, od_options *layout,
                                double **table) {
  const size_t models = integral->prior.models.count;
  const size_t length = layout->cycles_length;
  double *cycles = od_zeros(work, length);
  OD_TRY(od_allocated(work));
  for (size_t m = 0; m < models; m++) od_merge_cycles(integral->member[m].density.data, cycles);
  layout->cycles = cycles;
  layout->cycles_length = layout->seasonal_d = 0;
  for (size_t i = 0; i < length; i += 2) {
    if (cycles[i + 1] == 0) continue;
    cycles[layout->cycles_length++] = cycles[i];
    cycles[layout->cycles_length++] = cycles[i + 1];
  }
  const size_t rows = 2 * od_wave_count(layout);
  *table = od_doubles(work, rows * models);
  OD_TRY(od_allocated(work));
  for (size_t m = 0; m < models; m++) {
    od_place_waves(integral->member[m].density.data, layout, *table + m * rows);
  }
  return OD_OK;
}

od_status od_record_posterior(od_workspace *work, const od_series *series,
                              const od_settings *settings, od_result **record) {
  od_integral integral;

  OD_TRY(od_integrate(work, series, &settings->options, &settings->posterior, settings->threads,
                      &integral));
  const size_t count = integral.prior.models.count;
  double *models = od_doubles(work, count * OD_MODEL_ROWS);
  OD_TRY(od_allocated(work));
  size_t most = 0;
  for (size_t m = 0; m < count; m++) {
    most += integral.member[m].sampler.count;
    OD_TRY(describe_model(work, integral.member + m, models + m * OD_MODEL_ROWS));
  }
  const od_layout layout = od_layout_of(&settings->options, models, count);
  double *points = od_doubles(work, most * layout.rows);
  OD_TRY(od_allocated(work));
  const size_t kept = store_points(&integral, &layout, points);
  const od_tables tables = {settings->options, layout, models, points, count, .point_count = kept};
  od_options cycles = settings->options;
  double *waves;
  OD_TRY(tabulate_waves(work, &integral, &cycles, &waves));
  od_findings found = {0};
  if (settings->checks) OD_TRY(check_best(work, series, settings, &integral, &found));
  const double d_max = integral.member->density.chart.d.high;
  double prior[2 * PRIOR_POINTS];
  od_prior_tabulate(&integral.prior, d_max, PRIOR_POINTS, prior);
  const od_entry entries[] = {OD_MATRIX("models", models, OD_MODEL_ROWS, count),
                              OD_MATRIX("points", points, layout.rows, kept),
                              OD_MATRIX("d_prior", prior, 2, PRIOR_POINTS),
                              OD_NUMBER("d_max", d_max),
                              OD_NUMBER("nobs", integral.observations),
                              OD_NUMBER("effective_size", integral.effective),
                              OD_NUMBER("evaluations", integral.evaluations),
                              OD_NUMBER("stationary", od_tables_memory_below(&tables, 0.5, 0)),
                              OD_NUMBER("mean_reverting", od_tables_memory_below(&tables, 1, 0)),
                              OD_NUMBER("doubts", integral.doubts | found.doubts),
                              OD_FINDINGS(found),
                              OD_MATRIX("cycles", cycles.cycles, 2, cycles.cycles_length / 2),
                              OD_MATRIX("waves", waves, 2 * od_wave_count(&cycles), count)};
  return OD_GIVE(work, entries, record);
}
