#include "posterior/waves.h"

#include "numeric/vector.h"
#include "posterior/shrink.h"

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
                            const od_shrinkage *shrinkage, od_data *data) {
  const size_t count = evidence->waves;
  const size_t n = data->series.n;
  double *y = od_copy_of(work, data->series.y, n);
  double *taken = od_doubles(work, count);
  double *mean = od_doubles(work, count);
  double *deviation = od_doubles(work, count);
  OD_TRY(od_allocated(work));
  data->log_factor = shrinkage->log_factor;
  for (size_t i = 0; i < count; i++) {
    const double share = shrinkage->share[i];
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
    od_add_wave(wave, &evidence->options, -taken[i], n, y);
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
  od_shrinkage shrinkage;
  OD_TRY(od_weigh_waves(work, &data->series, pilot, &evidence));
  const size_t given =
      pilot->under.given_seasonal_d > pilot->seasonal_d ? pilot->under.given_period : 0;
  const double seen = (double)given / (double)od_observed_count(&data->series);
  OD_TRY(od_shrink(work, &evidence, seen, (double)given, &shrinkage));
  if (is_only_the_season(pilot)) shrinkage.log_factor += log(fixed_season_odds);
  if (pilot->optional_cycles && shrinkage.log_factor <= 0) return OD_OK;
  return take_waves(work, &evidence, &shrinkage, data);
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
