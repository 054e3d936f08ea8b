/* The joint model in state-space form.
 *
 * With w the autoregression and |delta| < 1, (1 - B)^-delta w[t] is w[t] plus a mixture of sums of
 * its past that decay geometrically. The state is those "nodes" for each component; the last values
 * of w; and for each component a "chain" of that stationary value and its running sums, the last of
 * which is the component.
 *
 * A filter needs the stationary covariance of the state only with the chains. That is a single
 * integral over the rates of decay, where the covariance of two nodes would be a double one. */
#ifndef OD_JOINT_FORM_H
#define OD_JOINT_FORM_H

#include "joint/model.h"
#include "numeric/kernels.h"

typedef struct {
  const od_system *system;
  size_t nodes;  /* of each component */
  size_t lags;   /* the values of w, which follow the nodes */
  size_t *chain; /* where each begins, and then the size of the state */
  size_t stride; /* that size, in whole panels */
  double *decay, *weight;
  double *covariance; /* a state for each component */
} od_joint_form;

/* Takes scratch for a form that serves so many rows. It is OD_INACCURATE unless the autoregression
 * is stable. */
od_status od_joint_form_open(od_workspace *work, const od_system *system, size_t rows,
                             od_joint_form *form);

/* Takes scratch for the stationary covariance of the last values of w, and for the companion matrix
 * that steps them. It fails likewise. */
od_status od_lag_covariance(od_workspace *work, const od_system *system, double **companion,
                            double **covariance);

/* One step with no shock, and its transpose. */
void od_joint_advance(const od_joint_form *form, double *state);
void od_joint_retreat(const od_joint_form *form, double *state);

/* What a state says of one series. */
static inline double od_joint_read(const od_joint_form *form, size_t series, const double *state) {
  const size_t k = form->system->k;
  double sum = 0;
  for (size_t j = 0; j < k; j++) {
    sum += form->system->inverse[series + j * k] * state[form->chain[j + 1] - 1];
  }
  return sum;
}

#endif
