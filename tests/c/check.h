/* What the C tests share. Each is a program that fails at its first failed check. */
#ifndef OD_TESTS_CHECK_H
#define OD_TESTS_CHECK_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "overdiff_analysis.h"
#include "predict/simulate.h"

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

static inline double draw_normal(void *state) {
  double sum = 0;
  for (int i = 0; i < 12; i++) sum += draw(state);
  return sum / sqrt(12.0);
}

static inline double draw_uniform(void *state) {
  return draw(state) / sqrt(12.0) + 0.5;
}

static inline od_random random_from(uint64_t *state) {
  return (od_random){draw_normal, draw_uniform, NULL, state};
}

static inline double *simulated(od_workspace *work, od_model model, size_t n, uint64_t seed) {
  const od_process process = {.arfima = model};
  double *z = draws(od_simulate_draws(&process, n), seed);
  double *y = draws(n, 0);
  CHECK(od_simulate(work, &od_default_options, &process, z, n, 1, y) == OD_OK);
  free(z);
  return y;
}

/* With one number set. */
static inline od_analysis *analysis_with(od_workspace *work, const double *y, size_t n,
                                         const char *name, double value) {
  od_analysis *analysis;
  CHECK(od_analysis_new(work, y, n, &analysis) == OD_OK);
  CHECK(od_analysis_set(work, analysis, name, value) == OD_OK);
  return analysis;
}

static inline int refuses(const od_workspace *work, od_status status, const char *cause) {
  return status == OD_INVALID && strstr(od_workspace_message(work), cause);
}

#endif
