#include "covariance/design.h"

#include <float.h>

#include "model/options.h"
#include "numeric/vector.h"

/* The orthonormal columns found so far. */
typedef struct {
  od_design *design;
  double *seasonal[3]; /* each season's rows are orthonormal by themselves */
  size_t seasonals;
  double **basis;
  size_t count;
  size_t cancelled; /* the first of `basis` that are not mean terms */
  size_t stride;    /* of design->factor while it is built */
  bool has_level;   /* a constant is removed */
} builder;

od_status od_check_series(od_workspace *work, const od_series *series) {
  if (isinf(od_kernels()->largest(series->n, series->y))) {
    return od_fail(work, OD_INVALID, "`y` must have no infinite value.");
  }
  if (od_all_finite(series->n * series->regressors, series->xreg)) return OD_OK;
  return od_fail(work, OD_INVALID, "`xreg` must be finite.");
}

size_t od_observed_count(const od_series *series) {
  size_t count = 0;
  for (size_t t = 0; t < series->n; t++) count += isnan(series->y[t]) == 0;
  return count;
}

static od_status find_rows(od_workspace *work, const od_series *series, od_span span,
                           od_design *design) {
  size_t first = 0;
  const size_t end = series->n - od_trailing_gap(series);
  if (end == 0) return od_fail(work, OD_TOO_SHORT, "`y` has no observed value.");
  while (span != OD_SPAN_ALL && isnan(series->y[first])) first++;
  design->first = first;
  design->past = end - first;
  design->rows = span == OD_SPAN_OBSERVED ? design->past : series->n - first;

  const double *y = series->y + first;
  const bool complete = !isnan(od_dot(design->past, y, y));
  for (size_t t = 0; t < design->past && !complete; t++) design->gaps += isnan(y[t]) != 0;
  design->gap = od_take(work, design->gaps + 1, sizeof *design->gap);
  OD_TRY(od_allocated(work));
  for (size_t t = 0, found = 0; found < design->gaps; t++) {
    if (isnan(y[t])) design->gap[found++] = t;
  }
  design->gap[design->gaps] = design->past;
  return OD_OK;
}

/* Moves the pins from the gaps, and gives them values in a copy of the series. */
static od_status pin_seasons(od_workspace *work, od_series *series, od_design *design) {
  const size_t period = design->period;
  if (design->seasonal_d * period == 0 || design->gaps == 0 || period > design->past) return OD_OK;
  double *y = od_copy_of(work, series->y, series->n);
  double *seen = od_zeros(work, period);
  design->pin = od_take(work, design->seasonal_d * period, sizeof *design->pin);
  OD_TRY(od_allocated(work));
  series->y = y;
  y += design->first;
  for (size_t row = 0; row < design->past; row++) seen[row % period] += !isnan(y[row]);
  for (size_t i = 0; i <= design->gaps; i++) {
    const size_t row = design->gap[i];
    if (i < design->gaps && seen[row % period]++ < (double)design->seasonal_d) {
      y[row] = y[design->past - 1];
      design->pin[design->pins++] = row;
    } else {
      design->gap[i - design->pins] = row;
    }
  }
  design->gaps -= design->pins;
  return OD_OK;
}

size_t od_runs_of_gaps(const od_design *design) {
  size_t runs = design->gaps;
  for (size_t i = 1; i < design->gaps; i++) runs -= design->gap[i] == design->gap[i - 1] + 1;
  return runs;
}

void od_fill_undetermined(const od_design *design, size_t from, size_t count, double value,
                          double *x) {
  for (size_t t = 0; t < count && design->undetermined; t++) {
    if (isnan(design->undetermined[from + t])) x[t] = value;
  }
}

