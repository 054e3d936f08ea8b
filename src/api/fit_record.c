/* The record of a fit. */
#include <float.h>

#include "api/analyse.h"
#include "likelihood/likelihood.h"
#include "numeric/vector.h"
#include "predict/errors.h"
#include "select/choose.h"

enum { PATH_ROWS = 5 };

/* The mean terms of each series in turn, and their covariances. */
typedef struct {
  double *values, *covariance;
  size_t length, squares;
} means;

od_status od_untransform_evidence(od_workspace *work, const od_fitted *fitted,
                                  const od_options *options, od_evidence *evidence) {
  if (isnan(fitted->lambda)) return OD_OK;
  double jacobian;
  OD_TRY(od_jacobian(work, fitted->original, options, fitted->lambda, &jacobian));
  evidence->loglik += jacobian;
  evidence->estimated += fitted->chose_lambda;
  return OD_OK;
}

static od_status estimate_means(od_workspace *work, const od_group *group, means *mean) {
  for (size_t i = 0; i < group->count; i++) {
    const size_t count = od_mean_count(group->series + i, &group->options);
    mean->length += count;
    mean->squares += count * count;
  }
  mean->values = od_doubles(work, mean->length);
  mean->covariance = od_doubles(work, mean->squares);
  OD_TRY(od_allocated(work));
  for (size_t i = 0, at = 0, square_at = 0; i < group->count; i++) {
    if (!(group->sigma2[i] >= DBL_MIN && group->sigma2[i] <= DBL_MAX)) {
      return od_fail(work, OD_INVALID,
                     "The variance of `y` is beyond the range of doubles: rescale it.");
    }
    const size_t count = od_mean_count(group->series + i, &group->options);
    double own[OD_MAX_PARAMETERS];
    od_own_parameters(&group->options, group->modes.mode[0].parameters, i, own);
    const od_estimates_at estimates = {own, group->sigma2[i], group->errors, false};
    OD_TRY(od_mean_at(work, group->series + i, &group->options, estimates, mean->values + at,
                      mean->covariance + square_at));
    at += count;
    square_at += count * count;
  }
  return OD_OK;
}

/* What the search found. The coefficients are on the user's scale, as is their log-likelihood. */
static void tabulate_search(const od_group *group, double jacobian, od_result *record) {
  const size_t k = od_parameter_count(&group->options);
  double *modes = od_room(record, "coefficient_modes");
  double *weights = od_room(record, "weights");
  double *path = od_room(record, "path");
  for (size_t i = 0; i < group->modes.count; i++) {
    const od_mode *mode = group->modes.mode + i;
    od_copy(k, group->coefficients + i * k, modes + i * (k + 1));
    modes[k + i * (k + 1)] = mode->loglik + jacobian;
    weights[i] = mode->weight;
  }
  for (size_t i = 0; i < group->steps; i++) {
    const od_step *step = group->path + i;
    const double column[PATH_ROWS] = {step->d_max, step->slope, step->d, step->se, step->decision};
    od_copy(PATH_ROWS, column, path + i * PATH_ROWS);
  }
}

/* It is NaN unless the fit is a default one, and the series can bear it. */
static od_status find_common(od_workspace *work, const od_settings *settings,
                             const od_fitted *fitted, od_evidence *common) {
  *common = (od_evidence){NAN, NAN, NAN, NAN};
  if (!od_is_default(&settings->options)) return OD_OK;
  od_options options;
  od_evidence evidence;
  const od_status status = od_common_evidence(work, fitted->group, &options, &evidence);
  if (status != OD_OK) return od_is_about_the_data(status) ? OD_OK : status;
  *common = evidence;
  return od_untransform_evidence(work, fitted, &options, common);
}

static od_status check_group(od_workspace *work, const od_settings *settings,
                             const od_fitted *fitted, const double *mean, od_findings *findings) {
  const od_group *group = fitted->group;
  od_options options = group->options;
  options.under.method = settings->options.under.method;
  const unsigned at_an_end =
      OD_DOUBT_AT_BOUND | OD_DOUBT_AT_MINIMUM; /* which explains any misfit */
  *findings = (od_findings){0};
  for (size_t i = 0; i < group->count && settings->checks && !(group->doubts & at_an_end); i++) {
    double own[OD_MAX_PARAMETERS];
    od_own_parameters(&options, group->modes.mode[0].parameters, i, own);
    const od_checked checked = {group->series + i,     &options, own, mean, settings->seasons,
                                settings->season_count};
    OD_TRY(od_check(work, &checked, fitted->original, findings));
    mean += od_mean_count(group->series + i, &options);
  }
  return OD_OK;
}

