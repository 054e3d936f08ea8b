/* Exact simulation: the causal whitening of a stationary series, run backwards. */
#include "predict/simulate.h"
#include "covariance/causal.h"
#include "covariance/levinson.h"
#include "model/model.h"
#include "numeric/vector.h"
#include "predict/describe.h"

/* The series is the (sums - differences)-fold cumulative sum of an ARFIMA(p, delta, q). */
typedef struct {
  size_t sums, differences;
  double delta;
} reduction;

static reduction reduce(const od_model *model) {
  const double d = fmax(-OD_MAX_D, fmin(model->d, OD_MAX_D));
  reduction r = {od_least_differences(d), od_sums_for(d), 0};
  r.delta = d - (double)r.sums + (double)r.differences;
  return r;
}

static size_t plain_draws(const od_model *model, size_t n) {
  return od_max_size(n + reduce(model).differences + model->q, model->p + 1);
}

/* The draws of one series follow those of the last by `stride`. */
typedef struct {
  const double *draws;
  size_t stride;
  size_t n, count;
  double *out;
} batch;

static od_status simulate_plain(od_workspace *work, const od_model *model, batch b) {
  const reduction r = reduce(model);
  const size_t rows = plain_draws(model, b.n);
  od_causal causal;
  double *x = od_doubles(work, rows);
  OD_TRY(od_causal_open(work, r.delta, od_phi(model), rows, &causal));
  for (size_t i = 0; i < b.count; i++) {
    od_copy(rows, b.draws + i * b.stride, x);
    od_causal_colour(&causal, &causal.whitener.filter, 0, x);
    od_filter(od_theta(model), model->q, rows, x);
    od_difference(1, (int)r.differences, rows - model->q, x + model->q);
    od_difference_from_zero(1, -(int)r.sums, b.n, x + model->q);
    od_copy(b.n, x + model->q, b.out + i * b.n);
    OD_TRY(od_spend(work, 100 * (double)rows));
  }
  return OD_OK;
}

static od_status colour_seasonal(od_workspace *work, const od_process *process, batch b,
                                 double *const *series) {
  if (b.n > OD_MAX_LEVINSON) {
    return od_fail(work, OD_TOO_LARGE, "A seasonal fractional series may have at most %d points.",
                   OD_MAX_LEVINSON);
  }
  const size_t sums = od_least_differences(od_total_memory(process));
  double *acvf = od_doubles(work, b.n + 1);
  OD_TRY(od_allocated(work));
  OD_TRY(od_process_autocovariances(work, process, sums, 0, b.n + 1, acvf));
  OD_TRY(od_levinson_colour(work, acvf, b.n, 0, b.count, series));
  for (size_t i = 0; i < b.count; i++) od_difference_from_zero(1, -(int)sums, b.n, series[i]);
  return OD_OK;
}

static od_status simulate_signal(od_workspace *work, od_process process, batch b) {
  if (od_has_plain_memory(&process)) return simulate_plain(work, &process.arfima, b);
  process.noise = 0;
  double **series = od_take(work, b.count, sizeof *series);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < b.count; i++) {
    series[i] = b.out + i * b.n;
    od_copy(b.n, b.draws + i * b.stride, series[i]);
  }
  if (b.n == 0) return OD_OK;
  if (process.seasonal_memory != 0) return colour_seasonal(work, &process, b, series);
  od_state_model model = {.rows = b.n};
  OD_TRY(od_factorise(work, &process, 0, &model.factors));
  return od_state_colour(work, &model, 0, b.count, series);
}

/* The noise takes the last n draws of each series. */
static od_status add_noise(od_workspace *work, const od_options *options, double noise, batch b) {
  for (size_t t = 0; t < b.n; t++) {
    const bool weighted = options->weights && t < options->weight_count;
    const double weight = weighted && !isnan(options->weights[t]) ? options->weights[t] : 1;
    if (!(weight > 0)) return od_fail(work, OD_INVALID, "`weights` must be positive.");
    for (size_t i = 0; i < b.count; i++) {
      b.out[t + i * b.n] += sqrt(noise / weight) * b.draws[(i + 1) * b.stride - b.n + t];
    }
  }
  return OD_OK;
}

size_t od_simulate_draws(const od_process *process, size_t n) {
  const size_t signal = od_has_plain_memory(process) ? plain_draws(&process->arfima, n) : n;
  return process->noise > 0 ? signal + n : signal;
}

od_status od_simulate(od_workspace *work, const od_options *options, const od_process *process,
                      const double *draws, size_t n, size_t count, double *out) {
  const batch b = {draws, od_simulate_draws(process, n), n, count, out};
  OD_TRY(od_check_filtering(work, &process->arfima, n));
  if (!od_all_finite(b.stride * b.count, b.draws)) {
    return od_fail(work, OD_INVALID, "`draws` must be finite.");
  }
  const od_mark mark = od_top(work);
  OD_TRY(simulate_signal(work, *process, b));
  od_release(work, mark);
  if (process->noise > 0) OD_TRY(add_noise(work, options, process->noise, b));
  return od_check_result(work, b.n * b.count, b.out);
}
