/* The models that a region nests, and the starts that each gives the next.
 *
 * A node of the lattice keeps the first few free parameters of each term, and holds the rest at
 * zero. Nodes are numbered so that each comes after all that it nests. */
#ifndef OD_SEARCH_LATTICE_H
#define OD_SEARCH_LATTICE_H

#include "search/climb.h"

typedef struct {
  od_target *target;
  const od_region *whole;
  size_t free[OD_MAX_TERMS];   /* parameters in each term but the memory's */
  size_t stride[OD_MAX_TERMS]; /* from a node to the one with a parameter more in the term */
  size_t nodes;
  od_modes *modes; /* of each node: the surrogate's, if the target has one */
  double *fixed;   /* a column for each node */
  double *start;   /* scratch */
} od_lattice;

/* Takes scratch. */
od_status od_lattice_open(od_target *target, const od_region *region, od_lattice *lattice);

/* How many of the term's free parameters the node keeps; 0 for a term that is NULL. */
size_t od_kept_in(const od_lattice *lattice, size_t node, const od_term *term);

/* The node with one parameter fewer in the term. */
static inline size_t od_node_below(const od_lattice *lattice, size_t node, const od_term *term) {
  return node - lattice->stride[term - lattice->target->terms->term];
}

static inline od_region od_node_region(const od_lattice *lattice, size_t node) {
  return (od_region){lattice->fixed + node * lattice->target->size, lattice->whole->range,
                     lattice->whole->with_prior};
}

/* Finds the modes of a node, from those of the nodes that it nests. */
od_status od_explore(const od_lattice *lattice, size_t node);

/* Opens a lattice, and does that for each node in turn. */
od_status od_explore_all(od_target *target, const od_region *region, od_lattice *lattice);

/* As od_explore(), but more cheaply, from the node's modes in a lattice of the same shape whose
 * likelihood is much alike. */
od_status od_explore_like(const od_lattice *lattice, size_t node, const od_lattice *other);

#endif