od_status od_record_fit(od_workspace *work, const od_settings *settings, const od_fitted *fitted,
                        od_result **record) {
  const od_group *group = fitted->group;
  const size_t k = od_parameter_count(&group->options);
  od_evidence own = group->own;
  const bool is_plain = od_has_plain_errors(&group->options);
  const size_t named = od_error_model_of(&group->options).named;
  const size_t candidates = fitted->selection ? fitted->selection->candidates.count : 0;
  means mean = {0};
  od_evidence common;
  od_given_values given = {0};
  od_findings found;
  OD_TRY(estimate_means(work, group, &mean));
  OD_TRY(od_untransform_evidence(work, fitted, &group->options, &own));
  OD_TRY(find_common(work, settings, fitted, &common));
  if (group->options.under.method == OD_METHOD_PREDICTIVE && group->count == 1) {
    OD_TRY(od_find_given(work, group->series, &group->options,
                         od_differences(group->options.under.d_max), &given));
  }
  OD_TRY(check_group(work, settings, fitted, mean.values, &found));
  const od_spread spread = fitted->spread ? *fitted->spread : (od_spread){0};
  const double spreads = fitted->spread ? 1 : 0;
  const size_t joint = is_plain ? 0 : k + named;
  const size_t terms = group->count == 1 ? mean.length : 0; /* replicates have a matrix each */
  const od_entry entries[] = {
      OD_VECTOR("parameters", group->modes.mode[0].parameters, k),
      OD_MATRIX("covariance", group->modes.covariance, k, k),
      OD_VECTOR("coefficients", group->coefficients, k),
      OD_MATRIX("coefficient_covariance", group->covariance, k, k),
      OD_VECTOR("errors", group->errors, is_plain ? 0 : named + 1),
      OD_MATRIX("joint_covariance", group->joint_covariance, joint, joint),
      OD_VECTOR("mean", mean.values, mean.length),
      {"mean_covariance", mean.covariance, mean.squares, terms},
      OD_VECTOR("sigma2", group->sigma2, group->count),
      OD_VECTOR("persistence", &group->persistence, !is_plain),
      OD_NUMBER("lambda", fitted->lambda),
      OD_NUMBER("method", group->options.under.method),
      OD_NUMBER("d_max", group->options.under.d_max),
      OD_NUMBER("loglik", own.loglik + spread.gain),
      OD_NUMBER("nobs", own.observations),
      OD_NUMBER("df", own.estimated + spreads),
      OD_VECTOR("common",
                ((double[]){common.loglik + spread.gain, common.observations,
                            common.estimated + spreads, common.d_max}),
                4),
      OD_VECTOR("given", NULL, given.count),
      OD_NUMBER("doubts", group->doubts | found.doubts),
      OD_FINDINGS(found),
      OD_MATRIX("coefficient_modes", NULL, k + 1, group->modes.count),
      OD_VECTOR("weights", NULL, group->modes.count),
      OD_MATRIX("path", NULL, PATH_ROWS, group->steps),
      OD_VECTOR("departure", ((double[]){group->departure, group->bfr_d, group->bfr_d_max}), 3),
      OD_NUMBER("evaluations", group->evaluations),
      OD_MATRIX("candidates", NULL, OD_CANDIDATE_ROWS, candidates),
      OD_MATRIX("candidate_details", NULL, 2, candidates),
      OD_MATRIX("rivals", fitted->rivals, OD_RIVAL_ROWS, fitted->rival_count),
      OD_MATRIX("curve", fitted->curve, OD_TABLE_ROWS, fitted->curve_length / OD_TABLE_ROWS),
      OD_VECTOR("spread", ((double[]){spread.spread, spread.gain}), fitted->spread ? 2 : 0),
      OD_VECTOR("offsets", spread.offsets, fitted->spread ? group->count : 0),
      OD_MATRIX("cycles", group->options.cycles, 2, group->options.cycles_length / 2),
      OD_MATRIX("events", group->options.events, 2, group->options.events_length / 2),
      OD_NUMBER("more_events", fitted->more_events)};
  OD_TRY(OD_GIVE(work, entries, record));
  tabulate_search(group, own.loglik - group->own.loglik, *record);
  for (size_t i = 0; i < given.count; i++) od_room(*record, "given")[i] = (double)given.time[i] + 1;
  if (!fitted->selection) return OD_OK;
  return od_tabulate(fitted->selection, fitted->winner, od_room(*record, "candidates"),
                     od_room(*record, "candidate_details"));
}
