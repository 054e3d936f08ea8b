/* Student's t, and mixtures of it on Box-Cox scales. */
#ifndef OD_MODEL_STUDENT_H
#define OD_MODEL_STUDENT_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* P(T <= t), to 1e-9, for a whole or infinite number of degrees of freedom. */
double od_student_probability(double t, double degrees);

/* A variable whose transformation is location + scale * T. */
typedef struct {
  double weight;
  double location, scale; /* a scale of 0 is allowed at the location 0 */
  double degrees;
  double lambda; /* NaN for no transformation */
} od_student;

/* Needs count >= 1 and 0 < probability < 1. The weights need not add up to 1. */
double od_student_mixture_quantile(const od_student *part, size_t count, double probability);

/* The probability of y or less. */
double od_student_mixture_probability(const od_student *part, size_t count, double y);

/* Moves the parts that have a location to the front. Returns their number, or 0 if the others
 * outweigh them. */
size_t od_keep_estimated(od_student *part, size_t count);

/* As the quantile, for variances, each of which is scale * degrees / chi-squared, with a positive
 * scale. */
double od_variance_mixture_quantile(const od_student *part, size_t count, double probability);

/* The log density of the mixture at y. Needs count >= 1 and positive scales. */
double od_student_mixture_log_density(const od_student *part, size_t count, double y);

#endif
