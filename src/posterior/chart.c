#include "posterior/chart.h"

#include "numeric/vector.h"

double od_chart_d(const od_chart *chart, double coordinate) {
  return chart->d.low + (chart->d.high - chart->d.low) / (1 + exp(-coordinate));
}

double od_chart_d_coordinate(const od_chart *chart, double d) {
  return log((d - chart->d.low) / (chart->d.high - d));
}

/* A number's prior: along its axis, `mass` lies between the two ends and falls off at `rate`. */
typedef struct {
  od_axis axis;
  double start, rate, mass;
} number_prior;

static double mass_within(double rate, double width) {
  return rate > 0 ? -expm1(-rate * width) / rate : width;
}

static number_prior prior_of(const od_chart *chart, const od_term *term) {
  const od_axis axis = term->kind->axis(chart->n);
  const double start = od_axis_coordinate(&axis, axis.least);
  const double rate = term->kind->prior_rate;
  return (number_prior){axis, start, rate,
                        mass_within(rate, od_axis_coordinate(&axis, axis.most) - start)};
}

/* Turns the coordinates of a term that is wholly free into its parameters, in place. */
static void to_parameters(const od_chart *chart, const od_term *term, double *value) {
  if (od_is_polynomial(term)) {
    for (size_t i = 0; i < term->size; i++) value[i] = tanh(value[i]);
    od_from_partial(term->size, term->kind->sign, value);
  } else if (term->kind->axis) {
    const number_prior prior = prior_of(chart, term);
    const double mass = prior.mass * (1 + tanh(*value)) / 2;
    const double width = prior.rate > 0 ? -log1p(-prior.rate * mass) / prior.rate : mass;
    *value = od_axis_value(&prior.axis, prior.start + width);
  } else {
    *value = od_chart_d(chart, *value);
  }
}

bool od_chart_parameters(const od_chart *chart, const double *x, double *parameters) {
  bool exists = true;
  for (size_t i = 0; i < chart->terms.parameters; i++) {
    parameters[i] = isnan(chart->fixed[i]) ? *x++ : chart->fixed[i];
  }
  OD_EACH_TERM(term, &chart->terms) {
    if (od_is_wholly_free(chart, term)) {
      to_parameters(chart, term, parameters + term->start);
    } else if (od_free_in(chart->fixed, term->start, term->size) > 0) {
      exists &= od_is_stable(od_term_polynomial(term, parameters));
    }
  }
  return exists;
}

/* The likelihood hardly changes within 1 / n of an edge, so the mass lies further in. */
static void to_coordinates(const od_chart *chart, const od_term *term, double *c) {
  const double margin = 1 / chart->n;
  if (od_is_polynomial(term)) {
    for (size_t i = 0; i < term->size; i++) c[i] *= pow(1 - margin, (double)(i + 1));
    if (!od_to_partial(term->size, term->kind->sign, c)) od_fill(term->size, 0, c);
    for (size_t i = 0; i < term->size; i++) c[i] = atanh(c[i]);
  } else if (term->kind->axis) {
    const number_prior prior = prior_of(chart, term);
    const double width = od_axis_coordinate(&prior.axis, *c) - prior.start;
    *c = atanh((1 - margin) * (2 * mass_within(prior.rate, width) / prior.mass - 1));
  } else {
    const double low = chart->d.low;
    const double high = chart->d.high;
    const double room = margin * (high - low);
    *c = od_chart_d_coordinate(chart, fmin(fmax(*c, low + room), high - room));
  }
}

void od_chart_coordinates(const od_chart *chart, const double *parameters, double *x) {
  double all[OD_MAX_PARAMETERS];
  od_copy(chart->terms.parameters, parameters, all);
  OD_EACH_TERM(term, &chart->terms) {
    if (od_is_wholly_free(chart, term)) to_coordinates(chart, term, all + term->start);
  }
  for (size_t i = 0; i < chart->terms.parameters; i++) {
    if (isnan(chart->fixed[i])) *x++ = all[i];
  }
}

/* The log of the logistic density. */
static double log_logistic(double x) {
  return -fabs(x) - 2 * log1p(exp(-fabs(x)));
}

/* If r = tanh(x) is uniform, x has the density (1 - r^2) / 2. */
double od_chart_log_prior(const od_chart *chart, const double *x) {
  double sum = isnan(chart->fixed[0]) ? log_logistic(x[0]) : 0;
  OD_EACH_TERM(term, &chart->terms) {
    if (term->start == 0 || !od_is_wholly_free(chart, term)) continue;
    const double *own = x + od_chart_place(chart, term->start);
    const bool tapers = chart->tapers && term->kind == &od_ma;
    for (size_t i = 0; i < term->size; i++) {
      const double uniform = log(2.0) + log_logistic(2 * own[i]);
      sum += tapers ? uniform + (log(2.0) + uniform) / 2 : uniform;
    }
  }
  return sum;
}
