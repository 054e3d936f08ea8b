/* A term is one part of a model's covariance, and is whole in one file of terms/. The search, the
 * surrogate, the posterior and the results know it only by its od_term_kind.
 *
 * Its parameters are one number or one polynomial's coefficients. With them at zero, the model is
 * the one without the term. */
#ifndef OD_MODEL_TERM_H
#define OD_MODEL_TERM_H

#include "model/axis.h"
#include "model/polynomial.h"
#include "model/process.h"
#include "model/types.h"

typedef struct od_term_kind od_term_kind;

/* A term in its place in a model. */
typedef struct {
  const od_term_kind *kind;
  size_t start, size; /* of its parameters */
  size_t lag;         /* it is a function of B^lag */
} od_term;

/* A process, with room for its polynomials. */
typedef struct {
  od_process process;
  double ar[OD_MAX_LAG];
  double ma[OD_MAX_LAG];
} od_expanded;

/* Frequencies at which to take the spectrum of a series' differences. */
typedef struct {
  size_t count;
  const double *angle;
  const double *log_gap; /* log |1 - z|^2 */
  const double *white;   /* the spectrum of the differences of the series' white noise */
  double differences;    /* ordinary ones */
  double n;              /* values, which cannot resolve less than 1 / n */
} od_grid;

/* A term's part in the spectrum on a grid. */
typedef struct {
  const od_term *term;
  const od_grid *grid;
  const double *parameters; /* the model's, as last applied */
  double *table;            /* the term's own rows, each with a value for each frequency */
  double state;             /* the term's own; NaN at first */
} od_part;

static inline double *od_part_row(const od_part *part, size_t row) {
  return part->table + row * part->grid->count;
}

/* The terms act in their order on h, the reciprocal of the spectrum, which starts as 1. */
typedef struct {
  size_t rows, rows_a_parameter;  /* of a part's table */
  void (*prepare)(od_part *part); /* may be NULL */
  void (*apply)(od_part *part, double *h);
  /* Takes the derivative of log h by any parameter from before the term to after it. */
  void (*score)(od_part *part, size_t index, double *score);
  /* For a polynomial, once it has given a score. The second derivative of log h by two coefficients
   * is its sign times the product of their scores, plus a function of the distance between them.
   * This sets `out` to the sum of `weight` times that function, at each distance. */
  void (*curvature)(od_part *part, const double *weight, double *out);
  bool adds; /* to the spectrum, so that the earlier terms' curvatures do not hold */
} od_term_spectrum;

enum { OD_TERM_STARTS = 2 };

struct od_term_kind {
  const char *name;
  /* Whether the options have the term. If so, sets its size, and its lag unless that is 1. */
  bool (*place)(const od_options *options, od_term *term);
  /* Puts the term, with these values of its own, into the process. */
  void (*contribute)(const od_term *term, const double *values, od_expanded *expanded);
  const od_term_spectrum *spectrum;

  /* A polynomial is searched, and has a uniform prior, in its partial autocorrelations. */
  double sign;                  /* OD_AR or OD_MA; 0 for a number */
  const od_term_kind *opposite; /* whose roots can cancel its own */

  /* A number other than d, whose range comes from the bound. */
  od_axis (*axis)(double n);
  double prior_rate; /* its prior falls as exp(-prior_rate x) along that axis */
  struct {
    double value;
    double d_shift; /* how much higher d tends to be with the term than without it */
  } start[OD_TERM_STARTS];
  bool is_variance;           /* it is a ratio to sigma2, and the user is given the product */
  bool lifts_d;               /* it adds to the memory at frequency zero */
  const od_term_kind *mimics; /* NULL, or a term that a series can hardly tell it from */

  double d_reach; /* if not 0, the size of d must be below this */
};

extern const od_term_kind od_fractional, od_ar, od_ma, od_seasonal_ar, od_seasonal_ma,
    od_seasonal_memory, od_tempered, od_fgn, od_noise, od_clearance;

static inline bool od_is_polynomial(const od_term *term) {
  return term->kind->sign != 0;
}

static inline bool od_owns(const od_term *term, size_t index) {
  return index >= term->start && index < term->start + term->size;
}

/* The term's polynomial among a model's parameters, without trailing zeros. */
static inline od_polynomial od_term_polynomial(const od_term *term, const double *parameters) {
  od_polynomial part = {parameters + term->start, term->size, term->kind->sign};
  while (part.order > 0 && part.c[part.order - 1] == 0) part.order--;
  return part;
}

#endif
