/* A few points that stand for a curve. */
#include "curve/curve.h"
#include "numeric/vector.h"

void od_thin_curve(od_curve_points points, size_t most) {
  double total = 0;
  double sum = 0;
  for (size_t i = 0; i < points.count; i++) total += points.point[i].weight;
  for (od_curve_point *p = points.point; p < points.point + points.count; p++) {
    const double share = p->weight / total * (double)most;
    p->weight = points.count > most ? round(sum + share) - round(sum) : share;
    sum += share;
  }
}

static od_status evaluate(od_likelihood *likelihood, od_curve_point *pick) {
  size_t observations;
  size_t terms;
  od_likelihood_count(likelihood, &observations, &terms);
  pick->degrees = (double)(observations - terms);
  OD_TRY(od_likelihood_at(likelihood, pick->parameters, &(double){0}, &pick->sigma2));
  od_copy(OD_ERROR_SLOTS + 1, likelihood->sample->errors.shown, pick->errors);
  return OD_OK;
}

od_status od_keep_picks(od_workspace *work, const od_series *series, size_t most,
                        od_curve_points *points) {
  const double slight = 1e-5; /* a share of the weight */
  const od_mark mark = od_top(work);
  const od_curve_points all = *points;
  od_likelihood likelihood = {0};
  od_thin_curve(all, most);
  points->count = 0;
  for (od_curve_point *p = all.point; p < all.point + all.count; p++) {
    if (!(p->weight >= slight * (double)most)) continue;
    if (likelihood.options != p->options) {
      od_release(work, mark);
      OD_TRY(od_likelihood_open(work, series, 1, p->options, &likelihood));
    }
    const od_status status = evaluate(&likelihood, p);
    if (od_is_about_the_data(status)) continue;
    OD_TRY(status);
    points->point[points->count++] = *p;
  }
  od_release(work, mark);
  return OD_OK;
}
