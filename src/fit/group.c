#include "fit/group.h"

#include "numeric/special.h"
#include "numeric/vector.h"
#include "predict/errors.h"
#include "search/search.h"

static const double usual_level = 0.95;

od_status od_group_open(od_workspace *work, const od_series *series, size_t count,
                        const od_options *options, od_group *group) {
  const size_t k = od_parameter_count(options);
  *group = (od_group){.series = series,
                      .count = count,
                      .sigma2 = od_doubles(work, count),
                      .coefficients = od_doubles(work, k * OD_MAX_MODES),
                      .covariance = od_doubles(work, k * k),
                      .bfr_d = NAN,
                      .bfr_d_max = NAN};
  OD_TRY(od_modes_open(work, k, &group->modes));
  group->modes.covariance = od_doubles(work, k * k);
  group->joint_covariance = od_doubles(work, (k + OD_ERROR_SLOTS) * (k + OD_ERROR_SLOTS));
  return od_allocated(work);
}

od_evidence od_evidence_without_value(const od_likelihood *likelihood, const od_options *model) {
  size_t observations;
  size_t mean_terms;
  od_likelihood_count(likelihood, &observations, &mean_terms);
  size_t variances = likelihood->held_variance > 0 ? 0 : likelihood->samples;
  if (!od_has_plain_errors(model)) variances = od_estimated_errors(model);
  return (od_evidence){NAN, (double)observations,
                       (double)(od_estimated_count(model) + mean_terms + variances),
                       likelihood->options->under.d_max};
}

od_status od_evidence_at(od_likelihood *likelihood, const double *parameters, double *sigma2,
                         od_evidence *evidence) {
  *evidence = od_evidence_without_value(likelihood, likelihood->options);
  return od_likelihood_at(likelihood, parameters, &evidence->loglik, sigma2);
}

/* ---- Doubts ---- */

static bool is_plausible(double fall, size_t degrees) {
  return od_chi_squared_probability(2 * fall, (double)degrees) < usual_level;
}

/* A mode that is nearly as likely, with a d that the best one's standard error does not cover. */
static bool has_rival(const od_modes *modes, bool restricted) {
  const double near = fmin(OD_SAME_HILL, sqrt(modes->covariance[0]));
  for (size_t i = 1; i < modes->count; i++) {
    const bool apart = fabs(modes->mode[i].parameters[0] - modes->mode[0].parameters[0]) > near;
    const double fall = restricted ? modes->mode[0].restricted - modes->mode[i].restricted
                                   : modes->mode[0].loglik - modes->mode[i].loglik;
    if (apart && is_plausible(fall, 1)) return true;
  }
  return false;
}

/* A size of zero is a proper answer, and needs no variance. So is the top of a plain range. */
static bool has_variances(const od_terms *terms, const od_modes *modes) {
  for (size_t i = 0; i < terms->parameters; i++) {
    const od_term_kind *kind = od_owner(terms, i)->kind;
    const double value = modes->mode[0].parameters[i];
    const bool at_end =
        kind->axis &&
        (value == 0 || (kind->axis(1).shape == OD_AXIS_PLAIN && value == kind->axis(1).most));
    if (!at_end && !isfinite(modes->covariance[i + i * terms->parameters])) return false;
  }
  return true;
}

/* Clears *idle unless the series would do about as well without the term's free parameters. */
static od_status try_without(od_problem *problem, const od_term *term, double loglik, bool *idle) {
  const size_t free = term ? od_free_in(problem->region.fixed, term->start, term->size) : 0;
  *idle &= free > 0;
  if (!*idle) return OD_OK;
  od_region region;
  OD_TRY(od_region_copy(&problem->target, &problem->region, &region));
  for (size_t i = term->start; i < term->start + term->size; i++) {
    if (od_is_free(&region, i)) region.fixed[i] = 0;
  }
  od_modes modes;
  OD_TRY(od_modes_open(problem->target.work, problem->target.size, &modes));
  OD_TRY(od_search(&problem->target, &region, 0, &modes));
  *idle = is_plausible(loglik - od_modes_best(&modes), free);
  return OD_OK;
}

static od_status add_doubts(od_problem *problem, od_group *group) {
  const od_terms *terms = problem->target.terms;
  if (!group->modes.mode->converged) group->doubts |= OD_DOUBT_NOT_CONVERGED;
  if (group->modes.mode->unit_roots) group->doubts |= OD_DOUBT_UNIT_ROOT;
  if (has_rival(&group->modes, false)) {
    group->doubts |= OD_DOUBT_RIVAL_MODE;
  } else if (has_rival(&group->modes, true)) {
    group->doubts |= OD_DOUBT_REML_RIVAL;
  }
  const unsigned explained = OD_DOUBT_AT_BOUND | OD_DOUBT_AT_MINIMUM | OD_DOUBT_UNIT_ROOT;
  if (!(group->doubts & explained) && !has_variances(terms, &group->modes)) {
    group->doubts |= OD_DOUBT_NO_COVARIANCE;
  }
  OD_EACH_TERM(term, terms) {
    bool either = problem->likelihood.held_variance == 0;
    OD_TRY(
        try_without(problem, od_find_term(terms, term->kind->mimics), group->own.loglik, &either));
    OD_TRY(try_without(problem, term, group->own.loglik, &either));
    if (either) group->doubts |= OD_DOUBT_NOISE_OR_MA;
  }
  return OD_OK;
}

