#include "covariance/conditional.h"

#include "covariance/projection.h"
#include "model/model.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

/* The first row in which an integrated column is not zero. */
static size_t start_of(const od_operator *op, size_t column) {
  if (column < op->first_row || !od_has_gap_columns(op)) return column;
  return op->first_row + od_max_size(op->design->gap[column - op->first_row], op->first_time) -
         op->first_time;
}

static od_status integrate_out(od_workspace *work, od_conditional *c) {
  const od_columns *columns = &c->op.columns;
  const size_t count = columns->count;
  const od_recursive_fit regression = {count, columns->integrated, c->factor};
  double *row = od_doubles(work, count);
  OD_TRY(od_allocated(work));
  od_log_sum logs = od_no_logs();
  for (size_t t = 0, started = 0; t < c->op.past; t++) {
    while (started < columns->integrated && start_of(&c->op, started) <= t) started++;
    for (size_t i = 0; i < started; i++) row[i] = columns->column[i][t];
    for (size_t i = columns->integrated; i < count; i++) row[i] = columns->column[i][t];
    const double cosines = od_rotate_in(&regression, started, row);
    if (!isnan(c->deviation[t])) od_add_log(&logs, c->deviation[t]);
    c->deviation[t] = cosines > 0 ? c->deviation[t] / cosines : NAN;
    for (size_t i = columns->integrated; i < count; i++)
      columns->column[i][t] = cosines > 0 ? row[i] : 0;
    OD_TRY(od_spend(work, 20 + 2 * (double)started * (double)count));
  }
  c->op.whitening.logdet = 2 * od_total_log(logs);
  for (size_t i = 0; i < columns->integrated; i++) {
    if (c->factor[i + i * count] == 0) {
      return od_fail(work, OD_TOO_SHORT,
                     "`y` has too few observed values to determine the missing ones.");
    }
    for (size_t k = i + 1; k < count; k++) c->factor[i + k * count] = c->factor[k + i * count];
  }
  return OD_OK;
}

static od_status regress(od_workspace *work, od_conditional *c) {
  const size_t count = c->op.columns.count;
  const size_t skipped = c->op.columns.integrated;
  const size_t order = count - skipped;
  const od_columns rest = {
      .rows = c->op.past, .count = order, .column = c->op.columns.column + skipped};
  od_projection projection = {.order = order};
  OD_TRY(od_project(work, &rest, &projection));
  for (size_t i = 0; i < order; i++) {
    od_copy(order, projection.factor + i * order, c->factor + skipped + (skipped + i) * count);
  }
  c->coefficients = c->factor + (count - 1) * count;
  od_solve_upper(count - 1, c->factor, count, c->coefficients);
  return OD_OK;
}

od_status od_condition_design(od_workspace *work, const od_design *design,
                              const od_process *process, od_engine engine, od_conditional *c) {
  c->design = *design;
  od_operator *op = &c->op;
  *op = (od_operator){
      .design = &c->design, .process = *process, .in_order = true, .recipe.own_trend = true};
  if (engine == OD_ENGINE_STATE) op->wanted = OD_ENGINE_STATE;
  OD_TRY(od_operator_open(work, op));
  for (size_t i = 0; i < op->columns.polynomials; i++) { /* they start before any gap does */
    double **place = op->columns.column + op->recipe.theta.order + i;
    double *polynomial = place[design->gaps];
    memmove((void *)(place + 1), (const void *)place, design->gaps * sizeof *place);
    *place = polynomial;
  }
  c->deviation = c->op.whitening.deviation;
  c->factor = od_zeros(work, c->op.columns.count * c->op.columns.count);
  OD_TRY(od_allocated(work));
  OD_TRY(integrate_out(work, c));
  return regress(work, c);
}

od_status od_condition(od_workspace *work, const od_series *series, const od_options *options,
                       const double *parameters, od_span span, bool bounded,
                       od_conditional **result) {
  od_conditional *c = *result = od_take(work, 1, sizeof *c);
  OD_TRY(od_allocated(work));
  c->options = *options;
  const od_terms terms = od_terms_of(&c->options);
  OD_TRY(od_expand_checked(work, &terms, parameters, &c->expanded, &c->inflation));
  c->parameters = parameters;
  c->inflation = sqrt(c->inflation);
  const size_t m = bounded ? od_differences(c->options.under.d_max)
                           : od_least_differences(od_total_memory(&c->expanded.process));
  od_design design;
  OD_TRY(od_design_open(work, series, &c->options, m, span, &design));
  if (design.rows - design.past > OD_MAX_HORIZON) {
    return od_fail(work, OD_TOO_LARGE,
                   "A forecast may reach at most %d steps past the last observed value.",
                   OD_MAX_HORIZON);
  }
  if (!(od_total_memory(&c->expanded.process) < (double)m + 0.5)) {
    return od_fail(work, OD_INVALID, "`d` must be below the bound.");
  }
  return od_condition_design(work, &design, &c->expanded.process, c->options.engine, c);
}
