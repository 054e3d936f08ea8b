/* The variance of the next errors, as a series' standardised one-step errors foretell it.
 *
 * Under a discount, each older square counts for that much less, and the next error is Student's t
 * (West and Harrison 1997, section 10.8). The discounts, of which one is 1, are weighed by that
 * likelihood. A step further ahead takes its variance from a longer stretch of the past, so the
 * variance reverts if the series is long enough to show a level. A season in the errors' size comes
 * out first. */
#ifndef OD_FORECAST_VOLATILITY_H
#define OD_FORECAST_VOLATILITY_H

#include "model/types.h"

enum { OD_DISCOUNTS = 5 };

typedef struct {
  const double *z; /* NaN where there is none */
  size_t n;
  bool is_new;               /* to the model, whose own variance is then not their mean square */
  const od_options *options; /* for their clock */
  const double *seasons;     /* the periods that their size might follow */
  size_t season_count;
} od_past_errors;

typedef struct {
  size_t count; /* of laws */
  double weight[OD_DISCOUNTS];
  double degrees[OD_DISCOUNTS]; /* whole, or infinite for the law that does not discount */
  /* A column for each law: the squared scale of each later error, over the model's variance. NULL
   * if that is 1 throughout. */
  const double *factor;
} od_volatility;

extern const od_volatility od_steady_volatility;

/* Takes scratch for the `rows` errors after the last. */
od_status od_foretell_volatility(od_workspace *work, od_past_errors past, size_t rows,
                                 od_volatility *volatility);

/* Sets the variance at each of the n times over the model's, from the errors on both sides. */
od_status od_smooth_volatility(od_workspace *work, od_past_errors past, double *factor);

/* The variance of Student's t, with at least 3 degrees of freedom. */
static inline double od_student_variance(double degrees) {
  return 1 / (1 - 2 / (degrees > 3 ? degrees : 3));
}

#endif
