/* Higher AR orders, for a series with a cycle of unknown period. */
#ifndef OD_POSTERIOR_ORDERS_H
#define OD_POSTERIOR_ORDERS_H

#include "posterior/integrate.h"

/* Adds members like the heaviest, with one more AR term at a time, for as long as each order
 * clearly outweighs all before it. They have had only their first points. */
od_status od_raise_order(od_workspace *work, od_integral *integral, double d_max);

#endif
