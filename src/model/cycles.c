#include "model/cycles.h"

#include <math.h>

#include "numeric/vector.h"

static const double whole_tolerance = 1e-9;

/* Periods that are nearer than this, relatively, have one name. */
static const double same_period = 1e-5;

static double period_of(const od_options *options, size_t cycle) {
  return options->cycles[2 * cycle];
}

static double harmonics_of(const od_options *options, size_t cycle) {
  return options->cycles[2 * cycle + 1];
}

static od_status check_cycle(od_workspace *work, const od_options *options, size_t cycle) {
  const double period = period_of(options, cycle);
  const double harmonics = harmonics_of(options, cycle);
  const double most = options->spans ? OD_MAX_HARMONICS : floor(period / 2);
  if (!(options->spans ? period > 0 : period >= 2) || isinf(period)) {
    return od_fail(work, OD_INVALID, "A period in `cycles` must be a number %s, but one is %g.",
                   options->spans ? "above 0" : "of at least 2", period);
  }
  if (harmonics < 1 || harmonics > most || harmonics > floor(harmonics)) {
    return od_fail(work, OD_INVALID,
                   "The period %g in `cycles` allows a whole number of harmonics from 1 to %.0f, "
                   "but it has %g.",
                   period, most, harmonics);
  }
  for (size_t other = 0; other < cycle; other++) {
    if (fabs(period_of(options, other) / period - 1) > same_period) continue;
    return od_fail(work, OD_INVALID, "The period %g stands twice in `cycles`.", period);
  }
  return OD_OK;
}

od_status od_check_cycles(od_workspace *work, const od_options *options) {
  if (options->cycles_length % 2 != 0 || (options->cycles_length > 0 && !options->cycles)) {
    return od_fail(work, OD_INVALID, "`cycles` must be pairs of a period and its harmonics.");
  }
  if (options->clock_length % 2 != 0 || !od_all_finite(options->clock_length, options->clock)) {
    return od_fail(work, OD_INVALID,
                   "`clock` must be finite pairs of a time and a number of steps.");
  }
  const size_t count = od_cycle_count(options);
  double harmonics = 0;
  for (size_t cycle = 0; cycle < od_min_size(count, OD_MAX_CYCLES); cycle++) {
    OD_TRY(check_cycle(work, options, cycle));
    harmonics += isnan(harmonics_of(options, cycle)) ? 1 : harmonics_of(options, cycle);
  }
  if (count <= OD_MAX_CYCLES && harmonics <= OD_MAX_HARMONICS) return OD_OK;
  return od_fail(work, OD_TOO_LARGE,
                 "`cycles` may have at most %d periods and %d harmonics in all.", OD_MAX_CYCLES,
                 OD_MAX_HARMONICS);
}

bool od_has_open_cycle(const od_options *options) {
  for (size_t cycle = 0; cycle < od_cycle_count(options); cycle++) {
    if (isnan(harmonics_of(options, cycle))) return true;
  }
  return false;
}

/* Whether the wave's frequency is among the first so many harmonics of a period. */
static bool is_harmonic_of(const od_wave *wave, double period, double harmonics) {
  const double multiple = (double)wave->harmonic * period / wave->period;
  return fabs(multiple - round(multiple)) < whole_tolerance * multiple &&
         round(multiple) <= harmonics;
}

static bool is_left_out(const od_options *options, const od_wave *wave) {
  if (!options->spans && !wave->is_cosine && is_harmonic_of(wave, 2, 1)) return true;
  if (options->seasonal_d > 0 && is_harmonic_of(wave, (double)options->period, INFINITY))
    return true;
  for (size_t other = 0; other < wave->cycle; other++) {
    if (is_harmonic_of(wave, period_of(options, other), harmonics_of(options, other))) return true;
  }
  return false;
}

bool od_next_wave(const od_options *options, od_wave *wave) {
  while (wave->cycle < od_cycle_count(options)) {
    wave->period = period_of(options, wave->cycle);
    wave->is_cosine = wave->harmonic > 0 && !wave->is_cosine;
    wave->harmonic += !wave->is_cosine;
    if (!((double)wave->harmonic <= harmonics_of(options, wave->cycle))) {
      *wave = (od_wave){.cycle = wave->cycle + 1};
    } else if (!is_left_out(options, wave)) {
      return true;
    }
  }
  return false;
}

size_t od_wave_count(const od_options *options) {
  size_t count = 0;
  if (od_has_open_cycle(options)) return 0;
  for (od_wave wave = {0}; od_next_wave(options, &wave);) count++;
  return count;
}

size_t od_find_wave(const od_options *options, od_wave like) {
  size_t index = 0;
  for (od_wave wave = {0}; od_next_wave(options, &wave); index++) {
    const double ratio =
        (double)wave.harmonic * like.period / (wave.period * (double)like.harmonic);
    if (wave.is_cosine == like.is_cosine && fabs(ratio - 1) < whole_tolerance) break;
  }
  return index;
}

