/* The node at s has the rate sqrt(s^2 + tempering^2), and the intensity
 * 2 sin(pi delta) / pi * s^(2 - 2 delta) for each unit of log s. The rule is the trapezoid's in u,
 * for log s = u - exp(-u) + exp(u - top) and a constant. The nodes at its ends gather all beyond
 * them.
 *
 * A passage has no closed form that keeps its digits at every rate. But two in a row make another,
 * so doubling an instant gives any length, and those between are interpolated in the log of the
 * length.
 */
#include "covariance/state/flow.h"

#include <float.h>

#include "numeric/linalg.h"
#include "numeric/vector.h"

static const double widest_spacing = 0.42;
static const double coarse_spacing = 0.75;
static const double lowest_u = -2.8;
static const double lifetimes = 30;     /* after which an exponential is spent */
static const double fastest_rate = 3e8; /* times the shortest piece */
static const double instant = 1e-4;     /* times the fastest rate. Its square is the error. */

/* ---- Passages ---- */

static size_t size_of(const od_flow *f) {
  return 2 * (f->nodes + f->slots * (f->nodes + f->slots));
}

static od_passage passage_at(const od_flow *f, double *block) {
  double *noise = block + size_of(f) / 2;
  const size_t n = f->nodes;
  return (od_passage){block, block + n, block + n * (1 + f->slots),
                      noise, noise + n, noise + n * (1 + f->slots)};
}

static void make_identity(const od_flow *f, const od_passage *x) {
  od_fill(size_of(f), 0, x->loss);
  for (size_t i = 0; i < f->slots; i++) x->from_slots[i + i * f->slots] = 1;
}

void od_flow_carry(const od_flow *f, const od_passage *by, const double *decay, double *through,
                   const double *cross, double *among) {
  const od_kernel_set *kernels = od_kernels();
  const size_t n = f->nodes;
  const size_t m = f->slots;
  double with_slots[OD_MOST_SLOTS][OD_MOST_SLOTS]; /* of each new slot with the old ones */
  for (size_t i = 0; i < m; i++) {
    const double *shares = by->from_slots + i * m;
    for (size_t j = 0; j < m; j++) {
      if (shares[j] != 0)
        kernels->axpy(n, shares[j], cross + j * n, through + i * n, through + i * n);
      with_slots[i][j] = kernels->dot(n, by->from_nodes + i * n, cross + j * n) +
                         od_short_dot(m, shares, among + j * m);
    }
  }
  for (size_t i = 0; i < m; i++, through += n) {
    for (size_t j = 0; j <= i; j++) {
      among[i + j * m] = among[j + i * m] = by->slot_noise[j + i * m] +
                                            kernels->dot(n, through, by->from_nodes + j * n) +
                                            od_short_dot(m, with_slots[i], by->from_slots + j * m);
    }
    kernels->multiply(n, through, decay, through);
    kernels->axpy(n, 1, by->cross_noise + i * n, through, through);
  }
}

/* Extends the step by another passage, which may be itself. */
static void extend(od_flow *f, od_passage next) {
  const od_kernel_set *kernels = od_kernels();
  const size_t n = f->nodes;
  const size_t m = f->slots;
  const od_passage first = f->step;
  const od_passage both = f->product;
  kernels->affine(n, -1, 1, first.loss, f->decay);
  kernels->multiply(n, next.loss, f->decay, both.loss);
  kernels->axpy(n, 1, first.loss, both.loss, both.loss);
  for (size_t i = 0; i < m; i++) {
    double *row = both.from_nodes + i * n;
    kernels->multiply(n, next.from_nodes + i * n, f->decay, row);
    kernels->multiply(n, next.from_nodes + i * n, first.node_noise, both.cross_noise + i * n);
    od_fill(m, 0, both.from_slots + i * m);
    for (size_t j = 0; j < m; j++) {
      const double share = next.from_slots[j + i * m];
      if (share == 0) continue;
      kernels->axpy(n, share, first.from_nodes + j * n, row, row);
      for (size_t k = 0; k < m; k++)
        both.from_slots[k + i * m] += share * first.from_slots[k + j * m];
    }
  }

  kernels->affine(n, -1, 1, next.loss, f->decay);
  kernels->multiply(n, first.node_noise, f->decay, both.node_noise);
  kernels->multiply(n, both.node_noise, f->decay, both.node_noise);
  kernels->axpy(n, 1, next.node_noise, both.node_noise, both.node_noise);
  od_copy(m * m, first.slot_noise, both.slot_noise);
  od_flow_carry(f, &next, f->decay, both.cross_noise, first.cross_noise, both.slot_noise);
  f->step = both;
  f->product = first;
}

