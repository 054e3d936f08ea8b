/* The table of parameters. It gives their order and names, and all that the search, the profiles
 * and `fixed` need to know of them. A new parameter is a row here, a count in od_block_size(), and
 * a member of od_process. */
#ifndef OD_MODEL_TERMS_H
#define OD_MODEL_TERMS_H

#include "model/polynomial.h"
#include "model/process.h"

/* A block is one number or one polynomial's coefficients. A model without a block is the model with
 * that block at zero. */
typedef enum {
  OD_BLOCK_D,
  OD_BLOCK_AR,
  OD_BLOCK_MA,
  OD_BLOCK_SEASONAL_AR,
  OD_BLOCK_SEASONAL_MA,
  OD_BLOCK_SEASONAL_MEMORY,
  OD_BLOCK_TEMPERING,
  OD_BLOCK_NOISE,
  OD_BLOCKS
} od_block_id;

enum { OD_MAX_PARAMETERS = OD_MAX_ORDER + 4, OD_BLOCK_STARTS = 2 };

typedef struct {
  const char *name;

  /* A polynomial. */
  double sign;          /* OD_AR or OD_MA; 0 for a number */
  od_block_id opposite; /* the one whose roots can cancel its own */
  bool seasonal;        /* it is in B^period */

  /* A number other than d, whose limits come from the bound. */
  bool knee_per_n; /* the knee is divided by the length of the series */
  double knee;     /* if not 0, it is searched as log(1 + value / knee) */
  double lower, upper;
  struct {
    double value;
    double d_shift; /* how much higher d tends to be with the parameter than without it */
  } start[OD_BLOCK_STARTS];
} od_block_row;

extern const od_block_row od_blocks[OD_BLOCKS];

static inline bool od_is_polynomial(od_block_id block) {
  return od_blocks[block].sign != 0;
}

size_t od_block_size(const od_options *options, od_block_id block);

/* The index of the block's first parameter. */
size_t od_block_start(const od_options *options, od_block_id block);

static inline size_t od_parameter_count(const od_options *options) {
  return od_block_start(options, OD_BLOCKS);
}

od_block_id od_block_of(const od_options *options, size_t index);

/* The block's polynomial, without trailing zeros. */
od_polynomial od_block_polynomial(const od_options *options, od_block_id block,
                                  const double *parameters);

/* A process, with room for its polynomials. */
typedef struct {
  od_process process;
  double ar[OD_MAX_LAG];
  double ma[OD_MAX_LAG];
} od_expanded;

void od_expand(const od_options *options, const double *parameters, od_expanded *expanded);

/* The same for parameters from outside: checks them, and makes the MA part invertible. The given
 * model with innovation variance 1 equals the result with innovation variance *variance. */
od_status od_expand_checked(od_workspace *work, const od_options *options, const double *parameters,
                            od_expanded *expanded, double *variance);

#endif
