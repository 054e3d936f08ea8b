#include "posterior/integrate.h"

#include "numeric/vector.h"
#include "posterior/precision.h"

/* A pass multiplies the points by between these, and no member's by more than the last. */
static const double least_growth = 1.2;
static const double most_growth = 2.2;
static const double most_member_growth = 4;
/* A lighter member's ridges cannot move a quantile. */
static const double scouted_weight = 0.02;
/* With a smaller effective size, a member's integral may be too low by a factor of `misjudgement`.
 * It gets more points while that could matter. */
static const double trusted_size = 20;
static const double misjudgement = 30;
/* d presses on a bound if this share of its probability lies within this distance. */
static const double pressing_share = 0.01;
static const double pressing_distance = 0.1;
/* The likely error of a log-likelihood that is worth a doubt, as in a fit. */
static const double worst_rounding = 0.1;

static double d_of(const od_member *member, const od_point *point) {
  return od_target_d(&member->target, point->x[0]);
}

double od_probability_of_d(const od_integral *integral, double low, double high, bool any_model) {
  double sum = 0;
  for (size_t m = 0; m < integral->prior.candidates; m++) {
    const od_member *member = integral->member + m;
    if (!any_model && member->target.options.seasonal_d > 0) continue;
    for (size_t i = 0; i < member->sampler.count; i++) {
      const od_point *point = member->sampler.point + i;
      const double d = d_of(member, point);
      if (d >= low && d < high) sum += member->weight * point->weight;
    }
  }
  return fmin(sum, 1);
}

static od_status weigh_members(od_workspace *work, od_integral *integral) {
  od_member *const first = integral->member;
  od_member *const end = first + integral->prior.candidates;
  double highest = -INFINITY;
  for (const od_member *m = first; m < end; m++) highest = fmax(highest, m->sampler.log_integral);
  if (!isfinite(highest)) {
    return od_fail(work, OD_INACCURATE,
                   "The likelihood is lost to rounding wherever `d_prior` puts d.");
  }
  double sum = 0;
  for (const od_member *m = first; m < end; m++) sum += exp(m->sampler.log_integral - highest);
  double squares = 0;
  integral->evaluations = 0;
  for (od_member *m = first; m < end; m++) {
    m->weight = exp(m->sampler.log_integral - highest) / sum;
    if (m->weight > 0) squares += m->weight * m->weight / m->sampler.effective;
    integral->evaluations += m->target.evaluations;
  }
  integral->effective = 1 / squares;
  return OD_OK;
}

/* Whether a member could outweigh a point of the whole, for all that its own points show. */
static bool is_untrusted(const od_integral *integral, const od_member *member) {
  return member->sampler.effective < trusted_size &&
         member->weight * misjudgement * integral->prior.options.effective_size > 1;
}

/* The variances of the members add up to the least when their points are in proportion to this. */
static double claim_of(const od_member *member) {
  double squares = 0;
  for (size_t i = 0; i < member->sampler.count; i++) {
    const od_point *point = member->sampler.point + i;
    squares += pow(point->weight * point->emphasis, 2);
  }
  return member->weight * sqrt(squares * (double)member->sampler.count);
}

/* Gives each member its part of `growth` times the present points. */
static od_status grow(od_workspace *work, od_integral *integral, double growth) {
  od_member *const end = integral->member + integral->prior.candidates;
  double claims = 0;
  double variance = 0;
  for (const od_member *m = integral->member; m < end; m++) {
    const double claim = claim_of(m);
    claims += claim;
    variance += claim * claim / (double)m->sampler.count;
  }
  const double points_a_claim = growth * claims / variance;
  for (od_member *m = integral->member; m < end; m++) {
    const double count = (double)m->sampler.count;
    double factor = fmin(points_a_claim * claim_of(m) / count, most_member_growth);
    if (is_untrusted(integral, m)) factor = most_growth;
    if (factor > sqrt(least_growth))
      OD_TRY(od_member_grow(work, m, (size_t)((factor - 1) * count)));
  }
  return OD_OK;
}

