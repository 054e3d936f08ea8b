/* Complex FFTs. A transform leaves its frequencies in an unspecified order, which is all that a
 * convolution needs. */
#ifndef OD_NUMERIC_FFT_H
#define OD_NUMERIC_FFT_H

#include "numeric/workspace.h"

typedef struct od_fft od_fft;

/* The least length from n on that can be transformed: a multiple of 4, from 8 on, with no prime
 * factor above 5. */
size_t od_fft_length(size_t n);

/* The plan for such a length, which the workspace keeps; NULL when out of memory. */
const od_fft *od_fft_plan(od_workspace *work, size_t length);

/* Backward after forward multiplies by the length. */
void od_fft_forward(const od_fft *fft, double *data);
void od_fft_backward(const od_fft *fft, double *data);

/* After forward, puts the frequencies of *data in ascending order, by exchanging it with *spare. */
void od_fft_sort(const od_fft *fft, double **data, double **spare);

#endif
