/* The roots of a real polynomial. */
#ifndef OD_NUMERIC_ROOTS_H
#define OD_NUMERIC_ROOTS_H

#include "numeric/workspace.h"

/* The roots of z^n + c_0 z^(n-1) + ... + c_(n-1). Multiple roots are found only to a few digits,
 * but the whole set belongs to one nearby polynomial. Complex roots come in exact conjugates. */
od_status od_roots(od_workspace *work, size_t n, const double *c, double *real, double *imaginary);

#endif
