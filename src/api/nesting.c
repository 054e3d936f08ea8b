#include "api/compare.h"

#include "model/box_cox.h"
#include "numeric/special.h"
#include "numeric/vector.h"

/* A column is within others if less than this share of its length is left by them. */
static const double negligible = 1e-7;

/* The value that leaves a coefficient out of the model. */
static double absent_value(const char *name) {
  if (strcmp(name, "shape") == 0) return INFINITY;
  return strcmp(name, "skew") == 0;
}

static bool have_same_weights(const od_options *a, const od_options *b) {
  if (a->weight_count != b->weight_count) return false;
  for (size_t t = 0; t < a->weight_count; t++) {
    const double ratio = a->weights[t] / a->noise_unit / (b->weights[t] / b->noise_unit);
    if (fabs(ratio - 1) > negligible) return false;
  }
  return true;
}

/* What the larger holds, the smaller must hold at that value; and what the smaller uses, the larger
 * must have. */
static bool coefficients_are_nested(const od_view *small, const double *in_small,
                                    const od_view *large, const double *in_large) {
  char name[OD_NAME_SIZE];
  for (size_t i = 0; i < od_first_mean_term(large); i++) {
    od_name_coefficient(large, i, name);
    const size_t place = od_place_of(small, name);
    if (!od_is_held(large, i)) continue;
    if (place != SIZE_MAX && !od_is_held(small, place)) return false;
    if (in_large[i] != (place != SIZE_MAX ? in_small[place] : absent_value(name))) return false;
  }
  for (size_t i = 0; i < od_first_mean_term(small); i++) {
    if (i < od_parameter_count(&small->options) && od_is_held(small, i) && in_small[i] == 0)
      continue;
    od_name_coefficient(small, i, name);
    if (od_place_of(large, name) == SIZE_MAX) return false;
    if (strcmp(name, "noise") == 0 && !have_same_weights(&small->options, &large->options))
      return false;
  }
  return true;
}

static bool forms_are_nested(const od_view *small, const od_view *large) {
  const od_options *a = &small->options;
  const od_options *b = &large->options;
  const bool same_power = od_is_same_power(small->lambda, large->lambda);
  const od_timing *times[] = {&small->series->timing, &large->series->timing};
  const size_t n = small->series->n;
  if (a->spans != b->spans) return false;
  if (a->spans && od_distance(n, times[0]->time, times[1]->time) +
                          od_distance(n, times[0]->width, times[1]->width) >
                      0)
    return false;
  return (large->settings.choose_lambda || (same_power && !small->settings.choose_lambda)) &&
         (!od_is_seasonal(a) || a->period == b->period) && a->seasonal_d == b->seasonal_d &&
         (a->memory == OD_MEMORY_FGN) == (b->memory == OD_MEMORY_FGN) &&
         (a->variance == OD_VARIANCE_CONSTANT ||
          (a->variance == b->variance && a->variance_period == b->variance_period) ||
          (a->variance == OD_VARIANCE_GARCH && b->variance == OD_VARIANCE_GJR) ||
          (a->variance == OD_VARIANCE_GJR && b->variance == OD_VARIANCE_GARCH));
}

/* ---- The mean terms --------------------------------------------------------------------- */

static void blank_missing(const od_series *series, double *column) {
  for (size_t t = 0; t < series->n; t++) column[t] = isnan(series->y[t]) ? 0 : column[t];
}

/* It leaves a column of zeros after them. */
od_status od_free_columns(const od_view *view, size_t series, double **columns, size_t *count) {
  const od_series *own = view->series + series;
  const size_t terms = od_mean_count(own, &view->options);
  *columns = od_zeros(view->work, (terms + 1) * own->n);
  OD_TRY(od_allocated(view->work));
  *count = 0;
  for (size_t i = 0; i < terms; i++) {
    if (!isnan(od_held_coefficient(&view->options, i))) continue;
    od_add_mean_term(own, &view->options, i, 1, *columns + *count * own->n);
    blank_missing(own, *columns + (*count)++ * own->n);
  }
  return OD_OK;
}

/* Takes an orthonormal basis out of x, twice for rounding's sake. What is left gets length 1,
 * unless it is negligible. */
