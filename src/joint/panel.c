#include "joint/panel.h"

#include "covariance/projection.h"
#include "model/box_cox.h"
#include "model/mean_terms.h"
#include "model/polynomial.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

/* A column with less than this share of its length left is a combination of the earlier ones. The
 * series have been through more arithmetic when they are set against each other. */
static const double null_term = 1e-11;
static const double null_series = 1e-7;

od_status od_factor_columns(od_workspace *work, size_t rows, size_t count, double *x,
                            double **factor) {
  od_columns columns = {rows, count, .column = od_take(work, count, sizeof(double *))};
  od_projection projection = {count, .may_be_singular = true};
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) columns.column[i] = x + i * rows;
  OD_TRY(od_project(work, &columns, &projection));
  *factor = projection.factor;
  return OD_OK;
}

/* The first column that has less than this share of its length left, or their number. */
static size_t first_dependent(size_t count, const double *factor, double share) {
  size_t i = 0;
  while (i < count && factor[i] > share * sqrt(od_dot(i + 1, factor, factor))) {
    factor += count;
    i++;
  }
  return i;
}

size_t od_calmest_differences(size_t n, double *x, double *deviation) {
  size_t best = 0;
  *deviation = INFINITY;
  for (size_t j = 0; j <= OD_MOST_GIVEN && n > 1; j++) {
    double mean = 0;
    for (size_t t = 0; t < n; t++) mean += x[t] / (double)n;
    od_kernels()->affine(n, 1, -mean, x, x);
    const double own = sqrt(od_dot(n, x, x) / (double)n);
    if (!(own < *deviation && own > 0)) break;
    *deviation = own;
    best = j;
    n = od_difference(1, 1, n, x);
  }
  return best;
}

void od_panel_bridge(const od_panel *panel, size_t series, double *x) {
  size_t from = 0; /* the first row of the gap */
  for (size_t t = 0; t < panel->seen.rows; t++) {
    if (!panel->seen.has[t * panel->k + series]) continue;
    const double slope = from > 0 ? (x[t] - x[from - 1]) / (double)(t - from + 1) : 0;
    for (; from < t; from++) x[from] = x[t] - slope * (double)(t - from);
    from++;
  }
  od_fill(panel->seen.rows - from, x[from - 1], x + from);
}

double od_panel_restore(const od_panel *panel, size_t cell, double y) {
  const size_t series = cell % panel->k;
  const double *basis = panel->basis + cell / panel->k;
  const double *offset = panel->offset + series * panel->terms;
  y *= panel->unit[series];
  for (size_t j = 0; j < panel->terms; j++) y += offset[j] * basis[j * panel->rows];
  return y;
}

void od_panel_give(od_panel *panel, size_t m) {
  panel->m = m;
  panel->given.rows = 0;
  panel->given.count = m * panel->k;
  for (size_t i = 0; i < panel->k; i++) {
    size_t wanted = m;
    for (size_t t = 0, cell = i; t < panel->rows; t++, cell += panel->k) {
      panel->given.has[cell] = wanted > 0 && panel->seen.has[cell];
      if (!panel->given.has[cell]) continue;
      panel->given.rows = od_max_size(panel->given.rows, t + 1);
      wanted--;
    }
  }
}

static od_status find_cells(const od_series *series, od_panel *p) {
  const size_t fewest = p->terms + p->k + OD_MOST_GIVEN;
  p->least = p->rows;
  for (size_t i = 0; i < p->k; i++) {
    size_t count = 0;
    OD_TRY(od_check_series(p->work, series + i));
    for (size_t t = 0; t < p->rows; t++) {
      count += p->seen.has[t * p->k + i] = !isnan(series[i].y[t]);
      if (!isnan(series[i].y[t])) p->seen.rows = od_max_size(p->seen.rows, t + 1);
    }
    if (count < fewest) {
      return od_fail(p->work, OD_TOO_SHORT,
                     "Series %d has %.0f values, but %d series with these mean terms need %.0f.",
                     (int)i + 1, (double)count, (int)p->k, (double)fewest);
    }
    p->seen.count += count;
    p->least = od_min_size(p->least, count);
  }
  for (const bool *row = p->seen.has; row < p->seen.has + p->rows * p->k; row += p->k) {
    for (size_t i = 0; i < p->k; i++) p->holes += !row[i] && memchr(row, true, p->k);
  }
  od_panel_give(p, 2);
  return OD_OK;
}

static od_status make_basis(const od_series *series, const od_options *options, od_panel *p) {
  const size_t n = p->rows;
  for (size_t j = 0; j < p->terms; j++) od_add_mean_term(series, options, j, 1, p->basis + j * n);
  double *power = p->basis + p->terms * n;
  od_fill(n, 1, power);
  for (size_t j = 1; j < OD_MOST_GIVEN; j++, power += n) {
    od_kernels()->ramp(n, 0, 1 / (double)n, power, power + n);
  }
  if (p->terms == 0) return OD_OK;

  OD_TRY(od_factor_columns(p->work, n, p->terms, p->basis, &p->factor));
  const size_t independent = first_dependent(p->terms, p->factor, null_term);
  for (size_t j = 0; j < p->terms; j++) {
    od_scale(n, j < independent ? 1 / p->factor[j * (p->terms + 1)] : 0, p->basis + j * n);
  }
  return OD_OK;
}

