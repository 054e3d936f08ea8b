#include "numeric/kernels.h"

#ifdef OD_X86_KERNELS
#include <immintrin.h>

#define KERNEL_SET od_kernels_avx512
#define KERNEL_NAME "avx512"
#define KERNEL static inline __attribute__((target("avx512f,fma")))
#define LANES ((size_t)8)
#define EACH_LANE(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#define LANES_FMA _mm512_fmadd_pd
#define LANES_SQRT _mm512_sqrt_pd
#define LANES_MAX _mm512_max_pd

#include "numeric/kernels_body.h"
#endif
