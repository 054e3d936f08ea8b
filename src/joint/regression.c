#include "joint/regression.h"

#include <float.h>

#include "numeric/linalg.h"
#include "numeric/vector.h"

/* The powers of time that are integrated out of a component. */
static size_t free_powers(const od_regression *r, size_t component) {
  return od_max_size(od_joint_sums(r->system->d[component]), r->panel->powers > 0);
}

static void add_effect(od_regression *r, od_effect effect) {
  if (!r->is_shared) effect.column = r->count;
  r->effect[r->count++] = effect;
  r->pass.count = od_max_size(r->pass.count, effect.column + 1);
}

static void add_holes(od_regression *r) {
  const size_t k = r->panel->k;
  for (size_t row = 0; row < r->cells->rows; row++) {
    const bool *has = r->cells->has + row * k;
    const size_t column = r->pass.count;
    if (!memchr(has, true, k)) continue;
    for (size_t i = 0; i < k; i++) {
      if (!has[i]) add_effect(r, (od_effect){i, NULL, row, r->panel->terms, column});
    }
  }
}

static od_status list_effects(od_regression *r) {
  const od_panel *panel = r->panel;
  const size_t k = panel->k;
  const size_t most_holes = r->is_shared ? panel->holes + k * panel->given.count : 0;
  r->effect =
      od_take(panel->work, k * (OD_MOST_GIVEN + panel->terms) + most_holes, sizeof(od_effect));
  OD_TRY(od_allocated(panel->work));
  for (size_t i = 0; i < k; i++) {
    for (size_t j = 0; j < free_powers(r, i); j++) {
      const size_t term = j < panel->powers ? j : panel->terms;
      add_effect(r, (od_effect){i, od_power_of(panel, j), 0, term, j});
    }
  }
  if (r->is_shared) add_holes(r);
  r->integrated = r->count;

  const size_t before = r->pass.count;
  for (size_t i = 0; i < k; i++) {
    const size_t first = od_min_size(free_powers(r, i), panel->powers);
    for (size_t j = first; j < panel->terms; j++) {
      add_effect(r, (od_effect){i, panel->basis + j * panel->rows, 0, j, before + j - first});
    }
  }
  if (r->count <= OD_MAX_UNKNOWNS) return OD_OK;
  return od_fail(panel->work, OD_TOO_LARGE,
                 "These series may have at most %d mean coefficients and missing values in rows "
                 "that have others, but they have %.0f. Fit at most %d series, or fewer rows.",
                 OD_MAX_UNKNOWNS, (double)r->count, OD_MAX_RELATED);
}

static void fill_cells(const od_regression *r) {
  const size_t k = r->panel->k;
  double *x = r->pass.columns;
  for (const od_effect *e = r->effect; e < r->effect + r->count; e++) {
    const double *shares = r->system->inverse + e->component * k;
    for (size_t row = 0; row < r->pass.rows; row++) {
      for (size_t i = 0; i < k; i++) *x++ = shares[i] * e->values[row];
    }
  }
  od_copy(r->pass.rows * k, r->panel->y, x);
}

static void fill_rows(const od_regression *r, bool *has) {
  const size_t k = r->panel->k;
  const size_t rows = r->pass.rows;
  for (const od_effect *e = r->effect; e < r->effect + r->count; e++) {
    double *x = r->pass.columns + e->column * rows;
    if (!e->values) x[e->row] = 1;
    if (e->values && e->component == 0) od_copy(rows, e->values, x);
  }
  double *data = r->pass.columns + (r->pass.count - k) * rows;
  for (size_t row = 0; row < rows; row++) {
    has[row] = memchr(r->cells->has + row * k, true, k) != NULL;
    for (size_t i = 0; i < k; i++) data[row + i * rows] = r->panel->y[row * k + i];
  }
}

static od_status whiten(od_regression *r, od_purpose purpose) {
  od_workspace *work = r->panel->work;
  od_pass *pass = &r->pass;
  pass->rows = purpose == OD_WHITEN ? r->cells->rows : r->panel->rows;
  pass->count += r->is_shared ? r->panel->k : 1;
  pass->smooths = purpose == OD_SMOOTH;
  const size_t cells = pass->rows * r->form->system->k;
  if ((double)cells * (double)(pass->count + (pass->smooths ? r->form->stride : 0)) >
      OD_MAX_CELLS) {
    return od_fail(work, OD_TOO_LARGE, "This needs more than %.0f working values.", OD_MAX_CELLS);
  }
  bool *has = od_take(work, pass->rows, sizeof *has);
  pass->has = r->is_shared ? has : r->cells->has;
  pass->columns = od_zeros(work, cells * pass->count);
  pass->deviation = od_doubles(work, cells);
  if (purpose != OD_WHITEN) {
    pass->errors = od_doubles(work, cells * pass->count);
    pass->variance = od_doubles(work, cells);
  }
  OD_TRY(od_allocated(work));
  if (r->is_shared) {
    fill_rows(r, has);
  } else {
    fill_cells(r);
  }

  OD_TRY(od_joint_filter(work, r->form, pass));
  od_log_sum logs = od_no_logs();
  for (size_t cell = 0; cell < cells; cell++) od_add_log(&logs, pass->deviation[cell]);
  r->logdet = 2 * od_total_log(logs);
  return OD_OK;
}

