/* In continuous time, the share of the distance to its nearer neighbour that a value's span leaves
 * out. At 0 the nearest spans touch, and at the top they are all but points. */
#include "model/term.h"

static bool place(const od_options *options, od_term *term) {
  (void)term;
  return options->spans == OD_SPANS_ESTIMATED;
}

static void contribute(const od_term *term, const double *values, od_expanded *expanded) {
  (void)term;
  expanded->process.clearance = values[0];
}

/* A point itself would have no finite variance under a d of 1/2 or less. */
static od_axis axis(double n) {
  (void)n;
  return (od_axis){OD_AXIS_PLAIN, 1, 0, 0.9999};
}

/* There is no surrogate in continuous time. */
static const od_term_spectrum spectrum = {0};

const od_term_kind od_clearance = {"clearance", place,        contribute,
                                   &spectrum,   .axis = axis, .start = {{0.4, 0.05}, {0.9, 0.1}}};
