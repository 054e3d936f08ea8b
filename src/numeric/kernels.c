#include "numeric/kernels.h"

#include "overdiff.h"

const od_kernel_set *od_kernel_set_at(size_t index) {
#ifdef OD_X86_KERNELS
  if (__builtin_cpu_supports("avx512f") && index-- == 0) return &od_kernels_avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && index-- == 0) {
    return &od_kernels_avx2;
  }
#endif
#ifdef OD_NEON_KERNELS
  if (index-- == 0) return &od_kernels_neon;
#endif
  return index == 0 ? &od_kernels_portable : NULL;
}

const od_kernel_set *od_kernels(void) {
  return od_kernel_set_at(0);
}

const char *od_config_simd(void) {
  return od_kernels()->name;
}
