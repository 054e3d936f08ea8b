/* The set of models that the automatic choice compares, and that the posterior averages over. */
#ifndef OD_SELECT_CANDIDATES_H
#define OD_SELECT_CANDIDATES_H

#include "likelihood/likelihood.h"

/* The candidates are all combinations of these choices. The defaults are a posterior's. */
typedef struct {
  const int *values; /* NULL for the default */
  size_t count;
} od_choices;

typedef struct {
  od_choices p, q;      /* 0 and 1; and then each higher p that clearly gains weight */
  od_choices trend;     /* 0 and 1: degrees, as in od_options */
  od_choices seasonal;  /* P, D and Q of each form in turn; the default forms include none */
  size_t period;        /* 0 */
  const double *lambda; /* NULL, or Box-Cox powers, with NaN for no transformation */
  size_t lambdas;
  /* NULL for a normal prior on d; or a multiple of its density at d_points >= 2 even steps from
   * d_lower to d_upper, which are joined by straight lines. */
  const double *d_density;
  size_t d_points;
  double d_lower, d_upper;
  double effective_size;  /* 250: the least effective sample size */
  double tolerance;       /* 0.008: for the standard errors of d's median and 95% interval */
  size_t max_evaluations; /* 200000: no round of points starts after so many */
} od_posterior_options;

typedef enum {
  OD_CHOOSE_TREND = 1,   /* a constant, or a linear trend */
  OD_CHOOSE_SEASONAL = 2 /* each seasonal order, 0 or 1, at options->period; give them as 0 */
} od_choice;

enum { OD_SEASONAL_ORDERS = 3 }; /* P, D and Q */
/* The criteria are asymptotic, and with fewer values for each coefficient they favour spikes. */
enum { OD_VALUES_A_COEFFICIENT = 8 };

typedef struct {
  od_options options;
  double lambda; /* NaN for no transformation */
  size_t
      data; /* which form of the data it is of: at first, its place among the choices of lambda */
} od_candidate;

typedef struct {
  size_t count;
  od_candidate *candidate;
} od_candidates;

double od_count_candidates(const od_posterior_options *choices);

/* Takes scratch for every combination of the choices, of which p varies fastest. A choice that is
 * NULL, and all else, is as in `shared`. Under one bound, their predictive likelihoods all
 * condition on the same values. */
od_status od_list_candidates(od_workspace *work, const od_options *shared,
                             const od_posterior_options *choices, od_candidates *candidates);

/* The options with other orders, and with the values that they hold laid out anew, in scratch. */
od_status od_reshape(od_workspace *work, const od_options *given, od_options *options);

/* Whether the trend or the seasonal difference of `model` cancels a regressor that `plain` keeps.
 */
od_status od_cancels_regressor(od_workspace *work, const od_series *series, const od_options *plain,
                               const od_options *model, bool *cancels);

/* Estimating a fixed pattern leaves no power at its frequencies, and seasonal AR and MA terms gain
 * by fitting that hole. Sets *gain to how much less they would gain in this predictive likelihood
 * with the regressors and waves integrated out, or to 0. */
od_status od_gain_from_hole(od_likelihood *likelihood, const double *parameters, double *gain);

/* Whether the only cycle is a fixed pattern at the period of the model's seasonal AR or MA terms,
 * which stand in for one. */
static inline bool od_has_season_twice(const od_options *model, const od_options *cycles) {
  return od_cycle_count(cycles) == 1 && cycles->cycles[0] == (double)model->period &&
         model->seasonal_p + model->seasonal_q > 0;
}

/* Whether models are also tried without the cycles that a series shows. Seasonal terms could stand
 * in for those, but not under a clock that jumps. */
static inline bool od_tries_without_cycles(const od_options *options) {
  return options->optional_cycles && options->clock_length == 0;
}

/* A season must recur before it can be told from chance, and leave a few values beyond that. */
bool od_can_show_season(const od_series *series, size_t period);

/* As many as the series can bear of these seasonal forms: none; one that fades, (1,0,1); and one
 * that wanders, (0,1,1), which is a fixed pattern at sma1 = -1. A clock that jumps leaves out the
 * last, whose pattern could not follow it. */
od_status od_usual_forms(od_workspace *work, const od_series *series, const od_options *shared,
                         size_t period, od_choices *forms);

#endif
