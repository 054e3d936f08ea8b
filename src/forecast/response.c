#include "forecast/response.h"

#include "model/response.h"
#include "numeric/vector.h"
#include "predict/describe.h"

enum { MOST_POINTS = 2000, MOST_CELLS = 4000000 };

typedef struct {
  od_workspace *work;
  size_t lags, room, count;
  od_weighted *item; /* for each lag and then the half-life, a value from each point */
  double *response;  /* of the last point, and then its half-life */
} responses;

static od_status open_responses(od_workspace *work, size_t lags, responses *r) {
  *r = (responses){work, lags, od_min_size(MOST_POINTS, MOST_CELLS / (lags + 1)), .count = 0};
  r->item = od_take(work, (lags + 1) * r->room, sizeof *r->item);
  r->response = od_doubles(work, od_max_size(lags, OD_LONGEST_LIFE) + 1);
  return od_allocated(work);
}

static double half_life(const double *response) {
  for (size_t lag = 1; lag <= OD_LONGEST_LIFE; lag++) {
    if (response[lag] <= 0.5)
      return (double)lag - (0.5 - response[lag]) / (response[lag - 1] - response[lag]);
  }
  return 2 * OD_LONGEST_LIFE;
}

static od_status respond(const responses *r, const od_options *options, const double *parameters) {
  const od_mark mark = od_top(r->work);
  const size_t count = od_max_size(r->lags, OD_LONGEST_LIFE + 1);
  od_expanded expanded;
  od_options differenced = *options;
  differenced.seasonal_d = 0;
  OD_TRY(od_describe(r->work, &differenced, parameters, &expanded));
  OD_TRY(od_response(r->work, &expanded.process, count, r->response));
  od_difference_from_zero(options->period, -(int)options->seasonal_d, count, r->response);
  r->response[r->lags] = half_life(r->response);
  od_release(r->work, mark);
  return od_spend(r->work, 30 * (double)count);
}

static od_status add_point(responses *r, const od_options *options, const double *parameters,
                           double weight) {
  OD_TRY(respond(r, options, parameters));
  for (size_t i = 0; i <= r->lags; i++)
    r->item[r->count + i * r->room] = (od_weighted){r->response[i], weight};
  r->count++;
  return OD_OK;
}

/* The interval is widened to hold a fit's estimate. Without one, that is set to the median. */
static od_status summarise(const responses *r, double level, bool has_estimate, double *out) {
  const size_t rows = r->lags + 1;
  for (size_t i = 0; i < rows; i++) {
    od_weighted *item = r->item + i * r->room;
    od_sort_weighted(item, r->count);
    if (!has_estimate) out[i] = od_weighted_quantile(item, r->count, 0.5);
    out[i + rows] = od_weighted_quantile(item, r->count, (1 - level) / 2);
    out[i + 2 * rows] = od_weighted_quantile(item, r->count, (1 + level) / 2);
    if (out[i] < out[i + rows]) out[i + rows] = out[i];
    if (out[i] > out[i + 2 * rows]) out[i + 2 * rows] = out[i];
    OD_TRY(od_spend(r->work, 300 * (double)r->count));
  }
  for (size_t i = r->lags; i < 3 * rows; i += rows)
    out[i] = out[i] > OD_LONGEST_LIFE ? INFINITY : out[i];
  return OD_OK;
}

od_status od_fit_response(od_workspace *work, const od_estimated *fit, size_t lags, double level,
                          double *out) {
  responses r;
  od_curve_points points;
  OD_TRY(open_responses(work, lags, &r));
  OD_TRY(respond(&r, fit->options, fit->parameters));
  od_copy(lags + 1, r.response, out);
  OD_TRY(od_points_of_curve(work, fit, &points));
  od_thin_curve(points, r.room);
  for (const od_curve_point *p = points.point; p < points.point + points.count; p++) {
    if (p->weight > 0) OD_TRY(add_point(&r, p->options, p->parameters, p->weight));
  }
  return summarise(&r, level, true, out);
}

od_status od_posterior_response(od_workspace *work, const od_tables *tables, size_t lags,
                                double level, double *out) {
  responses r;
  od_pick *picks;
  size_t count;
  OD_TRY(open_responses(work, lags, &r));
  OD_TRY(od_thin(work, tables, r.room, &picks, &count));
  for (const od_pick *pick = picks; pick < picks + count; pick++) {
    double parameters[OD_MAX_PARAMETERS];
    const od_options options = od_point_model(tables, pick->point, parameters);
    OD_TRY(add_point(&r, &options, parameters, pick->weight));
  }
  return summarise(&r, level, false, out);
}