/* Ends a passage with slot `to` at `keep` times itself plus `factor` times another. */
static void add_slot(const od_flow *f, const od_passage *x, size_t to, double keep, size_t from,
                     double factor) {
  double *const matrices[] = {x->from_nodes, x->cross_noise, x->from_slots, x->slot_noise};
  const size_t m = f->slots;
  for (size_t i = 0; i < 4; i++) {
    const size_t n = i < 2 ? f->nodes : m;
    od_scale(n, keep, matrices[i] + to * n);
    od_add_scaled(n, factor, matrices[i] + from * n, matrices[i] + to * n);
  }
  for (double *row = x->slot_noise; row < x->slot_noise + m * m; row += m) {
    row[to] = keep * row[to] + factor * row[from];
  }
}

/* ---- The table ---- */

/* What is known exactly is not left to gather the rounding of many doublings. */
static void restore_identities(const od_flow *f) {
  const od_passage *x = &f->step;
  const size_t n = f->nodes;
  for (size_t i = 0; i < f->chain; i++) x->from_slots[i + i * f->slots] = 1 - x->loss[0];
  if (!f->has_sum) return;
  od_kernels()->affine(n, -1, x->loss[0], x->loss, x->from_nodes);
  od_copy(n, x->node_noise, x->cross_noise);
  for (size_t i = 0; i < f->slots; i++) {
    double sum = 0;
    for (size_t a = 0; a < n; a++) sum += x->cross_noise[a + i * n];
    x->slot_noise[i] = x->slot_noise[i * f->slots] = sum;
  }
}

/* In the step, the slot of the mean has the integral. */
static void begin_instant(const od_flow *f, double length) {
  const od_passage *x = &f->step;
  make_identity(f, x);
  for (size_t a = 0; a < f->nodes; a++) {
    const double loss = x->loss[a] = -expm1(-f->rate[a] * length);
    const double duration = f->rate[a] > 0 ? loss / f->rate[a] : length;
    x->node_noise[a] = f->intensity[a] * duration * (1 - loss / 2);
    x->from_nodes[a] = duration;
    x->cross_noise[a] = f->intensity[a] * duration * duration / 2;
  }
  for (size_t i = 1; i < od_min_size(f->chain + 1, f->slots); i++) {
    x->from_slots[i - 1 + i * f->slots] = f->is_slope ? f->tempering * length : length;
  }
  restore_identities(f);
}

static void lengthen(od_flow *f, od_passage by) {
  extend(f, by);
  restore_identities(f);
}

/* Keeps the step, with the mean over this length alone in its slot. */
static void keep_step(const od_flow *f, double length, double *block) {
  const od_passage x = passage_at(f, block);
  const size_t mean = f->chain;
  od_copy(size_of(f), f->step.loss, block);
  if (mean == f->slots) return;
  x.from_slots[mean + mean * f->slots] = 0;
  add_slot(f, &x, mean, 1 / length, 0, f->is_slope ? 1 / length : 0);
  if (f->is_slope) x.from_slots[mean * f->slots] -= 1 / length;
}

/* In 32nds of the start of an octave. Their logs are close to Chebyshev's points. */
static const int point_length[OD_OCTAVE_POINTS] = {32, 33, 35, 39, 43, 48, 53, 58, 62, 64};

static void weigh_points(od_flow *f) {
  for (size_t i = 0; i < OD_OCTAVE_POINTS; i++) f->place[i] = log2(point_length[i] / 32.0);
  for (size_t i = 0; i < OD_OCTAVE_POINTS; i++) {
    f->weight[i] = 1;
    for (size_t j = 0; j < OD_OCTAVE_POINTS; j++) {
      if (j != i) f->weight[i] /= f->place[i] - f->place[j];
    }
  }
}

