/* Cycles in a posterior.
 *
 * Dozens of waves would be too dear to whiten at every point, and they are nearly orthogonal to the
 * other parameters. So they are integrated out once for each power and seasonal form, at a rough
 * fit. The candidates with cycles are then those without, of a series from which so much of each
 * wave is taken that what is left has the variance of noise. */
#include "posterior/integrate.h"

#include "numeric/vector.h"
#include "select/harmonics.h"

/* The posterior of the waves of cycles, given their evidence.
 *
 * In units of its own standard error, a wave of harmonic j has a normal prior with the variance
 * g / j^a up to a last harmonic, and is 0 beyond. Each cycle has its own g, a and last harmonic,
 * which are averaged over. */

/* g takes the powers of 2 from 1/2 up, with the prior P(g > x) proportional to x^(-1/4). The tail
 * is heavy because a season can be thousands of standard errors. */
enum { SIZES = 40, DECAYS = 4, PAIRS = SIZES * DECAYS };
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

/* Of wave i, under the k-th pair of a size and a decay. */
static double variance_of(const cycle *c, size_t i, size_t k) {
  const double size = ldexp(least_size, (int)(k / DECAYS));
  return c->z[i] != 0 ? size * pow((double)c->wave[i].harmonic, -decays[k % DECAYS]) : 0;
}

/* Sets a column of `density` for each k: the log of the prior times the likelihood ratio, if wave i
 * were the last. The last harmonic has the prior 1 / j. Returns the sum of the prior's weights. */
static double weigh_ends(const cycle *c, double *density) {
  double total = 0;
  for (size_t k = 0; k < PAIRS; k++) {
    const double of_size = pow(ldexp(least_size, (int)(k / DECAYS)), -size_tail);
    double log_ratio = 0;
    for (size_t i = 0; i < c->count; i++) {
      const double g = variance_of(c, i, k);
      const double prior = of_size * c->wave[i].is_cosine / (double)c->wave[i].harmonic;
      log_ratio += (c->z[i] * c->z[i] * g / (1 + g) - log1p(g)) / 2;
      *density++ = log_ratio + log(prior);
      total += prior;
    }
  }
  return total;
}

/* Sets the share of each z that is the wave's, and not noise, and returns the log of the Bayes
 * factor. Dividing by the density of the first values gives back the part of Occam's factor that
 * they paid, which is the credit. An optional cycle without clear evidence gets no share. */
static double shrink_cycle(const cycle *c, bool optional, double *density, double *share) {
  const double prior_total = weigh_ends(c, density);
  double top = -INFINITY;
  double weight = 0;
  double credit = 0;
  for (size_t i = 0; i < PAIRS * c->count; i++) top = fmax(top, density[i]);
  for (size_t k = 0; k < PAIRS; k++) {
    double included = 0;
    for (size_t i = c->count; i-- > 0;) {
      const double g = variance_of(c, i, k);
      included += exp(density[i + k * c->count] - top);
      share[i] += included * g / (1 + g);
      credit += included * log1p(g * c->seen) / 2;
    }
    weight += included;
  }
  const double log_factor = top + log(weight / prior_total) + credit / weight;
  const bool is_absent = optional && log_factor < log(least_factor);
  od_scale(c->count, is_absent ? 0 : 1 / weight, share);
  for (size_t i = c->count; i-- > 2 && share[i] < least_share;) share[i] = 0;
  return is_absent ? 0 : log_factor;
}

/* Adds up those of every cycle. The factor is for the values after the first `given`, which hold
 * their part of what the `observed` ones tell of periods no longer than that. */
static od_status shrink(od_workspace *work, const od_wave_evidence *evidence, double given,
                        double observed, double *share, double *log_factor) {
  const size_t count = evidence->waves;
  od_wave *wave = od_take(work, count, sizeof *wave);
  double *density = od_doubles(work, PAIRS * count);
  OD_TRY(od_allocated(work));
  od_wave next = {0};
  for (size_t i = 0; i < count && od_next_wave(&evidence->options, &next); i++) wave[i] = next;
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && wave[end].cycle == wave[first].cycle) end++;
    const cycle c = {end - first, evidence->z + first, wave + first,
                     wave[first].period <= given ? given / observed : 0};
    *log_factor += shrink_cycle(&c, evidence->options.optional_cycles, density, share + first);
  }
  return od_spend(work, 100.0 * PAIRS * (double)count);
}

/* ---- The candidates --------------------------------------------------------------------- */

/* The prior odds of a fixed pattern, where seasonal forms at its period are tried too. Those hold
 * it as a limit, and real patterns grow and shrink, which costs a fixed one more in its forecasts
 * than in its likelihood. */
static const double fixed_season_odds = 1e-3;

static size_t highest_choice(od_choices choices) {
  int highest = 0;
  for (size_t i = 0; i < choices.count; i++)
    highest = choices.values[i] > highest ? choices.values[i] : highest;
  return (size_t)highest;
}

