/* The dense chart of the first, unsplit pass, and the grammar in the form that it reads.
 *
 * A vector holds one symbol's scores in neighbouring cells of the same width. Every rule then
 * costs one multiply-add for a vector of cells, however sparse the grammar is. */
#include "simd.h"

enum { TILE = 4 }; /* split points that one sweep over the child pairs handles */

/* Lists of (other, target, weight), grouped by a key symbol. */
typedef struct {
    int keys;
    const int32_t *key;   /* [keys] */
    const int32_t *first; /* [keys + 1] */
    const int32_t *other;
    const int32_t *target;
    const float *weight;
} Index;

/* Phrase symbols are numbered before tags. Tags are children only at width 1. */
typedef struct {
    int phrases, symbols, pairs;
    int layers;              /* the longest chain of unary rules */
    Index pairs_by_left;     /* left phrase: right phrase, pair */
    Index pairs_by_right;    /* right phrase: left phrase, pair */
    Index pair_rules;        /* parent: pair, -, weight */
    Index tag_phrase_rules;  /* left tag: right phrase, parent, weight */
    Index phrase_tag_rules;  /* right tag: left phrase, parent, weight */
    Index tag_tag_rules;     /* left tag: right tag, parent, weight */
    Index unary_rules;       /* child: -, parent, weight */
} ChartGrammar;

/* The cells of one width. A score is at [symbol * stride + start]. */
typedef struct {
    int stride;
    int32_t *exponent; /* [start]: the cell's inside scores are in units of 2 ** exponent */
    float *bottom;     /* inside scores before unary rules */
    float *inside;     /* and after them */
    float *outside;    /* in training only; scaled so that inside * outside is a posterior */
} Row;

/* A number for each phrase by its first token, by its last token, and by its width less 1.
 * It is at [(phrase * ANCHORS + anchor) * stride + position]. */
enum { FIRST, LAST, WIDTH, ANCHORS };
enum { LEAST_SPAN_SCORE = -15, MOST_SPAN_SCORE = 4 }; /* logs; so that no float can overflow */

typedef struct {
    int length;
    Row *rows; /* [width] */
    int anchor_stride;
    float *factors;   /* by anchor: a phrase's score is multiplied by all three of its own */
    float *counts;    /* by anchor: the outside pass adds the posteriors */
    float *pair_sums; /* scratch: a vector per pair, */
    float *tile;      /* TILE vectors per phrase, */
    float *own;       /* a vector per phrase for the product of its factors, */
    float *layers;    /* two vectors per layer and symbol, */
    int32_t *live;    /* and room for two indexes of pairs */
} Chart;

#define SIMD_KERNELS "chart_passes.h"
#include "simd_each.h"

static void (*exponentiate)(float *scores, size_t count);
static void (*chart_inside)(const ChartGrammar *, const Chart *, int width, int start);
static void (*chart_outside)(const ChartGrammar *, const Chart *, int width, int start, float threshold);

static inline void choose_chart_kernels(void) {
    exponentiate = SIMD_CHOOSE(exponentiate);
    chart_inside = SIMD_CHOOSE(inside);
    chart_outside = SIMD_CHOOSE(outside);
}
