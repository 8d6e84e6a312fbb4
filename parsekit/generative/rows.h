/* Arithmetic on rows of single-precision weights, whose sizes are multiples of PADDING.
 * The `wide` functions work on scores in double precision. */
#include "simd.h"

enum { PADDING = 16 };

#define SIMD_KERNELS "generative/row_passes.h"
#include "simd_each.h"

static void (*add_row)(float *scores, const float *row, float factor, int size);
static float (*dot_row)(const float *scores, const float *row, int size);
static void (*add_row_wide)(double *scores, const float *row, double factor, int size);
static double (*dot_row_wide)(const double *scores, const float *row, int size);

static inline void choose_row_kernels(void) {
    add_row = SIMD_CHOOSE(add_row);
    dot_row = SIMD_CHOOSE(dot_row);
    add_row_wide = SIMD_CHOOSE(add_row_wide);
    dot_row_wide = SIMD_CHOOSE(dot_row_wide);
}