/* Takes the least-squares fit of the mean terms out of one series, and finds its unit. The terms
 * must be distinct from a line too, which a d from 3/2 would cancel. */
static od_status standardise(const od_series *series, size_t i, od_panel *p) {
  const size_t n = p->seen.rows;
  const size_t line = 2 - od_min_size(p->powers, 2);
  const size_t last = p->terms + line;
  double *factor;
  double *x = od_zeros(p->work, n * (last + 1));
  double *y = od_copy_of(p->work, series->y, n);
  OD_TRY(od_allocated(p->work));
  if (!isnan(p->lambda)) OD_TRY(od_box_cox(p->work, y, n, p->lambda, y));
  const double magnitude = od_magnitude(n, y);
  od_scale(n, 1 / magnitude, y);
  for (size_t j = 0; j <= last; j++) {
    const double *from = j == last ? y : p->basis + (j < p->terms ? j : j + p->powers) * p->rows;
    for (size_t t = 0; t < n; t++) x[t + j * n] = isnan(y[t]) ? 0 : from[t];
  }

  OD_TRY(od_factor_columns(p->work, n, last + 1, x, &factor));
  const size_t dependent = first_dependent(last + 1, factor, null_term);
  if (dependent <= last) {
    return od_fail(p->work, OD_DEGENERATE,
                   dependent == last
                       ? "Series %d is a constant, a line or an exact function of the mean terms."
                       : "Where series %d is observed, a mean term is a combination of the others "
                         "or of a line. Drop that regressor, or give it as `trend`.",
                   (int)i + 1);
  }

  double *offset = p->offset + i * p->terms;
  od_copy(p->terms, factor + last * (last + 1), offset);
  od_solve_upper(p->terms, factor, last + 1, offset);
  for (size_t j = 0; j < p->terms; j++) od_add_scaled(n, -offset[j], p->basis + j * p->rows, y);
  od_copy(n, y, x);
  od_panel_bridge(p, i, x);
  const double start = p->powers > 0 ? x[0] : 0; /* which would dwarf the innovations */
  if (p->powers > 0) offset[0] += start / p->basis[0];
  od_calmest_differences(n, x, p->unit + i);
  for (size_t t = 0; t < n; t++) p->y[t * p->k + i] = isnan(y[t]) ? 0 : (y[t] - start) / p->unit[i];
  p->unit[i] *= magnitude;
  od_scale(p->terms, magnitude, offset);
  return OD_OK;
}

/* Sets each of a run of so many cells against those before it. It looks at the rows where those are
 * complete, if there are enough to tell. */
static od_status refuse_combinations(const od_panel *p, size_t run) {
  const size_t n = p->seen.rows;
  const size_t count = p->terms + run;
  double *x = od_zeros(p->work, n * count);
  OD_TRY(od_allocated(p->work));
  size_t complete = 0;
  for (size_t t = 0; t + run / p->k <= n; t++) {
    if (memchr(p->seen.has + t * p->k, false, run)) continue;
    for (size_t j = 0; j < p->terms; j++) x[t + j * n] = p->basis[t + j * p->rows];
    for (size_t i = 0; i < run; i++) x[t + (p->terms + i) * n] = p->y[t * p->k + i];
    complete++;
  }
  if (complete < count + OD_MOST_GIVEN) return OD_OK;

  double *factor;
  OD_TRY(od_factor_columns(p->work, n, count, x, &factor));
  const size_t dependent = first_dependent(count, factor, null_series);
  if (dependent == count || dependent < p->terms) return OD_OK;
  return od_fail(p->work, OD_DEGENERATE,
                 "Series %d is an exact combination of %s and the mean terms. Leave it out.",
                 (int)((dependent - p->terms) % p->k) + 1,
                 dependent < p->terms + p->k ? "the series before it" : "the series' last values");
}

od_status od_panel_open(od_workspace *work, const od_series *series, size_t k,
                        const od_options *options, double lambda, od_panel *panel) {
  const size_t n = series->n;
  const size_t terms = od_mean_count(series, options);
  *panel = (od_panel){work, k, n, lambda, (size_t)options->trend + 1, .terms = terms};
  panel->basis = od_zeros(work, n * (terms + OD_MOST_GIVEN));
  panel->offset = od_doubles(work, terms * k);
  panel->unit = od_doubles(work, k);
  panel->y = od_zeros(work, n * k);
  panel->seen.has = od_take(work, n * k, sizeof(bool));
  panel->given.has = od_take(work, n * k, sizeof(bool));
  OD_TRY(od_allocated(work));
  OD_TRY(find_cells(series, panel));
  OD_TRY(make_basis(series, options, panel));

  const od_mark mark = od_top(work);
  for (size_t i = 0; i < k; i++) {
    OD_TRY(standardise(series + i, i, panel));
    od_release(work, mark);
  }
  OD_TRY(refuse_combinations(panel, k));
  OD_TRY(refuse_combinations(panel, 2 * k));
  od_release(work, mark);
  return OD_OK;
}
