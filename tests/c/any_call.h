/* Turns any bytes into one call of the library, and checks what the header promises of every call:
 * a failure has a message, a success has sound numbers, and the sanitizers see nothing amiss. */
#ifndef OD_TESTS_ANY_CALL_H
#define OD_TESTS_ANY_CALL_H

#include <stdbool.h>

#include "check_results.h"

typedef struct block {
  struct block *earlier;
  double values[];
} block;

typedef struct {
  const uint8_t *next, *end;
  od_workspace *work;
  block *last;
} tape;

static unsigned byte(tape *t) {
  return t->next < t->end ? *t->next++ : 0;
}

/* Mostly within `size` of zero, and sometimes hostile. */
static double number(tape *t, double size) {
  static const double odd[] = {NAN,       INFINITY,    -INFINITY, 1e308, -1e308, 1e-320,
                               1e12,      1,           -1,        0.5,   -0.5,   1.5,
                               1 - 1e-15, 0.5 - 1e-16, 10.5,      -10.5};
  const unsigned b = byte(t);
  return b >= 240 ? odd[b - 240] : size * (b % 2 ? -1.0 : 1.0) * b / 240;
}

/* Mostly below `limit`, and sometimes absurd. */
static size_t amount(tape *t, size_t limit) {
  const unsigned b = byte(t);
  return b == 255 ? SIZE_MAX : b == 254 ? SIZE_MAX / 2 + 1 : b % limit;
}

/* Exactly as long as asked, so that the sanitizer sees any overrun. */
static double *array(tape *t, size_t n) {
  block *b = calloc(1, sizeof *b + n * sizeof(double));
  CHECK(b);
  b->earlier = t->last;
  t->last = b;
  for (size_t i = 0; i < n; i++) b->values[i] = unwritten;
  return b->values;
}

static double *any_values(tape *t, size_t n) {
  double *x = array(t, n);
  uint64_t seed = byte(t);
  const unsigned shape = byte(t);
  for (size_t i = 0; i < n; i++) x[i] = shape % 8 == 7 ? (double)(i % 4) : draw(&seed);
  for (unsigned sums = 0; sums < shape / 64; sums++) {
    for (size_t i = 1; i < n; i++) x[i] += x[i - 1];
  }
  for (unsigned changes = byte(t) % 8; changes > 4 && n > 0; changes--) {
    const size_t first = byte(t) % n;
    const double value = byte(t) % 2 ? NAN : number(t, 9);
    for (size_t i = first, run = 1 + byte(t) % 24; i < n && i < first + run; i++) x[i] = value;
  }
  return x;
}

static void add_measurement(tape *t, od_options *o) {
  o->memory = (od_memory_kind)(byte(t) % 22 / 7);
  o->noise = (int)(byte(t) % 2);
  o->seasonal_fractional = o->period > 0 && byte(t) % 2;
  if (o->noise && byte(t) % 4 == 3) o->noise_variance = 1 + number(t, 1);
  if (!o->noise || byte(t) % 2) return;
  o->weight_count = 40 + byte(t);
  double *weights = any_values(t, o->weight_count);
  for (size_t i = 0; i < o->weight_count; i++) weights[i] = fabs(weights[i]);
  o->weights = weights;
}

static void add_cycles_and_events(tape *t, od_options *o) {
  o->cycles_length = byte(t) % 5;
  double *cycles = array(t, o->cycles_length);
  for (size_t i = 0; i < o->cycles_length; i++)
    cycles[i] = i % 2 ? round(2 + number(t, 2)) : 12 + number(t, 11);
  o->cycles = cycles;
  o->events_length = byte(t) % 7;
  double *events = array(t, o->events_length);
  for (size_t i = 0; i < o->events_length; i++)
    events[i] = round(i % 2 ? 30 + number(t, 32) : 1 + number(t, 1.6));
  o->events = events;
}

static od_options any_options(tape *t) {
  od_options o;
  od_options_init(&o);
  o.p = amount(t, 3);
  o.q = amount(t, 3);
  if (byte(t) % 4 == 3) {
    size_t *const seasonal[] = {&o.seasonal_p, &o.seasonal_d, &o.seasonal_q};
    for (size_t i = 0; i < 3; i++) *seasonal[i] = amount(t, 2 + i % 2);
    o.period = amount(t, 13);
  }
  o.trend = byte(t) % 8 == 7 ? (int)byte(t) - 8 : (int)(byte(t) % 3) - 1;
  o.method = (od_method)(byte(t) % 2 ? byte(t) % 7 : 0);
  o.engine = (od_engine)(byte(t) % 8 == 7 ? byte(t) % 3 : 0);
  o.bound = (od_bound)(byte(t) % 21 / 5);
  o.d_max = 1.5 + number(t, 2);
  double *const rest[] = {&o.eps, &o.d_min, &o.d_limit, &o.delta};
  for (size_t i = 0; i < 4; i++) {
    if (byte(t) % 16 == 15) *rest[i] = number(t, i % 3 ? 11 : 0.6);
  }
  o.max_iterations = amount(t, 40);
  if (byte(t) % 3 == 2) add_measurement(t, &o);
  if (byte(t) % 6 == 5) add_cycles_and_events(t, &o);
  if (byte(t) % 6 == 5) {
    o.errors = (od_errors_kind)(byte(t) % 22 / 7);
    o.variance = (od_variance_kind)(byte(t) % 21 / 5);
  }
  return o;
}

static double *any_parameters(tape *t, size_t k, bool with_free) {
  double *x = array(t, k);
  for (size_t i = 0; i < k; i++) x[i] = with_free && byte(t) % 2 ? NAN : number(t, i ? 0.9 : 2.5);
  return x;
}

