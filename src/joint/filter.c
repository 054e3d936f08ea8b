/* The filter keeps the covariance of the state's error, less the stationary covariance of the nodes
 * and the lags, which it never needs. So a step adds the form's `covariance` in place of a shock's.
 *
 * If all is observed, that matrix falls by C C' at each step, where C has k columns (Morf, Sidhu
 * and Kailath 1974). Hyperbolic rotations against C then give the next gains. */
#include "joint/filter.h"

#include "numeric/linalg.h"
#include "numeric/vector.h"

typedef struct {
  od_workspace *work;
  const od_joint_form *form;
  const od_pass *pass;
  size_t k, stride;
  double *states, *innovations; /* of each column */
  double *root;  /* by row, the Cholesky factor of the covariance of the row's cells */
  double *gains; /* of the row's cells, over their deviations; 0 for one that is not observed */
  double *matrix, *spare; /* the covariance, or else */
  double *change;         /* C */
  double *kept;           /* NULL, or the gain of every cell, for the smoother */
} filter;

static bool is_observed(const od_pass *pass, size_t cell) {
  return !pass->has || pass->has[cell];
}

/* The covariance of the state with a series, given the earlier rows. */
static void cover(const filter *f, size_t series, double *out) {
  const od_joint_form *form = f->form;
  od_fill(f->stride, 0, out);
  for (size_t j = 0; j < f->k; j++) {
    const double share = form->system->inverse[series + j * f->k];
    const double *row = f->matrix ? f->matrix + (form->chain[j + 1] - 1) * f->stride
                                  : form->covariance + j * f->stride;
    if (share != 0) od_add_scaled(f->stride, share, row, out);
  }
}

static void find_gains(const filter *f, size_t row) {
  const od_pass *pass = f->pass;
  for (size_t i = 0, cell = row * f->k; i < f->k; i++, cell++) {
    double *gain = f->gains + i * f->stride;
    cover(f, i, gain);
    if (pass->variance) pass->variance[cell] = od_joint_read(f->form, i, gain);
    if (is_observed(pass, cell)) {
      for (const double *earlier = f->gains; earlier < gain; earlier += f->stride) {
        od_add_scaled(f->stride, -od_joint_read(f->form, i, earlier), earlier, gain);
      }
      od_scale(f->stride, 1 / sqrt(od_joint_read(f->form, i, gain)), gain);
    }
    if (f->kept) od_copy(f->stride, gain, f->kept + cell * f->stride);
    if (!is_observed(pass, cell)) od_fill(f->stride, 0, gain);
  }
}

/* matrix = S matrix S', for a step S and a symmetric matrix. */
static void step_both_sides(const filter *f, void (*step)(const od_joint_form *, double *)) {
  const size_t size = f->form->chain[f->k];
  for (size_t i = 0; i < size; i++) step(f->form, f->matrix + i * f->stride);
  od_transpose(f->stride, f->matrix);
  for (size_t i = 0; i < size; i++) step(f->form, f->matrix + i * f->stride);
}

/* The running sums would magnify any rounding that left the matrix unsymmetric. */
static void add_shock(const filter *f) {
  const od_joint_form *form = f->form;
  for (size_t j = 0; j < f->k; j++) {
    for (size_t at = form->chain[j]; at < form->chain[j + 1]; at++) {
      od_add_scaled(f->stride, 1, form->covariance + j * f->stride, f->matrix + at * f->stride);
    }
  }
  for (size_t at = form->chain[f->k]; at-- > f->k * form->nodes;) {
    for (size_t i = 0; i < at; i++) f->matrix[at + i * f->stride] = f->matrix[i + at * f->stride];
  }
}

/* Adds to each of so many states the gains times its k weights. Both have whole panels of them. */
static void add_gains(const filter *f, size_t count, const double *weights, double *states) {
  od_kernels()->product(od_whole_panels(count), f->stride, f->k,
                        (od_rows){weights, (ptrdiff_t)f->k},
                        (od_rows){f->gains, (ptrdiff_t)f->stride}, true, states, f->stride);
}

