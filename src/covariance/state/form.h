/* A process in state-space form.
 *
 * The state is the nodes of the driver's mixture, and then some slots: the last values of
 * w = u / phi(B), theta(B) w, and its running sums, ordinary and seasonal. A step decays the nodes,
 * puts u, which is their sum and something new, in the slot `input`, and makes a few moves. The
 * slot `output` then holds the signal. Past values stay in their slots, which are used in turn. */
#ifndef OD_COVARIANCE_STATE_FORM_H
#define OD_COVARIANCE_STATE_FORM_H

#include "covariance/state/flow.h"
#include "model/process.h"

/* A place in the state that goes round from `begin` to just before `end`. */
typedef struct {
  size_t at, begin, end;
} od_slot;

/* state[to] = keep * state[to] + factor * state[from], where keep is 0 or 1. */
typedef struct {
  od_slot to, from;
  double keep, factor;
} od_move;

typedef struct {
  od_flow *flow; /* NULL, or what makes each step. Only the sizes and `output` are then set. */
  od_mixture mixture;
  size_t nodes, size; /* the slots are the rest */
  size_t stride;      /* the size, in whole panels */
  od_slot input, output;
  od_move *move;
  size_t moves;
  od_polynomial phi;
  bool stationary; /* there is no sum */
} od_form;

/* Takes scratch for the form of `rows` values, with `seasonal_sums` at `period` besides the
 * factors' own. */
od_status od_form_open(od_workspace *work, const od_factors *factors, size_t seasonal_sums,
                       size_t period, size_t rows, od_form *form);

/* The slots' covariances with the whole state, a row for each, before the first move. The sums
 * start from zero. The rows come filled with zeros. */
od_status od_form_start(od_workspace *work, const od_form *form, double *rows);

/* Takes every slot to its place at the next time, or at the last. */
void od_form_tick(od_form *form, bool forwards);

/* Moves each of x's values for the slots as a tick moves the slots. */
void od_form_follow_tick(const od_form *form, double *x);

/* The moves into one slot come together, and are summed without waiting on memory. */
static inline void od_form_move(const od_form *form, double *state) {
  const od_move *const end = form->move + form->moves;
  for (const od_move *move = form->move; move < end;) {
    const size_t to = move->to.at;
    double sum = move->keep * state[to];
    for (; move < end && move->to.at == to; move++) sum += move->factor * state[move->from.at];
    state[to] = sum;
  }
}

/* The transpose of the whole step that leads to the present time. */
void od_form_step_transposed(const od_form *form, double *state);

#endif
