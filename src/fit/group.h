/* Replicate series that share their parameters, and their fit. */
#ifndef OD_FIT_GROUP_H
#define OD_FIT_GROUP_H

#include "fit/problem.h"
#include "search/modes.h"

/* Why a default fit of d alone is by the predictive likelihood, and not by BFR. */
typedef enum {
  OD_DEPARTURE_NONE = 0,
  OD_DEPARTURE_TREND = 1,      /* the bound cancelled a polynomial that the series has */
  OD_DEPARTURE_SHORT = 2,      /* or might have, being too short to tell */
  OD_DEPARTURE_LIGHT_MODE = 3, /* only fits of version 2 have these two */
  OD_DEPARTURE_UNIT_ROOT = 4,
  OD_DEPARTURE_OTHER_GROUP = 5 /* one of these holds for a group that shares the bound */
} od_departure;

typedef enum {
  OD_DECISION_ACCEPTED = 0,
  OD_DECISION_RISING = 1,     /* the profile likelihood rises at the bound */
  OD_DECISION_TOO_CLOSE = 2,  /* the estimate is within the buffer */
  OD_DECISION_NO_SE = 3,      /* d has no standard error */
  OD_DECISION_FIXED_BOUND = 4 /* there was no choice to make */
} od_decision;

enum { OD_MAX_BOUNDS = 12 };

typedef struct {
  double d_max, slope, d, se;
  od_decision decision;
} od_step;

/* What an information criterion is made of. */
typedef struct {
  double loglik, observations;
  double estimated; /* parameters, mean terms and variances */
  double d_max;
} od_evidence;

typedef struct {
  const od_series *series;
  size_t count;

  /* The fit under the last bound tried. */
  od_options options; /* with its method, and that bound as d_max */
  od_step path[OD_MAX_BOUNDS];
  size_t steps;
  od_modes modes; /* the one that the fit reports is first */
  double *sigma2; /* for each series */
  od_evidence own;
  size_t evaluations;
  unsigned doubts;

  /* On the user's scale, where a variance is that of the first series. */
  double *coefficients; /* a column for each mode */
  double *covariance;

  /* Of errors that are not plain, as in a record. */
  double errors[OD_ERROR_SLOTS + 1], persistence;
  double *joint_covariance;

  od_departure departure; /* from BFR, which had this estimate under this bound */
  double bfr_d, bfr_d_max;
} od_group;

/* Takes scratch for the results. */
od_status od_group_open(od_workspace *work, const od_series *series, size_t count,
                        const od_options *options, od_group *group);

/* Completes a group from its modes, and from the doubts that the bound has raised. */
od_status od_group_describe(od_problem *problem, od_group *group);

/* All but the log-likelihood, for the likelihood's own model or one that it nests. */
od_evidence od_evidence_without_value(const od_likelihood *likelihood, const od_options *model);

/* The likelihood at these parameters. sigma2 is as for od_likelihood_at(). */
od_status od_evidence_at(od_likelihood *likelihood, const double *parameters, double *sigma2,
                         od_evidence *evidence);

#endif
