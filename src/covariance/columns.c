#include "covariance/columns.h"

#include "model/response.h"
#include "numeric/vector.h"

static size_t transformed_rows(const od_design *design, const od_recipe *recipe) {
  return design->rows - design->seasonal_d * design->period - design->m + recipe->sums +
         recipe->theta.order;
}

od_status od_columns_take(od_workspace *work, size_t room, od_columns *columns) {
  if ((double)columns->rows * (double)columns->count > OD_MAX_CELLS) {
    return od_fail(work, OD_TOO_LARGE,
                   "`y` is too long for so many missing values, lags and mean terms: %.0f points "
                   "times %.0f columns exceeds %g.",
                   (double)columns->rows, (double)columns->count, OD_MAX_CELLS);
  }
  columns->column = od_take(work, columns->count + 1, sizeof *columns->column);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < columns->count; i++) columns->column[i] = od_doubles(work, room);
  return od_allocated(work);
}

void od_columns_transform(const od_design *design, const od_recipe *recipe, double *x) {
  const size_t q = recipe->theta.order;
  size_t n = design->rows;
  if (recipe->filter) {
    n = od_design_difference(design, (int)design->m, n, x);
    od_fractional_difference(recipe->filter, recipe->power, n, x);
    n = od_difference(1, -(int)recipe->sums, n, x);
  } else { /* summing what was differenced would magnify its rounding errors */
    n = od_design_difference(design, (int)design->m - (int)recipe->sums, n, x);
  }
  od_inverse_filter(recipe->theta, 0, n, x);
  od_copy(n, x, x + q);
  od_fill(q, 0, x);
}

void od_columns_transform_transposed(const od_design *design, const od_recipe *recipe, double *x) {
  const size_t rows = transformed_rows(design, recipe);
  const size_t n = od_min_size(rows - recipe->theta.order, design->rows);
  od_reverse(rows, x);
  od_inverse_filter(recipe->theta, 0, n, x);
  const size_t differenced = design->rows - design->seasonal_d * design->period;
  if (differenced > n) od_fill(differenced - n, 0, x + n);
  od_difference_from_zero(1, (int)design->m - (int)recipe->sums, differenced, x);
  od_fill(design->rows - differenced, 0, x + differenced);
  od_difference_from_zero(design->period, (int)design->seasonal_d, design->rows, x);
  od_reverse(design->rows, x);
}

/* The impulse response of 1 / theta. It is left at zero from where it has died away. */
static void fill_response(od_polynomial theta, size_t n, double *x) {
  const double spent = 1e-30;
  const size_t stretch = 128 + theta.order;
  od_fill(n, 0, x);
  x[0] = 1;
  for (size_t from = 0; from < n; from += stretch) {
    if (from > 0 && od_kernels()->largest(theta.order, x + from - theta.order) < spent) break;
    od_inverse_filter(theta, from, od_min_size(from + stretch, n), x);
  }
}

/* The solutions of theta(B) h = 0: its impulse response, started in each of the first q rows. */
static void fill_initial_values(od_polynomial theta, const od_columns *columns) {
  for (size_t i = 0; i < theta.order; i++) {
    double *x = columns->column[i];
    if (i == 0) {
      fill_response(theta, columns->rows, x);
    } else {
      od_fill(i, 0, x);
      od_copy(columns->rows - i, columns->column[0], x + i);
    }
  }
}

static void fill_polynomials(od_polynomial theta, const od_columns *columns) {
  double *const *polynomial = columns->column + columns->first_polynomial;
  const size_t q = theta.order;
  const size_t n = columns->rows - q;
  for (size_t i = 0; i < columns->polynomials; i++) {
    od_fill(q, 0, polynomial[i]);
    if (i == 0) {
      od_fill(n, 1, polynomial[0] + q);
    } else {
      od_kernels()->ramp(n, (double)(i - 1), 1 / (double)i, polynomial[i - 1] + q,
                         polynomial[i] + q);
    }
  }
  for (size_t i = 0; i < columns->polynomials; i++)
    od_inverse_filter(theta, 0, n, polynomial[i] + q);
}

/* Undoing theta takes a polynomial to one that is 1 / theta(1) times as steep, plus a transient
 * that the initial values absorb. Near theta(1) = 0 the two are too alike to be told apart. */
static double polynomial_gain(od_polynomial theta, size_t rows) {
  double at_one = 1;
  for (size_t i = 0; i < theta.order; i++) at_one += theta.c[i];
  return at_one * (double)rows > 8 * (double)theta.order ? 1 / at_one : 0;
}

od_status od_columns_build(od_workspace *work, const od_design *design, const od_recipe *recipe,
                           od_columns *columns) {
  const size_t q = recipe->theta.order;
  const size_t gaps = recipe->without_gaps ? 0 : design->gaps;
  const size_t replaced = recipe->own_trend ? 0 : design->trend_terms;
  columns->rows = transformed_rows(design, recipe);
  columns->first_polynomial = q + gaps;
  columns->polynomials = recipe->sums + replaced;
  columns->integrated = q + gaps + recipe->sums;
  columns->count = columns->integrated + design->terms + 1;
  columns->waves = recipe->without_waves ? design->waves : 0;
  columns->gain = recipe->closed_form ? polynomial_gain(recipe->theta, columns->rows) : 0;
  OD_TRY(od_columns_take(work, design->rows + recipe->sums + q, columns));

  fill_initial_values(recipe->theta, columns);
  if (columns->gain == 0) fill_polynomials(recipe->theta, columns);
  for (size_t i = 0; i < gaps; i++) {
    double *x = columns->column[q + i];
    od_fill(design->rows, 0, x);
    x[design->gap[i]] = 1;
    od_columns_transform(design, recipe, x);
    OD_TRY(od_spend(work, 20 * (double)design->rows));
  }
  for (size_t i = replaced; i <= design->terms; i++) {
    if (od_is_wave_in(columns, columns->integrated + i)) continue;
    double *x = columns->column[columns->integrated + i];
    od_copy(design->rows, design->column[i], x);
    od_columns_transform(design, recipe, x);
  }
  return OD_OK;
}
