/* Special functions and series. */
#ifndef OD_NUMERIC_SPECIAL_H
#define OD_NUMERIC_SPECIAL_H

#include <stddef.h>

/* The first n coefficients of (1 - z)^a. */
void od_binomial_series(size_t n, double a, double *out);

/* exp(2 pi i k t / period) for t < n, interleaved. */
void od_unit_roots(size_t n, double k, double period, double *out);

/* The sum of (a + j)^-power over j >= 0. Needs a > 0 and 1 < power <= 3. */
double od_hurwitz_zeta(double power, double a);

/* The z with P(Z > z) = tail for a standard normal Z. Needs 1e-300 <= tail <= 1/2. */
double od_normal_quantile(double tail);

/* log Gamma(x) for x > 0. The C library's sets a global sign. */
double od_log_gamma(double x);

/* P(X <= x) for X with the beta distribution of shapes a and b, to about 1e-10 of itself. */
double od_beta_probability(double x, double a, double b);

/* P(X <= x) for X chi-squared with these degrees of freedom, to about 1e-15. */
double od_chi_squared_probability(double x, double degrees);

/* P(X > x) for a whole number of them, to about 1e-12 of itself. With none, X is 0. */
double od_chi_squared_tail(double x, double degrees);

#endif
