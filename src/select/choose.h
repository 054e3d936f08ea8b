/* The automatic choice of a model. */
#ifndef OD_SELECT_CHOOSE_H
#define OD_SELECT_CHOOSE_H

#include "select/score.h"

enum { OD_CANDIDATE_ROWS = 16 };
enum { OD_USUAL_ORDER = 3 }; /* the highest p and q that are tried unless the user says */

/* The least model that the options and `choose`, a sum of od_choice flags, leave open. */
od_status od_least_model(od_workspace *work, const od_options *options, unsigned choose,
                         od_options *least);

/* Takes scratch for the candidates and their scores. The winner has its fit. */
od_status od_choose(od_workspace *work, const od_series *series, size_t count,
                    const od_options *options, od_information information, unsigned choose,
                    size_t threads, od_selection *selection);

/* Whether they have the same orders, trend and number of waves. */
bool od_is_same_model(const od_options *a, const od_options *b);

/* Takes scratch for the candidates that the winner's curve sums over, as od_estimated has them. */
od_status od_list_rivals(const od_selection *selection, size_t winner, const double **rivals,
                         size_t *count);

/* Sets the "candidates" of a fit, and two more values for each of its columns: the
 * number of waves, and 1 for the winner and its rivals. */
od_status od_tabulate(const od_selection *selection, size_t winner, double *table, double *more);

/* The Box-Cox power from 0 to 2 that maximises the likelihood of series->y, jointly with the model.
 */
od_status od_choose_lambda(od_workspace *work, const od_series *series, const od_options *options,
                           double *lambda);

#endif
