/* Wrappers for the mean terms that the core makes: events and waves. */
#include "numeric/vector.h"
#include "predict/cycle.h"
#include "r/call.h"

static od_options made_terms_of(SEXP spec) {
  od_options options = r_options(spec);
  options.trend = -1;
  r_call call;
  od_workspace *work = r_begin(&call);
  const od_status status = od_check_cycles(work, &options);
  r_end(&call, status == OD_OK ? od_check_events(work, &options) : status);
  return options;
}

SEXP r_made_names(SEXP spec) {
  const od_options options = made_terms_of(spec);
  const od_series none = {0};
  const size_t count = od_mean_count(&none, &options);
  SEXP out = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
  for (size_t i = 0; i < count; i++) {
    char name[OD_TERM_NAME_SIZE];
    od_name_mean_term(&none, &options, i, name);
    SET_STRING_ELT(out, (R_xlen_t)i, Rf_mkChar(name));
  }
  UNPROTECT(1);
  return out;
}

SEXP r_made_columns(SEXP spec, SEXP length) {
  const od_options options = made_terms_of(spec);
  const od_series series = {.n = r_size(length)};
  const size_t count = od_mean_count(&series, &options);
  SEXP out = r_new_matrix(series.n, count);
  od_fill(series.n * count, 0, REAL(out));
  for (size_t i = 0; i < count; i++)
    od_add_mean_term(&series, &options, i, 1, REAL(out) + i * series.n);
  return out;
}

/* A column for each wave: its period, its harmonic, and 1 for a cosine. */
SEXP r_waves(SEXP spec) {
  const od_options options = made_terms_of(spec);
  const size_t count = od_wave_count(&options);
  SEXP out = r_new_matrix(3, count);
  od_wave wave = {0};
  for (size_t i = 0; i < count && od_next_wave(&options, &wave); i++) {
    od_copy(3, (double[]){wave.period, (double)wave.harmonic, wave.is_cosine}, REAL(out) + 3 * i);
  }
  return out;
}

/* A column for each cycle, as od_cycle_shapes() gives them. */
SEXP r_cycle_shapes(SEXP spec, SEXP coefficients, SEXP covariance, SEXP level) {
  const od_options options = made_terms_of(spec);
  SEXP out = PROTECT(r_new_matrix(OD_SHAPE_ROWS, od_cycle_count(&options)));
  r_call call;
  r_end(&call, od_cycle_shapes(r_begin(&call), &options, r_doubles(coefficients),
                               r_doubles(covariance), Rf_asReal(level), REAL(out)));
  r_nan_to_na(out);
  UNPROTECT(1);
  return out;
}