/* Makes the step so many times as long as the piece, by the binary digits of the count. */
static void repeat_piece(od_flow *f, int count) {
  od_copy(size_of(f), f->piece.loss, f->step.loss);
  for (int digit = ilogb(count) - 1; digit >= 0; digit--) {
    lengthen(f, f->step);
    if (count & (1 << digit)) lengthen(f, f->piece);
  }
}

static od_status make_table(od_workspace *work, od_flow *f, const double range[2]) {
  const size_t size = size_of(f);
  const int first = ilogb(instant / f->rate[f->nodes - 1]);
  f->lowest = ilogb(range[0]);
  const int octaves = ilogb(range[1]) - f->lowest + 1;
  const int piece = f->lowest - ilogb(point_length[0]);
  f->table = od_doubles(work, (size_t)octaves * OD_OCTAVE_POINTS * size);
  OD_TRY(od_allocated(work));
  weigh_points(f);
  begin_instant(f, ldexp(1, first));
  for (int octave = first; octave < piece; octave++) lengthen(f, f->step);
  od_copy(size, f->step.loss, f->piece.loss);
  for (size_t point = 0; point < OD_OCTAVE_POINTS; point++) {
    repeat_piece(f, point_length[point]);
    for (int i = 0; i < octaves; i++) {
      if (i > 0) lengthen(f, f->step);
      keep_step(f, ldexp(point_length[point], piece + i),
                f->table + ((size_t)i * OD_OCTAVE_POINTS + point) * size);
    }
  }
  return od_spend(work, (double)((size_t)(octaves + 12) * OD_OCTAVE_POINTS * size * 20));
}

/* By the barycentric formula. */
static void look_up(const od_flow *f, double length, const od_passage *x) {
  const int octave = ilogb(length);
  const double place = log2(ldexp(length, -octave));
  double weight[OD_OCTAVE_POINTS];
  double sum = 0;
  for (size_t i = 0; i < OD_OCTAVE_POINTS; i++)
    sum += weight[i] = f->weight[i] / (place - f->place[i] + 1e-100);
  od_scale(OD_OCTAVE_POINTS, 1 / sum, weight);
  const double *block = f->table + (size_t)(octave - f->lowest) * OD_OCTAVE_POINTS * size_of(f);
  od_multiply(size_of(f), OD_OCTAVE_POINTS, 1, block, weight, x->loss);
}

/* ---- The nodes ---- */

typedef struct {
  double delta, spacing, top, log_scale;
} rule;

static double log_rate_at(const rule *r, double u) {
  return r->log_scale + u - exp(-u) + exp(u - r->top);
}

/* The intensity at u, times s to a power. */
static double intensity_at(const rule *r, double u, double power) {
  const double factor = 2 * sin(OD_PI * fmin(r->delta, 1 - r->delta)) / OD_PI * r->spacing;
  const double stretch = 1 + exp(-u) + exp(u - r->top);
  return factor * stretch * exp(((2 + power) - 2 * r->delta) * log_rate_at(r, u));
}

/* The sum of that from u on, in a direction. */
static double gather(const rule *r, double u, double direction, double power) {
  double sum = 0;
  double term = 1;
  for (int i = 0; term > DBL_EPSILON * sum; i++) {
    sum += term = intensity_at(r, u + direction * r->spacing * i, power);
  }
  return sum;
}

