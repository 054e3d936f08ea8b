/* Qu's (2011) test of long memory. Under long memory the local Whittle score is spread evenly over
 * the lowest frequencies. Level shifts and smooth trends pile their power into the very lowest, so
 * the score's partial sums stray from zero. */
#include "covariance/design.h"
#include "fit/default.h"
#include "numeric/periodogram.h"
#include "rivals/rivals.h"

enum { QUANTILES = 11 };

static const double tails[QUANTILES] = {0.999, 0.99, 0.9,   0.75, 0.5,  0.25,
                                        0.1,   0.05, 0.025, 0.01, 0.001};

/* The statistic's limit, for one share of the frequencies left out of the maximum. The quantiles
 * from 10% to 1% are Qu's, as the LongMemoryTS package gives them. The rest are from 40,000 draws
 * of the limit on a grid of 2000 points. */
typedef struct {
  double trim;
  double quantile[QUANTILES];
} null_law;

static const null_law laws[] = {
    {0.02, {0.303, 0.362, 0.483, 0.582, 0.723, 0.907, 1.118, 1.252, 1.374, 1.517, 1.837}},
    {0.05, {0.269, 0.322, 0.429, 0.519, 0.653, 0.825, 1.022, 1.155, 1.277, 1.426, 1.733}}};

/* Up to this length the default is the wider trim. */
static const size_t short_series = 500;

/* The maximum of a Gaussian process has a log tail that is nearly linear in its square. */
static double tail_probability(const null_law *law, double statistic) {
  size_t i = 1;
  while (i + 1 < QUANTILES && law->quantile[i] < statistic) i++;
  const double left = law->quantile[i - 1] * law->quantile[i - 1];
  const double right = law->quantile[i] * law->quantile[i];
  const double share = (statistic * statistic - left) / (right - left);
  return fmin(1, tails[i - 1] * pow(tails[i] / tails[i - 1], share));
}

static od_status choose_law(od_workspace *work, double trim, size_t n, const null_law **law) {
  *law = trim == laws[0].trim || (trim == 0 && n > short_series) ? &laws[0] : &laws[1];
  if (trim == 0 || trim == (*law)->trim) return OD_OK;
  return od_fail(work, OD_INVALID, "`trim` must be %g or %g, but it is %g.", laws[0].trim,
                 laws[1].trim, trim);
}

/* The largest |sum over j <= k of v_j (I_j j^(2d) / G - 1)| / |v|, for k from trim m to m. Here v
 * is the centred log j, and G is the mean of I_j j^(2d), which replaces `power`. */
static double largest_partial_score(size_t m, double d, double trim, double *power) {
  const double count = (double)m;
  double centre = 0;
  double level = 0;
  for (size_t j = 1; j <= m; j++) {
    power[j] *= pow((double)j / count, 2 * d);
    level += power[j] / count;
    centre += log((double)j) / count;
  }
  double score = 0;
  double largest = 0;
  double spread = 0;
  for (size_t j = 1; j <= m; j++) {
    const double v = log((double)j) - centre;
    score += v * (power[j] / level - 1);
    spread += v * v;
    if ((double)j >= floor(trim * count)) largest = fmax(largest, fabs(score));
  }
  return largest / sqrt(spread);
}

static od_status test_as_it_is(od_workspace *work, const od_series *series,
                               const od_options *options, size_t frequencies, double trim,
                               od_memory_test *test) {
  od_estimate estimate;
  OD_TRY(
      od_estimate_d(work, series, options, OD_ESTIMATOR_LOCAL_WHITTLE, frequencies, 0, &estimate));
  od_design design;
  const null_law *law;
  OD_TRY(od_design_open(work, series, options, 0, OD_SPAN_OBSERVED, &design));
  OD_TRY(choose_law(work, trim, design.rows, &law));
  double *power = od_doubles(work, design.rows / 2 + 1);
  OD_TRY(od_allocated(work));
  OD_TRY(od_periodogram(work, design.rows, design.column[design.terms], NULL, power));
  const double d = estimate.parameters[0];
  const double statistic = largest_partial_score(frequencies, d, law->trim, power);
  *test = (od_memory_test){.statistic = statistic,
                           .p_value = tail_probability(law, statistic),
                           .d = d,
                           .trim = law->trim,
                           .doubts = estimate.doubts};
  return OD_OK;
}

