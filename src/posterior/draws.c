/* Random draws from a posterior: of its coefficients, and of the series' future. */
#include "model/student.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"
#include "posterior/point.h"
#include "predict/predict.h"

enum { DRAW_MODEL, DRAW_SIGMA2, DRAW_COEFFICIENTS };
enum { COEFFICIENT_PICKS = 4000 }; /* as many as the largest effective size that is aimed at */

static double draw_normal(od_source normal) {
  return normal.draw(normal.context);
}

static double draw_uniform(od_source normal) {
  return erfc(draw_normal(normal) / sqrt(2.0)) / 2;
}

/* The true sigma over a point's, sqrt(degrees / chi-squared), by Marsaglia and Tsang (2000). */
static double draw_inflation(od_source normal, const double *point) {
  const double degrees = point[OD_POINT_DEGREES];
  const double a = degrees / 2 - 1.0 / 3;
  for (;;) {
    const double z = draw_normal(normal);
    const double cube = pow(1 + z / sqrt(9 * a), 3);
    const bool rejected =
        cube <= 0 || log(draw_uniform(normal)) > z * z / 2 + a * (1 - cube + log(cube));
    if (!rejected) return sqrt(degrees / (2 * a * cube));
  }
}

/* Fills these `count` columns of out with draws given the point in hand. It may take scratch. */
typedef od_status filler(const od_given *given, od_source normal, const size_t *columns,
                         size_t count, double *out);

/* Draws a point for each column, and then works through the points, each once. */
static od_status draw_by_point(od_given *given, od_source normal, filler *fill, size_t count,
                               double *out) {
  od_workspace *work = given->work;
  double *uniform = od_doubles(work, count);
  size_t *columns = od_take(work, count, sizeof *columns);
  OD_TRY(od_allocated(work));
  for (size_t j = 0; j < count; j++) uniform[j] = draw_uniform(normal);
  if (!od_all_finite(count, uniform)) return od_fail(work, OD_INVALID, "`source` gave a NaN.");
  double low = 0;
  for (size_t i = 0; i < given->picks; i++) {
    const double high = i + 1 < given->picks ? low + given->pick[i].weight : INFINITY;
    size_t found = 0;
    for (size_t j = 0; j < count; j++) {
      if (uniform[j] >= low && uniform[j] < high) columns[found++] = j;
    }
    low = high;
    OD_TRY(od_spend(work, (double)count));
    if (found == 0) continue;
    const od_mark mark = od_top(work);
    OD_TRY(od_given_take(given, given->pick + i));
    OD_TRY(fill(given, normal, columns, found, out));
    od_release(work, mark);
  }
  return OD_OK;
}

/* ---- Coefficients ----------------------------------------------------------------------- */

/* Overwrites a covariance with its Cholesky factor. A term without variance gets a zero column. */
static od_status factorise(od_workspace *work, size_t n, double *covariance) {
  bool *known = od_take(work, n, sizeof *known);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < n; i++) {
    known[i] = covariance[i + i * n] == 0;
    if (known[i]) covariance[i + i * n] = 1;
  }
  if (n > 0 && !od_cholesky(n, covariance)) {
    return od_fail(work, OD_INACCURATE, "The mean terms are too nearly collinear to draw.");
  }
  for (size_t i = 0; i < n; i++) {
    if (known[i]) covariance[i + i * n] = 0;
  }
  return OD_OK;
}

static od_status fill_coefficients(const od_given *given, od_source normal, const size_t *columns,
                                   size_t count, double *out) {
  const size_t terms = given->terms;
  const size_t parameters = given->tables->layout.terms.parameters;
  double *mean = od_doubles(given->work, terms);
  double *shift = od_doubles(given->work, terms);
  double *z = od_doubles(given->work, terms);
  double *root = od_doubles(given->work, terms * terms);
  OD_TRY(od_allocated(given->work));
  OD_TRY(od_given_means(given, mean, shift, root));
  OD_TRY(factorise(given->work, terms, root));
  for (size_t j = 0; j < count; j++) {
    double *draw = out + columns[j] * (DRAW_COEFFICIENTS + parameters + terms);
    const double inflation = draw_inflation(normal, given->point);
    const double slope_error = draw_normal(normal);
    draw[DRAW_MODEL] = given->point[OD_POINT_MODEL];
    draw[DRAW_SIGMA2] = pow(inflation * given->point[OD_POINT_SIGMA], 2);
    od_point_coefficients(given->tables, given->point, draw[DRAW_SIGMA2], draw + DRAW_COEFFICIENTS);
    for (size_t i = 0; i < terms; i++) {
      z[i] = draw_normal(normal);
      const double error = od_dot(i + 1, root + i * terms, z) + slope_error * shift[i];
      draw[DRAW_COEFFICIENTS + parameters + i] = mean[i] + inflation * error;
    }
    OD_TRY(od_spend(given->work, (double)((terms + 100) * (terms + 1))));
  }
  return OD_OK;
}

od_status od_tables_draw(od_workspace *work, const od_tables *tables, const od_series *series,
                         od_source normal, size_t count, double *out) {
  od_given given;
  OD_TRY(od_given_open(work, tables, series, 0, COEFFICIENT_PICKS, &given));
  return draw_by_point(&given, normal, fill_coefficients, count, out);
}

/* ---- Futures ---------------------------------------------------------------------------- */

typedef struct {
  od_source normal;
  double sigma;
} scaled_source;

static double draw_scaled(void *context) {
  const scaled_source *source = context;
  return source->sigma * draw_normal(source->normal);
}

static od_status fill_futures(const od_given *given, od_source normal, const size_t *columns,
                              size_t count, double *out) {
  const size_t n = given->series->n;
  const size_t h = given->horizon;
  size_t rows = h; /* the series may have ended with missing values of its own */
  while (rows < n && isnan(given->series->y[n - 1 - rows])) rows++;
  double *mean = od_doubles(given->work, h);
  double *shift = od_doubles(given->work, h);
  double *futures = od_doubles(given->work, rows * count);
  OD_TRY(od_allocated(given->work));
  OD_TRY(od_given_estimate(given, mean, shift));
  const double slope = given->point[OD_POINT_DRIFT];
  const od_series series = od_without_drift(given, slope);
  scaled_source source = {normal, given->point[OD_POINT_SIGMA]};
  OD_TRY(od_simulate_future(given->work, &series, &given->options, given->parameters,
                            (od_source){draw_scaled, &source}, count, futures));
  for (size_t j = 0; j < count; j++) {
    const double *future = futures + (j + 1) * rows - h;
    const double inflation = draw_inflation(normal, given->point);
    const double slope_error = draw_normal(normal);
    for (size_t step = 0; step < h; step++) {
      const size_t t = n - h + step;
      const double noise = future[step] + slope * (double)(t + 1) + given->curve[t] - mean[step];
      const double z = mean[step] + inflation * (noise + slope_error * shift[step]);
      out[step + columns[j] * h] = od_untransform(z, given->lambda);
    }
  }
  return OD_OK;
}

od_status od_tables_simulate(od_workspace *work, const od_tables *tables, const od_series *series,
                             size_t horizon, od_source normal, size_t count, double *out) {
  od_given given;
  OD_TRY(od_given_open(work, tables, series, horizon, od_affordable_picks(series), &given));
  return draw_by_point(&given, normal, fill_futures, count, out);
}