/* The fastest nodes act as white noise once they are integrated, and otherwise add a variance. */
static od_status place_nodes(od_workspace *work, od_flow *f, double d, bool reads_sum,
                             const double range[2], double span) {
  const double edge = 1e-12;
  const double served = f->tempering > 0 ? lifetimes / f->tempering : span;
  const double fastest = 2 * lifetimes * fmax(1 / range[0], f->tempering);
  rule r = {fmin(fmax(d - floor(d), edge), 1 - edge), .log_scale = log(2 / served)};
  r.top = log(fastest) - r.log_scale;
  const double length = r.top + log(log(fastest_rate / (2 * lifetimes)) - 2) - lowest_u;
  const size_t n = f->nodes = od_whole_panels((size_t)ceil(length / f->spacing + 2));
  r.spacing = length / (double)(n - 2);
  f->rate = od_doubles(work, n);
  f->intensity = od_doubles(work, n);
  f->variance = od_doubles(work, n);
  OD_TRY(od_allocated(work));

  for (size_t a = 0; a < n; a++) {
    const double u = lowest_u + r.spacing * ((double)a - 1);
    const double s = a > 0 ? exp(log_rate_at(&r, u)) : 0;
    const double power = reads_sum ? 1 : 2;
    f->rate[a] = hypot(s, f->tempering);
    f->intensity[a] = a == 0       ? gather(&r, u, -1, 0)
                      : a == n - 1 ? gather(&r, u, 1, -power) * pow(s, power)
                                   : intensity_at(&r, u, 0);
    f->variance[a] = f->rate[a] > 0 ? f->intensity[a] / (2 * f->rate[a])
                     : f->has_sum   ? 0
                                    : gather(&r, u, -1, -1) / 2;
  }
  return OD_OK;
}

/* ---- The rows ---- */

/* An end of a row's span, in steps from the time of another row. */
static double edge_of(const od_flow *f, size_t row, double side, size_t from) {
  const od_timing *t = &f->timing;
  return (t->time[row] - t->time[from] + side * f->share * t->width[row] / 2) / t->step;
}

static bool is_guest(const od_flow *f, size_t row) {
  return f->next_other && f->timing.is_guest[row];
}

static bool is_point(const od_flow *f, size_t row) {
  return f->share * f->timing.width[row] <= f->timing.tolerance;
}

/* The way to the end of a row's span is cut where that begins, and where the next of the other kind
 * does. Sets the lengths of the pieces, with 0 for none, and the first piece in each of those
 * spans.
 */
static void cut_way(const od_flow *f, size_t row, double length[3], size_t first[2]) {
  const double end = edge_of(f, row, 1, row);
  const size_t other = f->next_other ? f->next_other[row] : f->rows;
  const double starts[] = {edge_of(f, row, -1, row),
                           other < f->rows ? edge_of(f, other, -1, row) : end};
  const size_t sooner = starts[1] < starts[0];
  double at = row > 0 ? edge_of(f, row - 1, 1, row) : starts[sooner] - 1;
  for (size_t i = 0; i < 3; i++) {
    const double next = i < 2 ? fmin(starts[i ^ sooner], end) : end;
    if (i < 2) first[i ^ sooner] = i + 1;
    length[i] = next - at > f->timing.tolerance / f->timing.step ? next - at : 0;
    at = fmax(at, next);
  }
}

static void pass_through(od_flow *f, double length, bool is_first) {
  look_up(f, length, is_first ? &f->step : &f->piece);
  if (!is_first) extend(f, f->piece);
}

/* Adds the mean over the last piece to that of a row, in the slot for its kind. */
static void add_to_mean(const od_flow *f, size_t row, double length) {
  if (row == f->rows || is_point(f, row)) return;
  add_slot(f, &f->step, f->chain + 1 + is_guest(f, row), 1, f->chain,
           length * f->timing.step / (f->share * f->timing.width[row]));
}

void od_flow_move(od_flow *f, size_t row) {
  double length[3] = {0};
  size_t first[2] = {0};
  const bool moves = row < f->rows && !od_is_repeat(&f->timing, row);
  bool is_first = true;
  f->row = row;
  if (moves) cut_way(f, row, length, first);
  for (size_t i = 0; i < 3; i++) {
    if (length[i] == 0) continue;
    pass_through(f, length[i], is_first);
    is_first = false;
    if (f->next_other && i >= first[0]) add_to_mean(f, row, length[i]);
    if (f->next_other && i >= first[1]) add_to_mean(f, f->next_other[row], length[i]);
  }
  if (is_first) make_identity(f, &f->step);

  const size_t sum = f->chain + 1 + (row < f->rows && is_guest(f, row));
  if (moves && f->output == f->chain && is_point(f, row)) {
    add_slot(f, &f->step, f->output, 0, f->chain - 1, 1);
  } else if (f->next_other && row < f->rows && !is_point(f, row)) {
    if (moves) add_slot(f, &f->step, f->output, 0, sum, 1);
    add_slot(f, &f->step, sum, 0, f->output, 0);
  }
  od_kernels()->affine(f->nodes, -1, 1, f->step.loss, f->decay);
}

