/* Includes the file SIMD_KERNELS once for each vector path, with these defined:
 *   LANES, vec, ivec   the vector width and its types
 *   NAME(f)            this path's name for the function f
 *   KERNEL, INLINE     what to declare functions with
 *   POSITIVE(v)        a bit mask of the lanes above zero */
#include "simd.h"

#define vec SIMD_NAME(floats, LANES)
#define ivec SIMD_NAME(ints, LANES)
#define NAME(name) SIMD_NAME(name, LANES)
#define INLINE KERNEL inline __attribute__((always_inline))

#define LANES 4
#define KERNEL static
#define POSITIVE(v) (((v)[0] > 0) | ((v)[1] > 0) << 1 | ((v)[2] > 0) << 2 | ((v)[3] > 0) << 3)
#include SIMD_KERNELS
#undef LANES
#undef KERNEL
#undef POSITIVE

#ifdef SIMD_X86
#define LANES 8
#define KERNEL static __attribute__((target("avx2,fma")))
#define POSITIVE(v) _mm256_movemask_ps((__m256)((v) > 0))
#include SIMD_KERNELS
#undef LANES
#undef KERNEL
#undef POSITIVE

#define LANES 16
#define KERNEL static __attribute__((target("avx2,fma,avx512f,avx512vl")))
#define POSITIVE(v) _mm512_cmp_ps_mask((__m512)(v), _mm512_setzero_ps(), _CMP_GT_OQ)
#include SIMD_KERNELS
#undef LANES
#undef KERNEL
#undef POSITIVE
#endif

#undef vec
#undef ivec
#undef NAME
#undef INLINE
#undef SIMD_KERNELS