static od_status read_weights(od_workspace *work, const od_series *series,
                              const od_options *options, od_design *design) {
  if (!options->weights) return OD_OK;
  double *scale = od_doubles(work, design->rows);
  OD_TRY(od_allocated(work));
  for (size_t row = 0, t = design->first; row < design->rows; row++, t++) {
    const double weight = t < options->weight_count ? options->weights[t] : NAN;
    if (isnan(weight) && !isnan(series->y[t])) {
      return od_fail(work, OD_INVALID,
                     "`weights` has no value at time %.0f, where `y` is observed.", (double)t + 1);
    }
    scale[row] = isnan(weight) ? 1 : 1 / weight;
    if (!(scale[row] > 0) || isinf(scale[row])) {
      return od_fail(work, OD_INVALID,
                     "`weights` must be positive and finite, but at time %.0f it is %g.",
                     (double)t + 1, weight);
    }
  }
  design->noise_scale = scale;
  return OD_OK;
}

static double observed_dot(const od_design *design, const double *x, const double *y) {
  double sum = 0;
  for (size_t i = 0, start = 0; i <= design->gaps; start = design->gap[i++] + 1) {
    sum += od_dot(design->gap[i] - start, x + start, y + start);
  }
  return sum;
}

static double season_dot(const od_design *design, const double *observed, size_t season,
                         const double *x, const double *y) {
  double sum = 0;
  for (size_t t = season; t < design->past; t += design->period) {
    if (!isnan(observed[t])) sum += x[t] * y[t];
  }
  return sum;
}

static void remove_seasonal(const builder *b, const double *observed, double *x) {
  const od_design *design = b->design;
  for (size_t i = 0; i < b->seasonals; i++) {
    for (size_t season = 0; season < design->period; season++) {
      const double along = season_dot(design, observed, season, b->seasonal[i], x);
      for (size_t t = season; t < design->rows; t += design->period) {
        x[t] -= along * b->seasonal[i][t];
      }
    }
  }
}

static double *power_of_time(od_workspace *work, const od_design *design, size_t degree) {
  double *x = od_doubles(work, design->rows);
  if (!x) return NULL;
  od_fill(design->rows, 1, x);
  for (size_t k = 0; k < degree; k++) {
    const double *time = design->timing.time;
    if (!time) od_kernels()->ramp(design->rows, design->centre, 1 / design->half_range, x, x);
    for (size_t t = 0; time && t < design->rows; t++)
      x[t] *= (time[t] - design->centre) / design->half_range;
  }
  return x;
}

/* D seasonal differences cancel a polynomial of degree below D in each season. */
static od_status add_seasonal(od_workspace *work, builder *b, const double *observed) {
  const od_design *design = b->design;
  double *x = power_of_time(work, design, b->seasonals);
  OD_TRY(od_allocated(work));
  remove_seasonal(b, observed, x);
  for (size_t season = 0; season < design->period; season++) {
    const double norm = sqrt(season_dot(design, observed, season, x, x));
    if (norm < 1e-14) {
      return od_fail(work, OD_TOO_SHORT,
                     "`y` has too few observed values in one season to difference it.");
    }
    for (size_t t = season; t < design->rows; t += design->period) x[t] /= norm;
  }
  b->seasonal[b->seasonals++] = x;
  return OD_OK;
}

/* Appends x, which is (original - level) / unit, unless the basis leaves no more of it than
 * `tolerance` of its length or the rounding error of the original. */
static bool add_column(builder *b, const double *observed, double *x, double level, double unit,
                       double tolerance) {
  od_design *design = b->design;
  const double root_count = sqrt((double)(design->past - design->gaps));
  const size_t index = b->count < b->cancelled ? 0 : b->count - b->cancelled;
  double *factor = design->factor + index * b->stride;
  const double before = sqrt(observed_dot(design, x, x));
  remove_seasonal(b, observed, x);
  for (size_t i = 0; i < b->count; i++) {
    const double along = observed_dot(design, b->basis[i], x);
    od_add_scaled(design->rows, -along, b->basis[i], x);
    if (i >= b->cancelled) factor[i - b->cancelled] = along * unit;
  }
  const double after = sqrt(observed_dot(design, x, x));
  const double rounding = DBL_EPSILON * (32 * before + fabs(level / unit) * root_count);
  if (!(after > tolerance * before + rounding)) return false;
  od_scale(design->rows, 1 / after, x);
  factor[index] = after * unit;
  if (design->m + design->seasonal_d == 0) factor[0] += level * root_count;
  b->basis[b->count++] = x;
  return true;
}

