/* A gamma regression of the squared errors, with a log link. */
#include "forecast/season.h"

#include "model/cycles.h"
#include "numeric/vector.h"

enum { HARMONICS = 3, MOST_SEASONS = 3, SWEEPS = 6, FEWEST_PERIODS = 2 };

typedef struct {
  size_t n, times;
  double *size;    /* each square over its fitted one; 0 where there is none */
  double *is_seen; /* 1 or 0 */
  double count;
  double *log_size; /* as it is fitted */
  size_t waves;
  double *wave[2 * HARMONICS * MOST_SEASONS];
  double coefficient[2 * HARMONICS * MOST_SEASONS];
} regression;

static void normalise(regression *r) {
  od_scale(r->n, r->count / od_dot(r->n, r->size, r->is_seen), r->size);
}

/* Whether the scores of the waves from `first` on have a mean, at the level 1 / count. They are
 * summed over blocks, so that one stormy spell does not pass for a season. */
static bool is_clear(const regression *r, size_t first, double period) {
  const size_t block = (size_t)ceil(fmin(period, sqrt((double)r->n)));
  double blocks = 0;
  double squares = 0;
  double explained = 0;
  for (size_t i = first; i < r->waves; i++) {
    double sum = 0;
    blocks = 0;
    for (size_t end = r->n; end >= block; end -= block) {
      const double *wave = r->wave[i] + end - block;
      const double score = od_short_dot(block, wave, r->size + end - block) -
                           od_short_dot(block, wave, r->is_seen + end - block);
      sum += score;
      squares += score * score;
      blocks += score != 0;
    }
    explained += sum * sum / fmax(blocks, 1);
  }
  const double degrees = (blocks - 1) * (double)(r->waves - first);
  return degrees > 0 && -degrees / 2 * log1p(-explained / squares) > log(r->count);
}

/* Newton's step in one coefficient, under a standard normal prior. */
static void improve(regression *r, size_t i) {
  const double *wave = r->wave[i];
  double slope = -r->coefficient[i];
  double bend = 1;
  for (size_t t = 0; t < r->n; t++) {
    slope += wave[t] * (r->size[t] - r->is_seen[t]);
    bend += wave[t] * wave[t] * fmax(r->size[t], r->is_seen[t]);
  }
  const double step = slope / bend;
  r->coefficient[i] += step;
  od_add_scaled(r->times, step, wave, r->log_size);
  for (size_t t = 0; t < r->n; t++) r->size[t] *= exp(-step * wave[t]);
  normalise(r);
}

static od_status try_harmonic(od_workspace *work, const od_options *options, od_wave wave,
                              regression *r) {
  const od_mark mark = od_top(work);
  const size_t first = r->waves;
  for (int is_cosine = 2 * (double)wave.harmonic == wave.period; is_cosine <= 1; is_cosine++) {
    double *column = r->wave[r->waves++] = od_zeros(work, r->times);
    OD_TRY(od_allocated(work));
    wave.is_cosine = is_cosine;
    od_add_wave(wave, options, 1, &(od_series){.n = r->times}, column);
  }
  if (!is_clear(r, first, wave.period)) {
    r->waves = first;
    od_release(work, mark);
    return OD_OK;
  }
  for (size_t i = 0; i < SWEEPS * r->waves; i++) improve(r, r->waves - 1 - i % r->waves);
  return od_spend(work, 200 * (double)(r->n * r->waves));
}

od_status od_fit_season(od_workspace *work, const od_past_errors *past, size_t times,
                        double *variance) {
  od_fill(times, past->season_count == 0, variance);
  if (past->season_count == 0) return OD_OK;
  const od_mark mark = od_top(work);
  regression r = {past->n,  times,     od_doubles(work, past->n), od_doubles(work, past->n), 0,
                  variance, .waves = 0};
  OD_TRY(od_allocated(work));
  for (size_t t = 0; t < r.n; t++) {
    r.count += r.is_seen[t] = !isnan(past->z[t]);
    r.size[t] = isnan(past->z[t]) ? 0 : past->z[t] * past->z[t];
  }
  normalise(&r);
  for (size_t i = 0; i < od_min_size(past->season_count, MOST_SEASONS); i++) {
    od_wave wave = {.period = past->seasons[i]};
    if (!(wave.period >= 2 && FEWEST_PERIODS * wave.period <= od_span_of(r.n, past->z))) continue;
    while (++wave.harmonic <= HARMONICS && 2 * (double)wave.harmonic <= wave.period) {
      OD_TRY(try_harmonic(work, past->options, wave, &r));
    }
  }
  for (size_t t = 0; t < times; t++) variance[t] = r.waves > 0 ? exp(variance[t]) : 1;
  od_release(work, mark);
  return OD_OK;
}