static void step_matrix(const filter *f) {
  for (size_t at = 0; at < f->stride; at++) {
    for (size_t i = 0; i < f->k; i++) f->spare[i + at * f->k] = -f->gains[at + i * f->stride];
  }
  add_gains(f, f->stride, f->spare, f->matrix);
  step_both_sides(f, od_joint_advance);
  add_shock(f);
}

/* Once a row is observed, the chains are known, and C has no part in them. */
static void step_change(const filter *f, size_t row) {
  const od_joint_form *form = f->form;
  if (row == 0) od_copy(f->k * f->stride, f->gains, f->change);
  for (size_t j = 0; j < f->k; j++) {
    double *change = f->change + j * f->stride;
    od_fill(f->stride - form->chain[0], 0, change + form->chain[0]);
    od_joint_advance(form, change);
  }

  /* Each rotation follows two others, so that those on one diagonal need not wait on each other. */
  for (size_t sum = 0; sum + 1 < 2 * f->k; sum++) {
    for (size_t i = sum < f->k ? 0 : sum + 1 - f->k; i <= sum && i < f->k; i++) {
      double *gain = f->gains + i * f->stride;
      double *change = f->change + (sum - i) * f->stride;
      const double ratio = od_joint_read(form, i, change) / od_joint_read(form, i, gain);
      const double secant = 1 / sqrt((1 - ratio) * (1 + ratio));
      od_kernels()->mix(f->stride, secant, -ratio * secant, -ratio * secant, gain, change);
    }
  }
}

/* Takes a column's row to its innovations, or back. */
static void innovate(const filter *f, size_t row, const double *state, double *x, double *errors,
                     double *innovations) {
  for (size_t i = 0; i < f->k; i++) {
    const double *root = f->root + i * f->k;
    const double foreseen = od_joint_read(f->form, i, state);
    const double mean = foreseen + od_short_dot(i, root, innovations);
    if (errors) errors[i] = x[i] - foreseen;
    innovations[i] = f->pass->colours ? x[i] : (x[i] - mean) / root[i];
    if (!is_observed(f->pass, row * f->k + i)) innovations[i] = 0;
    x[i] = f->pass->colours ? mean + root[i] * innovations[i] : innovations[i];
  }
}

static void take_row(const filter *f, size_t row) {
  const od_pass *pass = f->pass;
  const size_t cells = (pass->rows - pass->from) * f->k;
  for (size_t c = 0, at = (row - pass->from) * f->k; c < pass->count; c++, at += cells) {
    innovate(f, row, f->states + c * f->stride, pass->columns + at,
             pass->errors ? pass->errors + at : NULL, f->innovations + c * f->k);
  }
  add_gains(f, pass->count, f->innovations, f->states);
  for (size_t c = 0; c < pass->count; c++) od_joint_advance(f->form, f->states + c * f->stride);
}

static od_status find_root(const filter *f, size_t row) {
  for (size_t i = 0, cell = row * f->k; i < f->k; i++, cell++) {
    double *root = f->root + i * f->k;
    for (size_t j = 0; j <= i; j++) root[j] = od_joint_read(f->form, i, f->gains + j * f->stride);
    if (!is_observed(f->pass, cell)) root[i] = 1;
    if (f->pass->deviation) f->pass->deviation[cell] = root[i];
    if (root[i] > 0) continue;
    return od_fail(f->work, OD_INACCURATE, "A variance is rounded away at these parameters.");
  }
  return OD_OK;
}

static od_status end_row(const filter *f, size_t row) {
  const size_t moving = f->stride * (f->matrix ? f->stride : f->k);
  const size_t states = f->stride * f->pass->count;
  if ((row + 1) % OD_FLUSH_PERIOD == 0) {
    od_flush(moving, f->matrix ? f->matrix : f->change);
    od_flush(states, f->states);
  }
  return od_spend(f->work, (double)((f->k + 8) * (moving + states)));
}

static od_status run_forwards(const filter *f) {
  const od_pass *pass = f->pass;
  if (f->matrix) add_shock(f);
  for (size_t row = 0; row < pass->rows; row++) {
    if (f->matrix || row == 0) find_gains(f, row);
    OD_TRY(find_root(f, row));
    if (row >= pass->from) take_row(f, row);
    if (f->matrix) {
      step_matrix(f);
    } else {
      step_change(f, row);
    }
    OD_TRY(end_row(f, row));
  }
  return OD_OK;
}

