/* How well the points pin down d, and which of them matter most for that.
 *
 * The share of the weight below a quantile has the variance sum of (weight * (below - p))^2, as for
 * independent points. Low-discrepancy points do better, so this errs on the safe side. */
#include "posterior/member.h"

enum { AIMS = 3 };

/* The median and the ends of the 95% interval. Between two modes a quantile hardly has a place, and
 * no number of points would fix it, so the density there counts as at least this. */
static const struct {
  double probability, least_density;
} aims[AIMS] = {{0.025, 0.04}, {0.5, 0.7}, {0.975, 0.04}};

/* The density at a quantile is measured over this share of its tail, on each side. */
static const double window = 0.25;

typedef struct {
  double quantile;
  double per_weight; /* its change for a change of the weight below it, in tolerances */
  double shortfall;
} aim_state;

static od_status find_quantiles(od_workspace *work, const od_member *member, size_t members,
                                const od_prior *prior, aim_state *state) {
  size_t count = 0;
  for (size_t m = 0; m < members; m++) count += member[m].sampler.count;
  const od_mark mark = od_top(work);
  od_weighted *d = od_take(work, count, sizeof *d);
  OD_TRY(od_allocated(work));
  for (size_t m = 0, filled = 0; m < members; filled += member[m++].sampler.count) {
    od_member_list_d(member + m, member[m].weight, d + filled);
  }
  od_sort_weighted(d, count);
  const double width = od_weighted_quantile(d, count, aims[AIMS - 1].probability) -
                       od_weighted_quantile(d, count, aims[0].probability);
  const double unit = prior->is_flat && width > 0 ? width : 1;
  const double tolerance = prior->options.tolerance * unit;
  for (size_t a = 0; a < AIMS; a++) {
    const double p = aims[a].probability;
    const double step = window * fmin(p, 1 - p);
    const double span =
        od_weighted_quantile(d, count, p + step) - od_weighted_quantile(d, count, p - step);
    const double density = fmax(2 * step / span, aims[a].least_density / unit);
    state[a] = (aim_state){od_weighted_quantile(d, count, p), 1 / (density * tolerance), 0};
  }
  od_release(work, mark);
  return od_spend(work, 200 * (double)count);
}

od_status od_assess(od_workspace *work, const od_prior *prior, od_member *member, size_t members,
                    double *shortfall) {
  aim_state state[AIMS];
  OD_TRY(find_quantiles(work, member, members, prior, state));
  *shortfall = 0;
  for (const od_member *m = member; m < member + members; m++) {
    for (size_t i = 0; i < m->sampler.count; i++) {
      od_point *point = m->sampler.point + i;
      const double d = od_chart_d(&m->density.chart, point->x[0]);
      const double weight = m->weight * point->weight;
      double squares = prior->options.effective_size;
      *shortfall += weight * weight * squares;
      for (size_t a = 0; a < AIMS; a++) {
        const double below = d < state[a].quantile ? 1 : 0;
        const double influence = (below - aims[a].probability) * state[a].per_weight;
        state[a].shortfall += weight * weight * influence * influence;
        squares += influence * influence;
      }
      point->emphasis = sqrt(squares);
    }
  }
  for (size_t a = 0; a < AIMS; a++) *shortfall = fmax(*shortfall, state[a].shortfall);
  return OD_OK;
}
