#include "curve/spread.h"

#include "numeric/vector.h"
#include "predict/predict.h"

/* The mean of the spread's exponential prior. It matters only to a group of very few series. */
static const double usual_spread = 0.2;
static const double largest_spread = 3;

/* One series' likelihood along d, and its normal approximation. */
typedef struct {
  od_knots knots;
  double centre, variance;
} member;

typedef struct {
  od_workspace *work;
  const od_estimated *fit;
  member *member;
  double scatter;  /* the deviation of their centres, but at least that which chance gives */
  double d;        /* while the spread varies */
  double log_rate; /* of its prior, if that counts */
} group;

/* The share of its distance from the group's d that a series keeps. */
static double kept_share(const member *m, double spread) {
  return spread * spread / (spread * spread + m->variance);
}

/* The log of the likelihood's mean under N(d, spread^2), by Gauss and Hermite's rule about the peak
 * of their product. */
static double log_mean(const member *m, double d, double spread) {
  static const double node[] = {-2.856970013872806, -1.355626179974266, 0, 1.355626179974266,
                                2.856970013872806};
  static const double weight[] = {0.011257411327721, 0.222075922005613, 0.533333333333333,
                                  0.222075922005613, 0.011257411327721};
  const double narrowing = sqrt(1 - kept_share(m, spread));
  const double pull = (m->centre - d) * spread / (spread * spread + m->variance);
  const double middle = od_knots_at(&m->knots, d + spread * pull) - pull * pull / 2;
  double sum = 0;
  for (size_t i = 0; i < sizeof node / sizeof *node; i++) {
    const double z = pull + narrowing * node[i];
    sum += weight[i] *
           exp(od_knots_at(&m->knots, d + spread * z) + (node[i] * node[i] - z * z) / 2 - middle);
  }
  return middle + log(narrowing * sum);
}

static od_status along_spread(void *context, double spread, double *value) {
  const group *g = context;
  *value = g->log_rate * spread;
  for (size_t i = 0; i < g->fit->count; i++) *value += log_mean(g->member + i, g->d, spread);
  return od_spend(g->work, 500 * (double)g->fit->count);
}

static od_status open_spreads(group *g, double d, double log_rate, od_knots *knots) {
  const od_log_function f = {
      along_spread,   g,          0,
      largest_spread, g->scatter, g->scatter / sqrt(2.0 * (double)g->fit->count)};
  g->d = d;
  g->log_rate = log_rate;
  return od_knots_open(g->work, &f, knots);
}

static od_status with_spread(void *context, double d, double *value) {
  od_knots knots;
  OD_TRY(open_spreads(context, d, -1 / usual_spread, &knots));
  *value = od_knots_log_integral(&knots);
  return OD_OK;
}

static od_status with_offsets(void *context, double d, double *value) {
  const group *g = context;
  const double *offsets = g->fit->options->offsets;
  *value = 0;
  for (size_t i = 0; i < g->fit->count; i++) {
    *value += od_knots_at(&g->member[i].knots, d + (offsets ? offsets[i] : 0));
  }
  return OD_OK;
}

static double variance_in(const double *column) {
  const double width =
      od_table_quantile(column, 1 - OD_SIGMA_TAIL) - od_table_quantile(column, OD_SIGMA_TAIL);
  return width * width / 4;
}

/* The bound leaves room for a series to lie above its group. */
static od_status open_member(group *g, size_t i) {
  const od_estimated *fit = g->fit;
  const od_mark mark = od_top(g->work);
  double parameters[OD_MAX_PARAMETERS];
  double column[OD_TABLE_ROWS];
  od_copy(od_parameter_count(fit->options), fit->parameters, parameters);
  parameters[0] = fit->parameters[0] + 0.5;
  od_options options = od_curve_options(fit->options, parameters);
  od_own_parameters(fit->options, fit->parameters, i, parameters);
  options.offsets = NULL;
  od_likelihood likelihood;
  member *m = g->member + i;
  OD_TRY(od_likelihood_open(g->work, fit->series + i, 1, &options, &likelihood));
  OD_TRY(od_knots_along_d(&likelihood, parameters, 1, &m->knots));
  od_knots_tabulate(&m->knots, column);
  m->centre = column[OD_TABLE_MEDIAN];
  m->variance = variance_in(column);
  od_release(g->work, mark);
  return OD_OK;
}

