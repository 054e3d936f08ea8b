/* A candidate and its weighted points. */
#ifndef OD_POSTERIOR_MEMBER_H
#define OD_POSTERIOR_MEMBER_H

#include "posterior/density.h"
#include "posterior/sampler.h"
#include "posterior/tables.h"

typedef struct {
  od_density density;
  od_sampler sampler;
  double weight; /* among the members */
  bool scouted;
} od_member;

/* Takes scratch, finds the modes of the member's density, and places the first points. */
od_status od_member_start(od_workspace *work, od_member *member);

/* Adds a round of about `count` points. */
od_status od_member_grow(od_workspace *work, od_member *member, size_t count);

/* (d, ar1 = 0) is (d - 1, ar1 = 1), and (d, ma1 = 0) is (d + 1, ma1 = -1). So a narrow ridge leads
 * from the main mode towards each of those, and may hold much of d's tail without being a mode.
 * This puts proposals there, and adds a round of points. */
od_status od_member_scout(od_workspace *work, od_member *member);

/* Sets an item to the d of each point, and `factor` times its weight. */
void od_member_list_d(const od_member *member, double factor, od_weighted *items);

#endif
