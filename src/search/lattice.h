/* The models that a region nests, and the starts that each gives the next.
 *
 * A node of the lattice keeps the first few free parameters of each block, and holds the rest at
 * zero. Nodes are numbered so that each comes after all that it nests. */
#ifndef OD_SEARCH_LATTICE_H
#define OD_SEARCH_LATTICE_H

#include "search/climb.h"

typedef struct {
  od_problem *problem;
  const od_region *whole;
  size_t free[OD_BLOCKS];   /* parameters in each block but d's */
  size_t stride[OD_BLOCKS]; /* from a node to the one with a parameter more in the block */
  size_t nodes;
  od_modes *modes; /* of each node: the surrogate's, if the problem has one */
} od_lattice;

/* Takes scratch. */
od_status od_lattice_open(od_problem *problem, const od_region *region, od_lattice *lattice);

/* How many of the block's free parameters the node keeps. */
size_t od_kept_in(const od_lattice *lattice, size_t node, od_block_id block);

od_region od_node_region(const od_lattice *lattice, size_t node);

/* Finds the modes of a node, from those of the nodes that it nests. */
od_status od_explore(const od_lattice *lattice, size_t node);

/* The same, more cheaply, from the node's modes in a lattice of the same shape whose likelihood is
 * much alike. */
od_status od_explore_like(const od_lattice *lattice, size_t node, const od_lattice *other);

/* Climbs the likelihood itself from the best of the modes with a unit seasonal MA root. That undoes
 * a seasonal difference and leaves a fixed pattern, whose sharp lines the surrogate cannot show. */
od_status od_climb_from_fixed_season(const od_lattice *lattice, size_t node, od_modes *modes);

#endif
