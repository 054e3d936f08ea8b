/* Two lanes, which the compiler maps to SSE2, NEON or scalar code. */
#include <math.h>

#define KERNEL_SET od_kernels_portable
#define KERNEL_NAME "portable"
#define KERNEL static inline
#define LANES ((size_t)2)
#define EACH_LANE(f) f(0), f(1)
#define LANES_FMA(a, b, c) ((a) * (b) + (c))
#define LANES_SQRT(a) ((lanes){sqrt((a)[0]), sqrt((a)[1])})
#define LANES_MAX(a, b) \
  ((lanes){(a)[0] > (b)[0] ? (a)[0] : (b)[0], (a)[1] > (b)[1] ? (a)[1] : (b)[1]})

#include "numeric/kernels_body.h"
