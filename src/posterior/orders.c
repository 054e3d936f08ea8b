#include "posterior/orders.h"

/* The Bayes factor that a higher order needs. With less it would seldom change a forecast, and
 * most series would pay for it. */
static const double least_factor = 3;

static bool can_have_order(const od_integral *integral, od_options options, size_t p) {
  options.p = p;
  const size_t coefficients = od_terms_of(&options).coefficients;
  return p <= OD_HIGHEST_DEFAULT_P && coefficients <= OD_MAX_ORDER &&
         coefficients * OD_VALUES_A_COEFFICIENT <= integral->observations;
}

static void add_candidate(od_candidates *models, od_candidate like, size_t p) {
  like.options.p = p;
  models->candidate[models->count++] = like;
}

/* The others of its order, which differ from it in q or the trend. */
static void add_siblings(od_prior *prior, od_candidate added) {
  const od_choices q = prior->options.q;
  const od_choices trend = prior->options.trend;
  for (size_t i = 0; i < q.count * trend.count; i++) {
    od_candidate sibling = added;
    sibling.options.q = (size_t)q.values[i % q.count];
    sibling.options.trend = trend.values[i / q.count];
    const bool is_new =
        sibling.options.q != added.options.q || sibling.options.trend != added.options.trend;
    if (is_new && od_terms_of(&sibling.options).coefficients <= OD_MAX_ORDER) {
      add_candidate(&prior->models, sibling, added.options.p);
    }
  }
}

od_status od_raise_order(od_workspace *work, od_integral *integral, double d_max) {
  od_candidates *models = &integral->prior.models;
  for (size_t p = 2;; p++) {
    const od_member *best = od_heaviest_member(integral);
    const size_t trial = models->count;
    if (!can_have_order(integral, best->density.candidate->options, p)) return OD_OK;
    add_candidate(models, *best->density.candidate, p);
    OD_TRY(od_start_members(work, integral, trial, d_max));
    if (!(integral->member[trial].sampler.log_integral >
          best->sampler.log_integral + log(least_factor))) {
      models->count--;
      return OD_OK;
    }
    add_siblings(&integral->prior, models->candidate[trial]);
    OD_TRY(od_start_members(work, integral, trial + 1, d_max));
  }
}
