/* Takes the members of a posterior through one step each and the round of points that it asks for.
 * The work is cut up in the same way on any number of threads, so the result is the same too. */
#ifndef OD_POSTERIOR_ROUNDS_H
#define OD_POSTERIOR_ROUNDS_H

#include "posterior/member.h"

/* Takes scratch for the points. */
od_status od_advance(od_workspace *work, od_member *member, size_t members, od_member_step *step,
                     size_t threads);

#endif