/* (source - level) / unit. The subtraction is exact when the level dwarfs the variation. */
static void centre(const builder *b, const double *source, double *level, double *unit, double *x) {
  const od_design *design = b->design;
  *unit = od_magnitude(design->rows, source);
  *level = b->has_level ? source[design->past - 1] : 0;
  od_kernels()->affine(design->rows, 1 / *unit, -*level / *unit, source, x);
}

static od_status add_trend(od_workspace *work, builder *b, const double *observed, int trend) {
  od_design *design = b->design;
  while (b->seasonals < design->seasonal_d) OD_TRY(add_seasonal(work, b, observed));
  const size_t vanishing = design->m + design->seasonal_d;
  for (size_t degree = design->seasonal_d; degree < vanishing || (int)degree <= trend; degree++) {
    double *x = power_of_time(work, design, degree);
    OD_TRY(od_allocated(work));
    if (!add_column(b, observed, x, 0, 1, 1e-11)) {
      return od_fail(work, OD_TOO_SHORT, "`y` has too few observed values for this `trend`.");
    }
    if (degree >= vanishing) design->term[design->terms++] = degree;
  }
  design->trend_terms = design->terms;
  return OD_OK;
}

/* Whether the term is estimated as a regressor is. */
static bool is_regressor(const od_options *options, size_t term) {
  return (int)term > od_free_trend(options) && isnan(od_held_coefficient(options, term));
}

/* A wave that is constant wherever y is observed keeps only rounding errors there, which are small
 * beside its height but not beside its own length. */
static bool is_level(const od_design *design, const double *wave) {
  const double least_variance = 1e-18;
  return observed_dot(design, wave, wave) < least_variance * (double)design->past;
}

static od_status add_regressors(od_workspace *work, builder *b, const od_series *series,
                                const od_options *options) {
  od_design *design = b->design;
  const size_t first_wave = od_first_wave(series, options);
  for (size_t term = 0, count = od_mean_count(series, options); term < count; term++) {
    if (!is_regressor(options, term)) continue;
    double level = 0;
    double unit = 1;
    double *x = od_zeros(work, series->n);
    OD_TRY(od_allocated(work));
    od_add_mean_term(series, options, term, 1, x);
    x += design->first;
    centre(b, x, &level, &unit, x);
    if (term >= first_wave && is_level(design, x)) continue;
    if (add_column(b, series->y + design->first, x, level, unit, 1e-9)) {
      design->term[design->terms++] = term;
    }
    OD_TRY(od_spend(work, 4 * (double)design->rows * (double)b->count));
  }
  return OD_OK;
}

static od_status list_waves(od_workspace *work, const od_series *series, const od_options *options,
                            od_design *design) {
  if (od_cycle_count(options) == 0 || options->clock_length > 0 || design->timing.time)
    return OD_OK;
  design->wave = od_take(work, design->terms, sizeof *design->wave);
  OD_TRY(od_allocated(work));
  size_t term = od_first_wave(series, options);
  size_t kept = 0;
  for (od_wave wave = {0}; od_next_wave(options, &wave); term++) {
    while (kept < design->terms && design->term[kept] < term) kept++;
    if (kept == design->terms || design->term[kept] > term) continue;
    design->wave[design->waves++] = od_sinusoid_of(wave, options, design->first);
  }
  return OD_OK;
}

static od_status refuse_degenerate(od_workspace *work, const od_design *design, const double *y) {
  bool constant = true;
  for (size_t t = 0; t < design->past; t++) constant &= isnan(y[t]) || y[t] == y[design->past - 1];
  if (constant)
    return od_fail(work, OD_DEGENERATE, "`y` is constant, so it has no variation to model.");
  return od_fail(work, OD_DEGENERATE, "`y` has no variation to model: it is an exact %s.",
                 design->terms > design->trend_terms
                     ? "combination of a polynomial and `xreg`, cycles or events"
                 : design->seasonal_d > 0 ? "sum of a polynomial and a seasonal pattern"
                                          : "polynomial in time");
}

