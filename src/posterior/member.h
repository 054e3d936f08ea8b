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
  bool is_rough; /* its first proposals are at the modes of its surrogate */
  bool scouted;
  double peak;     /* the highest log density so far */
  double highest;  /* that of any member, once they have sought their modes */
  size_t wanted;   /* points in its next round */
  size_t searched; /* evaluations that are not among its points */
} od_member;

/* Takes scratch, once the density is set. */
od_status od_member_open(od_workspace *work, od_member *member);

/* A step improves a member's proposals, and may set `wanted`. Its scratch is released after it, so
 * it can run on any thread's workspace. These come first, in this order. */
typedef od_status od_member_step(od_workspace *work, od_member *member);

/* Finds the modes of a long series' density. Failing that, it asks for points from the prior. */
od_member_step od_member_seek;

/* Fits a proposal to any points from the prior, or polishes the modes if the member could matter,
 * and asks for the first round. */
od_member_step od_member_start;

/* (d, ar1 = 0) is (d - 1, ar1 = 1), and (d, ma1 = 0) is (d + 1, ma1 = -1). So a narrow ridge leads
 * from the main mode towards each of those, and may hold much of d's tail without being a mode.
 * This puts proposals there, once, if the member has weight enough. */
od_member_step od_member_scout;

/* Fits the proposals to the points so far, if more are wanted. */
od_member_step od_member_adapt;

/* Sets an item to the d of each point, and `factor` times its weight. */
void od_member_list_d(const od_member *member, double factor, od_weighted *items);

/* Takes each member through the step, and takes scratch for the points that it asks for. */
od_status od_advance(od_workspace *work, od_member *member, size_t members, od_member_step *step,
                     size_t threads);

/* Sets *shortfall to the factor by which the points fall short of the prior's effective size or
 * tolerance. Sets each point's emphasis, so that the sum of (weight * emphasis)^2 adds up the
 * shortfalls of all those aims. */
od_status od_assess(od_workspace *work, const od_prior *prior, od_member *member, size_t members,
                    double *shortfall);

#endif
