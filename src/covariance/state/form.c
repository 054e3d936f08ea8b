#include "covariance/state/form.h"

#include "numeric/vector.h"

static od_slot add_slots(od_form *form, size_t count) {
  form->size += count;
  return (od_slot){form->size - count, form->size - count, form->size};
}

/* Adds the polynomial's terms in past values of w to the output. */
static void add_lags(od_form *form, od_polynomial polynomial) {
  for (size_t lag = 1; lag <= polynomial.order; lag++) {
    const od_slot past = {form->input.end - lag, form->input.begin, form->input.end};
    const double factor = polynomial.c[lag - 1];
    if (factor != 0) form->move[form->moves++] = (od_move){form->output, past, 1, factor};
  }
}

/* Sends the output on to new slots, which either forget or keep what they held. */
static void add_stage(od_form *form, size_t slots, double keep) {
  const od_slot next = add_slots(form, slots);
  form->move[form->moves++] = (od_move){next, form->output, keep, 1};
  form->output = next;
}

od_status od_form_open(od_workspace *work, const od_factors *factors, size_t seasonal_sums,
                       size_t period, size_t rows, od_form *form) {
  const size_t p = factors->phi.order;
  const size_t q = factors->theta.order;
  const size_t sums = factors->sums + seasonal_sums;
  *form = (od_form){.phi = factors->phi, .stationary = sums == 0};
  form->move = od_take(work, p + q + 1 + sums, sizeof *form->move);
  OD_TRY(od_allocated(work));
  OD_TRY(od_mixture_open(work, factors->driver, factors->phi, rows + q, &form->mixture));
  form->size = form->nodes = form->mixture.count;
  form->output = form->input = add_slots(form, od_max_size(p, q) + 1);
  add_lags(form, factors->phi);
  if (q > 0) add_stage(form, 1, 0);
  add_lags(form, factors->theta);
  for (size_t i = 0; i < sums; i++) add_stage(form, i < factors->sums ? 1 : period, 1);
  form->stride = od_whole_panels(form->size);
  return OD_OK;
}

/* Slot 0 holds u_0, and the slot `lag` from the end of that ring holds w_(-lag). */
od_status od_form_start(od_workspace *work, const od_form *form, double *rows) {
  const od_mixture *mixture = &form->mixture;
  const size_t nodes = form->nodes;
  const size_t ring = form->input.end - form->input.begin;
  const od_mark mark = od_top(work);
  double *acvf = od_doubles(work, ring);
  double *loadings = od_doubles(work, nodes);
  OD_TRY(od_allocated(work));
  OD_TRY(od_mixture_autocovariances(work, mixture, form->phi, ring, acvf));
  od_mixture_loadings(mixture, form->phi, loadings);
  od_copy(nodes, mixture->weight, rows);
  rows[nodes] = mixture->variance + mixture->level;
  for (size_t slot = ring - 1; slot > 0; slot--) {
    double *row = rows + slot * form->stride;
    rows[nodes + slot] = row[nodes] =
        od_kernels()->fade(nodes, 0, mixture->decay, mixture->decay, loadings);
    od_copy(nodes, loadings, row);
    for (size_t k = 1; k < ring; k++) row[nodes + k] = acvf[k > slot ? k - slot : slot - k];
  }
  od_release(work, mark);
  return OD_OK;
}

static void turn(od_slot *slot, bool forwards) {
  if (forwards) {
    slot->at = slot->at + 1 == slot->end ? slot->begin : slot->at + 1;
  } else {
    slot->at = (slot->at == slot->begin ? slot->end : slot->at) - 1;
  }
}

void od_form_tick(od_form *form, bool forwards) {
  if (form->flow) {
    od_flow_move(form->flow, forwards ? form->flow->row + 1 : form->flow->row - 1);
    return;
  }
  turn(&form->input, forwards);
  turn(&form->output, forwards);
  for (size_t i = 0; i < form->moves; i++) {
    turn(&form->move[i].to, forwards);
    turn(&form->move[i].from, forwards);
  }
}

static void turn_ring(od_slot ring, double *x) {
  const double last = x[ring.end - 1];
  od_copy(ring.end - ring.begin - 1, x + ring.begin, x + ring.begin + 1);
  x[ring.begin] = last;
}

void od_form_follow_tick(const od_form *form, double *x) {
  od_slot ring = form->input;
  turn_ring(ring, x);
  for (const od_move *move = form->move; ring.end < form->size; move++) {
    if (move->to.begin != ring.begin) turn_ring(ring = move->to, x);
  }
}

static void flow_transposed(const od_flow *flow, double *state) {
  const size_t n = flow->nodes;
  double slots[OD_MOST_SLOTS];
  od_copy(flow->slots, state + n, slots);
  od_kernels()->multiply(n, state, flow->decay, state);
  od_fill(flow->slots, 0, state + n);
  for (size_t i = 0; i < flow->slots; i++) {
    if (slots[i] == 0) continue;
    od_add_scaled(n, slots[i], flow->step.from_nodes + i * n, state);
    for (size_t j = 0; j < flow->slots; j++)
      state[n + j] += slots[i] * flow->step.from_slots[j + i * flow->slots];
  }
}

void od_form_step_transposed(const od_form *form, double *state) {
  if (form->flow) {
    flow_transposed(form->flow, state);
    return;
  }
  for (size_t i = form->moves; i-- > 0;) {
    const od_move *move = form->move + i;
    state[move->from.at] += move->factor * state[move->to.at];
    state[move->to.at] *= move->keep;
  }
  od_kernels()->multiply(form->nodes, state, form->mixture.decay, state);
  od_kernels()->affine(form->nodes, 1, state[form->input.at], state, state);
  state[form->input.at] = 0;
}
