/* The public fit: runs the search, judges the result, and keeps it. */
#include <float.h>

#include "fit/bound.h"
#include "fit/mean.h"
#include "numeric/vector.h"

enum { FIELDS = OD_FIT_EVALUATIONS + 1 };

static const double rival_depth = 1.920729410347062; /* half the 95% point of chi-squared(1) */

struct od_fit {
  od_allocator allocator;
  size_t start[FIELDS + 1];
  double values[];
};

void od_fit_free(od_fit *fit) {
  if (fit) fit->allocator.release(fit->allocator.context, fit);
}

const double *od_fit_values(const od_fit *fit, od_field field, size_t *length) {
  const bool known = fit && (unsigned)field < FIELDS;
  if (length) *length = known ? fit->start[field + 1] - fit->start[field] : 0;
  return known ? fit->values + fit->start[field] : NULL;
}

double od_fit_value(const od_fit *fit, od_field field) {
  size_t length;
  const double *values = od_fit_values(fit, field, &length);
  return length > 0 ? values[0] : NAN;
}

static double *field_of(od_fit *fit, od_field field) {
  return fit->values + fit->start[field];
}

static od_fit *allocate_fit(od_workspace *work, const od_options *options, const od_group *group) {
  const size_t k = od_parameter_count(options);
  size_t length[FIELDS];
  for (size_t field = 0; field < FIELDS; field++) length[field] = 1;
  length[OD_FIT_PARAMETERS] = k;
  length[OD_FIT_COVARIANCE] = k * k;
  length[OD_FIT_SIGMA2] = group->count;
  length[OD_FIT_MODES] = (k + 1) * group->modes.count;
  length[OD_FIT_PATH] = OD_PATH_FIELDS * group->steps;
  length[OD_FIT_MEAN] = length[OD_FIT_MEAN_COVARIANCE] = 0;
  for (size_t i = 0; i < group->count; i++) {
    const size_t terms = od_mean_count(group->series + i, options);
    length[OD_FIT_MEAN] += terms;
    length[OD_FIT_MEAN_COVARIANCE] += terms * terms;
  }
  size_t start[FIELDS + 1] = {0};
  for (size_t field = 0; field < FIELDS; field++) start[field + 1] = start[field] + length[field];
  od_fit *fit = od_allocate(work, sizeof *fit + start[FIELDS] * sizeof(double));
  if (!fit) return NULL;
  fit->allocator = *od_workspace_allocator(work);
  memcpy(fit->start, start, sizeof start);
  return fit;
}

/* A mode that is nearly as likely, with a d that the best one's standard error does not cover. */
static bool has_rival(const od_modes *modes, bool restricted) {
  const double near = fmin(0.1, sqrt(modes->covariance[0]));
  for (size_t i = 1; i < modes->count; i++) {
    const bool apart = fabs(modes->mode[i].parameters[0] - modes->mode[0].parameters[0]) > near;
    const double depth = restricted ? modes->mode[0].restricted - modes->mode[i].restricted
                                    : modes->mode[0].loglik - modes->mode[i].loglik;
    if (apart && depth < rival_depth) return true;
  }
  return false;
}

static unsigned doubts_about(const od_options *options, const od_group *group) {
  const size_t k = od_parameter_count(options);
  const od_mode *best = group->modes.mode;
  const od_step *step = group->path + group->steps - 1;
  unsigned doubts = 0;
  if (step->slope > 0) doubts |= OD_DOUBT_AT_BOUND;
  if (group->at_limit) doubts |= OD_DOUBT_AT_LIMIT;
  if (!isnan(step->slope) && step->d <= options->d_min + 1e-6) doubts |= OD_DOUBT_AT_MINIMUM;
  if (!best->converged) doubts |= OD_DOUBT_NOT_CONVERGED;
  if (has_rival(&group->modes, false)) {
    doubts |= OD_DOUBT_RIVAL_MODE;
  } else if (has_rival(&group->modes, true)) {
    doubts |= OD_DOUBT_REML_RIVAL;
  }
  if (best->unit_root) doubts |= OD_DOUBT_UNIT_ROOT;
  if (group->rounded_away) doubts |= OD_DOUBT_ROUNDING;
  const unsigned explained = OD_DOUBT_AT_BOUND | OD_DOUBT_AT_MINIMUM | OD_DOUBT_UNIT_ROOT;
  if (!(doubts & explained) && !od_all_finite(k * k, group->modes.covariance)) {
    doubts |= OD_DOUBT_NO_COVARIANCE;
  }
  return doubts;
}

