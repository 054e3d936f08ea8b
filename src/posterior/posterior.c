/* The public posterior: runs the integration, and keeps it as tables. */
#include <stdlib.h>

#include "numeric/vector.h"
#include "posterior/integrate.h"
#include "posterior/tables.h"

enum { FIELDS = OD_POSTERIOR_DOUBTS + 1, PRIOR_POINTS = 500 };

/* Lighter points are not kept. Even a million of them would not add up to 0.001. */
static const double least_weight = 1e-9;

struct od_posterior {
  od_allocator allocator;
  size_t start[FIELDS + 1];
  double values[];
};

void od_posterior_free(od_posterior *posterior) {
  if (posterior) posterior->allocator.release(posterior->allocator.context, posterior);
}

const double *od_posterior_values(const od_posterior *posterior, od_posterior_field field,
                                  size_t *length) {
  const bool known = posterior && (unsigned)field < FIELDS;
  if (length) *length = known ? posterior->start[field + 1] - posterior->start[field] : 0;
  return known ? posterior->values + posterior->start[field] : NULL;
}

od_ensemble od_posterior_ensemble(const od_posterior *posterior) {
  od_ensemble ensemble = {0};
  ensemble.models = od_posterior_values(posterior, OD_POSTERIOR_MODELS, &ensemble.models_length);
  ensemble.points = od_posterior_values(posterior, OD_POSTERIOR_POINTS, &ensemble.points_length);
  return ensemble;
}

static double *field_of(od_posterior *posterior, od_posterior_field field) {
  return posterior->values + posterior->start[field];
}

/* ---- The tables ------------------------------------------------------------------------- */

static od_status describe_model(od_workspace *work, const od_member *member, double *model) {
  const od_options *options = &member->target.candidate->options;
  const od_sampler *sampler = &member->sampler;
  const od_mark mark = od_top(work);
  od_weighted *d = od_take(work, sampler->count, sizeof *d);
  OD_TRY(od_memory(work));
  od_member_list_d(member, 1, d);
  od_sort_weighted(d, sampler->count);
  model[OD_MODEL_P] = (double)options->p;
  model[OD_MODEL_Q] = (double)options->q;
  model[OD_MODEL_SEASONAL_P] = (double)options->seasonal_p;
  model[OD_MODEL_SEASONAL_Q] = (double)options->seasonal_q;
  model[OD_MODEL_SEASONAL_D] = (double)options->seasonal_d;
  model[OD_MODEL_PERIOD] = (double)options->period;
  model[OD_MODEL_TREND] = options->trend;
  model[OD_MODEL_LAMBDA] = member->target.candidate->lambda;
  model[OD_MODEL_WEIGHT] = member->weight;
  model[OD_MODEL_D] = od_weighted_quantile(d, sampler->count, 0.5);
  model[OD_MODEL_EFFECTIVE_SIZE] = sampler->effective;
  od_release(work, mark);
  return OD_OK;
}

static bool is_kept(const od_member *member, const od_point *point) {
  return member->weight * point->weight > least_weight;
}

static size_t count_kept(const od_integral *integral) {
  size_t count = 0;
  for (size_t m = 0; m < integral->prior.candidates; m++) {
    const od_member *member = integral->member + m;
    for (size_t i = 0; i < member->sampler.count; i++) {
      count += is_kept(member, member->sampler.point + i);
    }
  }
  return count;
}

static void describe_point(const od_member *member, const od_point *point, const od_layout *layout,
                           const double *model, double *column) {
  double parameters[OD_MAX_DIMENSION];
  od_target_parameters(&member->target, point->x, parameters);
  od_spread_parameters(layout, model, parameters, column);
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

static void store_points(const od_integral *integral, const od_layout *layout,
                         od_posterior *posterior) {
  double *points = field_of(posterior, OD_POSTERIOR_POINTS);
  size_t count = 0;
  for (size_t m = 0; m < integral->prior.candidates; m++) {
    const od_member *member = integral->member + m;
    const double *model = field_of(posterior, OD_POSTERIOR_MODELS) + m * OD_MODEL_ROWS;
    for (size_t i = 0; i < member->sampler.count; i++) {
      if (!is_kept(member, member->sampler.point + i)) continue;
      double *column = points + count++ * layout->rows;
      column[OD_POINT_MODEL] = (double)m;
      describe_point(member, member->sampler.point + i, layout, model, column);
    }
  }
  qsort(points, count, layout->rows * sizeof *points, compare_points);
}

static void store_summary(const od_integral *integral, od_posterior *posterior) {
  const double d_max = integral->member->target.d_high;
  od_prior_tabulate(&integral->prior, d_max, PRIOR_POINTS,
                    field_of(posterior, OD_POSTERIOR_D_PRIOR));
  *field_of(posterior, OD_POSTERIOR_D_MAX) = d_max;
  *field_of(posterior, OD_POSTERIOR_OBSERVATIONS) = (double)integral->conditioning.observations;
  *field_of(posterior, OD_POSTERIOR_EFFECTIVE_SIZE) = integral->effective;
  *field_of(posterior, OD_POSTERIOR_EVALUATIONS) = (double)integral->evaluations;
  *field_of(posterior, OD_POSTERIOR_STATIONARY) =
      od_probability_of_d(integral, -INFINITY, 0.5, false);
  *field_of(posterior, OD_POSTERIOR_MEAN_REVERTING) =
      od_probability_of_d(integral, -INFINITY, 1, false);
  *field_of(posterior, OD_POSTERIOR_DOUBTS) = integral->doubts;
}

static od_posterior *allocate(od_workspace *work, size_t models_length, size_t points_length) {
  size_t length[FIELDS];
  for (size_t field = 0; field < FIELDS; field++) length[field] = 1;
  length[OD_POSTERIOR_MODELS] = models_length;
  length[OD_POSTERIOR_POINTS] = points_length;
  length[OD_POSTERIOR_D_PRIOR] = (size_t)2 * PRIOR_POINTS;
  size_t start[FIELDS + 1] = {0};
  for (size_t field = 0; field < FIELDS; field++) start[field + 1] = start[field] + length[field];
  od_posterior *posterior = od_allocate(work, sizeof *posterior + start[FIELDS] * sizeof(double));
  if (!posterior) return NULL;
  posterior->allocator = *od_workspace_allocator(work);
  memcpy(posterior->start, start, sizeof start);
  return posterior;
}

static od_status bayes(od_workspace *work, const od_series *series,
                       const od_posterior_options *options, od_posterior **result) {
  od_integral integral;
  OD_TRY(od_integrate(work, series, options, &integral));
  const size_t count = integral.prior.candidates;
  double *models = od_doubles(work, count * OD_MODEL_ROWS);
  OD_TRY(od_memory(work));
  for (size_t m = 0; m < count; m++) {
    OD_TRY(describe_model(work, integral.member + m, models + m * OD_MODEL_ROWS));
  }
  const od_layout layout = od_layout_of(models, count);
  od_posterior *posterior =
      allocate(work, count * OD_MODEL_ROWS, count_kept(&integral) * layout.rows);
  if (!posterior) return od_memory(work);
  od_copy(count * OD_MODEL_ROWS, models, field_of(posterior, OD_POSTERIOR_MODELS));
  store_points(&integral, &layout, posterior);
  store_summary(&integral, posterior);
  *result = posterior;
  return OD_OK;
}

od_status od_bayes_arfima(od_workspace *work, const od_series *series,
                          const od_posterior_options *options, od_posterior **posterior) {
  const od_mark mark = od_enter(work);
  *posterior = NULL;
  return od_leave(work, mark, bayes(work, series, options, posterior));
}
