/* The Kalman filter in continuous time. Its `block` is the whole covariance of the nodes. Its
 * `rows` are the slots' covariances with those, and then with each other. */
#include "covariance/state/kalman.h"
#include "numeric/vector.h"

static double *among_slots(const od_kalman *filter) {
  return filter->rows + filter->form.flow->slots * filter->form.nodes;
}

/* Takes y y' from the nodes' covariance, and the whole covariance through the step. */
static void step_covariance(const od_kalman *filter, const double *y) {
  const od_flow *flow = filter->form.flow;
  const size_t n = flow->nodes;
  const size_t m = flow->slots;
  double *through = filter->spare;
  for (size_t i = OD_WEIGHTINGS; i < m; i++) {
    const double *weights = flow->step.from_nodes + i * n;
    od_dots(n, weights, (od_rows){filter->block, (ptrdiff_t)n}, n, through + i * n);
    od_add_scaled(n, -od_dot(n, y, weights), y, through + i * n);
  }
  filter->kernels->fade_weighted(n, y, flow->decay, od_min_size(m, OD_WEIGHTINGS),
                                 flow->step.from_nodes, filter->block, through);
  for (size_t a = 0; a < n; a++) filter->block[a + a * n] += flow->step.node_noise[a];
  od_flow_carry(flow, &flow->step, flow->decay, through, filter->rows, among_slots(filter));
  od_copy(m * n, through, filter->rows);
  od_copy(n, through + flow->output * n, filter->gain);
  od_copy(m, among_slots(filter) + flow->output * m, filter->gain + n);
}

od_status od_flow_filter_open(od_workspace *work, const od_process *process, od_timing timing,
                              size_t rows, size_t columns, od_kalman *filter) {
  od_flow *flow = od_take(work, 1, sizeof *flow);
  OD_TRY(od_allocated(work));
  OD_TRY(od_flow_open(work, process, timing, rows, flow));
  const size_t n = flow->nodes;
  const size_t size = n + flow->slots;
  *filter = (od_kalman){{.flow = flow,
                         .nodes = n,
                         .size = size,
                         .stride = n + OD_PANEL,
                         .output.at = n + flow->output},
                        od_kernels(),
                        .columns = columns};
  filter->states = od_zeros(work, columns * filter->form.stride);
  filter->gain = od_zeros(work, size);
  filter->block = od_zeros(work, n * n);
  filter->rows = od_zeros(work, flow->slots * size);
  filter->spare = od_zeros(work, n * (OD_MOST_SLOTS + 1));
  OD_TRY(od_allocated(work));
  for (size_t a = 0; a < n; a++) filter->block[a + a * n] = flow->variance[a];
  step_covariance(filter, filter->spare + n * OD_MOST_SLOTS);
  return OD_OK;
}

/* What is observed keeps the noise's share of its covariances, which a subtraction would lose. */
static void observe_slots(const od_kalman *filter, double noise, double precision) {
  const od_flow *flow = filter->form.flow;
  const size_t n = flow->nodes;
  const size_t m = flow->slots;
  const double *gain = filter->gain;
  const double left = precision > 0 ? noise * precision : 1;
  for (size_t i = 0; i < m; i++) {
    double *cross = filter->rows + i * n;
    if (i == flow->output) {
      od_scale(n, left, cross);
    } else {
      od_add_scaled(n, -precision * gain[n + i], gain, cross);
    }
    for (size_t j = 0; j < m; j++) {
      double *x = among_slots(filter) + j + i * m;
      *x = i == flow->output || j == flow->output ? left * *x
                                                  : *x - precision * gain[n + i] * gain[n + j];
    }
  }
}

od_status od_flow_filter_step(od_workspace *work, od_kalman *filter, double noise, double precision,
                              const double *errors) {
  od_flow *flow = filter->form.flow;
  const size_t n = flow->nodes;
  const size_t m = flow->slots;
  double *y = filter->spare + n * OD_MOST_SLOTS;
  od_flow_move(flow, ++filter->time);
  for (size_t c = 0; c < filter->columns; c++) {
    double *state = filter->states + c * filter->form.stride;
    double slots[OD_MOST_SLOTS];
    filter->kernels->axpy(n, precision * errors[c], filter->gain, state, state);
    for (size_t i = 0; i < m; i++)
      slots[i] = state[n + i] + precision * errors[c] * filter->gain[n + i];
    for (size_t i = 0; i < m; i++) {
      state[n + i] = filter->kernels->dot(n, flow->step.from_nodes + i * n, state) +
                     od_short_dot(m, flow->step.from_slots + i * m, slots);
    }
    filter->kernels->multiply(n, state, flow->decay, state);
  }
  observe_slots(filter, noise, precision);
  filter->kernels->affine(n, sqrt(precision), 0, filter->gain, y);
  step_covariance(filter, y);

  if (filter->time % OD_FLUSH_PERIOD != 0) return OD_OK;
  od_flush(filter->columns * filter->form.stride, filter->states);
  od_flush(n * n, filter->block);
  return od_spend(work, 8.0 * OD_FLUSH_PERIOD * (double)(n * (n + filter->columns)));
}