/* Whole turns are taken out first, so a late time is as accurate as an early one. */
static double angle_at(od_wave wave, double time) {
  return 2 * OD_PI * fmod((double)wave.harmonic * time, wave.period) / wave.period;
}

/* Each block is a sum of the first block's sine and cosine, by the formulas for a sum of angles. */
static void add_evenly(od_wave wave, double origin, double factor, size_t n, double *y) {
  enum { LONGEST_BLOCK = 512 };
  const size_t block = od_min_size((size_t)sqrt((double)n) + 1, LONGEST_BLOCK);
  double sine[LONGEST_BLOCK];
  double cosine[LONGEST_BLOCK];
  for (size_t i = 0; i < block; i++) {
    const double angle = angle_at(wave, (double)i);
    sine[i] = factor * sin(angle);
    cosine[i] = factor * cos(angle);
  }
  for (size_t first = 0; first < n; first += block) {
    const double start = angle_at(wave, origin + (double)first + 1);
    const size_t length = od_min_size(block, n - first);
    od_add_scaled(length, wave.is_cosine ? cos(start) : sin(start), cosine, y + first);
    od_add_scaled(length, wave.is_cosine ? -sin(start) : cos(start), sine, y + first);
  }
}

/* How far ahead the cycles are at y[t]. Lowers *end to where that next changes. */
static double lead_at(const od_options *options, size_t t, size_t *end) {
  double lead = 0;
  for (size_t i = 0; i < options->clock_length; i += 2) {
    const double change = ceil(options->clock[i] - options->origin - 1);
    if (change <= (double)t) {
      lead = options->clock[i + 1];
    } else if (change < (double)*end) {
      *end = (size_t)change;
    }
  }
  return lead;
}

void od_add_wave(od_wave wave, const od_options *options, double factor, const od_series *series,
                 double *y) {
  const size_t n = series->n;
  const double *time = series->timing.time;
  for (size_t t = 0; t < n && time; t++) {
    y[t] += factor * (wave.is_cosine ? cos : sin)(angle_at(wave, time[t]));
  }
  for (size_t t = 0, end = n; t < n && !time; t = end, end = n) {
    const double lead = lead_at(options, t, &end);
    add_evenly(wave, options->origin + (double)t + lead, factor, end - t, y + t);
  }
}

od_sinusoid od_sinusoid_of(od_wave wave, const od_options *options, size_t first) {
  const double phase = angle_at(wave, options->origin + (double)first + 1);
  return (od_sinusoid){angle_at(wave, 1), wave.is_cosine ? phase : phase - OD_PI / 2};
}

/* Of y[t] in a period. */
static double place_of(const od_options *options, size_t t, double period) {
  const double place = fmod((double)t + lead_at(options, t, &(size_t){0}), period);
  return place < 0 ? place + period : place;
}

double od_span_of(size_t n, const double *y) {
  size_t first = 0;
  while (n > 0 && isnan(y[n - 1])) n--;
  while (first < n && isnan(y[first])) first++;
  return (double)(n - first);
}

/* A period in bins as wide as the least hole, so that no hole lies inside one. */
typedef struct {
  double period, width;
  size_t bins;
  double first[2 * OD_MAX_HARMONICS], last[2 * OD_MAX_HARMONICS]; /* observed place, or NaN */
} phases;

static size_t bin_of(const phases *p, double place) {
  return od_min_size((size_t)(place / p->width), p->bins - 1);
}

/* How far it is from one place on to another, if that is less than `most`. */
static double way_between(const phases *p, double from, double to, double most) {
  return fmin(fmod(to - from + p->period, p->period), most);
}

static bool is_in_hole(const phases *p, double place) {
  const size_t bin = bin_of(p, place);
  if (place >= p->first[bin] && place <= p->last[bin]) return false;
  double back = way_between(p, p->last[(bin + p->bins - 1) % p->bins], place, p->width);
  double on = way_between(p, place, p->first[(bin + 1) % p->bins], p->width);
  back = way_between(p, p->last[bin], place, back);
  on = way_between(p, place, p->first[bin], on);
  return back + on > p->width * (1 - whole_tolerance);
}

void od_blank_unseen(const od_options *options, size_t n, const double *y, double *x) {
  for (size_t cycle = 0; cycle < od_cycle_count(options) && !options->spans; cycle++) {
    if (period_of(options, cycle) > od_span_of(n, y)) continue;
    phases p = {.period = period_of(options, cycle),
                .bins = 2 * (size_t)harmonics_of(options, cycle)};
    p.width = p.period / (double)p.bins;
    od_fill(p.bins, NAN, p.first);
    od_fill(p.bins, NAN, p.last);
    for (size_t t = 0; t < n; t++) {
      if (isnan(y[t])) continue;
      const double place = place_of(options, t, p.period);
      const size_t bin = bin_of(&p, place);
      p.first[bin] = fmin(p.first[bin], place);
      p.last[bin] = fmax(p.last[bin], place);
    }
    for (size_t t = 0; t < n; t++) {
      if (isnan(y[t]) && is_in_hole(&p, place_of(options, t, p.period))) x[t] = NAN;
    }
  }
}
