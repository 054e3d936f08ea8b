/* Fourier transforms and periodograms, by FFT. */
#ifndef OD_NUMERIC_PERIODOGRAM_H
#define OD_NUMERIC_PERIODOGRAM_H

#include "numeric/workspace.h"

/* The sum over t of x_t exp(-2 pi i k t / n) for k = 0 .. n / 2, interleaved, for any n. It takes a
 * quarter of the time when n is its own padded length. */
od_status od_fourier_transform(od_workspace *work, size_t n, const double *x, double *out);

/* The least length from n on at which a periodogram is quick. It is even, and exceeds n by an
 * eighth at most from n = 200 on. */
size_t od_padded_length(size_t n);

/* |sum over t < n of x_t exp(-2 pi i k t / N)|^2 / n for k = 0 .. N / 2, where N is
 * od_padded_length(n). The mean of x leaks into every frequency unless N = n, so remove it first.
 */
od_status od_padded_periodogram(od_workspace *work, size_t n, const double *x, double *out);

/* |sum over t of x_t exp(-2 pi i k t / n)|^2 / n for k = 0 .. n / 2, for any n. x is real, or
 * x + i imaginary when that is not NULL. */
od_status od_periodogram(od_workspace *work, size_t n, const double *x, const double *imaginary,
                         double *out);

/* The sum over |h| < n of c_|h| exp(-2 pi i k h / n) for k = 0 .. n / 2, where that is not
 * negative. c is overwritten. */
od_status od_even_spectrum(od_workspace *work, size_t n, double *c, double *out);

#endif
