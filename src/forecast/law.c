/* Sends each forecast its own way, and integrates its quantiles where a mean is wanted of them. */
#include "forecast/law.h"

#include "model/box_cox.h"
#include "model/student.h"
#include "numeric/vector.h"

/* The mean of a tail is by the trapezoid rule, in the log-odds of the share of the tail that lies
 * beyond a quantile. That is good to about 1e-8 for the normal law. */
enum { NODES = 41, FIRST_NODE = -24 };

/* Under a power, the upper tail is taken to go no further than this share of it. */
static const double furthest = 1e-4;
static const double least_tail = 1e-15;

enum { MIDDLE = 3 }; /* the median, and a normal deviation on each side of it */

static double share_at(size_t node) {
  return 1 / (1 + exp(-(double)node - FIRST_NODE));
}

/* Sets the probabilities of the nodes below this one, or if `is_upper` above it. */
static void place_nodes(double probability, bool is_upper, double least_share, double *nodes) {
  for (size_t i = 0; i < NODES; i++) {
    nodes[i] = is_upper ? 1 - fmax((1 - probability) * fmax(share_at(i), least_share), least_tail)
                        : fmax(probability * share_at(i), least_tail);
  }
}

/* Adds `factor` times the mean of a tail, from its NODES columns of quantiles. */
static void add_tail(size_t horizon, const double *quantiles, double factor, double *mean) {
  double total = 0;
  for (size_t i = 0; i < NODES; i++) total += share_at(i) * (1 - share_at(i));
  for (size_t i = 0; i < NODES; i++) {
    od_add_scaled(horizon, factor * share_at(i) * (1 - share_at(i)) / total,
                  quantiles + i * horizon, mean);
  }
}

static bool is_plain(const od_forecaster *f) {
  return f->given || od_has_plain_errors(f->options);
}

static bool has_power(const od_forecaster *f) {
  for (size_t i = 0; f->given && i < f->given->picks; i++) {
    if (!isnan(f->given->pick[i].model[OD_MODEL_LAMBDA])) return true;
  }
  return !isnan(f->lambda);
}

/* How many steps have a mean, under a power and errors that are not plain. The way back from a
 * power is a moment of order 1 / lambda, and that from logs has no mean under any fat tail. */
static size_t steps_with_mean(const od_forecaster *f) {
  const bool is_normal = f->options->errors == OD_ERRORS_NORMAL;
  if (f->lambda > 0)
    return is_normal || 1 / f->lambda < f->options->held_errors[0] ? f->horizon : 0;
  if (f->lambda < 0 || !is_normal) return 0;
  return f->options->variance == OD_VARIANCE_SEASONAL ? f->horizon : f->rows == f->horizon;
}

/* The same questions with these further probabilities first, and with scratch for the quantiles. */
static od_status widen(od_workspace *work, const od_forecast_request *law, size_t further,
                       od_forecast_request *wider, double **probabilities) {
  *wider = *law;
  wider->count += further;
  wider->probabilities = *probabilities = od_doubles(work, wider->count);
  wider->quantiles = od_doubles(work, wider->count * law->horizon);
  OD_TRY(od_allocated(work));
  od_copy(law->count, law->probabilities, *probabilities + further);
  return OD_OK;
}

static void narrow(const od_forecast_request *wider, const od_forecast_request *law) {
  od_copy(law->count * law->horizon, wider->quantiles + (wider->count - law->count) * law->horizon,
          law->quantiles);
}

static od_status transformed_error_law(const od_forecaster *f, const od_questions *asked) {
  const size_t with_mean = steps_with_mean(f);
  const double *y = asked->law.values;
  od_forecast_request law;
  double *probabilities;
  double *z = od_doubles(f->work, f->horizon);
  OD_TRY(widen(f->work, &asked->law, with_mean > 0 ? 2 * NODES : 0, &law, &probabilities));
  for (size_t i = 0; with_mean > 0 && i < 2; i++) place_nodes(0.5, i, 0, probabilities + i * NODES);
  for (size_t t = 0; y && t < f->horizon; t++) z[t] = od_box_cox_of_log(log(y[t]), f->lambda);
  law.values = y ? z : NULL;
  OD_TRY(od_forecast_distribution(f->work, &f->series, f->options, f->parameters, &law));
  od_to_units_of_y(f->lambda, law.count * f->horizon, law.quantiles);
  narrow(&law, &asked->law);
  od_fill(f->horizon, 0, asked->mean);
  for (size_t i = 0; with_mean > 0 && i < 2; i++) {
    add_tail(f->horizon, law.quantiles + i * NODES * f->horizon, 0.5, asked->mean);
  }
  od_fill(f->horizon - with_mean, NAN, asked->mean + with_mean);
  for (size_t t = 0; y && t < f->horizon; t++) {
    const bool is_atom = y[t] == 0 && f->lambda > 0;
    if (y[t] <= 0 && !is_atom) law.below[t] = 0;
    law.log_densities[t] =
        y[t] <= 0 ? log(law.below[t]) : law.log_densities[t] + (f->lambda - 1) * log(y[t]);
  }
  return OD_OK;
}