static od_status call_on_model(tape *t, size_t n, const double *y) {
  const size_t p = byte(t) % 4;
  const size_t q = byte(t) % 4;
  const double *x = any_parameters(t, 1 + p + q, false);
  const od_model model = {x[0], x + 1, p, x + 1 + p, q};
  double *out = array(t, n);
  switch (byte(t) % 6) {
    case 0:
      return finite_unless_failed(od_acvf(t->work, &model, n, out), n, out);
    case 1:
      return checked_covariance(t->work, &model, amount(t, 5), n % 20,
                                array(t, (n % 20) * (n % 20)));
    case 2:
      return checked_spectrum(t->work, &model, y, n, out);
    case 3:
      return finite_unless_failed(od_irf(t->work, &model, n, out), n, out);
    case 4:
      return finite_unless_failed(od_frac_diff(t->work, y, n, x[0], out), n, out);
    default: {
      const double *z = any_values(t, 2 * od_simulate_draws(&model, n));
      out = array(t, 2 * n);
      return finite_unless_failed(od_simulate(t->work, &model, z, n, 2, out), 2 * n, out);
    }
  }
}

static od_status call_fit(tape *t, const od_series *series, const od_options *o) {
  od_fit *fit;
  const size_t count = 1 + byte(t) % 2;
  const od_status status = od_fit_pooled(t->work, series, &count, 1, o, &fit);
  CHECK((fit != NULL) == (status == OD_OK));
  const od_field fields[] = {OD_FIT_PARAMETERS, OD_FIT_LOGLIK, OD_FIT_SIGMA2, OD_FIT_MODES};
  for (size_t i = 0; i < 4; i++) {
    size_t length;
    const double *values = od_fit_values(fit, fields[i], &length);
    finite_unless_failed(status, length, values);
  }
  od_fit_free(fit);
  return status;
}

static od_status call_on_process(tape *t, const od_series *series, const od_options *o,
                                 const double *x) {
  const size_t n = series->n;
  double *a = array(t, n);
  size_t draws;
  switch (byte(t) % 4) {
    case 0:
      return finite_unless_failed(od_general_acvf(t->work, o, x, n, a), n, a);
    case 1:
      return nonnegative_unless_failed(od_general_spectrum(t->work, o, x, series->y, n, a), n, a);
    case 2:
      return finite_unless_failed(od_extract_signal(t->work, series, o, x, array(t, n), a), n, a);
    default: {
      const od_status status = od_general_draws(t->work, o, x, n, &draws);
      if (status != OD_OK) return status;
      const double *z = any_values(t, draws);
      return finite_unless_failed(od_general_simulate(t->work, o, x, z, n, 1, a), n, a);
    }
  }
}

static od_status call_on_series(tape *t, const od_series *series, od_options o) {
  const size_t n = series->n;
  const size_t k = 1 + o.p % 8 + o.q % 8 + o.seasonal_p % 8 + o.seasonal_q % 8 + 3;
  const double *x = any_parameters(t, k, false);
  if (byte(t) % 4 == 3) o.fixed = any_parameters(t, k, true);
  if (byte(t) % 4 == 3) o.start = x;
  double *a = array(t, n > k * k ? n : k * k);
  double *b = array(t, n > 200 ? n : 200);
  const size_t named = od_parameter_name(&o, 0, (char[OD_NAME_SIZE]){0});
  const size_t used = named < k ? named : k;
  if (byte(t) % 8 == 7) return call_on_process(t, series, &o, x);
  switch (byte(t) % 9) {
    case 0:
      return finite_unless_failed(od_loglik(t->work, series, &o, x, 1, a, b), 1, a);
    case 1:
      return call_fit(t, series, &o);
    case 2:
      return checked_profile(t->work, series, &o, amount(t, 3), x, used, a);
    case 3:
      return checked_set(t->work, series, &o, amount(t, 3), number(t, 9));
    case 4:
      return checked_innovations(t->work, series, &o, x, a, b);
    case 5:
      return finite_unless_failed(od_predict(t->work, series, &o, x, a, b), n, a);
    case 6:
      return checked_future(t->work, series, &o, x, a, b);
    case 7: {
      const size_t most_mean_terms = 70;
      const size_t order = used + od_error_name(&o, 0, (char[OD_NAME_SIZE]){0});
      return checked_sandwich(t->work, series, &o, x, order, array(t, order * order),
                              array(t, most_mean_terms * most_mean_terms));
    }
    default: {
      od_estimate estimate;
      const od_estimator estimator = (od_estimator)(byte(t) % 9);
      const size_t size = amount(t, 99);
      return finite_unless_failed(
          od_estimate_d(t->work, series, &o, estimator, size, size, &estimate), 1,
          estimate.parameters);
    }
  }
}

static int out_of_patience(void *polls) {
  return (*(int *)polls)-- == 0;
}

static od_status any_call(const uint8_t *bytes, size_t size) {
  tape t = {bytes, bytes + size, od_workspace_new(NULL), NULL};
  int polls = 3;
  od_workspace_set_poll(t.work, out_of_patience, &polls);
  const size_t n = byte(&t) % 16 == 15 ? 400 + byte(&t) : byte(&t) % 80;
  const size_t regressors = byte(&t) % 8 / 3;
  const double *y = any_values(&t, n);
  const od_series series[2] = {{y, n, any_values(&t, n * regressors), regressors},
                               {y, n / 2, NULL, 0}};
  const od_status status =
      byte(&t) % 4 == 3 ? call_on_model(&t, n, y) : call_on_series(&t, series, any_options(&t));
  CHECK(status != OD_NO_MEMORY && (status == OD_OK || od_workspace_message(t.work)[0]));
  while (t.last) {
    block *earlier = t.last->earlier;
    free(t.last);
    t.last = earlier;
  }
  od_workspace_free(t.work);
  return status;
}

#endif
