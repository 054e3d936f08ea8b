/* A model as a list of terms. Their order is that of its parameters, and d is the first. */
#ifndef OD_MODEL_TERMS_H
#define OD_MODEL_TERMS_H

#include "model/term.h"

enum { OD_MAX_TERMS = 10, OD_MAX_PARAMETERS = OD_MAX_ORDER + 4 };

typedef struct {
  size_t count;
  od_term term[OD_MAX_TERMS];
  size_t parameters;
  size_t coefficients; /* those of them that are in polynomials */
} od_terms;

/* NOLINTBEGIN(bugprone-macro-parentheses): `name` is declared. */
#define OD_EACH_TERM(name, terms) \
  for (const od_term *name = (terms)->term; name < (terms)->term + (terms)->count; name++)
/* NOLINTEND(bugprone-macro-parentheses) */

od_terms od_terms_of(const od_options *options);

static inline size_t od_parameter_count(const od_options *options) {
  return od_terms_of(options).parameters;
}

/* NULL if there is none. */
const od_term *od_find_term(const od_terms *terms, const od_term_kind *kind);
const od_term *od_owner(const od_terms *terms, size_t index);

/* Lays out the values of one model's parameters as another's, with `absent` for what it lacks. */
void od_carry_over(const od_terms *from, const double *values, const od_terms *to, double absent,
                   double *out);

/* What the terms add to d at frequency zero. A parameter that is NaN adds all that it can. */
double od_lift_of_d(const od_terms *terms, const double *parameters);

/* The size that d must stay below, or INFINITY. */
double od_reach_of_d(const od_terms *terms);

void od_expand(const od_terms *terms, const double *parameters, od_expanded *expanded);

/* The same for parameters from outside: checks them, and makes the MA part invertible. The given
 * model with innovation variance 1 equals the result with innovation variance *variance. */
od_status od_expand_checked(od_workspace *work, const od_terms *terms, const double *parameters,
                            od_expanded *expanded, double *variance);

/* The least number of differences that makes the model stationary. */
size_t od_own_differences(const od_terms *terms, const double *parameters);

/* Writes the name of a parameter, such as "d" or "ar1", or "" past the last. Returns how many
 * parameters the model has. */
size_t od_parameter_name(const od_options *options, size_t index, char name[OD_NAME_SIZE]);

/* Whether estimated spans are all but points, under a d that no point can have. That is how they
 * imitate white noise, and then it is their limit that sets d. */
bool od_imitates_noise(const od_terms *terms, const double *parameters);

#endif
