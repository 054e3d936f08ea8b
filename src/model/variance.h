/* A model of h, the variance of an error e given the earlier ones. Each is defined in
 * variances/. Before the first error, every e^2 is `level`. Of an error that is seen only by the
 * share w, e^2 is w e^2 + (1 - w) h. At a gap w is 0. */
#ifndef OD_MODEL_VARIANCE_H
#define OD_MODEL_VARIANCE_H

#include "model/law.h"

enum { OD_VARIANCE_VALUES = 7, OD_VARIANCE_STARTS = 3, OD_VARIANCE_RATES = 80 };

typedef struct {
  double values[OD_VARIANCE_VALUES]; /* 0 past the model's own */
  double level;
  double next;         /* h of the next error */
  double period, time; /* of a season, and of that error on its clock */

  /* A long memory of the squares, as a sum of `rates` exponentials. */
  size_t length; /* of the longest lag that it must reach */
  size_t rates;
  double weight[OD_VARIANCE_RATES], decay[OD_VARIANCE_RATES], state[OD_VARIANCE_RATES];
  double memory;
} od_variance_state;

/* Errors, which are NaN at a gap, and the derivatives of some function of their variances. */
typedef struct {
  size_t n;
  const double *e, *h, *seen;
  const double *by_h; /* with the other variances held */
  double *by_e;       /* is added to */
  double by_value[OD_VARIANCE_VALUES], by_level;
} od_variance_slopes;

typedef struct {
  const char *name;
  size_t count;
  od_error_parameter parameter[OD_VARIANCE_VALUES];
  size_t starts;
  double start[OD_VARIANCE_STARTS][OD_VARIANCE_VALUES]; /* for a level of 1 */

  /* Completes a state that has its values, level and length. False if h could be negative. */
  bool (*begin)(od_variance_state *state);
  /* Takes in e^2, and the same if e is negative or else 0. */
  void (*step)(od_variance_state *state, double square, double lower_square);
  /* The chain rule, backwards in time, from a state as begin() leaves it. The sums start at 0. */
  void (*pull_back)(const od_variance_state *state, od_variance_slopes *slopes);
  /* The share of a rise in h that is expected to last one step more, where `lower_share` is
   * E[z^2; z < 0]. NULL if the rise does not fade geometrically. */
  double (*persistence)(const double *values, double lower_share);
} od_variance_model;

extern const od_variance_model od_constant_variance, od_garch, od_gjr, od_figarch,
    od_seasonal_variance;

/* Their parameters. The axis of beta is log(1 - beta). */
/* clang-format off */
#define OD_OMEGA {"omega", {OD_AXIS_GROWING, 1e-6, 0, 1e6}, .is_variance = true}
#define OD_ALPHA {"alpha", {OD_AXIS_GROWING, 0.01, 0, 100}, .weight = 1}
#define OD_BETA(share) {"beta", {OD_AXIS_GROWING, -1, 0, 1 - 1e-6}, .weight = (share)}
/* clang-format on */

#endif
