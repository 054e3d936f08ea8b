#include "numeric/kernels.h"

#ifdef OD_X86_KERNELS
#include <immintrin.h>

#define KERNEL_SET od_kernels_avx2
#define KERNEL_NAME "avx2"
#define KERNEL static inline __attribute__((target("avx2,fma")))
#define LANES ((size_t)4)
#define EACH_LANE(f) f(0), f(1), f(2), f(3)
#define LANES_FMA _mm256_fmadd_pd
#define LANES_SQRT _mm256_sqrt_pd
#define LANES_MAX _mm256_max_pd

#include "numeric/kernels_body.h"
#endif
