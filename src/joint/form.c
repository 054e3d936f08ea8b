/* The weight of the lag l in (1 - B)^-delta is the integral over s > 0 of
 *
 *     sin(pi delta) / pi * (exp(s) - 1)^-delta * r^l,      r = exp(-s).
 *
 * As in model/memory.c, the rule is the trapezoid's in u, for s = exp(u - exp(-u)) * 2 / lags. Node
 * 0 gathers all that is slower, with r = 1. The last has r = 0, and makes the first lag exact. */
#include "joint/form.h"

#include <float.h>

#include "numeric/linalg.h"
#include "numeric/vector.h"

static const double widest_spacing = 0.42;
static const double lowest_u = -2.6;
static const double fastest_rate = 16;
static const double lifetimes = 30; /* of the autoregression, which the nodes must span */

/* ---- The autoregression ---- */

/* Each doubling adds the covariance of as many more shocks, and squares the step. */
od_status od_lag_covariance(od_workspace *work, const od_system *system, double **companion,
                            double **covariance) {
  enum { MOST_DOUBLINGS = 25 };
  const size_t k = system->k;
  const size_t n = k * od_max_size(system->p, 1);
  double *step = *companion = od_zeros(work, n * n);
  double *sum = *covariance = od_zeros(work, n * n);
  double *power = od_doubles(work, n * n);
  double *half = od_doubles(work, n * n);
  double *term = od_doubles(work, n * n);
  OD_TRY(od_allocated(work));
  for (size_t j = 0; j < n; j++) {
    if (system->p > 0) od_copy(k, system->ar + j * k, step + j * n);
    if (j < k) od_copy(k, system->sigma + j * k, sum + j * n);
    if (j + k < n) step[j + k + j * n] = 1;
  }

  od_copy(n * n, step, power);
  for (size_t i = 0; i < MOST_DOUBLINGS; i++) {
    if (od_dot(n * n, power, power) < DBL_EPSILON) return OD_OK;
    od_multiply(n, n, n, power, sum, half);
    od_transpose(n, half);
    od_multiply(n, n, n, power, half, term);
    od_add_scaled(n * n, 1, term, sum);
    od_multiply(n, n, n, power, power, term);
    od_copy(n * n, term, power);
  }
  return od_fail(work, OD_INACCURATE, "The autoregression is not stationary.");
}

/* With W the last values of w, and S(r) the sum over l >= 1 of r^(l - 1) w[t - l]. */
typedef struct {
  od_workspace *work;
  size_t k, lags;
  double *step, *plain; /* the companion matrix, and Cov(W, W) */
  double *summed;       /* Cov(W, S(r)) at each node */
  double *gap;          /* 1 - r */
  double spacing, log_scale;
} moments;

/* Cov(W, S(r)) = (I - r step)^-1 step Cov(W, w). */
static od_status sum_lags(const moments *m, double r, double *out) {
  const size_t n = m->lags;
  const od_mark mark = od_top(m->work);
  double *a = od_doubles(m->work, n * n);
  OD_TRY(od_allocated(m->work));
  od_kernels()->affine(n * n, -r, 0, m->step, a);
  for (size_t i = 0; i < n; i++) a[i + i * n] += 1;
  od_multiply(n, n, m->k, m->step, m->plain, out);
  OD_TRY(od_solve(m->work, n, a, m->k, out));
  od_release(m->work, mark);
  return OD_OK;
}

/* Cov(w_i, S_j) at a node. */
static double summed_at(const moments *m, size_t node, size_t i, size_t j) {
  return m->summed[i + (j + node * m->k) * m->lags];
}

/* ---- The nodes ---- */

static double delta_of(const od_system *system, size_t i) {
  return system->d[i] - (double)od_joint_sums(system->d[i]);
}

/* The weight of node 0, where each rate s that it gathers counts s^-other times. */
static double slow_weight(const moments *m, double delta, double other) {
  double sum = 0;
  double term = 1;
  for (int i = 1; term > DBL_EPSILON * sum; i++) {
    const double u = lowest_u - m->spacing * i;
    sum += term = (1 + exp(-u)) * exp((1 - delta - other) * (m->log_scale + u - exp(-u)));
  }
  return m->spacing * sin(OD_PI * delta) / OD_PI * sum;
}