static od_status refine(od_workspace *work, od_integral *integral) {
  const od_posterior_options *options = &integral->prior.options;
  od_member *const end = integral->member + integral->prior.candidates;
  for (;;) {
    OD_TRY(weigh_members(work, integral));
    for (od_member *m = integral->member; m < end; m++) {
      if (!m->scouted && m->weight > scouted_weight) OD_TRY(od_member_scout(work, m));
    }
    OD_TRY(weigh_members(work, integral));
    double shortfall;
    OD_TRY(od_assess(work, options, integral->member, integral->prior.candidates, &shortfall));
    bool done = shortfall <= 1;
    for (const od_member *m = integral->member; m < end; m++) done &= !is_untrusted(integral, m);
    if (done) return OD_OK;
    if (integral->evaluations >= options->max_evaluations) {
      integral->doubts |= OD_DOUBT_NOT_CONVERGED;
      return OD_OK;
    }
    const double growth = shortfall <= 1 ? 0 : fmin(fmax(shortfall, least_growth), most_growth);
    OD_TRY(grow(work, integral, growth));
  }
}

static od_status integrate_under(od_workspace *work, const od_series *series, const od_data *data,
                                 od_integral *integral) {
  const od_prior *prior = &integral->prior;
  integral->doubts = 0;
  for (size_t i = 0; i < prior->candidates; i++) {
    const od_candidate *candidate = prior->candidate + i;
    od_member *member = integral->member + i;
    member->scouted = false;
    od_target_init(prior, candidate, series, data + candidate->power, integral->conditioning,
                   &member->target);
    OD_TRY(od_member_start(work, member));
  }
  return refine(work, integral);
}

static bool presses_on(const od_integral *integral, double bound) {
  return od_probability_of_d(integral, bound - pressing_distance, bound + pressing_distance, true) >
         pressing_share;
}

/* Raises the bound while d presses on it, and the prior and the length of the series allow. */
static od_status integrate_under_enough(od_workspace *work, const od_series *series,
                                        const od_data *data, od_integral *integral) {
  const od_prior *prior = &integral->prior;
  const od_mark mark = od_top(work);
  OD_TRY(
      od_condition_on(work, series, prior, od_prior_differences(prior), &integral->conditioning));
  for (;;) {
    OD_TRY(integrate_under(work, series, data, integral));
    const size_t differences = integral->conditioning.differences;
    const double bound = (double)differences + 0.5;
    if (bound >= prior->options.d_upper || !presses_on(integral, bound)) return OD_OK;
    od_conditioning higher;
    const od_status status = od_condition_on(work, series, prior, differences + 1, &higher);
    if (status == OD_TOO_SHORT) {
      integral->doubts |= OD_DOUBT_AT_LIMIT;
      return OD_OK;
    }
    OD_TRY(status);
    integral->conditioning = higher;
    od_release(work, mark);
  }
}

od_status od_integrate(od_workspace *work, const od_series *series,
                       const od_posterior_options *options, od_integral *integral) {
  const od_prior *prior = &integral->prior;
  OD_TRY(od_check_series(work, series));
  OD_TRY(od_prior_open(work, series, options, &integral->prior));
  integral->member = od_take(work, prior->candidates, sizeof *integral->member);
  od_data *data = od_take(work, prior->options.lambdas, sizeof *data);
  OD_TRY(od_memory(work));
  for (size_t i = 0; i < prior->options.lambdas; i++) {
    OD_TRY(od_data_open(work, series, od_power_of(&prior->options, i), data + i));
  }
  OD_TRY(integrate_under_enough(work, series, data, integral));

  od_options limits; /* a prior that reaches those of a fit is taken to go on beyond them */
  od_options_init(&limits);
  if (prior->options.d_upper == limits.d_limit && presses_on(integral, limits.d_limit)) {
    integral->doubts |= OD_DOUBT_AT_LIMIT;
  }
  if (prior->options.d_lower == limits.d_min && presses_on(integral, limits.d_min)) {
    integral->doubts |= OD_DOUBT_AT_MINIMUM;
  }
  for (size_t i = 0; i < prior->candidates; i++) {
    const od_member *member = integral->member + i;
    if (member->weight * member->target.rounding > worst_rounding) {
      integral->doubts |= OD_DOUBT_ROUNDING;
    }
  }
  return OD_OK;
}
