#include "api/result.h"

#include <float.h>

#include "likelihood/mean.h"
#include "numeric/vector.h"

enum { FIELDS = OD_FIT_CANDIDATES + 1, PATH_ROWS = 5, DEPARTURE_ROWS = 3 };

static const double same_d = 0.1;                    /* or a standard error, if that is less */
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

static od_fit *allocate_fit(od_workspace *work, const od_options *options, const od_group *group,
                            size_t candidates) {
  const size_t k = od_parameter_count(options);
  size_t length[FIELDS];
  for (size_t field = 0; field < FIELDS; field++) length[field] = 1;
  length[OD_FIT_PARAMETERS] = k;
  length[OD_FIT_COVARIANCE] = k * k;
  length[OD_FIT_SIGMA2] = group->count;
  length[OD_FIT_MODES] = (k + 1) * group->modes.count;
  length[OD_FIT_PATH] = PATH_ROWS * group->steps;
  length[OD_FIT_WEIGHTS] = group->modes.count;
  length[OD_FIT_DEPARTURE] = DEPARTURE_ROWS;
  length[OD_FIT_CANDIDATES] = candidates;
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
  const double near = fmin(same_d, sqrt(modes->covariance[0]));
  for (size_t i = 1; i < modes->count; i++) {
    const bool apart = fabs(modes->mode[i].parameters[0] - modes->mode[0].parameters[0]) > near;
    const double depth = restricted ? modes->mode[0].restricted - modes->mode[i].restricted
                                    : modes->mode[0].loglik - modes->mode[i].loglik;
    if (apart && depth < rival_depth) return true;
  }
  return false;
}

unsigned od_doubts_about_mode(const od_mode *mode) {
  return (mode->converged ? 0U : OD_DOUBT_NOT_CONVERGED) |
         (mode->unit_root ? OD_DOUBT_UNIT_ROOT : 0U);
}

/* A noise or a tempering of zero is a proper answer, and needs no variance. */
static bool has_variances(const od_options *options, const od_modes *modes) {
  const size_t k = od_parameter_count(options);
  for (size_t i = 0; i < k; i++) {
    const bool absent =
        od_blocks[od_block_of(options, i)].knee > 0 && modes->mode[0].parameters[i] == 0;
    if (!absent && !isfinite(modes->covariance[i + i * k])) return false;
  }
  return true;
}

unsigned od_doubts_about(const od_options *options, const od_group *group) {
  unsigned doubts = group->doubts | od_doubts_about_mode(group->modes.mode);
  if (has_rival(&group->modes, false)) {
    doubts |= OD_DOUBT_RIVAL_MODE;
  } else if (has_rival(&group->modes, true)) {
    doubts |= OD_DOUBT_REML_RIVAL;
  }
  if (!group->is_maximum) doubts |= OD_DOUBT_NO_INNER_MODE;
  const unsigned explained = OD_DOUBT_AT_BOUND | OD_DOUBT_AT_MINIMUM | OD_DOUBT_UNIT_ROOT;
  if (!(doubts & explained) && !has_variances(options, &group->modes)) {
    doubts |= OD_DOUBT_NO_COVARIANCE;
  }
  return doubts;
}

static void store_search(const od_options *options, const od_group *group, od_fit *fit) {
  const size_t k = od_parameter_count(options);
  const unsigned doubts = od_doubts_about(options, group);
  double *covariance = field_of(fit, OD_FIT_COVARIANCE);
  od_copy(k, group->modes.mode[0].parameters, field_of(fit, OD_FIT_PARAMETERS));
  od_copy(k * k, group->modes.covariance, covariance);
  for (size_t i = 0; i < k && (doubts & (OD_DOUBT_AT_BOUND | OD_DOUBT_AT_MINIMUM)); i++) {
    if (od_estimates(options, i)) covariance[i] = covariance[i * k] = NAN;
  }
  od_copy(group->count, group->sigma2, field_of(fit, OD_FIT_SIGMA2));
  *field_of(fit, OD_FIT_D_MAX) = od_group_bound(group);
  *field_of(fit, OD_FIT_LOGLIK) = group->modes.mode[0].loglik;
  *field_of(fit, OD_FIT_OBSERVATIONS) = (double)group->observations;
  *field_of(fit, OD_FIT_MEAN_TERMS) = (double)group->mean_terms;
  *field_of(fit, OD_FIT_DOUBTS) = doubts;
  *field_of(fit, OD_FIT_EVALUATIONS) = (double)group->evaluations;
  *field_of(fit, OD_FIT_METHOD) = options->method;
  const double departure[DEPARTURE_ROWS] = {group->departure, group->bfr_d, group->bfr_d_max};
  od_copy(DEPARTURE_ROWS, departure, field_of(fit, OD_FIT_DEPARTURE));
  for (size_t i = 0; i < group->modes.count; i++) {
    field_of(fit, OD_FIT_WEIGHTS)[i] = group->modes.mode[i].weight;
    double *column = field_of(fit, OD_FIT_MODES) + i * (k + 1);
    od_copy(k, group->modes.mode[i].parameters, column);
    column[k] = group->modes.mode[i].loglik;
  }
  for (size_t i = 0; i < group->steps; i++) {
    const od_step *step = group->path + i;
    const double column[PATH_ROWS] = {step->d_max, step->slope, step->d, step->se, step->decision};
    od_copy(PATH_ROWS, column, field_of(fit, OD_FIT_PATH) + i * PATH_ROWS);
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

od_status od_keep_fit(od_workspace *work, const od_options *options, const od_group *group,
                      const double *candidates, size_t length, od_fit **fit) {
  *fit = allocate_fit(work, options, group, length);
  if (!*fit) return od_memory(work);
  store_search(options, group, *fit);
  od_copy(length, candidates, field_of(*fit, OD_FIT_CANDIDATES));
  const od_status status = store_means(work, options, group, *fit);
  if (status != OD_OK) {
    od_fit_free(*fit);
    *fit = NULL;
  }
  return status;
}
