#include "numeric/kernels.h"

#ifdef OD_NEON_KERNELS
#include <arm_neon.h>

#define KERNEL_SET od_kernels_neon
#define KERNEL_NAME "neon"
#define KERNEL static inline
#define LANES ((size_t)2)
#define EACH_LANE(f) f(0), f(1)
#define LANES_FMA(a, b, c) vfmaq_f64(c, a, b)
#define LANES_SQRT vsqrtq_f64
/* Both of NEON's own maxima give NaN for a signalling one, and R's NA is such. */
#define LANES_MAX(a, b) vbslq_f64(vcgtq_f64(a, b), a, b)

#include "numeric/kernels_body.h"
#endif
