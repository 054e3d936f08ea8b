/* The short memory is that of the ARFIMA(p, d, q), with p and q up to 1, that has the least AIC.
 *
 * Level shifts in noise look like a strongly negative MA term that all but cancels a high d or an
 * AR term, and to filter by such a fit would leave the test no power. So a strong MA term is
 * allowed only by itself and with d up to 1/2. A fit that breaks this rule gives way to those on
 * its boundary. */
#include "rivals/prewhiten.h"

#include "fit/default.h"
#include "numeric/vector.h"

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

od_status od_find_short_memory(od_workspace *work, const od_series *series,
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

/* The value before the first is taken to equal it, as it nearly does where ar matters. */
void od_remove_short_memory(const double coefficients[2], size_t n, double *x) {
  od_filter((od_polynomial){coefficients, 1, OD_AR}, 1, n, x);
  x[0] *= 1 - coefficients[0];
  od_inverse_filter((od_polynomial){coefficients + 1, 1, OD_MA}, 0, n, x);
}
