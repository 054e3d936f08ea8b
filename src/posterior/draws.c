/* Random draws from a posterior's coefficients. */
#include "numeric/linalg.h"
#include "numeric/vector.h"
#include "posterior/point.h"

enum { DRAW_MODEL, DRAW_SIGMA2, DRAW_COEFFICIENTS };
enum { COEFFICIENT_PICKS = 4000 }; /* as many as the largest effective size that is aimed at */

double od_draw_uniform(od_source normal) {
  return erfc(od_draw(normal) / sqrt(2.0)) / 2;
}

/* By Marsaglia and Tsang (2000). */
double od_draw_inflation(od_source normal, double degrees) {
  if (isinf(degrees)) return 1;
  const double a = degrees / 2 - 1.0 / 3;
  for (;;) {
    const double z = od_draw(normal);
    const double cube = pow(1 + z / sqrt(9 * a), 3);
    const bool rejected =
        cube <= 0 || log(od_draw_uniform(normal)) > z * z / 2 + a * (1 - cube + log(cube));
    if (!rejected) return sqrt(degrees / (2 * a * cube));
  }
}

od_status od_lottery_open(od_workspace *work, const od_source *normal, size_t count,
                          od_lottery *lottery) {
  *lottery = (od_lottery){count, od_zeros(work, count), 0, od_take(work, count, sizeof(size_t))};
  OD_TRY(od_allocated(work));
  for (size_t j = 0; normal && j < count; j++) lottery->ticket[j] = od_draw_uniform(*normal);
  if (od_all_finite(count, lottery->ticket)) return OD_OK;
  return od_fail(work, OD_INVALID, "`source` gave a NaN.");
}

size_t od_next_winners(od_lottery *lottery, double weight) {
  const double low = lottery->passed;
  size_t found = 0;
  lottery->passed += weight;
  for (size_t j = 0; j < lottery->count; j++) {
    if (lottery->ticket[j] >= low && lottery->ticket[j] < lottery->passed)
      lottery->winners[found++] = j;
  }
  return found;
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
  double *z = od_doubles(given->work, terms);
  double *root = given->covariance;
  OD_TRY(od_allocated(given->work));
  OD_TRY(od_given_means(given));
  OD_TRY(factorise(given->work, terms, root));
  for (size_t j = 0; j < count; j++) {
    double *draw = out + columns[j] * (DRAW_COEFFICIENTS + parameters + terms);
    const double inflation = od_draw_inflation(normal, given->point[OD_POINT_DEGREES]);
    const double slope_error = od_draw(normal);
    draw[DRAW_MODEL] = given->point[OD_POINT_MODEL];
    draw[DRAW_SIGMA2] = pow(inflation * given->point[OD_POINT_SIGMA], 2);
    od_point_coefficients(given->tables, given->point, draw[DRAW_SIGMA2], draw + DRAW_COEFFICIENTS);
    for (size_t i = 0; i < terms; i++) {
      z[i] = od_draw(normal);
      const double error = od_dot(i + 1, root + i * terms, z) + slope_error * given->shift[i];
      draw[DRAW_COEFFICIENTS + parameters + i] = given->mean[i] + inflation * error;
    }
    OD_TRY(od_spend(given->work, (double)((terms + 100) * (terms + 1))));
  }
  return OD_OK;
}

od_status od_tables_draw(od_workspace *work, const od_tables *tables, const od_series *series,
                         od_source normal, size_t count, double *out) {
  od_given given;
  od_lottery lottery;
  OD_TRY(od_given_open(work, tables, series, COEFFICIENT_PICKS, &given));
  OD_TRY(od_lottery_open(work, &normal, count, &lottery));
  for (size_t i = 0; i < given.picks; i++) {
    const size_t found =
        od_next_winners(&lottery, i + 1 < given.picks ? given.pick[i].weight : INFINITY);
    OD_TRY(od_spend(work, (double)count));
    if (found == 0) continue;
    const od_mark mark = od_top(work);
    OD_TRY(od_given_take(&given, given.pick + i));
    OD_TRY(fill_coefficients(&given, normal, lottery.winners, found, out));
    od_release(work, mark);
  }
  return OD_OK;
}