/* The inner product of two effects is that of their columns times an entry of sigma^-1. */
static void fill_kronecker(const od_regression *r, const double *precision) {
  const size_t k = r->panel->k;
  const size_t width = r->pass.count;
  double *last = r->factor + r->count * (r->count + 1);
  for (size_t u = 0; u < r->count; u++) {
    const double *products = r->gram + r->effect[u].column * width;
    const double *weights = precision + r->effect[u].component * k;
    for (size_t v = 0; v <= u; v++) {
      r->factor[v + u * (r->count + 1)] =
          products[r->effect[v].column] * weights[r->effect[v].component];
    }
    last[u] = od_dot(k, products + width - k, weights);
  }
  for (size_t i = 0; i < k; i++) {
    last[r->count] += od_dot(k, r->gram + (width - k + i) * width + width - k, precision + i * k);
  }
}

static od_status factor_shared(od_regression *r) {
  const double ridge = 1e-13; /* the given values are too few to determine the mean terms */
  od_workspace *work = r->panel->work;
  const size_t k = r->panel->k;
  const size_t rows = r->pass.rows;
  const size_t width = r->pass.count;
  const size_t order = r->count + 1;
  double *identity = od_zeros(work, k * k);
  double *precision = od_doubles(work, k * k);
  r->gram = od_doubles(work, width * width);
  r->factor = od_zeros(work, order * order);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < width; i++) {
    od_dots(rows, r->pass.columns + i * rows, (od_rows){r->pass.columns, (ptrdiff_t)rows}, i + 1,
            r->gram + i * width);
    for (size_t j = 0; j < i; j++) r->gram[i + j * width] = r->gram[j + i * width];
    OD_TRY(od_spend(work, (double)(rows * i)));
  }

  size_t present = 0;
  for (size_t row = 0; row < rows; row++) present += r->pass.has[row];
  r->logdet *= (double)k;
  for (size_t i = 0; i < k; i++) {
    identity[i + i * k] = 1;
    r->logdet += 2 * (double)present * log(r->system->root[i + i * k]);
  }
  od_propagate(k, r->system->root, k, k, identity, precision);
  fill_kronecker(r, precision);
  for (size_t u = r->integrated; u < order; u++) {
    r->factor[u + u * order] += ridge * r->factor[u + u * order] + DBL_MIN;
  }
  if (od_cholesky(order, r->factor)) return OD_OK;
  return od_fail(work, OD_INACCURATE, "The likelihood is lost to rounding at these parameters.");
}

static od_status factorise(od_regression *r, od_purpose purpose) {
  OD_TRY(list_effects(r));
  OD_TRY(whiten(r, purpose));
  r->coefficients = od_doubles(r->panel->work, r->count);
  OD_TRY(r->is_shared ? factor_shared(r)
                      : od_factor_columns(r->panel->work, r->pass.rows * r->panel->k, r->pass.count,
                                          r->pass.columns, &r->factor));
  for (size_t u = 0; u < r->integrated; u++) r->logdet += 2 * log(r->factor[u * (r->count + 2)]);
  return OD_OK;
}

od_status od_regress(const od_panel *panel, const od_structure *shape, const double *parameters,
                     od_purpose purpose, od_regression *whole) {
  od_workspace *work = panel->work;
  od_system *system = od_take(work, 2, sizeof *system);
  od_joint_form *form = od_take(work, 1, sizeof *form);
  OD_TRY(od_allocated(work));
  *whole = (od_regression){panel, system, &panel->seen, od_is_shared(panel, shape), .form = form};
  OD_TRY(od_system_of(work, shape, parameters, system));
  for (size_t i = 0; i < shape->k; i++) {
    if (od_joint_sums(system->d[i]) <= panel->m) continue;
    return od_fail(work, OD_INACCURATE, "A d is too high for the values that are given.");
  }
  if (whole->is_shared) OD_TRY(od_scalar_system(work, system, system + 1));
  OD_TRY(od_joint_form_open(work, system + whole->is_shared, panel->rows, form));
  OD_TRY(factorise(whole, purpose));
  od_copy(whole->count, whole->factor + whole->count * (whole->count + 1), whole->coefficients);
  od_solve_upper(whole->count, whole->factor, whole->count + 1, whole->coefficients);
  return OD_OK;
}

od_status od_regress_part(const od_regression *whole, const od_cells *cells, od_regression *part) {
  *part =
      (od_regression){whole->panel, whole->system, cells, whole->is_shared, .form = whole->form};
  return factorise(part, OD_WHITEN);
}

void od_solve_integrated(od_regression *r, const double *mean) {
  const size_t order = r->count + 1;
  od_copy(r->integrated, r->factor + r->count * order, r->coefficients);
  od_copy(r->count - r->integrated, mean, r->coefficients + r->integrated);
  for (size_t u = r->integrated; u < r->count; u++) {
    od_add_scaled(r->integrated, -r->coefficients[u], r->factor + u * order, r->coefficients);
  }
  od_solve_upper(r->integrated, r->factor, order, r->coefficients);
}

od_status od_residual_weights(const od_regression *r, double **weights) {
  const size_t k = r->panel->k;
  const size_t width = r->pass.count;
  *weights = od_zeros(r->panel->work, width * k);
  OD_TRY(od_allocated(r->panel->work));
  for (size_t i = 0; i < k; i++) (*weights)[width - k + i + i * width] = 1;
  for (size_t u = 0; u < r->count; u++) {
    (*weights)[r->effect[u].column + r->effect[u].component * width] = -r->coefficients[u];
  }
  return OD_OK;
}
