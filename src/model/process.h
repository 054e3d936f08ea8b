/* Everything that fixes the covariance of a series, with sigma2 = 1. */
#ifndef OD_MODEL_PROCESS_H
#define OD_MODEL_PROCESS_H

#include <stdbool.h>

#include "overdiff.h"

/* With every member but `arfima` at zero, it is that model. */
typedef struct {
  od_model arfima; /* seasonal AR and MA factors are multiplied in */
  od_memory_kind memory;
  double tempering;
  double seasonal_memory; /* D of (1 - B^period)^D */
  size_t period;
  double noise; /* the variance of added white noise, over sigma2 */
} od_process;

static inline bool od_is_plain_arfima(const od_process *process) {
  return process->memory != OD_MEMORY_FGN && process->tempering == 0 &&
         process->seasonal_memory == 0 && process->noise == 0;
}

#endif
