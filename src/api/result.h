/* The od_fit that a caller is given. */
#ifndef OD_API_RESULT_H
#define OD_API_RESULT_H

#include "fit/bound.h"

/* Sums of od_doubt flags. */
unsigned od_doubts_about_mode(const od_mode *mode);
unsigned od_doubts_about(const od_options *options, const od_group *group);

/* Keeps a fitted group, with the `length` values of its OD_FIT_CANDIDATES. On failure *fit is NULL.
 */
od_status od_keep_fit(od_workspace *work, const od_options *options, const od_group *group,
                      const double *candidates, size_t length, od_fit **fit);

#endif
