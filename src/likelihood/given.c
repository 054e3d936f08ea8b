#include "likelihood/given.h"

#include "numeric/vector.h"

enum { MOST_DIFFERENCES = (int)OD_MAX_D + 1 };

typedef struct {
  size_t m, seasonal_d, period;
  size_t *seen;  /* of each season, up to D */
  double *first; /* those D times, in periods */
  size_t rank;
  double basis[MOST_DIFFERENCES][MOST_DIFFERENCES]; /* of what is known of the polynomial */
} knowledge;

/* Beside the D first values of its season, a value shows the divided differences of t^(D + j) over
 * their times, for j < m. Those are the complete symmetric polynomials of degree j. */
static bool tells_of_polynomial(knowledge *k, const double *first, double time) {
  const double independent = 1e-9;
  double *row = k->basis[k->rank];
  for (size_t j = 0; j < k->m; j++) row[j] = j > 0 ? row[j - 1] * time : 1;
  for (size_t i = 0; i < k->seasonal_d; i++) {
    for (size_t j = 1; j < k->m; j++) row[j] += row[j - 1] * first[i];
  }
  for (size_t i = 0; i < k->rank; i++) od_add_scaled(k->m, -row[i], k->basis[i], row);
  if (fabs(row[k->rank]) < independent) return false;
  od_scale(k->m, 1 / row[k->rank++], row);
  return true;
}

static bool is_new(knowledge *k, size_t t) {
  if (k->period == 0) return false;
  const size_t season = t % k->period;
  const double time = (double)t / (double)k->period;
  double *first = k->first + season * k->seasonal_d;
  if (k->seen[season] == k->seasonal_d)
    return k->rank < k->m && tells_of_polynomial(k, first, time);
  first[k->seen[season]++] = time;
  return true;
}

od_status od_find_given(od_workspace *work, const od_series *series, const od_options *options,
                        size_t m, od_given_values *given) {
  knowledge k = {.m = m,
                 .seasonal_d = od_max_size(options->seasonal_d, options->under.given_seasonal_d)};
  if (k.seasonal_d > 0) {
    const size_t period =
        options->under.given_seasonal_d > 0 ? options->under.given_period : options->period;
    k.period = od_min_size(period, series->n);
  }
  const size_t first = od_min_size(od_max_size(m, options->under.prefix), series->n);
  const size_t span = k.seasonal_d * k.period;
  *given = (od_given_values){.time = od_take(work, first + span + m, sizeof(size_t))};
  k.seen = od_take(work, k.period, sizeof *k.seen);
  k.first = od_doubles(work, span);
  OD_TRY(od_allocated(work));
  for (size_t season = 0; season < k.period; season++) k.seen[season] = 0;
  size_t wanted = span > 0 ? span + m : 0;
  for (size_t t = 0; t < series->n && (wanted > 0 || given->count < first); t++) {
    if (isnan(series->y[t])) continue;
    const bool determines = is_new(&k, t - (given->count > 0 ? given->time[0] : t));
    wanted -= determines;
    if (determines || given->count < first) given->time[given->count++] = t;
  }
  return OD_OK;
}
