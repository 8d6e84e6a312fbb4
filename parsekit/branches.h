/* Find the likely ways to split one phrase in two. Few cells survive pruning, so here a vector
 * holds the split points of one cell, and not neighbouring cells as in chart.h. */
#include "simd.h"

enum { MOST_LANES = 16 };

typedef struct {
    int32_t number, left, right; /* the right child of a unary rule is -1 */
    float weight;
    int32_t run; /* how many rules from this one on have its parent and left child, */
    float most;  /* and their largest weight */
} Expansion;

/* The inside scores of a cell's children. MOST_LANES floats past any row may be read. */
typedef struct {
    int phrases, splits;
    const float *lefts, *rights; /* [phrase * stride + split], with splits counted from 0 */
    int left_stride, right_stride;
    const float *first_tags, *last_tags; /* [symbol - phrases] */
    const float *factors; /* [split]: brings the children's product to the cell's unit; 0 past them */
    const float *bounds;  /* [split]: that times the best score of any right child */
} Children;

typedef struct {
    const Expansion *rule;
    int32_t split; /* the width of the left child, or 0 under a unary rule */
} Branch;

#define SIMD_KERNELS "branch_passes.h"
#include "simd_each.h"

static Branch *(*likely_branches)(const Children *, const Expansion *, const Expansion *, float, Branch *);
static int (*last_likely)(const float *, const float *, int, float);

static inline void choose_branch_kernels(void) {
    likely_branches = SIMD_CHOOSE(likely_branches);
    last_likely = SIMD_CHOOSE(last_likely);
}
