#include "posterior/integrate.h"

#include "fit/bound.h"

/* A pass multiplies the points by between these, and no member's by more than the last. */
static const double least_growth = 1.2;
static const double most_growth = 2.2;
static const double most_member_growth = 4;
/* With a smaller effective size, a member's integral may be too low by a factor of `misjudgement`.
 * It gets more points while that could matter. */
static const double trusted_size = 20;
static const double misjudgement = 30;
/* d presses on a bound if this share of its probability lies within this distance. */
static const double pressing_share = 0.01;
static const double pressing_distance = 0.1;
/* Optional cycles with less probability are dropped. */
static const double least_cycles = 0.001;

const od_member *od_heaviest_member(const od_integral *integral) {
  const od_member *best = integral->member;
  for (const od_member *m = best; m < integral->member + integral->prior.models.count; m++) {
    if (m->sampler.log_integral > best->sampler.log_integral) best = m;
  }
  return best;
}

/* Opens the members from `first` on under the bound, and gives them their first points. */
static od_status start_members(od_workspace *work, od_integral *integral, size_t first,
                               double d_max) {
  const od_prior *prior = &integral->prior;
  od_member *member = integral->member + first;
  const size_t count = prior->models.count - first;
  for (size_t i = 0; i < count; i++) {
    const od_candidate *candidate = prior->models.candidate + first + i;
    OD_TRY(od_density_init(work, prior, candidate, &integral->series,
                           integral->data + candidate->data, d_max, &member[i].density));
    OD_TRY(od_member_open(work, member + i));
  }
  OD_TRY(od_advance(work, member, count, od_member_seek, integral->threads));
  double highest = -INFINITY;
  for (const od_member *m = integral->member; m < member + count; m++)
    highest = fmax(highest, m->peak);
  for (size_t i = 0; i < count; i++) member[i].highest = highest;
  return od_advance(work, member, count, od_member_start, integral->threads);
}

static od_status advance(od_workspace *work, od_integral *integral, od_member_step *step) {
  return od_advance(work, integral->member, integral->prior.models.count, step, integral->threads);
}

static bool presses_on(const od_integral *integral, double bound) {
  /* The posterior of points narrows as d nears 1/2. */
  const bool is_floor = integral->series.timing.time && bound == integral->prior.d_low;
  const double distance = is_floor ? pressing_distance / 10 : pressing_distance;
  double sum = 0;
  for (size_t m = 0; m < integral->prior.models.count; m++) {
    const od_member *member = integral->member + m;
    const od_chart *chart = &member->density.chart;
    for (size_t i = 0; i < member->sampler.count; i++) {
      const od_point *point = member->sampler.point + i;
      double parameters[OD_MAX_PARAMETERS];
      od_chart_parameters(chart, point->x, parameters);
      const double memory = parameters[0] + od_lift_of_d(&chart->terms, parameters);
      const bool is_rough = is_floor && od_imitates_noise(&chart->terms, parameters);
      if (is_rough || fabs(memory - bound) < distance) sum += member->weight * point->weight;
    }
  }
  return sum > pressing_share;
}

static od_status weigh_members(od_workspace *work, od_integral *integral) {
  od_member *const first = integral->member;
  od_member *const end = first + integral->prior.models.count;
  const double highest = od_heaviest_member(integral)->sampler.log_integral;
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
    integral->evaluations += m->searched + m->sampler.count;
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
  od_member *const end = integral->member + integral->prior.models.count;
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
    if (factor > sqrt(least_growth)) m->wanted = (size_t)round((factor - 1) * count);
  }
  return advance(work, integral, od_member_adapt);
}

static od_status refine(od_workspace *work, od_integral *integral) {
  const od_posterior_options *options = &integral->prior.options;
  od_member *const end = integral->member + integral->prior.models.count;
  for (;;) {
    OD_TRY(weigh_members(work, integral));
    OD_TRY(advance(work, integral, od_member_scout));
    OD_TRY(weigh_members(work, integral));
    double shortfall;
    OD_TRY(od_assess(work, &integral->prior, integral->member, integral->prior.models.count,
                     &shortfall));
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

/* ---- Higher AR orders, for a cycle of unknown period ------------------------------------ */

/* The Bayes factor that a higher order needs. With less it would seldom change a forecast, and
 * most series would pay for it. */
static const double least_factor = 3;

static bool can_have_order(const od_integral *integral, od_options options, size_t p) {
  options.p = p;
  const size_t coefficients = od_terms_of(&options).coefficients;
  return p <= OD_HIGHEST_DEFAULT_P && coefficients <= OD_MAX_ORDER &&
         coefficients * OD_VALUES_A_COEFFICIENT <= integral->observations;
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
      prior->models.candidate[prior->models.count++] = sibling;
    }
  }
}

/* Adds members like the heaviest, with one more AR term at a time, for as long as each order
 * clearly outweighs all before it. They have had only their first points. */
