/* The state engine. Whatever the differences would cancel is a column, and is integrated out. */
#include <float.h>

#include "covariance/engines.h"
#include "numeric/vector.h"

/* Whether the filter is likely to step by rank one. A plain model is not credited with that, so as
 * to stay with the closed form, which is the more accurate. */
static bool steps_cheaply(const od_operator *op) {
  const od_design *design = op->design;
  const bool regular = design->gaps == 0 && design->seasonal_d == 0 && !design->noise_scale;
  return regular && !od_is_plain_arfima(&op->process) && od_sums_of(&op->process, design->m) == 0;
}

static double state_cost(const od_operator *op) {
  const od_design *design = op->design;
  const od_model *model = &op->process.arfima;
  if (op->recipe.filter || op->process.seasonal_memory != 0) return INFINITY;
  const double start = 4000; /* the nodes' weights */
  const double rows = (double)design->rows;
  const double nodes = (24 + 3 * log(rows)) / (op->process.is_coarse ? 2 : 1);
  const double slots = (double)(od_max_size(model->p, model->q) + od_cancelled_by(design) + 1);
  const double columns = (double)(od_cancelled_by(design) + design->terms + 1);
  const double covariance = steps_cheaply(op)
                                ? 30 + 5 * slots
                                : 0.14 * nodes * nodes + slots * (20 + 0.2 * (nodes + slots));
  const double passes = design->rows > design->past ? 3 : 1; /* the future takes two more */
  return start +
         rows * (passes * covariance + columns * (15 + 0.1 * slots) + od_projection_cost(columns));
}

/* Column `index` of a basis that starts with what the differences cancel, and goes on with the
 * trends whose differences are choose(t, i). It is triangular with a unit diagonal, so integrating
 * it out gives the likelihood of the differences with no Jacobian. */
static void fill_basis(const od_design *design, size_t index, double *x) {
  const size_t seasonal = design->seasonal_d * design->period;
  const od_timing *timing = &design->timing;
  for (size_t t = 0; t < design->rows && timing->time; t++) {
    x[t] = 1;
    for (size_t k = 1; k <= index; k++)
      x[t] *= (timing->time[t] - timing->time[0]) / timing->step / (double)k;
  }
  if (timing->time) return;
  od_fill(design->rows, 0, x);
  if (index < design->rows) x[index] = 1;
  const size_t sums = index < seasonal ? index / design->period + 1 : design->seasonal_d;
  od_difference_from_zero(design->period, -(int)sums, design->rows, x);
  if (index >= seasonal) od_difference_from_zero(1, -(int)(index - seasonal + 1), design->rows, x);
}

od_status od_level_columns(od_workspace *work, const od_design *design, bool own_trend,
                           od_columns *columns) {
  const size_t cancelled = od_cancelled_by(design);
  const size_t generated = cancelled + (own_trend ? 0 : design->trend_terms);
  *columns = (od_columns){
      .rows = design->rows, .count = cancelled + design->terms + 1, .integrated = cancelled};
  OD_TRY(od_columns_take(work, design->rows, columns));
  for (size_t i = 0; i < columns->count; i++) {
    if (i < generated) {
      fill_basis(design, i, columns->column[i]);
    } else {
      od_copy(design->rows, design->column[i - cancelled], columns->column[i]);
    }
  }
  return OD_OK;
}

/* Rounding acts as white noise, which matters where the spectrum is near zero. That is at the
 * lowest frequency that a run without gaps can resolve. */
double od_low_frequency_error(const od_design *design, const od_process *process) {
  size_t longest = 1;
  for (size_t i = 0, start = 0; i <= design->gaps; start = design->gap[i++] + 1) {
    longest = od_max_size(longest, design->gap[i] - start);
  }
  return DBL_EPSILON * od_process_spectrum(process, OD_PI / 2) /
         od_process_spectrum(process, OD_PI / (double)(longest + 1));
}

od_state_model od_state_model_of(const od_design *design, const od_process *process) {
  const double least_noise = design->timing.has_repeats ? 1e-8 : 0; /* or they have no density */
  return (od_state_model){.process = *process,
                          .timing = design->timing,
                          .seasonal_sums = design->seasonal_d,
                          .period = design->period,
                          .rows = design->rows,
                          .gap = design->gap,
                          .gaps = design->gaps,
                          .noise = fmax(process->noise, least_noise),
                          .noise_scale = design->noise_scale};
}

void od_drop_gaps(const od_design *design, od_columns *columns) {
  for (double **x = columns->column; x < columns->column + columns->count; x++) {
    for (size_t t = 0, passed = 0; t < columns->rows; t++) {
      (*x)[t - passed] = (*x)[t];
      passed += passed < design->gaps && t == design->gap[passed];
    }
  }
  columns->rows -= design->gaps;
}

static od_status state_whiten(od_workspace *work, od_operator *op) {
  const od_design *design = op->design;
  op->state = od_state_model_of(design, &op->process);
  op->first_row = op->first_time = 0;
  op->past = design->past;
  if (op->in_order) op->whitening.deviation = od_doubles(work, design->rows);
  OD_TRY(od_level_columns(work, design, op->recipe.own_trend, &op->columns));
  OD_TRY(od_factorise(work, &op->process, design->m, &op->state.factors));
  OD_TRY(od_state_whiten(work, &op->state, op->columns.count, op->columns.column, NULL,
                         &op->whitening));
  if (!op->in_order && design->gaps > 0 && op->columns.count > OD_DOTS)
    od_drop_gaps(design, &op->columns);
  op->whitening.rounding += od_low_frequency_error(design, &op->process);
  return OD_OK;
}

static od_status state_colour(od_workspace *work, od_operator *op, size_t count,
                              double *const *paths) {
  return od_state_colour(work, &op->state, op->past, count, paths);
}

static od_status state_future_variances(od_workspace *work, od_operator *op, double *out) {
  return od_state_future_variances(work, &op->state, op->past, out);
}

const od_engine_row od_state_engine = {"state", state_cost, state_whiten, state_colour,
                                       state_future_variances};
