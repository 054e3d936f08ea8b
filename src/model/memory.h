/* The kinds of memory. Each is a stationary noise u, whose autocovariances at the lags k >= 1 are a
 * mixture of decaying exponentials. docs/methods.md has the integrals. */
#ifndef OD_MODEL_MEMORY_H
#define OD_MODEL_MEMORY_H

#include "model/polynomial.h"

typedef struct {
  od_memory_kind kind;
  double delta;
  double tempering;
  bool is_coarse; /* see od_process */
} od_driver;

/* The spectrum of u at an angle in [0, pi]. */
double od_driver_spectrum(od_driver driver, double angle);

/* gamma(k) is the sum of weight * decay^(k - 1). White noise has no node. */
typedef struct {
  size_t count; /* a multiple of OD_PANEL */
  double *decay, *weight;
  double level; /* the variance of a constant that stands for all that is slower than the nodes */
  double variance; /* gamma(0) - level */
} od_mixture;

/* Takes scratch for a mixture that serves u / phi(B) at the lags below `lags`. Needs
 * -3/4 <= delta < 1/2, or delta up to 1/2 under tempering. Node 0 is the constant, with decay 1. */
od_status od_mixture_open(od_workspace *work, od_driver driver, od_polynomial phi, size_t lags,
                          od_mixture *mixture);

/* With w = u / phi(B), Cov(u_(t+h), w_t) is the sum of out * decay^(h - 1) for h >= 1. */
void od_mixture_loadings(const od_mixture *mixture, od_polynomial phi, double *out);

/* The autocovariances of w at the lags below `count`, which must exceed the order of phi. */
od_status od_mixture_autocovariances(od_workspace *work, const od_mixture *mixture,
                                     od_polynomial phi, size_t count, double *out);

#endif