static od_status exact_law(const od_forecaster *f, const od_questions *asked) {
  if (is_plain(f)) return od_mixture_law(f, asked);
  if (!isnan(f->lambda)) return transformed_error_law(f, asked);
  OD_TRY(od_forecast_distribution(f->work, &f->series, f->options, f->parameters, &asked->law));
  od_copy(f->horizon, asked->law.centre, asked->mean);
  return OD_OK;
}

/* The means are the sums of those of the values, and a sum of one value is that value. */
static od_status sampled_sums(const od_forecaster *f, const od_questions *asked) {
  const od_forecast_request *law = &asked->law;
  od_questions values = *asked;
  values.counted = NULL;
  values.law.quantiles = od_doubles(f->work, law->count * f->horizon);
  values.law.below = od_doubles(f->work, f->horizon);
  OD_TRY(od_allocated(f->work));
  OD_TRY(exact_law(f, &values));
  OD_TRY(od_sampled_law(f, asked));
  double sum = 0;
  double count = 0;
  for (size_t t = 0; t < f->horizon; t++) {
    asked->mean[t] = sum += asked->counted[t] > 0 ? asked->mean[t] : 0;
    count += asked->counted[t];
    const bool is_single = count == 1 && asked->counted[t] > 0;
    for (size_t i = t; is_single && i < law->count * f->horizon; i += f->horizon)
      law->quantiles[i] = values.law.quantiles[i];
    if (law->values && is_single) law->below[t] = values.law.below[t];
    if (law->values && !is_single) law->log_densities[t] = NAN;
    law->centre[t] = law->deviation[t] = NAN;
  }
  return OD_OK;
}

/* A fit's standard error is by the delta method. Otherwise it is read from the quantiles. */
static void set_middle(const od_forecaster *f, const od_questions *asked, bool is_sampled,
                       const double *middle) {
  const bool is_skewed = !f->given && f->options->errors == OD_ERRORS_SKEW_T;
  const bool is_centred = !f->given && !is_skewed && !(is_sampled && has_power(f));
  for (size_t t = 0; t < f->horizon; t++) {
    const double centre =
        is_sampled ? asked->mean[t] : od_untransform(asked->law.centre[t], f->lambda);
    asked->median[t] = is_centred ? centre : middle[t];
    asked->se[t] =
        f->given || is_sampled
            ? (middle[t + 2 * f->horizon] - middle[t + f->horizon]) / 2
            : asked->law.deviation[t] * (isnan(f->lambda) ? 1 : pow(centre, 1 - f->lambda));
  }
}

od_status od_answer(const od_forecaster *f, const od_questions *asked) {
  const od_forecast_request *law = &asked->law;
  const size_t h = f->horizon;
  const bool is_sampled = asked->counted && (!is_plain(f) || has_power(f));
  const size_t middle =
      f->given || is_sampled || f->options->errors == OD_ERRORS_SKEW_T ? MIDDLE : 0;
  const size_t tails = asked->shortfalls ? law->count : 0;
  const bool is_cut = has_power(f) && (f->given || f->volatility.factor);
  const double tail = OD_SIGMA_TAIL;
  od_questions all = *asked;
  double *probabilities;
  OD_TRY(widen(f->work, law, middle + NODES * tails, &all.law, &probabilities));
  od_copy(middle, (double[]){0.5, tail, 1 - tail}, probabilities);
  for (size_t i = 0; i < tails; i++) {
    const double p = law->probabilities[i];
    place_nodes(p, p > 0.5, is_cut ? furthest : 0, probabilities + middle + i * NODES);
  }
  OD_TRY((is_sampled ? sampled_sums : exact_law)(f, &all));
  narrow(&all.law, law);
  set_middle(f, asked, is_sampled, all.law.quantiles);
  for (size_t i = 0; i < tails; i++) {
    double *shortfall = asked->shortfalls + i * h;
    for (size_t t = 0; t < h; t++)
      shortfall[t] = law->probabilities[i] > 0.5 && isnan(asked->mean[t]) ? NAN : 0;
    add_tail(h, all.law.quantiles + (middle + i * NODES) * h, 1, shortfall);
  }
  return OD_OK;
}