static od_status tabulate_both(group *g, od_spread *result) {
  const od_estimated *fit = g->fit;
  const double d = fit->parameters[0];
  double precision = 0;
  double squares = 0;
  for (const member *m = g->member; m < g->member + fit->count; m++) {
    precision += 1 / m->variance;
    squares += pow(m->centre - d, 2) / m->variance;
  }
  g->scatter = sqrt(fmax(squares, (double)fit->count) / precision);
  const od_terms terms = od_terms_of(fit->options);
  const double reach = fmin(od_reach_of_d(&terms), OD_MAX_D);
  od_log_function f = {with_offsets, g, -reach, reach, d, 1 / sqrt(precision)};
  od_knots knots;
  OD_TRY(od_knots_open(g->work, &f, &knots));
  od_knots_tabulate(&knots, result->held);
  f.evaluate = with_spread;
  f.deviation = g->scatter / sqrt((double)fit->count);
  OD_TRY(od_knots_open(g->work, &f, &knots));
  od_knots_tabulate(&knots, result->curve);
  return OD_OK;
}

od_status od_find_spread(od_workspace *work, const od_estimated *fit, od_spread *result) {
  result->offsets = od_doubles(work, fit->count);
  const od_mark mark = od_top(work);
  group g = {work, fit, .member = od_take(work, fit->count, sizeof *g.member)};
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < fit->count; i++) OD_TRY(open_member(&g, i));
  OD_TRY(tabulate_both(&g, result));
  const double d = result->d = result->curve[OD_TABLE_MEDIAN];
  if (!isfinite(d)) return od_fail(work, OD_INACCURATE, "The series have no likely d in common.");
  od_knots spreads;
  OD_TRY(open_spreads(&g, d, 0, &spreads));
  result->spread = od_knots_peak(&spreads);
  result->gain = 0;
  for (size_t i = 0; i < fit->count; i++) {
    const member *m = g.member + i;
    result->offsets[i] = kept_share(m, result->spread) * (m->centre - d);
    result->gain += log_mean(m, d, result->spread) - od_knots_at(&m->knots, d + result->offsets[i]);
  }
  od_release(work, mark);
  return OD_OK;
}

/* Takes scratch for them, with 0 where there is none, and a length of 1. */
static od_status unit_errors(od_workspace *work, const od_estimated *fit, size_t i, double **z) {
  const size_t n = fit->series[i].n;
  double parameters[OD_MAX_PARAMETERS] = {0};
  double *x = *z = od_doubles(work, n);
  const od_mark mark = od_top(work);
  double *deviation = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  od_own_parameters(fit->options, fit->parameters, i, parameters);
  OD_TRY(od_innovations(work, fit->series + i, fit->options, parameters, x, deviation));
  for (size_t t = 0; t < n; t++) x[t] = isnan(x[t]) ? 0 : x[t] / deviation[t];
  od_scale(n, 1 / sqrt(od_dot(n, x, x)), x);
  od_release(work, mark);
  return OD_OK;
}

/* A pair's squared correlation is taken less what chance gives, which is the sum of the squared
 * products. Many series are judged by an even sample of them. */
od_status od_widening_by_correlation(od_workspace *work, const od_estimated *fit, double *factor) {
  enum { MOST_SAMPLED = 100 };
  const od_mark mark = od_top(work);
  const size_t count = od_min_size(fit->count, MOST_SAMPLED);
  double *z[MOST_SAMPLED];
  double sum = 0;
  for (size_t i = 0; i < count; i++) {
    const size_t n = fit->series[i * fit->count / count].n;
    OD_TRY(unit_errors(work, fit, i * fit->count / count, z + i));
    for (size_t j = 0; j < i; j++) {
      if (fit->series[j * fit->count / count].n != n) continue;
      sum += pow(od_dot(n, z[i], z[j]), 2);
      for (size_t t = 0; t < n; t++) sum -= z[i][t] * z[j][t] * z[i][t] * z[j][t];
    }
  }
  const double mean = 2 * sum / (double)(count * (count - 1));
  *factor = sqrt(1 + fmax(mean, 0) * (double)(fit->count - 1));
  od_release(work, mark);
  return OD_OK;
}

double od_spread_variance(const od_spread *spread) {
  return fmax(variance_in(spread->curve) - variance_in(spread->held), 0);
}

void od_add_spread(const od_spread *spread, double *column) {
  const double median = column[OD_TABLE_MEDIAN];
  const double held = spread->held[OD_TABLE_MEDIAN];
  for (size_t row = 0; row < OD_TABLE_ROWS; row++) {
    const double added = pow(spread->curve[row] - spread->d, 2) - pow(spread->held[row] - held, 2);
    const double distance = sqrt(pow(column[row] - median, 2) + fmax(added, 0));
    column[row] = median + spread->d - held + (row < OD_TABLE_MEDIAN ? -distance : distance);
  }
}
