#include "joint/predict.h"

#include "numeric/linalg.h"
#include "numeric/vector.h"

/* Sets the error of each effect's column in a cell, and returns that of the data less their part.
 * *variance leaves out the doubt in their coefficients. */
static double error_at(const od_regression *r, size_t cell, double *loading, double *variance) {
  const od_pass *pass = &r->pass;
  const size_t k = r->panel->k;
  const size_t series = cell % k;
  const size_t at = r->is_shared ? cell / k : cell;
  const size_t length = r->is_shared ? pass->rows : pass->rows * k;
  const bool is_hole = r->is_shared && pass->has[at] && !r->cells->has[cell];
  const size_t data = r->is_shared ? pass->count - k + series : r->count;
  for (size_t u = 0; u < r->count; u++) {
    const od_effect *e = r->effect + u;
    loading[u] =
        is_hole ? -(double)(!e->values && e->row == at) : pass->errors[at + e->column * length];
    if (r->is_shared && e->component != series) loading[u] = 0;
  }
  *variance = is_hole ? 0 : pass->variance[at];
  if (r->is_shared) *variance *= r->system->sigma[series + series * k];
  return (is_hole ? 0 : pass->errors[at + data * length]) -
         od_dot(r->count, loading, r->coefficients);
}

/* The running sums of the components that a series has a share of. */
static size_t sums_of(const od_system *system, size_t series) {
  size_t most = 0;
  for (size_t j = 0; j < system->k; j++) {
    if (system->inverse[series + j * system->k] != 0) {
      most = od_max_size(most, od_joint_sums(system->d[j]));
    }
  }
  return most;
}

od_status od_joint_estimates(const od_joint_fit *fit, size_t from, bool smooths, double *mean,
                             double *deviation) {
  const od_panel *panel = fit->panel;
  od_regression r;
  OD_TRY(od_regress(panel, &fit->shape, fit->parameters, smooths ? OD_SMOOTH : OD_FORESEE, &r));
  double *loading = od_doubles(panel->work, r.count);
  OD_TRY(od_allocated(panel->work));
  for (size_t i = 0; i < panel->k; i++) {
    size_t unspent = sums_of(r.system, i);
    for (size_t row = 0, cell = i; row < panel->rows;
         row++, cell += panel->k, mean++, deviation++) {
      double variance;
      *mean =
          od_panel_restore(panel, cell, panel->y[cell] - error_at(&r, cell, loading, &variance));
      if (row >= from && !panel->seen.has[cell]) {
        od_solve_upper_transposed(r.count, r.factor, r.count + 1, loading);
        variance += od_dot(r.count, loading, loading);
        OD_TRY(od_spend(panel->work, (double)(r.count * r.count)));
      }
      *deviation = sqrt(variance) * panel->unit[i];
      if (unspent == 0 || row >= from) continue;
      *mean = *deviation = NAN;
      unspent -= panel->seen.has[cell];
    }
  }
  return OD_OK;
}

od_status od_add_joint_doubt(od_joint_fit *fit, size_t from, const double *mean,
                             double *deviation) {
  od_workspace *work = fit->panel->work;
  const size_t rows = fit->panel->rows;
  const size_t cells = rows * fit->panel->k;
  OD_TRY(od_joint_inform(fit));
  double *slopes = od_zeros(work, cells * (fit->count + 1));
  OD_TRY(od_allocated(work));
  size_t count = 0;
  for (; count < fit->count && fit->index[count] < od_first_root(&fit->shape); count++) {
    const od_mark mark = od_top(work);
    double *x = fit->parameters + fit->index[count];
    double *own = slopes + count * cells;
    const double step = od_joint_step(fit, fit->index[count]);
    *x += step;
    const od_status status = od_joint_estimates(fit, rows, false, own, slopes + fit->count * cells);
    *x -= step;
    od_release(work, mark);
    if (status != OD_OK && status != OD_INACCURATE) return status;
    for (size_t i = 0; i < cells && status == OD_OK; i++) own[i] = (own[i] - mean[i]) / step;
  }

  for (size_t cell = 0; cell < cells; cell++) {
    if (cell % rows < from) continue;
    deviation[cell] = hypot(deviation[cell], od_joint_delta(fit, count, slopes + cell, cells));
    OD_TRY(od_spend(work, (double)(count * count)));
  }
  return OD_OK;
}

/* ---- Simulation ---- */

/* Sets paths by cell, for the rows of the pass from its `from`. A form of one series serves each of
 * the system's in turn, whose draws are then mixed. */
