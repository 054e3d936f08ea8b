/* Scores whole models on one yardstick: the predictive likelihood after one prefix. */
#ifndef OD_SELECT_SCORE_H
#define OD_SELECT_SCORE_H

#include "select/candidates.h"

/* Fills the contest, from scratch. The options give the highest p and q. `choose` is a sum of
 * od_choice flags. */
od_status od_score_on_yardstick(od_workspace *work, const od_series *series,
                                const od_options *options, unsigned choose, od_contest *contest);

#endif
