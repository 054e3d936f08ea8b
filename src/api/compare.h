/* What keeps two likelihoods from being compared, in the order that it is looked for. */
#ifndef OD_API_COMPARE_H
#define OD_API_COMPARE_H

typedef enum {
  OD_COMPARABLE,
  OD_DIFFER_IN_SERIES,
  OD_DIFFER_IN_METHOD,
  OD_DIFFER_IN_BOUND,
  OD_DIFFER_IN_SEASONS,
  OD_DIFFER_IN_POWER, /* these two matter to REML alone */
  OD_DIFFER_IN_MEAN
} od_mismatch;

#endif
