/* The step of a trust-region method. */
#ifndef OD_NUMERIC_TRUST_REGION_H
#define OD_NUMERIC_TRUST_REGION_H

#include <stdbool.h>
#include <stddef.h>

/* Sets `step` to nearly the least of g's + s'Hs / 2 over |s| <= radius, for any symmetric H. True
 * if that is Newton's step: H is positive definite, and the radius does not bind. Takes n (n + 1)
 * values of scratch. */
bool od_trust_step(size_t n, const double *hessian, const double *gradient, double radius,
                   double *scratch, double *step);

#endif
