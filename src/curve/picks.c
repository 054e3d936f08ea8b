/* A few points that stand for a curve. */
#include "curve/curve.h"

static double weight_of(const od_curve_point *point, const od_options *like) {
  return !like || point->options->trend == like->trend ? point->weight : 0;
}

static od_status evaluate(od_likelihood *likelihood, od_curve_point *pick) {
  size_t observations;
  size_t terms;
  od_likelihood_count(likelihood, &observations, &terms);
  pick->degrees = (double)(observations - terms);
  return od_likelihood_at(likelihood, pick->parameters, &(double){0}, &pick->sigma2);
}

od_status od_visit_picks(od_workspace *work, const od_series *series, od_curve_points points,
                         const od_picking *picking) {
  const double slight = 1e-5; /* a share of the weight */
  const double most = (double)picking->most;
  const od_mark mark = od_top(work);
  const od_curve_point *const end = points.point + points.count;
  od_likelihood likelihood = {0};
  double total = 0;
  double sum = 0;
  for (const od_curve_point *p = points.point; p < end; p++) total += weight_of(p, picking->like);
  for (const od_curve_point *p = points.point; p < end && total > 0; p++) {
    const double share = weight_of(p, picking->like) / total;
    od_curve_point pick = *p;
    pick.weight = points.count > picking->most ? round((sum + share) * most) - round(sum * most)
                                               : share * most;
    sum += share;
    if (pick.weight < slight * most) continue;
    if (likelihood.options != p->options) {
      od_release(work, mark);
      OD_TRY(od_likelihood_open(work, series, 1, p->options, &likelihood));
    }
    od_status status = evaluate(&likelihood, &pick);
    if (status == OD_OK) status = picking->visit(picking->context, &likelihood, &pick);
    if (!od_is_about_the_data(status)) OD_TRY(status);
  }
  od_release(work, mark);
  return OD_OK;
}