/* ---- The smoother of Durbin and Koopman (2012, section 6.4), whose r and N are in the places of
 * the states and the matrix ---- */

/* Adds to a state `factor` times the weights that read a series from one. */
static void add_reading(const filter *f, size_t series, double factor, double *state) {
  for (size_t j = 0; j < f->k; j++) {
    state[f->form->chain[j + 1] - 1] += factor * f->form->system->inverse[series + j * f->k];
  }
}

static void smooth_cell(const filter *f, size_t cell) {
  const od_pass *pass = f->pass;
  const size_t cells = pass->rows * f->k;
  const size_t series = cell % f->k;
  const double *gain = f->kept + cell * f->stride;
  double *weighted = f->spare;
  od_dots(f->stride, gain, (od_rows){f->matrix, (ptrdiff_t)f->stride}, f->stride, weighted);
  const double explained = od_dot(f->stride, gain, weighted);
  if (!is_observed(pass, cell)) {
    pass->variance[cell] = fmax(pass->variance[cell] - explained, 0);
    for (size_t c = 0; c < pass->count; c++) {
      pass->errors[cell + c * cells] -= od_dot(f->stride, gain, f->states + c * f->stride);
    }
    return;
  }

  const double precision = 1 / od_joint_read(f->form, series, gain);
  for (size_t c = 0; c < pass->count; c++) {
    double *state = f->states + c * f->stride;
    const double surprise = pass->columns[cell + c * cells] - od_dot(f->stride, gain, state);
    add_reading(f, series, precision * surprise, state);
  }
  add_reading(f, series, -precision * (1 + explained) / 2, weighted);
  od_scale(f->stride, -precision, weighted);
  for (size_t at = 0; at < f->stride; at++) {
    add_reading(f, series, weighted[at], f->matrix + at * f->stride);
  }
  for (size_t j = 0; j < f->k; j++) {
    od_add_scaled(f->stride, f->form->system->inverse[series + j * f->k], weighted,
                  f->matrix + (f->form->chain[j + 1] - 1) * f->stride);
  }
}

/* Within a row, the cells that are not observed come first in time. */
static od_status run_backwards(const filter *f) {
  od_fill(f->stride * f->stride, 0, f->matrix);
  od_fill(f->pass->count * f->stride, 0, f->states);
  for (size_t row = f->pass->rows; row-- > 0;) {
    for (size_t turn = 2 * f->k; turn-- > 0;) {
      const size_t cell = row * f->k + turn % f->k;
      if (is_observed(f->pass, cell) == (turn >= f->k)) smooth_cell(f, cell);
    }
    for (size_t c = 0; c < f->pass->count; c++) {
      od_joint_retreat(f->form, f->states + c * f->stride);
    }
    step_both_sides(f, od_joint_retreat);
    OD_TRY(end_row(f, row));
  }
  return OD_OK;
}

od_status od_joint_filter(od_workspace *work, const od_joint_form *form, const od_pass *pass) {
  const od_mark mark = od_top(work);
  const size_t k = form->system->k;
  const size_t stride = form->stride;
  filter f = {work, form,   pass,
              k,    stride, .states = od_zeros(work, od_whole_panels(pass->count) * stride)};
  f.innovations = od_zeros(work, od_whole_panels(pass->count) * k);
  f.root = od_doubles(work, k * k);
  f.gains = od_doubles(work, k * stride);
  f.spare = f.change = od_doubles(work, k * stride);
  if (pass->errors || (pass->has && memchr(pass->has, false, pass->rows * k))) {
    f.matrix = od_zeros(work, stride * stride);
  }
  if (pass->smooths) f.kept = od_doubles(work, pass->rows * k * stride);
  OD_TRY(od_allocated(work));
  OD_TRY(run_forwards(&f));
  if (f.kept && f.matrix) OD_TRY(run_backwards(&f));
  od_release(work, mark);
  return OD_OK;
}
