/* Samples that stand for a distribution, and are the same in every run. */
#ifndef OD_NUMERIC_SAMPLE_H
#define OD_NUMERIC_SAMPLE_H

#include <stddef.h>
#include <stdint.h>

/* The next of Knuth's congruential sequence, as a whole number below n. Needs n < 2^32. */
static inline size_t od_next_index(uint64_t *state, size_t n) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(((*state >> 32U) * n) >> 32U);
}

/* How many paths of so many steps to take. At the most, a 97.5% quantile is good to about 1% of its
 * distance from the mean. */
size_t od_affordable_paths(size_t steps);

/* Reorders x, which has at least two values and no NaN. Each stands at the middle of its share. */
double od_sample_quantile(size_t n, double *x, double probability);

/* The share that is at most the value, which is kept from 0 and 1 by half of one. NaN for NaN. */
double od_share_below(size_t n, const double *x, double value);

#endif
