/* The automatic choice of a model. */
#ifndef OD_SELECT_CHOOSE_H
#define OD_SELECT_CHOOSE_H

#include "select/score.h"

/* The least model that the options and `choose`, a sum of od_choice flags, leave open. */
od_status od_least_model(od_workspace *work, const od_options *options, unsigned choose,
                         od_options *least);

/* Takes scratch for the candidates and their scores. The winner has its fit. */
od_status od_choose(od_workspace *work, const od_series *series, const od_options *options,
                    od_information information, unsigned choose, size_t threads,
                    od_selection *selection);

/* Takes scratch for OD_FIT_CANDIDATES, and for the number of waves in each of its columns. */
od_status od_tabulate(const od_selection *selection, size_t winner, double **table, double **waves);

#endif
