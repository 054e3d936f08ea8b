#include "likelihood/likelihood.h"

#include "covariance/operator.h"
#include "model/box_cox.h"
#include "model/model.h"

static od_operator operator_of(od_likelihood *self, const od_design *design,
                               const od_process *process) {
  return (od_operator){.design = design,
                       .process = *process,
                       .wanted = self->options->engine,
                       .whitener = &self->whitener};
}

static od_status evaluate_exact(od_likelihood *self, const od_sample *sample,
                                const od_process *process, od_value *value) {
  const bool restricted = self->criterion == od_criterion_of(OD_METHOD_REML);
  od_operator op = operator_of(self, &sample->design, process);
  od_projection projection = {0};
  OD_TRY(od_operator_project(self->work, &op, &projection));
  *value = od_projection_value(&projection, &sample->design, process->arfima.d, restricted);
  return OD_OK;
}

od_status od_project_predictive(od_likelihood *likelihood, const od_sample *sample,
                                const od_process *process, const od_design **design,
                                od_projection *projection) {
  od_workspace *work = likelihood->work;
  const od_split *split = od_predictive_split(&sample->predictive, od_total_memory(process));
  *design = &split->whole;
  *projection = (od_projection){0};
  od_operator whole = operator_of(likelihood, &split->whole, process);
  OD_TRY(od_operator_project(work, &whole, projection));
  if (split->prefix.rows == od_cancelled_by(&split->prefix) && !split->prefix.timing.time)
    return OD_OK;
  /* It has no whitener, since it may be shorter than the AR order. */
  od_operator op = {.design = &split->prefix, .process = *process, .longer = &whole};
  od_projection prefix = {.may_be_singular = true};
  OD_TRY(od_operator_project(work, &op, &prefix));
  return (split->whole.trend_terms > 0 ? od_remove_prefix_at_estimates : od_remove_prefix)(
      work, &prefix, projection);
}

/* The restricted likelihood, with a flat prior on each regressor. But where the differences or the
 * prefix leave less of one than a single value would tell, the prior is only that wide, so that the
 * integral stays finite and keeps its units. `least` is the design that has them all. */
static od_value integrated_value(const od_design *least, const od_design *design,
                                 const od_projection *projection) {
  const size_t diagonal = projection->order + 1;
  const double squares = pow(projection->factor[design->terms * diagonal], 2);
  const double count = (double)(design->observations - least->terms);
  const double share = squares / count * pow(design->unit / least->unit, 2);
  double logdet = projection->logdet;
  for (size_t j = 0, i = 0; j < least->terms; j++) {
    const double size = fabs(least->factor[j * (least->terms + 2)]);
    double shown = 0;
    if (i < design->terms && design->term[i] == least->term[j]) {
      shown = projection->factor[i * diagonal] * design->factor[i * diagonal] / size;
      i++;
    }
    logdet += log(shown * shown + share) + 2 * log(size);
  }
  return od_gaussian_value(squares, count, logdet, design->unit);
}

static od_status evaluate_predictive(od_likelihood *self, const od_sample *sample,
                                     const od_process *process, od_value *value) {
  const od_design *design;
  od_projection projection;
  OD_TRY(od_project_predictive(self, sample, process, &design, &projection));
  *value = od_projection_value(&projection, design, process->arfima.d, false);
  if (!self->options->under.integrates) return OD_OK;
  const double rounding = value->rounding;
  *value = integrated_value(&sample->design, design, &projection);
  value->rounding = rounding;
  return OD_OK;
}

/* Conditional sums of squares: a truncated filter stands in for the fractional part, and what is
 * left is an ARMA process. SCSS filters by d - m + j in [-1/2, 1/2), which leaves j unit MA roots;
 * CSS, for which m is 0, filters by d. */
