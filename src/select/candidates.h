/* The models that an automatic choice compares, and their scores. */
#ifndef OD_SELECT_CANDIDATES_H
#define OD_SELECT_CANDIDATES_H

#include "search/modes.h"

typedef struct {
  od_options options; /* without `fixed`, which depends on the orders */
  od_status status;   /* unless OD_OK, it has no score */
  double d, d_max, loglik;
  double observations, estimated; /* parameters and mean terms, with sigma2 */
  unsigned doubts;
  bool maximised; /* otherwise loglik is a lower bound, too low to matter */
} od_candidate;

typedef struct {
  od_information information;
  size_t count;
  od_candidate *candidate;
} od_contest;

/* The criterion, at a log-likelihood that is higher by `gain`; INFINITY without a score. */
double od_score(const od_candidate *candidate, od_information information, double gain);

/* The best candidate; among equals the first, which is the simplest. */
od_candidate *od_winner(const od_contest *contest);

/* The candidate's options, with the values that `given` holds fixed placed in `fixed`. */
od_options od_candidate_options(const od_candidate *candidate, const od_options *given,
                                double *fixed);

/* Sets *table to scratch that holds OD_FIT_CANDIDATES, and *length to its length. */
od_status od_tabulate(od_workspace *work, const od_contest *contest, double **table,
                      size_t *length);

#endif
