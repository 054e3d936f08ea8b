/* Wrappers for a series under given parameters. */
#include <R_ext/Random.h>
#include <math.h>

#include "model/model.h"
#include "r/call.h"

typedef od_status pair_function(od_workspace *, const od_series *, const od_options *,
                                const double *, double *, double *);

/* Calls a function that fills two arrays, and returns them as a list. */
static SEXP fill_pair(pair_function *function, od_series series, SEXP spec, SEXP parameters,
                      SEXP pair) {
  const od_options options = r_options(spec);
  const double *values = r_doubles(parameters);
  double *out[2] = {REAL(VECTOR_ELT(pair, 0)), REAL(VECTOR_ELT(pair, 1))};
  r_call call;
  r_end(&call, function(r_begin(&call), &series, &options, values, out[0], out[1]));
  for (R_xlen_t i = 0; i < 2; i++) r_nan_to_na(VECTOR_ELT(pair, i));
  return pair;
}

static SEXP for_each_time(pair_function *function, SEXP y, SEXP xreg, SEXP spec, SEXP parameters) {
  const char *names[] = {"value", "deviation", ""};
  SEXP pair = PROTECT(Rf_mkNamed(VECSXP, names));
  for (R_xlen_t i = 0; i < 2; i++) SET_VECTOR_ELT(pair, i, r_new_doubles(r_length(y)));
  fill_pair(function, r_series(y, xreg), spec, parameters, pair);
  UNPROTECT(1);
  return pair;
}

SEXP r_innovations(SEXP y, SEXP xreg, SEXP spec, SEXP parameters) {
  return for_each_time(od_innovations, y, xreg, spec, parameters);
}

SEXP r_predict(SEXP y, SEXP xreg, SEXP spec, SEXP parameters) {
  return for_each_time(od_predict, y, xreg, spec, parameters);
}

SEXP r_extract_signal(SEXP y, SEXP xreg, SEXP spec, SEXP parameters) {
  return for_each_time(od_extract_signal, y, xreg, spec, parameters);
}

/* `covariances` are the observed ones, of the parameters and of the mean terms. */
SEXP r_robust_covariance(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP covariances) {
  SEXP pair = PROTECT(Rf_duplicate(covariances));
  fill_pair(od_robust_covariance, r_series(y, xreg), spec, parameters, pair);
  UNPROTECT(1);
  return pair;
}

SEXP r_rolling_forecasts(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP coefficients,
                         SEXP horizon) {
  const od_series series = r_series(y, xreg);
  const od_options options = r_options(spec);
  const double *values = r_doubles(parameters);
  const double *mean = r_doubles(coefficients);
  const size_t steps = r_size(horizon);
  SEXP out = PROTECT(r_new_doubles(series.n));
  double *forecasts = REAL(out);
  r_call call;
  r_end(&call,
        od_rolling_forecasts(r_begin(&call), &series, &options, values, mean, steps, forecasts));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}

static double draw_normal(void *deviation) {
  return *(const double *)deviation * norm_rand();
}

typedef struct {
  const double *values;
  size_t count, drawn;
} urn;

static double draw_from_urn(void *context) {
  const urn *from = context;
  return from->values[(size_t)R_unif_index((double)from->count)];
}

static double draw_in_turn(void *context) {
  urn *from = context;
  return from->drawn < from->count ? from->values[from->drawn++] : 0;
}

typedef struct {
  const od_law *law;
  double values[OD_ERROR_SLOTS];
} held_law;

static double draw_from_law(void *context) {
  const held_law *from = context;
  return from->law->quantile(from->values, unif_rand());
}

/* The innovations are drawn from `pool`, in turn if it is a matrix, or if it is NULL from the law
 * of the errors. */
SEXP r_simulate_future(SEXP y, SEXP xreg, SEXP spec, SEXP parameters, SEXP sigma2, SEXP nsim,
                       SEXP pool) {
  const od_series series = r_series(y, xreg);
  const od_options options = r_options(spec);
  const double *values = r_doubles(parameters);
  const size_t count = r_size(nsim);
  double deviation = sqrt(Rf_asReal(sigma2));
  urn residuals = {r_doubles(pool), r_length(pool), 0};
  const od_error_model errors = od_error_model_of(&options);
  held_law law = {errors.law, {0}};
  od_fill_slots(&errors, options.held_errors, 1, law.values);
  od_source source = od_has_plain_errors(&options) ? (od_source){draw_normal, &deviation}
                                                   : (od_source){draw_from_law, &law};
  if (residuals.count > 0)
    source = (od_source){Rf_isMatrix(pool) ? draw_in_turn : draw_from_urn, &residuals};
  SEXP out = PROTECT(r_new_matrix(od_trailing_gap(&series), count));
  GetRNGstate();
  r_call call;
  r_end(&call,
        od_simulate_future(r_begin(&call), &series, &options, values, source, count, REAL(out)));
  PutRNGstate();
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}