static od_status raise_order(od_workspace *work, od_integral *integral, double d_max) {
  od_candidates *models = &integral->prior.models;
  for (size_t p = 2;; p++) {
    const od_member *best = od_heaviest_member(integral);
    const size_t trial = models->count;
    if (!can_have_order(integral, best->density.candidate->options, p)) return OD_OK;
    models->candidate[models->count++] = *best->density.candidate;
    models->candidate[trial].options.p = p;
    OD_TRY(start_members(work, integral, trial, d_max));
    if (!(integral->member[trial].sampler.log_integral >
          best->sampler.log_integral + log(least_factor))) {
      models->count--;
      return OD_OK;
    }
    add_siblings(&integral->prior, models->candidate[trial]);
    OD_TRY(start_members(work, integral, trial + 1, d_max));
  }
}

/* ---- The whole -------------------------------------------------------------------------- */

typedef struct {
  od_workspace *work;
  od_mark mark; /* above which the members keep their points */
  od_integral *integral;
  size_t plain;  /* candidates before those with optional cycles */
  size_t listed; /* and with them */
} integration;

static od_status integrate_members(const integration *self, double d_max) {
  od_integral *integral = self->integral;
  od_candidates *models = &integral->prior.models;
  models->count = self->listed;
  OD_TRY(start_members(self->work, integral, 0, d_max));
  OD_TRY(refine(self->work, integral));
  const size_t refined = models->count;
  if (integral->prior.raises_order) OD_TRY(raise_order(self->work, integral, d_max));
  if (models->count > refined) return refine(self->work, integral);
  double with_cycles = 0;
  for (size_t i = self->plain; i < refined; i++) with_cycles += integral->member[i].weight;
  if (with_cycles < least_cycles) models->count = self->plain;
  return weigh_members(self->work, integral);
}

/* An od_bound_trial, which wants more while d presses on the bound and the prior goes on past it.
 */
static od_status integrate_under(void *context, double d_max, bool last, double *wanted) {
  const integration *self = context;
  od_workspace *work = self->work;
  od_integral *integral = self->integral;
  const od_prior *prior = &integral->prior;
  od_release(work, self->mark);
  OD_TRY(od_prior_observations(work, &integral->series, prior, d_max, &integral->observations));
  integral->doubts = 0;
  OD_TRY(integrate_members(self, d_max));
  if (d_max >= prior->d_high + prior->most_lift || !presses_on(integral, d_max)) return OD_OK;
  *wanted = d_max + 1;
  if (last) integral->doubts |= OD_DOUBT_AT_LIMIT;
  return OD_OK;
}

static od_status open_data(od_workspace *work, od_integral *integral) {
  const od_posterior_options *options = &integral->prior.options;
  const size_t forms = options->seasonal.count / OD_SEASONAL_ORDERS;
  integral->data = od_take(work, options->lambdas * (1 + forms), sizeof *integral->data);
  integral->member = od_take(work, integral->prior.capacity, sizeof *integral->member);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < options->lambdas; i++) {
    const double lambda = options->lambda ? options->lambda[i] : NAN;
    OD_TRY(od_data_open(work, &integral->series, lambda, integral->data + i));
  }
  return OD_OK;
}

od_status od_integrate_flat(od_workspace *work, double first_bound, od_integral *integral) {
  const size_t count = integral->prior.models.count;
  integral->member = od_take(work, count, sizeof *integral->member);
  OD_TRY(od_allocated(work));
  integration context = {work, od_top(work), integral, count, count};
  return od_raise_bound(integrate_under, &context, first_bound, INFINITY);
}

od_status od_integrate(od_workspace *work, const od_series *series, const od_options *shared,
                       const od_posterior_options *options, size_t threads, od_integral *integral) {
  const od_prior *prior = &integral->prior;
  integral->threads = threads;
  od_options bare = *shared; /* without events, which become regressors, or cycles */
  OD_TRY(od_check_series(work, series));
  OD_TRY(od_events_as_regressors(work, series, &bare, &integral->series));
  bare.cycles_length = bare.events_length = 0;
  OD_TRY(od_prior_open(work, &integral->series, &bare, options, &integral->prior));
  OD_TRY(open_data(work, integral));
  const size_t plain = prior->models.count;
  if (od_cycle_count(shared) > 0)
    OD_TRY(od_add_waves(work, shared, &integral->prior, integral->data));
  integration context = {work, od_top(work), integral, plain, prior->models.count};
  OD_TRY(od_raise_bound(integrate_under, &context, (double)od_prior_differences(prior) + 0.5,
                        INFINITY));

  /* A prior that reaches the limits of a fit is taken to go on beyond them. */
  const od_options limits = od_default_options;
  const double reach = od_reach_of_d(&integral->member->density.chart.terms);
  if (prior->d_high == fmin(limits.search.d_limit, reach) && presses_on(integral, prior->d_high)) {
    integral->doubts |= OD_DOUBT_AT_LIMIT;
  }
  const double d_min = shared->spans ? shared->search.d_min : limits.search.d_min;
  if (prior->d_low == fmax(d_min, -reach) && presses_on(integral, prior->d_low)) {
    integral->doubts |= OD_DOUBT_AT_MINIMUM;
  }
  for (size_t i = 0; i < prior->models.count; i++) {
    const od_member *member = integral->member + i;
    if (member->weight * member->sampler.best->rounding > OD_WORST_ROUNDING) {
      integral->doubts |= OD_DOUBT_ROUNDING;
    }
  }
  return OD_OK;
}
