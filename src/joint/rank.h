/* The test of how many relations there are. */
#ifndef OD_JOINT_RANK_H
#define OD_JOINT_RANK_H

#include "joint/rough.h"

/* Tests the shape's rank against one more, by the rough likelihood's ratio, which counts as 0
 * unless the relations reduce the memory. The new slopes are not identified under the null
 * hypothesis, so p is from up to `count` series that are drawn from its fit, with the signs of its
 * shocks at random. `normal` gives standard normal draws. */
od_status od_test_rank(od_rough *rough, od_structure shape, size_t count, od_source normal,
                       double *statistic, double *p);

#endif
