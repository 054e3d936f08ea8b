#include "covariance/operator.h"

#include "covariance/engines.h"
#include "numeric/vector.h"

enum { ENGINES = 5 };

/* Below this error in a log-likelihood no other engine is tried. */
static const double good_error = 1e-9;
static const double good_coarse_error = 1e-8; /* it must still be smooth */
static const double good_error_a_row = 1e-13;

/* Costs, in nanoseconds, that any gain in accuracy is worth, and that none is. */
static const double slight_cost = 1e7;
static const double unbearable_cost = 1e10;

typedef struct {
  const od_engine_row *engine;
  double cost;
} offer;

size_t od_whitener_capacity(const od_options *options, size_t rows) {
  return rows + (size_t)OD_MAX_D + 1 + options->q + options->seasonal_q * options->period;
}

/* The engines that may serve, cheapest first. Returns how many. */
static size_t collect_offers(const od_operator *op, offer offers[ENGINES]) {
  static const od_engine_row *const engines[ENGINES] = {[OD_ENGINE_FAST] = &od_closed_form_engine,
                                                        [OD_ENGINE_LEVINSON] = &od_levinson_engine,
                                                        [OD_ENGINE_STATE] = &od_state_engine,
                                                        &od_gap_block_engine,
                                                        &od_dense_engine};
  const od_engine wanted = op->design->timing.time ? OD_ENGINE_STATE : op->wanted;
  size_t count = 0;
  for (size_t i = 0; i < ENGINES; i++) {
    if (wanted != OD_ENGINE_FAST && i != wanted) continue;
    const offer next = {engines[i], engines[i]->cost(op)};
    if (isinf(next.cost)) continue;
    size_t place = count++;
    for (; place > 0 && offers[place - 1].cost > next.cost; place--) {
      offers[place] = offers[place - 1];
    }
    offers[place] = next;
  }
  return count;
}

static od_status check_problem(od_workspace *work, const od_operator *op, size_t offers) {
  const double top = (double)op->design->m + 0.5;
  if (offers == 0) {
    return od_fail(work, OD_TOO_LARGE,
                   "This model or `engine` takes at most %d points and %d missing values, but `y` "
                   "has %.0f and %.0f.",
                   OD_MAX_LEVINSON, OD_MAX_MISSING, (double)op->design->rows,
                   (double)op->design->gaps);
  }
  if (od_check_process(work, &op->process) != OD_OK) return OD_INACCURATE; /* a search strayed */
  if (od_total_memory(&op->process) < top) return OD_OK;
  return od_fail(work, OD_INACCURATE, "The likelihood has no value where `d`%s reaches %g.",
                 op->process.seasonal_memory != 0 ? " + `D`" : "", top);
}

/* Leaves the operator as this engine makes it. An engine that fails has infinite rounding. */
static od_status attempt(od_workspace *work, const od_engine_row *engine, od_recipe recipe,
                         od_operator *op) {
  op->engine = engine;
  op->recipe = recipe;
  op->whitening = (od_whitening){0};
  op->size = 0;
  const od_status status = engine->whiten(work, op);
  if (status != OD_OK || isnan(op->whitening.rounding)) op->whitening.rounding = INFINITY;
  if (status != OD_OK || op->whitening.rounding <= OD_TOLERABLE_ERROR) return status;
  return od_fail(work, OD_INACCURATE,
                 "The %s engine has lost its accuracy at d = %.4g under %d differences. %s",
                 engine->name, op->process.arfima.d, (int)op->design->m,
                 op->wanted == OD_ENGINE_FAST
                     ? "A gap is too long, or the memory too strong, for such a model."
                     : "Use the fast engine, or a lower `d_max`.");
}

/* A dearer engine is worth as many times the cost as the error is too large. */
static bool is_worth_trying(const od_operator *op, double error, double spent, double cost) {
  const double good = op->process.is_coarse ? good_coarse_error : good_error;
  const double excess = error / (good + good_error_a_row * (double)op->design->rows);
  return excess > 1 && cost < fmin(unbearable_cost, slight_cost + spent * excess);
}

od_status od_operator_open(od_workspace *work, od_operator *op) {
  offer offers[ENGINES] = {{&od_closed_form_engine, INFINITY}};
  const size_t count = collect_offers(op, offers);
  OD_TRY(check_problem(work, op, count));
  const od_mark mark = od_top(work);
  const od_recipe recipe = op->recipe;
  const od_engine_row *best = offers[0].engine;
  od_status status = attempt(work, best, recipe, op);
  double error = op->whitening.rounding;
  for (size_t i = 1; i < count && (status == OD_OK || status == OD_INACCURATE); i++) {
    if (op->engine == &od_closed_form_engine) break; /* none is more accurate */
    if (!is_worth_trying(op, error, offers[0].cost, offers[i].cost)) break;
    od_release(work, mark);
    status = attempt(work, offers[i].engine, recipe, op);
    if (status == OD_CANCELLED || status == OD_NO_MEMORY) return status;
    if (op->whitening.rounding < error) {
      best = op->engine;
      error = op->whitening.rounding;
    }
  }
  if (op->engine == best) return status;
  od_release(work, mark);
  return attempt(work, best, recipe, op);
}

od_status od_operator_project(od_workspace *work, od_operator *op, od_projection *projection) {
  projection->order = op->design->terms + 1;
  OD_TRY(od_operator_open(work, op));
  projection->logdet = op->whitening.logdet;
  OD_TRY(od_project(work, &op->columns, projection));
  projection->size = fmax(projection->size, op->size);
  return OD_OK;
}

od_status od_operator_colour(od_workspace *work, od_operator *op, size_t count,
                             double *const *paths) {
  return op->engine->colour(work, op, count, paths);
}

od_status od_operator_future_variances(od_workspace *work, od_operator *op, double *out) {
  return op->engine->future_variances(work, op, out);
}

bool od_has_gap_columns(const od_operator *op) {
  return op->engine != &od_state_engine;
}
