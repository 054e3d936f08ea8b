/* Options, and the layout of the parameters that they describe. */
#ifndef OD_LIKELIHOOD_OPTIONS_H
#define OD_LIKELIHOOD_OPTIONS_H

#include "model/polynomial.h"

enum { OD_MAX_PARAMETERS = 1 + OD_MAX_ORDER };

/* The parameters are d, then four blocks of coefficients. Even blocks are AR, odd ones MA. */
enum { OD_BLOCK_AR, OD_BLOCK_MA, OD_BLOCK_SEASONAL_AR, OD_BLOCK_SEASONAL_MA, OD_BLOCKS };

/* Where the block begins; OD_BLOCKS gives the number of parameters. */
size_t od_block_start(const od_options *options, size_t block);

static inline size_t od_parameter_count(const od_options *options) {
  return od_block_start(options, OD_BLOCKS);
}

/* The block's polynomial, without trailing zeros. */
od_polynomial od_block_polynomial(const od_options *options, size_t block,
                                  const double *parameters);

/* Copies the caller's options, which may be NULL or of an older version, and checks them. */
od_status od_read_options(od_workspace *work, const od_options *given, od_options *options);

/* A model with its seasonal factors multiplied in. */
typedef struct {
  od_model model;
  double ar[OD_MAX_LAG];
  double ma[OD_MAX_LAG];
} od_expanded;

void od_expand(const od_options *options, const double *parameters, od_expanded *expanded);

/* The same for parameters from outside: checks them, and makes the MA part invertible. The given
 * model with innovation variance 1 equals the result with innovation variance *variance. */
od_status od_expand_checked(od_workspace *work, const od_options *options, const double *parameters,
                            od_expanded *expanded, double *variance);

#endif
