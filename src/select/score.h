/* The scores of the candidates of an automatic choice. */
#ifndef OD_SELECT_SCORE_H
#define OD_SELECT_SCORE_H

#include "fit/default.h"
#include "select/candidates.h"

typedef enum {
  OD_INFORMATION_BIC = 0,
  OD_INFORMATION_AIC = 1,
  OD_INFORMATION_AICC = 2
} od_information;

typedef struct {
  od_status status; /* unless OD_OK, there is no score */
  od_evidence evidence;
  double d;
  unsigned doubts;
  bool maximised;      /* otherwise the likelihood is a lower bound, too low to matter */
  const od_group *fit; /* NULL, or the candidate's own fit, at whose estimates it is scored */
  double unearned;     /* of its log-likelihood, once it is fitted: od_gain_from_hole() */
} od_score;

typedef struct {
  od_workspace *work;
  const od_series *series;
  size_t count;            /* of replicates, whose first decides which forms are tried */
  const od_options *given; /* with the highest orders */
  od_information information;
  size_t threads;
  bool in_common; /* or else by the likelihood that `given` names */
  bool chooses_season;
  double d_max; /* of the scores in common */
  od_candidates candidates;
  od_score *score; /* for each */
} od_selection;

double od_criterion_value(const od_evidence *evidence, od_information information);

/* What the candidates are ranked by, lowest first; INFINITY without a score. */
double od_rank(const od_selection *selection, size_t index);

/* The best; among equals the first, which is the simplest. */
size_t od_winner(const od_selection *selection);

/* Gives a candidate its own fit, in scratch, under the caller's rule unless `d_max` is a number. */
od_status od_fit_candidate(od_selection *selection, size_t index, double d_max);

/* Scores it at the estimates of this fit, unless their d is past the bound of its score. */
od_status od_score_at_fit(od_selection *selection, size_t index, const od_group *fit);

/* Scores every candidate by the predictive likelihood that they share. If any has a score, the
 * winner has its fit. It is an od_bound_trial of a selection. */
od_status od_score_in_common(void *selection, double d_max, bool last, double *wanted);

#endif