/* Any value would do in a gap, but a near one loses the fewest digits. */
static void bridge_gaps(const od_design *design, double *x) {
  for (size_t i = 0, run = 0; i < design->gaps; i += run) {
    const size_t start = design->gap[i];
    for (run = 1; i + run < design->gaps && design->gap[i + run] == start + run;) run++;
    const double right = x[start + run];
    const double left = start > 0 ? x[start - 1] : right;
    for (size_t k = 0; k < run; k++) {
      x[start + k] = left + (right - left) * (double)(k + 1) / (double)(run + 1);
    }
  }
  od_fill(design->rows - design->past, x[design->past - 1], x + design->past);
}

/* y has had the `held` mean, which may be NULL, taken from it. */
static od_status add_series(od_workspace *work, builder *b, const double *y, const double *held) {
  od_design *design = b->design;
  const size_t future = design->rows - design->past;
  double level = 0;
  double unit = 1;
  double *x = od_doubles(work, design->rows);
  design->offset = od_doubles(work, design->gaps + future);
  OD_TRY(od_allocated(work));
  centre(b, y, &level, &unit, x);
  for (size_t i = 0; i < design->gaps; i++) x[design->gap[i]] = 0;
  od_fill(future, 0, x + design->past);
  if (!add_column(b, y, x, level, unit, 0)) return refuse_degenerate(work, design, y);
  design->unit = design->factor[design->terms * (b->stride + 1)];
  if (!isfinite(design->unit)) return od_fail(work, OD_INVALID, "`y` is too large: rescale it.");
  for (size_t i = 0; i < design->gaps + future; i++) {
    const size_t row = i < design->gaps ? design->gap[i] : design->past + i - design->gaps;
    design->offset[i] = level - design->unit * x[row] + (held ? held[design->first + row] : 0);
  }
  bridge_gaps(design, x);
  return OD_OK;
}

static od_status count_observations(od_workspace *work, od_design *design, size_t terms) {
  const size_t observed = design->past - design->gaps;
  const size_t lost = design->m + design->seasonal_d * design->period;
  design->observations = observed - od_min_size(lost, observed);
  if (design->observations > terms) return OD_OK;
  return od_fail(work, OD_TOO_SHORT,
                 "`y` is too short: its differences and mean terms take up %.0f values, and it has "
                 "%.0f.",
                 (double)(lost + terms), (double)observed);
}

/* Takes the held mean terms from the series, in scratch, and sets *held to their sum or to NULL. */
static od_status remove_held(od_workspace *work, const od_options *options, od_series *series,
                             double **held) {
  *held = NULL;
  if (!options->held_trend && !options->held_xreg) return OD_OK;
  double *y = od_doubles(work, series->n);
  *held = od_zeros(work, series->n);
  OD_TRY(od_allocated(work));
  od_add_held_mean(series, options, 1, *held);
  od_kernels()->axpy(series->n, -1, *held, series->y, y);
  series->y = y;
  if (od_all_finite(series->n, *held)) return OD_OK;
  return od_fail(work, OD_INVALID, "The mean terms that are held must be finite.");
}

static od_status check_terms(od_workspace *work, const od_series *series,
                             const od_options *options) {
  if (!options->spans != !series->timing.time) {
    return od_fail(work, OD_INVALID, "This is not offered in continuous time.");
  }
  if (od_has_open_cycle(options)) {
    return od_fail(
        work, OD_INVALID,
        "Only the fit of one series can choose the harmonics of `cycles`. Give them too.");
  }
  const size_t made = od_wave_count(options) + options->events_length / 2;
  if ((double)series->n * (double)made <= OD_MAX_CELLS) return OD_OK;
  return od_fail(work, OD_TOO_LARGE, "`cycles` and `events` may make at most %g values.",
                 OD_MAX_CELLS);
}