static od_status evaluate_conditional(od_likelihood *self, const od_sample *sample,
                                      const od_process *process, od_value *value) {
  const double d = process->arfima.d - (double)self->m;
  const double j = self->options->under.method == OD_METHOD_SCSS ? fmax(ceil(-0.5 - d), 0) : 0;
  od_operator op = operator_of(self, &sample->design, process);
  op.recipe = (od_recipe){.own_trend = true, .filter = &self->whitener.filter, .power = d + j};
  op.process.arfima.d = (double)self->m - j;
  od_projection projection = {0};
  OD_TRY(od_operator_project(self->work, &op, &projection));
  *value = od_projection_value(&projection, &sample->design, process->arfima.d, false);
  return OD_OK;
}

static od_status evaluate_whittle(od_likelihood *self, const od_sample *sample,
                                  const od_process *process, od_value *value) {
  if (self->options->under.method == OD_METHOD_DEBIASED_WHITTLE) {
    return od_debiased_whittle(self->work, &sample->bands, process, value);
  }
  *value = od_whittle(&sample->bands, &process->arfima);
  return od_spend(self->work, 50 * (double)sample->bands.count);
}

const od_criterion *od_criterion_of(od_method method) {
  static const od_criterion criteria[] = {
      [OD_METHOD_EXACT] = {evaluate_exact, .exact = true},
      [OD_METHOD_REML] = {evaluate_exact, .exact = true},
      [OD_METHOD_PREDICTIVE] = {evaluate_predictive, .exact = true},
      [OD_METHOD_WHITTLE] = {evaluate_whittle, .spectral = true},
      [OD_METHOD_DEBIASED_WHITTLE] = {evaluate_whittle, .spectral = true},
      [OD_METHOD_SCSS] = {evaluate_conditional, .jumps = true},
      [OD_METHOD_CSS] = {evaluate_conditional, .undifferenced = true}};
  return criteria + method;
}

bool od_is_exact(const od_options *options) {
  return od_criterion_of(options->under.method)->exact;
}

static od_status open_sample(od_likelihood *self, const od_series *series, od_sample *sample) {
  od_workspace *work = self->work;
  if (self->options->engine == OD_ENGINE_LEVINSON && series->n > OD_MAX_LEVINSON) {
    return od_fail(work, OD_TOO_LARGE, "The Levinson engine takes at most %d points.",
                   OD_MAX_LEVINSON);
  }
  if (self->options->under.method == OD_METHOD_PREDICTIVE) {
    OD_TRY(od_predictive_open(work, series, self->options, self->m, &sample->predictive));
    sample->design = sample->predictive.split[0].whole;
  } else {
    OD_TRY(od_design_open(work, series, self->options, self->m, OD_SPAN_OBSERVED, &sample->design));
  }
  self->longest = od_max_size(self->longest, sample->design.rows);
  if (!od_has_plain_errors(self->options)) {
    return od_error_fit_open(work, self->options, od_mean_count(series, self->options),
                             &sample->errors);
  }
  if (!self->criterion->spectral) return OD_OK;
  if (sample->design.gaps > 0) {
    return od_fail(
        work, OD_INVALID,
        "A Whittle likelihood needs a complete series, but `y` has %d missing. The exact "
        "`method` allows missing values.",
        (int)sample->design.gaps);
  }
  return od_bands_open(work, &sample->design, &sample->bands);
}

od_status od_likelihood_open(od_workspace *work, const od_series *series, size_t count,
                             const od_options *options, od_likelihood *likelihood) {
  *likelihood = (od_likelihood){.work = work, .options = options, .samples = count};
  if (count > 1) OD_TRY(od_need_plain_errors(work, options, "A likelihood of replicate series"));
  likelihood->terms = od_terms_of(options);
  likelihood->held_variance = options->noise_variance;
  likelihood->criterion = od_criterion_of(options->under.method);
  likelihood->m = likelihood->criterion->undifferenced ? 0 : od_differences(options->under.d_max);
  likelihood->sample = od_take(work, count, sizeof *likelihood->sample);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++)
    OD_TRY(open_sample(likelihood, series + i, likelihood->sample + i));
  if (likelihood->criterion->spectral) return OD_OK;
  return od_whitener_open(work, od_whitener_capacity(options, likelihood->longest),
                          &likelihood->whitener);
}