/* The short memory is that of the ARFIMA(p, d, q), with p and q up to 1, that has the least AIC.
 *
 * Level shifts in noise look like a strongly negative MA term that all but cancels a high d or an
 * AR term, and to filter by such a fit would leave the test no power. So a strong MA term is
 * allowed only by itself and with d up to 1/2. A fit that breaks this rule gives way to those on
 * its boundary. */

#define STRONG_MA (-0.5)
#define STATIONARY_D 0.5

static const double largest_ma = 0.99; /* in size, so that the filter forgets its start */

typedef struct {
  size_t p, q;
  double fixed[3];
} candidate;

static const candidate candidates[] = {{0, 0, {NAN}},
                                       {1, 0, {NAN, NAN}},
                                       {0, 1, {NAN, NAN}},
                                       {0, 1, {STATIONARY_D, NAN}},
                                       {0, 1, {NAN, STRONG_MA}},
                                       {1, 1, {NAN, NAN, NAN}},
                                       {1, 1, {NAN, NAN, STRONG_MA}}};

typedef struct {
  double ar, ma;
  double score; /* minus half the AIC */
} outcome;

static od_status try_candidate(od_workspace *work, const od_series *series, od_options options,
                               const candidate *model, outcome *best) {
  options.p = model->p;
  options.q = model->q;
  options.fixed = model->fixed;
  od_group fit;
  OD_TRY(od_group_open(work, series, 1, &options, &fit));
  OD_TRY(od_fit_groups(work, &options, OD_QUICK, &fit, 1));
  const double *x = fit.modes.mode[0].parameters;
  const outcome found = {model->p > 0 ? x[1] : 0, model->q > 0 ? x[1 + model->p] : 0,
                         fit.own.loglik - (double)(model->p + model->q)};
  const bool mimics_shifts = found.ma < STRONG_MA && (model->p > 0 || x[0] > STATIONARY_D);
  if (!mimics_shifts && found.score > best->score) *best = found;
  return OD_OK;
}

/* Chooses an AR and an MA coefficient, either of which may be 0. */
static od_status find_short_memory(od_workspace *work, const od_series *series,
                                   const od_options *options, double coefficients[2]) {
  od_options shared = *options;
  shared.under.method = OD_METHOD_EXACT;
  shared.search.bound = OD_BOUND_FIXED;
  shared.search.d_min = -0.5;
  shared.under.d_max = 1.5;
  shared.search.start = NULL;
  outcome best = {.score = -INFINITY};
  for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++) {
    const od_mark mark = od_top(work);
    const od_status status = try_candidate(work, series, shared, candidates + i, &best);
    if (!od_is_about_the_data(status)) OD_TRY(status);
    od_release(work, mark);
  }
  coefficients[0] = best.ar;
  coefficients[1] = fmax(-largest_ma, fmin(best.ma, largest_ma));
  return OD_OK;
}

/* The first test checks the arguments, and stands if there is nothing to remove. */
od_status od_test_long_memory(od_workspace *work, const od_series *series,
                              const od_options *options, size_t frequencies, double trim,
                              double *removed, od_memory_test *test) {
  od_design design;
  OD_TRY(test_as_it_is(work, series, options, frequencies, trim, test));
  if (removed) OD_TRY(find_short_memory(work, series, options, removed));
  if (!removed || (removed[0] == 0 && removed[1] == 0)) return OD_OK;
  OD_TRY(od_design_open(work, series, options, 0, OD_SPAN_OBSERVED, &design));
  double *x = design.column[design.terms];
  od_filter((od_polynomial){removed, 1, OD_AR}, 1, design.rows, x);
  x[0] *= 1 - removed[0]; /* the value before it is taken to equal it, as it nearly does */
  od_inverse_filter((od_polynomial){removed + 1, 1, OD_MA}, 0, design.rows, x);
  od_options plain = od_default_options;
  plain.search.d_min = options->search.d_min;
  plain.search.d_limit = options->search.d_limit;
  return test_as_it_is(work, &(od_series){.y = x, .n = design.rows}, &plain, frequencies, trim,
                       test);
}
