/* The process of model/timing.h in state-space form, and what any stretch of time does to it.
 *
 * With d = k + delta for a whole k and 0 < delta < 1, the spectrum (tempering^2 + omega^2)^-delta
 * is a mixture of those of independent Ornstein-Uhlenbeck processes, the "nodes". Their sum goes
 * through k integrals, which decay at the tempering. Those are a "chain" of slots. From delta = 1/2
 * the sum is not stationary, and is the chain's first slot: only its changes then come from the
 * slow nodes, whose variances are huge. Next is the slot for the mean over a span, and last any
 * that add up a mean from its pieces. */
#ifndef OD_COVARIANCE_STATE_FLOW_H
#define OD_COVARIANCE_STATE_FLOW_H

#include <math.h>

#include "model/process.h"
#include "model/timing.h"

enum { OD_MOST_SLOTS = 5, OD_OCTAVE_POINTS = 10 };

/* Over a stretch of time,
 *
 *     nodes = (1 - loss) nodes + noise,      slots = from_nodes nodes + from_slots slots + noise.
 *
 * Each matrix is by row, and all are in one block that begins at `loss`. */
typedef struct {
  double *loss, *from_nodes, *from_slots;
  double *node_noise, *cross_noise, *slot_noise; /* the noise's variances and covariances */
} od_passage;

typedef struct od_flow {
  od_timing timing;
  double share; /* of each width that is its span */
  size_t rows;
  size_t *next_other; /* NULL, or the next row that is a guest if this is not, or the reverse */

  size_t nodes, chain, slots, output;
  bool has_sum;     /* the chain begins with the nodes' sum */
  bool is_slope;    /* the process is the derivative of that, as it is for d < 0 */
  double tempering; /* which is the rate of node 0 */
  double *rate, *intensity, *variance; /* of each node; the last is stationary */

  /* The passages at a few lengths in each octave from the lowest. */
  int lowest;
  double *table;
  double place[OD_OCTAVE_POINTS], weight[OD_OCTAVE_POINTS]; /* to interpolate by */

  size_t row;
  od_passage step;           /* from the end of the last row's span to the end of this one's */
  double *decay;             /* its 1 - loss */
  od_passage piece, product; /* scratch */
  double spacing;            /* the widest between nodes, in the logarithm of the rate */
} od_flow;

/* Takes scratch, and makes the step to row 0, which sets out from nodes that are stationary. */
od_status od_flow_open(od_workspace *work, const od_process *process, od_timing timing, size_t rows,
                       od_flow *flow);

/* Makes the step to a row, which does nothing past the last. */
void od_flow_move(od_flow *flow, size_t row);

/* How many times its rounding is magnified, for a variance this many times that of the next value.
 * The slot of a point is known exactly once it is seen, and only its slope's can cancel. */
static inline double od_flow_cancellation(const od_flow *flow, double ratio) {
  return flow->slots == flow->chain ? sqrt(ratio) : ratio;
}

/* Takes covariances of the slots through a passage, which adds its noise. `through` has those that
 * the new slots get with the old nodes by way of the nodes, and becomes `cross`'s new value. */
void od_flow_carry(const od_flow *flow, const od_passage *by, const double *decay, double *through,
                   const double *cross, double *among);

#endif
