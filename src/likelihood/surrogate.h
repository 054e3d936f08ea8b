/* A stand-in for an exact likelihood, whose cost does not grow with the series: Whittle's, on a
 * periodogram that is summed in bands, with its derivatives in closed form.
 *
 * The two differ by a term that hardly grows with n, while their curvature grows as n. So the
 * surrogate shows where the modes are, and its Hessian takes a climb to the exact ones in a step or
 * two. No answer is taken from it. */
#ifndef OD_LIKELIHOOD_SURROGATE_H
#define OD_LIKELIHOOD_SURROGATE_H

#include "likelihood/likelihood.h"

typedef struct od_surrogate od_surrogate;

/* Takes scratch. `d` is a rough value, which says how to difference the series. */
od_status od_surrogate_open(const od_likelihood *likelihood, double d, od_surrogate **surrogate);

/* The log-likelihood, up to a constant. */
od_status od_surrogate_evaluate(void *surrogate, const double *parameters, double *loglik);

/* The derivatives of minus that, at the parameters last evaluated, by the `count` parameters at the
 * places `index`. */
void od_surrogate_differentiate(void *surrogate, size_t count, const size_t *index,
                                double *gradient, double *hessian);

#endif
