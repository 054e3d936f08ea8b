#include "likelihood/predictive.h"

#include "model/model.h"
#include "model/timing.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

/* Just below a half-integer the whole and the prefix both have a pole. Their ratio is continuous,
 * so this close to it the next k gives the same value without the cancellation. */
static const double pole_clearance = 1e-9;

/* A smaller share of a column's squares after the prefix is rounding error. */
static const double null_share = 1e-12;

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
  size_t wanted = k.period > 0 ? span + m : 0;
  for (size_t t = 0; t < series->n && (wanted > 0 || given->count < first); t++) {
    const bool repeats = given->count > 0 &&
                         od_time_at(series, t) == od_time_at(series, given->time[given->count - 1]);
    if (isnan(series->y[t]) || repeats) continue;
    const bool determines = k.period > 0 && is_new(&k, t - (given->count > 0 ? given->time[0] : t));
    wanted -= determines;
    if (determines || given->count < first) given->time[given->count++] = t;
  }
  return OD_OK;
}

/* Sets split->prefix to the given values of split->whole, and its pins. */
static od_status cut_prefix(od_workspace *work, const od_given_values *given, od_split *split) {
  od_design *whole = &split->whole;
  od_design *prefix = &split->prefix;
  const size_t length = given->count + whole->pins;
  const size_t observed = whole->past - whole->gaps;
  if (observed <= length + whole->terms) {
    return od_fail(work, OD_TOO_SHORT,
                   "`y` is too short: the values that the likelihood conditions on and the mean "
                   "terms take up %.0f, and it has %.0f.",
                   (double)(length + whole->terms), (double)observed);
  }
  *prefix = *whole;
  prefix->rows = given->count > 0 ? given->time[given->count - 1] + 1 - whole->first : 0;
  if (whole->pins > 0) prefix->rows = od_max_size(prefix->rows, whole->pin[whole->pins - 1] + 1);
  prefix->past = prefix->rows;
  prefix->gap = od_take(work, prefix->rows - length + 1, sizeof *prefix->gap);
  OD_TRY(od_allocated(work));
  prefix->gaps = 0;
  for (size_t row = 0, i = 0, pin = 0; row < prefix->rows; row++) {
    if (i < given->count && given->time[i] == whole->first + row) {
      i++;
    } else if (pin < whole->pins && whole->pin[pin] == row) {
      pin++;
    } else {
      prefix->gap[prefix->gaps++] = row;
    }
  }
  prefix->gap[prefix->gaps] = prefix->past;
  prefix->observations = whole->observations - (observed - length);
  whole->observations = observed - length;
  return OD_OK;
}

od_status od_predictive_open(od_workspace *work, const od_series *series, const od_options *options,
                             size_t m, od_predictive *predictive) {
  const size_t least = od_predictive_differences(options);
  if (least > m) {
    return od_fail(work, OD_INVALID,
                   "The predictive likelihood of this `trend` needs a `d_max` of at least %g.",
                   (double)least + 0.5);
  }
  *predictive = (od_predictive){least, m, .split = od_take(work, m - least + 1, sizeof(od_split))};
  OD_TRY(od_allocated(work));
  OD_TRY(od_check_series(work, series));
  OD_TRY(od_find_given(work, series, options, m, &predictive->given));
  for (size_t k = least; k <= m; k++) {
    od_split *split = predictive->split + (k - least);
    OD_TRY(od_design_open(work, series, options, k, OD_SPAN_OBSERVED, &split->whole));
    OD_TRY(cut_prefix(work, &predictive->given, split));
  }
  return OD_OK;
}

const od_split *od_predictive_split(const od_predictive *predictive, double d) {
  const size_t k = od_min_size(od_least_differences(d + pole_clearance), predictive->most);
  return predictive->split + (od_max_size(k, predictive->least) - predictive->least);
}

/* Overwrites the upper triangle of a, which lies between 0 and I, with its Cholesky factor. */
static void factorise_share(size_t n, double *a) {
  for (size_t i = 0; i < n; i++) {
    const double pivot = a[i + i * n] - od_dot(i, a + i * n, a + i * n);
    a[i + i * n] = pivot > null_share ? sqrt(pivot) : 0;
    for (size_t k = i + 1; k < n; k++) {
      const double rest = a[i + k * n] - od_dot(i, a + i * n, a + k * n);
      a[i + k * n] = pivot > null_share ? rest / a[i + i * n] : 0;
    }
  }
}

/* With R and P the two factors, R'R - P'P = R'(I - U'U)R for U = P R^-1. Factoring the middle term
 * avoids squaring the condition of R. */
od_status od_remove_prefix(od_workspace *work, od_projection *prefix, od_projection *whole) {
  const size_t n = whole->order;
  double *r = whole->factor;
  double *u = prefix->factor;
  double *share = od_doubles(work, n * n);
  OD_TRY(od_allocated(work));
  for (size_t k = 0; k < n; k++) {
    for (size_t i = 0; i < k; i++) od_add_scaled(n, -r[i + k * n], u + i * n, u + k * n);
    od_scale(n, 1 / r[k + k * n], u + k * n);
    for (size_t i = 0; i <= k; i++) share[i + k * n] = (i == k) - od_dot(n, u + i * n, u + k * n);
  }
  factorise_share(n, share);
  od_multiply_upper(n, share, r, r);
  whole->logdet -= prefix->logdet;
  return OD_OK;
}

od_status od_remove_prefix_at_estimates(od_workspace *work, od_projection *prefix,
                                        od_projection *whole) {
  const size_t n = whole->order;
  const size_t terms = n - 1;
  double *coefficients = od_copy_of(work, whole->factor + terms * n, terms);
  OD_TRY(od_allocated(work));
  od_solve_upper(terms, whole->factor, n, coefficients);
  double *left = prefix->factor + terms * n;
  for (size_t i = 0; i < terms; i++)
    od_add_scaled(n, -coefficients[i], prefix->factor + i * n, left);
  double *norm = whole->factor + n * n - 1;
  *norm = sqrt(fmax(*norm * *norm - od_dot(n, left, left), 0));
  whole->logdet -= prefix->logdet;
  return OD_OK;
}