static void store_search(const od_options *options, const od_group *group, od_fit *fit) {
  const size_t k = od_parameter_count(options);
  const unsigned doubts = doubts_about(options, group);
  double *covariance = field_of(fit, OD_FIT_COVARIANCE);
  od_copy(k, group->modes.mode[0].parameters, field_of(fit, OD_FIT_PARAMETERS));
  od_copy(k * k, group->modes.covariance, covariance);
  for (size_t i = 0; i < k && (doubts & (OD_DOUBT_AT_BOUND | OD_DOUBT_AT_MINIMUM)); i++) {
    if (!options->fixed || isnan(options->fixed[i])) covariance[i] = covariance[i * k] = NAN;
  }
  od_copy(group->count, group->sigma2, field_of(fit, OD_FIT_SIGMA2));
  *field_of(fit, OD_FIT_D_MAX) = group->path[group->steps - 1].d_max;
  *field_of(fit, OD_FIT_LOGLIK) = group->modes.mode[0].loglik;
  *field_of(fit, OD_FIT_OBSERVATIONS) = (double)group->observations;
  *field_of(fit, OD_FIT_MEAN_TERMS) = (double)group->mean_terms;
  *field_of(fit, OD_FIT_DOUBTS) = doubts;
  *field_of(fit, OD_FIT_EVALUATIONS) = (double)group->evaluations;
  for (size_t i = 0; i < group->modes.count; i++) {
    double *column = field_of(fit, OD_FIT_MODES) + i * (k + 1);
    od_copy(k, group->modes.mode[i].parameters, column);
    column[k] = group->modes.mode[i].loglik;
  }
  for (size_t i = 0; i < group->steps; i++) {
    const od_step *step = group->path + i;
    const double column[OD_PATH_FIELDS] = {step->d_max, step->slope, step->d, step->se,
                                           step->decision};
    od_copy(OD_PATH_FIELDS, column, field_of(fit, OD_FIT_PATH) + i * OD_PATH_FIELDS);
  }
}

static od_status store_means(od_workspace *work, const od_options *options, const od_group *group,
                             od_fit *fit) {
  od_expanded best;
  od_expand(options, group->modes.mode[0].parameters, &best);
  double *mean = field_of(fit, OD_FIT_MEAN);
  double *covariance = field_of(fit, OD_FIT_MEAN_COVARIANCE);
  for (size_t i = 0; i < group->count; i++) {
    if (!(group->sigma2[i] >= DBL_MIN && group->sigma2[i] <= DBL_MAX)) {
      return od_fail(work, OD_INVALID,
                     "The variance of `y` is beyond the range of doubles: rescale it.");
    }
    const size_t terms = od_mean_count(group->series + i, options);
    OD_TRY(od_estimate_mean(work, group->series + i, options, &best.process, group->sigma2[i], mean,
                            covariance));
    mean += terms;
    covariance += terms * terms;
  }
  return OD_OK;
}

static od_status fit_all(od_workspace *work, const od_series *series, const size_t *sizes,
                         size_t count, const od_options *given, od_fit **fits) {
  od_options options;
  OD_TRY(od_read_options(work, given, &options));
  OD_TRY(od_check_fit_options(work, &options));
  if (!series || !sizes) return od_fail(work, OD_INVALID, "`series` and `sizes` must not be NULL.");
  od_group *groups = od_take(work, count, sizeof *groups);
  OD_TRY(od_memory(work));
  for (size_t i = 0; i < count; series += sizes[i++]) {
    if (sizes[i] == 0) return od_fail(work, OD_INVALID, "Every group must have a series.");
    OD_TRY(od_group_open(work, series, sizes[i], &options, groups + i));
  }
  OD_TRY(od_fit_groups(work, &options, groups, count));
  for (size_t i = 0; i < count; i++) {
    fits[i] = allocate_fit(work, &options, groups + i);
    if (!fits[i]) return od_memory(work);
    store_search(&options, groups + i, fits[i]);
    OD_TRY(store_means(work, &options, groups + i, fits[i]));
  }
  return OD_OK;
}

od_status od_fit_pooled(od_workspace *work, const od_series *series, const size_t *sizes,
                        size_t groups, const od_options *options, od_fit **fits) {
  const od_mark mark = od_enter(work);
  for (size_t i = 0; i < groups; i++) fits[i] = NULL;
  const od_status status = fit_all(work, series, sizes, groups, options, fits);
  for (size_t i = 0; i < groups && status != OD_OK; i++) {
    od_fit_free(fits[i]);
    fits[i] = NULL;
  }
  return od_leave(work, mark, status);
}

od_status od_fit_arfima(od_workspace *work, const od_series *series, const od_options *options,
                        od_fit **fit) {
  const size_t one = 1;
  return od_fit_pooled(work, series, &one, 1, options, fit);
}
