/* Everything that fixes the covariance of a series, with sigma2 = 1. */
#ifndef OD_MODEL_PROCESS_H
#define OD_MODEL_PROCESS_H

#include "model/memory.h"

/* With every member but `arfima` at zero, it is that model. */
typedef struct {
  od_model arfima; /* seasonal AR and MA factors are multiplied in */
  od_memory_kind memory;
  double tempering;
  double seasonal_memory; /* D of (1 - B^period)^D */
  size_t period;
  double noise;     /* the variance of added white noise, over sigma2 */
  double clearance; /* of the spans, in continuous time */
  /* Whether the memory may be a sum of half as many exponentials. That is up to three times as
   * quick, and moves a log-likelihood smoothly, mostly by under 1e-4: enough to search or to sample
   * by. */
  bool is_coarse;
} od_process;

/* The tempering, or 0 if it is too small to compute with. */
double od_tempering(const od_process *process);

static inline bool od_has_plain_memory(const od_process *process) {
  return process->memory != OD_MEMORY_FGN && od_tempering(process) == 0 &&
         process->seasonal_memory == 0;
}

static inline bool od_is_plain_arfima(const od_process *process) {
  return od_has_plain_memory(process) && process->noise == 0;
}

/* The memory at frequency zero, which differences must bring below 1/2: d + D, or 0 if tempered. */
double od_total_memory(const od_process *process);

/* Checks all that od_check_model() does not. */
od_status od_check_process(od_workspace *work, const od_process *process);

/* The spectrum at an angle in [0, pi], with the noise. */
double od_process_spectrum(const od_process *process, double angle);

/* The autocovariances of the differences at the lags below `count`. The process is that of the
 * series after its seasonal differences, so those act on the noise alone. `error` is NULL, or gets
 * their likely rounding, which is far above that of their size where an MA root cancels an AR one.
 */
od_status od_process_autocovariances(od_workspace *work, const od_process *process,
                                     size_t differences, size_t seasonal_differences, size_t count,
                                     double *out, double *error);

/* A process as theta(B) / phi(B) times a driver, summed `sums` times. The polynomials have taken up
 * the whole differences, tempered or not, that bring delta into the range of the mixtures. */
typedef struct {
  od_driver driver;
  od_polynomial phi, theta;
  size_t sums;
} od_factors;

/* The sums that od_factorise() uses. */
size_t od_sums_of(const od_process *process, size_t most_sums);

/* Takes scratch for the polynomials. Uses at most `most_sums`, which must leave delta below 1/2. */
od_status od_factorise(od_workspace *work, const od_process *process, size_t most_sums,
                       od_factors *factors);

#endif