/* The model of the rough fit. */
static od_options pilot_of(const od_prior *prior, od_options options, const od_options *shared) {
  options.p = od_min_size(highest_choice(prior->options.p), 2);
  options.q = od_min_size(highest_choice(prior->options.q), 1);
  options.trend = prior->highest_trend;
  options.cycles = shared->cycles;
  options.cycles_length = shared->cycles_length;
  return options;
}

/* Overwrites x with the coefficients that give those values of z. */
static void solve_for(const od_wave_evidence *evidence, double *x) {
  for (size_t j = evidence->waves; j-- > 0;) {
    const double *column = evidence->factor + j * evidence->waves;
    x[j] = column[j] != 0 ? x[j] / column[j] : 0;
    od_add_scaled(j, -x[j], column, x);
  }
}

/* Under the prior, z has the variance 1 / (1 - share). So sqrt(1 - share) of it is left in the
 * series, and the factor is the rest of the integral. */
static od_status take_waves(od_workspace *work, const od_wave_evidence *evidence,
                            const double *shares, od_data *data) {
  const size_t count = evidence->waves;
  const size_t n = data->series.n;
  double *y = od_copy_of(work, data->series.y, n);
  double *taken = od_doubles(work, count);
  double *mean = od_doubles(work, count);
  double *deviation = od_doubles(work, count);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < count; i++) {
    const double share = shares[i];
    const double z = evidence->z[i];
    mean[i] = share * z;
    taken[i] = (1 - sqrt(fmax(1 - share, 0))) * z;
    deviation[i] = share > 0 ? sqrt(share) / fabs(evidence->factor[i + i * count]) : 0;
    data->log_factor -= share * z * z / 2;
  }
  solve_for(evidence, mean);
  solve_for(evidence, taken);
  od_wave wave = {0};
  for (size_t i = 0; i < count && od_next_wave(&evidence->options, &wave); i++) {
    od_add_wave(wave, &evidence->options, -taken[i], &data->series, y);
  }
  data->series.y = y;
  data->waves = (od_waves){evidence->options, count, mean, deviation};
  return OD_OK;
}

static bool is_only_the_season(const od_options *pilot) {
  return pilot->optional_cycles && pilot->under.given_seasonal_d > 0 &&
         od_cycle_count(pilot) == 1 && pilot->cycles[0] == (double)pilot->under.given_period;
}

/* `data` starts as that without cycles, and stays so if the model is not to have them. */
static od_status fit_waves(od_workspace *work, const od_options *pilot, od_data *data) {
  if (pilot->optional_cycles && od_has_season_twice(pilot, pilot)) return OD_OK;
  od_wave_evidence evidence;
  OD_TRY(od_weigh_waves(work, &data->series, pilot, &evidence));
  double *share = od_zeros(work, evidence.waves);
  OD_TRY(od_allocated(work));
  const size_t given =
      pilot->under.given_seasonal_d > pilot->seasonal_d ? pilot->under.given_period : 0;
  double log_factor = is_only_the_season(pilot) ? log(fixed_season_odds) : 0;
  OD_TRY(shrink(work, &evidence, (double)given, (double)od_observed_count(&data->series), share,
                &log_factor));
  if (pilot->optional_cycles && log_factor <= 0) return OD_OK;
  data->log_factor = log_factor;
  return take_waves(work, &evidence, share, data);
}

od_status od_add_waves(od_workspace *work, const od_options *shared, od_prior *prior,
                       od_data *data) {
  const od_posterior_options *choices = &prior->options;
  const size_t alike = choices->p.count * choices->q.count * choices->trend.count;
  od_candidates *models = &prior->models;
  size_t made = choices->lambdas;
  for (size_t first = 0, count = models->count; first < count; first += alike) {
    od_candidate *group = models->candidate + first;
    const od_options pilot = pilot_of(prior, group->options, shared);
    data[made] = data[group->data];
    OD_TRY(fit_waves(work, &pilot, data + made));
    if (data[made].waves.count == 0) continue;
    for (size_t i = 0; i < alike; i++) {
      od_candidate *with =
          od_tries_without_cycles(shared) ? models->candidate + models->count++ : group + i;
      *with = group[i];
      with->data = made;
    }
    made++;
  }
  return OD_OK;
}

void od_merge_cycles(const od_data *data, double *cycles) {
  od_wave wave = {0};
  for (size_t i = 0; i < data->waves.count && od_next_wave(&data->waves.options, &wave); i++) {
    double *pair = cycles + 2 * wave.cycle;
    pair[0] = wave.period;
    if (data->waves.deviation[i] > 0) pair[1] = fmax(pair[1], (double)wave.harmonic);
  }
}

void od_place_waves(const od_data *data, const od_options *layout, double *column) {
  const size_t count = od_wave_count(layout);
  od_fill(2 * count, 0, column);
  od_wave wave = {0};
  for (size_t i = 0; i < data->waves.count && od_next_wave(&data->waves.options, &wave); i++) {
    const size_t place = od_find_wave(layout, wave);
    if (place == count) continue;
    column[place] = data->waves.mean[i];
    column[count + place] = data->waves.deviation[i];
  }
}
