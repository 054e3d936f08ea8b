/* A sum of the logarithms of many positive numbers, which takes few logarithms. */
#ifndef OD_NUMERIC_LOG_SUM_H
#define OD_NUMERIC_LOG_SUM_H

#include <math.h>

typedef struct {
  double sum, product;
} od_log_sum;

static inline od_log_sum od_no_logs(void) {
  return (od_log_sum){0, 1};
}

static inline double od_total_log(od_log_sum logs) {
  return logs.sum + log(logs.product);
}

static inline void od_add_log(od_log_sum *logs, double x) {
  logs->product *= x;
  if (logs->product > 1e100 || logs->product < 1e-100) *logs = (od_log_sum){od_total_log(*logs), 1};
}

#endif
