/* The law and the variance that options hold, apart from any series. */
#include "model/errors.h"
#include "model/model.h"
#include "model/options.h"
#include "numeric/vector.h"
#include "predict/simulate.h"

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