/* ---- The user's scale ---- */

static od_status sigma2_at(od_problem *problem, const double *parameters, double *sigma2) {
  double loglik;
  double *each = od_doubles(problem->target.work, problem->likelihood.samples);
  OD_TRY(od_allocated(problem->target.work));
  OD_TRY(od_likelihood_at(&problem->likelihood, parameters, &loglik, each));
  *sigma2 = each[0];
  return OD_OK;
}

/* The delta method for a ratio times sigma2. The estimate of sigma2 moves with the parameters, and
 * given those its logarithm has the variance 2 / n. A step towards zero stays inside the model. */
static od_status rescale_covariance(od_problem *problem, size_t index, od_group *group) {
  const size_t k = problem->target.terms->parameters;
  const double *at = group->modes.mode[0].parameters;
  const double *covariance = group->modes.covariance;
  double gradient[OD_MAX_PARAMETERS] = {0};
  double row[OD_MAX_PARAMETERS] = {0};
  for (size_t i = 0; i < k; i++) {
    if (!(covariance[i + i * k] > 0)) continue;
    double moved[OD_MAX_PARAMETERS];
    od_copy(k, at, moved);
    const double step = 1e-6 * (at[i] == 0 ? 1 : -at[i]);
    double sigma2;
    moved[i] = at[i] + step;
    OD_TRY(sigma2_at(problem, moved, &sigma2));
    gradient[i] = (i == index) + at[index] * log(sigma2 / group->sigma2[0]) / step;
    od_add_scaled(k, gradient[i], covariance + i * k, row);
  }
  const double scale = group->sigma2[0] / problem->options.noise_unit;
  double variance = 2 * at[index] * at[index] / group->own.observations;
  for (size_t i = 0; i < k; i++) {
    if (gradient[i] != 0) variance += gradient[i] * row[i];
    group->covariance[i + index * k] = group->covariance[index + i * k] = scale * row[i];
  }
  group->covariance[index + index * k] = scale * scale * variance;
  return OD_OK;
}

static od_status rescale(od_problem *problem, size_t index, od_group *group) {
  const size_t k = problem->target.terms->parameters;
  for (size_t i = 0; i < group->modes.count; i++) {
    double sigma2 = group->sigma2[0];
    if (i > 0) OD_TRY(sigma2_at(problem, group->modes.mode[i].parameters, &sigma2));
    group->coefficients[index + i * k] *= sigma2 / problem->options.noise_unit;
  }
  const bool held = problem->likelihood.held_variance > 0;
  for (size_t i = 0; i < k && held; i++) {
    group->covariance[i + index * k] = group->covariance[index + i * k] = 0;
  }
  return group->covariance[index + index * k] > 0 ? rescale_covariance(problem, index, group)
                                                  : OD_OK;
}

/* ---- Errors that are not plain ---- */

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

static od_status describe_errors(od_problem *problem, od_group *group) {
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

od_status od_group_describe(od_problem *problem, od_group *group) {
  const od_terms *terms = problem->target.terms;
  const size_t k = terms->parameters;
  od_modes *modes = &group->modes;
  group->options = problem->options;
  OD_TRY(od_evidence_at(&problem->likelihood, modes->mode->parameters, group->sigma2, &group->own));
  group->own.loglik = modes->mode->loglik;
  if (od_is_rounded_away(&problem->likelihood)) group->doubts |= OD_DOUBT_ROUNDING;
  OD_TRY(add_doubts(problem, group));
  for (size_t i = 0; i < k && (group->doubts & (OD_DOUBT_AT_BOUND | OD_DOUBT_AT_MINIMUM)); i++) {
    if (od_is_free(&problem->region, i)) modes->covariance[i] = modes->covariance[i * k] = NAN;
  }
  od_copy(k * k, modes->covariance, group->covariance);
  for (size_t i = 0; i < modes->count; i++) {
    od_copy(k, modes->mode[i].parameters, group->coefficients + i * k);
  }
  OD_EACH_TERM(term, terms) {
    if (term->kind->is_variance) OD_TRY(rescale(problem, term->start, group));
  }
  return od_has_plain_errors(&problem->options) ? OD_OK : describe_errors(problem, group);
}
