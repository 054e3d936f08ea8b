#include "select/candidates.h"

#include "covariance/design.h"
#include "numeric/vector.h"

od_status od_reshape(od_workspace *work, const od_options *given, od_options *options) {
  if (!given->fixed) return OD_OK;
  const od_terms from = od_terms_of(given);
  const od_terms to = od_terms_of(options);
  double *fixed = od_doubles(work, to.parameters);
  OD_TRY(od_allocated(work));
  od_carry_over(&from, given->fixed, &to, NAN, fixed);
  options->fixed = fixed;
  return OD_OK;
}

/* Takes the last digit off an index whose digits have different bases, and gives those `width`
 * values of the choices; or NULL if there is no choice. */
static const int *next_choice(od_choices choices, size_t width, size_t *index) {
  if (!choices.values) return NULL;
  const size_t digit = *index % (choices.count / width);
  *index /= choices.count / width;
  return choices.values + width * digit;
}

static od_candidate combine(od_options options, const od_posterior_options *choices, size_t index) {
  const int *p = next_choice(choices->p, 1, &index);
  const int *q = next_choice(choices->q, 1, &index);
  const int *trend = next_choice(choices->trend, 1, &index);
  const int *seasonal = next_choice(choices->seasonal, OD_SEASONAL_ORDERS, &index);
  if (p) options.p = (size_t)*p;
  if (q) options.q = (size_t)*q;
  if (trend) options.trend = *trend;
  if (seasonal) {
    options.seasonal_p = (size_t)seasonal[0];
    options.seasonal_d = (size_t)seasonal[1];
    options.seasonal_q = (size_t)seasonal[2];
    options.period = od_is_seasonal(&options) ? choices->period : 0;
  }
  return (od_candidate){options, choices->lambda ? choices->lambda[index] : NAN, index};
}

static double count_of(od_choices choices, size_t width) {
  return choices.values ? (double)choices.count / (double)width : 1;
}

double od_count_candidates(const od_posterior_options *choices) {
  return count_of(choices->p, 1) * count_of(choices->q, 1) * count_of(choices->trend, 1) *
         count_of(choices->seasonal, OD_SEASONAL_ORDERS) *
         (choices->lambda ? (double)choices->lambdas : 1);
}

od_status od_list_candidates(od_workspace *work, const od_options *shared,
                             const od_posterior_options *choices, od_candidates *candidates) {
  candidates->count = (size_t)fmin(od_count_candidates(choices), OD_MAX_LENGTH);
  od_candidate *all = candidates->candidate = od_take(work, candidates->count, sizeof *all);
  OD_TRY(od_allocated(work));
  const od_options *most_differenced = &all->options;
  for (size_t i = 0; i < candidates->count; i++) {
    all[i] = combine(*shared, choices, i);
    OD_TRY(od_check_options(work, &all[i].options));
    OD_TRY(od_reshape(work, shared, &all[i].options));
    if (all[i].options.seasonal_d > most_differenced->seasonal_d)
      most_differenced = &all[i].options;
  }
  for (size_t i = 0; i < candidates->count && shared->under.given_seasonal_d == 0; i++) {
    all[i].options.under.given_seasonal_d = most_differenced->seasonal_d;
    all[i].options.under.given_period = most_differenced->period;
  }
  return OD_OK;
}

static od_status count_kept(od_workspace *work, const od_series *series, od_options options,
                            size_t *kept) {
  const od_mark mark = od_top(work);
  od_design design;
  options.cycles_length = 0;
  OD_TRY(od_design_open(work, series, &options, od_trend_differences(&options), OD_SPAN_OBSERVED,
                        &design));
  *kept = design.terms - design.trend_terms;
  od_release(work, mark);
  return OD_OK;
}

/* A model that the series cannot bear is left for its own fit to refuse. */
od_status od_cancels_regressor(od_workspace *work, const od_series *series, const od_options *plain,
                               const od_options *model, bool *cancels) {
  size_t before = 0;
  size_t after = 0;
  *cancels = false;
  if (series->regressors == 0) return OD_OK;
  od_status status = count_kept(work, series, *plain, &before);
  if (status == OD_OK) status = count_kept(work, series, *model, &after);
  *cancels = status == OD_OK && after < before;
  return od_is_about_the_data(status) ? OD_OK : status;
}

/* The log of the volume that the errors of the regressors' and waves' coefficients span, up to a
 * constant. Integrating them out adds it to the log-likelihood. */
static od_status log_volume_at(od_likelihood *likelihood, const double *parameters, double *sum) {
  const od_mark mark = od_top(likelihood->work);
  od_expanded expanded;
  od_expand(&likelihood->terms, parameters, &expanded);
  *sum = 0;
  for (size_t i = 0; i < likelihood->samples; i++) {
    const od_design *design;
    od_projection projection;
    OD_TRY(od_project_predictive(likelihood, likelihood->sample + i, &expanded.process, &design,
                                 &projection));
    const size_t diagonal = projection.order + 1;
    for (size_t j = design->trend_terms; j < design->terms; j++) {
      const double length = projection.factor[j * diagonal];
      if (length > 0) *sum += log(projection.factor[design->terms * diagonal] / length);
    }
    od_release(likelihood->work, mark);
  }
  return OD_OK;
}

od_status od_gain_from_hole(od_likelihood *likelihood, const double *parameters, double *gain) {
  const size_t count = likelihood->terms.parameters;
  const od_design *design = &likelihood->sample->design;
  double plain[OD_MAX_PARAMETERS];
  od_copy(count, parameters, plain);
  bool is_seasonal = false;
  OD_EACH_TERM(term, &likelihood->terms) {
    if (!od_is_polynomial(term) || term->lag == 1) continue;
    is_seasonal |= od_term_polynomial(term, parameters).order > 0;
    od_fill(term->size, 0, plain + term->start);
  }
  *gain = 0;
  if (!is_seasonal || design->seasonal_d > 0 || design->terms == design->trend_terms) return OD_OK;
  double with;
  double without;
  OD_TRY(log_volume_at(likelihood, parameters, &with));
  OD_TRY(log_volume_at(likelihood, plain, &without));
  *gain = fmax(without - with, 0);
  return OD_OK;
}

bool od_can_show_season(const od_series *series, size_t period) {
  const size_t spare = 5 + series->regressors;
  return period >= 2 && period <= series->n && od_observed_count(series) >= 2 * period + spare;
}

/* No form may cancel a regressor. Regressors that a difference would cancel take out each season's
 * mean, which biases the correlation at the period by period / sqrt(n) standard errors. Past one,
 * seasonal AR and MA terms would fit that bias. */
od_status od_usual_forms(od_workspace *work, const od_series *series, const od_options *shared,
                         size_t period, od_choices *forms) {
  static const int orders[] = {0, 0, 0, 1, 0, 1, 0, 1, 1};
  *forms = (od_choices){orders, OD_SEASONAL_ORDERS};
  if (!od_can_show_season(series, period)) return OD_OK;
  od_options plain = *shared;
  plain.period = period;
  od_options differenced = plain;
  differenced.seasonal_d = 1;
  bool cancels;
  OD_TRY(od_cancels_regressor(work, series, &plain, &differenced, &cancels));
  const size_t without_difference = !cancels || series->n / period >= period ? 2 : 1;
  forms->count *= cancels || shared->clock_length > 0 ? without_difference : 3;
  return OD_OK;
}
