/* The one interface to every likelihood, of one series or of replicates that share parameters. */
#ifndef OD_LIKELIHOOD_LIKELIHOOD_H
#define OD_LIKELIHOOD_LIKELIHOOD_H

#include "likelihood/fractional.h"
#include "likelihood/options.h"
#include "likelihood/whittle.h"

typedef struct {
  od_design design;
  od_bands bands;
} od_sample;

typedef struct od_likelihood {
  od_status (*evaluate)(struct od_likelihood *self, const od_sample *sample, const od_model *model,
                        od_value *value);
  od_workspace *work;
  const od_options *options;
  size_t m; /* differences */
  od_sample *sample;
  size_t samples;
  size_t longest; /* rows */
  od_whitener whitener;
  size_t evaluations;
  double rounding; /* the likely error of the last evaluation */
  bool refused;    /* an evaluation has been OD_INACCURATE */
} od_likelihood;

/* Takes scratch for the likelihood that options->method names, under the bound d_max. */
od_status od_likelihood_open(od_workspace *work, const od_series *series, size_t count,
                             const od_options *options, double d_max, od_likelihood *likelihood);

/* A rough likelihood of the same data, whose cost does not grow with their length. `d` says how to
 * difference them for it. */
od_status od_likelihood_open_screen(const od_likelihood *likelihood, double d,
                                    od_likelihood *screen);

/* The sum over the series. sigma2 is NULL, or gets a value for each. */
od_status od_likelihood_evaluate(od_likelihood *likelihood, const od_model *model, double *loglik,
                                 double *sigma2);

static inline bool od_is_rounded_away(const od_likelihood *likelihood) {
  return likelihood->rounding > 0.1;
}

/* Whether the method's likelihood needs d strictly below m + 1/2. */
bool od_is_exact(const od_options *options);

#endif