static od_status place_nodes(moments *m, size_t rows, od_joint_form *form) {
  const size_t k = m->k;
  double served = fmax((double)rows, lifetimes);
  m->summed = od_doubles(m->work, m->lags * k);
  OD_TRY(od_allocated(m->work));
  OD_TRY(sum_lags(m, 1, m->summed));
  for (size_t i = 0; i < k; i++) {
    served = fmax(served, lifetimes * summed_at(m, 0, i, i) / m->plain[i + i * m->lags]);
  }

  const double range = log(fastest_rate * served / 2) - lowest_u;
  const size_t n = form->nodes = OD_PANEL * (size_t)ceil((range / widest_spacing + 3) / OD_PANEL);
  m->spacing = range / (double)(n - 3);
  m->log_scale = log(2 / served);
  m->gap = od_zeros(m->work, n);
  form->decay = od_zeros(m->work, n);
  form->weight = od_zeros(m->work, n * k);
  OD_TRY(od_allocated(m->work));
  form->decay[0] = m->gap[n - 1] = 1;
  for (size_t a = 1; a + 1 < n; a++) {
    const double u = lowest_u + m->spacing * (double)(a - 1);
    const double s = exp(m->log_scale + u - exp(-u));
    form->decay[a] = exp(-s);
    m->gap[a] = -expm1(-s);
    const double share = m->spacing * (1 + exp(-u)) * s * form->decay[a] / OD_PI;
    for (size_t i = 0; i < k; i++) {
      const double delta = delta_of(form->system, i);
      form->weight[a + i * n] = share * sin(OD_PI * delta) * pow(expm1(s), -delta);
    }
  }

  for (size_t i = 0; i < k; i++) {
    double *weight = form->weight + i * n;
    weight[0] = slow_weight(m, delta_of(form->system, i), 0);
    weight[n - 1] = delta_of(form->system, i);
    for (size_t a = 0; a + 1 < n; a++) weight[n - 1] -= weight[a];
  }
  return OD_OK;
}

/* Sets the covariance of component i's nodes with the stationary value of component j, and returns
 * that of their sum. With R(r) = Cov(w, S(r)),
 *
 *     Cov(S(r), S(q)) = (Cov(w, w) + r R(r)' + q R(q)) / (1 - r q).
 *
 * The mixture over q of 1 / (1 - r q) is ((1 - r)^-delta - 1) / r, which leaves to the rule only
 * what is bounded as q nears 1. `excess` is scratch for that. */
static double cover_nodes(const moments *m, const od_joint_form *form, size_t i, size_t j,
                          double *excess) {
  const size_t n = form->nodes;
  const double delta = delta_of(form->system, j);
  const double lasting = summed_at(m, 0, i, j);
  double *out = form->covariance + j * form->stride + i * n;
  for (size_t b = 1; b < n; b++) {
    excess[b] = form->weight[b + j * n] * (form->decay[b] * summed_at(m, b, i, j) - lasting);
  }

  double total = 0;
  for (size_t a = 0; a < n; a++) {
    const double r = form->decay[a];
    const double weight = form->weight[a + i * n];
    double own = summed_at(m, a, j, i);
    const double level = m->plain[i + j * m->lags] + lasting + r * own;
    for (size_t b = 1; b < n; b++) own += excess[b] / (m->gap[a] + r * m->gap[b]);
    double mixed = weight * delta;
    if (a == 0) {
      mixed = slow_weight(m, delta_of(form->system, i), delta) - weight;
    } else if (r > 0) {
      mixed = weight * expm1(-delta * (r > 0.5 ? log(m->gap[a]) : log1p(-r))) / r;
    }
    total += weight * own + mixed * level;
    out[a] = r * (weight * own + mixed * level);
  }
  return total;
}

