/* Exact simulation: the causal whitening of a stationary series, run backwards. */
#include "predict/simulate.h"
#include "covariance/causal.h"
#include "covariance/levinson.h"
#include "model/errors.h"
#include "model/model.h"
#include "numeric/vector.h"

static size_t plain_draws(const od_model *model, size_t n) {
  return od_max_size(n + od_sums_for(model->d) + model->q, model->p + 1);
}

/* The draws of one series follow those of the last by `stride`. */
typedef struct {
  const double *draws;
  size_t stride;
  size_t n, count;
  double *out;
} batch;

/* The series is the (sums - differences)-fold cumulative sum of an ARFIMA(p, delta, q). */
static od_status simulate_plain(od_workspace *work, const od_model *model, batch b) {
  const size_t sums = od_least_differences(model->d);
  const size_t differences = od_sums_for(model->d);
  const double delta = model->d - (double)sums + (double)differences;
  const size_t rows = plain_draws(model, b.n);
  od_causal causal;
  double *x = od_doubles(work, rows);
  OD_TRY(od_causal_open(work, delta, od_phi(model), rows, &causal));
  for (size_t i = 0; i < b.count; i++) {
    od_copy(rows, b.draws + i * b.stride, x);
    od_causal_colour(&causal, &causal.whitener.filter, 0, x);
    od_filter(od_theta(model), model->q, rows, x);
    od_difference(1, (int)differences, rows - model->q, x + model->q);
    od_difference_from_zero(1, -(int)sums, b.n, x + model->q);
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
  OD_TRY(od_process_autocovariances(work, process, sums, 0, b.n + 1, acvf, NULL));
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
  batch b = {draws, od_simulate_draws(process, n), n, count, NULL};
  b.out = out;
  OD_TRY(od_check_filtering(work, &process->arfima, n));
  if (!od_all_finite(b.stride * b.count, b.draws)) {
    return od_fail(work, OD_INVALID, "`draws` must be finite.");
  }
  const od_mark mark = od_top(work);
  OD_TRY(simulate_signal(work, *process, b));
  od_release(work, mark);
  if (process->noise > 0) OD_TRY(add_noise(work, options, process->noise, b));
  return od_check_result(work, n * count, out);
}

/* ---- The law and the variance that options hold, apart from any series ---- */

typedef struct {
  od_error_model model;
  double slots[OD_ERROR_SLOTS];
} held_errors;

/* Every parameter of the law must be held, or if `of_variance` every one of the variance. */
static od_status read_held(od_workspace *work, const od_options *options, bool of_variance,
                           held_errors *held) {
  const od_error_model *model = &held->model;
  held->model = od_error_model_of(options);
  od_fill_slots(model, options->held_errors, 1, held->slots);
  for (size_t i = 0; i < model->count; i++) {
    if ((i >= model->law->count) != of_variance || !isnan(held->slots[model->slot[i]])) continue;
    return od_fail(work, OD_INVALID, "`%s` must be given.", model->parameter[i]->name);
  }
  return OD_OK;
}

od_status od_error_quantiles(od_workspace *work, const od_options *options,
                             const double *probabilities, size_t count, double *out) {
  held_errors held;
  OD_TRY(read_held(work, options, false, &held));
  OD_TRY(od_check_tails(work, probabilities, count));
  for (size_t i = 0; i < count; i++) {
    out[i] = held.model.law->quantile(held.slots, probabilities[i]);
    OD_TRY(od_spend(work, 2000));
  }
  return OD_OK;
}

od_status od_error_probabilities(od_workspace *work, const od_options *options, const double *z,
                                 size_t count, double *out) {
  held_errors held;
  OD_TRY(read_held(work, options, false, &held));
  for (size_t i = 0; i < count; i++) {
    out[i] = isnan(z[i]) ? NAN : held.model.law->probability(held.slots, z[i]);
    OD_TRY(od_spend(work, 500));
  }
  return OD_OK;
}

od_status od_scale_errors(od_workspace *work, const od_options *options, size_t n, size_t count,
                          double *draws) {
  held_errors held;
  od_variance_state start;
  OD_TRY(read_held(work, options, true, &held));
  OD_TRY(od_check_length(work, n));
  double level = options->held_errors[held.model.named];
  /* Without sigma2, it is the variance that h reverts to. */
  if (isnan(level))
    level = held.slots[OD_LAW_VALUES] / (1 - od_persistence(&held.model, held.slots));
  if (!(level > 0) || isinf(level)) {
    return od_fail(
        work, OD_INVALID,
        "This `variance` reverts to no level, so it needs a positive `sigma2` to start from.");
  }
  od_begin_variance(&held.model, held.slots, level, n, &start);
  for (double *e = draws; e < draws + n * count; e += n) {
    od_variance_state state = start;
    for (size_t t = 0; t < n; t++) od_step_variance(&held.model, e[t] *= sqrt(state.next), &state);
    OD_TRY(od_spend(work, 100 * (double)n));
  }
  if (od_all_finite(n * count, draws)) return OD_OK;
  return od_fail(work, OD_INACCURATE,
                 "The variance does not revert, and overflows in this series.");
}
