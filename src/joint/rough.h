/* A cheap likelihood of the joint model, which takes all before the first row as 0 and bridges the
 * gaps. A and sigma then have closed forms, which leaves the d and the slopes to search over. */
#ifndef OD_JOINT_ROUGH_H
#define OD_JOINT_ROUGH_H

#include <math.h>

#include "joint/model.h"
#include "joint/panel.h"
#include "numeric/convolution.h"

/* The first parameters of a shape, with NaN for those that are estimated. */
typedef struct {
  const double *value;
  size_t count;
} od_holding;

static inline bool od_holds(od_holding held, size_t index) {
  return index < held.count && !isnan(held.value[index]);
}

static inline bool od_holds_any(od_holding held) {
  for (size_t i = 0; i < held.count; i++) {
    if (od_holds(held, i)) return true;
  }
  return false;
}

/* Whether the relations must replace the first series. What is held names the series in their
 * order, and only the slopes of one relation mean the same whichever it replaces. */
bool od_keeps_order(od_holding held, const od_structure *shape);

typedef struct {
  const od_panel *panel;
  od_holding held;
  size_t rows;
  double *series;  /* by column */
  size_t powers;   /* of time, which are taken out beside the terms */
  size_t *counted; /* the rows that count */
  size_t count;
  od_convolution convolution;

  /* Of the last evaluation. */
  double *w; /* the components after D(B), by column */
  double loglik;
  double mass; /* the same with A integrated out */
} od_rough;

/* Takes scratch for one that serves up to so many lags. */
od_status od_rough_open(const od_panel *panel, size_t lags, od_holding held, od_rough *rough);

/* Sets the parameters, and the shape's swaps, to the mode with the most mass. A narrow peak with a
 * root near 1 is often higher. One that od_reduces_memory() goes before any that does not. */
od_status od_rough_search(od_rough *rough, od_structure *shape, double *parameters);

/* The same by one climb from the parameters, which keeps the shape. */
od_status od_rough_follow(od_rough *rough, const od_structure *shape, double *parameters);

/* Sets the shape's p to that with the best BIC, up to the p that it has. */
od_status od_rough_order(od_rough *rough, od_structure *shape);

/* What BIC takes from a log-likelihood of these series. */
static inline double od_joint_penalty(const od_panel *panel, const od_structure *shape) {
  return (double)od_first_root(shape) * log((double)panel->seen.count / (double)panel->k) / 2;
}

#endif
