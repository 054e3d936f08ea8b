/* Lag polynomials 1 + sign * sum of c_i B^i, given by c_1 .. c_order. The sign is OD_AR for phi and
 * OD_MA for theta. The filters work in place and take the values before the start to be zero. */
#ifndef OD_MODEL_POLYNOMIAL_H
#define OD_MODEL_POLYNOMIAL_H

#include "model/types.h"
#include "numeric/workspace.h"

#define OD_AR (-1.0)
#define OD_MA 1.0

typedef struct {
  const double *c;
  size_t order;
  double sign;
} od_polynomial;

static inline od_polynomial od_phi(const od_model *model) {
  return (od_polynomial){model->ar, model->p, OD_AR};
}

static inline od_polynomial od_theta(const od_model *model) {
  return (od_polynomial){model->ma, model->q, OD_MA};
}

/* Applies the polynomial, or its inverse, to x[from .. n - 1], reading earlier values as the past.
 */
void od_filter(od_polynomial polynomial, size_t from, size_t n, double *x);
void od_inverse_filter(od_polynomial polynomial, size_t from, size_t n, double *x);

/* Applies (1 - B^lag)^times for any whole `times`, keeping the length. */
void od_difference_from_zero(size_t lag, int times, size_t n, double *x);

/* The ordinary differences at `lag`, which are shorter; negative `times` are cumulative sums that
 * start from zero, which are longer. Returns the new length. */
size_t od_difference(size_t lag, int times, size_t n, double *x);

/* The coefficients of a(B) b(B^period), with the sign that both share. */
void od_polynomial_product(od_polynomial a, od_polynomial b, size_t period, double *out);

/* c_i = (c_i + r c_(k-1-i)) * scale for i < k: one step of Levinson's recursion, up or down. */
void od_reflect(size_t k, double r, double scale, double *c);

/* Partial autocorrelations in [-1, 1] give every polynomial with no root inside the unit circle
 * (Barndorff-Nielsen and Schou 1973). Both conversions work in place. The second returns false,
 * leaving c spoilt, unless every root is strictly outside. */
void od_from_partial(size_t order, double sign, double *c);
bool od_to_partial(size_t order, double sign, double *c);

/* Whether all roots are strictly outside the unit circle. Needs order <= OD_MAX_LAG. */
bool od_is_stable(od_polynomial polynomial);

/* Reflects the roots of an MA polynomial to outside the unit circle, and multiplies *variance by
 * the factor that keeps the autocovariances as they were. */
od_status od_make_invertible(od_workspace *work, size_t order, double *ma, double *variance);

/* |polynomial(z)|^2 at z = cosine + i sine on the unit circle. */
double od_squared_gain(od_polynomial polynomial, double cosine, double sine);

/* The factor by which it raises the variance of white noise. */
double od_noise_gain(od_polynomial polynomial);

#endif
