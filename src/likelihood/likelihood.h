/* The one interface to every likelihood, of one series or of replicates that share parameters. */
#ifndef OD_LIKELIHOOD_LIKELIHOOD_H
#define OD_LIKELIHOOD_LIKELIHOOD_H

#include "covariance/fractional.h"
#include "likelihood/error_fit.h"
#include "likelihood/predictive.h"
#include "likelihood/whittle.h"
#include "model/options.h"

typedef struct {
  od_design design; /* for the predictive likelihood, under its least k */
  od_bands bands;
  od_predictive predictive;
  od_error_fit errors; /* unless they are plain */
} od_sample;

typedef struct od_likelihood od_likelihood;

/* What sets each od_method apart. */
typedef struct {
  od_status (*evaluate)(od_likelihood *self, const od_sample *sample, const od_process *process,
                        od_value *value);
  bool exact;         /* it has a pole at d = m + 1/2 */
  bool spectral;      /* it reads the periodogram */
  bool undifferenced; /* m is 0 under every bound */
  bool jumps;         /* at half-integers of d */
} od_criterion;

const od_criterion *od_criterion_of(od_method method);

struct od_likelihood {
  const od_criterion *criterion;
  od_workspace *work;
  const od_options *options;
  od_terms terms;
  double held_variance; /* 0, or that of the term that is one */
  size_t m;             /* differences */
  od_sample *sample;
  size_t samples;
  size_t longest; /* rows */
  od_whitener whitener;
  size_t evaluations;
  double rounding; /* the likely error of the last evaluation */
};

/* Takes scratch for the likelihood that options->under names. The options must outlast it. */
od_status od_likelihood_open(od_workspace *work, const od_series *series, size_t count,
                             const od_options *options, od_likelihood *likelihood);

/* The sum over the series, for parameters that are known to be valid. sigma2 is NULL, or gets a
 * value for each. */
od_status od_likelihood_at(od_likelihood *likelihood, const double *parameters, double *loglik,
                           double *sigma2);

/* The same, for a coarse process (see od_process). */
od_status od_likelihood_coarsely(od_likelihood *likelihood, const double *parameters,
                                 double *loglik);

/* One series' part in that, for errors that are not plain. It leaves their density in scratch, and
 * its best point in the sample. */
od_status od_likelihood_errors(od_likelihood *likelihood, od_sample *sample,
                               const od_process *process, od_error_density *density,
                               od_value *value);

/* The values that it is a density of, and the mean terms that it estimates, over all the series. */
void od_likelihood_count(const od_likelihood *likelihood, size_t *observations, size_t *mean_terms);

/* The sum of log y over those values of one series, and their number. `sum` may be NULL. */
od_status od_counted_logs(od_workspace *work, const od_series *series, const od_options *options,
                          double *sum, size_t *count);

/* What the predictive likelihood of one series is made from: the factor of the regressors and the
 * series given the prefix, in scratch, and the design that it belongs to. */
od_status od_project_predictive(od_likelihood *likelihood, const od_sample *sample,
                                const od_process *process, const od_design **design,
                                od_projection *projection);

#define OD_WORST_ROUNDING 0.1 /* of a log-likelihood that can be used */

static inline bool od_is_rounded_away(const od_likelihood *likelihood) {
  return likelihood->rounding > OD_WORST_ROUNDING;
}

/* Whether the method's likelihood needs d strictly below m + 1/2. */
bool od_is_exact(const od_options *options);

/* The log-likelihood of the differences that `d_max` implies, at each of `count` columns
 * of parameters, with the mean terms and sigma2 profiled out. Every d must be below that number
 * of differences plus 1/2. sigma2 may be NULL. */
od_status od_loglik(od_workspace *work, const od_series *series, const od_options *options,
                    const double *parameters, size_t count, double *loglik, double *sigma2);

/* What turns the likelihood that the options name, under `d_max`, into one of the series as
 * it was before this power. A zero counts as half the least positive value. */
od_status od_jacobian(od_workspace *work, const od_series *series, const od_options *options,
                      double lambda, double *jacobian);

#endif
