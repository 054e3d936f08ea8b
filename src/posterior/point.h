/* A series given one point of a posterior.
 *
 * Less its drift and its cycles, the series then follows a model of od_predict(), and whatever is
 * unknown is Student's t. All of it is linear in the slope and the waves, so a second answer, with
 * each of them one deviation off, shows what their uncertainty adds. The waves are off in other
 * directions at each point, so that the mixture has their variance. */
#ifndef OD_POSTERIOR_POINT_H
#define OD_POSTERIOR_POINT_H

#include "posterior/tables.h"

typedef struct {
  od_workspace *work;
  const od_tables *tables;
  od_pick *pick;
  size_t picks;
  const od_series *series;
  size_t terms; /* mean coefficients of the ensemble */

  /* The point in hand. */
  const double *point;
  od_options options; /* without the drift */
  double parameters[OD_MAX_PARAMETERS];
  double lambda;
  double *transformed;
  const double *waves; /* its model's column of them, or NULL */
  double *curve;       /* their sum at each time */
  size_t place;        /* among the picks */

  double *adjusted, *taken, *value, *deviation; /* scratch, for each time */
  double *mean, *shift, *covariance;            /* and for the mean terms */
} od_given;

/* Takes scratch, and picks at most `most` points. */
od_status od_given_open(od_workspace *work, const od_tables *tables, const od_series *series,
                        size_t most, od_given *given);

/* In points times values. A forecast's doubt is mostly that of its errors, so it needs fewer. */
typedef enum { OD_FOR_FORECASTS = 100000, OD_FOR_ESTIMATES = 400000 } od_pick_budget;

/* How many points to mix for a series: fewer as it grows, since they differ less and cost more. */
size_t od_affordable_picks(const od_series *series, od_pick_budget budget);

od_status od_given_take(od_given *given, const od_pick *pick);

/* The transformed series less the point's slope and waves, or with each one deviation off if it
 * `is_off`, until the next call. What is taken out is left in given->taken. */
od_series od_take_out(const od_given *given, bool is_off);

/* Whether those two differ. */
bool od_is_unsure(const od_given *given);

/* Sets the mean coefficients, how far the slope being off shifts them, and their covariance at the
 * point's sigma, for a known slope. A cancelled term has a NaN mean, and no shift or covariance. */
od_status od_given_means(const od_given *given);

/* ---- Draws ---- */

double od_draw_uniform(od_source normal);

/* The true sigma over its estimate, sqrt(degrees / chi-squared). */
double od_draw_inflation(od_source normal, double degrees);

/* Shares `count` draws out among the parts of a mixture, which can then make theirs together. */
typedef struct {
  size_t count;
  double *ticket;
  double passed;   /* the weight of the parts so far */
  size_t *winners; /* the draws of the last part */
} od_lottery;

/* Takes scratch. With no source, the first part gets them all. */
od_status od_lottery_open(od_workspace *work, const od_source *normal, size_t count,
                          od_lottery *lottery);

/* How many the next part has. The last should be given an infinite weight. */
size_t od_next_winners(od_lottery *lottery, double weight);

#endif