/* A given variance of the noise leaves sigma2 no freedom: it is that over the process's ratio. */
static void hold_noise(double variance, double ratio, od_value *value) {
  const double least_ratio = 1e-12; /* keeps the value finite at the edge of the search */
  const double sigma2 = variance / fmax(ratio, least_ratio);
  const double excess = value->sigma2 / sigma2;
  value->loglik += value->count * (log(excess) + 1 - excess) / 2;
  value->sigma2 = sigma2;
}

od_status od_likelihood_errors(od_likelihood *likelihood, od_sample *sample,
                               const od_process *process, od_error_density *density,
                               od_value *value) {
  od_workspace *work = likelihood->work;
  const od_options *options = likelihood->options;
  const od_predictive *predictive = &sample->predictive;
  const bool is_given = options->under.method == OD_METHOD_PREDICTIVE;
  const od_design *design = is_given
                                ? &od_predictive_split(predictive, od_total_memory(process))->whole
                                : &sample->design;
  od_conditional *c = od_take(work, 1, sizeof *c);
  OD_TRY(od_allocated(work));
  OD_TRY(od_condition_design(work, design, process, options->engine, c));
  OD_TRY(od_error_density_open(work, options, c, is_given ? &predictive->given : NULL, density));
  OD_TRY(od_fit_errors(work, density, &sample->errors));
  const double count = (double)(density->count - density->given_count);
  const double norm = density->unit / design->unit * sqrt(count);
  *value = (od_value){sample->errors.loglik, sample->errors.shown[density->model.named], count,
                      od_rounding_of(norm, norm, process->arfima.d, count)};
  return OD_OK;
}

static od_status evaluate_sample(od_likelihood *self, od_sample *sample, const od_process *process,
                                 od_value *value) {
  if (od_has_plain_errors(self->options))
    return self->criterion->evaluate(self, sample, process, value);
  od_error_density density;
  return od_likelihood_errors(self, sample, process, &density, value);
}

/* No further than the model and the bound allow. */
static void move_d(const od_likelihood *likelihood, double offset, od_process *process) {
  const double clearance = 1e-6;
  const double reach = od_reach_of_d(&likelihood->terms) - clearance;
  const double room = (double)likelihood->m + 0.5 - clearance - od_total_memory(process);
  process->arfima.d = fmin(fmax(process->arfima.d + fmin(offset, room), -reach), reach);
}

static od_status evaluate(od_likelihood *likelihood, const od_process *process, double *loglik,
                          double *sigma2) {
  od_workspace *work = likelihood->work;
  const od_mark mark = od_top(work);
  likelihood->evaluations++;
  *loglik = likelihood->rounding = 0;
  for (size_t i = 0; i < likelihood->samples; i++) {
    od_value value;
    od_process own = *process;
    if (likelihood->options->offsets) move_d(likelihood, likelihood->options->offsets[i], &own);
    const od_status status = evaluate_sample(likelihood, likelihood->sample + i, &own, &value);
    od_release(work, mark);
    OD_TRY(status);
    const double held = likelihood->held_variance;
    if (held > 0) hold_noise(held, process->noise, &value);
    *loglik += value.loglik;
    likelihood->rounding += value.rounding;
    if (sigma2) sigma2[i] = value.sigma2;
  }
  if (isfinite(*loglik)) return OD_OK;
  return od_fail(work, OD_INACCURATE, "The likelihood is not finite at these parameters.");
}

od_status od_likelihood_at(od_likelihood *likelihood, const double *parameters, double *loglik,
                           double *sigma2) {
  od_expanded expanded;
  od_expand(&likelihood->terms, parameters, &expanded);
  return evaluate(likelihood, &expanded.process, loglik, sigma2);
}