static od_status colour(od_workspace *work, const od_system *system, const od_joint_form *form,
                        od_pass pass, od_source normal, double *out) {
  const size_t k = system->k;
  const size_t rows = pass.rows - pass.from;
  const size_t cells = rows * k * pass.count;
  const bool is_shared = form->system->k < k;
  pass.colours = true;
  pass.columns = is_shared ? od_doubles(work, cells) : out;
  pass.count *= is_shared ? k : 1;
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < cells; i++) pass.columns[i] = od_draw(normal);
  OD_TRY(od_joint_filter(work, form, &pass));
  for (size_t cell = 0; cell < cells && is_shared; cell++) {
    const double *own = pass.columns + cell / (rows * k) * rows * k + cell / k % rows;
    out[cell] = 0;
    for (size_t j = 0; j <= cell % k; j++)
      out[cell] += system->root[j + cell % k * k] * own[j * rows];
  }
  return OD_OK;
}

/* From cells to one series after another. */
static void regroup(size_t rows, size_t k, size_t count, const double *cells, double *out) {
  for (size_t path = 0; path < count; path++, cells += rows * k) {
    for (size_t i = 0; i < k; i++) {
      for (size_t row = 0; row < rows; row++) *out++ = cells[row * k + i];
    }
  }
}

od_status od_draw_system(od_workspace *work, const od_system *system, size_t rows, od_source normal,
                         size_t count, double *out) {
  od_joint_form form;
  double *cells = od_doubles(work, rows * system->k * count);
  OD_TRY(od_joint_form_open(work, system, rows, &form));
  OD_TRY(colour(work, system, &form, (od_pass){rows, .count = count}, normal, cells));
  regroup(rows, system->k, count, cells, out);
  return OD_OK;
}

static double fitted_at(const od_regression *r, size_t cell) {
  const size_t k = r->panel->k;
  double sum = 0;
  for (size_t u = 0; u < r->count; u++) {
    const od_effect *e = r->effect + u;
    if (!e->values) continue;
    sum +=
        r->coefficients[u] * e->values[cell / k] * r->system->inverse[cell % k + e->component * k];
  }
  return sum;
}

/* The past, with every row from `from` on observed. */
static od_status future_pass(const od_regression *r, size_t from, od_pass *pass) {
  const size_t width = r->form->system->k;
  bool *has = od_take(r->panel->work, pass->rows * width, sizeof *has);
  OD_TRY(od_allocated(r->panel->work));
  for (size_t cell = 0; cell < pass->rows * width; cell++) {
    has[cell] = cell >= from * width || r->pass.has[cell];
  }
  pass->has = has;
  pass->from = from;
  return OD_OK;
}

od_status od_joint_paths(const od_joint_fit *fit, size_t from, od_source normal, size_t count,
                         double *out) {
  const od_panel *panel = fit->panel;
  const size_t length = (panel->rows - from) * panel->k;
  od_regression r;
  od_pass pass = {panel->rows, .count = count};
  OD_TRY(od_regress(panel, &fit->shape, fit->parameters, from > 0 ? OD_FORESEE : OD_WHITEN, &r));
  const size_t doubted = from > 0 ? r.count : 0;
  double *cells = od_doubles(panel->work, length * count);
  double *loading = od_doubles(panel->work, r.count);
  double *doubts = od_doubles(panel->work, doubted * count); /* of each path in the coefficients */
  OD_TRY(od_allocated(panel->work));
  if (from > 0) OD_TRY(future_pass(&r, from, &pass));
  OD_TRY(colour(panel->work, r.system, r.form, pass, normal, cells));
  for (size_t i = 0; i < doubted * count; i++) doubts[i] = od_draw(normal);

  for (size_t at = 0, cell = from * panel->k; at < length; at++, cell++) {
    const double centre =
        from > 0 ? -error_at(&r, cell, loading, &(double){0}) : fitted_at(&r, cell);
    const double mean = od_panel_restore(panel, cell, centre);
    od_solve_upper_transposed(doubted, r.factor, r.count + 1, loading);
    for (size_t path = 0; path < count; path++) {
      double *x = cells + at + path * length;
      *x = mean +
           panel->unit[at % panel->k] * (*x + od_dot(doubted, loading, doubts + path * doubted));
    }
    OD_TRY(od_spend(panel->work, (double)((doubted + 1) * (doubted + count))));
  }
  regroup(panel->rows - from, panel->k, count, cells, out);
  return OD_OK;
}
