/* What a fit reports of errors that are not plain. */
#include "fit/group.h"
#include "numeric/vector.h"
#include "predict/error_covariance.h"

static unsigned doubts_about_law(const od_error_model *model, const od_error_fit *fit) {
  if (model->law->count == 0 || !isnan(fit->held[0])) return 0;
  if (fit->point[0] == 0) return OD_DOUBT_NORMAL_TAILS;
  return fit->point[0] >= model->parameter[0]->axis.most ? OD_DOUBT_INFINITE_VARIANCE : 0;
}

/* Whether an error of either sign leaves the next few variances as they would have been. */
static bool is_deaf(const od_error_model *model, const double *point) {
  const double rounding = 1e-9;
  od_variance_state calm;
  od_begin_variance(model, point, 1, 0, &calm);
  od_variance_state shaken = calm;
  double change = 0;
  for (int t = 0; t < 3; t++) {
    od_step_variance(model, 1, &calm);
    od_step_variance(model, t % 2 == 0 ? 2 : -2, &shaken);
    change = fmax(change, fabs(shaken.next - calm.next));
  }
  return change < rounding;
}

static unsigned doubts_about_variance(const od_error_model *model, const od_error_fit *fit) {
  bool is_estimated = false;
  for (size_t i = model->law->count; i < model->named; i++) is_estimated |= isnan(fit->held[i]);
  if (!is_estimated || model->variance == &od_seasonal_variance) return 0;
  if (is_deaf(model, fit->point)) return OD_DOUBT_STEADY_VARIANCE;
  return od_persistence(model, fit->point) >= 1 ? OD_DOUBT_LASTING_VARIANCE : 0;
}

od_status od_describe_errors(od_problem *problem, od_group *group) {
  const od_error_model model = od_error_model_of(&problem->options);
  const od_error_fit *fit = &problem->likelihood.sample->errors;
  const size_t k = problem->target.terms->parameters;
  for (size_t i = 0; i < k; i++) {
    od_copy(k, group->covariance + i * k, group->joint_covariance + i * (k + model.named));
  }
  OD_TRY(od_joint_covariance(&problem->likelihood, group->modes.mode[0].parameters, false,
                             group->joint_covariance));
  od_copy(model.named + 1, fit->shown, group->errors);
  group->persistence = od_persistence(&model, fit->point);
  group->doubts |= doubts_about_law(&model, fit) | doubts_about_variance(&model, fit);
  if (!fit->converged) group->doubts |= OD_DOUBT_NOT_CONVERGED;
  return OD_OK;
}
