/* Complex FFTs for convolution, by FFTW (fft_fftw.c) or the built-in code (fft_builtin.c). The
 * order of the frequencies is unspecified: a spectrum is only multiplied and transformed back. */
#ifndef OD_NUMERIC_FFT_H
#define OD_NUMERIC_FFT_H

#include "numeric/workspace.h"

typedef struct od_fft od_fft;

/* A length that transforms quickly, at least n. */
size_t od_fft_length(size_t n);

/* `a` and `b` are scratch arrays of `length` complex values, like those that will be transformed.
 * Returns NULL when out of memory. */
od_fft *od_fft_new(od_workspace *work, size_t length, void *a, void *b);
void od_fft_free(od_workspace *work, od_fft *fft);

/* Transforms *data, and may exchange it with *spare to do so. Backward after forward multiplies by
 * the length. */
void od_fft_forward(const od_fft *fft, double **data, double **spare);
void od_fft_backward(const od_fft *fft, double **data, double **spare);

#endif
