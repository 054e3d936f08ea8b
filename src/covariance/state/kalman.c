#include "covariance/state/kalman.h"

#include "numeric/vector.h"

/* The rank-one recursion never corrects the rounding of its start, which is relative to this. */
static const double largest_rank_one_variance = 100;

static size_t block_size(size_t nodes) {
  return nodes * (nodes + OD_PANEL) / 2;
}

static double *row_of(const od_kalman *filter, size_t slot) {
  return filter->rows + (slot - filter->form.nodes) * filter->form.stride;
}

static void move_covariance(od_kalman *filter) {
  const od_form *form = &filter->form;
  for (const od_move *move = form->move; move < form->move + form->moves; move++) {
    const size_t to = move->to.at;
    const double *from = row_of(filter, move->from.at);
    double *row = row_of(filter, to);
    if (move->keep == 0) {
      filter->kernels->affine(form->stride, move->factor, 0, from, row);
    } else {
      filter->kernels->axpy(form->stride, move->factor, from, row, row);
    }
    row[to] = move->keep * row[to] + move->factor * row[move->from.at];
    for (size_t slot = form->nodes; slot < form->size; slot++) row_of(filter, slot)[to] = row[slot];
  }
  od_copy(form->stride, row_of(filter, form->output.at), filter->gain);
}

od_status od_kalman_open(od_workspace *work, const od_factors *factors, size_t seasonal_sums,
                         size_t period, size_t rows, size_t columns, bool regular,
                         od_kalman *filter) {
  *filter = (od_kalman){.kernels = od_kernels(), .columns = columns};
  const od_form *form = &filter->form;
  OD_TRY(od_form_open(work, factors, seasonal_sums, period, rows, &filter->form));
  filter->states = od_zeros(work, (columns + 1) * form->stride);
  filter->gain = od_doubles(work, form->stride);
  filter->block = od_zeros(work, block_size(form->nodes) + 1);
  filter->rows = od_zeros(work, (form->size - form->nodes) * form->stride);
  filter->spare = od_doubles(work, form->nodes);
  OD_TRY(od_allocated(work));
  filter->change = filter->states + columns * form->stride;
  filter->block[0] = form->mixture.level;
  OD_TRY(od_form_start(work, form, filter->rows));
  move_covariance(filter);
  filter->rank_one =
      regular && form->stationary &&
      od_kalman_variance(filter) < largest_rank_one_variance * form->mixture.variance;
  return OD_OK;
}

/* Adds a multiple of the gain to a state or a row, and takes it as far as the next time's moves. */
static inline double advance(const od_kalman *filter, double multiple, double *state) {
  const od_form *form = &filter->form;
  const size_t nodes = form->nodes;
  const size_t slots = multiple == 0 ? 0 : form->size - nodes; /* as in a gap */
  if (slots >= OD_PANEL) {
    filter->kernels->axpy(slots, multiple, filter->gain + nodes, state + nodes, state + nodes);
  } else {
    for (size_t i = nodes; i < nodes + slots; i++) state[i] += multiple * filter->gain[i];
  }
  return state[form->input.at] =
             filter->kernels->fade(nodes, multiple, filter->gain, form->mixture.decay, state);
}

static void step_covariance(od_kalman *filter, double precision) {
  const od_form *form = &filter->form;
  const od_mixture *mixture = &form->mixture;
  const size_t input = form->input.at;
  double *u = row_of(filter, input);
  for (size_t slot = form->nodes; slot < form->size; slot++) {
    if (slot == input) continue;
    u[slot] = advance(filter, -precision * filter->gain[slot], row_of(filter, slot));
  }
  filter->kernels->affine(form->nodes, sqrt(precision), 0, filter->gain, filter->spare);
  filter->kernels->fade_symmetric(form->nodes, filter->spare, mixture->decay, filter->block, u);
  u[input] = mixture->variance + filter->kernels->fade(form->nodes, 0, u, mixture->decay, u);
  filter->kernels->axpy(form->nodes, 1, mixture->weight, u, u);
  if (form->nodes > 0) u[0] -= mixture->level; /* which the constant's own variance supplies */
  move_covariance(filter);
}

/* The change is filtered like a column of zeros, once the first gain has started it. */
static void step_rank_one(od_kalman *filter, double precision, double error) {
  const od_form *form = &filter->form;
  const bool first = filter->time == 1;
  double *change = filter->change;
  if (first) filter->weight = precision;
  advance(filter, first ? 1 : precision * error, change);
  od_form_move(form, change);

  od_form_follow_tick(form, filter->gain);
  const double seen = change[form->output.at];
  filter->kernels->axpy(form->size, -filter->weight * seen, change, filter->gain, filter->gain);
  filter->weight *= 1 - filter->weight * seen * seen * precision;
}

static od_status tidy(od_workspace *work, od_kalman *filter) {
  const od_form *form = &filter->form;
  const size_t rows = filter->rank_one ? 0 : form->size - form->nodes;
  const size_t block = filter->rank_one ? 0 : block_size(form->nodes);
  const size_t states = (filter->columns + 1) * form->stride;
  od_flush(states, filter->states);
  od_flush(rows * form->stride, filter->rows);
  od_flush(block, filter->block);
  return od_spend(work, 4 * OD_FLUSH_PERIOD * (double)(states + rows * form->stride + block));
}

od_status od_kalman_step(od_workspace *work, od_kalman *filter, double noise,
                         const double *errors) {
  od_form *form = &filter->form;
  const double precision = 1 / (od_kalman_variance(filter) + noise);
  if (!(precision >= 0)) {
    return od_fail(work, OD_INACCURATE,
                   "The state engine has lost its accuracy at these "
                   "parameters: a variance has been rounded away.");
  }
  if (form->flow) return od_flow_filter_step(work, filter, noise, precision, errors);
  const double change_error = -filter->change[form->output.at];
  od_form_tick(form, true);
  filter->time++;
  for (size_t i = 0; i < filter->columns; i++) {
    double *state = filter->states + i * form->stride;
    advance(filter, precision * errors[i], state);
    od_form_move(form, state);
  }
  if (filter->rank_one) {
    step_rank_one(filter, precision, change_error);
  } else {
    step_covariance(filter, precision);
  }
  return filter->time % OD_FLUSH_PERIOD == 0 ? tidy(work, filter) : OD_OK;
}