/* Waves that are held are known in every season. */
static od_status find_undetermined(od_workspace *work, const od_series *series,
                                   const od_options *options, od_design *design) {
  const bool has_waves =
      od_wave_count(options) > 0 && is_regressor(options, od_first_wave(series, options));
  if (design->pins == 0 && !has_waves) return OD_OK;
  const double *y = series->y + design->first;
  double *x = design->undetermined = od_zeros(work, design->rows);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < design->pins; i++) {
    for (size_t t = design->pin[i] % design->period; t < design->rows; t += design->period) {
      if (isnan(y[t])) x[t] = NAN;
    }
  }
  if (has_waves) od_blank_unseen(options, design->rows, y, x);
  return OD_OK;
}

od_status od_design_open(od_workspace *work, const od_series *data, const od_options *options,
                         size_t m, od_span span, od_design *design) {
  *design = (od_design){.m = m,
                        .seasonal_d = options->seasonal_d,
                        .period = options->period,
                        .trend = od_free_trend(options)};
  OD_TRY(od_check_series(work, data));
  OD_TRY(check_terms(work, data, options));
  od_series own = *data;
  od_series *series = &own;
  double *held;
  OD_TRY(remove_held(work, options, series, &held));
  OD_TRY(find_rows(work, series, span, design));
  OD_TRY(read_weights(work, series, options, design));
  OD_TRY(pin_seasons(work, series, design));
  if (span != OD_SPAN_OBSERVED) OD_TRY(find_undetermined(work, data, options, design));
  design->centre = (double)(design->past - 1) / 2;
  design->half_range = fmax(design->centre, 1);
  design->timing = od_timing_from(series->timing, design->first);
  if (design->timing.time) {
    design->centre = (design->timing.time[0] + design->timing.time[design->past - 1]) / 2;
    design->half_range = fmax(design->centre - design->timing.time[0], design->timing.step);
  }
  const size_t powers = (size_t)design->trend + 1;
  size_t terms = powers - od_min_size(powers, m + design->seasonal_d);
  for (size_t term = od_mean_count(series, options); term-- > 0;) {
    terms += is_regressor(options, term);
  }
  OD_TRY(count_observations(work, design, terms));

  builder b = {.design = design, .cancelled = m, .stride = terms + 1};
  b.has_level = powers + m + design->seasonal_d > 0;
  b.basis = od_take(work, m + b.stride, sizeof *b.basis);
  design->term = od_take(work, b.stride, sizeof *design->term);
  design->factor = od_zeros(work, b.stride * b.stride);
  OD_TRY(od_allocated(work));
  design->column = b.basis + m;

  const double *y = series->y + design->first;
  OD_TRY(add_trend(work, &b, y, design->trend));
  OD_TRY(add_regressors(work, &b, series, options));
  OD_TRY(list_waves(work, series, options, design));
  OD_TRY(add_series(work, &b, y, held));
  const size_t order = design->terms + 1;
  for (size_t i = 1; i < order; i++) {
    od_copy(order, design->factor + i * b.stride, design->factor + i * order);
  }
  return OD_OK;
}

size_t od_design_difference(const od_design *design, int differences, size_t rows, double *x) {
  rows = od_difference(design->period, (int)design->seasonal_d, rows, x);
  return od_difference(1, differences, rows, x);
}

/* Fractional noise has the first autocorrelation d / (1 - d). */
od_status od_design_guess_d(od_workspace *work, const od_design *design, double *d) {
  const od_mark mark = od_top(work);
  double *x = od_copy_of(work, design->column[design->terms], design->past);
  OD_TRY(od_allocated(work));
  size_t n = od_design_difference(design, 0, design->past, x);
  for (size_t taken = 0;; taken++) {
    const double correlation = fmax(od_dot(n - 1, x, x + 1) / od_dot(n, x, x), -0.6);
    *d = (double)taken + correlation / (1 + correlation);
    if (correlation < 0.4 || taken == design->m) break;
    n = od_difference(1, 1, n, x);
  }
  od_release(work, mark);
  return OD_OK;
}
