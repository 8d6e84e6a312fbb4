from libc.stdint cimport int32_t


cdef extern from "chart.h" nogil:
    enum: TILE, FIRST, LAST, WIDTH, ANCHORS, LEAST_SPAN_SCORE, MOST_SPAN_SCORE

    ctypedef struct Index:
        int keys
        const int32_t* key
        const int32_t* first
        const int32_t* other
        const int32_t* target
        const float* weight

    ctypedef struct ChartGrammar:
        int phrases, symbols, pairs, layers
        Index pairs_by_left, pairs_by_right, pair_rules
        Index tag_phrase_rules, phrase_tag_rules, tag_tag_rules, unary_rules

    ctypedef struct Row:
        int stride
        int32_t* exponent
        float* bottom
        float* inside
        float* outside

    ctypedef struct Chart:
        int length
        Row* rows
        int anchor_stride
        float* factors
        float* counts
        float* pair_sums
        float* tile
        float* own
        float* layers
        int32_t* live

    void choose_chart_kernels()
    void exponentiate(float* scores, size_t count)
    void chart_inside(const ChartGrammar*, const Chart*, int width, int start)
    void chart_outside(const ChartGrammar*, const Chart*, int width, int start, float threshold)
