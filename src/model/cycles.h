/* Cycles of known period: sines and cosines in the mean. */
#ifndef OD_MODEL_CYCLES_H
#define OD_MODEL_CYCLES_H

#include <stdbool.h>

#include "model/types.h"
#include "numeric/workspace.h"

enum { OD_MAX_CYCLES = 16 };

typedef struct {
  size_t cycle; /* its place in the options */
  double period;
  size_t harmonic;
  bool is_cosine;
} od_wave;

static inline size_t od_cycle_count(const od_options *options) {
  return options->cycles_length / 2;
}

od_status od_check_cycles(od_workspace *work, const od_options *options);

/* Whether the harmonics of any cycle are still to be chosen. */
bool od_has_open_cycle(const od_options *options);

/* Steps from one wave to the next, starting from (od_wave){0}. False after the last. */
bool od_next_wave(const od_options *options, od_wave *wave);

/* 0 while any cycle is open. */
size_t od_wave_count(const od_options *options);

/* The index of the wave that is the same curve, or their number if there is none. */
size_t od_find_wave(const od_options *options, od_wave like);

/* Adds `factor` times the wave, on the clock of the options, to y at the series' times. */
void od_add_wave(od_wave wave, const od_options *options, double factor, const od_series *series,
                 double *y);

/* cos(phase + angle t) */
typedef struct {
  double angle, phase;
} od_sinusoid;

/* The wave from y[first] on, for even steps and a clock that does not jump. */
od_sinusoid od_sinusoid_of(od_wave wave, const od_options *options, size_t first);

/* Steps from the first observed value to the last. */
double od_span_of(size_t n, const double *y);

/* A curve of h harmonics is pinned down only where the places in its period at which y is observed
 * are less than period / 2h apart. Sets x to NaN at each of the n times that lies in a wider hole.
 * A cycle that is longer than y's span was not learnt from it, and has none. */
void od_blank_unseen(const od_options *options, size_t n, const double *y, double *x);

#endif