static bool sticks_out(size_t n, const double *basis, size_t rank, double *x) {
  od_scale(n, 1 / od_magnitude(n, x), x);
  const double before = sqrt(od_dot(n, x, x));
  for (size_t i = 0; i < 2 * rank; i++) {
    const double *unit = basis + i % rank * n;
    od_add_scaled(n, -od_dot(n, unit, x), unit, x);
  }
  const double left = sqrt(od_dot(n, x, x));
  if (!(left > negligible * before)) return false;
  od_scale(n, 1 / left, x);
  return true;
}

/* The smaller's free terms, and the difference of the held ones, must be within the larger's. */
static od_status means_are_nested(const od_view *small, const od_view *large, bool *is_nested) {
  const size_t n = small->series->n;
  double *basis;
  double *inner;
  size_t outer_count;
  size_t inner_count;
  size_t rank = 0;
  OD_TRY(od_free_columns(large, 0, &basis, &outer_count));
  OD_TRY(od_free_columns(small, 0, &inner, &inner_count));
  od_add_held_mean(small->series, &small->options, 1, inner + inner_count * n);
  od_add_held_mean(large->series, &large->options, 1, basis + outer_count * n);
  od_add_scaled(n, -1, basis + outer_count * n, inner + inner_count * n);
  blank_missing(small->series, inner + inner_count * n);
  for (size_t i = 0; i < outer_count; i++) {
    od_copy(n, basis + i * n, basis + rank * n);
    rank += sticks_out(n, basis, rank, basis + rank * n);
    OD_TRY(od_spend(small->work, 8 * (double)(n * rank)));
  }
  for (size_t i = 0; i <= inner_count && *is_nested; i++) {
    *is_nested = !sticks_out(n, basis, rank, inner + i * n);
    OD_TRY(od_spend(small->work, 8 * (double)(n * rank)));
  }
  return OD_OK;
}

od_status od_is_nested(const od_view *small, const od_view *large, bool *is_nested) {
  double *in_small;
  double *in_large;
  OD_TRY(od_coefficients_of(small, &in_small));
  OD_TRY(od_coefficients_of(large, &in_large));
  *is_nested =
      forms_are_nested(small, large) && coefficients_are_nested(small, in_small, large, in_large);
  return *is_nested ? means_are_nested(small, large, is_nested) : OD_OK;
}

/* ---- The test --------------------------------------------------------------------------- */

/* Whether the larger model frees this coefficient, which the smaller lacks or holds at zero. */
static bool frees(const od_view *small, const od_view *large, const char *name) {
  const size_t own = od_place_of(large, name);
  const size_t place = od_place_of(small, name);
  if (own == SIZE_MAX || od_is_held(large, own)) return false;
  return place == SIZE_MAX || (place < od_parameter_count(&small->options) &&
                               od_is_held(small, place) && small->parameters[place] == 0);
}

static double chi_squared_density(double x, double degrees) {
  if (degrees == 0) return 0;
  return exp((degrees / 2 - 1) * log(x / 2) - x / 2 - od_log_gamma(degrees / 2)) / 2;
}

/* Each parameter on an edge stays there half of the time. Under a constant variance beta has no
 * meaning, so the statistic is the best over it. Davies's bound allows for that: atanh(beta) runs
 * to about log(n) / 2. */
double od_ratio_tail(const od_view *small, const od_view *large, double statistic, double df,
                     double n) {
  if (!(df > 0 && statistic >= 0)) return NAN;
  const bool searched = frees(small, large, "beta");
  int edges = frees(small, large, "noise") || frees(small, large, "tempering");
  edges += frees(small, large, "shape");
  if (searched) {
    edges += frees(small, large, "alpha") + frees(small, large, "gamma") +
             frees(small, large, "d_variance");
  }
  double sum = 0;
  double weight = ldexp(1, -edges);
  for (int stay = 0; stay <= edges; stay++) {
    const double degrees = fmax(df - searched - stay, 0);
    double tail = od_chi_squared_tail(statistic, degrees);
    if (searched && statistic > 0) {
      tail += log(n) / 2 * sqrt(2 * statistic / OD_PI) * chi_squared_density(statistic, degrees);
    }
    sum += weight * tail;
    weight *= (double)(edges - stay) / (stay + 1);
  }
  return fmin(1, sum);
}
