/* Exact simulation: the causal whitening, run backwards. */
#include "model/model.h"
#include "numeric/vector.h"
#include "predict/causal.h"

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

size_t od_simulate_draws(const od_model *model, size_t n) {
  return od_max_size(n + reduce(model).differences + model->q, model->p + 1);
}

static od_status simulate(od_workspace *work, const od_model *model, const double *draws, size_t n,
                          size_t count, double *out) {
  OD_TRY(od_check_model(work, model));
  OD_TRY(od_check_filtering(work, model, n));
  const reduction r = reduce(model);
  const size_t rows = od_simulate_draws(model, n);
  od_causal causal;
  double *x = od_doubles(work, rows);
  OD_TRY(od_causal_open(work, r.delta, od_phi(model), rows, &causal));
  for (size_t i = 0; i < count; i++) {
    od_copy(rows, draws + i * rows, x);
    if (!od_all_finite(rows, x)) return od_fail(work, OD_INVALID, "`draws` must be finite.");
    od_causal_colour(&causal, &causal.whitener.filter, 0, x);
    od_filter(od_theta(model), model->q, rows, x);
    od_difference(1, (int)r.differences, rows - model->q, x + model->q);
    od_difference_from_zero(1, -(int)r.sums, n, x + model->q);
    od_copy(n, x + model->q, out + i * n);
    OD_TRY(od_check_result(work, n, x + model->q));
    OD_TRY(od_spend(work, 100 * (double)rows));
  }
  return OD_OK;
}

od_status od_simulate(od_workspace *work, const od_model *model, const double *draws, size_t n,
                      size_t count, double *out) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, simulate(work, model, draws, n, count, out));
}