static od_status cover_state(moments *m, od_joint_form *form) {
  const size_t k = m->k;
  const size_t n = form->nodes;
  double *excess = od_doubles(m->work, n);
  m->summed = od_doubles(m->work, m->lags * k * n);
  form->covariance = od_zeros(m->work, form->stride * k);
  OD_TRY(od_allocated(m->work));
  for (size_t a = 0; a < n; a++) OD_TRY(sum_lags(m, form->decay[a], m->summed + a * k * m->lags));

  for (size_t j = 0; j < k; j++) {
    double *state = form->covariance + j * form->stride;
    double *lags = state + k * n;
    od_copy(m->lags, m->plain + j * m->lags, lags);
    for (size_t a = 0; a < n; a++) {
      od_add_scaled(m->lags, form->weight[a + j * n], m->summed + (j + a * k) * m->lags, lags);
    }
    for (size_t i = 0; i < k; i++) {
      const double both = lags[i] + cover_nodes(m, form, i, j, excess);
      if (i > j) continue;
      od_fill(form->chain[i + 1] - form->chain[i], both, state + form->chain[i]);
      od_fill(form->chain[j + 1] - form->chain[j], both,
              form->covariance + i * form->stride + form->chain[j]);
    }
  }
  return od_spend(m->work, (double)(n * (n * k * k + m->lags * m->lags * m->lags)));
}

od_status od_joint_form_open(od_workspace *work, const od_system *system, size_t rows,
                             od_joint_form *form) {
  const size_t k = system->k;
  moments m = {work, k, .lags = k * od_max_size(system->p, 1)};
  *form = (od_joint_form){system, .lags = m.lags, .chain = od_take(work, k + 1, sizeof(size_t))};
  OD_TRY(od_lag_covariance(work, system, &m.step, &m.plain));
  OD_TRY(place_nodes(&m, rows, form));
  form->chain[0] = k * form->nodes + m.lags;
  for (size_t i = 0; i < k; i++) {
    form->chain[i + 1] = form->chain[i] + 1 + od_joint_sums(system->d[i]);
  }
  form->stride = od_whole_panels(form->chain[k]);
  return cover_state(&m, form);
}

/* ---- Steps ---- */

void od_joint_advance(const od_joint_form *form, double *state) {
  const od_kernel_set *kernels = od_kernels();
  const od_system *system = form->system;
  const size_t k = system->k;
  const size_t n = form->nodes;
  double *w = state + k * n;
  double next[OD_MAX_JOINT];
  for (size_t i = 0; i < k; i++) {
    double sum = 0;
    for (size_t j = 0; j < k * system->p; j++) sum += system->ar[i + j * k] * w[j];
    next[i] = sum;
    sum += kernels->fade(n, w[i], form->weight + i * n, form->decay, state + i * n);
    state[form->chain[i]] = sum;
    for (size_t at = form->chain[i] + 1; at < form->chain[i + 1]; at++) sum = state[at] += sum;
  }
  for (size_t j = form->lags; j-- > 0;) w[j] = j < k ? next[j] : w[j - k];
}

void od_joint_retreat(const od_joint_form *form, double *state) {
  const od_system *system = form->system;
  const size_t k = system->k;
  const size_t n = form->nodes;
  double *w = state + k * n;
  double next[OD_MAX_JOINT];
  od_copy(k, w, next);
  for (size_t j = 0; j < form->lags; j++) w[j] = j + k < form->lags ? w[j + k] : 0;
  for (size_t i = 0; i < k; i++) {
    double sum = 0;
    for (size_t at = form->chain[i + 1]; at-- > form->chain[i];) sum = state[at] += sum;
    state[form->chain[i]] = 0;
    double *nodes = state + i * n;
    od_kernels()->multiply(n, nodes, form->decay, nodes);
    od_kernels()->affine(n, 1, sum, nodes, nodes);
    w[i] += od_dot(n, form->weight + i * n, nodes);
    for (size_t j = 0; j < k * system->p; j++) w[j] += system->ar[i + j * k] * (next[i] + sum);
  }
}
