/* What the C tests share. Each is a program that fails at its first failed check. */
#ifndef OD_TESTS_CHECK_H
#define OD_TESTS_CHECK_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "overdiff.h"

static inline void check_at(int holds, const char *text, const char *file, int line) {
  if (holds) return;
  (void)fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
  abort();
}

#define CHECK(condition) check_at((condition) ? 1 : 0, #condition, __FILE__, __LINE__)
#define CHECK_NEAR(a, b, within) CHECK(fabs((a) - (b)) <= (within))

/* The size of a slow test: a tenth of `full` when OVERDIFF_EMULATED is set. */
static inline size_t affordable(size_t full) {
  return getenv("OVERDIFF_EMULATED") ? full / 10 : full;
}

/* Uniform with mean 0 and variance 1, from Knuth's 64-bit linear congruential generator. */
static inline double draw(uint64_t *state) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return (ldexp((double)(*state >> 11), -53) - 0.5) * sqrt(12.0);
}

static inline double *draws(size_t n, uint64_t seed) {
  double *x = calloc(n + 1, sizeof *x);
  CHECK(x);
  for (size_t t = 0; t < n; t++) x[t] = draw(&seed);
  return x;
}

static inline double *simulated(od_workspace *work, od_model model, size_t n, uint64_t seed) {
  double *z = draws(od_simulate_draws(&model, n), seed);
  double *y = draws(n, 0);
  CHECK(od_simulate(work, &model, z, n, 1, y) == OD_OK);
  free(z);
  return y;
}

#endif
