#include "posterior/shrink.h"

#include "numeric/vector.h"

/* g takes the powers of 2 from 1/2 up, with the prior P(g > x) proportional to x^(-1/4). The tail
 * is heavy because a season can be thousands of standard errors. */
enum { SIZES = 40, DECAYS = 4 };
static const double least_size = 0.5;
static const double size_tail = 0.25;
static const double decays[DECAYS] = {0, 1, 2, 4};

/* A wave is dropped if less than this share of it, and of every later one, would be kept. */
static const double least_share = 0.05;

/* An optional cycle with a smaller Bayes factor would cost time and change next to nothing. */
static const double least_factor = 3;

/* The waves of one cycle. */
typedef struct {
  size_t count;
  const double *z;
  const od_wave *wave;
  double seen;
} cycle;

/* Sums over the prior, each of a weight exp(log density - top) times something. */
typedef struct {
  double top;
  double weight, credit;
  double *share;
  double *tail; /* scratch */
} sums;

static double variance_of(const cycle *c, size_t i, double size, double decay) {
  return size * pow((double)c->wave[i].harmonic, -decay);
}

/* The last harmonic has the prior 1 / j. Sets density[i] to the log of that times the likelihood
 * ratio, if wave i were the last. Returns the highest. */
static double weigh_ends(const cycle *c, double size, double decay, double *density) {
  double log_ratio = -size_tail * log(size);
  double highest = -INFINITY;
  for (size_t i = 0; i < c->count; i++) {
    const double g = variance_of(c, i, size, decay);
    if (c->z[i] != 0) log_ratio += (c->z[i] * c->z[i] * g / (1 + g) - log1p(g)) / 2;
    density[i] = c->wave[i].is_cosine ? log_ratio - log((double)c->wave[i].harmonic) : -INFINITY;
    highest = fmax(highest, density[i]);
  }
  return highest;
}

static void add_to_sums(const cycle *c, double size, double decay, sums *s) {
  const double top = fmax(s->top, weigh_ends(c, size, decay, s->tail));
  const double rescale = exp(s->top - top);
  od_scale(c->count, rescale, s->share);
  *s = (sums){top, s->weight * rescale, s->credit * rescale, s->share, s->tail};
  double included = 0;
  for (size_t i = c->count; i-- > 0;) {
    const double g = c->z[i] != 0 ? variance_of(c, i, size, decay) : 0;
    included += exp(s->tail[i] - top);
    s->share[i] += included * g / (1 + g);
    s->credit += included * log1p(g * c->seen) / 2;
  }
  s->weight += included;
}

/* The sum of the prior's weights, which weigh_ends() does not divide by. */
static double prior_total(const cycle *c) {
  double sizes = 0;
  double ends = 0;
  for (int k = 0; k < SIZES; k++) sizes += pow(ldexp(least_size, k), -size_tail);
  for (size_t i = 0; i < c->count; i++) ends += c->wave[i].is_cosine / (double)c->wave[i].harmonic;
  return sizes * DECAYS * ends;
}

/* Sets the shares, and returns the log of the Bayes factor. Dividing by the density of the first
 * values gives back the part of Occam's factor that they paid, which is the credit. */
static double shrink_cycle(const cycle *c, bool optional, sums s) {
  for (int k = 0; k < SIZES * DECAYS; k++) {
    add_to_sums(c, ldexp(least_size, k / DECAYS), decays[k % DECAYS], &s);
  }
  const double log_factor = s.top + log(s.weight / prior_total(c)) + s.credit / s.weight;
  const bool is_absent = optional && log_factor < log(least_factor);
  od_scale(c->count, is_absent ? 0 : 1 / s.weight, s.share);
  for (size_t i = c->count; i-- > 2 && s.share[i] < least_share;) s.share[i] = 0;
  return is_absent ? 0 : log_factor;
}

od_status od_shrink(od_workspace *work, const od_wave_evidence *evidence, double seen,
                    double seen_period, od_shrinkage *shrinkage) {
  const size_t count = evidence->waves;
  *shrinkage = (od_shrinkage){od_zeros(work, count), 0};
  od_wave *wave = od_take(work, count, sizeof *wave);
  double *tail = od_doubles(work, count);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) {
    wave[i] = i > 0 ? wave[i - 1] : (od_wave){0};
    od_next_wave(&evidence->options, wave + i);
  }
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && wave[end].cycle == wave[first].cycle) end++;
    const cycle c = {end - first, evidence->z + first, wave + first,
                     wave[first].period <= seen_period ? seen : 0};
    const sums empty = {-INFINITY, .share = shrinkage->share + first, .tail = tail};
    shrinkage->log_factor += shrink_cycle(&c, evidence->options.optional_cycles, empty);
  }
  return od_spend(work, 100.0 * SIZES * DECAYS * (double)count);
}