/* Finds the shortest and the longest piece, and the number of points. */
static od_status survey(od_workspace *work, od_flow *f, double range[2], size_t *points) {
  f->next_other = f->timing.is_guest ? od_take(work, f->rows, sizeof(size_t)) : NULL;
  OD_TRY(od_allocated(work));
  for (size_t row = f->rows, other = f->rows; row-- > 0;) {
    double length[3];
    if (row + 1 < f->rows && is_guest(f, row) != is_guest(f, row + 1)) other = row + 1;
    if (f->next_other) f->next_other[row] = other;
    cut_way(f, row, length, (size_t[2]){0});
    for (size_t i = 0; i < 3; i++) {
      if (length[i] > 0 && length[i] < range[0]) range[0] = length[i];
      if (length[i] > range[1]) range[1] = length[i];
    }
    *points += is_point(f, row);
  }
  return OD_OK;
}

/* A tempered chain is stationary once it has run for long enough. */
static void run_in(od_flow *f, double *block) {
  const od_passage start = passage_at(f, block);
  const int first = ilogb(instant / f->rate[f->nodes - 1]);
  begin_instant(f, ldexp(1, first));
  for (int octave = first; octave <= ilogb(2 * lifetimes / f->tempering); octave++)
    lengthen(f, f->step);
  keep_step(f, 1, block);
  for (size_t i = f->chain; i < f->slots; i++) add_slot(f, &start, i, 0, 0, 0);
}

od_status od_flow_open(od_workspace *work, const od_process *process, od_timing timing, size_t rows,
                       od_flow *f) {
  const double d = process->arfima.d;
  double range[2] = {INFINITY, 0};
  size_t points = 0;
  *f = (od_flow){timing, 1 - process->clearance, rows, .tempering = od_tempering(process),
                 .spacing = process->is_coarse ? coarse_spacing : widest_spacing};
  OD_TRY(survey(work, f, range, &points));
  if (!(d > (points > 0 ? 0.5 : -0.5) && d < OD_TOP_CONTINUOUS_D)) {
    return od_fail(work, OD_INACCURATE,
                   "In continuous time `d` must be between -0.5 and 2.5, and above 0.5 for a value "
                   "with no `width`, but it is %g.",
                   d);
  }
  f->has_sum = d - floor(d) >= 0.5;
  f->is_slope = d < 0;
  f->chain = (size_t)fmax(floor(d), 0) + f->has_sum;
  f->slots = f->chain + (f->next_other ? 3 : points < rows);
  f->output = od_min_size(f->chain, f->slots - 1);
  const double span = edge_of(f, rows - 1, 1, 0) - edge_of(f, 0, -1, 0) + range[1];
  OD_TRY(place_nodes(work, f, d, d < 0 || (d < 1 && points > 0), range, span));

  double *blocks = od_zeros(work, 4 * size_of(f));
  f->decay = od_doubles(work, f->nodes);
  OD_TRY(od_allocated(work));
  f->step = passage_at(f, blocks);
  f->piece = passage_at(f, blocks + size_of(f));
  f->product = passage_at(f, blocks + 2 * size_of(f));
  OD_TRY(make_table(work, f, range));
  double *before = blocks + 3 * size_of(f);
  if (f->tempering > 0) run_in(f, before);
  od_flow_move(f, 0);
  if (f->tempering == 0) return OD_OK;

  od_copy(size_of(f), f->step.loss, f->piece.loss);
  od_copy(size_of(f), before, f->step.loss);
  extend(f, f->piece);
  od_kernels()->affine(f->nodes, -1, 1, f->step.loss, f->decay);
  return OD_OK;
}
