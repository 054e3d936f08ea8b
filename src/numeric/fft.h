/* Complex FFTs, by the built-in code (fft_builtin.c) or by FFTW (fft_fftw.c). A transform leaves
 * its frequencies in an unspecified order, which is all that a convolution needs. */
#ifndef OD_NUMERIC_FFT_H
#define OD_NUMERIC_FFT_H

#include "numeric/workspace.h"

typedef struct od_fft od_fft;

/* The least length from n on that can be transformed: a multiple of 4, from 8 on, with no prime
 * factor above 5. */
size_t od_fft_length(size_t n);

/* The plan for such a length, which the workspace keeps; NULL when out of memory. `a` and `b` are
 * scratch arrays of `length` complex values, like those that will be transformed. */
const od_fft *od_fft_plan(od_workspace *work, size_t length, void *a, void *b);

/* These work on *data, and may exchange it with *spare to do so. Backward after forward multiplies
 * by the length. Sorting after forward puts the frequencies in ascending order. */
void od_fft_forward(const od_fft *fft, double **data, double **spare);
void od_fft_backward(const od_fft *fft, double **data, double **spare);
void od_fft_sort(const od_fft *fft, double **data, double **spare);

/* Each implementation makes and frees its plans for od_fft_plan(). */
od_fft *od_fft_new(od_workspace *work, size_t length, void *a, void *b);
void od_fft_free(od_workspace *work, od_fft *fft);

static inline void od_fft_exchange(double **data, double **spare) {
  double *result = *spare;
  *spare = *data;
  *data = result;
}

#endif
