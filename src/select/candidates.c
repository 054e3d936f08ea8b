#include "select/candidates.h"

#include "numeric/vector.h"

double od_score(const od_candidate *c, od_information information, double gain) {
  if (c->status != OD_OK) return INFINITY;
  const double k = c->estimated;
  const double deviance = -2 * (c->loglik + gain);
  switch (information) {
    case OD_INFORMATION_BIC:
      return deviance + k * log(c->observations);
    case OD_INFORMATION_AICC:
      return deviance + 2 * k + 2 * k * (k + 1) / fmax(0, c->observations - k - 1);
    case OD_INFORMATION_AIC:
      break;
  }
  return deviance + 2 * k;
}

/* A drift that the model's own differences cancel changes nothing but rounding, and loses the tie.
 */
static double rank(const od_contest *contest, const od_candidate *c) {
  const double tie = 0.01;
  return od_score(c, contest->information, 0) + tie * c->options.trend;
}

od_candidate *od_winner(const od_contest *contest) {
  od_candidate *best = contest->candidate;
  for (od_candidate *c = best + 1; c < contest->candidate + contest->count; c++) {
    if (rank(contest, c) < rank(contest, best)) best = c;
  }
  return best;
}

od_options od_candidate_options(const od_candidate *candidate, const od_options *given,
                                double *fixed) {
  od_options options = candidate->options;
  options.fixed = given->fixed ? fixed : NULL;
  for (od_block_id block = 0; block < OD_BLOCKS && given->fixed; block++) {
    double *to = fixed + od_block_start(&options, block);
    for (size_t i = 0; i < od_block_size(&options, block); i++) {
      const bool is_given = i < od_block_size(given, block);
      to[i] = is_given ? given->fixed[od_block_start(given, block) + i] : NAN;
    }
  }
  return options;
}

static void fill_column(const od_candidate *c, double *column) {
  const od_options *options = &c->options;
  const bool scored = c->status == OD_OK;
  const double values[OD_CANDIDATE_ROWS] = {(double)options->p,
                                            (double)options->q,
                                            (double)options->seasonal_p,
                                            (double)options->seasonal_d,
                                            (double)options->seasonal_q,
                                            options->trend,
                                            scored ? c->d : NAN,
                                            scored ? c->d_max : NAN,
                                            scored ? c->loglik : NAN,
                                            scored ? od_score(c, OD_INFORMATION_AIC, 0) : NAN,
                                            scored ? od_score(c, OD_INFORMATION_AICC, 0) : NAN,
                                            scored ? od_score(c, OD_INFORMATION_BIC, 0) : NAN,
                                            scored ? c->observations : NAN,
                                            c->doubts,
                                            c->status,
                                            c->maximised};
  od_copy(OD_CANDIDATE_ROWS, values, column);
}

/* An insertion sort, which keeps equals in their order. */
od_status od_tabulate(od_workspace *work, const od_contest *contest, double **table,
                      size_t *length) {
  *length = OD_CANDIDATE_ROWS * contest->count;
  *table = od_doubles(work, *length);
  double *scores = od_doubles(work, contest->count);
  size_t *order = od_take(work, contest->count, sizeof *order);
  OD_TRY(od_memory(work));
  for (size_t i = 0; i < contest->count; i++) {
    scores[i] = rank(contest, contest->candidate + i);
    size_t place = i;
    for (; place > 0 && scores[order[place - 1]] > scores[i]; place--)
      order[place] = order[place - 1];
    order[place] = i;
  }
  for (size_t i = 0; i < contest->count; i++) {
    fill_column(contest->candidate + order[i], *table + i * OD_CANDIDATE_ROWS);
  }
  return OD_OK;
}