od_status od_likelihood_coarsely(od_likelihood *likelihood, const double *parameters,
                                 double *loglik) {
  od_expanded expanded;
  od_expand(&likelihood->terms, parameters, &expanded);
  expanded.process.is_coarse = true;
  return evaluate(likelihood, &expanded.process, loglik, NULL);
}

void od_likelihood_count(const od_likelihood *likelihood, size_t *observations,
                         size_t *mean_terms) {
  *observations = *mean_terms = 0;
  for (size_t i = 0; i < likelihood->samples; i++) {
    *observations += likelihood->sample[i].design.observations;
    *mean_terms += likelihood->sample[i].design.terms;
  }
}

/* A likelihood of differences counts as that of all but so many first values. */
od_status od_counted_logs(od_workspace *work, const od_series *series, const od_options *options,
                          double *sum, size_t *count) {
  const bool predictive = options->under.method == OD_METHOD_PREDICTIVE;
  const od_options differenced = {.seasonal_d = options->seasonal_d, .period = options->period};
  const bool takes_none = od_criterion_of(options->under.method)->undifferenced;
  od_given_values given;
  OD_TRY(od_find_given(work, series, predictive ? options : &differenced,
                       takes_none ? 0 : od_differences(options->under.d_max), &given));
  const double for_zero = sum ? od_log_for_zero(series->y, series->n) : 0;
  if (sum) *sum = 0;
  *count = 0;
  for (size_t t = 0, passed = 0; t < series->n; t++) {
    if (isnan(series->y[t])) continue;
    if (passed < given.count && (!predictive || t == given.time[passed])) {
      passed++;
    } else {
      if (sum) *sum += series->y[t] == 0 ? for_zero : log(series->y[t]);
      ++*count;
    }
  }
  return OD_OK;
}

od_status od_jacobian(od_workspace *work, const od_series *series, const od_options *options,
                      double lambda, double *jacobian) {
  size_t count;
  OD_TRY(od_check_series(work, series));
  OD_TRY(od_check_box_cox(work, series->y, series->n, lambda));
  OD_TRY(od_counted_logs(work, series, options, jacobian, &count));
  *jacobian *= lambda - 1;
  return OD_OK;
}

static od_status loglik_at(od_likelihood *likelihood, const double *parameters, double *loglik,
                           double *sigma2) {
  const od_options *options = likelihood->options;
  od_expanded expanded;
  double variance;
  OD_TRY(od_expand_checked(likelihood->work, &likelihood->terms, parameters, &expanded, &variance));
  const double top = (double)od_differences(options->under.d_max) + 0.5;
  const double d = od_total_memory(&expanded.process);
  const bool inside = od_is_exact(options) ? d < top : d <= top;
  if (!inside && !likelihood->criterion->undifferenced) {
    return od_fail(likelihood->work, OD_INVALID, "`d` must be below the bound %g, but it is %g.",
                   top, d);
  }
  OD_TRY(evaluate(likelihood, &expanded.process, loglik, sigma2));
  if (sigma2) *sigma2 /= variance;
  if (!od_is_rounded_away(likelihood)) return OD_OK;
  return od_fail(
      likelihood->work, OD_INACCURATE,
      "The likelihood is lost to rounding at d = %g: the series is too long for a d so far "
      "from 0.",
      parameters[0]);
}

od_status od_loglik(od_workspace *work, const od_series *series, const od_options *options,
                    const double *parameters, size_t count, double *loglik, double *sigma2) {
  od_likelihood likelihood;
  OD_TRY(od_likelihood_open(work, series, 1, options, &likelihood));
  for (size_t i = 0; i < count; i++) {
    OD_TRY(loglik_at(&likelihood, parameters + i * likelihood.terms.parameters, loglik + i,
                     sigma2 ? sigma2 + i : NULL));
  }
  return OD_OK;
}
