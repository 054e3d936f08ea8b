/* The columns of a likelihood, in the form where they follow a stationary ARFIMA(p, delta, 0).
 *
 * Overdifferencing and the MA filter are undone from zero initial values. The true initial values
 * are unknown, like the missing values, so each gets a column, and is integrated out. */
#ifndef OD_COVARIANCE_COLUMNS_H
#define OD_COVARIANCE_COLUMNS_H

#include "covariance/design.h"
#include "model/polynomial.h"
#include "numeric/power_filter.h"

typedef struct {
  size_t sums;         /* j, the differences to undo */
  od_polynomial theta; /* the MA filter to undo */
  bool own_trend;      /* use the design's trend columns, not just polynomials of the same span */
  bool closed_form;    /* leave the polynomials for the whitener to fill in, where it can */
  bool without_gaps;   /* give the gaps no columns */
  bool without_waves;  /* leave those of the design to be filled in (waves.h) */
  od_power_filter *filter; /* NULL, or what applies (1 - B)^power to the m-th differences */
  double power;
} od_recipe;

/* In order: MA initial values, gaps, polynomials choose(t, i), the design's terms, the series. */
typedef struct {
  size_t rows;
  size_t count;
  size_t integrated; /* the first columns, up to the polynomial of degree j - 1 */
  size_t first_polynomial, polynomials;
  double gain;     /* if not 0, the polynomials are left to be filled in, times this */
  double **column; /* and one more, spare */
  size_t waves;    /* the columns just before the last that are left to be filled in */
} od_columns;

static inline size_t od_first_wave_in(const od_columns *columns) {
  return columns->count - 1 - columns->waves;
}

static inline bool od_is_wave_in(const od_columns *columns, size_t index) {
  return index >= od_first_wave_in(columns) && index + 1 < columns->count;
}

od_status od_columns_build(od_workspace *work, const od_design *design, const od_recipe *recipe,
                           od_columns *columns);

/* Takes x, of design->rows values, to the form of the columns. The transpose allows no filter. */
void od_columns_transform(const od_design *design, const od_recipe *recipe, double *x);
void od_columns_transform_transposed(const od_design *design, const od_recipe *recipe, double *x);

/* Takes scratch for columns->count columns, each with room for so many values. */
od_status od_columns_take(od_workspace *work, size_t room, od_columns *columns);

#endif
